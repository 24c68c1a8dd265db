//! What an asynchronous grant says beside the fields that every grant has (TS 36.212 5.3.3.1, 6.4.3.1).

use super::timing::{self, PAIR_MODULUS, Pace};
use super::{MOST_PROCESSES, laa, levels, narrowband};
use crate::declare::Probe;
use crate::entity::{GrantKind, PendingGrant};
use crate::frame::PROCESSES;
use crate::setup::Setup;
use crate::{Class, Dci, Grant, Rar, Rnti, SearchSpace, SubPrb, redundancy, sps};

/// The highest I_MCS of a DCI 6-0B (TS 36.213 8.6.1).
pub const HIGHEST_MODE_B_MCS: u8 = 10;

choice! {
    /// Which uplink subframes an LTE-M or NB-IoT PUSCH can use (TS 36.213 8.0).
    pub enum Validity {
        /// Those of the bitmap.
        Bitmap = "bitmap",
        /// All.
        Any = "any",
        /// Those that are not reserved.
        Unreserved = "unreserved",
    }
}

record! {
    /// The fields that only an asynchronous grant has.
    pub struct GrantExt = "grant_ext" {
        /// The process; of several, the lowest.
        process: u8 = 0, [0, 4];
        /// The RV, or where repetitions cycle through them, the field that gives the first.
        rv: u8 = 0, [4, 2];
        /// The level of repetition.
        level: u8 = 0, [6, 5];
        /// log2 of the subframes of a resource unit, or with sub-PRB of a repetition.
        shift: u8 = 0, [11, 3];
        /// The resource units of an NPUSCH, less 1.
        units: u8 = 0, [14, 4];
        /// The number of subcarriers; 0 for whole resource blocks.
        n_sc: u8 = 0, [18, 4];
        /// The lowest subcarrier, in NB-IoT.
        first_sc: u8 = 0, [22, 6];
        /// The subframes that the PUSCH can use.
        reservation: Validity = Validity::Bitmap, [28, 2];
        /// Whether Msg3 is still to be deferred.
        ul_delay: bool = false, [30, 1];
        /// Whether the second of two blocks has the other value of the RV bit.
        flips_rv: bool = false, [31, 1];
        /// With several blocks, a bit for each of their processes.
        blocks: u8 = 0, [32, 8];
        /// In LTE-M and NB-IoT, the NDI of each process.
        ndis: u8 = 0, [40, 8];
        /// Subframes that an earlier PUSCH must have lasted for this one to end it; 0 if it cannot.
        min_job_age: u8 = 0, [48, 5];
        /// The second transport block's NDI.
        ndi2: bool = false, [53, 1];
        /// Whether MAC has no PDU for the second block.
        no_pdu2: bool = false, [54, 1];
        /// The second block's I_MCS.
        mcs2: u8 = 0, [55, 5];
        /// What the second block's grant came from.
        tb2_kind: GrantKind = GrantKind::Ungranted, [60, 4];
    }
}

/// A grant for an asynchronous process.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct AsyncGrant {
    pub pending: PendingGrant,
    pub grant_ext: GrantExt,
}

impl GrantExt {
    /// Its processes in LTE-M or NB-IoT, as a bit for each.
    pub(crate) fn processes(&self) -> u8 {
        self.blocks | 1 << (self.process % 8)
    }

    /// With the subcarriers of an NPUSCH, unless the field has a reserved value.
    fn with_tones(self, setup: &Setup, i_sc: u8, units: u8) -> Option<Self> {
        let (first_sc, n_sc, shift) = narrowband::tones(&setup.ue, i_sc)?;
        Some(Self { first_sc, n_sc, shift, units, ..self })
    }

    /// With part of a resource block (TS 36.213 8.1.6, TS 36.211 Table 5.2.3A-1), likewise.
    fn with_sub_prb(self, setup: &Setup, grant: &Grant) -> Option<Self> {
        let (n_sc, unit_shift) = match grant.sub_prb {
            SubPrb::Two => (2, 3),
            SubPrb::Three => (3, 2),
            SubPrb::Six => (6, 1),
            SubPrb::None => return Some(self),
        };
        let count_shift = match (setup.ue.class, grant.i_ru) {
            (Class::CeModeA, 1..=3) => grant.i_ru - 1,
            (Class::CeModeB, 0 | 1) => grant.i_ru + 1,
            _ => return None,
        };
        Some(Self { n_sc, shift: unit_shift + count_shift, ..self })
    }

    /// With what only LTE-M and NB-IoT have, likewise.
    fn with_iot(mut self, setup: &Setup, grant: &Grant, probe: &mut impl Probe) -> Option<Self> {
        let (ue, is_own) = (&setup.ue, grant.space == SearchSpace::UeSpecific);
        if ue.reservation && is_own && matches!(grant.rnti, Rnti::Cell | Rnti::SemiPersistent) {
            self.reservation = if grant.reservation { Validity::Unreserved } else { Validity::Any };
        }
        self.ndis = u8::MAX * u8::from(grant.ndi);
        if has_several_blocks(setup, grant) {
            self.blocks = levels::process_set(ue, grant.further, grant.process, probe);
            if self.blocks == 0 || u16::from(self.blocks) >> timing::process_count(setup) != 0 {
                return None;
            }
            // The NDIs follow the processes upward.
            let ndis = grant.later_ndi << 1 | u8::from(grant.ndi);
            let members = (0..8).filter(|process| self.blocks >> process & 1 == 1);
            self.ndis = members.zip(0..).map(|(process, rank)| (ndis >> rank & 1) << process).sum();
            self.process = self.blocks.trailing_zeros() as u8;
        }
        // TS 36.213 8.6.1, 16.5.1.2
        let has_no_rv = ue.class == Class::CeModeB
            || grant.rnti == Rnti::Preconfigured && !grant.ndi
            || self.blocks != 0 && matches!(grant.further, 3 | 5);
        self.rv *= u8::from(!has_no_rv);
        if self.rv > 1 && (self.blocks != 0 || ue.class == Class::NbIot) {
            return None;
        }
        self.flips_rv = ue.class == Class::CeModeA
            && self.blocks.count_ones() == 2
            && self.rv != grant.later_rv % 2;
        match ue.class {
            Class::CeModeB if grant.mcs > HIGHEST_MODE_B_MCS => None,
            Class::NbIot if sps::is_release(grant) => Some(self),
            Class::NbIot => {
                let units = narrowband::FURTHER_UNITS.read(grant.i_ru, 0, probe);
                let highest = |it: &Self| narrowband::HIGHEST_NPUSCH_MCS[usize::from(it.n_sc > 1)];
                self.with_tones(setup, grant.i_sc, units).filter(|it| grant.mcs <= highest(it))
            }
            _ if ue.sub_prb && is_own => self.with_sub_prb(setup, grant),
            _ => Some(self),
        }
    }

    /// Whether it fills one TTI.
    pub(crate) fn is_single(&self) -> bool {
        self.level == 0 && self.shift == 0 && self.units == 0 && self.blocks == 0
    }
}

fn has_several_blocks(setup: &Setup, grant: &Grant) -> bool {
    let is_own = (grant.rnti, grant.space) == (Rnti::Cell, SearchSpace::UeSpecific);
    setup.ue.multi_tb && is_own && grant.further > 0
}

/// Whether an LAA grant has the fields for further subframes.
pub(crate) fn has_further_subframes(grant: &Grant) -> bool {
    matches!(grant.dci, Dci::Format0B | Dci::Format4B)
}

/// The process of PUSCH number `pass` of a DCI, unless it names none of the cell's.
fn named_process(setup: &Setup, grant: &Grant, pace: Pace, pass: u8) -> Option<u8> {
    let is_beside = grant.rnti.is_persistent() && setup.is_synchronous;
    let count = match pace {
        _ if is_beside => MOST_PROCESSES as u8,
        // Its field has 3 bits (TS 36.212 5.3.3.1.1C).
        Pace::Repeated if setup.cell.has_short_tti() => PROCESSES as u8,
        _ => timing::process_count(setup),
    };
    let modulus = if pace == Pace::Repeated { PAIR_MODULUS } else { count };
    match grant.rnti {
        Rnti::Temporary | Rnti::Preconfigured => Some(0),
        _ if has_several_blocks(setup, grant) => Some(0),
        // The time gives the process of a DCI 0 beside DCI 0C.
        _ if pace == Pace::Ordinary && setup.cell.pusch_enhancements => Some(0),
        // An activation or a release has zeros there (TS 36.213 9.2, 9.2A).
        Rnti::SemiPersistent | Rnti::Vehicular | Rnti::Autonomous if !grant.ndi => {
            (grant.process == 0 && grant.rv == 0).then_some(0)
        }
        _ if grant.process >= count => None,
        _ if pass == 0 => Some(grant.process),
        _ => Some((grant.process + pass) % modulus),
    }
}

impl AsyncGrant {
    /// PUSCH number `pass` of the `count` that a DCI schedules, unless a field has a reserved value.
    pub fn of(
        setup: &Setup,
        (grant, pace): (&Grant, Pace),
        [mut pending, mut second]: [PendingGrant; 2],
        (pass, count): (u8, u8),
        probe: &mut impl Probe,
    ) -> Option<Self> {
        let (ue, is_activation) = (&setup.ue, pending.kind == GrantKind::Activation);
        let process = named_process(setup, grant, pace, pass)?;
        let mut grant_ext = GrantExt { process, rv: grant.rv, ..GrantExt::default() };
        // The report goes on the first PUSCH, but in LAA on the second or the last but one (7.2.1).
        let reporter = if pace == Pace::Unlicensed { count / 2 } else { 0 };
        pending.csi &= pass == reporter;
        match pace {
            Pace::Unlicensed if grant.rnti == Rnti::Autonomous => {
                laa::is_valid_activation(grant, &pending).then_some(())?;
            }
            Pace::Unlicensed if has_further_subframes(grant) => {
                // A report alone has one subframe (8.6.2).
                let is_report = [pending.kind, second.kind].contains(&GrantKind::CsiOnly);
                (grant.further
                    < if is_report { 1 } else { laa::most_subframes(&setup.cell, grant) })
                .then_some(())?;
                let bit = |first: bool, later: u8| (later << 1 | u8::from(first)) >> pass & 1 == 1;
                pending.ndi = bit(pending.ndi, grant.later_ndi);
                second.ndi = bit(second.ndi, grant.later_ndi >> 4);
                grant_ext.rv = 2 * u8::from(bit(grant.rv > 0, grant.later_rv));
            }
            Pace::Ordinary if setup.cell.pusch_enhancements => {
                grant_ext.rv = redundancy::irv_of_mcs(grant.mcs, probe);
            }
            Pace::Repeated | Pace::Narrowband => {
                grant_ext.level = levels::of_field(ue, grant.i_rep, probe)?;
                if ue.class != Class::Lte {
                    grant_ext = grant_ext.with_iot(setup, grant, probe)?;
                }
            }
            _ => {}
        }
        if is_activation && matches!(pace, Pace::Ordinary | Pace::Short) {
            grant_ext.level = levels::level_of(setup.sps.repetitions.into());
        }
        if pending.spatial && pace != Pace::Short {
            grant_ext.tb2_kind = second.kind;
            (grant_ext.ndi2, grant_ext.no_pdu2, grant_ext.mcs2) =
                (second.ndi, second.no_pdu, second.mcs);
        }
        // The UL index cannot name two PUSCH that are repeated.
        let is_repeated = !grant_ext.is_single() || ue.multi_tb;
        let has_sps_repetitions = grant.rnti.is_persistent() && setup.sps.repetitions > 1;
        (count == 1 || !(is_repeated || has_sps_repetitions)).then_some(Self { pending, grant_ext })
    }

    /// The grant of a random access response, unless a field has a reserved value.
    pub fn of_response(setup: &Setup, rar: &Rar, probe: &mut impl Probe) -> Option<Self> {
        let (ue, Rar { rb_start, n_rb, mcs, ul_delay, .. }) = (&setup.ue, *rar);
        let (kind, msg3) = (GrantKind::Response, !rar.contention_free);
        let csi = rar.csi && setup.can_report_csi();
        let pending =
            PendingGrant { kind, msg3, csi, rb_start, n_rb, mcs, ..PendingGrant::default() };
        let level = levels::of_response(ue, rar, probe)?;
        // Only a Msg3 that is repeated heeds the bitmap (6.1.1).
        let reservation =
            if ue.is_lte_m() && level == 0 { Validity::Any } else { Validity::Bitmap };
        let grant_ext = GrantExt { level, reservation, ..GrantExt::default() };
        let grant_ext = match ue.class {
            Class::NbIot => {
                grant_ext.with_tones(setup, rar.i_sc, narrowband::MSG3_UNITS.get(mcs, 0, probe)?)?
            }
            _ => GrantExt { ul_delay, ..grant_ext },
        };
        Some(Self { pending, grant_ext })
    }

    /// The grant of the second transport block of a DCI 4, 4A or 4B.
    pub fn second_grant(&self) -> PendingGrant {
        let GrantExt { tb2_kind: kind, ndi2: ndi, no_pdu2: no_pdu, mcs2: mcs, .. } = self.grant_ext;
        PendingGrant { kind, ndi, no_pdu, mcs, ..self.pending }
    }
}

//! From an asynchronous grant to each of its PUSCH (TS 36.213 8.0).

use super::short;
use crate::declare::{__, Probe, Table};
use crate::frame::{self, PROCESS_COUNT, PROCESSES};
use crate::pusch_timing::{self, FDD_DELAY, SHORT_LEAD, TABLE_8_2};
use crate::setup::Setup;
use crate::{Class, Dci, Grant, Rnti, SearchSpace, UlIndex, rules};

/// x for the LSB of a UL index, in configurations 0 and 6.
pub const LSB_DELAYS: [u8; 2] = [7, 6];
/// What the two PUSCH of a DCI 0C or 6-0A number their processes modulo.
pub const PAIR_MODULUS: u8 = 7;
/// The longest delay of a DCI 0C, 6-0A or 6-0B.
pub const FURTHEST_REPEATED: u8 = 13;
/// Subframes from a response to the first one that Msg3 can have (TS 36.213 6.1.1).
pub const RESPONSE_DELAY: u8 = 6;

choice! {
    /// The rules that time a grant.
    pub enum Pace {
        /// Those of synchronous HARQ.
        Synchronous = "synchronous",
        /// The same tables, for an asynchronous process.
        Ordinary = "ordinary",
        /// Short processing time.
        Spt = "spt",
        /// Slots or subslots.
        Short = "short",
        /// DCI 0C and LTE-M.
        Repeated = "repeated",
        /// LAA.
        Unlicensed = "unlicensed",
        /// NB-IoT.
        Narrowband = "narrowband",
    }
}

#[rustfmt::skip]
pub(crate) const SPT_DELAY: Table = Table::per_subframe(
    "spt_delay",
    "Table 8-2i: subframes from a grant to its PUSCH, with short processing time",
    rules::SPT_TIMING,
    3,
    &[
        [ 3,  3, __, __, __,  3,  3, __, __, __],
        [ 3, __, __, __,  3,  3, __, __, __,  3],
        [__, __, __, __,  3, __, __, __, __,  3],
        [ 3,  3, __, __, __, __, __, __, __,  3],
        [ 3, __, __, __, __, __, __, __, __,  3],
        [__, __, __, __, __, __, __, __, __,  3],
        [ 4,  6, __, __, __,  3,  6, __, __,  4],
    ],
)
.needed_if(|it| it.spt && it.tdd);

pub(crate) const SPT_LSB_DELAY: Table = Table::per_subframe(
    "spt_lsb_delay",
    "k_p: subframes from a grant to the PUSCH of its UL index LSB, with short processing time",
    rules::SPT_TIMING,
    3,
    &[[7, 6, __, __, __, 7, 6, __, __, __]],
)
.needed_if(|it| it.spt && it.tdd);

#[rustfmt::skip]
pub(crate) const SPT_UPPTS_DELAY: Table = Table::per_subframe(
    "spt_uppts_delay",
    "Table 8-2j: subframes from a grant to its PUSCH, with short processing time and PUSCH in UpPTS",
    rules::SPT_TIMING,
    3,
    &[
        [ 3,  3, __, __, __,  3,  3, __, __, __],
        [ 3,  5, __, __,  3,  3,  5, __, __,  3],
        [__, __, __,  3,  3, __, __, __,  3,  3],
        [ 3,  3, __, __, __, __, __, __,  3,  3],
        [ 3, __, __, __, __, __, __, __,  3,  3],
        [__, __, __, __, __, __, __, __,  3,  3],
        [ 3,  5, __, __, __,  3,  5, __, __,  3],
    ],
)
.needed_if(|it| it.spt && it.uppts);

pub(crate) const SPT_UPPTS_LSB_DELAY: Table = Table::per_subframe(
    "spt_uppts_lsb_delay",
    "k_p: subframes from a grant to the PUSCH of its UL index LSB, with short processing time and PUSCH in UpPTS",
    rules::SPT_TIMING,
    3,
    &const {
        let mut table = [[__; 10]; 7];
        table[0] = [6, 6, __, __, __, 6, 6, __, __, __];
        table[6] = [4, 6, __, __, __, 6, 6, __, __, 4];
        table
    },
)
.needed_if(|it| it.spt && it.uppts);

pub(crate) const NEXT_GRANT_DELAY: Table = Table::per_subframe(
    "next_grant_delay",
    "Subframes to the PUSCH that Table 8-2 gives this subframe, or else the next one that has any",
    rules::REPETITION,
    4,
    &const {
        let (mut table, mut cell) = ([[__; 10]; 7], 0);
        while cell < 70 {
            let (config, mut later) = (cell / 10, 0);
            while TABLE_8_2[config][(cell + later) % 10] == __ {
                later += 1;
            }
            // eIMTA can give every subframe but 2 to the downlink. Configuration 0 has no n'.
            if cell % 10 != 2 && (config > 0 || later == 0) {
                table[config][cell % 10] = later as u8 + TABLE_8_2[config][(cell + later) % 10];
            }
            cell += 1;
        }
        table
    },
)
.needed_if(|it| it.tdd && (it.repetitions || it.lte_m));

/// x of a DCI 0C, 6-0A or 6-0B in `subframe`, and k of early termination.
pub(crate) fn repeated_delay(setup: &Setup, subframe: u8, probe: &mut impl Probe) -> Option<u8> {
    setup.reference.map_or(Some(FDD_DELAY), |it| NEXT_GRANT_DELAY.get(it, subframe, probe))
}

/// The number of processes that a DCI can name.
pub(crate) fn process_count(setup: &Setup) -> u8 {
    let (ue, cell) = (&setup.ue, &setup.cell);
    match (ue.class, setup.reference) {
        _ if cell.is_laa() || cell.has_short_tti() => super::MOST_PROCESSES as u8,
        (Class::NbIot, _) => 1 + u8::from(ue.two_processes),
        (Class::CeModeB, _) => 2 << u8::from(ue.multi_tb),
        (_, None) => PROCESSES as u8,
        (_, Some(reference)) => {
            let special = if cell.uppts_pusch { frame::uppts_processes(setup).count() } else { 0 };
            let count = PROCESS_COUNT.read(reference, 0, &mut ()) + special as u8;
            if cell.pusch_enhancements { count } else { count.min(PROCESSES as u8) }
        }
    }
}

/// Which of the PUSCH that a DCI could schedule it does. Each is a *step*, counted from 0.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Steps {
    pub first: u8,
    pub count: u8,
    /// Whether its UL index is 00, and that has no meaning.
    pub is_unindexed: bool,
}

impl Steps {
    /// `has_third` says that there is a slot n+k+5 to be had.
    pub fn of(index: UlIndex, has_third: bool) -> Self {
        let (first, count) = match (index, has_third) {
            (UlIndex::Lsb, _) => (1, 1),
            (UlIndex::Both, false) => (0, 2),
            (UlIndex::Both, true) => (2, 1),
            (UlIndex::Neither, true) => (0, 3),
            _ => (0, 1),
        };
        Self { first, count, is_unindexed: index == UlIndex::Neither && !has_third }
    }
}

impl Pace {
    /// That of a DCI which the cell is configured for.
    #[inline(always)]
    pub(crate) fn of(grant: &Grant, setup: &Setup) -> Self {
        let is_spt = grant.rnti == Rnti::Cell && grant.is_in_spt_place(&setup.cell);
        match grant.dci {
            _ if !setup.allows_async => Self::Synchronous,
            Dci::Format70A | Dci::Format70B => Self::Short,
            Dci::Format0C | Dci::Format60A | Dci::Format60B => Self::Repeated,
            Dci::FormatN0 => Self::Narrowband,
            _ if setup.cell.is_laa() => Self::Unlicensed,
            _ if is_spt => Self::Spt,
            _ if setup.cell.pusch_enhancements => Self::Ordinary,
            _ if grant.rnti.is_persistent() && setup.sps.repetitions > 1 => Self::Ordinary,
            _ => Self::Synchronous,
        }
    }

    /// The steps of a DCI that came in `subframe`, in its `subslot`.
    pub(crate) fn steps(
        self,
        grant: &Grant,
        setup: &Setup,
        (subframe, subslot): (u8, u8),
    ) -> Steps {
        let (is_indexed, has_third) = match self {
            Self::Short => short::indexing(&setup.cell, subframe, subslot),
            Self::Unlicensed | Self::Narrowband => (false, false),
            _ => {
                let has_field = pusch_timing::has_ul_index(setup, grant.space);
                (has_field && setup.ue.class != Class::CeModeB, false)
            }
        };
        Steps::of(if is_indexed { grant.ul_index } else { UlIndex::Msb }, has_third)
    }

    /// TTIs from such a DCI to the PUSCH of `step`, if it can have one. Not for LAA or NB-IoT.
    pub(crate) fn delay(
        self,
        setup: &Setup,
        (subframe, subslot): (u8, u8),
        step: u8,
        probe: &mut impl Probe,
    ) -> Option<u8> {
        match (self, setup.reference) {
            (Self::Short, _) => short::grant_delay(setup, subframe, subslot, step, probe),
            // The LSB of a UL index has one delay, even in a subframe that eIMTA has given to the downlink.
            (Self::Repeated, Some(reference)) if step > 0 => {
                Some(LSB_DELAYS[usize::from(reference == 6)])
            }
            // With a UL index, no n' stands in for such a subframe.
            (Self::Repeated, _)
                if pusch_timing::has_ul_index(setup, SearchSpace::UeSpecific)
                    && frame::is_uplink(&setup.cell, subframe, &mut ()) =>
            {
                None
            }
            (Self::Repeated, _) if step == 0 => repeated_delay(setup, subframe, probe),
            (Self::Spt, None) => Some(SHORT_LEAD),
            (Self::Spt, Some(reference)) => {
                let table = match (setup.cell.uppts_pusch, step) {
                    (false, 0) => SPT_DELAY,
                    (false, _) => SPT_LSB_DELAY,
                    (true, 0) => SPT_UPPTS_DELAY,
                    (true, _) => SPT_UPPTS_LSB_DELAY,
                };
                table.get(reference, subframe, probe)
            }
            _ => pusch_timing::grant_delay(setup, subframe, step > 0, probe),
        }
    }
}

//! The eNB's grants for asynchronous processes. It aims for legal ones, but looks at no table.

use fastrand::Rng;
use harqgen_model::internal::{RELEASE_I_SC, RELEASE_MCS, SHORT_VALUES};
use harqgen_model::{
    Assignment, Blocks, Class, ControlChannel, Dci, Duplex, Grant, Input, Rnti, SearchSpace,
    SubPrb, UlIndex,
};

use super::dice::{chance, pick};
use super::messages;
use super::scheduler::{Round, Scheduler};

impl Scheduler {
    /// A DCI 0 or 4 for a random process, if the weather wants one. `turn` tells calls apart.
    fn draft(&mut self, rng: &mut Rng, round: Round, turn: u64) -> Option<Grant> {
        let count = round.ue.process_count(round.cell);
        let process = if chance(rng, 300) { 0 } else { rng.u8(..count) };
        let mut grant = self.dci_for(rng, round, process.into(), 10 * round.time + turn)?;
        grant.ul_index = if chance(rng, 500) { UlIndex::Msb } else { pick(rng, UlIndex::ALL) };
        grant.process += u8::from(chance(rng, 20));
        Some(grant)
    }

    /// The grant of a cell that has asynchronous HARQ in its subframes.
    pub fn async_grant(&mut self, rng: &mut Rng, round: Round) -> Option<Grant> {
        let config = round.ue.ue().config();
        let cell = &config.cells[round.cell];
        // A job that is always cut short or crowded would show little.
        if round.cell == 0 && round.ue.is_repeating() && !chance(rng, round.weather.crowding) {
            return None;
        }
        let mut grant = self.draft(rng, round, 0)?;
        let space =
            if grant.rnti == Rnti::Temporary { grant.space } else { SearchSpace::UeSpecific };
        match config.ue.class {
            Class::Lte if cell.duplex == Duplex::Laa => unlicensed(rng, round, &mut grant),
            Class::Lte if !cell.pusch_enhancements => {
                (grant.space, grant.control) = (space, ControlChannel::Pdcch)
            }
            Class::Lte if grant.space == SearchSpace::UeSpecific => grant.dci = Dci::Format0C,
            Class::Lte => {}
            _ => narrow(rng, round, &mut grant),
        }
        Some(grant)
    }

    /// What a cell with short TTI receives in `subslot`. `last` is its last grant of the subframe.
    pub fn short_inputs(
        &mut self,
        rng: &mut Rng,
        round: Round,
        subslot: u8,
        last: &mut Option<Grant>,
    ) -> Vec<Input> {
        let config = round.ue.ue().config();
        let cell = &config.cells[round.cell];
        let mut inputs = Vec::new();
        if let Some(mut grant) = chance(rng, round.weather.short)
            .then(|| self.draft(rng, round, 1 + u64::from(subslot)))
            .flatten()
        {
            grant.dci = if cell.short_mode() == 2 { Dci::Format70B } else { Dci::Format70A };
            let is_in_pdcch = chance(rng, if subslot == 0 { 950 } else { 200 });
            grant.control =
                if is_in_pdcch { ControlChannel::Pdcch } else { ControlChannel::Spdcch };
            let values = SHORT_VALUES[usize::from(cell.ul_ports == 4)];
            (grant.space, grant.blocks, grant.precoding) =
                (SearchSpace::UeSpecific, Blocks::First, rng.u8(..=values));
            if is_activation_dci(rng, &grant) {
                let is_release = grant.mcs == RELEASE_MCS;
                grant.dmrs_pattern = if is_release { 0b11 } else { pick(rng, &[0, 0, 0b10]) };
                grant.mcs |= 16 * u8::from(chance(rng, 300));
            }
            if let Some(last) = last.filter(|_| rng.bool()) {
                (grant.rb_start, grant.n_rb, grant.dmrs) = (last.rb_start, last.n_rb, last.dmrs);
                (grant.precoding, grant.tpc, grant.dmrs_pattern) =
                    (last.precoding, pick(rng, &[1, last.tpc]), 0);
            }
            inputs.push(Input::Grant(*last.insert(grant)));
        }
        if config.pucch.enabled
            && chance(rng, round.weather.short)
            && chance(rng, round.weather.downlink)
        {
            let mut pdsch = messages::pdsch(rng, round.cell, round.weather.downlink_errors);
            pdsch.short = true;
            let dynamic = if round.cell == 0 { 800 } else { 950 };
            pdsch.assignment =
                if chance(rng, dynamic) { Assignment::Dynamic } else { pick(rng, Assignment::ALL) };
            inputs.push(Input::Pdsch(pdsch));
        }
        inputs
    }
}

/// Whether `grant` activates or releases SPS, and is to pass the validation.
fn is_activation_dci(rng: &mut Rng, grant: &Grant) -> bool {
    grant.rnti.is_persistent() && !grant.ndi && chance(rng, 850)
}

fn unlicensed(rng: &mut Rng, round: Round, grant: &mut Grant) {
    let config = round.ue.ue().config();
    let formats = if grant.dci == Dci::Format4 {
        [Dci::Format4A, Dci::Format4B]
    } else {
        [Dci::Format0A, Dci::Format0B]
    };
    grant.dci = pick(rng, &formats);
    let cell = &config.cells[round.cell];
    let limit =
        cell.laa_subframes.max(cell.laa_subframes_4b.unwrap_or(0)) + u8::from(chance(rng, 50));
    grant.further = rng.u8(..limit);
}

/// Turns `grant` into a DCI 6-0A, 6-0B or N0.
fn narrow(rng: &mut Rng, round: Round, grant: &mut Grant) {
    let ue = round.ue.ue().config().ue;
    (grant.dci, grant.control) = match ue.class {
        Class::CeModeA => (Dci::Format60A, ControlChannel::Mpdcch),
        Class::CeModeB => (Dci::Format60B, ControlChannel::Mpdcch),
        _ => (Dci::FormatN0, ControlChannel::Npdcch),
    };
    grant.space = if grant.rnti == Rnti::Temporary || chance(rng, 50) {
        SearchSpace::Type2
    } else {
        SearchSpace::UeSpecific
    };
    if ue.pur && grant.rnti == Rnti::Cell && chance(rng, 150) {
        grant.rnti = Rnti::Preconfigured;
    }
    if chance(rng, round.weather.endurance) {
        grant.i_rep = rng.u8(..8);
    }
    if ue.class == Class::CeModeA && !ue.enhanced && chance(rng, 900) {
        grant.i_rep %= 4;
    }
    if grant.sub_prb != SubPrb::None && ue.class != Class::NbIot {
        grant.i_ru = rng.u8(..4);
    }
    if ue.multi_tb && grant.rnti == Rnti::Cell && chance(rng, 700) {
        // The indices of each number of blocks lie in one range (TS 36.213 8.0).
        let sets: &[_] = match ue.class {
            Class::CeModeA => &[(1, 8, 36), (3, 36, 106), (3, 36, 106), (5, 27, 55), (7, 0, 1)],
            Class::CeModeB => &[(1, 0, 6), (2, 0, 4), (3, 0, 1)],
            _ => &[(1, 0, 2)],
        };
        let (further, lowest, limit) = pick(rng, sets);
        (grant.further, grant.process, grant.ul_index) =
            (further, rng.u8(lowest..limit), UlIndex::Msb);
    }
    let is_narrowband = ue.class == Class::NbIot;
    if (is_narrowband || grant.further > 0) && chance(rng, 950) {
        grant.rv %= 2;
    }
    if ue.class != Class::CeModeA && (grant.rnti != Rnti::SemiPersistent || grant.ndi) {
        let limit = pick(rng, &[11, 11, 11, 11, 11, 12, 15, 32]);
        grant.mcs = rng.u8(..limit);
    }
    match (is_activation_dci(rng, grant), grant.mcs) {
        (true, RELEASE_MCS) => (grant.i_rep, grant.i_sc) = (0, RELEASE_I_SC),
        (true, _) if is_narrowband => (grant.mcs, grant.i_ru) = (0, 0),
        _ => {}
    }
}

/// An activation or a release of autonomous uplink.
pub(super) fn aul_grant(rng: &mut Rng, round: Round) -> Grant {
    let config = round.ue.ue().config();
    let cell = &config.cells[round.cell];
    let mut grant = messages::grant(rng, cell, round.cell);
    (grant.dci, grant.rnti) = (Dci::Format0A, Rnti::Autonomous);
    if chance(rng, 900) {
        (grant.ndi, grant.process, grant.rv, grant.trigger_a, grant.timing_offset) =
            Default::default();
    }
    if chance(rng, 900) {
        (grant.csi, grant.srs_request) = (false, 0);
    }
    if rng.bool() {
        (grant.rb_start, grant.n_rb) = (0, cell.n_rb);
    }
    if chance(rng, 200) {
        (grant.mcs, grant.timing_offset) = (RELEASE_MCS, 15);
        grant.dmrs *= u8::from(chance(rng, 100));
    }
    if (config.aul.transmission_mode == 2) == chance(rng, 950) {
        grant.dci = Dci::Format4A;
        grant.blocks = if chance(rng, 700) { Blocks::Both } else { pick(rng, Blocks::ALL) };
        let is_release = (grant.mcs == RELEASE_MCS) == chance(rng, 950);
        grant.mcs2 = if is_release { RELEASE_MCS } else { rng.u8(..RELEASE_MCS) };
        let values = pick(rng, &[1, 6, 64]);
        (grant.ndi2, grant.precoding) = (chance(rng, 50), rng.u8(..values));
    }
    grant
}

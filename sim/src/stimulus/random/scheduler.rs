//! The eNB's scheduler of one cell: what it believes of each process, and what it grants.

use fastrand::Rng;
use harqgen_model::internal::{
    Block, CSI_ONLY_MAX_RB, CSI_ONLY_MCS, FIRST_BUNDLE, HIGHEST_ACTIVATION_MCS, HIGHEST_SIZING_MCS,
    RELEASE_MCS, Target, WIDE_CSI_MAX_RB, bundle_shape, carries_pusch, is_uppts,
};
use harqgen_model::{
    Config, ControlChannel, Grant, Pusch, Rnti, SearchSpace, Transmission, UlIndex,
};

use super::dice::{chance, pick};
use super::messages;
use super::weather::Weather;

/// What the eNB believes about one HARQ process.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Belief {
    ndi: bool,
    /// It holds a PDU that the eNB has not decoded.
    pub undelivered: bool,
    msg3: bool,
    sps: bool,
    /// For a bundle: when it last started, or will next.
    start: u64,
    /// The last subframe that was granted to it.
    granted: u64,
}

/// Every process, then one for a bundle that no process has yet.
const BELIEFS: usize = 17;

#[derive(Debug, Default)]
pub(super) struct Scheduler {
    blocks: [[Belief; BELIEFS]; 2],
}

/// The cell being scheduled, and the conditions.
#[derive(Clone, Copy)]
pub(super) struct Round<'a> {
    pub weather: &'a Weather,
    pub ue: &'a Block,
    pub cell: usize,
    pub time: u64,
}

impl Scheduler {
    pub fn belief(&mut self, tb: u8, process: u8, is_bundle: bool) -> &mut Belief {
        let first = if is_bundle { FIRST_BUNDLE } else { 0 };
        &mut self.blocks[usize::from(tb)][(first + usize::from(process)) % BELIEFS]
    }

    /// Random access has ended.
    pub fn forget_msg3(&mut self) {
        self.blocks[0].iter_mut().for_each(|belief| belief.undelivered &= !belief.msg3);
    }

    /// Learns of a PUSCH at the time `air`.
    pub fn hear(&mut self, pusch: &Pusch, air: u64, is_bundling: bool, is_decoded: bool) {
        let belief = self.belief(pusch.tb, pusch.process, is_bundling && !pusch.msg3);
        if pusch.tx != Transmission::NonAdaptive {
            belief.start = air;
        }
        belief.sps = pusch.rnti.is_persistent();
        (belief.undelivered, belief.msg3) = (!is_decoded, pusch.msg3);
    }

    /// The grants of this subframe.
    pub fn grants(&mut self, rng: &mut Rng, round: Round) -> [Option<Grant>; 2] {
        let targets = [false, true].map(|lsb| round.ue.target(round.cell, lsb));
        [(UlIndex::Msb, targets[0]), (UlIndex::Lsb, targets[1])].map(|(ul_index, target)| {
            let Target { delay, process } = target?;
            let air = round.time + u64::from(delay);
            let process = self.process_for(rng, round.ue.ue().config(), process, air)?;
            let mut grant = self.dci_for(rng, round, process, air)?;
            (grant.cell, grant.ul_index) = (round.cell as u8, ul_index);
            if let (UlIndex::Msb, Some(later)) = (ul_index, targets[1])
                && grant.rnti == Rnti::Cell
                && rng.bool()
            {
                grant.ul_index = UlIndex::Both;
                for (block, ndi) in self.blocks.iter_mut().zip([grant.ndi, grant.ndi2]) {
                    let belief = &mut block[later.process];
                    (belief.ndi, belief.granted) = (ndi, round.time + u64::from(later.delay));
                }
            }
            Some(grant)
        })
    }

    /// The process to follow for a grant of `air`, which is the subframe of `ordinary`.
    fn process_for(
        &mut self,
        rng: &mut Rng,
        config: &Config,
        ordinary: usize,
        air: u64,
    ) -> Option<usize> {
        let beliefs = &mut self.blocks[0];
        if !config.mac.tti_bundling || beliefs[ordinary].msg3 && beliefs[ordinary].undelivered {
            return Some(ordinary);
        }
        let cell = config.primary();
        let (count, round) = bundle_shape(&config.mac, cell, &mut ());
        let is_opportunity = |time: &u64| carries_pusch(cell, (time % 10) as u8, &mut ());
        for belief in &mut beliefs[FIRST_BUNDLE..][..count] {
            belief.start = belief.start.max(air.saturating_sub(100));
            while belief.start < air {
                belief.start =
                    (belief.start + 1..).filter(is_opportunity).nth(usize::from(round) - 1)?;
            }
        }
        let in_step = (FIRST_BUNDLE..FIRST_BUNDLE + count).find(|&it| beliefs[it].start == air);
        in_step.or(chance(rng, 80).then_some(BELIEFS - 1))
    }

    /// A DCI 0, or in mode 2 mostly a DCI 4.
    pub fn dci_for(
        &mut self,
        rng: &mut Rng,
        round: Round,
        process: usize,
        air: u64,
    ) -> Option<Grant> {
        let cell = &round.ue.ue().config().cells[round.cell];
        let first = self.grant_for(rng, round, (0, process), air);
        if cell.ul_transmission_mode == 1
            || first.is_some_and(|it| it.rnti != Rnti::Cell)
            || chance(rng, 150)
        {
            return first;
        }
        // A DCI for the second block alone would disable the first, so that is rare.
        let is_wanted = first.is_some() || chance(rng, 200);
        let second = is_wanted.then(|| self.grant_for(rng, round, (1, process), air)).flatten();
        messages::spatial_grant(rng, cell, first, second)
    }

    fn grant_for(
        &mut self,
        rng: &mut Rng,
        round: Round,
        (tb, process): (usize, usize),
        air: u64,
    ) -> Option<Grant> {
        let (config, weather) = (round.ue.ue().config(), round.weather);
        let (cell, belief) = (&config.cells[round.cell], &mut self.blocks[tb][process]);
        let rate = if belief.undelivered { weather.adaptation } else { weather.load };
        let has_sps = config.sps.enabled && round.cell == 0 && tb == 0;
        let activates_sps = has_sps && chance(rng, 2 * weather.persistence);
        if belief.granted == air || !(activates_sps || chance(rng, rate)) {
            return None;
        }
        belief.granted = air;
        let mut grant = messages::grant(rng, cell, round.cell);
        if activates_sps {
            (grant.rnti, grant.ndi, grant.dmrs) = (
                config.sps.rnti(),
                false,
                grant.dmrs * u8::from(config.sps.vehicular && rng.bool()),
            );
            grant.mcs =
                if chance(rng, 300) { RELEASE_MCS } else { rng.u8(..=HIGHEST_ACTIVATION_MCS) };
        } else if chance(rng, 120) {
            let widest = pick(rng, &[CSI_ONLY_MAX_RB, CSI_ONLY_MAX_RB, WIDE_CSI_MAX_RB]);
            (grant.mcs, grant.csi) = (CSI_ONLY_MCS, true);
            grant.n_rb = grant.n_rb.min(widest + u8::from(chance(rng, 100)));
        } else if belief.undelivered && chance(rng, 900) {
            grant.mcs =
                if chance(rng, 750) { rng.u8(HIGHEST_SIZING_MCS + 1..32) } else { grant.mcs };
            if belief.msg3 && chance(rng, 800) {
                (grant.rnti, grant.space) = (Rnti::Temporary, SearchSpace::Common);
            } else if belief.sps && has_sps {
                (grant.rnti, grant.ndi) = (config.sps.rnti(), true);
            } else {
                grant.ndi = belief.ndi;
            }
        } else {
            belief.ndi = !belief.ndi;
            grant.ndi = belief.ndi;
        }
        grant.csi &= !is_uppts(cell, (air % 10) as u8);
        grant.process = process as u8;
        if activates_sps && chance(rng, 950) {
            (grant.process, grant.rv) = (0, 0);
        }
        if grant.space == SearchSpace::Common {
            grant.control = ControlChannel::Pdcch;
        }
        Some(grant)
    }
}

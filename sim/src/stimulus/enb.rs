//! An eNB that schedules legally, over a channel that loses things.

use fastrand::Rng;
use harqgen_model::internal::{
    Block, CSI_ONLY_MAX_RB, CSI_ONLY_MCS, FIRST_BUNDLE, HIGHEST_ACTIVATION_MCS, HIGHEST_SIZING_MCS,
    RELEASE_MCS, bundle_shape, carries_pdsch, grant_delay, is_uplink, is_uppts,
};
use harqgen_model::{
    BufferStatus, Cell, Config, Grant, Input, Output, Phich, Rar, Rnti, SearchSpace, Time,
    Transmission, UlIndex,
};

use super::Stimulus;
use super::random::{Weather, chance, pick};

/// What the eNB believes about one HARQ process.
#[derive(Debug, Clone, Copy, Default)]
struct Belief {
    ndi: bool,
    /// It holds a PDU that the eNB has not decoded.
    undelivered: bool,
    msg3: bool,
    sps: bool,
    /// For a bundle: when it last started, or will next.
    start: u64,
    /// The last subframe that was granted to it.
    granted: u64,
}

/// The ordinary processes and those of bundles, then one for a bundle that no process has yet.
const BELIEFS: usize = FIRST_BUNDLE + 5;

#[derive(Debug, Default)]
pub(super) struct Enb {
    processes: [Belief; BELIEFS],
    answers: Vec<(Time, Phich)>,
    /// No response may come before this time.
    access_busy_until: u64,
    is_bundling: bool,
}

/// A legal allocation: its first block and its length.
pub(super) fn allocation(rng: &mut Rng, cell: &Cell) -> (u8, u8) {
    let longest = pick(rng, &[CSI_ONLY_MAX_RB + 1, cell.n_rb]);
    let n_rb = rng.u8(1..=longest);
    let room = cell.n_rb - n_rb;
    (if chance(rng, 100) { room } else { rng.u8(..=room) }, n_rb)
}

pub(super) fn response(rng: &mut Rng, cell: &Cell) -> Rar {
    let mut rar = Rar::default();
    (rar.rb_start, rar.n_rb) = allocation(rng, cell);
    (rar.mcs, rar.csi, rar.ul_delay) = (rng.u8(..16), rng.bool(), rng.bool());
    rar.contention_free = chance(rng, 250);
    rar
}

/// A grant for new data, with a random NDI.
pub(super) fn grant(rng: &mut Rng, cell: &Cell) -> Grant {
    let mut grant = Grant::default();
    (grant.rb_start, grant.n_rb) = allocation(rng, cell);
    (grant.mcs, grant.dmrs, grant.ndi) = (rng.u8(..=HIGHEST_SIZING_MCS), rng.u8(..8), rng.bool());
    (grant.csi, grant.no_pdu) = (chance(rng, 200), chance(rng, 60));
    grant.space = pick(rng, SearchSpace::ALL);
    grant
}

pub(super) fn buffer_status(empty: bool) -> Input {
    let mut status = BufferStatus::default();
    status.empty = empty;
    Input::BufferStatus(status)
}

impl Enb {
    /// The belief to follow for a grant of `air`, which is the subframe of `ordinary`.
    fn belief_for(
        &mut self,
        rng: &mut Rng,
        config: &Config,
        ordinary: usize,
        air: u64,
    ) -> Option<usize> {
        let Belief { msg3, undelivered, .. } = self.processes[ordinary];
        if !config.mac.tti_bundling || msg3 && undelivered {
            return Some(ordinary);
        }
        let (cell, (count, round)) = (&config.primary, bundle_shape(config, &mut ()));
        let is_opportunity = |time: &u64| {
            is_uplink(cell, (time % 10) as u8, &mut ()) || is_uppts(cell, (time % 10) as u8)
        };
        for belief in &mut self.processes[FIRST_BUNDLE..][..count] {
            belief.start = belief.start.max(air.saturating_sub(100));
            while belief.start < air {
                belief.start =
                    (belief.start + 1..).filter(is_opportunity).nth(usize::from(round) - 1)?;
            }
        }
        let in_step =
            (FIRST_BUNDLE..FIRST_BUNDLE + count).find(|&it| self.processes[it].start == air);
        in_step.or(chance(rng, 80).then_some(BELIEFS - 1))
    }

    /// Adds what the UE receives in the subframe `time`.
    pub fn schedule(
        &mut self,
        rng: &mut Rng,
        weather: &Weather,
        ue: &Block,
        time: u64,
        stimuli: &mut Vec<Stimulus>,
    ) {
        let (config, now) = (ue.ue().config(), Time::from_count(time));
        let cell = &config.primary;
        self.is_bundling = config.mac.tti_bundling;
        self.answers.retain(|&(due, phich)| {
            if due == now && !chance(rng, weather.losses) {
                stimuli.push(Input::Phich(phich).into());
            }
            (1..16).contains(&due.since(now))
        });

        // Each entry: a UL index, and the process and the subframe that it would grant.
        let target = |(index, lsb)| {
            let delay = grant_delay(cell, now.subframe(), lsb, &mut ())?;
            Some((index, ue.process_in(delay), time + u64::from(delay)))
        };
        let targets = [(UlIndex::Msb, false), (UlIndex::Lsb, true)].map(target);
        for (ul_index, process, air) in targets.into_iter().flatten() {
            let belief = self.belief_for(rng, config, process, air);
            let Some(mut grant) =
                belief.and_then(|it| self.grant_for(rng, weather, config, it, air))
            else {
                continue;
            };
            grant.ul_index = ul_index;
            if let (UlIndex::Msb, Some((_, later, later_air))) = (ul_index, targets[1])
                && grant.rnti == Rnti::Cell
                && rng.bool()
            {
                grant.ul_index = UlIndex::Both;
                (self.processes[later].ndi, self.processes[later].granted) = (grant.ndi, later_air);
            }
            if !chance(rng, weather.losses) {
                stimuli.push(Input::Grant(grant).into());
            }
        }

        let may_respond =
            time >= self.access_busy_until && carries_pdsch(cell, now.subframe(), &mut ());
        if may_respond && chance(rng, weather.upheaval) {
            stimuli.push(Input::Rar(response(rng, cell)).into());
            self.access_busy_until = time + 26;
        }
        if config.sps.enabled && chance(rng, weather.persistence) {
            stimuli.push(buffer_status(rng.bool()).into());
        }
        if chance(rng, weather.upheaval / 4) {
            let events = [Input::Msg3Flush, Input::Msg3Flush, Input::TaExpiry, Input::MacReset];
            stimuli.push(pick(rng, &events).into());
            self.processes.iter_mut().for_each(|belief| belief.undelivered &= !belief.msg3);
        }
    }

    fn grant_for(
        &mut self,
        rng: &mut Rng,
        weather: &Weather,
        config: &Config,
        process: usize,
        air: u64,
    ) -> Option<Grant> {
        let belief = &mut self.processes[process];
        let rate = if belief.undelivered { weather.adaptation } else { weather.load };
        let steers_sps = config.sps.enabled && chance(rng, 2 * weather.persistence);
        if belief.granted == air || !(steers_sps || chance(rng, rate)) {
            return None;
        }
        belief.granted = air;
        let mut grant = grant(rng, &config.primary);
        grant.csi &= !is_uppts(&config.primary, (air % 10) as u8);
        if steers_sps {
            (grant.rnti, grant.ndi, grant.dmrs) = (Rnti::SemiPersistent, false, 0);
            grant.mcs =
                if chance(rng, 300) { RELEASE_MCS } else { rng.u8(..=HIGHEST_ACTIVATION_MCS) };
        } else if chance(rng, 120) {
            (grant.mcs, grant.csi, grant.n_rb) =
                (CSI_ONLY_MCS, true, grant.n_rb.min(CSI_ONLY_MAX_RB));
        } else if belief.undelivered && chance(rng, 900) {
            grant.mcs =
                if chance(rng, 750) { rng.u8(HIGHEST_SIZING_MCS + 1..32) } else { grant.mcs };
            if belief.msg3 && chance(rng, 800) {
                (grant.rnti, grant.space) = (Rnti::Temporary, SearchSpace::Common);
            } else if belief.sps && config.sps.enabled {
                (grant.rnti, grant.ndi) = (Rnti::SemiPersistent, true);
            } else {
                grant.ndi = belief.ndi;
            }
        } else {
            belief.ndi = !belief.ndi;
            grant.ndi = belief.ndi;
        }
        Some(grant)
    }

    /// Learns of something that the UE will do.
    pub fn hear(&mut self, rng: &mut Rng, weather: &Weather, now: u64, output: &Output) {
        let belief_of = |process: u8, is_bundle: bool| {
            usize::from(process) + if is_bundle { FIRST_BUNDLE } else { 0 }
        };
        match *output {
            Output::Pusch(pusch) if pusch.tx != Transmission::CsiOnly => {
                let belief = &mut self.processes
                    [belief_of(pusch.process, self.is_bundling && !pusch.msg3) % BELIEFS];
                if pusch.tx != Transmission::NonAdaptive {
                    belief.start = now + u64::from(pusch.time.since(Time::from_count(now)));
                }
                belief.sps = pusch.sps;
                (belief.undelivered, belief.msg3) = (chance(rng, weather.block_errors), pusch.msg3);
            }
            Output::PhichDue(due) => {
                let mut phich = Phich::default();
                // An eNB that means to move a retransmission may first park it with an ACK.
                phich.ack = !self.processes
                    [belief_of(due.process, self.is_bundling && due.second) % BELIEFS]
                    .undelivered
                    || chance(rng, weather.adaptation / 3);
                // The flag is needed only where two are due together.
                (phich.i_phich, phich.second) = (due.i_phich, due.second && chance(rng, 700));
                self.answers.push((due.time, phich));
            }
            Output::Flush(flush) => {
                self.processes[belief_of(flush.process, self.is_bundling) % BELIEFS].undelivered =
                    false
            }
            _ => {}
        }
    }
}

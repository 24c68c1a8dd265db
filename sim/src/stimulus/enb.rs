//! An eNB that schedules legally, over a channel that loses things.

use fastrand::Rng;
use harqgen_model::internal::{
    Block, CSI_ONLY_MAX_RB, CSI_ONLY_MCS, HIGHEST_SIZING_MCS, PROCESSES, carries_pdsch, grant_delay,
};
use harqgen_model::{
    Cell, Grant, Input, Output, Phich, Rar, Rnti, SearchSpace, Time, Transmission, UlIndex,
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
    /// The last subframe that was granted to it.
    granted: u64,
}

#[derive(Debug, Default)]
pub(super) struct Enb {
    processes: [Belief; PROCESSES],
    answers: Vec<(Time, Phich)>,
    /// No response may come before this time.
    access_busy_until: u64,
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

impl Enb {
    /// Adds what the UE receives in the subframe `time`.
    pub fn schedule(
        &mut self,
        rng: &mut Rng,
        weather: &Weather,
        ue: &Block,
        time: u64,
        stimuli: &mut Vec<Stimulus>,
    ) {
        let (cell, now) = (&ue.ue().config().primary, Time::from_count(time));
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
            let Some(mut grant) = self.grant_for(rng, weather, cell, process, air) else {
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
        cell: &Cell,
        process: usize,
        air: u64,
    ) -> Option<Grant> {
        let belief = &mut self.processes[process];
        let rate = if belief.undelivered { weather.adaptation } else { weather.load };
        if belief.granted == air || !chance(rng, rate) {
            return None;
        }
        belief.granted = air;
        let mut grant = grant(rng, cell);
        if chance(rng, 120) {
            (grant.mcs, grant.csi, grant.n_rb) =
                (CSI_ONLY_MCS, true, grant.n_rb.min(CSI_ONLY_MAX_RB));
        } else if belief.undelivered && chance(rng, 900) {
            grant.mcs =
                if chance(rng, 750) { rng.u8(HIGHEST_SIZING_MCS + 1..32) } else { grant.mcs };
            if belief.msg3 && chance(rng, 800) {
                (grant.rnti, grant.space) = (Rnti::Temporary, SearchSpace::Common);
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
    pub fn hear(&mut self, rng: &mut Rng, weather: &Weather, output: &Output) {
        match *output {
            Output::Pusch(pusch) if pusch.tx != Transmission::CsiOnly => {
                let belief = &mut self.processes[usize::from(pusch.process)];
                (belief.undelivered, belief.msg3) = (chance(rng, weather.block_errors), pusch.msg3);
            }
            Output::PhichDue(due) => {
                let mut phich = Phich::default();
                // An eNB that means to move a retransmission may first park it with an ACK.
                phich.ack = !self.processes[usize::from(due.process)].undelivered
                    || chance(rng, weather.adaptation / 3);
                phich.i_phich = due.i_phich;
                self.answers.push((due.time, phich));
            }
            Output::Flush(flush) => self.processes[usize::from(flush.process)].undelivered = false,
            _ => {}
        }
    }
}

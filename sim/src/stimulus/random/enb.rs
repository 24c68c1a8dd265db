//! An eNB that schedules legally, over a channel that loses things.

use fastrand::Rng;
use harqgen_model::internal::{Block, is_allowed_pattern, is_command_frame};
use harqgen_model::{
    Cell, Config, Input, Output, Phich, ShortStrobe, ShortTti, Time, Transmission,
};

use super::dice::{chance, pick};
use super::downlink::{self, Downlink};
use super::scheduler::{Round, Scheduler};
use super::weather::Weather;
use super::{advice, messages};
use crate::stimulus::Stimulus;

#[derive(Debug, Default)]
pub(super) struct Enb {
    schedulers: [Scheduler; Config::MOST_CELLS],
    /// Each cell's eIMTA pattern for the period that its next command would govern.
    patterns: [u8; Config::MOST_CELLS],
    downlink: Downlink,
    answers: Vec<(Time, Phich)>,
    /// No response may come before this time.
    access_busy_until: u64,
    is_bundling: bool,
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
        let (config, now) = (ue.ue().config(), Time::from_count(time));
        self.is_bundling = config.mac.tti_bundling;
        let mut inputs = Vec::new();
        self.answers.retain(|&(due, phich)| {
            inputs.extend((due == now).then_some(Input::Phich(phich)));
            (1..16).contains(&due.since(now))
        });
        let mut notices = Vec::new();
        if config.is_signalling() {
            self.downlink.assign(rng, weather, ue, time, &mut notices);
            downlink::prompt(rng, weather, ue, now, &mut notices);
        }
        stimuli.extend(notices.into_iter().map(Stimulus::from));
        for (index, cell) in config.serving() {
            let (round, scheduler) =
                (Round { weather, ue, cell: index, time }, &mut self.schedulers[index]);
            let is_ordered = !config.is_synchronous(index);
            let grants = match is_ordered || cell.short_processing_time && chance(rng, 600) {
                true => [scheduler.async_grant(rng, round), None],
                false => scheduler.grants(rng, round),
            };
            advice::add(rng, round, &mut inputs);
            for mut grant in grants.into_iter().flatten() {
                self.downlink.count_into(rng, ue, time, &mut grant);
                inputs.push(Input::Grant(grant));
            }
            inputs.extend(self.pattern(rng, (index, cell), now));
            if index > 0 && chance(rng, weather.activations + weather.upheaval / 2) {
                inputs.push(messages::activation(index, chance(rng, 800)));
            }
        }
        stimuli.extend(
            inputs.into_iter().filter(|_| !chance(rng, weather.losses)).map(Stimulus::from),
        );

        if time >= self.access_busy_until && ue.can_respond() && chance(rng, weather.upheaval) {
            let index = rng.usize(..Config::MOST_CELLS);
            let index = if config.cells[index].enabled { index } else { 0 };
            stimuli.push(Input::Rar(messages::response(rng, &config.cells[index], index)).into());
            self.access_busy_until = time + 26;
        }
        if (config.sps.enabled || config.aul.enabled) && chance(rng, weather.persistence) {
            stimuli.push(messages::buffer_status(rng.bool()).into());
        }
        if chance(rng, weather.upheaval / 4) {
            let events = [Input::Msg3Flush, Input::Msg3Flush, Input::TaExpiry, Input::MacReset];
            stimuli.push(pick(rng, &events).into());
            self.schedulers[0].forget_msg3();
        }
    }

    /// What the UE receives in slots or subslots. These keep their order, with the strobes between.
    pub fn schedule_short(
        &mut self,
        rng: &mut Rng,
        weather: &Weather,
        ue: &Block,
        time: u64,
    ) -> Vec<Input> {
        let (mut inputs, mut lasts) = (Vec::new(), [None; Config::MOST_CELLS]);
        let cells = ue.ue().config().serving().filter(|(_, cell)| cell.short_tti != ShortTti::None);
        for subslot in 0..6 {
            let is_due =
                |(_, cell): &(usize, &Cell)| cell.short_tti != ShortTti::Slot || subslot % 3 == 0;
            let (mut events, mut is_wanted) = (Vec::new(), false);
            for (cell, _) in cells.clone().filter(is_due) {
                let round = Round { weather, ue, cell, time };
                events.extend(self.schedulers[cell].short_inputs(
                    rng,
                    round,
                    subslot,
                    &mut lasts[cell],
                ));
                is_wanted = !events.is_empty() || chance(rng, 100);
            }
            if subslot > 0 && is_wanted {
                let mut strobe = ShortStrobe::default();
                strobe.subslot = subslot;
                inputs.push(Input::ShortStrobe(strobe));
            }
            inputs.append(&mut events);
        }
        inputs
    }

    /// An eIMTA command, now and then.
    fn pattern(
        &mut self,
        rng: &mut Rng,
        (index, cell): (usize, &Cell),
        now: Time,
    ) -> Option<Input> {
        let pattern = &mut self.patterns[index];
        if !cell.eimta || !is_command_frame(cell, now) {
            return None;
        }
        while now.subframe() == 1 && rng.bool() || !is_allowed_pattern(cell, *pattern, &mut ()) {
            *pattern = if chance(rng, 300) { cell.eimta_reference } else { rng.u8(..7) };
        }
        chance(rng, 250).then(|| messages::pattern(index, *pattern))
    }

    /// Learns of something that the UE will do.
    pub fn hear(&mut self, rng: &mut Rng, weather: &Weather, now: u64, output: &Output) {
        match *output {
            Output::Pusch(pusch) if pusch.tx != Transmission::CsiOnly => {
                let air = crate::at_or_after(now, pusch.time.count().into());
                let is_decoded = !chance(rng, weather.block_errors);
                self.schedulers[usize::from(pusch.cell)].hear(
                    &pusch,
                    air,
                    self.is_bundling,
                    is_decoded,
                );
            }
            Output::PhichDue(due) => {
                let scheduler = &mut self.schedulers[usize::from(due.cell)];
                let belief = scheduler.belief(due.tb, due.process, self.is_bundling && due.second);
                let mut phich = Phich::default();
                // An eNB that means to move a retransmission may first park it with an ACK.
                phich.ack = !belief.undelivered || chance(rng, weather.adaptation / 3);
                // The flag is needed only where two are due together.
                (phich.i_phich, phich.second) = (due.i_phich, due.second && chance(rng, 700));
                (phich.cell, phich.tb) = (due.cell, due.tb);
                self.answers.push((due.time, phich));
            }
            Output::Flush(flush) => {
                let scheduler = &mut self.schedulers[usize::from(flush.cell)];
                scheduler.belief(flush.tb, flush.process, self.is_bundling).undelivered = false;
            }
            _ => {}
        }
    }
}

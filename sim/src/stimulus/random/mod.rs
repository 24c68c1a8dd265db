//! Seeded random stimulus: a legal eNB, with noise and a restless host mixed in.

mod advice;
mod async_grants;
mod async_settings;
mod control_settings;
mod dice;
mod downlink;
mod enb;
mod host;
mod messages;
mod noise;
mod scheduler;
mod settings;
mod weather;
mod wishes;

use std::collections::VecDeque;

use fastrand::Rng;
use harqgen_codegen::Design;
use harqgen_model::Output;

use super::{Event, Stimulus, Subframe};
use crate::CYCLE;
use crate::engine::{Observation, Reference};
use dice::chance;
use enb::Enb;
use weather::Weather;

/// The events of a number of subframes. The same design and seed always give the same ones.
pub struct Random {
    design: Design,
    rng: Rng,
    /// Stands in for the air: it tells the eNB what the UE sends.
    ue: Reference,
    seen: Observation,
    enb: Enb,
    weather: Weather,
    weather_left: u32,
    subframe: Subframe,
    subframes_left: u64,
    queue: VecDeque<Event>,
}

impl Random {
    /// Stimulus for `subframes` subframes of `design`.
    pub fn new(design: &Design, seed: u64, subframes: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        // Even a short run crosses the SFN wrap.
        let start = CYCLE - rng.u64(1..=subframes.clamp(1, CYCLE).div_ceil(2));
        let mut ue = Reference::new(design, ());
        let mut seen = Observation::default();
        ue.step(&Subframe { time: start - 1, next: start, ..Subframe::default() }, &mut seen);
        Self {
            design: design.clone(),
            rng,
            ue,
            seen,
            enb: Enb::default(),
            weather: Weather::default(),
            weather_left: 0,
            subframe: Subframe {
                next: start,
                stimuli: vec![Stimulus::Reset],
                ..Subframe::default()
            },
            subframes_left: subframes,
            queue: VecDeque::new(),
        }
    }

    fn generate_subframe(&mut self) {
        let Self { rng, subframe, .. } = self;
        subframe.time = subframe.next;
        subframe.next += 1;
        let changing = self.weather_left == 0;
        if changing {
            // Short stretches try many settings, and a few long ones reach the long limits.
            self.weather = Weather::draw(rng, self.design.hardware());
            let longest = if chance(rng, 100) { 600 } else { 140 };
            self.weather_left = rng.u32(30..longest) + self.weather.lasting;
            if chance(rng, 300) {
                (self.weather, self.weather_left) = (self.weather.brisk(), rng.u32(12..30));
            }
        }
        self.weather_left -= 1;
        self.subframes_left -= 1;

        let stimuli = &mut subframe.stimuli;
        let fixed = stimuli.len();
        self.enb.schedule(rng, &self.weather, &self.ue.block, subframe.time, stimuli);
        for stimulus in &mut stimuli[fixed..] {
            if let (Stimulus::Word(word), true) = (stimulus, chance(rng, self.weather.noise / 2)) {
                *word = noise::mistake(rng, *word);
            }
        }
        while chance(rng, self.weather.noise) {
            stimuli.push(noise::word(rng, self.ue.block.ue().config()));
        }
        // The block must cope with any order within a subframe.
        rng.shuffle(&mut stimuli[fixed..]);
        let short = self.enb.schedule_short(rng, &self.weather, &self.ue.block, subframe.time);
        let place = rng.usize(fixed..=stimuli.len());
        stimuli.splice(place..place, short.into_iter().map(Stimulus::from));
        let is_due = changing && (self.weather.wish.is_some() || chance(rng, 800));
        if is_due || chance(rng, self.weather.reconfigurations) {
            host::reconfigure(rng, &self.design, &self.ue.block, self.weather.wish, stimuli);
        } else if chance(rng, self.weather.tweaks) {
            host::tweak(rng, &self.design, &self.ue.block, stimuli);
        }
        if chance(rng, self.weather.host) {
            host::disturb(rng, &self.design, &self.ue.block, stimuli);
        }
        let jumps = self.subframes_left > 0
            && (changing && chance(rng, 150) || chance(rng, self.weather.host / 20));
        if jumps {
            subframe.next += jump_length(rng, subframe.next);
        }
        if stimuli.is_empty() && (jumps || self.subframes_left == 0) {
            stimuli.push(Stimulus::Mark);
        }

        let time = subframe.time;
        self.queue.extend(stimuli.iter().map(|&stimulus| Event { time, stimulus }));
        self.ue.step(subframe, &mut self.seen);
        for output in self.seen.words.iter().filter_map(|&word| Output::from_word(word)) {
            self.enb.hear(rng, &self.weather, time, &output);
        }
        subframe.stimuli.clear();
        subframe.stimuli.extend(jumps.then_some(Stimulus::TimeJump));
    }
}

/// How many subframes a jump from `from` leaves out.
fn jump_length(rng: &mut Rng, from: u64) -> u64 {
    let here = from % CYCLE;
    let target = match rng.u8(..4) {
        0 => here + rng.u64(1..10),
        // Only one bit of the SFN is wrong.
        1 => ((here / 10) ^ (1 << rng.u8(..10))) * 10 + here % 10,
        _ => CYCLE - rng.u64(20..80),
    };
    ((target + CYCLE - here) % CYCLE).max(1)
}

impl Iterator for Random {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        while self.queue.is_empty() && self.subframes_left > 0 {
            self.generate_subframe();
        }
        self.queue.pop_front()
    }
}

//! Turns the levels of the block's ports into records, by the protocols of `docs/integration.md`.

use std::collections::BTreeMap;

use harqgen_model::internal::{Coded, Word};
use harqgen_model::{Input, Output, Time};

use crate::CYCLE;
use crate::Result;
use crate::check::fields::pusch;
use crate::stimulus::Stimulus;
use crate::trace::{Logged, Place, Record, What, settle};

pub(super) const PORTS: [&str; 17] = [
    "clk_i",
    "rst_ni",
    "tti_i",
    "sfn_i",
    "subframe_i",
    "in_valid_i",
    "in_ready_o",
    "in_data_i",
    "out_valid_o",
    "out_ready_i",
    "out_data_o",
    "psel_i",
    "penable_i",
    "pwrite_i",
    "paddr_i",
    "pwdata_i",
    "pstrb_i",
];
/// The others are the register port, which a fixed block lacks.
pub(super) const REQUIRED_PORTS: usize = 11;

/// No word is announced further ahead than this.
const HORIZON: u16 = 32;

/// The level of each port, unless it is unknown.
pub(super) type Pins = [Option<Word>; PORTS.len()];

/// What is known of one subframe.
#[derive(Default)]
struct Gathered {
    inputs: Vec<What>,
    outputs: Vec<Word>,
}

pub(super) struct Streams<'a> {
    take: &'a mut dyn FnMut(Record) -> Result<()>,
    /// The open subframe, and the one before it.
    now: Option<(u64, u64)>,
    waiting: BTreeMap<u64, Gathered>,
    /// What has happened since a reset, while no strobe has set the time.
    after_reset: Option<Vec<Stimulus>>,
    /// Whether the work on the last strobe goes on, so that the block ignores another.
    is_closing: bool,
    order: u32,
}

impl<'a> Streams<'a> {
    pub fn new(take: &'a mut dyn FnMut(Record) -> Result<()>) -> Self {
        let waiting = BTreeMap::new();
        Self { take, now: None, waiting, after_reset: None, is_closing: false, order: 0 }
    }

    /// Takes one step of the simulator's time. A clock edge samples the levels `before` it.
    pub fn step(&mut self, before: &Pins, after: &Pins) -> Result<()> {
        let [clock, reset, tti, sfn, subframe, in_valid, in_ready, in_data, rest @ ..] = *before;
        let [out_valid, out_ready, out_data, select, enable, write, address, value, lanes] = rest;
        let [next_clock, next_reset, ..] = *after;
        if next_reset == Some(0) {
            (self.after_reset, self.is_closing) = (Some(vec![Stimulus::Reset]), false);
        }
        let all = |pins: &[Option<Word>]| pins.iter().all(|&pin| pin == Some(1));
        if clock != Some(0) || !all(&[next_clock, reset, next_reset]) {
            return Ok(());
        }
        if all(&[out_valid, out_ready]) {
            self.announce(out_data);
        }
        if all(&[in_valid, in_ready]) {
            self.stimulate(in_data.map(Stimulus::Word));
        }
        if all(&[select, enable, write]) {
            self.stimulate(address.zip(value).zip(lanes).map(|((address, value), lanes)| {
                Stimulus::Write { address: address as u16, value: value as u32, lanes: lanes as u8 }
            }));
        }
        self.is_closing &= !all(&[in_ready]);
        let named =
            sfn.zip(subframe).and_then(|(sfn, subframe)| Time::new(sfn as u16, subframe as u8));
        match named.filter(|_| all(&[tti]) && !self.is_closing) {
            Some(time) => self.open(time),
            None => Ok(()),
        }
    }

    /// Files a stimulus; none if its bits are unknown.
    fn stimulate(&mut self, stimulus: Option<Stimulus>) {
        if let Some(early) = &mut self.after_reset {
            return early.extend(stimulus);
        }
        self.order = self.order.saturating_add(1);
        let place = Place { order: self.order, subslot: 0 };
        self.file(match stimulus {
            Some(Stimulus::Word(word)) if Input::from_word(word).is_some() => {
                What::Input(Logged::whole(word), place)
            }
            Some(stimulus) => What::Pin(stimulus, place),
            None => What::Unlogged(1),
        });
    }

    fn file(&mut self, what: What) {
        if let Some((now, _)) = self.now {
            self.waiting.entry(now).or_default().inputs.push(what);
        }
    }

    fn announce(&mut self, word: Option<Word>) {
        let Some((now, last)) = self.now else { return };
        let air = word.filter(|&word| Output::from_word(word).is_some()).and_then(|word| {
            let air = Time::from_code(pusch::TIME.read(word))?;
            // The strobe that ends a subframe comes before the words that it settles.
            let mut times = [last, now].into_iter().map(|it| (it, air.since(Time::from_count(it))));
            times.find(|(_, ahead)| *ahead < HORIZON).map(|(it, ahead)| it + u64::from(ahead))
        });
        match word.zip(air) {
            Some((word, air)) => self.waiting.entry(air).or_default().outputs.push(word),
            None => self.file(What::Garbled),
        }
    }

    fn open(&mut self, named: Time) -> Result<()> {
        let last = self.now.map(|(now, _)| now);
        let now = last.map_or(named.count().into(), |last| {
            let step = u64::from(named.since(Time::from_count(last + 1))) + 1;
            // A reset voids what was announced, so that must not run into what follows.
            last + step
                + if self.after_reset.is_some() && step < HORIZON.into() { CYCLE } else { 0 }
        });
        let is_jump = last.is_some_and(|last| now != last + 1);
        if is_jump {
            self.stimulate_last();
        }
        self.release(last.unwrap_or(0))?;
        (self.now, self.order, self.is_closing) = (Some((now, last.unwrap_or(now))), 0, true);
        let early = self.after_reset.take().unwrap_or_default();
        let first = if is_jump { Stimulus::TimeJump } else { Stimulus::Mark };
        if is_jump || last.is_none() {
            [first].into_iter().chain(early).for_each(|stimulus| self.stimulate(Some(stimulus)));
        }
        Ok(())
    }

    /// Marks the last subframe before a jump. A reset may have cut its work short.
    fn stimulate_last(&mut self) {
        self.file(What::Pin(Stimulus::Mark, Place::default()));
        if let (Some((now, last)), true) = (self.now, self.after_reset.is_some()) {
            self.waiting.entry(last).or_default().inputs.push(What::Unlogged(now - last + 1));
        }
    }

    /// Hands over the subframes before `end`.
    fn release(&mut self, end: u64) -> Result<()> {
        while let Some(entry) = self.waiting.first_entry().filter(|it| *it.key() < end) {
            let (time, Gathered { inputs, mut outputs }) = entry.remove_entry();
            settle(&mut outputs);
            let outputs = outputs.into_iter().map(|word| What::Output(Logged::whole(word)));
            for what in inputs.into_iter().chain(outputs) {
                (self.take)(Record { time, line: 0, what })?;
            }
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Result<()> {
        // The last subframe is not closed, and the work on the one before may go on.
        if let Some((now, last)) = self.now {
            let cut = if self.is_closing || self.after_reset.is_some() { last } else { now };
            self.waiting.entry(cut).or_default().inputs.push(What::Unlogged(CYCLE));
        }
        self.release(u64::MAX)
    }
}

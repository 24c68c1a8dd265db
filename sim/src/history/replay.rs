//! A run of the model that can be forked, to see what one input changes.

use harqgen_codegen::Design;
use harqgen_model::internal::{Block, DebugWord, Rule, Word, debug_words};
use harqgen_model::{Config, Output, RejectReason, Time};

use super::citations;
use super::entry::{Entry, Process};
use super::usage::Usage;
use crate::engine::{Engine, Observation, Reference};
use crate::run::lead_in;
use crate::stimulus::Subframe;
use crate::trace::Row;

/// Two runs that agree for this long are taken to agree for ever. It exceeds every period.
pub const LONGEST_LATENCY: usize = 1024;

/// The model, just after a subframe.
#[derive(Debug, Clone)]
pub struct Replay {
    engine: Reference<Usage>,
    seen: Observation,
    time: u64,
}

/// How a run with an input differs from one without.
#[derive(Debug, Default)]
pub struct Difference {
    /// The rows that only the first has, each after the subframe that announced it.
    pub gained: Vec<(u64, Row)>,
    /// The rows that only the second has.
    pub lost: Vec<Row>,
}

impl Difference {
    pub fn is_empty(&self) -> bool {
        self.gained.is_empty() && self.lost.is_empty()
    }

    /// Adds how the latest subframes of two runs differ, and returns whether they do.
    pub fn note(&mut self, with: &[Word], without: &[Word], time: u64) -> bool {
        let only = |these: &[Word], those: &[Word]| -> Vec<Row> {
            let words = these.iter().filter(|&&it| !those.contains(&it) && refusal(it).is_none());
            words.map(|&word| Row::of_output(word, time)).collect()
        };
        let (gained, lost) = (only(with, without), only(without, with));
        let differs = !gained.is_empty() || !lost.is_empty();
        self.gained.extend(gained.into_iter().map(|row| (time, row)));
        self.lost.extend(lost);
        differs
    }

    /// Lets both runs go on through `later`, until they have nothing more to differ in.
    pub fn between(
        mut with: Replay,
        mut without: Replay,
        mut later: impl Iterator<Item = Subframe>,
    ) -> Self {
        let (mut difference, mut agreed) = (Self::default(), 0);
        loop {
            let differs = difference.note(with.words(), without.words(), with.time);
            agreed = if differs { 0 } else { agreed + 1 };
            let is_over = agreed == LONGEST_LATENCY || with.rests_like(&without);
            let Some(subframe) = later.next().filter(|_| !is_over) else { return difference };
            with.step(&subframe);
            without.step(&subframe);
        }
    }
}

fn refusal(word: Word) -> Option<RejectReason> {
    let Some(Output::Rejected(rejected)) = Output::from_word(word) else { return None };
    Some(rejected.reason)
}

impl Replay {
    /// The model as `run` starts it for a first row at `start`, and what it has announced by then.
    pub fn start(design: &Design, start: u64) -> (Self, Vec<Entry>) {
        let engine = Reference::new(design, Usage::default());
        let mut replay = Self { engine, seen: Observation::default(), time: start };
        let (cycle, mut entries) = (u64::from(Time::CYCLE), Vec::new());
        for early in lead_in(design.config(), start) {
            replay.step(&early);
            entries.extend(replay.outputs());
        }
        entries.iter_mut().for_each(|entry: &mut Entry| entry.row.time -= cycle);
        (replay, entries)
    }

    pub fn step(&mut self, subframe: &Subframe) {
        self.engine.probe.clear();
        self.engine.step(subframe, &mut self.seen);
        self.time = subframe.time;
    }

    /// A copy that has gone through `subframe`.
    pub fn after(&self, subframe: &Subframe) -> Self {
        let mut fork = self.clone();
        fork.step(subframe);
        fork
    }

    pub fn block(&self) -> &Block {
        &self.engine.block
    }

    pub fn config(&self) -> &Config {
        self.block().ue().config()
    }

    pub fn words(&self) -> &[Word] {
        &self.seen.words
    }

    pub(super) fn usage(&self) -> &Usage {
        &self.engine.probe
    }

    pub fn refusals(&self) -> impl Iterator<Item = RejectReason> {
        self.words().iter().filter_map(|&word| refusal(word))
    }

    /// What the subframe announced, each with its rules.
    pub fn outputs(&self) -> Vec<Entry> {
        let words = self.words().iter().filter(|&&word| refusal(word).is_none());
        let rows = words.clone().map(|&word| Row::of_output(word, self.time));
        let mut entries = citations::of_outputs(rows, &self.usage().step);
        for (entry, &word) in entries.iter_mut().zip(words) {
            citations::add_family(entry, self.config(), word);
        }
        entries
    }

    /// The rules by which processes let the subframe that was decided pass.
    pub fn passing_rules(&self) -> Vec<Rule> {
        citations::of_passing(&self.usage().step)
    }

    /// Whether both are idle, and whatever recurs without an input is the same in both.
    fn rests_like(&self, other: &Self) -> bool {
        let is_idle = |it: &Self| !it.block().ue().is_busy();
        let is_standing =
            |word| !matches!(word, DebugWord::Process { .. } | DebugWord::Reception { .. });
        is_idle(self) && is_idle(other) && self.agrees_in(other, is_standing)
    }

    pub fn has_state_of(&self, other: &Self) -> bool {
        self.agrees_in(other, |_| true)
    }

    fn agrees_in(&self, other: &Self, matters: impl Fn(DebugWord) -> bool) -> bool {
        let agrees = |word| self.block().debug_word(word) == other.block().debug_word(word);
        self.config() == other.config()
            && debug_words(self.engine.hardware()).filter(|&word| matters(word)).all(agrees)
    }

    /// CURRENT_TX_NB of each process, which is numbered by its place in the memory.
    pub fn transmission_counts(&self) -> Vec<(Process, u32)> {
        let count = |word: DebugWord| {
            let DebugWord::Process { cell, tb, number } = word else { return None };
            let process = Process { cell: cell.into(), tb: tb.into(), number: number.into() };
            Some((process, word.halves()[0].field("tx_nb")?.read(self.block().debug_word(word))))
        };
        let words = debug_words(self.engine.hardware());
        words.filter(|&word| self.block().is_live(word)).filter_map(count).collect()
    }
}

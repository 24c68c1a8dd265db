//! Runs the model and a device side by side, and compares them after every subframe.

use std::collections::VecDeque;

use harqgen_codegen::Design;
use harqgen_model::Config;
use harqgen_model::internal::{Block, DebugWord, Hardware, Probe, Word, debug_words};

use super::scoreboard::{Mismatch, compare};
use crate::Result;
use crate::engine::{Engine, Observation, Reference};
use crate::rtl::{Device, Driver};
use crate::stimulus::{Event, Random, Stimulus, Subframe, Timeline};
use crate::trace::{Row, TraceFile};

/// How many events a mismatch shows before itself.
const HISTORY: usize = 16;
/// Dormant state is also compared once in this many subframes.
const AUDIT_PERIOD: u64 = 64;

/// Chooses the state to compare after each subframe.
///
/// The processes of a cell or block that is not configured are dormant: they can have no effect
/// until the configuration changes, and are compared when it does. A subframe without a reception
/// shows as such in its cell's state.
struct Selection {
    all: Vec<DebugWord>,
    live: Vec<DebugWord>,
    config: Option<Config>,
}

impl Selection {
    fn new(hardware: Hardware) -> Self {
        Self { all: debug_words(hardware).collect(), live: Vec::new(), config: None }
    }

    fn after(&mut self, subframe: &Subframe, block: &Block) -> &[DebugWord] {
        let config = block.ue().config();
        if self.config.as_ref() != Some(config) || subframe.time.is_multiple_of(AUDIT_PERIOD) {
            self.config = Some(*config);
            return &self.all;
        }
        self.live.clear();
        self.live.extend(self.all.iter().filter(|&&word| block.is_live(word)));
        &self.live
    }
}

/// Stimulus that can be played any number of times.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// This many subframes of random stimulus.
    Random(u64),
    /// A trace, and then whatever it left outstanding.
    Trace(&'a TraceFile),
    /// Likewise, from memory.
    Events(&'a [Event]),
}

impl<'a> Source<'a> {
    /// The events, from the start.
    pub fn play(
        self,
        design: &Design,
        seed: u64,
    ) -> Result<Box<dyn Iterator<Item = Result<Event>> + 'a>> {
        Ok(match self {
            Self::Random(subframes) => Box::new(Random::new(design, seed, subframes).map(Ok)),
            Self::Trace(trace) => Box::new(trace.events()?),
            Self::Events(events) => Box::new(events.iter().copied().map(Ok)),
        })
    }
}

/// Watches the model, and learns which of its subframes the RTL agreed with.
pub trait Watcher: Probe {
    /// The RTL showed `seen` too. `block` is the model after the subframe.
    fn agreed(&mut self, _subframe: &Subframe, _seen: &Observation, _block: &Block) {}
}

impl Watcher for () {}

/// What a co-simulation came to.
#[derive(Debug, Clone, Default)]
pub struct Outcome<W = ()> {
    /// Subframes in which the two agreed.
    pub subframes: u64,
    /// Output words in those.
    pub words: u64,
    /// The first difference.
    pub mismatch: Option<Mismatch>,
    /// The watcher.
    pub watcher: W,
}

#[derive(Clone, Copy)]
enum Past {
    Input(Stimulus),
    Output(Word),
}

/// Co-simulates until the stimulus ends or the two differ. `seed` decides random stimulus.
pub fn lockstep<W: Watcher>(
    design: &Design,
    driver: &mut Driver<impl Device>,
    (source, seed): (Source, u64),
    watcher: W,
    mut on_subframe: impl FnMut(u64),
) -> Result<Outcome<W>> {
    let mut timeline = Timeline::new(source.play(design, seed)?)?;
    let mut selection = Selection::new(design.hardware());
    let mut model = Reference::new(design, watcher);
    let (mut expected, mut actual) = (Observation::default(), Observation::default());
    let mut history = VecDeque::with_capacity(2 * HISTORY);
    let (mut subframes, mut words, mut mismatch) = (0, 0, None);

    while let Some(subframe) = timeline.advance()? {
        history.extend(subframe.stimuli.iter().map(|&it| (subframe.time, Past::Input(it))));
        model.step(subframe, &mut expected);
        let state = selection.after(subframe, &model.block);
        let difference = (model.read_state(state, &mut expected))
            .and_then(|()| driver.run(subframe, &mut actual))
            .and_then(|()| driver.read_state(state, &mut actual))
            .and_then(|()| compare(subframe, &expected, &actual));
        if let Err(difference) = difference {
            let before = history.iter().skip(history.len().saturating_sub(HISTORY)).map(describe);
            mismatch = Some(Mismatch::new(subframe.time, difference, before.collect()));
            break;
        }
        model.probe.agreed(subframe, &expected, &model.block);
        history.extend(expected.words.iter().map(|&word| (subframe.time, Past::Output(word))));
        history.drain(..history.len().saturating_sub(HISTORY));
        subframes += 1;
        words += expected.words.len() as u64;
        on_subframe(subframes);
        if subframe.ends_run(|| !matches!(source, Source::Random(_)) && expected.is_busy()) {
            break;
        }
    }
    Ok(Outcome { subframes, words, mismatch, watcher: model.probe })
}

fn describe(&(time, past): &(u64, Past)) -> String {
    match past {
        Past::Input(stimulus) => format!("in  {}", Row::of_event(&Event { time, stimulus })),
        Past::Output(word) => format!("out {}", Row::of_output(word, time)),
    }
}

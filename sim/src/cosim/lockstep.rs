//! Runs the model and a device side by side, and compares them after every subframe.

use std::collections::VecDeque;
use std::sync::mpsc::{channel, sync_channel};

use harqgen_codegen::Design;
use harqgen_model::internal::Word;

use super::oracle::{Expected, Oracle, Watcher};
use super::scoreboard::{Mismatch, compare};
use crate::Result;
use crate::engine::{Engine, Observation};
use crate::rtl::{Device, Driver};
use crate::stimulus::{Event, Source, Stimulus};
use crate::trace::Row;

/// How many events a mismatch shows before itself.
const HISTORY: usize = 16;
/// The model runs ahead by at most this many batches, each of this many subframes. Each
/// batch costs a system call.
const BATCHES: usize = 2;
const BATCH: usize = 256;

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

/// Holds a device to what is expected of it.
#[derive(Default)]
struct Examiner {
    outcome: Outcome,
    actual: Observation,
    history: VecDeque<(u64, Past)>,
}

impl Examiner {
    /// Runs one subframe. Returns whether the device agrees.
    fn examine(&mut self, driver: &mut Driver<impl Device>, expected: &Expected) -> bool {
        let (Self { outcome, actual, history }, Expected { subframe, selected, seen }) =
            (self, expected);
        history.extend(subframe.stimuli.iter().map(|&it| (subframe.time, Past::Input(it))));
        let difference = (driver.run(subframe, actual))
            .and_then(|()| driver.read_state(selected, actual))
            .and_then(|()| compare(subframe, seen, actual));
        if let Err(difference) = difference {
            let before = history.iter().skip(history.len().saturating_sub(HISTORY)).map(describe);
            outcome.mismatch = Some(Mismatch::new(subframe.time, difference, before.collect()));
            return false;
        }
        history.extend(seen.words.iter().map(|&word| (subframe.time, Past::Output(word))));
        if history.len() > 16 * HISTORY {
            history.drain(..history.len() - HISTORY);
        }
        outcome.subframes += 1;
        outcome.words += seen.words.len() as u64;
        true
    }
}

/// Co-simulates until the stimulus ends or the two differ. `seed` decides random stimulus.
pub fn lockstep<W: Watcher>(
    design: &Design,
    driver: &mut Driver<impl Device>,
    stimulus: (Source, u64),
    watcher: W,
    mut on_subframe: impl FnMut(u64),
) -> Result<Outcome<W>> {
    let mut oracle = Oracle::new(design, stimulus, watcher)?;
    let (mut examiner, mut expected) = (Examiner::default(), Expected::default());
    while oracle.advance(&mut expected)? && examiner.examine(driver, &expected) {
        oracle.model.probe.agreed(&expected.subframe, &expected.seen, &oracle.model.block);
        on_subframe(examiner.outcome.subframes);
        if oracle.model.probe.has_seen_enough() {
            break;
        }
    }
    let Outcome { subframes, words, mismatch, .. } = examiner.outcome;
    Ok(Outcome { subframes, words, mismatch, watcher: oracle.model.probe })
}

/// The same without a watcher, for a run that has a second core: the stimulus and the model go there.
pub fn lockstep_ahead(
    design: &Design,
    driver: &mut Driver<impl Device>,
    stimulus: (Source, u64),
    mut on_subframe: impl FnMut(u64),
) -> Result<Outcome> {
    let ((to_examine, batches), (to_refill, spent)) = (sync_channel(BATCHES), channel());
    std::thread::scope(|scope| {
        let model = scope.spawn(move || {
            let mut oracle = Oracle::new(design, stimulus, ())?;
            loop {
                let mut batch: Vec<Expected> = spent.try_recv().unwrap_or_default();
                batch.resize_with(BATCH, Expected::default);
                let mut filled = 0;
                while filled < BATCH && oracle.advance(&mut batch[filled])? {
                    filled += 1;
                }
                batch.truncate(filled);
                if to_examine.send(batch).is_err() || filled < BATCH {
                    return Ok(());
                }
            }
        });
        let mut examiner = Examiner::default();
        for batch in batches {
            let agrees = batch.iter().all(|expected| examiner.examine(driver, expected));
            on_subframe(examiner.outcome.subframes);
            if !agrees {
                break;
            }
            // The model may be done, and need no more.
            to_refill.send(batch).ok();
        }
        model.join().expect("the model does not panic").map(|()| examiner.outcome)
    })
}

fn describe(&(time, past): &(u64, Past)) -> String {
    match past {
        Past::Input(stimulus) => format!("in  {}", Row::of_event(&Event { time, stimulus })),
        Past::Output(word) => format!("out {}", Row::of_output(word, time)),
    }
}

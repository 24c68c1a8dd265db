//! Runs a trace through one engine, and writes what comes out in the order of air time.

use std::collections::BTreeMap;
use std::io::Write;

use harqgen_model::Config;
use harqgen_model::internal::{Errors, Record, Word, debug_words, lead};

use crate::CYCLE;
use crate::engine::{Engine, Fault, Observation};
use crate::stimulus::{Event, Stimulus, Subframe, Timeline};
use crate::trace::{Row, TraceWriter, air_time, settle};
use crate::{Error, Result};

/// What a run came to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Summary {
    /// Subframes run.
    pub subframes: u64,
    /// Rows written.
    pub rows: u64,
    /// How many of them are `rejected`.
    pub rejected: u64,
}

/// The empty subframes before a first row at `start`, so that periodic sounding is there from that
/// row on. They lie a cycle late, where there is room to count back; an engine sees only the SFN.
pub fn lead_in(config: &Config, start: u64) -> impl Iterator<Item = Subframe> + use<> {
    let sounds = config.serving().any(|(_, cell)| cell.srs && cell.srs_config_index.is_some());
    let early = if sounds { lead(config).into() } else { 0 };
    (start + CYCLE - early..start + CYCLE).map(Subframe::empty)
}

/// What is known of one air time.
#[derive(Default)]
struct Announced {
    words: Vec<Word>,
    /// Register reads and errors.
    others: Vec<Row>,
}

/// Runs `events` until nothing is outstanding, or to the end of the subframe `until`.
///
/// A configured or autonomous grant and periodic sounding do not count as outstanding.
pub fn run(
    engine: &mut impl Engine,
    events: impl Iterator<Item = Result<Event>>,
    (config, until): (&Config, Option<u64>),
    writer: &mut TraceWriter<impl Write>,
    mut on_subframe: impl FnMut(u64),
) -> Result<Summary> {
    let hardware = engine.hardware();
    let (must_reach_end, until) = (
        until.is_some() && (hardware.sps || hardware.srs || hardware.laa),
        until.unwrap_or(u64::MAX),
    );
    let mut timeline = Timeline::new(events)?;
    let (mut seen, mut summary, mut errors) = (Observation::default(), Summary::default(), 0);
    // Announcements come ahead of their air time, so rows wait here until that time has passed.
    let mut waiting: BTreeMap<u64, Announced> = BTreeMap::new();
    let mut release = |waiting: &mut BTreeMap<u64, Announced>, through: u64| {
        while let Some(entry) = waiting.first_entry().filter(|entry| *entry.key() <= through) {
            let (air, Announced { mut words, others }) = entry.remove_entry();
            settle(&mut words);
            for row in words.into_iter().map(|word| Row::of_output(word, air)).chain(others) {
                writer.write(&row)?;
                summary.rows += 1;
                summary.rejected += u64::from(row.event == "rejected");
            }
        }
        Ok::<_, Error>(())
    };

    let (mut subframes, state) = (0, debug_words(hardware).collect::<Vec<_>>());
    let mut busy = None;
    while let Some(subframe) = timeline.advance()?.filter(|subframe| subframe.time <= until) {
        let broken = |fault: Fault| {
            let Fault { subject, expected, actual } = fault;
            let cause = format!(
                "the RTL failed at {}: {subject} is {actual}, not {expected}",
                subframe.time
            );
            Error::new(cause, "run `harqgen cosim` on the same files for a waveform")
        };
        for early in lead_in(config, subframe.time).filter(|_| subframes == 0) {
            engine.run(&early, &mut seen).map_err(broken)?;
            for &word in &seen.words {
                waiting.entry(air_time(word, early.time) - CYCLE).or_default().words.push(word);
            }
        }
        engine.run(subframe, &mut seen).map_err(broken)?;
        for &word in &seen.words {
            waiting.entry(air_time(word, subframe.time)).or_default().words.push(word);
        }
        for row in rows(subframe, &seen, &mut errors) {
            waiting.entry(row.time).or_default().others.push(row);
        }
        release(&mut waiting, subframe.time)?;
        subframes += 1;
        on_subframe(subframes);
        if subframe.since_end.is_some() && !must_reach_end {
            // The whole state takes hundreds of clocks to read, and what was busy mostly still is.
            if let Some(word) = busy {
                engine.read_state(&[word], &mut seen).map_err(broken)?;
            }
            if !seen.is_busy() {
                engine.read_state(&state, &mut seen).map_err(broken)?;
            }
            busy = seen.state.iter().find(|(at, word)| at.is_busy(*word)).map(|it| it.0);
            if subframe.ends_run(|| busy.is_some()) {
                break;
            }
        }
    }
    release(&mut waiting, until)?;
    writer.finish()?;
    Ok(Summary { subframes, ..summary })
}

/// The other rows of one subframe: register reads, and errors that were not set before.
fn rows(subframe: &Subframe, seen: &Observation, known_errors: &mut u32) -> Vec<Row> {
    let time = subframe.time;
    let mut rows = Vec::new();
    let transfers = subframe.stimuli.iter().filter(|stimulus| stimulus.is_transfer());
    for (stimulus, reply) in transfers.zip(&seen.replies) {
        match *stimulus {
            _ if reply.error => rows.push(Row::error(time, "bus")),
            Stimulus::Read { address } => rows.push(Row::register(time, address, reply.data)),
            _ => {}
        }
    }
    let raised = seen.errors & !std::mem::replace(known_errors, seen.errors);
    let fields = Errors::LAYOUT.fields.iter().filter(|field| field.read(raised.into()) == 1);
    rows.extend(fields.map(|field| Row::error(time, field.name)));
    rows
}

//! A stretch of a run: its rows with their causes and clauses, and the state of affairs in each
//! subframe. `chart` draws it, and `explain` tells it.
//!
//! Nothing here knows the standard's timing. An input's effects are found by running the model
//! with and without it, and the clauses are those of the declarations that the model used.

mod citations;
mod effects;
pub mod entry;
pub mod replay;
mod threads;
mod usage;

use std::collections::{BTreeSet, VecDeque};

use harqgen_codegen::Design;
use harqgen_model::internal::{
    CellState, DebugWord, FIRST_BUNDLE, Record, Rule, SubframeKind, Word, lead, subframe_kind,
};
use harqgen_model::{Config, Duplex, Input, Time};

use crate::stimulus::{Event, Stimulus, Subframe, Timeline};
use crate::trace::{Row, TraceFile};
use crate::{Error, Result};
use entry::{Columns, Entry, Process};
use replay::Replay;

/// Causes are sought among this many subframes and inputs before the first subframe of interest.
const SUBFRAMES_OF_HINDSIGHT: usize = 40_960;
const INPUTS_OF_HINDSIGHT: usize = 2048;
/// The first subframe of interest may be this long after the last row.
const LONGEST_AFTERMATH: u32 = 40_000;

/// Where a history ends.
#[derive(Debug, Clone, Copy)]
pub enum End {
    /// With this subframe.
    At(u64),
    /// When nothing is outstanding, within these bounds.
    Settled {
        not_before: u64,
        most_subframes: u64,
        /// The most subframes that have inputs.
        most_eventful: usize,
    },
}

/// One subframe of the run.
#[derive(Debug)]
pub struct Step {
    pub subframe: Subframe,
    pub config: Config,
    /// The pattern that eIMTA has given each cell.
    patterns: [Option<u8>; Config::MOST_CELLS],
    pub(super) words: Vec<Word>,
    /// The entry of each stimulus that is more than a mark of time.
    pub(super) inputs: Vec<Option<usize>>,
    /// The processes that counted an occasion in the subframe that was decided.
    pub(super) counted: Vec<Process>,
    /// The rules by which processes let that subframe pass.
    pub(super) rules: Vec<Rule>,
}

/// The rows of a stretch, in the order in which the model took and announced them.
#[derive(Debug, Default)]
pub struct History {
    pub entries: Vec<Entry>,
    /// Never empty.
    pub steps: Vec<Step>,
    /// The time of the run's first row, which may lie before the first step.
    pub start: u64,
    /// Whether the run is over with the last step.
    pub is_complete: bool,
    /// Rows that would have come but for an input, each with that input.
    pub(super) prevented: Vec<(Row, usize)>,
    silenced: BTreeSet<u64>,
}

impl History {
    /// The history of a trace from `from` on, with the line of each input.
    pub fn of_trace(design: &Design, trace: &TraceFile, from: u64, end: End) -> Result<Self> {
        let events = trace.events()?;
        let history = Self::of_events(design, events, from, end)?;
        let mut history = history.map_err(|error| error.in_file(trace.name()))?;
        history.locate(&trace.origins(history.steps[0].subframe.time, history.last_time())?);
        Ok(history)
    }

    /// The outer error is that of `events`; the inner one says why they do not reach `from`.
    pub fn of_events(
        design: &Design,
        events: impl Iterator<Item = Result<Event>>,
        from: u64,
        end: End,
    ) -> Result<Result<Self>> {
        let mut timeline = Timeline::new(events)?;
        let Some(first) = timeline.advance()?.cloned() else {
            return Ok(Err(Error::new("it has no input events", "add a row, such as a `grant`")));
        };
        let (start, from) = (first.time, from.max(first.time));
        let (mut replay, entries) = Replay::start(design, start);
        let mut history = Self { entries, start, ..Self::default() };

        let (mut inputs, mut recent) = (first.stimuli.len(), VecDeque::from([first]));
        while recent.back().is_some_and(|latest| latest.next <= from) {
            let Some(subframe) = timeline.advance()? else { break };
            if subframe.since_end == Some(LONGEST_AFTERMATH) {
                let last = subframe.time - u64::from(LONGEST_AFTERMATH);
                let cause = format!("time {from} is long after the last row, which is at {last}");
                return Ok(Err(Error::new(cause, format!("give a time from {start} to {last}"))));
            }
            while (recent.len() >= SUBFRAMES_OF_HINDSIGHT || inputs > INPUTS_OF_HINDSIGHT)
                && let Some(oldest) = recent.pop_front()
            {
                inputs -= oldest.stimuli.len();
                replay.step(&oldest);
            }
            inputs += subframe.stimuli.len();
            recent.push_back(subframe.clone());
        }

        let (origin, mut eventful) = (replay.clone(), 0);
        while let Some(subframe) = match recent.pop_front() {
            None => timeline.advance()?.cloned(),
            waiting => waiting,
        } {
            let (time, next) = (subframe.time, subframe.next);
            eventful += usize::from(time >= from && !subframe.stimuli.is_empty());
            history.record(&mut replay, subframe.clone(), from);
            history.is_complete = subframe.ends_run(|| replay.block().ue().is_busy());
            let is_last = match end {
                End::At(last) => next > last,
                End::Settled { not_before, most_subframes, most_eventful } => {
                    history.is_complete && time >= not_before.max(from)
                        || next >= from + most_subframes
                        || eventful >= most_eventful
                }
            };
            if is_last {
                break;
            }
        }
        effects::link(&mut history, origin);
        threads::link(&mut history.entries);
        citations::add_fixed_delays(&mut history.entries);
        Ok(Ok(history))
    }

    fn record(&mut self, replay: &mut Replay, subframe: Subframe, from: u64) {
        let (time, config) = (subframe.time, *replay.config());
        let patterns = std::array::from_fn(|cell| {
            let state = CellState::unpack(replay.block().debug_word(DebugWord::Cell(cell as u8)));
            state.filter(|it| it.has_pattern).map(|it| it.pattern)
        });
        let mut inputs = Vec::new();
        for &stimulus in &subframe.stimuli {
            let is_event = stimulus != Stimulus::Mark && stimulus != Input::Idle.into();
            inputs.push(is_event.then_some(self.entries.len()));
            let entry = is_event.then(|| Entry::input(Row::of_event(&Event { time, stimulus })));
            self.entries.extend(entry);
        }
        let decided = time + u64::from(lead(&config));
        let before = if decided == from { replay.transmission_counts() } else { Vec::new() };
        replay.step(&subframe);
        let after = if decided == from { replay.transmission_counts() } else { Vec::new() };
        let counted = before.into_iter().filter(|&(it, count)| after.contains(&(it, count + 1)));
        let counted: Vec<_> = counted.map(|(it, _)| numbered_as_in_rows(it, &config)).collect();
        let rules = if counted.is_empty() { Vec::new() } else { replay.passing_rules() };

        self.entries.extend(replay.outputs());
        self.silenced.extend(replay.usage().is_silenced.then_some(decided));
        let words = replay.words().to_vec();
        self.steps.push(Step { subframe, config, patterns, words, inputs, counted, rules });
    }

    /// Gives each input the line that has it, or the two lines that were joined into it.
    fn locate(&mut self, origins: &[(Event, u64)]) {
        for rows in origins.chunk_by(|a, b| a.0.time == b.0.time) {
            let Some(index) = self.step_index(rows[0].0.time) else { continue };
            let mut rows: Vec<_> =
                rows.iter().map(|(it, line)| (Row::of_event(it), *line)).collect();
            let inputs = self.steps[index].inputs.iter().flatten();
            for &input in inputs.clone() {
                let entry = &mut self.entries[input];
                let same = rows.iter().position(|(row, _)| *row == entry.row);
                entry.lines.extend(same.map(|index| rows.remove(index).1));
            }
            for &input in inputs {
                let Entry { row: joined, lines, .. } = &mut self.entries[input];
                if lines.is_empty() {
                    let is_part = |(row, _): &mut (Row, u64)| {
                        (row.event, row.cell()) == (joined.event, joined.cell())
                    };
                    lines.extend(rows.extract_if(.., is_part).take(2).map(|(_, line)| line));
                }
            }
        }
    }

    /// Refuses a time before the run.
    pub fn require_start_by(&self, time: u64) -> Result<()> {
        let cause = format!("time {time} is before the first row, which is at {}", self.start);
        let remedy = format!("give a time from {} on", self.start);
        if time < self.start { Err(Error::new(cause, remedy)) } else { Ok(()) }
    }

    pub fn last_time(&self) -> u64 {
        self.steps.last().map_or(self.start, |step| step.subframe.time)
    }

    /// Where the subframe `time` is among the steps, if it was run.
    pub fn step_index(&self, time: u64) -> Option<usize> {
        self.steps.binary_search_by_key(&time, |step| step.subframe.time).ok()
    }

    /// The step whose settings hold at `time`.
    pub fn step_near(&self, time: u64) -> &Step {
        &self.steps[self.steps.partition_point(|it| it.subframe.time <= time).saturating_sub(1)]
    }

    /// The direction of a subframe of a TDD cell. Other cells have none.
    pub fn direction(&self, cell: usize, time: u64) -> Option<SubframeKind> {
        let step = self.step_near(time);
        let settings = step.config.cells.get(cell).filter(|it| it.duplex == Duplex::Tdd)?;
        let pattern = step.patterns[cell].unwrap_or(settings.tdd_config);
        Some(subframe_kind(pattern, (time % 10) as u8))
    }

    /// Whether a measurement gap covers `time`, or takes its uplink.
    pub fn is_in_gap(&self, time: u64) -> bool {
        let gap = self.step_near(time).config.gap;
        gap.enabled && gap.phase(Time::from_count(time)) < gap.length.into()
            || self.silenced.contains(&time)
    }
}

/// Bundles lie behind the other processes in the memory, and have numbers of their own.
fn numbered_as_in_rows(process: Process, config: &Config) -> Process {
    let as_bundle = process.number.checked_sub(FIRST_BUNDLE as u64);
    let number = as_bundle.filter(|_| config.mac.tti_bundling).unwrap_or(process.number);
    Process { number, ..process }
}

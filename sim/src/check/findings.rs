//! Violations, and the count of what was judged.

use std::io::Write;
use std::path::{Path, PathBuf};

use harqgen_model::Time;
use harqgen_model::internal::{Rule, Word};

use super::fields::{CELL, event_name, in_brief};
use crate::trace::Logged;
use crate::trace::kinds::output;
use crate::{Error, Result};

/// A row that comes this early or late is still the one that was due.
const LONGEST_SHIFT: u64 = 7;

/// Something that the device did or left undone, and that no state of the UE explains.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Violation {
    /// Its subframe.
    pub time: u64,
    /// Its cell.
    pub cell: u8,
    /// What is wrong, such as `wrong rv` or `missing pusch`.
    pub reason: String,
    /// What the standard allows.
    pub expected: String,
    /// What the log has.
    pub seen: String,
    /// The rule that says so.
    pub rule: Rule,
    /// The line of the row, if there is one.
    pub line: Option<u64>,
}

/// What became of a log's rows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Summary {
    /// Rows of input events.
    pub inputs: u64,
    /// Rows of output events that could have been wrong, and are not.
    pub confirmed: u64,
    /// Those of which the log says too little.
    pub not_judged: u64,
    /// Violations. One for a missing row has no row of its own.
    pub violations: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    NotJudged,
    Confirmed,
    Wrong,
}

/// An output row of the subframe in hand.
#[derive(Debug, Clone, Copy)]
pub(super) struct Seen {
    pub row: Logged,
    pub line: u64,
    pub status: Status,
}

impl Seen {
    pub fn confirm(&mut self) {
        if self.status == Status::NotJudged {
            self.status = Status::Confirmed;
        }
    }
}

/// A row that was missing, or one too many.
struct Stray {
    time: u64,
    is_missing: bool,
    row: Logged,
}

#[derive(Default)]
pub(super) struct Findings {
    pub summary: Summary,
    /// The subframe in hand.
    pub time: u64,
    unreported: Vec<Violation>,
    strays: Vec<Stray>,
}

impl Findings {
    pub fn drain(&mut self) -> impl Iterator<Item = Violation> {
        self.unreported.drain(..)
    }

    pub fn add(&mut self, cell: u8, line: u64, [reason, expected, seen]: [String; 3], rule: Rule) {
        let line = (line > 0).then_some(line);
        self.unreported.push(Violation {
            time: self.time,
            cell,
            reason,
            expected,
            seen,
            rule,
            line,
        });
        self.summary.violations += 1;
    }

    /// Reports a row whose `field` should be otherwise.
    pub fn wrong(&mut self, seen: &mut Seen, field: &str, texts: [String; 2], rule: Rule) {
        let [expected, logged] = texts;
        seen.status = Status::Wrong;
        let cell = CELL.read(seen.row.word) as u8;
        self.add(cell, seen.line, [format!("wrong {field}"), expected, logged], rule);
    }

    /// Reports that the log lacks a row, of which `due` has what is certain.
    pub fn missing(&mut self, due: Logged, expected: String, rule: Rule) {
        if !self.is_shifted(due, true) {
            let texts =
                [format!("missing {}", event_name(due.word)), expected, "nothing".to_owned()];
            self.add(CELL.read(due.word) as u8, 0, texts, rule);
        }
    }

    pub fn unexpected(&mut self, seen: &mut Seen, rule: Rule) {
        seen.status = Status::Wrong;
        if !self.is_shifted(seen.row, false) {
            let reason = format!("unexpected {}", event_name(seen.row.word));
            let texts = [reason, "nothing".to_owned(), in_brief(&seen.row)];
            self.add(CELL.read(seen.row.word) as u8, seen.line, texts, rule);
        }
    }

    /// Whether `row` is one that was reported as missing just before.
    pub fn is_late(&self, row: &Logged) -> bool {
        self.other_half(row, false).is_some()
    }

    fn other_half(&self, row: &Logged, is_missing: bool) -> Option<usize> {
        let identity: Word = match row.kind() {
            output::PUSCH => const { output::bits(output::PUSCH, &["cell", "rv", "tx_nb"]) },
            _ => CELL.mask(),
        };
        self.strays.iter().position(|stray| {
            (stray.is_missing, stray.row.kind()) == (!is_missing, row.kind())
                && stray.time + LONGEST_SHIFT >= self.time
                && (stray.row.word ^ row.word) & stray.row.known & row.known & identity == 0
        })
    }

    /// Whether `row` is the other half of a fault that has been reported: one row at the wrong time.
    fn is_shifted(&mut self, row: Logged, is_missing: bool) -> bool {
        let time = self.time;
        self.strays.retain(|stray| stray.time + LONGEST_SHIFT >= time);
        let half = self.other_half(&row, is_missing);
        match half {
            Some(index) => drop(self.strays.remove(index)),
            None => self.strays.push(Stray { time, is_missing, row }),
        }
        half.is_some()
    }
}

/// Writes violations as a trace.
pub struct ViolationWriter<W: Write> {
    sink: csv::Writer<W>,
    name: PathBuf,
}

impl<W: Write> ViolationWriter<W> {
    /// Writes the header. Messages call the sink `name`.
    pub fn new(sink: W, name: &Path) -> Result<Self> {
        let mut writer = Self { sink: csv::Writer::from_writer(sink), name: name.to_owned() };
        let header = "time sfn subframe event cell reason expected seen clause line";
        writer.write_cells(header.split(' ')).map(|()| writer)
    }

    /// Adds a row.
    pub fn write(&mut self, violation: &Violation) -> Result<()> {
        let Violation { time, cell, reason, expected, seen, rule, line } = violation;
        let air = Time::from_count(*time);
        let [time, sfn, subframe, cell] =
            [*time, air.sfn().into(), air.subframe().into(), (*cell).into()]
                .map(|it| it.to_string());
        let line = line.map(|line| line.to_string()).unwrap_or_default();
        let cells: [&str; 10] = [
            &time,
            &sfn,
            &subframe,
            "violation",
            &cell,
            reason,
            expected,
            seen,
            rule.clause,
            &line,
        ];
        self.write_cells(cells.into_iter())
    }

    fn write_cells<'a>(&mut self, cells: impl Iterator<Item = &'a str>) -> Result<()> {
        self.sink.write_record(cells).map_err(|error| Error::writing(&self.name)(error.into()))
    }

    /// Makes sure that every row has reached the sink.
    pub fn finish(&mut self) -> Result<()> {
        self.sink.flush().map_err(Error::writing(&self.name))
    }
}

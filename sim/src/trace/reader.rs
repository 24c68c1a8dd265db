//! Turns the rows of a trace into events.

mod events;
mod log;
pub(super) mod origins;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use harqgen_codegen::internal::{open_text, parse_number, parse_value, quoted};
use harqgen_model::Time;
use harqgen_model::internal::{Domain, Hardware, Word};
use tempfile::NamedTempFile;

use super::lines::Lines;
use super::order::{Place, arrange, strobed_subslot};
use super::table::Table;
use crate::CYCLE;
use crate::stimulus::{Event, Stimulus};
use crate::{Error, Result};

/// Above this, JSON readers and spreadsheets lose digits.
const LATEST_TIME: u64 = 1 << 53;
/// One hyper-frame cycle, nearly three hours.
const LONGEST_PAUSE: u64 = 1024 * CYCLE;
pub(crate) const MOST_EVENTS_PER_SUBFRAME: usize = 4096;

/// A trace that can be read more than once.
pub struct TraceFile {
    name: PathBuf,
    /// A copy, where the original is a pipe.
    copy: Option<NamedTempFile>,
    hardware: Hardware,
}

/// What a first reading found.
#[derive(Debug, Default)]
pub struct Survey {
    /// The number of input events.
    pub events: u64,
    /// The number of subframes from the first to the last of them.
    pub subframes: u64,
    /// Doubtful things that were read all the same.
    pub warnings: Vec<Error>,
}

impl TraceFile {
    /// Opens `path`, or standard input for `-`, as stimulus for a block with `hardware`.
    pub fn open(path: &Path, hardware: Hardware) -> Result<Self> {
        let spool = |source: &mut dyn std::io::Read| {
            let mut copy = NamedTempFile::new()?;
            std::io::copy(source, &mut copy).map(|_| Some(copy))
        };
        let copy = match path {
            _ if path == "-" => spool(&mut std::io::stdin()),
            _ if path.is_file() => Ok(None),
            _ => std::fs::File::open(path).and_then(|mut pipe| spool(&mut pipe)),
        };
        Ok(Self { name: path.to_owned(), copy: copy.map_err(Error::reading(path))?, hardware })
    }

    /// Where its bytes can be read.
    pub(crate) fn path(&self) -> &Path {
        self.copy.as_ref().map_or(&self.name, |copy| copy.path())
    }

    pub(crate) fn lines(&self) -> Result<Lines> {
        Ok(Lines::new(open_text(self.path())?, &self.name))
    }

    /// The events, from the start.
    pub fn events(&self) -> Result<TraceReader> {
        Ok(TraceReader {
            table: Table::open(self.lines()?)?,
            hardware: self.hardware,
            last_time: None,
            gathering: Vec::new(),
            ready: VecDeque::new(),
        })
    }

    /// Reads the whole trace, so that a bad row is found before any result is written.
    pub fn survey(&self) -> Result<Survey> {
        let (mut reader, mut survey, mut first) = (self.events()?, Survey::default(), None);
        for event in &mut reader {
            let time = event?.time;
            survey.events += 1;
            survey.subframes = time - *first.get_or_insert(time) + 1;
        }
        Ok(Survey { warnings: reader.table.into_warnings(), ..survey })
    }
}

/// The events of a trace, each subframe's in an order that does not depend on that of the rows.
pub struct TraceReader {
    table: Table,
    hardware: Hardware,
    last_time: Option<u64>,
    /// The events of the latest subframe.
    gathering: Vec<(Place, Event)>,
    ready: VecDeque<Event>,
}

impl TraceReader {
    fn read_subframe(&mut self) -> Result<()> {
        while self.ready.is_empty() && self.table.advance()? {
            let Some(stimulus) = self.stimulus()? else { continue };
            let previous = self.last_time;
            let time = self.time(stimulus)?;
            if previous != Some(time) {
                self.release();
            }
            if self.gathering.len() == MOST_EVENTS_PER_SUBFRAME {
                return Err(self.crowded(time));
            }
            self.gathering.push((self.place(stimulus)?, Event { time, stimulus }));
        }
        if self.ready.is_empty() {
            self.release();
        }
        Ok(())
    }

    fn crowded(&self, time: u64) -> Error {
        let cause = format!("subframe {time} has over {MOST_EVENTS_PER_SUBFRAME} events");
        self.table.error(cause, "check the time column")
    }

    fn release(&mut self) {
        arrange(&mut self.gathering, |event| self.ready.push_back(event));
    }

    fn place(&self, stimulus: Stimulus) -> Result<Place> {
        let order = self.code("order", Domain::Range(0, u32::MAX))?.unwrap_or(0);
        Ok(Place { order, subslot: self.subslot(stimulus)? })
    }

    /// The subslot of the current row. The second slot begins with subslot 3.
    fn subslot(&self, stimulus: Stimulus) -> Result<u8> {
        let slot = self.code("slot", Domain::Range(0, 1))?;
        let subslot = self.code("subslot", Domain::Range(0, 5))?;
        let place = subslot.or(slot.map(|slot| 3 * slot)).unwrap_or(0) as u8;
        if slot.is_some_and(|slot| slot != u32::from(place / 3)) {
            return Err(self.table.error(
                format!("subslot {place} is not in that slot"),
                "give only one of the two",
            ));
        }
        if place > 0 && !self.hardware.short_tti && strobed_subslot(stimulus).is_none() {
            let cause = "the row has a slot or subslot, but the block has no short TTI";
            return Err(self.table.error(cause, "set cell.short_tti, or leave the cell empty"));
        }
        Ok(strobed_subslot(stimulus).unwrap_or(place))
    }

    fn code(&self, column: &str, domain: Domain) -> Result<Option<u32>> {
        let Some(text) = self.table.cell(column) else { return Ok(None) };
        parse_value(domain, text).map(Some).ok_or_else(|| self.misfit(column, text, domain))
    }

    fn misfit(&self, column: &str, text: &str, domain: Domain) -> Error {
        let cause = format!("{column} cannot be {}", quoted(text));
        self.table.error(cause, format!("use {}", domain.describe()))
    }

    fn required(&self, column: &str, largest: Word) -> Result<Word> {
        let text = self.table.cell(column).unwrap_or_default();
        parse_number(text).filter(|&number| number <= largest).ok_or_else(|| {
            let cause = match text {
                "" => format!("the row has no {column}"),
                _ => format!("{column} cannot be {}", quoted(text)),
            };
            self.table.error(cause, format!("give a whole number from 0 to {largest}"))
        })
    }

    fn time(&mut self, stimulus: Stimulus) -> Result<u64> {
        let sfn = self.code("sfn", Domain::Range(0, 1023))?.map(u64::from);
        let subframe = self.code("subframe", Domain::Range(0, 9))?.map(u64::from);
        let time = match (self.table.cell("time"), sfn, subframe) {
            (None, Some(sfn), Some(subframe)) => self.unwrapped(sfn * 10 + subframe),
            _ => self.required("time", LATEST_TIME.into())? as u64,
        };
        self.move_to(time, (sfn, subframe), stimulus == Stimulus::TimeJump)
    }

    fn move_to(
        &mut self,
        time: u64,
        (sfn, subframe): (Option<u64>, Option<u64>),
        is_jump: bool,
    ) -> Result<u64> {
        if sfn.is_some_and(|it| it != time % CYCLE / 10)
            || subframe.is_some_and(|it| it != time % 10)
        {
            let cause =
                format!("time {time} is {}, not what sfn and subframe say", Time::from_count(time));
            return Err(self.table.error(cause, "make time mod 10240 equal 10 * sfn + subframe"));
        }
        let last = self.last_time.replace(time).unwrap_or(time);
        if time < last {
            let remedy = "sort the rows by time, which counts on past the SFN wrap";
            return Err(self.table.error(format!("time {time} comes after time {last}"), remedy));
        }
        if time - last > LONGEST_PAUSE && !is_jump {
            let cause = format!("time leaps from {last} to {time}, over {LONGEST_PAUSE} subframes");
            return Err(self.table.error(cause, "check the time, or split the trace here"));
        }
        Ok(time)
    }

    /// The first time from the last row's on that has this place in the SFN cycle.
    fn unwrapped(&mut self, count: u64) -> u64 {
        let Some(last) = self.last_time else { return count };
        let pause = crate::at_or_after(last, count) - last;
        if pause > CYCLE / 2 && count < last % CYCLE {
            let cause =
                format!("the time steps back, which is read as a pause of {pause} subframes");
            self.table.warn("wrap", cause, "if the rows are out of order, sort them".to_owned());
        }
        last + pause
    }
}

impl Iterator for TraceReader {
    type Item = Result<Event>;

    fn next(&mut self) -> Option<Result<Event>> {
        if let Err(error) = self.read_subframe() {
            return Some(Err(error));
        }
        self.ready.pop_front().map(Ok)
    }
}

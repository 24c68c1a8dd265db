//! Turns the rows of a trace into events.

pub(super) mod origins;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use harqgen_codegen::internal::{open_text, parse_number, parse_value, quoted, suggestion};
use harqgen_model::internal::{ADDRESS_BITS, Domain, ERROR_ADDRESS, Hardware, KIND, Word};
use harqgen_model::{Input, Output, ShortStrobe, Time};
use tempfile::NamedTempFile;

use super::columns::{
    INERT_COLUMNS, INERT_EVENTS, OTHER_OUTPUTS, PIN_EVENTS, SHORT_TTI_COLUMNS, TIME_COLUMNS,
};
use super::lines::Lines;
use super::table::Table;
use super::{blocks, defaults};
use crate::stimulus::{Event, Stimulus};
use crate::{Error, Result};

const CYCLE: u64 = Time::CYCLE as u64;
/// Above this, JSON readers and spreadsheets lose digits.
const LATEST_TIME: u64 = 1 << 53;
/// One hyper-frame cycle, nearly three hours.
const LONGEST_PAUSE: u64 = 1024 * CYCLE;
const MOST_EVENTS_PER_SUBFRAME: usize = 4096;
const TRANSFER_EVENTS: [&str; 3] = ["write", "read", "word"];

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

    /// The events, from the start.
    pub fn events(&self) -> Result<TraceReader> {
        let text = open_text(self.copy.as_ref().map_or(&self.name, |copy| copy.path()))?;
        Ok(TraceReader {
            table: Table::open(Lines::new(text, &self.name))?,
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

/// Where a row puts its event within the subframe.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    order: u32,
    subslot: u8,
}

/// Where a stimulus comes within its place. Transfers tie, so they keep the rows' order.
fn rank(stimulus: Stimulus) -> (u8, Option<Stimulus>) {
    let is_bare =
        |word| Input::LAYOUTS.get(KIND.read(word) as usize).is_some_and(|it| it.fields.is_empty());
    // Trigger B frees the place of the grant that waited for it.
    let is_trigger = |word| matches!(Input::from_word(word), Some(Input::Laa(_)));
    match stimulus {
        _ if strobed_subslot(stimulus).is_some() => (0, None),
        Stimulus::Mark | Stimulus::TimeJump | Stimulus::Reset => (0, Some(stimulus)),
        Stimulus::Write { .. } | Stimulus::Read { .. } => (1, None),
        // What throws PDUs away goes first, so that it spares the subframe's own grants.
        Stimulus::Word(word) if is_bare(word) => (2, Some(stimulus)),
        Stimulus::Word(word) if is_trigger(word) => (3, Some(stimulus)),
        _ => (4, Some(stimulus)),
    }
}

/// The subslot that `stimulus` begins, if it is a short strobe.
fn strobed_subslot(stimulus: Stimulus) -> Option<u8> {
    let Stimulus::Word(word) = stimulus else { return None };
    let Input::ShortStrobe(strobe) = Input::from_word(word)? else { return None };
    Some(strobe.subslot)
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
                let cause = format!("subframe {time} has over {MOST_EVENTS_PER_SUBFRAME} events");
                return Err(self.table.error(cause, "check the time column"));
            }
            let order = self.code("order", Domain::Range(0, u32::MAX))?.unwrap_or(0);
            self.gathering.push((
                Place { order, subslot: self.subslot(stimulus)? },
                Event { time, stimulus },
            ));
        }
        if self.ready.is_empty() {
            self.release();
        }
        Ok(())
    }

    fn release(&mut self) {
        self.gathering.sort_by_key(|&(place, Event { stimulus, .. })| {
            (stimulus != Stimulus::TimeJump, place, rank(stimulus))
        });
        blocks::join_pairs(&mut self.gathering);
        let mut reached = 0;
        for (Place { subslot, .. }, event) in self.gathering.drain(..) {
            if subslot > reached && strobed_subslot(event.stimulus).is_none() {
                let mut strobe = ShortStrobe::default();
                strobe.subslot = subslot;
                self.ready
                    .push_back(Event { stimulus: Input::ShortStrobe(strobe).into(), ..event });
            }
            reached = reached.max(subslot);
            self.ready.push_back(event);
        }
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
        parse_value(domain, text).map(Some).ok_or_else(|| {
            let cause = format!("{column} cannot be {}", quoted(text));
            self.table.error(cause, format!("use {}", domain.describe()))
        })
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
        if time - last > LONGEST_PAUSE && stimulus != Stimulus::TimeJump {
            let cause = format!("time leaps from {last} to {time}, over {LONGEST_PAUSE} subframes");
            return Err(self.table.error(cause, "check the time, or split the trace here"));
        }
        Ok(time)
    }

    /// The first time from the last row's on that has this place in the SFN cycle.
    fn unwrapped(&mut self, count: u64) -> u64 {
        let Some(last) = self.last_time else { return count };
        let pause = (count + CYCLE - last % CYCLE) % CYCLE;
        if pause > CYCLE / 2 && count < last % CYCLE {
            let cause =
                format!("the time steps back, which is read as a pause of {pause} subframes");
            self.table.warn("wrap", cause, "if the rows are out of order, sort them".to_owned());
        }
        last + pause
    }

    /// The stimulus of the current row; none for a row of results.
    fn stimulus(&mut self) -> Result<Option<Stimulus>> {
        let name = self.table.cell("event").unwrap_or_default();
        let is_named = |known: &str| known.eq_ignore_ascii_case(name);
        if Output::LAYOUTS.iter().map(|it| it.name).chain(OTHER_OUTPUTS).any(is_named) {
            return Ok(None);
        }
        for &(column, domain) in INERT_COLUMNS {
            self.code(column, domain)?;
        }
        if let Some(kind) = Input::LAYOUTS.iter().position(|layout| is_named(layout.name)) {
            return self.input(kind).map(Some);
        }
        if let Some((_, stimulus)) = PIN_EVENTS.into_iter().find(|(name, _)| is_named(name)) {
            return Ok(Some(stimulus));
        }
        match TRANSFER_EVENTS.into_iter().chain(INERT_EVENTS).find(|it| is_named(it)) {
            Some("word") => Ok(Some(Stimulus::Word(self.required("word", Word::MAX)?))),
            Some(name @ ("write" | "read")) => self.transfer(name == "write").map(Some),
            Some(_) => Ok(Some(Stimulus::Mark)),
            None => Err(self.unknown_event(name)),
        }
    }

    fn unknown_event(&self, name: &str) -> Error {
        let words = Input::LAYOUTS.iter().map(|layout| layout.name);
        let known =
            words.chain(INERT_EVENTS).chain(TRANSFER_EVENTS).chain(PIN_EVENTS.map(|it| it.0));
        let cause = match name {
            "" => "the row has no event".to_owned(),
            _ => format!("unknown event {}", quoted(name)),
        };
        self.table.error(cause, suggestion(name, known))
    }

    fn input(&mut self, kind: usize) -> Result<Stimulus> {
        let layout = &Input::LAYOUTS[kind];
        let mut word = KIND.write((layout.default)(), kind as u32);
        for field in layout.fields {
            word =
                self.code(field.name, field.domain)?.map_or(word, |code| field.write(word, code));
        }
        if let Some(Input::Grant(mut grant)) = Input::from_word(word) {
            if self.table.cell("control").is_none() {
                grant.control = defaults::control(&grant);
            }
            if self.table.cell("space").is_none() {
                grant.space = defaults::space(&grant);
            }
            if self.code("tb", Domain::Range(0, 1))? == Some(1) {
                grant = blocks::for_second(grant).ok_or_else(|| {
                    self.table.error("the row gives both tb and blocks", "leave one of them empty")
                })?;
            }
            word = Input::Grant(grant).to_word();
        }
        if let (Some(Input::Pdsch(mut pdsch)), None) =
            (Input::from_word(word), self.table.cell("short"))
        {
            pdsch.short = SHORT_TTI_COLUMNS.iter().any(|column| self.table.cell(column).is_some());
            word = Input::Pdsch(pdsch).to_word();
        }
        let belongs = |column: &str| {
            let is_inert = INERT_COLUMNS.iter().any(|(name, _)| *name == column);
            layout.field(column).is_some()
                || is_inert
                || TIME_COLUMNS.contains(&column)
                || SHORT_TTI_COLUMNS.contains(&column)
                || column == "order"
                || (layout.name, column) == ("grant", "tb")
        };
        let stray = self.table.filled().find(|(column, cell)| *cell != "0" && !belongs(column));
        if let Some((column, _)) = stray {
            let cause = format!("a {} has no {column}, so the cell is ignored", layout.name);
            self.table.warn(column, cause, "check that the cells are in their columns".to_owned());
        }
        Ok(Stimulus::Word(word))
    }

    fn transfer(&self, is_write: bool) -> Result<Stimulus> {
        let address = self.required("address", (1 << ADDRESS_BITS) - 1)? as u16;
        if !(self.hardware.programmable || is_write && address == ERROR_ADDRESS) {
            let remedy = "set hardware.programmable = true, or remove the row";
            return Err(self.table.error("a fixed block has no registers", remedy));
        }
        if !is_write {
            return Ok(Stimulus::Read { address });
        }
        let value = self.required("value", u32::MAX.into())? as u32;
        let lanes = self.code("lanes", Domain::Range(0, 15))?.unwrap_or(15) as u8;
        Ok(Stimulus::Write { address, value, lanes })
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

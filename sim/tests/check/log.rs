//! A log as a table that a test can edit, and then have checked.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use harqgen_codegen::Design;
use harqgen_sim::Result;
use harqgen_sim::check::{Log, Options, Summary, Violation};
use harqgen_sim::engine::Reference;
use harqgen_sim::run::run;
use harqgen_sim::stimulus::{Event, Random, Stimulus};
use harqgen_sim::trace::{Format, TraceWriter};

/// Moving events by a multiple of this keeps their place in every frame and gap pattern.
const PERIOD: u64 = 80;

#[derive(Debug, Clone)]
pub struct Row {
    pub time: u64,
    pub event: String,
    pub is_output: bool,
    /// The others that are filled, by their place in the header.
    pub cells: Vec<(usize, String)>,
}

#[derive(Debug, Clone, Default)]
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Row>,
}

pub fn check_bytes(
    design: &Design,
    bytes: &[u8],
    is_complete: bool,
) -> Result<(Vec<Violation>, Summary)> {
    check_with(design, bytes, &Options { is_complete, ..Options::default() })
}

pub fn check_with(
    design: &Design,
    bytes: &[u8],
    options: &Options,
) -> Result<(Vec<Violation>, Summary)> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    let log = Log::open(file.path(), design, options)?;
    let mut violations = Vec::new();
    let note = |violation| {
        violations.push(violation);
        Ok(())
    };
    let summary = log.check(note, |_| {})?;
    Ok((violations, summary))
}

/// Random stimulus in one unbroken stretch of time, which no reset of the block reveals.
fn unbroken(events: Random) -> Vec<Event> {
    let (mut last, mut shift) = (0, 0);
    let moved = events.map(|Event { time, stimulus }| {
        shift +=
            if stimulus == Stimulus::TimeJump { (time - last - 1) / PERIOD * PERIOD } else { 0 };
        last = time;
        Event { time: time - shift, stimulus }
    });
    moved.filter(|event| matches!(event.stimulus, Stimulus::Word(_))).collect()
}

impl Table {
    /// The inputs and the outputs of a random run. The pins take part if the block has registers.
    pub fn of_run(design: &Design, seed: u64, subframes: u64) -> Self {
        let random = Random::new(design, seed, subframes);
        let events =
            if design.hardware().programmable { random.collect() } else { unbroken(random) };
        let (mut inputs, mut outputs, name) = (Vec::new(), Vec::new(), Path::new("memory"));
        TraceWriter::stimulus(&mut inputs, name, Format::Csv, events.iter().copied().map(Ok))
            .unwrap();
        let mut writer = TraceWriter::for_results(&mut outputs, name, Format::Csv, &[]).unwrap();
        let span = (design.config(), events.last().map(|event| event.time));
        let engine = &mut Reference::new(design, ());
        run(engine, events.iter().copied().map(Ok), span, &mut writer, |_| {}).unwrap();
        let mut table = Self::default();
        table.add(&String::from_utf8(inputs).unwrap(), |_| false);
        table.add(&String::from_utf8(outputs).unwrap(), |_| true);
        table.rows.retain(|row| !["error", "register"].contains(&row.event.as_str()));
        table
    }

    pub fn add(&mut self, csv: &str, is_output: fn(&str) -> bool) {
        let mut lines = csv.lines();
        let names: Vec<_> = lines.next().unwrap().split(',').collect();
        let places: Vec<_> = names.iter().map(|name| self.column(name)).collect();
        for line in lines {
            let mut row =
                Row { time: 0, event: String::new(), is_output: false, cells: Vec::new() };
            for (index, cell) in line.split(',').enumerate().filter(|(_, cell)| !cell.is_empty()) {
                match names[index] {
                    "time" => row.time = cell.parse().unwrap(),
                    "event" => (row.event, row.is_output) = (cell.to_owned(), is_output(cell)),
                    "sfn" | "subframe" => {}
                    _ => row.cells.push((places[index], cell.to_owned())),
                }
            }
            self.rows.push(row);
        }
        self.rows.sort_by_key(|row| row.time);
    }

    pub fn column(&mut self, name: &str) -> usize {
        self.header.iter().position(|it| it == name).unwrap_or_else(|| {
            self.header.push(name.to_owned());
            self.header.len() - 1
        })
    }

    pub fn get(&self, row: usize, column: &str) -> Option<&str> {
        let cell = self.rows[row].cells.iter().find(|(place, _)| self.header[*place] == column);
        cell.map(|(_, cell)| cell.as_str())
    }

    pub fn set(&mut self, row: usize, column: &str, value: impl ToString) {
        let place = self.column(column);
        self.rows[row].cells.retain(|(other, _)| *other != place);
        self.rows[row].cells.push((place, value.to_string()));
    }

    pub fn to_csv(&self) -> String {
        let mut text = self.header.join(",") + "\n";
        let [time, event] =
            ["time", "event"].map(|name| self.header.iter().position(|it| it == name).unwrap());
        for row in &self.rows {
            let (stamp, mut cells) = (row.time.to_string(), vec![""; self.header.len()]);
            (cells[time], cells[event]) = (&stamp, &row.event);
            row.cells.iter().for_each(|(place, cell)| cells[*place] = cell);
            text += &cells.join(",");
            text += "\n";
        }
        text
    }

    pub fn check(&self, design: &Design, is_complete: bool) -> (Vec<Violation>, Summary) {
        check_bytes(design, self.to_csv().as_bytes(), is_complete)
            .unwrap_or_else(|error| panic!("{error}"))
    }

    /// The rows of each kind of event.
    pub fn kinds(&self) -> BTreeMap<String, Vec<usize>> {
        let mut kinds = BTreeMap::<_, Vec<_>>::new();
        for (index, row) in self.rows.iter().enumerate() {
            kinds.entry(row.event.clone()).or_default().push(index);
        }
        kinds
    }
}

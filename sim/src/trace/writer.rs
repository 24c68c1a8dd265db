//! Writes rows as CSV or JSON Lines.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use harqgen_codegen::internal::{quoted, suggestion};

use super::columns;
use super::row::{Row, Value};
use crate::stimulus::Event;
use crate::{Error, Result};

/// The syntax of a trace.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// A header, then comma-separated rows.
    Csv,
    /// One JSON object on each line.
    JsonLines,
}

/// A trace being written.
pub struct TraceWriter<W> {
    sink: W,
    name: PathBuf,
    format: Format,
    columns: Vec<&'static str>,
}

impl<W: Write> TraceWriter<W> {
    /// Starts a trace of results, with the `chosen` columns or else all. Messages call the sink `name`.
    pub fn for_results(sink: W, name: &Path, format: Format, chosen: &[String]) -> Result<Self> {
        let all = columns::results();
        let find = |name: &String| {
            all.iter().copied().find(|it| it.eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
                let cause = format!("the results have no column {}", quoted(name));
                Error::new(cause, suggestion(name, all.iter().copied()))
            })
        };
        let chosen: Vec<_> = chosen.iter().map(find).collect::<Result<_>>()?;
        let columns = if chosen.is_empty() { all } else { chosen };
        Self::start(Self { sink, name: name.to_owned(), format, columns })
    }

    /// Writes a whole trace of stimulus that replays in exactly the order of `events`.
    pub fn stimulus(
        sink: W,
        name: &Path,
        format: Format,
        events: impl Iterator<Item = Result<Event>>,
    ) -> Result<()> {
        let columns = columns::stimulus();
        let mut writer = Self::start(Self { sink, name: name.to_owned(), format, columns })?;
        let (mut last_time, mut order) = (None, 0);
        for event in events {
            let mut row = Row::of_event(&event?);
            order = if last_time.replace(row.time) == Some(row.time) { order + 1 } else { 0 };
            row.cells.extend((order > 0).then_some(("order", Value::Number(order))));
            writer.write(&row)?;
        }
        writer.finish()
    }

    fn start(mut self) -> Result<Self> {
        if self.format == Format::Csv {
            writeln!(self.sink, "{}", self.columns.join(","))
                .map_err(Error::writing(&self.name))?;
        }
        Ok(self)
    }

    /// Adds a row.
    pub fn write(&mut self, row: &Row) -> Result<()> {
        match self.format {
            Format::Csv => self.write_csv(row),
            Format::JsonLines => self.write_json(row),
        }
        .map_err(Error::writing(&self.name))
    }

    fn write_csv(&mut self, row: &Row) -> io::Result<()> {
        for (index, column) in self.columns.iter().enumerate() {
            if index > 0 {
                self.sink.write_all(b",")?;
            }
            if let Some((_, value)) = row.all_cells().find(|(name, _)| name == column) {
                write!(self.sink, "{value}")?;
            }
        }
        self.sink.write_all(b"\n")
    }

    fn write_json(&mut self, row: &Row) -> io::Result<()> {
        self.sink.write_all(b"{")?;
        for (index, (column, value)) in
            row.all_cells().filter(|(it, _)| self.columns.contains(it)).enumerate()
        {
            let lead = if index == 0 { "" } else { "," };
            match value {
                Value::Number(number) => write!(self.sink, "{lead}\"{column}\":{number}")?,
                _ => write!(self.sink, "{lead}\"{column}\":\"{value}\"")?,
            }
        }
        self.sink.write_all(b"}\n")
    }

    /// Makes sure that every row has reached the sink.
    pub fn finish(&mut self) -> Result<()> {
        self.sink.flush().map_err(Error::writing(&self.name))
    }
}

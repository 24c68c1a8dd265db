//! Tells the kinds of log apart by their contents.

use std::io::Read;
use std::path::Path;

use harqgen_codegen::Design;

use super::{srsue, waves};
use crate::trace::{Record, TraceFile};
use crate::{Error, Result};

/// How far into a file the first line of srsUE may lie.
const MOST_LEADING_LINES: usize = 200;

const BATCH: usize = 1024;
const BATCHES: usize = 16;

enum Syntax {
    Trace,
    SrsUe { n_rb: Vec<u8> },
    Waveform { scope: Option<String> },
}

pub(super) struct Source {
    file: TraceFile,
    syntax: Syntax,
}

impl Source {
    pub fn open(path: &Path, design: &Design, scope: Option<String>) -> Result<Self> {
        let file = TraceFile::open(path, design.hardware())?;
        let mut head = Vec::new();
        std::fs::File::open(file.path())
            .and_then(|it| it.take(256).read_to_end(&mut head))
            .map_err(Error::reading(path))?;
        let syntax = if waves::is_fst(&head) || starts_with(&file, 20, waves::is_vcd)? {
            Syntax::Waveform { scope }
        } else if scope.is_some() {
            return Err(Error::new("it is not a waveform", "leave out --scope").in_file(path));
        } else if starts_with(&file, MOST_LEADING_LINES, srsue::is_line)? {
            Syntax::SrsUe { n_rb: design.config().cells.iter().map(|cell| cell.n_rb).collect() }
        } else {
            Syntax::Trace
        };
        Ok(Self { file, syntax })
    }

    pub fn is_waveform(&self) -> bool {
        matches!(self.syntax, Syntax::Waveform { .. })
    }

    /// Gives `take` the records in batches, while another thread reads the next. Returns the warnings.
    pub fn read_ahead(&self, mut take: impl FnMut(&[Record]) -> Result<()>) -> Result<Vec<Error>> {
        let (sender, batches) = std::sync::mpsc::sync_channel::<Vec<Record>>(BATCHES);
        std::thread::scope(|scope| {
            let reader = scope.spawn(move || {
                let mut batch = Vec::with_capacity(BATCH);
                let send = |batch| {
                    sender
                        .send(batch)
                        .map_err(|_| Error::new("the check has ended", "see the other error"))
                };
                let warnings = self.read(&mut |record| {
                    batch.push(record);
                    if batch.len() < BATCH {
                        return Ok(());
                    }
                    send(std::mem::replace(&mut batch, Vec::with_capacity(BATCH)))
                })?;
                send(batch).map(|()| warnings)
            });
            let taken = batches.into_iter().try_for_each(|batch| take(&batch));
            taken.and(reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }

    /// Gives each record to `take` in time order, and returns the warnings.
    pub fn read(&self, take: &mut dyn FnMut(Record) -> Result<()>) -> Result<Vec<Error>> {
        match &self.syntax {
            Syntax::Trace => self.file.records(take),
            Syntax::SrsUe { n_rb } => srsue::read(self.file.lines()?, n_rb, take),
            Syntax::Waveform { scope } => waves::read(&self.file, scope.as_deref(), take),
        }
    }
}

/// Whether any of the first `count` lines is of that kind, before the header or a row of a trace.
fn starts_with(file: &TraceFile, count: usize, is_of_kind: fn(&str) -> bool) -> Result<bool> {
    let mut lines = file.lines()?;
    for _ in 0..count {
        let is_event =
            |word: &str| word.trim_matches([' ', '"', '{']).eq_ignore_ascii_case("event");
        if !lines.advance()? || lines.text.split([',', ';', '\t', '|', ':']).any(is_event) {
            break;
        } else if is_of_kind(&lines.text) {
            return Ok(true);
        }
    }
    Ok(false)
}

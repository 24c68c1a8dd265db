//! Results go to standard output; notes and progress go to standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use harqgen_codegen::Design;
use harqgen_sim::trace::{Survey, TraceFile};
use harqgen_sim::{Error, Result};
use indicatif::{ProgressBar, ProgressStyle};

pub const STANDARD_OUTPUT: &str = "standard output";
const LOG_INTERVAL: Duration = Duration::from_secs(5);

/// Standard output, on which a reader that has seen enough, such as `head`, is no error.
pub struct Results;

fn forgive_closed_pipe<T>(result: io::Result<T>, otherwise: T) -> io::Result<T> {
    match result {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(otherwise),
        result => result,
    }
}

impl Write for Results {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        forgive_closed_pipe(io::stdout().write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        forgive_closed_pipe(io::stdout().flush(), ())
    }
}

pub fn result(text: impl Display) -> Result<()> {
    writeln!(Results, "{text}").map_err(Error::writing(Path::new(STANDARD_OUTPUT)))
}

pub fn note(text: impl Display) {
    // There is nowhere left to report that standard error is broken.
    let _ = writeln!(io::stderr(), "{text}");
}

/// Reads a configuration, and prints its warnings.
pub fn load_design(path: &Path) -> Result<Design> {
    let design = Design::load(path)?;
    for warning in design.warnings() {
        note(format_args!("warning: {}: {warning}", path.display()));
    }
    Ok(design)
}

/// Opens a trace, reads it through once, and prints its warnings.
pub fn open_trace(path: &Path, design: &Design) -> Result<(TraceFile, Survey)> {
    let trace = TraceFile::open(path, design.hardware())?;
    let survey = trace.survey()?;
    survey.warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
    Ok((trace, survey))
}

/// Opens the trace that is to replace random stimulus, if there is one. It needs events to `purpose`.
pub fn open_stimulus(
    path: Option<&Path>,
    design: &Design,
    purpose: &str,
) -> Result<Option<(TraceFile, Survey)>> {
    let Some(path) = path else { return Ok(None) };
    let (trace, survey) = open_trace(path, design)?;
    if survey.events == 0 {
        let remedy = "add some, or leave the trace out for random stimulus";
        return Err(
            Error::new(format!("it has no input events to {purpose}"), remedy).in_file(path)
        );
    }
    Ok(Some((trace, survey)))
}

/// A bar on a terminal, and a line every few seconds in a log.
pub struct Progress {
    bar: ProgressBar,
    last_line: Option<Mutex<Instant>>,
}

impl Default for Progress {
    fn default() -> Self {
        let style =
            ProgressStyle::with_template("{bar:32} {human_pos}/{human_len} {msg}, {elapsed}");
        let bar = ProgressBar::new(1).with_style(style.expect("the template is valid"));
        Self { bar, last_line: (!io::stderr().is_terminal()).then(|| Mutex::new(Instant::now())) }
    }
}

impl Progress {
    pub fn show(&self, unit: &str, done: u64, total: u64) {
        let total = total.max(done);
        self.bar.update(|state| {
            state.set_len(total);
            state.set_pos(done);
        });
        self.bar.set_message(unit.to_owned());
        if let Some(Ok(mut last)) = self.last_line.as_ref().map(Mutex::lock)
            && last.elapsed() >= LOG_INTERVAL
        {
            *last = Instant::now();
            note(format_args!("{done}/{total} {unit}"));
        }
    }

    /// For a caller that reports every subframe.
    pub fn show_subframes(&self, done: u64, total: u64) {
        if done.is_multiple_of(16_384) {
            self.show("subframes", done, total);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

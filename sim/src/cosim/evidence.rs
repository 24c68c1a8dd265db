//! What a mismatch leaves behind: a configuration, a shrunk trace, a waveform and a command.

use std::fs;
use std::io::{BufWriter, ErrorKind};
use std::path::{Path, PathBuf};

use harqgen_codegen::internal::{PendingFile, write_atomically};
use serde::{Deserialize, Serialize};

use super::scoreboard::Mismatch;
use super::shrink::shrink;
use super::{Outcome, lockstep};
use crate::rtl::{Driver, Flavor, Instance, Simulator, Sources, Waves};
use crate::stimulus::{Event, Source, Stimulus};
use crate::tool::shell_word;
use crate::trace::{Format, TraceWriter};
use crate::{Error, Result};

/// A co-simulation that failed.
pub struct Failure<'a> {
    /// The RTL.
    pub sources: &'a Sources,
    /// Where the user keeps it, unless it was generated for the run.
    pub rtl_directory: Option<&'a Path>,
    /// Whether the assertions are bound to it.
    pub assertions: bool,
    /// The RTL, compiled.
    pub simulator: Simulator,
    /// The stimulus.
    pub source: Source<'a>,
    /// The seed of stimulus, pacing and register contents.
    pub seed: u64,
    /// The difference.
    pub mismatch: &'a Mismatch,
}

/// The files that show a mismatch.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Evidence {
    /// The trace.
    pub trace: PathBuf,
    /// The number of its events, unless it could not be shrunk.
    pub events: Option<usize>,
    /// The waveform of that trace.
    pub waves: PathBuf,
    /// The shell command that replays it.
    pub command: String,
}

impl Failure<'_> {
    /// Makes a directory under `parent` that did not exist, so that nothing is overwritten.
    pub fn fresh_directory(parent: &Path) -> Result<PathBuf> {
        fs::create_dir_all(parent).map_err(Error::writing(parent))?;
        for number in 1u64.. {
            let path = parent.join(format!("mismatch-{number}"));
            match fs::create_dir(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                result => return result.map_err(Error::writing(parent)).map(|()| path),
            }
        }
        unreachable!("no directory holds 2^64 entries")
    }

    fn replay(&self, instance: Instance, source: Source) -> Result<Outcome> {
        let design = &self.sources.design;
        let mut driver = Driver::new(instance, design.hardware(), Some(self.seed));
        lockstep(design, &mut driver, (source, self.seed), (), |_| {})
    }

    /// The original events up to the mismatch, with a jump that ends its subframe.
    fn events(&self) -> Result<impl Iterator<Item = Result<Event>>> {
        let (end, mut is_done) = (self.mismatch.time, false);
        let events = self.source.play(&self.sources.design, self.seed)?;
        Ok(events.take_while(move |event| match event {
            Ok(event) if event.time > end => {
                !std::mem::replace(&mut is_done, true) && event.stimulus == Stimulus::TimeJump
            }
            _ => true,
        }))
    }

    /// Shrinks the stimulus, and writes the evidence into `directory` of `base`.
    ///
    /// The paths that it returns are relative to `base`.
    pub fn record(&self, base: &Path, directory: &Path) -> Result<Evidence> {
        let design = &self.sources.design;
        let mut end = self.mismatch.time;
        for event in self.events()? {
            end = end.max(event?.time);
        }
        let shrunk = shrink(
            || self.events(),
            end,
            |events| {
                let outcome =
                    self.replay(self.simulator.start(self.seed), Source::Events(events))?;
                Ok((outcome.mismatch.is_some(), outcome.subframes))
            },
        )?;
        let source = shrunk.as_deref().map_or(self.source, Source::Events);

        let [config, trace, waves] =
            ["config.toml", "trace.csv", "waves.vcd"].map(|it| directory.join(it));
        write_atomically(&base.join(&config), design.to_toml().as_bytes())?;
        let (trace_file, waves_file) =
            (PendingFile::create(&base.join(&trace))?, PendingFile::create(&base.join(&waves))?);
        let sink =
            BufWriter::new(fs::File::create(trace_file.path()).map_err(Error::writing(&trace))?);
        TraceWriter::stimulus(sink, &trace, Format::Csv, source.play(design, self.seed)?)?;
        trace_file.commit()?;
        let recorder = Simulator::build(
            self.sources,
            Flavor { waves: Some(Waves::Vcd), brief: shrunk.is_some(), ..Flavor::default() },
        )?;
        self.replay(recorder.start_with(self.seed, Some(waves_file.path())), source)?;
        waves_file.commit()?;

        let rtl =
            self.rtl_directory.map(|it| format!(" --rtl {}", shell_word(it))).unwrap_or_default();
        let assertions = if self.assertions { " --assertions" } else { "" };
        let (config, stimulus) = (shell_word(&config), shell_word(&trace));
        let command =
            format!("harqgen cosim {config} {stimulus} --seed {}{rtl}{assertions}", self.seed);
        Ok(Evidence { trace, events: shrunk.map(|events| events.len()), waves, command })
    }
}

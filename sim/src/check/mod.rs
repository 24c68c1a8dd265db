//! Judges a device's log, which may be partial.
//!
//! Two judges see each subframe. `lockstep` runs the whole model and knows which parts of its state
//! are the device's too. `tracker` keeps every state that a synchronous process may be in.

mod completeness;
mod fields;
mod findings;
mod forecast;
mod judge;
mod labels;
mod lockstep;
mod profile;
mod source;
mod srsue;
mod tracker;
mod waves;

use std::path::Path;

use harqgen_codegen::Design;

pub use findings::{Summary, Violation, ViolationWriter};

use crate::{Error, Result};
use forecast::Verdict;
use judge::Judge;
use profile::Profile;
use source::Source;

/// What the user knows of a log.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// It starts from a reset and has every input, as a trace for `run` does.
    pub is_complete: bool,
    /// MAC may have been reset, or lost its time alignment, without a row.
    pub hides_resets: bool,
    /// Random access responses may have come without a row.
    pub hides_responses: bool,
    /// In a waveform, the scope of the block's ports.
    pub scope: Option<String>,
}

/// A log that has been read through once, and is well-formed.
pub struct Log {
    design: Design,
    source: Source,
    profile: Profile,
    /// Present if the first reading could judge it too.
    verdict: Option<Verdict>,
    /// Doubtful things that were read all the same.
    pub warnings: Vec<Error>,
}

impl Log {
    /// Opens a trace, an srsUE log or a waveform; standard input for `-`.
    pub fn open(path: &Path, design: &Design, options: &Options) -> Result<Self> {
        let source = Source::open(path, design, options.scope.clone())?;
        let mut profile = Profile::new(options, source.is_waveform());
        let (warnings, verdict) = forecast::read(&source, design, &mut profile)?;
        Ok(Self { design: design.clone(), source, profile, verdict, warnings })
    }

    /// The number of its records.
    pub fn records(&self) -> u64 {
        self.profile.records
    }

    /// Gives each violation to `report`, and tells `on_progress` how many records are done.
    pub fn check(
        &self,
        mut report: impl FnMut(Violation) -> Result<()>,
        mut on_progress: impl FnMut(u64),
    ) -> Result<Summary> {
        if let Some(Verdict { violations, summary }) = &self.verdict {
            return violations.iter().cloned().try_for_each(report).map(|()| *summary);
        }
        let (mut judge, mut done) = (Judge::new(&self.design, &self.profile), 0);
        self.source.read_ahead(|records| {
            for &record in records {
                judge.take(record);
                judge.findings.drain().try_for_each(&mut report)?;
            }
            done += records.len() as u64;
            on_progress(done);
            Ok(())
        })?;
        judge.finish();
        judge.findings.drain().try_for_each(&mut report)?;
        Ok(judge.findings.summary)
    }
}

//! Runs one job of a regression.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Job;
use crate::Result;
use crate::cosim::{Evidence, Failure, Mismatch, Outcome, lockstep};
use crate::coverage::{CodeCounts, Recorder, read_code_coverage};
use crate::rtl::{Driver, Flavor, Simulator};
use crate::stimulus::Source;
use crate::tool::scratch_directory;

/// What a job found.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct JobResult {
    /// Subframes in which model and RTL agreed.
    pub subframes: u64,
    /// Output words in those.
    pub words: u64,
    /// The first difference, and the files that show it, relative to the report.
    pub failure: Option<(Mismatch, Evidence)>,
    /// The count of each functional point that was hit.
    pub functional: BTreeMap<String, u64>,
    /// The lines and bits that were covered.
    pub code: CodeCounts,
}

/// Where the evidence of a failed `job` goes, relative to the report.
pub(super) fn evidence_directory(job: &Job) -> PathBuf {
    Path::new("failures").join(job.name())
}

pub(super) fn run(job: &Job, out: &Path) -> Result<JobResult> {
    let Job { seed, sources, .. } = job;
    let flavor = Flavor { coverage: true, toggles: job.counts_toggles, ..Flavor::default() };
    let (simulator, source) = (Simulator::build(sources, flavor)?, Source::Random(job.subframes));
    let mut driver = Driver::new(simulator.start(*seed), job.design().hardware(), Some(*seed));
    let Outcome { subframes, words, mismatch, watcher } =
        lockstep(job.design(), &mut driver, (source, *seed), Recorder::default(), |_| {})?;
    let mut result =
        JobResult { subframes, words, functional: watcher.hits(), ..JobResult::default() };

    if let Some(mismatch) = mismatch {
        let rtl_directory = job.rtl_directory.as_deref();
        let failure = Failure {
            sources,
            rtl_directory,
            assertions: true,
            simulator,
            source,
            seed: *seed,
            mismatch: &mismatch,
        };
        let evidence = failure.record(out, &evidence_directory(job))?;
        result.failure = Some((mismatch, evidence));
    } else {
        let work = scratch_directory()?;
        let path = work.path().join("coverage.dat");
        driver.device.write_coverage(&path);
        result.code = read_code_coverage(&path, sources)?;
    }
    Ok(result)
}

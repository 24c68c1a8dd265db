//! The regression: a matrix of blocks times seeds, which can be split into shards.
//!
//! Each finished job is a file of its own. A report is a pure function of the plan and those
//! files, so it is the same however the jobs were spread, and an interruption loses only the
//! running ones.

mod job;
mod matrix;
mod plan;
mod slurm;
mod store;

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rayon::prelude::*;

use crate::report::Report;
use crate::{Error, Result};
pub use job::JobResult;
pub use matrix::matrix;
pub use plan::{Job, Plan, Shard, Subject};
pub use slurm::submit;
use store::Store;

const MOST_INTERIM_REPORTS: usize = 16;

/// Runs the jobs of `shard` on all cores, and keeps the report in `out` up to date.
///
/// Results of other shards of the same plan that are in `out` count too. With `resume`, so do this
/// shard's. `on_job` is told how many of the shard's jobs are done, and how many there are.
pub fn run(
    plan: &Plan,
    shard: Shard,
    out: &Path,
    resume: bool,
    on_job: impl Fn(u64, u64) + Sync,
) -> Result<Report> {
    let (store, jobs) = (Store::create(out, plan)?, plan.jobs()?);
    let own: Vec<_> = (0..jobs.len()).filter(|&index| shard.has(index)).collect();
    if !resume {
        own.iter().try_for_each(|&index| store.forget(&jobs[index]))?;
    }
    let load_all = || jobs.iter().map(|job| store.load(job)).collect::<Vec<_>>();
    let publish = |results: &[Option<JobResult>]| {
        let report = Report::of(plan, &jobs, results, shard);
        report.write(out).map(|()| report)
    };
    let results = load_all();
    publish(&results)?;

    let mut to_do: Vec<_> = own.iter().copied().filter(|&index| results[index].is_none()).collect();
    // Neighbours of one block would wait for the same build. Long jobs come early, so that none is left alone.
    to_do.sort_by_key(|&index| (jobs[index].seed, std::cmp::Reverse(jobs[index].subframes)));
    let progress = Mutex::new((own.len() - to_do.len(), results));
    to_do.into_iter().par_bridge().try_for_each(|index| {
        let result = job::run(&jobs[index], out)?;
        store.save(&jobs[index], &result)?;
        let (done, results) = &mut *progress.lock().expect("no job panics with the lock");
        results[index] = Some(result);
        *done += 1;
        on_job(*done as u64, own.len() as u64);
        // A report takes time for every job, so a long regression writes it only now and then.
        if done.is_multiple_of(own.len().div_ceil(MOST_INTERIM_REPORTS)) {
            publish(results)?;
        }
        Ok::<_, Error>(())
    })?;
    // Other shards may have finished meanwhile.
    publish(&load_all())
}

/// Gathers the results in `directories` into `out`. A job that none of them has is lost.
pub fn merge(directories: &[PathBuf], out: &Path) -> Result<Report> {
    let (plan, stores) = Store::open_all(directories)?;
    let (target, jobs) = (Store::create(out, &plan)?, plan.jobs()?);
    let mut results = Vec::new();
    for job in &jobs {
        let found = stores.iter().find_map(|store| Some((store, store.load(job)?)));
        match &found {
            Some((store, result)) => target.adopt(store, job, result)?,
            None => target.forget(job)?,
        }
        results.push(found.map(|(_, result)| result));
    }
    let report = Report::of(&plan, &jobs, &results, Shard::WHOLE);
    report.write(out).map(|()| report)
}

//! Runs the shards of a regression as a Slurm job array.

use std::ffi::OsString;
use std::path::Path;

use harqgen_codegen::internal::write_atomically;

use super::store::Store;
use super::{Plan, merge};
use crate::report::Report;
use crate::tool::{SBATCH, shell_word};
use crate::{Error, Result};

/// The command line that runs `plan` into `out`, but for the shard.
fn command(plan: &Plan, out: &Path) -> Result<String> {
    let program = std::env::current_exe().map_err(Error::reading(Path::new("harqgen")))?;
    let mut words: Vec<OsString> =
        vec![program.into(), "regress".into(), "--out".into(), out.into()];
    words.extend(
        [format!("--seeds={}", plan.seeds), format!("--subframes={}", plan.subframes)]
            .map(Into::into),
    );
    words.extend(plan.only.iter().map(|part| format!("--only={part}").into()));
    if let Some(subject) = &plan.subject {
        words.extend(["--config".into(), subject.config.clone().into()]);
        words.extend(subject.rtl.iter().flat_map(|rtl| ["--rtl".into(), rtl.into()]));
    }
    Ok(words.iter().map(shell_word).collect::<Vec<_>>().join(" "))
}

/// Submits at most `shards` tasks, waits for them all, and merges what they left in `out`.
///
/// The nodes must see this program and `out` at the same paths.
pub fn submit(plan: &Plan, shards: usize, out: &Path) -> Result<Report> {
    SBATCH.attempt(Path::new("."), ["--version"])?;
    let out = &std::path::absolute(out).map_err(Error::writing(out))?;
    let (store, jobs) = (Store::create(out, plan)?, plan.jobs()?);
    // An earlier run's result must not stand in for a task that is lost now.
    jobs.iter().try_for_each(|job| store.forget(job))?;
    let shards = shards.min(jobs.len());
    let script = format!(
        "#!/bin/sh\nexec {} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\"\n",
        command(plan, out)?
    );
    let script_path = out.join("slurm/shard.sh");
    write_atomically(&script_path, script.as_bytes())?;

    let options = ["--wait", "--parsable", "--job-name=harqgen", "--output=slurm/shard-%a.log"];
    let array = [format!("--array=1-{shards}").into(), script_path.into_os_string()];
    let output = SBATCH.attempt(out, options.map(OsString::from).into_iter().chain(array))?;
    // A task that fails makes sbatch fail too, but only after it has printed the job's number.
    if !output.status.success() && output.stdout.is_empty() {
        let cause =
            format!("`sbatch` refused the job: {}", String::from_utf8_lossy(&output.stderr).trim());
        return Err(Error::new(
            cause,
            "set SBATCH_PARTITION, SBATCH_ACCOUNT or what else your cluster needs",
        ));
    }
    merge(std::slice::from_ref(out), out)
}

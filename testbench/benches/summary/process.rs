//! Runs the programs that are measured.

use std::process::Command;
use std::time::Instant;

use crate::Result;

/// What `command` prints, if it succeeds.
pub fn run(command: &mut Command) -> Result<String> {
    let output = command.output().map_err(|error| format!("cannot start {command:?}: {error}"))?;
    let [out, err] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    if !output.status.success() {
        return Err(format!("{command:?} failed ({}):\n{out}{err}", output.status).into());
    }
    Ok(out.into_owned())
}

/// How long `command` takes to succeed.
pub fn seconds(command: &mut Command) -> Result<f64> {
    let started = Instant::now();
    run(command).map(|_| started.elapsed().as_secs_f64())
}

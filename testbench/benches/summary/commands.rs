//! Measures the program from outside, as a user runs it.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::process::{run, seconds};
use crate::{ROUNDS, Result, median_of};

const REGRESSION_ROUNDS: usize = 3;
const JOB_SUBFRAMES: u64 = 25_000;

pub struct Program<'a> {
    pub path: &'a Path,
    pub work: &'a Path,
}

impl Program<'_> {
    pub fn seconds_to_generate(&self, config: &Path) -> Result<f64> {
        let out = self.work.join("generated");
        median_of(ROUNDS, || {
            let took =
                seconds(Command::new(self.path).arg("generate").arg(config).arg("-o").arg(&out));
            took.and_then(|took| Ok(fs::remove_dir_all(&out).map(|()| took)?))
        })
    }

    /// The whole of a run of one subframe, once the simulator is in the cache.
    pub fn seconds_to_start_again(&self, config: &Path) -> Result<f64> {
        let mut command = Command::new(self.path);
        run(command.arg("cosim").arg(config).args(["--subframes", "1"]))?;
        median_of(ROUNDS, || seconds(&mut command))
    }

    pub fn peak_megabytes(&self, config: &Path, subframes: u64) -> Result<f64> {
        // Otherwise the peak could be the compiler's.
        run(Command::new(self.path).arg("cosim").arg(config).args(["--subframes", "1"]))?;
        let log = self.work.join("peak.txt");
        let mut command = Command::new("time");
        command.args(["--format", "%M", "--output"]).arg(&log).arg(self.path);
        run(command.arg("cosim").arg(config).args(["--subframes", &subframes.to_string()]))?;
        Ok(fs::read_to_string(&log)?.trim().parse::<f64>()? * 1024.0 / 1e6)
    }

    pub fn speedup_of_two_workers(&self, config: &Path) -> Result<f64> {
        let regress = |workers: &str, subframes: u64| {
            let mut command = Command::new(self.path);
            command.env("RAYON_NUM_THREADS", workers).args(["regress", "--config"]).arg(config);
            // Eight like jobs. The shard leaves out seed 1, which also counts toggles.
            command.args([
                "--seeds",
                "16",
                "--shard",
                "2/2",
                "--subframes",
                &subframes.to_string(),
            ]);
            seconds(command.arg("--out").arg(self.work.join(format!("regress-{subframes}"))))
        };
        // Fills the cache.
        regress("1", 1)?;
        median_of(REGRESSION_ROUNDS, || {
            Ok(regress("1", JOB_SUBFRAMES)? / regress("2", JOB_SUBFRAMES)?)
        })
    }
}

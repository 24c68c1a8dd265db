//! cocotb, replaying a recording on the same RTL under Verilator.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use harqgen_sim::rtl::Sources;

use crate::Result;
use crate::process::run;
use crate::recording::Recording;

const SCRIPT: &str = "cocotb_replay.py";

pub struct Bench {
    python: PathBuf,
    directory: PathBuf,
    top: String,
}

impl Bench {
    pub fn build(sources: &Sources, python: &Path, directory: &Path) -> Result<Self> {
        fs::create_dir(directory)?;
        fs::write(directory.join(SCRIPT), include_str!("cocotb_replay.py"))?;
        let (python, directory) = (std::path::absolute(python)?, directory.to_owned());
        let bench = Self { python, directory, top: sources.design.top() };
        run(bench.command("build").args(sources.write_to(&bench.directory)?))?;
        Ok(bench)
    }

    fn command(&self, action: &str) -> Command {
        let mut command = Command::new(&self.python);
        command.args([SCRIPT, action, &self.top]).current_dir(&self.directory);
        command
    }

    /// Clocks a second.
    pub fn rate(&self, recording: &Recording) -> Result<f64> {
        recording.rate_of_replay(&run(self.command("replay").arg(&recording.path))?)
    }
}

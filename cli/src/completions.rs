//! `harqgen completions`.

use clap::CommandFactory;
use clap_complete::Shell;
use harqgen_sim::Result;

use crate::{Verdict, console};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(harqgen completions bash)
  harqgen completions fish > ~/.config/fish/completions/harqgen.fish")]
pub struct Arguments {
    /// The shell to write the script for
    shell: Shell,
}

pub fn execute(arguments: &Arguments) -> Result<Verdict> {
    // Into memory first, since the generator panics if it cannot write.
    let mut script = Vec::new();
    let mut command = crate::Arguments::command();
    clap_complete::generate(arguments.shell, &mut command, env!("CARGO_BIN_NAME"), &mut script);
    console::result(String::from_utf8_lossy(&script).trim_end()).map(|()| Verdict::Passed)
}

//! `harqgen explain`.

use std::path::PathBuf;

use harqgen_sim::Result;
use harqgen_sim::explain::explain;

use crate::{Verdict, console};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  harqgen explain harq.toml trace.csv --at 12")]
pub struct Arguments {
    /// The TOML configuration
    config: PathBuf,
    /// The input events, as CSV or JSON Lines; `-` for standard input
    trace: PathBuf,
    /// The subframe to explain, as in the `time` column
    #[arg(long, value_name = "TIME")]
    at: u64,
}

pub fn execute(arguments: &Arguments) -> Result<Verdict> {
    let design = console::load_design(&arguments.config)?;
    let (trace, _) = console::open_trace(&arguments.trace, &design)?;
    console::result(explain(&design, &trace, arguments.at)?)?;
    Ok(Verdict::Passed)
}

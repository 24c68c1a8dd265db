//! `harqgen prove`.

use std::path::PathBuf;

use harqgen_sim::Result;
use harqgen_sim::formal::{DEFAULT_SECONDS, Finding, prove};
use harqgen_sim::rtl::Sources;

use crate::Verdict;
use crate::console::{self, Progress};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  harqgen prove harq.toml")]
pub struct Arguments {
    /// The TOML configuration
    config: PathBuf,
    /// Take the sources in this directory as they are, edited or not
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    /// The time for each proof, after which its result is only bounded
    #[arg(long, default_value_t = DEFAULT_SECONDS, value_name = "SECONDS",
        value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    timeout: u32,
}

pub fn execute(arguments: &Arguments) -> Result<Verdict> {
    let sources = Sources::of(&console::load_design(&arguments.config)?, arguments.rtl.as_deref())?;
    let progress = Progress::default();
    let proofs =
        prove(&sources, arguments.timeout, |done, all| progress.show("proof steps", done, all))?;
    drop(progress);
    for Finding { name, claim, status } in &proofs.properties {
        console::result(format_args!("{name:26} {:24} {claim}", status.to_string()))?;
    }
    if let Some(difference) = &proofs.process.difference {
        console::result(format_args!("the HARQ process differs: {difference}"))?;
    }
    console::result(&proofs)?;
    Ok(Verdict::of(proofs.passed()))
}

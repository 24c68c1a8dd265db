//! `harqgen mutate`.

use std::path::PathBuf;

use clap::value_parser;
use harqgen_sim::Result;
use harqgen_sim::mutation::{Effort, Fate, KILL_TARGET, Mutant, mutate};
use harqgen_sim::rtl::Sources;

use crate::Verdict;
use crate::console::{self, Progress};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  harqgen mutate harq.toml --mutants 100")]
pub struct Arguments {
    /// The TOML configuration
    config: PathBuf,
    /// Take the sources in this directory as they are, edited or not
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    /// The number of mutants
    #[arg(long, default_value_t = Effort::default().mutants, value_name = "N", value_parser = value_parser!(u32).range(1..=10_000))]
    mutants: u32,
    /// Decides which mutants Yosys picks
    #[arg(long, default_value_t = Effort::default().seed, value_name = "N", value_parser = value_parser!(u32).range(..1 << 31))]
    seed: u32,
    /// The random subframes that a mutant must last to survive
    #[arg(long, default_value_t = Effort::default().subframes, value_name = "N", value_parser = value_parser!(u64).range(1..1 << 32))]
    subframes: u64,
    /// The time for each proof that a mutant is equivalent
    #[arg(long, default_value_t = Effort::default().seconds, value_name = "SECONDS", value_parser = value_parser!(u32).range(1..=1_000_000))]
    timeout: u32,
}

pub fn execute(arguments: &Arguments) -> Result<Verdict> {
    let sources = Sources::of(&console::load_design(&arguments.config)?, arguments.rtl.as_deref())?;
    let Arguments { mutants, seed, subframes, timeout: seconds, .. } = *arguments;
    let (progress, effort) = (Progress::default(), Effort { mutants, seed, subframes, seconds });
    let mutation =
        mutate(&sources, effort, |done| progress.show("mutants", done, effort.mutants.into()))?;
    drop(progress);
    for Mutant { place, change, .. } in mutation.with(Fate::Survived) {
        console::result(format_args!("survived: {place}: {change}"))?;
    }
    console::result(format_args!("{mutation} (target {KILL_TARGET}%)"))?;
    Ok(Verdict::of(mutation.passed()))
}

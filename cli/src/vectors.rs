//! `harqgen vectors`.

use std::path::PathBuf;

use harqgen_sim::Result;
use harqgen_sim::stimulus::Source;
use harqgen_sim::vectors::record;

use crate::generate::Target;
use crate::{Verdict, console};

#[derive(clap::Args)]
#[command(after_help = "\
Examples, with the block that the testbench needs beside it:
  harqgen generate harq.toml -o block
  harqgen vectors harq.toml --seed 7 --subframes 5000 -o block
  harqgen vectors harq.toml trace.csv -o block")]
pub struct Arguments {
    /// The TOML configuration
    config: PathBuf,
    /// The input events; without them the stimulus is random
    trace: Option<PathBuf>,
    /// Decides the random stimulus
    #[arg(long, default_value_t = 1, value_name = "N")]
    seed: u64,
    /// The length of the random stimulus
    #[arg(long, default_value_t = 1000, value_name = "N", conflicts_with = "trace",
        value_parser = clap::value_parser!(u64).range(1..1 << 40))]
    subframes: u64,
    #[command(flatten)]
    target: Target,
}

pub fn execute(arguments: &Arguments) -> Result<Verdict> {
    let design = console::load_design(&arguments.config)?;
    let trace = console::open_stimulus(arguments.trace.as_deref(), &design, "play")?;
    let source = match &trace {
        Some((trace, _)) => Source::Trace(trace),
        None => Source::Random(arguments.subframes),
    };
    let (vectors, subframes) = record(&design, source, arguments.seed)?;
    let (steps, words) = (vectors.steps(), vectors.words());
    vectors.write(&design, &arguments.target.out, arguments.target.overwrite())?;
    console::note(format_args!(
        "wrote {steps} steps and {words} words for {subframes} subframes; {}_vectors_tb plays them",
        design.name()
    ));
    Ok(Verdict::Passed)
}

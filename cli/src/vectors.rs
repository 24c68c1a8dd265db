//! `harqgen vectors`.

use std::path::PathBuf;

use harqgen_sim::cosim::Source;
use harqgen_sim::vectors::record;
use harqgen_sim::{Error, Result};

use crate::{Verdict, console};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  harqgen vectors harq.toml --seed 7 --subframes 5000 -o vectors
  harqgen vectors harq.toml trace.csv -o vectors")]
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
    /// The directory to write into
    #[arg(short, long, value_name = "DIR")]
    out: PathBuf,
    /// Also overwrite files that were edited, or that harqgen did not write
    #[arg(long)]
    force: bool,
}

pub fn execute(arguments: &Arguments) -> Result<Verdict> {
    let design = console::load_design(&arguments.config)?;
    let trace =
        arguments.trace.as_deref().map(|it| console::open_trace(it, &design)).transpose()?;
    let source = match (&trace, &arguments.trace) {
        (Some((_, survey)), Some(path)) if survey.events == 0 => {
            let remedy = "add some, or leave the trace out for random stimulus";
            return Err(Error::new("it has no input events to play", remedy).in_file(path));
        }
        (Some((trace, _)), _) => Source::Trace(trace),
        (None, _) => Source::Random(arguments.subframes),
    };
    let (vectors, subframes) = record(&design, source, arguments.seed)?;
    let (steps, words) = (vectors.steps(), vectors.words());
    vectors.write(&design, &arguments.out, arguments.force)?;
    console::note(format_args!(
        "wrote {steps} steps and {words} words for {subframes} subframes; {}_vectors_tb plays them",
        design.name()
    ));
    Ok(Verdict::Passed)
}

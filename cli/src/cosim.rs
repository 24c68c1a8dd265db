//! `harqgen cosim`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use harqgen_codegen::internal::PendingFile;
use harqgen_sim::Result;
use harqgen_sim::cosim::{Evidence, Failure, Outcome, lockstep_ahead};
use harqgen_sim::rtl::{Driver, Flavor, Simulator, Sources, Waves};
use harqgen_sim::stimulus::Source;

use crate::Verdict;
use crate::console::{self, Progress};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  harqgen cosim harq.toml --seed 7 --subframes 1000000
  harqgen cosim harq.toml trace.csv --rtl block --waves run.fst")]
pub struct Arguments {
    /// The TOML configuration
    config: PathBuf,
    /// The input events; without them the stimulus is random
    trace: Option<PathBuf>,
    /// Decides the random stimulus, the back-pressure and the registers' first contents
    #[arg(long, default_value_t = 1, value_name = "N")]
    seed: u64,
    /// The length of the random stimulus
    #[arg(long, default_value_t = 100_000, value_name = "N", conflicts_with = "trace",
        value_parser = clap::value_parser!(u64).range(1..1 << 40))]
    subframes: u64,
    /// Take the sources in this directory as they are, edited or not
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    /// Also run the block's assertions
    #[arg(long)]
    assertions: bool,
    /// Write a waveform of the whole run: FST if the name ends in .fst, else VCD
    #[arg(long, value_name = "FILE")]
    waves: Option<PathBuf>,
    /// Where a mismatch leaves its shrunk trace and waveform
    #[arg(short, long, default_value = "harqgen-out", value_name = "DIR")]
    out: PathBuf,
}

pub fn execute(arguments: &Arguments) -> Result<Verdict> {
    let Arguments { seed, ref rtl, ref waves, .. } = *arguments;
    let design = console::load_design(&arguments.config)?;
    let trace = console::open_stimulus(arguments.trace.as_deref(), &design, "compare on")?;
    let (source, subframes) = match &trace {
        Some((trace, survey)) => (Source::Trace(trace), survey.subframes),
        None => (Source::Random(arguments.subframes), arguments.subframes),
    };
    let sources = Sources::of(&design, rtl.as_deref())?;
    let sources = if arguments.assertions { sources.with_assertions() } else { sources };
    let recording = waves.as_deref().map(PendingFile::create).transpose()?;
    let flavor = Flavor { waves: waves.as_deref().map(Waves::of), ..Flavor::default() };
    let simulator = Simulator::build(&sources, flavor)?;

    let started = Instant::now();
    let instance = simulator.start_with(seed, recording.as_ref().map(PendingFile::path));
    let mut driver = Driver::new(instance, design.hardware(), Some(seed));
    let progress = Progress::default();
    let outcome = lockstep_ahead(&design, &mut driver, (source, seed), |done| {
        progress.show_subframes(done, subframes)
    })?;
    let clocks = driver.clocks;
    drop((driver, progress));
    recording.map(PendingFile::commit).transpose()?;

    let Outcome { subframes, words, mismatch, .. } = outcome;
    let Some(mismatch) = &mismatch else {
        let seconds = started.elapsed().as_secs_f64();
        console::note(format_args!("{clocks} clocks in {seconds:.2} s"));
        console::result(format_args!(
            "passed: model and RTL agree on {words} output words and the state of {subframes} subframes (seed {seed})"
        ))?;
        return Ok(Verdict::Passed);
    };
    console::result(mismatch)?;
    let failure = Failure {
        sources: &sources,
        rtl_directory: rtl.as_deref(),
        assertions: arguments.assertions,
        simulator,
        source,
        seed,
        mismatch,
    };
    // The mismatch stands even if its evidence cannot be written.
    match Failure::fresh_directory(&arguments.out)
        .and_then(|directory| failure.record(Path::new(""), &directory))
    {
        Ok(evidence) => print_evidence(&evidence)?,
        Err(error) => console::note(format_args!("error: {error}")),
    }
    Ok(Verdict::Failed)
}

fn print_evidence(Evidence { trace, events, waves, command }: &Evidence) -> Result<()> {
    let size = events.map_or("too long to shrink".to_owned(), |count| format!("{count} events"));
    console::result(format_args!(
        "shrunk trace: {} ({size})\nwaveform: {}\nreproduce with:\n  {command}",
        trace.display(),
        waves.display()
    ))
}

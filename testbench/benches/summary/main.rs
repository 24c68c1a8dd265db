//! Measures what `docs/performance.md` lists, and writes `summary.json`.

mod bare;
mod cocotb;
mod commands;
mod process;
mod recording;

use std::fs;
use std::path::{Path, PathBuf};

use clap::Parser;
use harqgen_codegen::Design;
use harqgen_codegen::internal::write_atomically;
use harqgen_sim::rtl::{Flavor, Simulator, Sources};

use commands::Program;
use recording::Recording;

type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;

/// Each time is the median of this many runs.
const ROUNDS: usize = 5;
const SUBFRAMES: u64 = 20_000;
/// The first of those, since cocotb would take minutes for all.
const COCOTB_SUBFRAMES: u64 = 300;
const SMALLEST_BLOCK: &str = "examples/fixed_fdd.toml";
const LARGEST_BLOCK: &str = "examples/programmable.toml";

/// Run it through `make bench`, from the top of the checkout.
#[derive(Parser)]
struct Arguments {
    /// The harqgen program
    #[arg(long)]
    program: PathBuf,
    /// A Python that has cocotb
    #[arg(long)]
    python: PathBuf,
    /// The block for the ratios and the start of co-simulation
    #[arg(long)]
    config: PathBuf,
    /// Holds criterion's results, and gets the summary
    #[arg(long)]
    out: PathBuf,
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn median_of(rounds: usize, mut measure: impl FnMut() -> Result<f64>) -> Result<f64> {
    Ok(median((0..rounds).map(|_| measure()).collect::<Result<_>>()?))
}

fn model_nanoseconds(out: &Path) -> Result<f64> {
    let path = out.join("criterion/model_fdd_subframe/new/estimates.json");
    let text = fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    let estimates: serde_json::Value = serde_json::from_slice(&text)?;
    Ok(estimates["median"]["point_estimate"].as_f64().ok_or("criterion gave no median")?)
}

/// The lockstep rate over the bare loop's, and over cocotb's.
fn ratios(arguments: &Arguments, work: &Path) -> Result<[f64; 2]> {
    let sources = Sources::generated(&Design::load(&arguments.config)?);
    let (design, simulator) = (&sources.design, Simulator::build(&sources, Flavor::default())?);
    let long = Recording::make(design, simulator, SUBFRAMES, work.join("long.pins"))?;
    let short = Recording::make(design, simulator, COCOTB_SUBFRAMES, work.join("short.pins"))?;
    let bare = bare::build(&sources, &work.join("bare"))?;
    let cocotb = cocotb::Bench::build(&sources, &arguments.python, &work.join("cocotb"))?;

    // In turns, so that a change in the machine's load meets all three alike.
    let (mut over_bare, mut over_cocotb) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        let bare = bare::rate(&bare, &long)?;
        let lockstep = recording::lockstep_rate(design, simulator, SUBFRAMES)?;
        let cocotb = cocotb.rate(&short)?;
        eprintln!("clocks a second: bare {bare:.0}, lockstep {lockstep:.0}, cocotb {cocotb:.0}");
        over_bare.push(lockstep / bare);
        over_cocotb.push(lockstep / cocotb);
    }
    Ok([median(over_bare), median(over_cocotb)])
}

fn measure(arguments: &Arguments) -> Result<()> {
    let Arguments { config, out, .. } = arguments;
    let (work, path) = (harqgen_sim::tool::scratch_directory()?, out.join("summary.json"));
    let program = Program { path: &arguments.program, work: work.path() };
    let mut summary = serde_json::Map::new();
    let mut record = |key: &str, value: f64| {
        println!("{key}: {value:.3}");
        summary.insert(key.to_owned(), ((value * 1000.0).round() / 1000.0).into());
    };

    record("model_ns_per_subframe", model_nanoseconds(out)?);
    let [over_bare, over_cocotb] = ratios(arguments, work.path())?;
    record("cosim_vs_bare", over_bare);
    record("cosim_vs_cocotb", over_cocotb);
    record("two_workers_vs_one", program.speedup_of_two_workers(config)?);
    record("generate_ms", 1000.0 * program.seconds_to_generate(Path::new(LARGEST_BLOCK))?);
    record("second_cosim_start_s", program.seconds_to_start_again(config)?);
    for millions in [1, 10] {
        let peak = program.peak_megabytes(Path::new(SMALLEST_BLOCK), millions * 1_000_000)?;
        record(&format!("cosim_peak_mb_{millions}m_subframes"), peak);
    }
    write_atomically(&path, format!("{:#}\n", serde_json::Value::from(summary)).as_bytes())?;
    eprintln!("wrote {}", path.display());
    Ok(())
}

fn main() -> std::process::ExitCode {
    match measure(&Arguments::parse()) {
        Ok(()) => 0.into(),
        Err(error) => {
            eprintln!("error: {error}");
            2.into()
        }
    }
}

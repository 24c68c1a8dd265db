//! `harqgen synth`.

use std::path::PathBuf;

use clap::value_parser;
use harqgen_sim::Result;
use harqgen_sim::cosim::Outcome;
use harqgen_sim::rtl::Sources;
use harqgen_sim::synth::{Flow, ModuleArea, Step, Synthesis, Target, Timing};

use crate::Verdict;
use crate::console::{self, Progress};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  harqgen synth harq.toml
  harqgen synth harq.toml --target osu018 --no-debug-port
  harqgen synth harq.toml --cosim --no-timing --modules 0")]
pub struct Arguments {
    /// The TOML configuration
    config: PathBuf,
    /// ice40 (an HX8K), ecp5 (25k LUTs) or osu018 (0.18 um standard cells)
    #[arg(long, default_value = "ice40")]
    target: Target,
    /// Take the sources in this directory as they are, edited or not
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    /// Tie the debug port off, as a chip would
    #[arg(long)]
    no_debug_port: bool,
    /// Leave out the clock rate, and with it place and route
    #[arg(long)]
    no_timing: bool,
    /// List this many of the largest modules; 0 saves a second synthesis
    #[arg(long, default_value_t = 10, value_name = "N")]
    modules: usize,
    /// Also compare the netlist with the model, on random stimulus
    #[arg(long)]
    cosim: bool,
    /// The length of that stimulus
    #[arg(long, default_value_t = 10_000, value_name = "N", requires = "cosim",
        value_parser = value_parser!(u64).range(1..1 << 40))]
    subframes: u64,
    /// Decides the placement and the stimulus
    #[arg(long, default_value_t = 1, value_name = "N", value_parser = value_parser!(u32).range(1..1 << 31))]
    seed: u32,
}

pub fn execute(arguments: &Arguments) -> Result<Verdict> {
    let Arguments { target, no_debug_port, no_timing, cosim, subframes, seed, .. } = *arguments;
    let sources = Sources::of(&console::load_design(&arguments.config)?, arguments.rtl.as_deref())?;
    let flow = Flow { target, ties_debug_off: no_debug_port };
    if cosim {
        flow.expect_simulable()?;
    }
    target.expect_tools(!no_timing)?;

    console::note(format_args!("synthesising {}", sources.design.top()));
    let synthesis = Synthesis::run(&sources, flow)?;
    let debug_port = if no_debug_port { "tied off" } else { "included" };
    console::result(format_args!("target: {target}, debug port {debug_port}"))?;
    console::result(format_args!("area: {}", synthesis.area()?))?;
    if cosim && cosimulate(&synthesis, subframes, seed)? == Verdict::Failed {
        return Ok(Verdict::Failed);
    }
    std::thread::scope(|scope| {
        let timing = (!no_timing).then(|| {
            console::note("timing the netlist");
            scope.spawn(|| synthesis.timing(seed))
        });
        if arguments.modules > 0 {
            print_modules(&synthesis.modules()?, arguments.modules)?;
        }
        timing.map_or(Ok(Verdict::Passed), |it| {
            print_timing(&it.join().expect("timing does not panic")?)
        })
    })
}

fn cosimulate(synthesis: &Synthesis, length: u64, seed: u32) -> Result<Verdict> {
    console::note("co-simulating the netlist");
    let progress = Progress::default();
    let Outcome { subframes, words, mismatch, .. } =
        synthesis.cosimulate(length, seed.into(), |done| progress.show_subframes(done, length))?;
    drop(progress);
    match &mismatch {
        Some(mismatch) => console::result(format_args!("netlist: {mismatch}")),
        None => console::result(format_args!(
            "netlist: agrees with the model on {words} output words and the state of {subframes} subframes (seed {seed})"
        )),
    }?;
    Ok(Verdict::of(mismatch.is_none()))
}

fn print_modules(modules: &[ModuleArea], count: usize) -> Result<()> {
    console::result("largest modules, each synthesised alone:")?;
    for ModuleArea { name, instances, area } in modules.iter().take(count) {
        let label = if *instances == 1 { name.clone() } else { format!("{name} x{instances}") };
        console::result(format_args!("  {label:28} {area}"))?;
    }
    Ok(())
}

fn print_timing(timing: &Timing) -> Result<Verdict> {
    match timing {
        Timing::DoesNotFit(why) => {
            console::result(format_args!("clock: none, since the block does not fit: {why}"))?;
            Ok(Verdict::Failed)
        }
        Timing::Path(path) => {
            console::result(format_args!("clock: {:.1} MHz\ncritical path:", path.megahertz()))?;
            for Step { arrival, signal } in &path.steps {
                console::result(format_args!("  {arrival:6.2} ns  {signal}"))?;
            }
            Ok(Verdict::Passed)
        }
    }
}

//! `harqgen run`.

use std::io::BufWriter;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use harqgen_codegen::Design;
use harqgen_sim::Result;
use harqgen_sim::engine::{Engine, Reference};
use harqgen_sim::rtl::{Driver, Flavor, Simulator, Sources};
use harqgen_sim::run::{Summary, run};
use harqgen_sim::trace::{Format, TraceFile, TraceWriter};

use crate::Verdict;
use crate::console::{self, Progress, Results, STANDARD_OUTPUT};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  harqgen run harq.toml trace.csv --engine rtl --until 200")]
pub struct Arguments {
    /// The TOML configuration
    config: PathBuf,
    /// The input events, as CSV or JSON Lines; `-` for standard input
    trace: PathBuf,
    /// What runs the trace; both print the same bytes
    #[arg(long, value_enum, default_value_t = EngineName::Model)]
    engine: EngineName,
    /// End after this subframe, not when nothing is outstanding
    #[arg(long, value_name = "TIME")]
    until: Option<u64>,
    /// The syntax of the output
    #[arg(long, value_enum, default_value_t = FormatName::Csv)]
    format: FormatName,
    /// Print only these columns, in this order
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    columns: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    Model,
    Rtl,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    Csv,
    Jsonl,
}

pub fn execute(arguments: &Arguments) -> Result<Verdict> {
    let design = console::load_design(&arguments.config)?;
    let (trace, survey) = console::open_trace(&arguments.trace, &design)?;
    let Summary { subframes, rows, rejected } = match arguments.engine {
        EngineName::Model => {
            print(Reference::new(&design, ()), &design, &trace, survey.subframes, arguments)?
        }
        EngineName::Rtl => {
            let simulator = Simulator::build(&Sources::generated(&design), Flavor::default())?;
            let driver = Driver::new(simulator.start(1), design.hardware(), None);
            print(driver, &design, &trace, survey.subframes, arguments)?
        }
    };
    let events = survey.events;
    console::note(format_args!(
        "{subframes} subframes: {events} events in, {rows} out, {rejected} rejected"
    ));
    Ok(Verdict::Passed)
}

fn print(
    mut engine: impl Engine,
    design: &Design,
    trace: &TraceFile,
    subframes: u64,
    arguments: &Arguments,
) -> Result<Summary> {
    let format = match arguments.format {
        FormatName::Csv => Format::Csv,
        FormatName::Jsonl => Format::JsonLines,
    };
    let mut writer = TraceWriter::for_results(
        BufWriter::new(Results),
        Path::new(STANDARD_OUTPUT),
        format,
        &arguments.columns,
    )?;
    let progress = Progress::default();
    run(&mut engine, trace.events()?, (design.config(), arguments.until), &mut writer, |done| {
        progress.show_subframes(done, subframes)
    })
}

//! `harqgen chart`.

use std::path::{Path, PathBuf};

use harqgen_codegen::internal::write_atomically;
use harqgen_sim::chart::{Chart, Request, draw};
use harqgen_sim::{Error, Result};

use crate::{Verdict, console};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  harqgen chart harq.toml -o timing.svg
  harqgen chart harq.toml trace.csv --from 200 --to 260 -o trace.svg")]
pub struct Arguments {
    /// The TOML configuration
    config: PathBuf,
    /// The input events; `-` for standard input. Without it, each process gets a grant, a NACK and an ACK
    trace: Option<PathBuf>,
    /// The SVG file to write; `-` for standard output
    #[arg(short, long, value_name = "FILE.svg")]
    out: PathBuf,
    /// The first subframe [default: the first row's, or 40 before the first violation]
    #[arg(long, value_name = "TIME")]
    from: Option<u64>,
    /// The last subframe [default: the end of the run, or of 80 columns]
    #[arg(long, value_name = "TIME")]
    to: Option<u64>,
}

pub fn execute(arguments: &Arguments) -> Result<Verdict> {
    let Arguments { config, trace: trace_path, out, from, to } = arguments;
    // This also keeps a slip of the shell from overwriting the trace.
    if out != "-" && !out.extension().is_some_and(|it| it.eq_ignore_ascii_case("svg")) {
        let error = Error::new("a chart is an SVG file", "give a name that ends in .svg");
        return Err(error.in_file(out));
    }
    let design = console::load_design(config)?;
    let trace = trace_path.as_ref().map(|path| console::open_trace(path, &design)).transpose()?;
    let trace = trace.as_ref().map(|(trace, _)| trace);
    let violations = trace.map(|trace| trace.violations()).transpose()?.unwrap_or_default();
    let title = match trace_path {
        Some(trace) => format!("{} with {}", file_name(trace), file_name(config)),
        None => format!("HARQ timing of {}", file_name(config)),
    };
    let request = Request { title: &title, trace, violations: &violations, from: *from, to: *to };
    let Chart { svg, from, to, sequel, violations: shown } = draw(&design, &request)?;
    if out == "-" {
        console::result(svg.trim_end())?;
    } else {
        write_atomically(out, svg.as_bytes())?;
    }

    let mut summary = format!("drew subframes {from} to {to}");
    if !violations.is_empty() {
        summary += &format!(", with {shown} of {} violations", violations.len());
    }
    if let Some(sequel) = sequel {
        summary += &format!("; the run goes on, see --from {sequel}");
    }
    console::note(summary);
    Ok(Verdict::Passed)
}

fn file_name(path: &Path) -> String {
    match path.file_name() {
        Some(name) if path != "-" => name.to_string_lossy().into_owned(),
        _ => "standard input".to_owned(),
    }
}

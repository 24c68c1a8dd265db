//! `harqgen check`.

use std::path::{Path, PathBuf};

use harqgen_sim::check::{Log, Options, Summary, ViolationWriter};
use harqgen_sim::{Error, Result};

use crate::Verdict;
use crate::console::{self, Progress, Results, STANDARD_OUTPUT};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  harqgen check harq.toml device.csv
  harqgen check harq.toml ue.log
  harqgen check harq.toml device.csv --unlogged mac_reset,rar
  harqgen check harq.toml run.fst --scope tb.dut")]
pub struct Arguments {
    /// The TOML configuration
    config: PathBuf,
    /// The log: a trace, an srsUE log, or a VCD or FST of the block's ports; `-` for standard input
    log: PathBuf,
    /// The log starts from a reset and has every input, and an input's empty cell takes its default
    #[arg(long)]
    complete: bool,
    /// Events that may have happened although the log has no row of them
    #[arg(long, value_name = "EVENT,...", value_delimiter = ',', conflicts_with = "complete",
        value_parser = ["mac_reset", "ta_expiry", "rar"])]
    unlogged: Vec<String>,
    /// The block's instance, in a waveform that has several
    #[arg(long, value_name = "NAME")]
    scope: Option<String>,
}

pub fn execute(arguments: &Arguments) -> Result<Verdict> {
    let design = console::load_design(&arguments.config)?;
    let is_unlogged = |event: &str| arguments.unlogged.iter().any(|it| it == event);
    let options = Options {
        is_complete: arguments.complete,
        hides_resets: is_unlogged("mac_reset") || is_unlogged("ta_expiry"),
        hides_responses: is_unlogged("rar"),
        scope: arguments.scope.clone(),
    };
    let log = Log::open(&arguments.log, &design, &options)?;
    log.warnings.iter().for_each(|warning| console::note(format_args!("warning: {warning}")));

    let mut writer = ViolationWriter::new(Results, Path::new(STANDARD_OUTPUT))?;
    let progress = Progress::default();
    let on_progress = |done| progress.show("rows", done, log.records());
    let Summary { inputs, confirmed, not_judged, violations } =
        log.check(|violation| writer.write(&violation), on_progress)?;
    writer.finish()?;
    drop(progress);

    let counts = format!("{confirmed} rows confirmed, {not_judged} not judged, {inputs} inputs");
    match (violations, confirmed) {
        (0, 0) => {
            let remedy = match not_judged {
                0 => "give a log with what the UE sent, such as `pusch` rows",
                _ => {
                    "log more events, fields or subframes; if it starts from a reset, give --complete"
                }
            };
            let cause = format!("nothing could be judged: {counts}");
            return Err(Error::new(cause, remedy).in_file(&arguments.log));
        }
        (0, _) => console::note(format_args!("passed: no violation; {counts}")),
        (1, _) => console::note(format_args!("failed: 1 violation; {counts}")),
        _ => console::note(format_args!("failed: {violations} violations; {counts}")),
    }
    Ok(Verdict::of(violations == 0))
}

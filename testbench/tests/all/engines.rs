//! Runs a trace through the model and the committed RTL, and gives the rows that both print.

use std::collections::HashMap;
use std::path::Path;

use harqgen_codegen::Design;
use harqgen_model::Config;
use harqgen_model::internal::{CONTROL_ADDRESS, ERROR_ADDRESS, setting_writes};
use harqgen_sim::engine::{Engine, Observation, Reference};
use harqgen_sim::regress::matrix;
use harqgen_sim::rtl::Driver;
use harqgen_sim::run::lead_in;
use harqgen_sim::stimulus::{Stimulus, Subframe};
use harqgen_sim::trace::{Format, TraceFile, TraceWriter};
use harqgen_testbench::{committed_block, committed_design};

pub const FDD: &str = "[[cell]]\nduplex = 'fdd'\n";

/// A row of a CSV file, by column.
pub type Row = HashMap<String, String>;

pub fn tdd(config: impl std::fmt::Display) -> String {
    format!("[[cell]]\nduplex = 'tdd'\ntdd_config = {config}\n")
}

pub fn design(config: &str) -> Design {
    Design::parse(config, "test.toml").unwrap_or_else(|error| panic!("{error}"))
}

/// The matrix without its blocks that are named for their cells: they are large, and lie between the others.
pub fn quick_matrix() -> Vec<(String, Design)> {
    matrix().into_iter().filter(|(name, _)| !name.ends_with("-cells")).collect()
}

/// The direction of `subframe` in a TDD configuration (TS 36.211 Table 4.2-2): D, S or U.
pub fn direction(config: u64, subframe: u64) -> char {
    let frames = [
        "DSUUUDSUUU",
        "DSUUDDSUUD",
        "DSUDDDSUDD",
        "DSUUUDDDDD",
        "DSUUDDDDDD",
        "DSUDDDDDDD",
        "DSUUUDSUUD",
    ];
    frames[config as usize].as_bytes()[subframe as usize % 10].into()
}

/// The time of each row of one kind.
pub fn times(output: &[Row], event: &str) -> Vec<u64> {
    select(output, event, "time").iter().map(|it| it.parse().unwrap()).collect()
}

pub fn parse_csv(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.trim_start().as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

pub fn number(row: &Row, column: &str) -> u64 {
    row[column].parse().unwrap_or_else(|_| panic!("no {column} in {row:?}"))
}

/// The given cells of each row of one kind, joined by spaces.
pub fn select(rows: &[Row], event: &str, columns: &str) -> Vec<String> {
    let cells =
        |row: &Row| columns.split(' ').map(|it| row[it].as_str()).collect::<Vec<_>>().join(" ");
    rows.iter().filter(|row| row["event"] == event).map(cells).collect()
}

pub fn print(engine: &mut impl Engine, trace: &TraceFile, span: (&Config, Option<u64>)) -> String {
    let mut bytes = Vec::new();
    let mut writer =
        TraceWriter::for_results(&mut bytes, Path::new("memory"), Format::Csv, &[]).unwrap();
    harqgen_sim::run::run(engine, trace.events().unwrap(), span, &mut writer, |_| {}).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The committed block as a modem would bring it up: registers first, then the cell's time.
fn configured_rtl(design: &Design, start: u64) -> impl Engine {
    let mut driver = Driver::new(committed_block(1), committed_design().hardware(), Some(1));
    let writes =
        setting_writes(driver.hardware(), design.config().to_words()).chain([(CONTROL_ADDRESS, 1)]);
    let settings = writes.map(|(address, value)| Stimulus::write(address, value)).collect();
    let mut seen = Observation::default();
    driver
        .run(
            &Subframe { time: start + 100, next: start, stimuli: settings, since_end: None },
            &mut seen,
        )
        .unwrap();
    driver.transfer(ERROR_ADDRESS, Some((u32::MAX, 0xF))).unwrap();
    driver
}

pub fn run_file(design: &Design, path: &Path, until: Option<u64>) -> Vec<Row> {
    let trace = TraceFile::open(path, design.hardware()).unwrap();
    let start = trace.events().unwrap().next().expect("the trace has an event").unwrap().time;
    let span = (design.config(), until);
    let first = lead_in(design.config(), start).next().map_or(start, |it| it.time);
    let from_model = print(&mut Reference::new(design, ()), &trace, span);
    assert_eq!(
        from_model,
        print(&mut configured_rtl(design, first), &trace, span),
        "the engines differ"
    );
    parse_csv(&from_model)
}

pub fn run_until(config: &str, trace: &str, until: Option<u64>) -> Vec<Row> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, trace).unwrap();
    run_file(&design(config), file.path(), until)
}

pub fn run(config: &str, trace: &str) -> Vec<Row> {
    run_until(config, trace, None)
}

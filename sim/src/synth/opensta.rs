//! Times the harness on standard cells, with an ideal clock and no wires.

use std::path::Path;

use super::names::Names;
use super::{CriticalPath, harness, unintelligible, write};
use crate::Result;
use crate::tool::{OPENSTA, yosys};

/// Any period would do, since the slack is taken from it.
const PERIOD: f64 = 100.0;
/// OpenSTA reads only the plainest Verilog.
const TO_VERILOG: &str = "read_json timed.json; splitnets; opt_clean -purge; rename -hide w:*; \
    write_verilog -noattr -noexpr timed.v";

pub(super) fn time(directory: &Path, names: &Names) -> Result<CriticalPath> {
    yosys(directory, TO_VERILOG)?;
    let script = format!(
        "read_liberty cells.lib\nread_verilog timed.v\nlink_design {}\n\
         create_clock -period {PERIOD} clk_i\nreport_checks -path_delay max -digits 3\n",
        harness::TOP
    );
    write(directory, "timing.tcl", &script)?;
    let report = OPENSTA.run(directory, ["-no_init", "-no_splash", "-exit", "timing.tcl"])?;
    // It exits with 0 even after an error.
    let error = report.lines().find(|line| line.starts_with("Error"));
    let path = critical_path(&report, names).filter(|_| error.is_none());
    path.ok_or_else(|| unintelligible("OpenSTA", error.unwrap_or("no path between registers")))
}

/// From a line such as `0.112  1.450 ^ cell7/Y (NAND2X1)`.
fn arrival_at_pin(line: &str) -> Option<(f64, &str, &str)> {
    let [_, arrival, "^" | "v", pin, _] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return None;
    };
    let (cell, port) = pin.rsplit_once('/')?;
    Some((arrival.parse().ok()?, cell, port))
}

fn critical_path(report: &str, names: &Names) -> Option<CriticalPath> {
    let slack = report.lines().find(|line| line.contains("slack ("))?.split_whitespace().next()?;
    let (arrivals, _) = report.split_once("data arrival time")?;
    let pins: Vec<_> = arrivals.lines().filter_map(arrival_at_pin).collect();
    let [_clock, (launch, first, _), ref gates @ .., (_, last, _)] = pins[..] else { return None };
    let named = gates.iter().filter_map(|&(at, cell, port)| Some((at, names.of_pin(cell, port)?)));
    Some(CriticalPath::new(
        [(launch, names.of_register(first))].into_iter().chain(named),
        (PERIOD - slack.parse::<f64>().ok()?, names.of_register(last)),
    ))
}

//! The generated RTL in each free tool.

use std::collections::BTreeSet;

use harqgen_codegen::Design;
use harqgen_sim::regress::matrix;
use harqgen_sim::rtl::Sources;
use harqgen_sim::tool::{IVERILOG, Tool, VERILATOR};
use rayon::prelude::*;

use crate::engines::{FDD, design, quick_matrix};
use crate::faults::plant;

fn designs() -> Vec<Design> {
    let renamed = "[hardware]\nname = 'Modem_2_uplink_harq_controller_A'\nprogrammable = false\nfeatures = ['all']\n";
    matrix()
        .into_iter()
        .map(|(_, design)| design)
        .chain([design(&format!("{renamed}{FDD}"))])
        .collect()
}

/// All that `tool` says about the sources.
fn complaints(tool: Tool, options: &[&str], sources: &Sources) -> String {
    let work = tempfile::tempdir().unwrap();
    let files = sources.write_to(work.path()).unwrap();
    let output = tool
        .attempt(work.path(), options.iter().copied().chain(files.iter().map(String::as_str)))
        .unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.success() { said } else { format!("{said}{}", output.status) }
}

fn lint(sources: &Sources) -> String {
    complaints(
        VERILATOR,
        &["--lint-only", "-Wall", "--assert", "--top-module", &sources.design.top()],
        sources,
    )
}

/// Fails on any warning, such as that of a misread name, and on any latch.
fn synthesis(sources: &Sources) -> String {
    let script = format!(
        "hierarchy -check -top {}; proc; flatten; opt -fast; check -assert; select -assert-none t:$*dlatch* t:$sr",
        sources.design.top()
    );
    complaints(harqgen_sim::tool::YOSYS, &["-q", "-f", "verilog -sv", "-p", &script], sources)
}

#[test]
fn verilator_lints_every_block_clean_without_a_waiver() {
    designs().par_iter().for_each(|design| {
        let sources = Sources::generated(design);
        assert_eq!(lint(&sources), "");
        assert_eq!(lint(&sources.with_assertions()), "");
        assert!(
            design.sources().iter().all(|file| !file.text.to_lowercase().contains("verilator"))
        );
    });
}

#[test]
fn icarus_compiles_every_block_in_silence() {
    for design in designs() {
        assert_eq!(
            complaints(IVERILOG, &["-g2012", "-o", "out"], &Sources::generated(&design)),
            ""
        );
    }
}

#[test]
fn yosys_synthesises_every_other_quick_block_without_a_latch() {
    quick_matrix().par_iter().step_by(2).with_max_len(1).for_each(|(name, design)| {
        assert_eq!(synthesis(&Sources::generated(design)), "", "{name}");
    });
}

#[test]
#[ignore = "make test-matrix"]
fn yosys_synthesises_every_block_of_the_matrix_without_a_latch() {
    designs().par_iter().for_each(|design| assert_eq!(synthesis(&Sources::generated(design)), ""));
}

#[test]
fn a_planted_latch_and_a_wrong_width_are_found() {
    assert!(
        lint(&plant(&design(FDD), "process", "buffer_q.irv <= 2'd0", "buffer_q.irv <= 3'd4"))
            .contains("WIDTH")
    );
    let without_default =
        plant(&design(FDD), "mcs_rv_rom", "always_comb begin", "always @* if (mcs_i[0]) begin");
    assert!(synthesis(&without_default).contains("dlatch"));
}

#[test]
fn a_block_has_nothing_of_the_features_that_it_lacks() {
    let files = design(&format!("[hardware]\nprogrammable = false\n{FDD}")).sources();
    for word in [
        "cell_tdd_config",
        "psel_i",
        "gap_offset",
        "in_bundles",
        "sps_enabled",
        "cell_uppts_pusch",
        "scheduled_by_i",
        "withdrawn",
        "paired",
        "cell1",
        "harq_ack",
        "repeating",
        "srs_config",
        "signalling_state",
    ] {
        assert!(files.iter().all(|file| !file.text.contains(word)), "{word}");
    }
}

/// Asks for every debug address, and names each memory that is read beyond its end.
const DEBUG_SWEEP: &str = r#"
module sweep;
  logic clk = 1'b0, rst_n = 1'b0;
  logic [11:0] address = '0;
  always #1 clk = !clk;
  harq_top u (.clk_i(clk), .rst_ni(rst_n), .tti_i(1'b0), .in_valid_i(1'b0), .dbg_addr_i(address));
  initial begin
    #4 rst_n = 1'b1;
    wait (u.dbg_valid_o);
    repeat (4096) begin
      @(negedge clk);
      if (u.u_core.u_process_memory.read_location >= $size(u.u_core.u_process_memory.processes)) $display("memory");
      if (u.u_asynchronous.u_grant_queue.location >= $size(u.u_asynchronous.u_grant_queue.entries)) $display("queue");
      if (u.u_uplink_control.u_acknowledgement.u_pdsch_history.location >= 3 * 16) $display("history");
      address++;
    end
    $display("swept");
    $finish;
  end
endmodule
"#;

fn overruns(sources: &Sources) -> BTreeSet<String> {
    let work = tempfile::tempdir().unwrap();
    let files = sources.write_to(work.path()).unwrap();
    std::fs::write(work.path().join("sweep.sv"), DEBUG_SWEEP).unwrap();
    let options = ["-g2012", "-o", "sweep"].into_iter().chain(files.iter().map(String::as_str));
    IVERILOG.run(work.path(), options.chain(["sweep.sv"])).unwrap();
    let mut simulation = std::process::Command::new("vvp");
    let said = simulation.args(["-n", "sweep"]).current_dir(&work).output().unwrap().stdout;
    String::from_utf8_lossy(&said).lines().map(str::to_owned).collect()
}

#[test]
fn no_debug_address_reads_beyond_a_memory() {
    let design = design(&format!("[hardware]\nfeatures = ['pucch', 'laa']\ncells = 3\n{FDD}"));
    assert_eq!(Vec::from_iter(overruns(&Sources::generated(&design))), ["swept"]);
    for (memory, module, guard, unguarded) in [
        ("memory", "debug", "= is_process ?", "= 1'b1 ?"),
        ("queue", "process_memory", " && dbg_addr_i[8:6] <= LAST_CELL", ""),
        ("history", "pdsch_history", " && dbg_addr_i[6:4] < 3'(harq_pkg::CELLS)", ""),
    ] {
        assert!(overruns(&plant(&design, module, guard, unguarded)).contains(memory), "{memory}");
    }
}

#[test]
fn lines_fit_100_columns() {
    let named = format!("[hardware]\nname = 'lte_harq'\nfeatures = ['all']\ncells = 5\n{FDD}");
    let designs = matrix().into_iter().map(|(_, design)| design).chain([design(&named)]);
    for file in designs.flat_map(|design| design.sources()) {
        assert_eq!(file.text.lines().find(|line| line.len() > 100), None, "{}", file.path);
    }
}

/// The first name in `source` that stands alone in parentheses, other than those of a call or a keyword.
fn idle_parentheses(source: &str) -> Option<String> {
    let code: String = source
        .lines()
        .flat_map(|it| it.split("//").next())
        .flat_map(str::split_whitespace)
        .collect();
    let is_name =
        |it: &str| it.trim_start_matches('!').chars().all(|it| it.is_alphanumeric() || it == '_');
    code.match_indices('(').find_map(|(start, _)| {
        let (inner, _) = code[start + 1..].split_once(')')?;
        (code[..start].ends_with(['=', '&', '|', '?', ':', '!', '(']) && is_name(inner))
            .then(|| inner.to_owned())
    })
}

#[test]
fn a_missing_feature_leaves_no_parentheses_behind() {
    assert_eq!(idle_parentheses("if (a) b = f(c) || (!d);").as_deref(), Some("!d"));
    for file in matrix().iter().flat_map(|(_, design)| design.sources()) {
        assert_eq!(idle_parentheses(&file.text), None, "{}", file.path);
    }
}

//! The example testbench under `verilator --binary`.

use std::fs;

use harqgen_codegen::Design;

use crate::workspace::{FIXED, Workspace};

const SOURCES: &str =
    "-F sv/harqgen.f -F rtl/harq.f examples/example_tb.sv --top-module example_tb";
const EXTRAS: &str = "-F rtl/fixed.f tests/fixed_shadow.sv tests/dpi_calls.sv";
const UNOPTIMISED: &str = "-MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0'";

/// A fault: its module, the text that it follows, its own text, and what the scoreboard must say.
///
/// `@` is true when the run asks for this fault, so that one build has them all.
const FAULTS: &[(&str, &str, &str, &str)] = &[
    ("harq_process", "<= buffer_q.tx_nb + 5'd1", " + 5'(@)", "a word differs"),
    ("harq_encoder", "out_valid_o <= announce", " && !@", "a word is missing"),
    ("harq_encoder", "if (out_ready_i", " || @", "a word did not wait to be taken"),
    ("harq_encoder", "assign announce =", " @ ||", "a word is not expected"),
    ("harq_registers", "commit_settings_o = open_subframe_i", " && !@", "harqgen: a word "),
    ("harq_mac_registers", "? mac_value", " ^ 32'(@)", "prdata_o is"),
    ("harq_registers", "pslverr_o = access", " && !@", "pslverr_o is 0"),
    ("fixed_process", "<= buffer_q.tx_nb + 5'd1", " + 5'(@)", "harqgen: a word differs"),
    ("fixed_encoder", "out_valid_o <= announce", " && !@", "at the end, a word is missing"),
];

fn plant_faults(work: &Workspace) {
    for (index, (module, place, fault, _)) in FAULTS.iter().enumerate() {
        let path = work.path(&format!("rtl/{module}.sv"));
        let text = fs::read_to_string(&path).unwrap();
        assert!(text.contains(place), "{module} has no `{place}`");
        let fault = fault.replace('@', &format!("($test$plusargs(\"fault{index}.\") != 0)"));
        fs::write(path, text.replacen(place, &format!("{place}{fault}"), 1)).unwrap();
    }
}

#[test]
fn it_passes_on_the_generated_blocks_and_fails_on_each_planted_fault() {
    let (work, design) = (Workspace::new(), Design::default());
    fs::write(work.path("harq.toml"), design.to_toml()).unwrap();
    for design in [design, Design::parse(FIXED, "fixed.toml").unwrap()] {
        design.generate(work.path("rtl"), harqgen_codegen::Overwrite::Own).unwrap();
    }
    work.run(&format!("verilator --lint-only -Wall --timing {SOURCES} {EXTRAS}"));
    plant_faults(&work);
    let files = format!("{SOURCES} {EXTRAS} \"$PWD/lib/libharqgen.a\"");
    work.run(&format!("verilator --binary --assert -j 2 {UNOPTIMISED} {files}"));

    for seed in 1..=2 {
        let said = work.run(&format!("obj_dir/Vexample_tb +verilator+seed+{seed}"));
        let summaries =
            said.lines().filter_map(|it| it.strip_suffix(" words matched, 0 differences"));
        let matched: Vec<u32> =
            summaries.map(|it| it.rsplit(' ').next().unwrap().parse().unwrap()).collect();
        assert!(matched.len() == 2 && matched.iter().all(|&words| words > 2000), "{said}");
        assert!(
            said.contains(concat!(env!("CARGO_PKG_VERSION"), " is at 30 and shows ")),
            "{said}"
        );
        assert!(said.contains("40030\n"), "the lead time and the time: {said}");
    }
    for (index, (module, place, _, message)) in FAULTS.iter().enumerate() {
        let (passed, said) = work.attempt(&format!("obj_dir/Vexample_tb +fault{index}."));
        assert!(!passed && said.contains(message), "{module}, {place}: {said}");
    }

    fs::write(work.path("harq.toml"), "[[cell]]\nduplex = 'fd'").unwrap();
    let (passed, said) = work.attempt("obj_dir/Vexample_tb");
    assert!(!passed && said.contains("harq.toml:2"), "{said}");
}

//! `cosim`, `prove` and `mutate`.

use crate::workspace::{PROGRAM, Workspace};

#[test]
fn a_mismatch_leaves_a_short_trace_a_waveform_and_a_command_that_reproduces_it() {
    let work = Workspace::new();
    work.generate_faulty("my rtl; $(touch oops)");
    let report =
        work.shell("harqgen cosim a.toml --rtl 'my rtl; $(touch oops)' --seed 5").expect(1).out;
    for part in [
        "mismatch at time ",
        ".tx_nb\n  model: 1\n  rtl:   2\n",
        "events before it:\n  ",
        " grant ",
    ] {
        assert!(report.contains(part), "{report}");
    }
    // One grant is enough; a second row may mark the end.
    assert!((2..=3).contains(&work.read("harqgen-out/mismatch-1/trace.csv").lines().count()));
    assert!(work.read("harqgen-out/mismatch-1/waves.vcd").contains("buffer_q"));

    let again = work.shell(report.lines().last().unwrap()).expect(1).out;
    assert!(again.contains(".tx_nb\n") && again.contains("mismatch-2/"), "{again}");
    assert!(!work.path("oops").exists());
    work.shell("harqgen cosim a.toml harqgen-out/mismatch-1/trace.csv").expect(0);
}

#[test]
fn a_fault_behind_a_reconfiguration_is_shrunk_with_its_register_writes() {
    let work = Workspace::new();
    work.shell("harqgen generate a.toml -o rtl").expect(0);
    work.edit(
        "rtl/harq_phich_groups_rom.sv",
        "{7'd75, harq_pkg::PHICH_NG_2}: groups_o = 5'd19",
        "{7'd75, harq_pkg::PHICH_NG_2}: groups_o = 5'd18",
    );
    let report = work.shell("harqgen cosim a.toml --rtl rtl").expect(1).out;
    let trace = work.read("harqgen-out/mismatch-1/trace.csv");
    assert!(trace.lines().count() <= 8 && trace.contains(",write,"), "{trace}");
    assert!(
        work.shell(report.lines().last().unwrap()).expect(1).out.contains("field: phich_due.n_")
    );
}

#[test]
fn a_passing_run_says_what_it_compared_and_writes_its_waves() {
    let work = Workspace::new();
    let report = work.shell("harqgen cosim a.toml --subframes 300 --waves w.vcd").expect(0).out;
    assert!(report.starts_with("passed: ") && report.contains(" 300 subframes"), "{report}");
    assert!(work.read("w.vcd").contains("$enddefinitions"));
    work.shell("harqgen cosim a.toml --subframes 300 --waves w.fst").expect(0);
    assert_eq!(
        std::fs::read(work.path("w.fst")).unwrap()[0],
        0,
        "an FST starts with its header block"
    );
    assert!(!work.path("harqgen-out").exists());
}

#[test]
fn rtl_that_does_not_compile_is_bad_input_and_rtl_that_stops_is_a_mismatch() {
    let work = Workspace::new();
    work.shell("harqgen generate a.toml -o rtl").expect(0);
    work.edit(
        "rtl/harq_meas_gap.sv",
        "endmodule",
        "always @(posedge clk_i) if (rst_ni && phase_q == 9) $finish;\nendmodule",
    );
    assert!(
        work.shell("harqgen cosim a.toml --rtl rtl").expect(1).out.contains("harq_meas_gap.sv:")
    );
    work.edit("rtl/harq_meas_gap.sv", "endmodule", "endmodul");
    assert!(
        work.shell("harqgen cosim a.toml --rtl rtl").expect(2).err.contains("harq_meas_gap.sv:")
    );
}

#[test]
fn a_missing_tool_is_named_with_its_package() {
    let work = Workspace::new();
    let cases = [
        ("cosim a.toml", "verilator"),
        ("regress", "verilator"),
        ("signoff", "verilator"),
        ("prove a.toml", "yosys"),
        ("mutate a.toml", "yosys"),
        ("regress --slurm", "slurm-wlm"),
    ];
    for (command, package) in cases {
        let said = work.shell(&format!("PATH=/nowhere '{PROGRAM}' {command}")).expect(2).err;
        assert!(said.contains(&format!("apt-get install {package}")), "{command}: {said}");
    }
}

#[test]
fn prove_and_mutate_report_on_the_smallest_block() {
    let work = Workspace::new();
    work.write("fixed.toml", "[hardware]\nprogrammable = false\n[[cell]]\nduplex = 'fdd'\n");
    let proofs = work.shell("harqgen prove fixed.toml --timeout 60").expect(0).out;
    assert!(proofs.contains("one_pusch_per_tti"), "{proofs}");
    let mutants =
        work.shell("harqgen mutate fixed.toml --mutants 3 --subframes 20000").expect(0).out;
    assert!(mutants.contains("100.0%"), "{mutants}");
}

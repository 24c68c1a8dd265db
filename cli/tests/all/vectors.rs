//! `harqgen vectors`, and its testbench in Icarus.

use crate::workspace::{Finished, Workspace, checkout};

const PIN_FAULTS: &str = "time,event,address,value\n0,grant,,\n1,bad_strobe,,\n2,double_strobe,,\n\
    3,write,0xC,15\n4,late_word,,\n5,late_apply,,\n6,reset,,\n7,grant,,\n\
    40,idle,,\n90,time_jump,,\n";

/// Plays the vectors in `v` to the block in `rtl`.
fn play(work: &Workspace) -> Finished {
    work.shell("cd rtl && iverilog -g2012 -o ../bench -f harq.f ../v/harq_vectors_tb.sv").expect(0);
    work.shell("vvp -n bench +vectors=v")
}

#[test]
fn the_generated_blocks_pass_on_random_stimulus_and_on_faults_of_the_pins() {
    let work = Workspace::new();
    work.write("pins.csv", PIN_FAULTS);
    work.write("fixed.toml", std::fs::read(checkout("examples/fixed_fdd.toml")).unwrap());
    for config in ["a.toml", "fixed.toml"] {
        work.shell(&format!("harqgen generate {config} -o rtl")).expect(0);
        // The eNB may grant nothing for 600 subframes, so the run must be well beyond that.
        for (stimulus, fewest) in [("--seed 3 --subframes 1500", 100), ("pins.csv", 10)] {
            work.shell(&format!("harqgen vectors {config} {stimulus} -o v")).expect(0);
            let words = work.read("v/harq_expected.hex").lines().count();
            let said = play(&work).expect(0).out;
            assert!(words >= fewest && said.starts_with(&format!("passed: {words} ")), "{said}");
        }
        let sources = "-F rtl/harq.f v/harq_vectors_tb.sv";
        work.shell(&format!("verilator --lint-only -Wall --timing {sources}")).expect(0);
    }
}

#[test]
fn each_planted_fault_fails() {
    let work = Workspace::new();
    work.write("t.csv", format!("{PIN_FAULTS}91,read,0x100,\n92,read,0x7FC,\n93,phich,,\n"));
    work.shell("harqgen vectors a.toml t.csv -o v").expect(0);
    for (module, right, wrong, message) in [
        ("process", "<= buffer_q.tx_nb + 5'd1", "<= buffer_q.tx_nb + 5'd2", ": word "),
        ("process", "<= buffer_q.tx_nb + 5'd1", "<= 'x", "failed in step"),
        ("encoder", "out_valid_o <= announce", "out_valid_o <= 1'b0", "the count of output words"),
        ("encoder", "if (out_ready_i)", "if (1'b1)", "out_valid_o is 'h0"),
        ("errors", "raised | (errors_q & ~errors_to_clear_i)", "raised | errors_q", "error_o is"),
        ("errors", "irq_o = |", "irq_o = &", "irq_o is"),
        ("mac_registers", "? mac_value", "? ~mac_value", "prdata_o is"),
        ("registers", "pslverr_o = access", "pslverr_o = 1'b0", "pslverr_o is"),
        ("timebase", "idle_o = seq_idle_i", "idle_o = 1'b0", "the block hangs"),
    ] {
        work.shell("harqgen generate a.toml -o rtl --force").expect(0);
        work.edit(&format!("rtl/harq_{module}.sv"), right, wrong);
        let said = play(&work).expect(1).out;
        assert!(said.contains(message) && !said.contains("passed"), "{wrong}: {said}");
    }
}

#[test]
fn a_file_that_is_missing_or_cut_short_fails() {
    let work = Workspace::new();
    work.write("t.csv", "time,event\n0,grant\n");
    work.shell("harqgen generate a.toml -o rtl").expect(0);
    for damage in ["sed -i '$d' v/*stimulus.hex", "sed -i '$d' v/*expected.hex", "rm v/*.hex"] {
        work.shell(&format!("harqgen vectors a.toml t.csv -o v --force && {damage}")).expect(0);
        assert!(play(&work).expect(1).out.contains("failed in step"), "{damage}");
    }
    work.write("t.csv", "time,event\n0,idle\n");
    work.shell("harqgen vectors a.toml t.csv -o v").expect(0);
    assert!(play(&work).expect(0).out.starts_with("passed: 0 "));
}

#[test]
fn the_seed_alone_decides_the_files_and_edits_are_kept() {
    let work = Workspace::new();
    let vectors = |options: &str| work.shell(&format!("harqgen vectors a.toml {options}"));
    work.shell("harqgen generate a.toml -o v").expect(0);
    vectors("--seed 2 -o v").expect(0);
    vectors("--seed 2 -o w").expect(0);
    let second = work.read("v/harq_stimulus.hex");
    assert!(second == work.read("w/harq_stimulus.hex"));
    vectors("--seed 3 -o w").expect(0);
    assert!(second != work.read("w/harq_stimulus.hex"));

    // The block and its vectors share a directory, and neither removes the other.
    work.shell("harqgen generate a.toml -o v && test -f v/harq_top.sv").expect(0);
    work.edit("v/harq_vectors_tb.sv", "harq_top", "my_top");
    assert!(vectors("--seed 3 -o v").expect(2).err.contains("harq_vectors_tb.sv: it was edited"));
    assert!(second == work.read("v/harq_stimulus.hex"));
    vectors("--seed 3 -o v --force").expect(0);
    assert!(!work.read("v/harq_vectors_tb.sv").contains("my_top"));
}

#[test]
fn bad_input_writes_nothing() {
    let work = Workspace::new();
    work.write("empty.csv", "time,event\n");
    work.write("long.csv", "time,event\n0,idle\n3000000,idle\n");
    work.write("bad.csv", "time,event,mcs\n0,grant,1\n1,grant,32\n");
    for (options, message) in [
        ("empty.csv", "empty.csv: it has no input events"),
        ("bad.csv", "bad.csv:3"),
        ("--subframes 0", "--subframes"),
        ("long.csv", "use fewer subframes"),
    ] {
        let said = work.shell(&format!("harqgen vectors a.toml {options} -o v")).expect(2).err;
        assert!(said.contains(message) && !work.path("v").exists(), "{said}");
    }
}

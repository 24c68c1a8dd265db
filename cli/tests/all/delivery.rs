//! The FuseSoC core, the constraints and the saved configuration, each in its own tool.

use crate::consumers::{fusesoc, rdl_fields, slang};
use crate::workspace::{FDD, Workspace, checkout};

const LIBERTY: &str = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";

fn generate(work: &Workspace, hardware: &str) {
    work.write("a.toml", format!("[hardware]\n{hardware}\n{FDD}"));
    work.shell("harqgen generate a.toml -o rtl").expect(0);
}

#[test]
fn the_saved_configuration_gives_the_same_delivery() {
    let work = Workspace::new();
    work.write("a.toml", format!("[hardware]\nbus = 'AXI4_Lite'\nreset = 'synchronous'\n{FDD}"));
    let examples = std::fs::read_dir(checkout("examples")).unwrap().map(|it| it.unwrap().path());
    let configs = examples.filter(|path| path.extension().is_some_and(|it| it == "toml"));
    for config in configs.chain([work.path("a.toml")]) {
        work.shell(&format!("rm -rf a b && harqgen generate '{}' -o a", config.display()))
            .expect(0);
        work.shell("harqgen generate a/*.config.toml -o b && diff -r a b").expect(0);
    }
    work.edit("a/harq.config.toml", "reset = \"synchronous\"", "");
    work.shell("harqgen generate a/harq.config.toml -o b && diff a/harq_meas_gap.sv b").expect(1);
}

#[test]
fn fusesoc_lints_the_core() {
    let work = Workspace::new();
    generate(&work, "bus = 'axi4_lite'\nreset = 'synchronous'");
    let lint = format!("{} --cores-root rtl run --clean --target lint harqgen:ip:harq", fusesoc());
    work.shell(&lint).expect(0);
    work.edit("rtl/harq.core", "      - harq_meas_gap.sv\n", "");
    let failure = work.shell(&lint).expect(1);
    assert!((failure.out + &failure.err).contains("harq_meas_gap"));
}

#[test]
fn two_blocks_named_as_keywords_live_in_one_design() {
    let work = Workspace::new();
    generate(&work, "name = 'struct'\nbus = 'axi4_lite'");
    generate(&work, "name = 'default'\nreset = 'synchronous'\nfeatures = ['tdd']");

    work.write(
        "chip/chip.sv",
        "module chip;\n  struct_top a ();\n  default_top b ();\nendmodule\n",
    );
    work.write(
        "chip/chip.core",
        "CAPI=2:\nname: ::chip:1\nfilesets:\n  rtl:\n    file_type: systemVerilogSource\n    \
         files: [chip.sv]\n    depend: [harqgen:ip:struct, harqgen:ip:default]\ntargets:\n  \
         default:\n    filesets: [rtl]\n    toplevel: chip\n    flow: lint\n    \
         flow_options: {tool: verilator, verilator_options: [-Wall, -Wno-PINMISSING]}\n",
    );
    let roots = "--cores-root rtl --cores-root chip";
    work.shell(&format!("{} {roots} run --flag harqgen_assertions ::chip", fusesoc())).expect(0);
    assert_eq!(work.shell("grep -h _bind.sv build/*/*/*.vc").expect(0).out.lines().count(), 2);
    work.shell(&format!("{} -F rtl/struct.f -F rtl/default.f rtl/dv/*", slang())).expect(0);

    work.write("chip.rdl", "addrmap chip { struct_regs a @ 0; default_regs b @ 0x1000; };");
    let fields = work.shell(&format!("{} rtl/*.rdl chip.rdl", rdl_fields())).expect(0).out;
    assert!(fields.contains("TDD r 4 256 0\n") && fields.contains("TDD r 4100 256 1\n"));

    work.write(
        "chip.c",
        "#include \"struct_regs.h\"\n#include \"default_regs.h\"\n\
         #include \"struct_words.h\"\n#include \"default_words.h\"\nint main(void) { return \
         (STRUCT_FEATURES_RESET ^ DEFAULT_FEATURES_RESET) != DEFAULT_FEATURES_TDD_MASK; }\n",
    );
    work.shell("gcc -Wall -Werror -I rtl -o program chip.c && ./program").expect(0);
}

#[test]
fn a_name_that_is_no_identifier_writes_nothing() {
    let work = Workspace::new();
    for name in ["", "2fast", "_harq", "my-harq", "a b", "härq", "a$", &"a".repeat(33)] {
        work.write("a.toml", format!("[hardware]\nname = '{name}'\n{FDD}"));
        let said = work.shell("harqgen generate a.toml -o rtl").expect(2).err;
        assert!(said.contains("a.toml:2: hardware.name") && !work.path("rtl").exists(), "{said}");
    }
}

#[test]
fn opensta_finds_every_port_constrained_and_the_clock_met() {
    let work = Workspace::new();
    generate(&work, "bus = 'axi4_lite'");
    work.write(
        "map.ys",
        format!(
            "hierarchy -top harq_top; proc; flatten; opt -fast; memory; techmap; opt_expr; opt_clean\n\
             dfflibmap -liberty {LIBERTY}; abc -script +strash;map;topo;buffer,-N,16 -liberty {LIBERTY}\n\
             setundef -zero; splitnets\n\
             opt_clean -purge; insbuf -buf BUFX2 A Y; write_verilog -noattr -noexpr ../gates.v\n"
        ),
    );
    work.shell("cd rtl && yosys -q -f 'verilog -sv' -s ../map.ys $(cat harq.f)").expect(0);
    work.write(
        "time.tcl",
        format!(
            "read_liberty {LIBERTY}\nread_verilog gates.v\nlink_design harq_top\nread_sdc rtl/harq.sdc\n\
             check_setup -verbose -no_clock -no_input_delay -no_output_delay -loops\n\
             report_checks -format end\nexit\n"
        ),
    );
    // OpenSTA exits with 0 whatever it finds.
    let timing = || work.shell("sta -no_splash time.tcl 2>&1").expect(0).out;
    let said = timing();
    let complains = ["Warning", "Error", "VIOLATED"].iter().any(|it| said.contains(it));
    assert!(said.contains("(MET)") && !complains, "{said}");

    work.edit("rtl/harq.sdc", "set period 32.552", "set period 1");
    work.edit("rtl/harq.sdc", "{tti_i}", "{rst_ni}");
    work.edit("rtl/harq.sdc", "{irq_o}", "{idle_o}");
    let said = timing();
    assert!(["VIOLATED", "  tti_i\n", "  irq_o\n"].iter().all(|it| said.contains(it)), "{said}");
}

/// The manual tells monitors to use these.
#[test]
fn the_top_module_has_the_wires_of_apb4_behind_axi4_lite() {
    let work = Workspace::new();
    generate(&work, "bus = 'axi4_lite'");
    let top = work.read("rtl/harq_top.sv");
    for wire in ["psel", "penable", "pwrite", "paddr", "pwdata", "pstrb", "prdata", "pslverr"] {
        assert!(top.contains(&format!(" {wire};")), "{wire}");
    }
}

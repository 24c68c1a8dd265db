//! The synchronous reset and the AXI4-Lite port.

use harqgen_codegen::Design;
use harqgen_codegen::internal::{InputPins, OutputPins};
use harqgen_sim::cosim::lockstep;
use harqgen_sim::rtl::{Device, Driver, Flavor, Instance, Simulator, Sources};
use harqgen_sim::stimulus::Source;

use crate::consumers::slang;
use crate::workspace::{FDD, Workspace};

const AXI: &str = "bus = 'axi4_lite'\n";
const SYNCHRONOUS: &str = "reset = 'synchronous'\n";

fn workspace(options: &[&str]) -> Workspace {
    let work = Workspace::new();
    work.write("b.toml", format!("[hardware]\n{}{FDD}", options.concat()));
    work
}

#[test]
fn each_option_lints_clean_in_four_tools() {
    for (option, asynchronous_flops) in [(AXI, "-assert-min 100"), (SYNCHRONOUS, "-assert-none")] {
        let work = workspace(&[option]);
        work.shell("harqgen generate b.toml -o .").expect(0);
        let synthesis = format!(
            "hierarchy -check -top harq_top; proc; flatten; check -assert; \
             select -assert-none t:$*dlatch*; simplemap t:$adff; select {asynchronous_flops} t:$_DFF_P??_"
        );
        let silent = [
            "verilator --lint-only -Wall -f harq.f dv/*".to_owned(),
            "iverilog -g2012 -o out -f harq.f".to_owned(),
            format!("yosys -q -f 'verilog -sv' -p '{synthesis}' $(cat harq.f)"),
        ];
        for command in silent {
            assert_eq!(work.shell(&format!("{command} 2>&1")).expect(0).out, "", "{command}");
        }
        let slang = format!("{} -f harq.f dv/*", slang());
        work.shell(&slang).expect(0);
        work.edit("harq_process.sv", "buffer_q.irv <= 2'd0", "buffer_q.irv <= 3'd4");
        work.shell(&slang).expect(1);
    }
}

#[test]
fn a_synchronous_reset_leaves_no_edge_but_the_clock_in_the_largest_block() {
    let edges = |reset| {
        let work = workspace(&["features = ['all']\ncells = 5\n", AXI, reset]);
        work.shell("harqgen generate b.toml -o rtl").expect(0);
        work.shell("grep -rhoE '(pos|neg)edge +\\w+' rtl | sort -u").out
    };
    assert_eq!(edges(SYNCHRONOUS), "posedge clk_i\n");
    assert_eq!(edges(""), "negedge rst_ni\nposedge clk_i\n");
}

#[test]
fn both_options_run_and_co_simulate() {
    let work = workspace(&[AXI, SYNCHRONOUS]);
    let said = work.shell("harqgen cosim b.toml --subframes 5000").expect(0).out;
    assert!(said.starts_with("passed") && said.contains(" 5000 subframes"), "{said}");

    let writes = "0,write,0x100,0x402\n0,write,0x008,1\n";
    work.write("t.csv", format!("time,event,address,value\n{writes}2,grant,,\n"));
    let printed = work.shell("harqgen run b.toml t.csv --engine rtl").expect(0).out;
    assert_eq!(printed, work.shell("harqgen run a.toml t.csv").expect(0).out);
    assert_eq!(printed.matches(",pusch,").count(), 2, "{printed}");
}

/// A block whose inputs are altered, as if it had a fault.
struct Faulty(Instance, fn(&mut InputPins));

impl Device for Faulty {
    fn clock(&mut self, inputs: &InputPins, outputs: &mut OutputPins) -> Result<(), String> {
        let mut inputs = *inputs;
        self.1(&mut inputs);
        self.0.clock(&inputs, outputs)
    }
}

#[test]
fn the_awkward_handshakes_find_faults_that_prompt_ones_miss() {
    let design = Design::load(workspace(&[AXI, SYNCHRONOUS]).path("b.toml")).unwrap();
    let simulator = Simulator::build(&Sources::generated(&design), Flavor::default()).unwrap();
    let faults: [fn(&mut InputPins); 5] = [
        |pins| pins.axi_bready_i = 1,
        |pins| pins.axi_rready_i = 1,
        |pins| pins.axi_wvalid_i = pins.axi_awvalid_i,
        |pins| pins.axi_awvalid_i = pins.axi_wvalid_i,
        |pins| pins.axi_araddr_i |= pins.axi_awaddr_i * pins.axi_awvalid_i,
    ];
    for (number, fault) in faults.into_iter().enumerate() {
        let is_found = [None, Some(1)].map(|pacing| {
            let mut driver =
                Driver::new(Faulty(simulator.start(1), fault), design.hardware(), pacing);
            let outcome = lockstep(&design, &mut driver, (Source::Random(3000), 1), (), |_| {});
            outcome.unwrap().mismatch.is_some()
        });
        assert_eq!(is_found, [false, true], "fault {number}");
    }
}

#[test]
fn the_vectors_play_through_both_options() {
    let work = workspace(&[AXI, SYNCHRONOUS]);
    let transfers = "0,write,0x100,0x402\n0,read,0x100,\n0,read,0x7FC,\n0,write,0,1\n";
    work.write(
        "t.csv",
        format!("time,event,address,value\n{transfers}1,grant,,\n9,reset,,\n9,read,0x100,\n"),
    );
    let generate = || work.shell("harqgen generate b.toml -o . --force").expect(0);
    let play =
        || work.shell("iverilog -g2012 -o bench -f harq.f harq_vectors_tb.sv && vvp -n bench");
    for stimulus in ["--subframes 300", "t.csv"] {
        generate();
        work.shell(&format!("harqgen vectors b.toml {stimulus} -o .")).expect(0);
        assert!(play().expect(0).out.starts_with("passed"));
    }
    for (right, wrong, message) in [
        ("axi_rdata_o <= prdata_i", "axi_rdata_o <= ~prdata_i", "axi_rdata_o is"),
        ("axi_bresp_o <= pslverr_i", "axi_bresp_o <= 1'b0", "axi_bresp_o is"),
        ("axi_rresp_o <= pslverr_i", "axi_rresp_o <= 1'b0", "axi_rresp_o is"),
        ("axi_wready_o = done", "axi_wready_o = 1'b0", "the requests not taken"),
    ] {
        generate();
        work.edit("harq_axi_bridge.sv", right, wrong);
        assert!(play().expect(1).out.contains(message), "{wrong}");
    }
}

#[test]
fn a_bad_option_is_refused_with_its_line_and_a_remedy() {
    for (options, message) in [
        ("\nreset = 'sync'\n", "use \"asynchronous\", \"synchronous\""),
        ("\nbus = 'ahb'\n", "use \"apb4\", \"axi4_lite\""),
        ("programmable = false\nbus = 'axi4_lite'\n", "set programmable = true"),
    ] {
        let said = workspace(&[options]).shell("harqgen generate b.toml -o rtl").expect(2).err;
        assert!(said.contains("b.toml:3: hardware.") && said.contains(message), "{said}");
    }
}

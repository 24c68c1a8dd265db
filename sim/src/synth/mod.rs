//! Area and clock rate, from Yosys with nextpnr or OpenSTA.
//!
//! The block is mapped once. That same netlist is counted, timed and simulated.

mod area;
mod harness;
mod liberty;
mod names;
mod netlist;
mod nextpnr;
mod opensta;
mod target;
mod timing;

use std::fs;
use std::path::Path;

use harqgen_codegen::Design;
use tempfile::TempDir;

use crate::cosim::{Outcome, lockstep};
use crate::rtl::{Driver, Flavor, Simulator, Sources};
use crate::stimulus::Source;
use crate::tool::{scratch_directory, yosys, yosys_on};
use crate::{Error, Result};
use area::Scale;
pub use area::{Area, ModuleArea};
use names::Names;
use netlist::Netlist;
pub use target::Target;
pub use timing::{CriticalPath, Step, Timing};

/// Up to this many subframes, optimising a netlist's simulator takes longer than it saves.
const BRIEF_RUN: u64 = 10_000;
/// The sources lie apart, so that none can have the name of a working file.
const RTL: &str = "rtl";
/// Leaves the debug outputs open, and ties the address low.
const TIE_OFF: &str = "delete -port w:dbg_*; connect -nounset -set dbg_addr_i 0";

/// What to build the block for.
#[derive(Debug, Clone, Copy)]
pub struct Flow {
    /// The device or the cell library.
    pub target: Target,
    /// Tie the debug port off, as a chip would.
    pub ties_debug_off: bool,
}

/// A block that is mapped to the cells of a target.
pub struct Synthesis {
    design: Design,
    flow: Flow,
    scale: Scale,
    work: TempDir,
    /// The paths of the sources in `work`, in order.
    files: Vec<String>,
    netlist: Netlist,
}

fn write(directory: &Path, name: &str, text: &str) -> Result<()> {
    let path = directory.join(name);
    fs::write(&path, text).map_err(Error::writing(&path))
}

fn read(directory: &Path, name: &str) -> Result<String> {
    let path = directory.join(name);
    fs::read_to_string(&path).map_err(Error::reading(&path))
}

/// The error for output of `tool` that is not as its known versions write it.
fn unintelligible(tool: &str, detail: impl std::fmt::Display) -> Error {
    let cause = format!("cannot understand what {tool} wrote: {detail}");
    Error::new(cause, "use the versions that `make synth-tools` installs")
}

impl Synthesis {
    /// Maps `sources`.
    pub fn run(sources: &Sources, flow: Flow) -> Result<Self> {
        let work = scratch_directory()?;
        let scale = flow.target.prepare(work.path())?;
        let rtl = work.path().join(RTL);
        fs::create_dir(&rtl).map_err(Error::writing(&rtl))?;
        let files = sources.write_to(&rtl)?.iter().map(|it| format!("{RTL}/{it}")).collect();
        let (design, netlist) = (sources.design.clone(), Netlist::default());
        let mut synthesis = Self { design, flow, scale, work, files, netlist };

        let top = synthesis.design.top();
        let mapping = flow.target.flat_mapping(&top);
        synthesis.read_rtl_and(&format!(
            "{mapping}; check -assert; select {top}; write_rtlil -selected block.il; \
             json -o block.json"
        ))?;
        synthesis.netlist = Netlist::read(synthesis.work.path(), "block.json")?;
        synthesis.expect_all_mapped().map(|()| synthesis)
    }

    /// A cell that is left generic would have no area and no delay.
    fn expect_all_mapped(&self) -> Result<()> {
        let block = self.netlist.module(&self.design.top())?;
        match block.cell_types().find(|kind| kind.starts_with('$')) {
            Some(kind) => Err(Error::new(
                format!("Yosys cannot map the block's {kind} to the {}", self.flow.target),
                "take latches and other unusual logic out of the RTL",
            )),
            None => Ok(()),
        }
    }

    fn read_rtl_and(&self, script: &str) -> Result<()> {
        let top = self.design.top();
        let script = if self.flow.ties_debug_off {
            format!("hierarchy -top {top}; proc; cd {top}; {TIE_OFF}; cd; {script}")
        } else {
            script.to_owned()
        };
        yosys_on(self.work.path(), "verilog -sv", &self.files, &script)
    }

    /// The area of the block alone.
    pub fn area(&self) -> Result<Area> {
        Ok(self.scale.area(self.netlist.module(&self.design.top())?.cell_types()))
    }

    /// The modules, largest first. Flattening loses them, so this maps the block again without.
    pub fn modules(&self) -> Result<Vec<ModuleArea>> {
        let top = self.design.top();
        let mapping = self.flow.target.mapping_by_module(&top);
        self.read_rtl_and(&format!("{mapping}; json -o modules.json"))?;
        self.scale.modules(&Netlist::read(self.work.path(), "modules.json")?, &top)
    }

    /// Times the netlist between the registers of a harness. `seed` decides an FPGA's placement.
    pub fn timing(&self, seed: u32) -> Result<Timing> {
        let (directory, target) = (self.work.path(), self.flow.target);
        let block = self.netlist.module(&self.design.top())?;
        write(directory, "harness.sv", &harness::render(&self.design, block))?;
        // The block is a black box while the harness is mapped, so that none of it is lost.
        yosys(
            self.work.path(),
            &format!(
                "read_rtlil -lib block.il; read_verilog -sv harness.sv; {}; \
             read_rtlil -overwrite block.il; flatten; hierarchy -top {top}; \
             rename -enumerate -pattern {}% t:*; blackbox =A:whitebox; write_json timed.json",
                target.flat_mapping(harness::TOP),
                names::ANONYMOUS_CELL,
                top = harness::TOP,
            ),
        )?;
        let timed = Netlist::read(directory, "timed.json")?;
        let names = Names::of(timed.module(harness::TOP)?);
        match target.fpga() {
            Some(fpga) => nextpnr::time(fpga, directory, seed, &names),
            None => opensta::time(directory, &names).map(Timing::Path),
        }
    }

    /// Runs the netlist in lockstep with the model, on random stimulus.
    pub fn cosimulate(
        &self,
        subframes: u64,
        seed: u64,
        on_subframe: impl FnMut(u64),
    ) -> Result<Outcome> {
        let (design, models) = (&self.design, self.flow.cell_models()?);
        // Verilator cannot take the undefined addresses that `proc` leaves in a RAM's model.
        yosys(
            self.work.path(),
            &format!(
                "read_rtlil block.il; {models}; hierarchy -check -top {}; splitnets; opt_clean -purge; \
             proc; opt -mux_undef; memory -nomap -nordff; flatten; opt_expr; opt_clean -purge; \
             write_verilog -noattr gates.v",
                design.top()
            ),
        )?;
        let mut gates =
            Sources { design: design.clone(), order: Vec::new(), files: Default::default() };
        gates.push("gates.v".to_owned(), read(self.work.path(), "gates.v")?);
        let flavor = Flavor { brief: subframes <= BRIEF_RUN, ..Flavor::default() };
        let instance = Simulator::build(&gates, flavor)?.start(seed);
        let mut driver = Driver::new(instance, design.hardware(), Some(seed));
        lockstep(design, &mut driver, (Source::Random(subframes), seed), (), on_subframe)
    }
}

impl Flow {
    /// Fails if the netlist could not be co-simulated, before any time is spent on it.
    pub fn expect_simulable(self) -> Result<()> {
        self.cell_models().map(drop)
    }

    /// The Yosys command that reads the behaviour of the target's cells.
    fn cell_models(self) -> Result<&'static str> {
        let refuse = |cause, remedy| Err(Error::new(cause, remedy));
        match self.target {
            _ if self.ties_debug_off => refuse(
                "co-simulation reads the block's state through the debug port",
                "leave out --no-debug-port or --cosim",
            ),
            Target::Ecp5 => refuse(
                "Yosys has no simulation model of the ECP5's block RAM",
                "use --cosim with --target ice40 or osu018",
            ),
            Target::Ice40 => Ok("read_verilog -defer +/ice40/cells_sim.v"),
            Target::Osu018 => Ok("read_liberty -ignore_miss_func cells.lib"),
        }
    }
}

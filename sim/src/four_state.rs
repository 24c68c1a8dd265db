//! Replays a co-simulation in Icarus Verilog, where an uninitialised bit is an X.

use std::fmt::Write;
use std::fs;

use harqgen_codegen::internal::{InputPins, OutputPins, replay_bench};
use harqgen_model::internal::Hardware;
use serde::{Deserialize, Serialize};

use crate::cosim::lockstep;
use crate::rtl::{Device, Driver, Flavor, Instance, Simulator, Sources};
use crate::stimulus::Source;
use crate::tool::{IVERILOG, VVP, scratch_directory};
use crate::{Error, Result};

/// The result of a replay.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct FourState {
    /// The clocks recorded.
    pub clocks: u64,
    /// The first output that was X, Z, or other than under Verilator.
    pub failure: Option<String>,
}

struct Recorder {
    instance: Instance,
    hardware: Hardware,
    lines: String,
}

impl Device for Recorder {
    fn clock(&mut self, inputs: &InputPins, outputs: &mut OutputPins) -> Result<(), String> {
        self.instance.clock(inputs, outputs)?;
        let pins =
            inputs.values().chain(outputs.values()).filter(|(port, _)| port.is_in(&self.hardware));
        pins.for_each(|(_, value)| {
            write!(self.lines, "{value:x} ").expect("a string takes any text")
        });
        self.lines.push('\n');
        Ok(())
    }
}

/// Records the pins of `subframes` random subframes under Verilator, and replays them.
pub fn replay(sources: &Sources, subframes: u64) -> Result<FourState> {
    let (design, seed) = (&sources.design, 1);
    // Icarus is far slower than even an unoptimised simulator.
    let flavor = Flavor { brief: true, ..Flavor::default() };
    let instance = Simulator::build(&sources.clone().with_assertions(), flavor)?.start(seed);
    let recorder = Recorder { instance, hardware: design.hardware(), lines: String::new() };
    let mut driver = Driver::new(recorder, design.hardware(), Some(seed));
    let outcome = lockstep(design, &mut driver, (Source::Random(subframes), seed), (), |_| {})?;

    let work = scratch_directory()?;
    let directory = work.path();
    fs::write(directory.join("pins.txt"), &driver.device.lines)
        .map_err(Error::writing(directory))?;
    let mut bench = sources.clone();
    bench.push("replay.sv".to_owned(), replay_bench(design));
    let options = ["-g2012", "-o", "replay.vvp"].map(str::to_owned);
    IVERILOG.run(directory, options.into_iter().chain(bench.write_to(directory)?))?;
    let said = VVP.run(directory, ["-n", "replay.vvp"])?;

    let is_whole = said.lines().any(|line| line == format!("replayed {}", driver.clocks));
    let failure = (!is_whole).then(|| said.trim().trim_start_matches("failed: ").to_owned());
    Ok(FourState {
        clocks: driver.clocks,
        failure: failure.or(outcome.mismatch.map(|it| it.to_string())),
    })
}

//! The inputs of every clock of a co-simulation, for other drivers to replay.

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;
use std::time::Instant;

use harqgen_codegen::Design;
use harqgen_codegen::internal::{InputPins, OutputPins, Port};
use harqgen_sim::cosim::lockstep_ahead;
use harqgen_sim::rtl::{Device, Driver, Instance, Simulator};
use harqgen_sim::stimulus::Source;

use crate::Result;

const SEED: u64 = 1;

pub struct Recording {
    /// A line of the inputs' names, and a line of their values in hexadecimal for each clock.
    pub path: PathBuf,
    clocks: u64,
    checksum: u32,
}

struct Recorder<'a> {
    instance: Instance,
    design: &'a Design,
    lines: String,
    /// Of the low 32 bits of each output word that is taken.
    checksum: u32,
}

impl Device for Recorder<'_> {
    fn clock(&mut self, inputs: &InputPins, outputs: &mut OutputPins) -> Result<(), String> {
        self.instance.clock(inputs, outputs)?;
        for (_, value) in inputs.values().filter(|(port, _)| port.is_in(&self.design.hardware())) {
            write!(self.lines, "{value:x} ").expect("a string takes any text");
        }
        self.lines.push('\n');
        if inputs.rst_ni & inputs.out_ready_i & outputs.out_valid_o != 0 {
            self.checksum = self.checksum.wrapping_mul(31).wrapping_add(outputs.out_data_o as u32);
        }
        Ok(())
    }
}

pub fn inputs(design: &Design) -> impl Iterator<Item = &'static Port> {
    InputPins::PORTS.iter().filter(|port| port.is_in(&design.hardware()))
}

fn cosimulate<D: Device>(design: &Design, device: D, subframes: u64) -> Result<Driver<D>> {
    let mut driver = Driver::new(device, design.hardware(), Some(SEED));
    match lockstep_ahead(design, &mut driver, (Source::Random(subframes), SEED), |_| {})?.mismatch {
        Some(mismatch) => Err(mismatch.to_string().into()),
        None => Ok(driver),
    }
}

/// Clocks a second, with the stimulus, the model and the comparison.
pub fn lockstep_rate(design: &Design, simulator: Simulator, subframes: u64) -> Result<f64> {
    let (instance, started) = (simulator.start(SEED), Instant::now());
    let clocks = cosimulate(design, instance, subframes)?.clocks;
    Ok(clocks as f64 / started.elapsed().as_secs_f64())
}

impl Recording {
    pub fn make(
        design: &Design,
        simulator: Simulator,
        subframes: u64,
        path: PathBuf,
    ) -> Result<Self> {
        let lines = inputs(design).map(|port| port.name).collect::<Vec<_>>().join(" ") + "\n";
        let recorder = Recorder { instance: simulator.start(SEED), design, lines, checksum: 0 };
        let driver = cosimulate(design, recorder, subframes)?;
        fs::write(&path, &driver.device.lines)?;
        Ok(Self { path, clocks: driver.clocks, checksum: driver.device.checksum })
    }

    /// The clocks a second of a replay that printed `replayed CLOCKS CHECKSUM SECONDS`.
    pub fn rate_of_replay(&self, printed: &str) -> Result<f64> {
        let expected = format!("replayed {} {} ", self.clocks, self.checksum);
        let seconds = printed.lines().find_map(|line| line.strip_prefix(&expected));
        let seconds =
            seconds.ok_or_else(|| format!("a replay did not say `{expected}`:\n{printed}"))?;
        Ok(self.clocks as f64 / seconds.parse::<f64>()?)
    }
}

//! Shows that the proofs are not vacuous: the prover's own circuit reaches every cover statement.
//!
//! A retransmission lies over a hundred clocks deep, too far for a bounded search. So the circuit
//! is driven with random stimulus, and each cover gets an actual input sequence as its witness.

use std::fs;
use std::path::Path;

use harqgen_codegen::Design;
use harqgen_codegen::internal::{InputPins, OutputPins, Property};

use super::aiger::Aiger;
use super::circuit::Circuit;
use super::{Status, TO_GATES};
use crate::engine::{Engine, Observation};
use crate::rtl::{Device, Driver};
use crate::stimulus::{Random, Timeline};
use crate::tool::yosys;
use crate::{Error, Result};

/// About as many as the circuit of the smallest block takes in a second, and the most that are tried.
const SUBFRAMES: (u64, u64) = (1000, 15_000);
const COVER_TO_WIRE: &str =
    "module \\$cover (input A, EN); (* keep *) wire \\_TECHMAP_REPLACE_.hit = A & EN; endmodule";

struct Watched {
    circuit: Circuit,
    clock: u64,
    /// The output of each cover statement, and its status so far.
    covers: Vec<(String, Status)>,
}

impl Device for Watched {
    fn clock(&mut self, inputs: &InputPins, outputs: &mut OutputPins) -> Result<(), String> {
        self.circuit.clock(inputs, outputs)?;
        for (output, status) in &mut self.covers {
            if *status == Status::Unreached && self.circuit.port(output) != 0 {
                *status = Status::Reached { clock: self.clock };
            }
        }
        self.clock += 1;
        Ok(())
    }
}

/// The status of each of `covers` in `design.il` of `directory`.
pub(super) fn reach(
    directory: &Path,
    design: &Design,
    covers: &[Property],
    seconds: u32,
) -> Result<Vec<Status>> {
    fs::write(directory.join("cover.v"), COVER_TO_WIRE).map_err(Error::writing(directory))?;
    let script = format!(
        "read_rtlil design.il; flatten; delete t:$assert; techmap -map cover.v t:$cover; \
         expose w:*.hit; {TO_GATES}; write_aiger -ascii -zinit -symbols covers.aag"
    );
    yosys(directory, &script)?;
    let circuit = Circuit::new(Aiger::read(&directory.join("covers.aag"))?);
    let output =
        |cover: &Property| (format!("u_top.u_assertions.{}.hit", cover.name), Status::Unreached);
    let watched = Watched { circuit, clock: 0, covers: covers.iter().map(output).collect() };

    let mut driver = Driver::new(watched, design.hardware(), Some(1));
    let subframes = SUBFRAMES.1.min(SUBFRAMES.0 * u64::from(seconds));
    let mut timeline = Timeline::new(Random::new(design, 1, subframes).map(Ok))?;
    let mut seen = Observation::default();
    while driver.device.covers.iter().any(|(_, status)| *status == Status::Unreached)
        && let Some(subframe) = timeline.advance()?.filter(|subframe| subframe.since_end.is_none())
        && driver.run(subframe, &mut seen).is_ok()
    {}
    Ok(driver.device.covers.into_iter().map(|(_, status)| status).collect())
}

//! Simulates the and-inverter graph that the prover sees.

use fastrand::Rng;
use harqgen_codegen::internal::{InputPins, OutputPins};
use harqgen_model::internal::Word;

use super::aiger::{Aiger, Literal};
use crate::rtl::Device;

pub(super) struct Circuit {
    aiger: Aiger,
    values: Vec<bool>,
}

fn level(values: &[bool], literal: Literal) -> bool {
    values[literal as usize / 2] ^ (literal % 2 == 1)
}

impl Circuit {
    /// Inputs that are no port stand for undefined values, and get random ones.
    pub fn new(aiger: Aiger) -> Self {
        let (mut values, mut rng) = (vec![false; aiger.variables as usize + 1], Rng::with_seed(1));
        aiger.inputs.iter().for_each(|&literal| values[literal as usize / 2] = rng.bool());
        Self { aiger, values }
    }

    /// The value of the port `name` in the last clock; 0 if there is no such port.
    pub fn port(&self, name: &str) -> Word {
        let bits = self.aiger.ports.get(name).into_iter().flatten();
        bits.fold(0, |word, &(bit, literal)| word | Word::from(level(&self.values, literal)) << bit)
    }
}

impl Device for Circuit {
    fn clock(&mut self, inputs: &InputPins, outputs: &mut OutputPins) -> Result<(), String> {
        let Self { aiger, values } = self;
        for (port, word) in inputs.values() {
            for &(bit, literal) in aiger.ports.get(port.name).into_iter().flatten() {
                values[literal as usize / 2] = word >> bit & 1 == 1;
            }
        }
        for &[gate, left, right] in &aiger.gates {
            values[gate as usize / 2] = level(values, left) & level(values, right);
        }
        let next: Vec<bool> = aiger.latches.iter().map(|&[_, next]| level(values, next)).collect();
        *outputs = OutputPins::from_values(|port| self.port(port.name));
        for ([latch, _], level) in self.aiger.latches.iter().zip(next) {
            self.values[*latch as usize / 2] = level;
        }
        Ok(())
    }
}

//! Simulates the and-inverter graph that the prover sees.

use bitvec::vec::BitVec;
use fastrand::Rng;
use harqgen_codegen::internal::{InputPins, OutputPins};
use harqgen_model::internal::Word;

use super::aiger::{Aiger, Literal};
use crate::rtl::Device;

/// Few gates change in a clock, so only those behind a change are evaluated.
pub(super) struct Circuit {
    aiger: Aiger,
    nets: Nets,
}

struct Nets {
    values: Vec<bool>,
    /// The gates that read each variable.
    readers: Vec<Vec<usize>>,
    /// The gates whose operands have changed.
    stale: BitVec,
}

impl Nets {
    fn level(&self, literal: Literal) -> bool {
        self.values[literal as usize / 2] ^ (literal % 2 == 1)
    }

    fn drive(&mut self, literal: Literal, level: bool) {
        let variable = literal as usize / 2;
        if std::mem::replace(&mut self.values[variable], level) != level {
            self.readers[variable].iter().for_each(|&gate| self.stale.set(gate, true));
        }
    }
}

impl Circuit {
    /// Inputs that are no port stand for undefined values, and get random ones.
    pub fn new(aiger: Aiger) -> Self {
        let (mut values, mut rng) = (vec![false; aiger.variables as usize + 1], Rng::with_seed(1));
        aiger.inputs.iter().for_each(|&literal| values[literal as usize / 2] = rng.bool());
        let mut readers = vec![Vec::new(); values.len()];
        for (index, [_, operands @ ..]) in aiger.gates.iter().enumerate() {
            operands.iter().for_each(|&it| readers[it as usize / 2].push(index));
        }
        let stale = BitVec::repeat(true, aiger.gates.len());
        Self { aiger, nets: Nets { values, readers, stale } }
    }

    /// The value of the port `name` in the last clock; 0 if there is no such port.
    pub fn port(&self, name: &str) -> Word {
        let bits = self.aiger.ports.get(name).into_iter().flatten();
        bits.fold(0, |word, &(bit, literal)| word | Word::from(self.nets.level(literal)) << bit)
    }
}

impl Device for Circuit {
    fn clock(&mut self, inputs: &InputPins, outputs: &mut OutputPins) -> Result<(), String> {
        let Self { aiger, nets } = self;
        for (port, word) in inputs.values() {
            for &(bit, literal) in aiger.ports.get(port.name).into_iter().flatten() {
                nets.drive(literal, word >> bit & 1 == 1);
            }
        }
        // A gate comes after its operands, so one pass settles all.
        for chunk in 0..nets.stale.as_raw_slice().len() {
            while let pending @ 1.. = nets.stale.as_raw_slice()[chunk] {
                nets.stale.as_raw_mut_slice()[chunk] &= pending - 1;
                let index = chunk * usize::BITS as usize + pending.trailing_zeros() as usize;
                if let Some(&[gate, left, right]) = aiger.gates.get(index) {
                    nets.drive(gate, nets.level(left) & nets.level(right));
                }
            }
        }
        let changing = aiger.latches.iter().filter(|it| nets.level(it[0]) != nets.level(it[1]));
        let changing: Vec<_> = changing.map(|&[latch, _]| latch).collect();
        *outputs = OutputPins::from_values(|port| self.port(port.name));
        changing.into_iter().for_each(|latch| self.nets.drive(latch, !self.nets.level(latch)));
        Ok(())
    }
}

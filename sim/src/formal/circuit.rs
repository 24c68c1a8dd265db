//! Simulates the and-inverter graph that the prover sees.

use std::collections::HashMap;

use fastrand::Rng;
use harqgen_codegen::internal::{InputPins, OutputPins};
use harqgen_model::internal::Word;

use crate::rtl::Device;

/// Twice a variable's number, plus 1 if it is inverted.
type Literal = u32;

/// An ASCII AIGER circuit with symbols.
pub(super) struct Circuit {
    values: Vec<bool>,
    latches: Vec<[Literal; 2]>,
    gates: Vec<[Literal; 3]>,
    /// Each bit of each port.
    ports: HashMap<String, Vec<(u32, Literal)>>,
}

fn rows<const N: usize>(lines: &mut std::str::Lines, count: Literal) -> Option<Vec<[Literal; N]>> {
    let row = |line: &str| {
        line.split(' ').map_while(|it| it.parse().ok()).collect::<Vec<_>>().try_into().ok()
    };
    lines.take(count as usize).map(row).collect()
}

impl Circuit {
    /// Inputs that are no port stand for undefined values, and get random ones.
    pub fn parse(aiger: &str) -> Option<Self> {
        let mut lines = aiger.strip_prefix("aag ")?.lines();
        let [variables, inputs, latches, outputs, gates] = rows(&mut lines, 1)?[0];
        let (inputs, latches) = (rows::<1>(&mut lines, inputs)?, rows(&mut lines, latches)?);
        let (outputs, gates) = (rows::<1>(&mut lines, outputs)?, rows(&mut lines, gates)?);
        let mut ports: HashMap<_, Vec<_>> = HashMap::new();
        // A symbol line is such as `o12 prdata_o[3]`, with every name that the bit has.
        for (head, names) in
            lines.take_while(|line| *line != "c").filter_map(|it| it.split_once(' '))
        {
            let literal = match head.split_at_checked(1)? {
                ("i", index) => inputs.get(index.parse::<usize>().ok()?),
                ("o", index) => outputs.get(index.parse::<usize>().ok()?),
                _ => continue,
            };
            for name in names.split(' ') {
                let (name, bit) = name
                    .strip_suffix(']')
                    .and_then(|it| it.rsplit_once('['))
                    .unwrap_or((name, "0"));
                ports.entry(name.to_owned()).or_default().push((bit.parse().ok()?, literal?[0]));
            }
        }
        let (mut values, mut rng) = (vec![false; variables as usize + 1], Rng::with_seed(1));
        inputs.iter().for_each(|[literal]| values[*literal as usize / 2] = rng.bool());
        Some(Self { values, latches, gates, ports })
    }

    fn level(&self, literal: Literal) -> bool {
        self.values[literal as usize / 2] ^ (literal % 2 == 1)
    }

    /// The value of the port `name` in the last clock; 0 if there is no such port.
    pub fn port(&self, name: &str) -> Word {
        let bits = self.ports.get(name).into_iter().flatten();
        bits.fold(0, |word, &(bit, literal)| word | Word::from(self.level(literal)) << bit)
    }
}

impl Device for Circuit {
    fn clock(&mut self, inputs: &InputPins, outputs: &mut OutputPins) -> Result<(), String> {
        for (port, word) in inputs.values() {
            for &(bit, literal) in self.ports.get(port.name).into_iter().flatten() {
                self.values[literal as usize / 2] = word >> bit & 1 == 1;
            }
        }
        for index in 0..self.gates.len() {
            let [output, left, right] = self.gates[index];
            self.values[output as usize / 2] = self.level(left) & self.level(right);
        }
        *outputs = OutputPins::from_values(|port| self.port(port.name));
        let next: Vec<bool> = self.latches.iter().map(|&[_, next]| self.level(next)).collect();
        for ([latch, _], level) in self.latches.iter().zip(next) {
            self.values[*latch as usize / 2] = level;
        }
        Ok(())
    }
}

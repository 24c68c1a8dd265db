//! And-inverter graphs, as Yosys writes them and as ABC reads them.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use crate::{Error, Result};

/// Twice a variable's number, plus 1 if it is inverted. 0 is false and 1 is true.
pub(crate) type Literal = u32;

/// A circuit whose latches all start at 0.
#[derive(Debug, Default)]
pub(crate) struct Aiger {
    pub variables: u32,
    pub inputs: Vec<Literal>,
    /// Each latch and its next value.
    pub latches: Vec<[Literal; 2]>,
    pub outputs: Vec<Literal>,
    /// Each gate and its two operands, operands first.
    pub gates: Vec<[Literal; 3]>,
    /// The number and the literal of each bit of each port.
    pub ports: HashMap<String, Vec<(u32, Literal)>>,
}

fn rows<const N: usize>(lines: &mut std::str::Lines, count: u32) -> Option<Vec<[Literal; N]>> {
    let row = |line: &str| {
        line.split(' ').map_while(|it| it.parse().ok()).collect::<Vec<_>>().try_into().ok()
    };
    lines.take(count as usize).map(row).collect()
}

impl Aiger {
    /// Reads the result of `write_aiger -ascii -zinit -symbols`.
    pub fn read(path: &Path) -> Result<Self> {
        let text = std::fs::read_to_string(path).map_err(Error::reading(path))?;
        Self::parse(&text).ok_or_else(|| {
            Error::new(
                "`yosys` wrote an AIGER file that cannot be read",
                "use the yosys package of Debian 12",
            )
        })
    }

    fn parse(text: &str) -> Option<Self> {
        let mut lines = text.strip_prefix("aag ")?.lines();
        let [variables, inputs, latches, outputs, gates] = rows(&mut lines, 1)?[0];
        let mut aiger = Self {
            variables,
            inputs: rows::<1>(&mut lines, inputs)?.into_flattened(),
            latches: rows(&mut lines, latches)?,
            outputs: rows::<1>(&mut lines, outputs)?.into_flattened(),
            gates: rows(&mut lines, gates)?,
            ports: HashMap::new(),
        };
        // A symbol line is such as `o12 prdata_o[3]`, with every name that the bit has.
        for (head, names) in
            lines.take_while(|line| *line != "c").filter_map(|it| it.split_once(' '))
        {
            let literal = match head.split_at_checked(1)? {
                ("i", index) => *aiger.inputs.get(index.parse::<usize>().ok()?)?,
                ("o", index) => *aiger.outputs.get(index.parse::<usize>().ok()?)?,
                _ => continue,
            };
            for name in names.split(' ') {
                let (name, bit) = name
                    .strip_suffix(']')
                    .and_then(|it| it.rsplit_once('['))
                    .unwrap_or((name, "0"));
                aiger.ports.entry(name.to_owned()).or_default().push((bit.parse().ok()?, literal));
            }
        }
        Some(aiger)
    }

    /// Of memories that were cut out: makes each bit read 0 that is only ever written with 0.
    pub fn zero_unwritten_bits(&mut self) {
        let mut zeros = HashSet::new();
        for (name, written) in &self.ports {
            let Some(memory) = name.strip_suffix(".WR_DATA") else { continue };
            let writers = self.ports.get(&format!("{memory}.WR_CLK")).map_or(1, Vec::len);
            let width = (written.len() / writers) as u32;
            let is_zero = |bit: u32| {
                written.iter().all(|&(it, value)| it % width != bit % width || value == 0)
            };
            let read = self.ports.get(&format!("{memory}.RD_DATA")).into_iter().flatten();
            zeros.extend(read.filter(|(bit, _)| is_zero(*bit)).map(|(_, input)| input / 2));
        }
        let operands = self.gates.iter_mut().flat_map(|[_, operands @ ..]| operands);
        let next_values = self.latches.iter_mut().map(|[_, next]| next);
        for literal in operands.chain(next_values).chain(&mut self.outputs) {
            if zeros.contains(&(*literal / 2)) {
                *literal %= 2;
            }
        }
    }

    /// Cuts off the next value of each latch that no output ever depends on.
    pub fn idle_unobserved_latches(&mut self) {
        let mut operands = vec![[0; 2]; self.variables as usize + 1];
        self.gates
            .iter()
            .for_each(|&[gate, left, right]| operands[gate as usize / 2] = [left, right]);
        self.latches.iter().for_each(|&[latch, next]| operands[latch as usize / 2] = [next, 0]);
        let (mut is_observed, mut unvisited) = (vec![false; operands.len()], self.outputs.clone());
        while let Some(literal) = unvisited.pop() {
            if !std::mem::replace(&mut is_observed[literal as usize / 2], true) {
                unvisited.extend(operands[literal as usize / 2]);
            }
        }
        for [latch, next] in &mut self.latches {
            *next *= Literal::from(is_observed[*latch as usize / 2]);
        }
    }

    /// The binary format. Variables must be numbered inputs first, then latches, then gates.
    pub fn to_binary(&self) -> Vec<u8> {
        let Self { variables, inputs, latches, outputs, gates, .. } = self;
        let mut text = format!(
            "aig {variables} {} {} {} {}\n",
            inputs.len(),
            latches.len(),
            outputs.len(),
            gates.len()
        );
        text.extend(
            latches.iter().map(|[_, next]| next).chain(outputs).map(|it| format!("{it}\n")),
        );
        let mut bytes = text.into_bytes();
        for &[gate, left, right] in gates {
            for mut delta in [gate - left.max(right), left.abs_diff(right)] {
                while delta >= 0x80 {
                    bytes.push(delta as u8 | 0x80);
                    delta >>= 7;
                }
                bytes.push(delta as u8);
            }
        }
        bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_bit_that_is_never_set_reads_zero() {
        let text = "aag 3 3 0 4 0\n2\n4\n6\n0\n6\n3\n4\n\
            i0 m.RD_DATA[0]\ni1 m.RD_DATA[1]\no0 m.WR_DATA[0]\no1 m.WR_DATA[1]\n";
        let mut circuit = Aiger::parse(text).unwrap();
        circuit.zero_unwritten_bits();
        assert_eq!(circuit.outputs, [0, 6, 1, 4]);
    }
}

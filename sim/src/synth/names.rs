//! Finds what the RTL calls the cells and nets that a timing tool reports.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::harness::BLOCK_PREFIX;
use super::netlist::{Bit, Cell, Module};

/// What a cell without a name of its own is called, before its number. Only memories have one.
pub(super) const ANONYMOUS_CELL: &str = "cell";
/// The sums and carries of both FPGAs' cells.
const ARITHMETIC_OUTPUTS: [&str; 5] = ["O", "CO", "S0", "S1", "COUT"];

pub(super) struct Names<'a> {
    module: &'a Module,
    /// The best of each net's names in the block, or else the source line that computes it.
    best: HashMap<Bit, &'a str>,
}

/// A net has a name in each module that it passes. That in its driver says most.
fn remoteness(name: &str) -> u8 {
    match name.rsplit_once('_') {
        Some((_, "q")) => 0,
        Some((_, "o")) => 1,
        Some((_, "i")) => 3,
        _ => 2,
    }
}

fn data_input(flip_flop: &Cell) -> Option<Bit> {
    flip_flop.pin("D").or(flip_flop.pin("DI"))
}

impl<'a> Names<'a> {
    /// The names in a flattened harness.
    pub fn of(module: &'a Module) -> Self {
        // Each name that Yosys makes up has a dollar sign.
        let named = module.wires.iter().filter(|(name, _)| !name.contains('$'));
        let mut wires: Vec<_> = named
            .filter_map(|(name, wire)| Some((name.strip_prefix(BLOCK_PREFIX)?, wire)))
            .collect();
        wires.sort_by_key(|(name, wire)| {
            (remoteness(name), wire.bits.len(), Reverse(name.matches('.').count()))
        });
        let mut best = HashMap::new();
        for (name, wire) in wires {
            for &bit in wire.bits.iter().filter(|bit| matches!(bit, Bit::Net(_))) {
                best.entry(bit).or_insert(name);
            }
        }
        for (cell, origin) in module.cells.values().filter_map(|it| Some((it, it.origin()?))) {
            for bit in ARITHMETIC_OUTPUTS.iter().filter_map(|port| cell.pin(port)) {
                best.entry(bit).or_insert(origin);
            }
        }
        Self { module, best }
    }

    fn of_bit(&self, bit: Option<Bit>) -> Option<&'a str> {
        self.best.get(&bit?).copied()
    }

    /// The signal on a net that is given as `wire` or `wire[index]`.
    pub fn of_net(&self, net: &str) -> Option<&'a str> {
        let indexed = || {
            let (name, index) = net.strip_suffix(']')?.rsplit_once('[')?;
            let wire = self.module.wires.get(name)?;
            wire.bits.get(usize::try_from(index.parse::<i64>().ok()? - wire.offset).ok()?)
        };
        self.of_bit(self.module.wires.get(net).map_or_else(indexed, |it| it.bits.first()).copied())
    }

    /// The signal on a pin of a cell.
    pub fn of_pin(&self, cell: &str, port: &str) -> Option<&'a str> {
        self.of_bit(self.module.cells.get(cell)?.pin(port))
    }

    /// The register or memory that `cell` holds. A register of the harness goes by its port.
    pub fn of_register(&self, cell: &str) -> &'a str {
        self.find_register(cell).unwrap_or("(no name in the RTL)")
    }

    fn find_register(&self, placed: &str) -> Option<&'a str> {
        // nextpnr adds to the name of a cell that it packs.
        let ends = placed.rmatch_indices(['_', '$']).map(|(end, _)| end);
        let (name, cell) = ([placed.len()].into_iter().chain(ends))
            .find_map(|end| self.module.cells.get_key_value(&placed[..end]))?;
        if let Some(memory) = name.strip_prefix(BLOCK_PREFIX) {
            let is_index = |part: &str| part.starts_with(|it: char| it.is_ascii_digit());
            let mut dots = memory.match_indices('.').map(|(dot, _)| dot);
            return Some(
                dots.find(|dot| is_index(&memory[dot + 1..])).map_or(memory, |dot| &memory[..dot]),
            );
        }
        // An iCE40 logic cell is named after the LUT in front of its flip-flop.
        let flip_flop = match cell.pin("O") {
            Some(output) => self.module.cells.values().find(|it| data_input(it) == Some(output))?,
            None => cell,
        };
        self.of_bit(flip_flop.pin("Q")).or(self.of_bit(data_input(flip_flop)))
    }
}

//! Expressions over the cells of a block. In a pattern, `#` is a cell's index and `@` the package.

use harqgen_model::internal::{Hardware, SETTLING_CLOCKS};

use super::layout::{braced, wrapped};
use super::{BlockView, logic};

/// The bits that tell the cells of `hardware` apart.
pub(super) fn index_width(hardware: &Hardware) -> u32 {
    hardware.cells.next_power_of_two().ilog2()
}

impl BlockView<'_> {
    fn terms(&self, pattern: &str) -> Vec<String> {
        let pattern = pattern.replace('@', &self.pkg);
        (0..self.cells).map(|cell| pattern.replace('#', &cell.to_string())).collect()
    }

    /// The start of an assignment to `target`. With several cells it has a register, for which the
    /// machines wait, since choosing the cell in hand makes every path longer.
    pub fn piped(&self, target: &str) -> String {
        if self.aggregates {
            format!("always_ff @(posedge clk_i) {target} <=")
        } else {
            format!("assign {target} =")
        }
    }

    /// The clocks for which the machines wait for all such registers.
    pub fn settling_clocks(&self) -> u32 {
        SETTLING_CLOCKS
    }

    /// `pattern` for each cell, with `separator` between them.
    pub fn each_cell(&self, pattern: &str, separator: &str) -> String {
        wrapped(&self.terms(pattern), separator, 12)
    }

    /// The type of a signal with a bit for each cell.
    pub fn cell_mask_logic(&self) -> String {
        logic(self.cells as u32)
    }

    /// The type of one with `width` bits for each.
    pub fn per_cell_logic(&self, width: u32) -> String {
        logic(width * self.cells as u32)
    }

    /// A signal with a bit for each cell, whose bits are `pattern`.
    pub fn cell_mask(&self, pattern: &str) -> String {
        braced(&self.terms(pattern).into_iter().rev().collect::<Vec<_>>())
    }

    /// `pattern` for the cell whose index is the signal `index`.
    pub fn select(&self, pattern: &str, index: &str) -> String {
        let terms = self.terms(pattern);
        let choices = terms.iter().enumerate().skip(1);
        let chain: String =
            choices.map(|(cell, it)| format!("\n      {index} == 3'd{cell} ? {it} :")).collect();
        format!("{chain} {}", terms[0]).trim_start_matches(' ').to_owned()
    }

    /// The address in the memory of a process. The cell's index starts at bit `lsb` of `cell`.
    pub fn location(&self, cell: &str, lsb: u32, tb: &str, process: &str) -> String {
        let msb = (lsb + index_width(&self.hardware)).saturating_sub(1);
        let cell = self.aggregates.then(|| format!("{cell}[{msb}:{lsb}]"));
        let terms: Vec<_> = cell.into_iter().chain(self.mimo.then(|| tb.to_owned())).collect();
        if terms.is_empty() {
            process.to_owned()
        } else {
            format!("{{{}, {process}}}", terms.join(", "))
        }
    }

    /// The bits that tell its cells apart.
    pub fn cell_index_width(&self) -> u32 {
        index_width(&self.hardware)
    }

    /// The width of an address in the history of receptions.
    pub fn history_width(&self) -> u32 {
        4 + index_width(&self.hardware)
    }

    /// The number of words in the memory.
    pub fn memory_depth(&self) -> usize {
        ((self.cells * self.hardware.blocks() - 1) << self.address_width) + self.processes
    }
}

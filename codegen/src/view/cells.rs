//! Expressions over the cells of a block. In a pattern, `#` is a cell's index and `@` the package.

use harqgen_model::internal::{Hardware, SETTLING_CLOCKS, Word};

use super::layout::braced;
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
        self.terms(pattern).join(&format!("{separator} "))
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

    /// Whether `pattern` holds for any cell that the mask `enabled` has.
    pub fn any_serving(&self, pattern: &str) -> String {
        if self.aggregates {
            format!("|(enabled & {})", self.cell_mask(pattern))
        } else {
            self.terms(pattern).concat()
        }
    }

    /// The primary cell's bit of the signal `mask`.
    pub fn primary_of(&self, mask: &str) -> String {
        if self.aggregates { format!("{mask}[0]") } else { mask.to_owned() }
    }

    /// Whether any bit of the signal `mask` is set.
    pub fn any_of(&self, mask: &str) -> String {
        if self.aggregates { format!("(|{mask})") } else { mask.to_owned() }
    }

    /// Whether all are.
    pub fn all_of(&self, mask: &str) -> String {
        if self.aggregates { format!("(&{mask})") } else { mask.to_owned() }
    }

    /// `pattern` for the cell whose index is the signal `index`.
    pub fn select(&self, pattern: &str, index: &str) -> String {
        let terms = self.terms(pattern);
        let choices = terms.iter().enumerate().skip(1);
        let chain: String =
            choices.map(|(cell, it)| format!("{index} == 3'd{cell} ? {it} : ")).collect();
        chain + &terms[0]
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

    /// Whether the debug port asks for one of the words `name`, of which each cell has `count`.
    pub fn is_debug_address(&self, name: &str, count: usize) -> String {
        let first = format!("{}::DBG_{}", self.pkg, name.to_uppercase());
        match count * self.cells {
            1 => format!("dbg_addr_i == {first}"),
            all => format!("dbg_addr_i >= {first} && dbg_addr_i < {first} + 12'd{all}"),
        }
    }

    /// Each different value of the cells' settings after a reset, with the cells that have it.
    pub fn distinct_cell_words(&self) -> Vec<(Word, Vec<usize>)> {
        let cells_with =
            |word| (0..self.cells).filter(|&it| self.cell_words[it] == word).collect::<Vec<_>>();
        let all = self.cell_words.iter().map(|&word| (word, cells_with(word))).enumerate();
        all.filter(|(cell, (_, cells))| cells[0] == *cell).map(|(_, it)| it).collect()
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

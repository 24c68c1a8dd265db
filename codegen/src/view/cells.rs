//! Expressions over the cells of a block. In a pattern, `#` is a cell's index and `@` the package.

use harqgen_model::internal::{Hardware, SETTLING_CLOCKS};

use super::layout::{FieldView, braced};
use super::{BlockView, literal, logic};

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

    /// Whether its only cell has settings that are constants, and that need no decoding.
    pub fn has_plain_cell(&self) -> bool {
        !(self.programmable
            || self.tdd
            || self.has_cell_states
            || self.short_tti
            || self.short_lead)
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
        if self.aggregates { format!("logic [{}::CELLS-1:0]", self.pkg) } else { logic(1) }
    }

    /// Such a signal, with only the bit of the cell `index`.
    pub fn cell_bit(&self, index: &str) -> String {
        let first =
            if self.aggregates { format!("{}::CELLS'(1)", self.pkg) } else { literal(1, 1) };
        if index == "0" { first } else { format!("{first} << {index}") }
    }

    /// The number of cells.
    pub fn cell_count(&self) -> String {
        format!("{}::CELLS", self.pkg)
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

    /// The value of the setting `field` after a reset, in the cell that the parameter `CELL` names.
    pub fn cell_reset(&self, field: &FieldView) -> String {
        let values: Vec<_> = self.cell_words.iter().map(|word| field.value_in(word)).collect();
        let last = &values[self.cells - 1];
        let others = values.iter().enumerate().filter(|it| it.1 != last);
        if others.clone().count() > 0 && last == "1'b0" {
            return others
                .map(|it| format!("CELL == 3'd{}", it.0))
                .collect::<Vec<_>>()
                .join(" || ");
        }
        others.map(|(cell, value)| format!("CELL == 3'd{cell} ? {value} : ")).collect::<String>()
            + last
    }

    /// The bits of the signal `index` that tell its cells apart.
    pub fn cell_address(&self, index: &str) -> String {
        match index_width(&self.hardware) {
            3 => index.to_owned(),
            width => format!("{index}[{}:0]", width - 1),
        }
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

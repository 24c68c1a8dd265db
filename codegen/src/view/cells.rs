//! Expressions over the cells of a block, and vectors with a slice for each.

use askama::Template;
use harqgen_model::Duplex;
use harqgen_model::internal::{Hardware, SETTLING_CLOCKS};

use super::layout::FieldView;
use super::{BlockView, literal, logic};

/// The bits that tell the cells of `hardware` apart.
pub(super) fn index_width(hardware: &Hardware) -> u32 {
    hardware.cells.next_power_of_two().ilog2()
}

/// The width of the type `logic`, as a number or a constant, unless it has one bit.
fn width_of(logic: &str) -> Option<String> {
    let msb = logic.strip_prefix("logic [")?.strip_suffix(":0]")?;
    Some(
        msb.parse()
            .map_or_else(|_| msb.trim_end_matches("-1").to_owned(), |it: u32| (it + 1).to_string()),
    )
}

#[derive(Template)]
#[template(path = "parts/cell_mux_instance.sv.j2", escape = "none")]
struct Mux<'a> {
    b: &'a BlockView<'a>,
    chosen: &'a str,
    width: &'a str,
    all: &'a str,
    cell: &'a str,
}

impl BlockView<'_> {
    /// The start of an assignment to `target`. With several cells it has a register, for which the
    /// machines wait, since choosing the current cell makes every path longer.
    pub fn piped(&self, target: &str) -> String {
        if self.aggregates {
            format!("always_ff @(posedge clk_i) {target} <=")
        } else {
            format!("assign {target} =")
        }
    }

    /// Whether a cell's state needs a module. A lone cell's count of frames goes with the numbering.
    pub fn has_cell_state_module(&self) -> bool {
        self.aggregates || self.signals || self.eimta
    }

    /// Whether the primary cell is a TDD one after a reset.
    pub fn starts_in_tdd(&self) -> bool {
        let duplex = self.cell.fields.iter().find(|it| it.name == "duplex");
        duplex.is_some_and(|it| it.field.read(self.cell_words[0]) == Duplex::Tdd as u32)
    }

    /// The clocks for which the machines wait for all such registers.
    pub fn settling_clocks(&self) -> u32 {
        SETTLING_CLOCKS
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

    /// The type of a vector with a slice of the type `logic` for each cell.
    pub fn all_cells_of(&self, logic: &str) -> String {
        match width_of(logic) {
            _ if !self.aggregates => logic.to_owned(),
            None => self.cell_mask_logic(),
            Some(width) => format!("logic [{}*{width}-1:0]", self.cell_count()),
        }
    }

    /// The type of one slice of such a vector.
    pub fn one_cell_of(&self, all: &str) -> String {
        match width_of(all).as_deref().and_then(|it| it.strip_prefix(&self.cell_count())) {
            None => all.to_owned(),
            Some("") => logic(1),
            Some(factor) => {
                factor[1..].parse().map_or_else(|_| format!("logic [{}-1:0]", &factor[1..]), logic)
            }
        }
    }

    /// The slice of `vector` that belongs to the cell `index`, and has the type `logic`.
    pub fn slice(&self, vector: &str, logic: &str, index: &str) -> String {
        match (width_of(logic), index) {
            _ if !self.aggregates => vector.to_owned(),
            (None, _) => format!("{vector}[{index}]"),
            (Some(width), "0") => format!("{vector}[0+:{width}]"),
            (Some(width), _) => format!("{vector}[{width}*{index}+:{width}]"),
        }
    }

    /// Drives `chosen` from the slice of the vector `all` that the signal `cell` names.
    pub fn choose(
        &self,
        chosen: &str,
        logic: &str,
        all: &str,
        cell: &str,
    ) -> askama::Result<String> {
        Mux { b: self, chosen, width: &width_of(logic).ok_or(askama::Error::Fmt)?, all, cell }
            .render()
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

    /// The address in the memory of a process. The cell's index starts at bit `lsb` of `cell`.
    pub fn location(&self, cell: &str, lsb: u32, tb: &str, process: &str) -> String {
        let msb = (lsb + index_width(&self.hardware)).saturating_sub(1);
        let cell = self.aggregates.then(|| match (lsb, msb) {
            (0, 2) => cell.to_owned(),
            _ => format!("{cell}[{msb}:{lsb}]"),
        });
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
            width => self.low_bits(index, width),
        }
    }

    /// The lowest `width` bits of `signal`.
    pub fn low_bits(&self, signal: &str, width: u32) -> String {
        if width == 1 { format!("{signal}[0]") } else { format!("{signal}[{}:0]", width - 1) }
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

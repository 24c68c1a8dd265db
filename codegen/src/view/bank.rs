//! Instances of the bank: a register that each cell has.

use std::fmt::Display;

use askama::Template;

use super::{BlockView, logic};

#[derive(Template)]
#[template(path = "parts/bank_instance.sv.j2", escape = "none")]
struct Instance<'a> {
    b: &'a BlockView<'a>,
    name: &'a str,
    width: String,
    logic: String,
    cell: &'a str,
    clear: &'a str,
    write: &'a str,
}

impl BlockView<'_> {
    /// A bank for the current cell, with the wires `name_q`, `name_d` and `name_shown`. `clear` has
    /// a bit for each cell, and `width` is a number or an expression.
    pub fn bank(
        &self,
        name: &str,
        width: impl Display,
        clear: &str,
        write: &str,
    ) -> askama::Result<String> {
        self.bank_of("cell_index_i", name, width, clear, write)
    }

    /// The same for the cell that the signal `cell` names.
    pub fn bank_of(
        &self,
        cell: &str,
        name: &str,
        width: impl Display,
        clear: &str,
        write: &str,
    ) -> askama::Result<String> {
        let width = width.to_string();
        let logic = width.parse().map_or_else(|_| format!("logic [{width}-1:0]"), logic);
        Instance { b: self, name, width, logic, cell, clear, write }.render()
    }
}

//! Instances of the bank: a register that each cell has.

use std::borrow::Borrow;

use askama::Template;

use super::BlockView;

#[derive(Template)]
#[template(path = "parts/bank_instance.sv.j2", escape = "none")]
struct Instance<'a> {
    b: &'a BlockView<'a>,
    name: &'a str,
    width: u32,
    cell: &'a str,
    clear: &'a str,
    write: &'a str,
}

impl BlockView<'_> {
    /// A bank for the cell in hand, with the wires `name_q`, `name_d` and `name_shown`. `clear` has
    /// a bit for each cell.
    pub fn bank(
        &self,
        name: &str,
        width: impl Borrow<u32>,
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
        width: impl Borrow<u32>,
        clear: &str,
        write: &str,
    ) -> askama::Result<String> {
        Instance { b: self, name, width: *width.borrow(), cell, clear, write }.render()
    }
}

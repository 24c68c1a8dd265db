//! The words of the debug port.

use askama::Template;
use harqgen_model::internal::{Own, Shared};

use super::{BlockView, LayoutView, bits_for, logic};

#[derive(Template)]
#[template(path = "parts/debug_half.sv.j2", escape = "none")]
struct Half<'a> {
    record: &'a LayoutView,
    packed: &'a str,
}

impl BlockView<'_> {
    /// Whether the debug port asks for one of the words `name`, of which each cell has `count`.
    fn is_debug_address(&self, name: &str, count: usize) -> String {
        let first = format!("{}::DBG_{}", self.pkg, name.to_uppercase());
        let all = match (count, self.aggregates) {
            (1, false) => return format!("dbg_addr_i == {first}"),
            (_, false) => format!("12'd{count}"),
            (1, true) => format!("12'({})", self.cell_count()),
            (_, true) => format!("12'({count} * {})", self.cell_count()),
        };
        format!("dbg_addr_i >= {first} && dbg_addr_i < {first} + {all}")
    }

    /// Whether the debug port asks for a process.
    pub fn is_process_address(&self) -> String {
        if !self.has_lanes {
            return format!("dbg_addr_i < 12'd{}", self.processes);
        }
        let cell =
            if self.aggregates { format!("< 6'({})", self.cell_count()) } else { "== 6'd0".into() };
        let block = if self.mimo { "" } else { "!dbg_addr_i[5] && " };
        format!("dbg_addr_i[11:6] {cell} && {block}dbg_addr_i[4:0] < 5'd{}", self.processes)
    }

    /// The type of a code for each kind of word, and for none.
    pub fn debug_selection_logic(&self) -> String {
        logic(bits_for(self.debug_selections().len() + 1))
    }

    /// Each kind of word, with the condition that the port asks for it.
    pub fn debug_selections(&self) -> Vec<(String, String)> {
        let shared = Shared::ALL.iter().filter(|it| it.is_in(&self.hardware)).map(|it| {
            let address = format!("{}::DBG_{}", self.pkg, it.to_string().to_uppercase());
            (it.to_string(), format!("dbg_addr_i == {address}"))
        });
        let own =
            Own::ALL.iter().filter(|it| it.is_in(&self.hardware)).map(|it| (it.to_string(), 1));
        let receptions = self.pucch.then(|| ("reception".to_owned(), 16));
        let states =
            (self.has_cell_states || self.books_subframes).then(|| ("cell_state".to_owned(), 1));
        let async_grants = self.has_async.then(|| ("async_grant".to_owned(), 64));
        let of_cells = [async_grants, receptions, states].into_iter().flatten().chain(own);
        let of_cells =
            of_cells.map(|(name, count)| (name.clone(), self.is_debug_address(&name, count)));
        let processes = ("process".to_owned(), "is_process".to_owned());
        [processes].into_iter().chain(shared).chain(of_cells).collect()
    }

    /// The half of a word that shows `record`, from the signal that has it `packed`.
    pub fn debug_half(&self, record: &LayoutView, packed: &str) -> askama::Result<String> {
        Half { record, packed }.render()
    }
}

//! A table as a module, and as an instance of that.

use askama::Template;
use harqgen_model::internal::{Axis, Domain, Record, Table, Values};
use harqgen_model::{Cell, Config};

use super::rom_forms::{RomForm, picture};
use super::{BlockView, literal, logic};

pub(crate) struct RomView {
    pub table: Table,
    pub keys: Vec<Key>,
    pub logic: String,
    pub form: RomForm,
    /// The lines of the table as the standard prints it, if it is a grid that fits.
    pub picture: Vec<String>,
    /// The value of any other key, if there is one.
    pub empty: Option<String>,
}

pub(crate) struct Key {
    pub name: &'static str,
    pub logic: String,
}

pub(super) fn axes(table: &Table) -> impl Iterator<Item = Axis> {
    [table.rows].into_iter().chain(table.columns)
}

pub(super) fn value(table: &Table, value: u8, b: &BlockView) -> String {
    match table.values {
        Values::Numbers => literal(table.width, value.into()),
        Values::Masks => format!("{0}'b{value:00$b}", table.width as usize),
        Values::Codes(names) => b.code(Domain::Choice(names), table.width, value.into()),
    }
}

/// The values of a key. A setting of the same name may have names for them.
pub(super) fn domain_of(axis: Axis) -> Domain {
    Config::LAYOUTS
        .iter()
        .find_map(|it| it.field(axis.name))
        .filter(|it| it.width == axis.width)
        .map_or(axis.domain, |it| it.domain)
}

impl BlockView<'_> {
    /// The only value of a key, in a fixed block of one cell that never changes its settings.
    fn fixed_key(&self, axis: Axis) -> Option<u8> {
        let is_fixed = !(self.programmable || self.aggregates || self.eimta);
        Some(Cell::LAYOUT.field(axis.name).filter(|_| is_fixed)?.read(self.cell_words[0]) as u8)
    }

    /// Those of the keys of `table`, in words.
    pub fn fixed_keys(&self, table: &Table) -> String {
        let key = |axis: Axis| {
            Some(format!("{} = {}", axis.name, domain_of(axis).spell(self.fixed_key(axis)?.into())))
        };
        axes(table).filter_map(key).collect::<Vec<_>>().join(" and ")
    }

    /// The only value that the block can read from `table`, which then needs no ROM.
    pub fn fixed_value(&self, table: &Table) -> Option<String> {
        let column = table.columns.map_or(Some(0), |axis| self.fixed_key(axis))?;
        Some(value(table, table.read(self.fixed_key(table.rows)?, column, &mut ()), self))
    }
}

impl RomView {
    pub fn of(table: &Table, b: &BlockView) -> Self {
        let can_occur = |(axis, key): (Axis, u8)| b.fixed_key(axis).is_none_or(|it| it == key);
        let cells: Vec<_> = (table.filled())
            .filter(|&(row, column, _)| axes(table).zip([row, column]).all(can_occur))
            .collect();
        let form = RomForm::of(table, &cells, b);
        Self {
            table: *table,
            keys: axes(table)
                .map(|axis| Key { name: axis.name, logic: logic(axis.width) })
                .collect(),
            logic: logic(table.width),
            picture: matches!(form, RomForm::Cells(_))
                .then(|| picture(table, &cells))
                .flatten()
                .unwrap_or_default(),
            form,
            empty: (cells.len() < 1 << axes(table).map(|it| it.width).sum::<u32>())
                .then(|| value(table, 0, b)),
        }
    }

    pub fn selector(&self) -> String {
        bundled(&self.keys.iter().map(|key| format!("{}_i", key.name)).collect::<Vec<_>>())
    }
}

pub(super) fn bundled(terms: &[String]) -> String {
    if let [only] = terms { only.clone() } else { format!("{{{}}}", terms.join(", ")) }
}

#[derive(Template)]
#[template(path = "parts/rom_instance.sv.j2", escape = "none")]
struct Instance<'a> {
    b: &'a BlockView<'a>,
    table: &'a Table,
    logic: String,
    value: &'a str,
    keys: Vec<(&'static str, &'a str)>,
}

pub(super) fn instance(
    b: &BlockView,
    table: &Table,
    value: &str,
    keys: &[&str],
) -> askama::Result<String> {
    let keys = axes(table).map(|axis| axis.name).zip(keys.iter().copied()).collect();
    Instance { b, table, logic: logic(table.width), value, keys }.render()
}

//! A table as a module, and as an instance of that.

use std::collections::BTreeSet;

use askama::Template;
use harqgen_model::internal::{Axis, Domain, Record, TABLES, Table, Values};
use harqgen_model::{Cell, Config};

use super::layout::braced;
use super::machine::cited;
use super::rom_forms::{RomForm, picture};
use super::{BlockView, literal, logic};

pub(crate) struct RomView {
    pub name: &'static str,
    pub summary: String,
    pub keys: Vec<Key>,
    /// The type, the name and, where there are several, the meaning of each output.
    pub outputs: Vec<(String, &'static str, Option<&'static str>)>,
    /// The type, the short name and the value of each code, where a line has several values.
    pub short_names: Vec<(String, String, String)>,
    /// The number of bits of them all.
    pub width: u32,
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

/// The tables of each ROM.
pub(crate) fn roms() -> impl Iterator<Item = &'static [Table]> {
    TABLES.chunk_by(|a, b| a.rom_name() == b.rom_name())
}

pub(super) fn axes(table: &Table) -> impl Iterator<Item = Axis> {
    [table.rows].into_iter().chain(table.columns)
}

pub(super) fn value(table: &Table, value: u8, b: &BlockView) -> String {
    match table.values {
        Values::Numbers | Values::Levels => literal(table.width, value.into()),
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

    /// The only value that the block can read from `table`, which then needs no ROM.
    pub fn fixed_value(&self, table: &Table) -> Option<String> {
        let column = table.columns.map_or(Some(0), |axis| self.fixed_key(axis))?;
        Some(value(table, table.read(self.fixed_key(table.rows)?, column, &mut ()), self))
    }
}

/// The name of a code without those of its package and its set.
pub(super) fn short_name(table: &Table, code: u8) -> Option<String> {
    let Values::Codes(names) = table.values else { return None };
    Some(names[usize::from(code)].name.to_uppercase())
}

fn short_names(
    tables: &[Table],
    cells: &[(u8, u8, u8)],
    b: &BlockView,
) -> Vec<(String, String, String)> {
    let of_table = |table: &Table| {
        let codes = BTreeSet::from_iter(cells.iter().map(|it| table.read(it.0, it.1, &mut ())));
        let named =
            |code| Some((logic(table.width), short_name(table, code)?, value(table, code, b)));
        Vec::from_iter(codes.into_iter().filter_map(named))
    };
    tables.iter().filter(|_| tables.len() > 1).flat_map(of_table).collect()
}

impl RomView {
    pub fn of(tables: &[Table], b: &BlockView) -> Self {
        let table = &tables[0];
        let can_occur = |(axis, key): (Axis, u8)| b.fixed_key(axis).is_none_or(|it| it == key);
        let cells: Vec<_> = (table.filled())
            .filter(|&(row, column, _)| axes(table).zip([row, column]).all(can_occur))
            .collect();
        let form = RomForm::of(tables, &cells, b);
        let has_picture = tables.len() == 1 && matches!(form, RomForm::Cells(_));
        let output =
            |it: &Table| (logic(it.width), it.output_name(), (tables.len() > 1).then_some(it.doc));
        Self {
            name: table.rom_name(),
            summary: cited(table.rom_doc(), table.rule.clause),
            keys: axes(table)
                .map(|axis| Key { name: axis.name, logic: logic(axis.width) })
                .collect(),
            outputs: tables.iter().map(output).collect(),
            short_names: short_names(tables, &cells, b),
            width: tables.iter().map(|it| it.width).sum(),
            picture: picture(table, &cells).filter(|_| has_picture).unwrap_or_default(),
            form,
            empty: (cells.len() < 1 << axes(table).map(|it| it.width).sum::<u32>())
                .then(|| if tables.len() == 1 { value(table, 0, b) } else { "'0".to_owned() }),
        }
    }

    pub fn selector(&self) -> String {
        braced(&self.keys.iter().map(|key| format!("{}_i", key.name)).collect::<Vec<_>>())
    }
}

#[derive(Template)]
#[template(path = "parts/rom_instance.sv.j2", escape = "none")]
struct Instance<'a> {
    b: &'a BlockView<'a>,
    /// Each table, with the type and the name of the wire that it drives.
    outputs: Vec<(&'a Table, String, &'a str)>,
    keys: Vec<(&'static str, &'a str)>,
}

pub(super) fn instance(
    b: &BlockView,
    tables: &[Table],
    wires: &str,
    keys: &[&str],
) -> askama::Result<String> {
    let keys = axes(&tables[0]).map(|axis| axis.name).zip(keys.iter().copied()).collect();
    let outputs =
        tables.iter().zip(wires.split(", ")).map(|(it, wire)| (it, logic(it.width), wire));
    Instance { b, outputs: outputs.collect(), keys }.render()
}

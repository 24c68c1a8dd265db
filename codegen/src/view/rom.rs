//! A table as the arms of a `case`.

use askama::Template;
use harqgen_model::internal::{Axis, Domain, Record, Table, Values};
use harqgen_model::{Cell, Config};

use super::{BlockView, literal, logic};

pub(crate) struct RomView {
    pub table: Table,
    pub keys: Vec<Key>,
    pub logic: String,
    pub rows: Vec<Row>,
    /// The value of any other key, if there is one.
    pub empty: Option<String>,
}

pub(crate) struct Row {
    /// The labels and the value of each arm.
    pub arms: Vec<(String, String)>,
}

pub(crate) struct Key {
    pub name: &'static str,
    pub logic: String,
}

fn axes(table: &Table) -> impl Iterator<Item = Axis> {
    [table.rows].into_iter().chain(table.columns)
}

fn value(table: &Table, value: u8, b: &BlockView) -> String {
    match table.values {
        Values::Numbers => literal(table.width, value.into()),
        Values::Masks => format!("{0}'b{value:00$b}", table.width as usize),
        Values::Codes(names) => b.code(Domain::Choice(names), table.width, value.into()),
    }
}

/// The values of a key. A setting of the same name may have names for them.
fn domain_of(axis: Axis) -> Domain {
    Config::LAYOUTS
        .iter()
        .find_map(|it| it.field(axis.name))
        .filter(|it| it.width == axis.width)
        .map_or(axis.domain, |it| it.domain)
}

impl Row {
    /// `cells`, of which those of one value share an arm.
    fn of(table: &Table, cells: &[(u8, u8, u8)], b: &BlockView) -> Self {
        let axes: Vec<_> = axes(table).map(|it| Axis { domain: domain_of(it), ..it }).collect();
        let label = |&(row, column, _): &(u8, u8, u8)| {
            let keys = axes.iter().zip([row, column]);
            let keys = keys.map(|(axis, key)| b.code(axis.domain, axis.width, key.into()));
            bundled(&keys.collect::<Vec<_>>())
        };
        // Where both keys have names, an arm for each cell reads as the standard's table does.
        let shares_arms = label(&cells[0]).matches("::").count() < 2;
        let mut arms: Vec<(u8, Vec<String>)> = Vec::new();
        for cell in cells {
            match arms.iter_mut().find(|it| it.0 == cell.2 && shares_arms) {
                Some((_, labels)) => labels.push(label(cell)),
                None => arms.push((cell.2, vec![label(cell)])),
            }
        }
        let arms = arms.iter().map(|(it, labels)| (labels.join(", "), value(table, *it, b)));
        Self { arms: arms.collect() }
    }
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
        // Rows that the standard prints as such stay apart.
        let is_grid = table.columns.is_some_and(|it| matches!(it.domain, Domain::Range(..)));
        let rows = cells.chunk_by(|a, b| !is_grid || a.0 == b.0);
        Self {
            table: *table,
            keys: axes(table)
                .map(|axis| Key { name: axis.name, logic: logic(axis.width) })
                .collect(),
            logic: logic(table.width),
            rows: rows.map(|cells| Row::of(table, cells, b)).collect(),
            empty: (cells.len() < 1 << axes(table).map(|it| it.width).sum::<u32>())
                .then(|| value(table, 0, b)),
        }
    }

    pub fn selector(&self) -> String {
        bundled(&self.keys.iter().map(|key| format!("{}_i", key.name)).collect::<Vec<_>>())
    }
}

fn bundled(terms: &[String]) -> String {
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

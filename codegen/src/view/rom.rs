//! A table as the arms of a `case`.

use askama::Template;
use harqgen_model::Cell;
use harqgen_model::internal::{Axis, Domain, Record, Table};

use super::{BlockView, literal, logic};
use crate::Design;

pub(crate) struct RomView {
    pub table: Table,
    pub keys: Vec<Key>,
    pub logic: String,
    /// The label and the value of each arm, and a comment if its keys have names.
    pub arms: Vec<(String, String, String)>,
    pub empty: String,
}

pub(crate) struct Key {
    pub name: &'static str,
    pub logic: String,
}

fn axes(table: &Table) -> impl Iterator<Item = Axis> {
    [table.rows].into_iter().chain(table.columns)
}

impl RomView {
    pub fn of(table: &Table, design: &Design) -> Self {
        // A fixed block of one unchanging cell can never look at the rows of other settings.
        let hardware = design.hardware;
        let is_fixed = !(hardware.programmable || hardware.aggregates() || hardware.eimta);
        let can_occur = |(axis, key): (Axis, u8)| {
            let setting = Cell::LAYOUT.field(axis.name).filter(|_| is_fixed);
            setting.is_none_or(|field| field.read(design.config.primary().pack()) == u32::from(key))
        };
        let arm = |(row, column, value): (u8, u8, u8)| {
            let keys = || axes(table).zip([row, column]);
            let labels: Vec<_> =
                keys().map(|(axis, key)| literal(axis.width, key.into())).collect();
            let named = keys().filter(|(axis, _)| matches!(axis.domain, Domain::Choice(_)));
            let names: Vec<_> = named.map(|(axis, key)| axis.domain.spell(key.into())).collect();
            let comment =
                if names.is_empty() { String::new() } else { format!("  // {}", names.join(", ")) };
            keys()
                .all(can_occur)
                .then(|| (bundled(&labels), literal(table.width, value.into()), comment))
        };
        Self {
            table: *table,
            keys: axes(table)
                .map(|axis| Key { name: axis.name, logic: logic(axis.width) })
                .collect(),
            logic: logic(table.width),
            arms: table.filled().filter_map(arm).collect(),
            empty: literal(table.width, 0),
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

//! The registers, and the tables of settings that they hold.

use std::sync::Arc;

use harqgen_model::Config;
use harqgen_model::internal::{
    Access, Feature, Hardware, REGISTERS, Register, SHARED_TABLES, Word,
};

use super::layout::{FieldView, LayoutView, braced, runs};
use super::{BlockView, logic};
use crate::Design;

pub(crate) struct RegisterView {
    pub name: &'static str,
    pub access: Access,
    /// Its fields, under the name of their table.
    pub layout: LayoutView,
    pub reset: Word,
}

impl RegisterView {
    pub fn of(register: &Register, design: &Design, package: &Arc<str>) -> Self {
        let fields = register.fields(design.hardware).map(|it| FieldView::of(&it, package));
        Self {
            name: register.name,
            access: register.access,
            layout: LayoutView::with(register.layout.name, register.layout.doc, fields.collect()),
            reset: register.reset_value(design.hardware, &design.config, 0).into(),
        }
    }

    pub fn is_constant(&self) -> bool {
        self.access == Access::ReadOnly
    }
}

/// A table of the configuration, which can span several registers.
pub(crate) struct TableView {
    pub layout: LayoutView,
    pub registers: Vec<RegisterView>,
    pub is_per_cell: bool,
    /// Whether it has only one field, in its lowest bits, which turns on what the block lacks.
    pub is_switch: bool,
    /// Its settings after a reset; in a cell's table, the primary cell's.
    pub reset: Word,
}

impl TableView {
    /// Those of which `design` has any field.
    pub(super) fn all(design: &Design, package: &Arc<str>) -> Vec<Self> {
        let tables =
            Config::LAYOUTS[..=SHARED_TABLES].iter().zip(design.config.to_words()).enumerate();
        let tables = tables.map(|(index, (layout, reset))| {
            let name = layout.name;
            let registers = REGISTERS.iter().filter(|it| it.layout.name == name);
            let layout = LayoutView::of(layout, &design.hardware, package);
            Self {
                is_switch: matches!(&layout.fields[..], [only] if only.field.lsb == 0
                    && is_idle_switch((layout.name, only.name), &design.hardware)),
                layout,
                registers: registers.map(|it| RegisterView::of(it, design, package)).collect(),
                is_per_cell: index == SHARED_TABLES,
                reset,
            }
        });
        tables.filter(|it| !it.layout.fields.is_empty()).collect()
    }

    /// What the outputs of its module begin with.
    pub fn prefix(&self) -> &'static str {
        if self.is_per_cell { "own" } else { self.layout.name }
    }

    /// Whether some module of `b` asks if its staged settings differ from those in force.
    pub fn is_compared(&self, b: &BlockView) -> bool {
        b.is_read(&format!("{}_differs", self.layout.name))
    }

    /// The type of a signal that holds its struct.
    pub fn packed_logic(&self) -> String {
        logic(self.layout.packed_width())
    }

    /// The parity of what its module leaves unread of the bus and, if that `has_outputs`, of the settings in force.
    pub fn unused_bits(&self, b: &BlockView, has_outputs: bool) -> Option<String> {
        let fields = self.registers.iter().flat_map(|it| &it.layout.fields);
        let written = fields.fold(0, |mask, it| mask | it.field.mask());
        let idle_lanes = (0..4).filter(|lane| written >> (8 * lane) & 0xFF == 0);
        let mut terms = runs("pstrb_i", idle_lanes.map(|lane| 1 << lane).sum());
        terms.extend(runs("pwdata_i", !written & Word::from(u32::MAX)));
        let is_unread = |it: &&FieldView| {
            let is_compared =
                self.is_per_cell && b.restarting_fields().any(|own| own.name == it.name);
            !is_compared && !b.is_read(&format!("{}_{}", self.layout.name, it.name))
        };
        let unread = self.layout.fields.iter().filter(|_| has_outputs).filter(is_unread);
        terms.extend(unread.map(|it| format!("active_q.{}", it.member())));
        let is_one_bit = matches!(&terms[..], [only] if only.ends_with(']') && !only.contains(':'));
        (!terms.is_empty()).then(|| ["^", ""][usize::from(is_one_bit)].to_owned() + &braced(&terms))
    }

    /// Its registers that have any field.
    pub fn filled_registers(&self) -> impl Iterator<Item = &RegisterView> {
        self.registers.iter().filter(|it| !it.layout.fields.is_empty())
    }
}

impl BlockView<'_> {
    /// The tables that the whole UE shares.
    pub fn shared_tables(&self) -> impl Iterator<Item = &TableView> {
        self.tables.iter().filter(|it| !it.is_per_cell)
    }

    /// Those of them that have a module.
    pub fn shared_modules(&self) -> impl Iterator<Item = &TableView> {
        self.shared_tables().filter(|it| !it.is_switch)
    }

    /// The others, each with the name of its one field's register.
    pub fn switches(&self) -> Vec<(&TableView, String)> {
        let name =
            |it: &TableView| format!("staged_{}_{}_o", it.layout.name, it.layout.fields[0].name);
        self.tables.iter().filter(|it| it.is_switch).map(|it| (it, name(it))).collect()
    }

    /// The settings whose change restarts a cell. A lone cell cannot turn on what the block lacks.
    pub fn restarting_fields(&self) -> impl Iterator<Item = &FieldView> {
        let can_change =
            |it: &&FieldView| self.aggregates || !is_idle_switch(("cell", it.name), &self.hardware);
        self.cell.fields.iter().filter(|it| !it.is_live()).filter(can_change)
    }

    /// The registers that have no field, and that no module of settings answers for.
    pub fn empty_registers(&self) -> Vec<&RegisterView> {
        let settings = self.registers.iter().filter(|it| it.access == Access::Staged);
        let has_module =
            |name| self.tables.iter().any(|it| it.layout.name == name && !it.is_switch);
        settings.filter(|it| it.layout.fields.is_empty() && !has_module(it.layout.name)).collect()
    }

    /// The settings in `layout` that some module reads before they are in force.
    pub fn staged_and_read<'l>(&self, layout: &'l LayoutView) -> Vec<&'l FieldView> {
        self.read_of(layout, &format!("staged_{}", layout.name))
    }
}

/// Whether `key` only turns on features that the block lacks.
pub(super) fn is_idle_switch(key: (&str, &str), hardware: &Hardware) -> bool {
    let mut features = Feature::ALL.iter().filter(|&&it| it != Feature::Lte && it.switch() == key);
    features.clone().next().is_some() && !features.any(|&it| hardware.has(it))
}

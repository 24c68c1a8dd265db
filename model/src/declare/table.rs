//! Lookup tables of one or two keys.

use super::{Domain, Named, Probe};
use crate::hardware::Hardware;
use crate::rules::Rule;

/// An empty cell, which a ROM reads as 0.
pub(crate) const __: u8 = u8::MAX;

/// One key of a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Axis {
    /// The key's name. Where it is that of a cell setting, a fixed block keeps only its value.
    pub name: &'static str,
    /// The key's number of bits.
    pub width: u32,
    /// The key's values; rows or columns follow their order.
    pub domain: Domain,
}

pub(crate) const TDD_CONFIG: Axis = Axis::counting("tdd_config", 7);
const SUBFRAME: Axis = Axis::counting("subframe", 10);

impl Axis {
    /// A key that runs from 0 to below `count`.
    pub(crate) const fn counting(name: &'static str, count: u32) -> Self {
        Self { name, width: (count - 1).ilog2() + 1, domain: Domain::Range(0, count - 1) }
    }

    /// A key that is one of `names`.
    pub(crate) const fn choosing(name: &'static str, width: u32, names: &'static [Named]) -> Self {
        Self { name, width, domain: Domain::Choice(names) }
    }

    /// The key of row or column number `index`.
    pub const fn key(&self, index: usize) -> u8 {
        match self.domain {
            Domain::Set(values) => values[index],
            _ => index as u8,
        }
    }

    #[inline(always)]
    fn index(&self, key: u8) -> Option<usize> {
        match self.domain {
            Domain::Set(values) => values.iter().position(|&value| value == key),
            _ => Some(key.into()),
        }
    }
}

/// What the values of a table are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Values {
    /// Numbers.
    Numbers,
    /// Levels of repetition: twice the exponent of 2, plus 1 for a factor of 3.
    Levels,
    /// Sets, with a bit for each member.
    Masks,
    /// The codes of these names.
    Codes(&'static [Named]),
}

/// A table of the standard, or one derived from such tables at compile time.
#[derive(Debug, Clone, Copy)]
pub struct Table {
    /// Its name.
    pub name: &'static str,
    /// What it gives.
    pub doc: &'static str,
    /// The rule that it serves.
    pub rule: Rule,
    /// Whether a block with some hardware needs it.
    pub(crate) is_needed: fn(&Hardware) -> bool,
    /// The first key.
    pub rows: Axis,
    /// The second key, if any.
    pub columns: Option<Axis>,
    /// The number of bits of a value.
    pub width: u32,
    /// What a value is.
    pub values: Values,
    /// The ROM that it shares with tables of the same keys and the same empty cells.
    pub(crate) shared_rom: Option<Named>,
    /// The name of a value, unless that is the last word of the table's.
    pub(crate) output: Option<&'static str>,
    pub(crate) row_length: usize,
    pub(crate) cells: &'static [u8],
}

impl Table {
    /// The cell at these keys, if it is filled. `column` is 0 in a table of one key.
    #[inline(always)]
    pub fn get(&self, row: u8, column: u8, probe: &mut impl Probe) -> Option<u8> {
        let column_index = self.columns.map_or(Some(0), |axis| axis.index(column))?;
        let value = *self.cells.get(self.rows.index(row)? * self.row_length + column_index)?;
        (value != __).then(|| {
            probe.cell(self.name, row, column);
            value
        })
    }

    /// What the ROM gives at these keys: the cell, or 0.
    #[inline(always)]
    pub fn read(&self, row: u8, column: u8, probe: &mut impl Probe) -> u8 {
        self.get(row, column, probe).unwrap_or(0)
    }

    /// The name of its ROM.
    pub fn rom_name(&self) -> &'static str {
        self.shared_rom.map_or(self.name, |it| it.name)
    }

    /// What that ROM holds.
    pub fn rom_doc(&self) -> &'static str {
        self.shared_rom.map_or(self.doc, |it| it.doc)
    }

    /// The name of a value.
    pub fn output_name(&self) -> &'static str {
        self.output.unwrap_or(self.name.rsplit_once('_').map_or(self.name, |(_, last)| last))
    }

    /// Whether each of its several rows is a set of columns.
    pub fn is_bitmap(&self) -> bool {
        self.width == 1 && self.columns.is_some() && self.cells.len() > self.row_length
    }

    /// Whether a block with this hardware has its ROM.
    pub fn is_in(&self, hardware: &Hardware) -> bool {
        (self.is_needed)(hardware)
    }

    /// Whether it has a filled cell for every legal key.
    pub fn is_full(&self) -> bool {
        let rows = (0..1 << self.rows.width).filter(|&key| self.rows.domain.contains(key)).count();
        self.filled().count() == rows * self.row_length
    }

    /// Row key, column key and value of every filled cell.
    pub fn filled(&self) -> impl Iterator<Item = (u8, u8, u8)> {
        self.cells.iter().enumerate().filter(|(_, value)| **value != __).map(|(index, &value)| {
            let column = self.columns.map_or(0, |axis| axis.key(index % self.row_length));
            (self.rows.key(index / self.row_length), column, value)
        })
    }

    /// A table with a row per TDD configuration and a column per subframe.
    pub(crate) const fn per_subframe(
        name: &'static str,
        doc: &'static str,
        rule: Rule,
        width: u32,
        cells: &'static [[u8; 10]],
    ) -> Self {
        Self::list(name, doc, rule, width, TDD_CONFIG, cells.as_flattened())
            .with_columns(SUBFRAME, 10)
            .needed_if(|it| it.tdd)
    }

    /// A table of one key.
    pub(crate) const fn list(
        name: &'static str,
        doc: &'static str,
        rule: Rule,
        width: u32,
        rows: Axis,
        cells: &'static [u8],
    ) -> Self {
        let (is_needed, values) = (|_: &Hardware| true, Values::Numbers);
        Self {
            name,
            doc,
            rule,
            is_needed,
            rows,
            columns: None,
            width,
            values,
            output: None,
            shared_rom: None,
            row_length: 1,
            cells,
        }
    }

    pub(crate) const fn of(self, values: Values) -> Self {
        Self { values, ..self }
    }

    pub(crate) const fn in_rom(self, name: &'static str, doc: &'static str) -> Self {
        Self { shared_rom: Some(Named { name, doc }), ..self }
    }

    pub(crate) const fn giving(self, output: &'static str) -> Self {
        Self { output: Some(output), ..self }
    }

    pub(crate) const fn with_columns(self, columns: Axis, row_length: usize) -> Self {
        Self { columns: Some(columns), row_length, ..self }
    }

    pub(crate) const fn needed_if(self, is_needed: fn(&Hardware) -> bool) -> Self {
        Self { is_needed, ..self }
    }
}

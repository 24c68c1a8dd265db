//! The registers as software sees them.
//!
//! Names are in upper case, where neither C nor SystemRDL has a keyword.

use harqgen_model::internal::{
    Access, CELL_STRIDE, CONTROL_ADDRESS, Domain, Field, Register, Word, register_map,
};

use crate::Design;

pub(super) struct RegisterMap {
    /// In the order of their addresses. One without a field reads 0.
    pub registers: Vec<Entry>,
    pub cell_stride: u16,
    pub cells: usize,
}

pub(super) struct Entry {
    /// Its name in the block; each cell's has that cell's number.
    pub name: String,
    /// The name that all cells share.
    pub kind: String,
    pub cell: Option<usize>,
    pub doc: &'static str,
    pub address: u16,
    pub reset: u32,
    pub fields: Vec<FieldEntry>,
    access: Access,
}

pub(super) struct FieldEntry {
    pub name: String,
    pub doc: String,
    pub field: Field,
    pub reset: u32,
    /// The name and the meaning of each code, if they have names.
    pub choices: Vec<(String, &'static str)>,
}

/// A register write of the sequence that puts a configuration in force.
pub(super) struct Write<'a> {
    pub register: &'a Entry,
    pub value: u32,
}

pub(super) fn identifier(name: &str) -> String {
    name.to_ascii_uppercase().replace(|letter: char| !letter.is_ascii_alphanumeric(), "_")
}

impl FieldEntry {
    pub fn of(field: Field, reset: Word) -> Self {
        let name = identifier(field.name);
        let (values, choices) = match field.domain {
            Domain::Choice(names) => {
                let each =
                    names.iter().map(|it| (format!("{name}_{}", identifier(it.name)), it.doc));
                (String::new(), each.collect())
            }
            Domain::Flag => Default::default(),
            domain => (format!(" Values: {}.", crate::markdown::values(domain)), Vec::new()),
        };
        let doc = format!("{}{values}", field.doc);
        Self { name, doc, field, reset: field.read(reset), choices }
    }

    /// Its bits, without the one that says whether an optional value is there.
    pub fn value(&self) -> Field {
        let flag = u32::from(matches!(self.field.domain, Domain::Optional(..)));
        Field { lsb: self.field.lsb + flag, width: self.field.width - flag, ..self.field }
    }
}

impl Entry {
    fn of(design: &Design, (address, register, cell): (u16, &Register, usize)) -> Self {
        let reset = register.reset_value(design.hardware, &design.config, cell);
        let (kind, cell) = (identifier(register.name), register.is_per_cell().then_some(cell));
        Self {
            name: cell
                .map_or(kind.clone(), |cell| kind.replacen("CELL", &format!("CELL{cell}"), 1)),
            kind,
            cell,
            doc: register.layout.doc,
            address,
            reset,
            fields: register
                .fields(design.hardware)
                .map(|it| FieldEntry::of(it, reset.into()))
                .collect(),
            access: register.access,
        }
    }

    /// How its fields behave, as SystemRDL properties.
    pub fn behaviour(&self) -> &'static [&'static str] {
        match self.access {
            Access::ReadOnly => &["sw = r", "hw = na"],
            Access::ReadWrite | Access::Staged => &["sw = rw", "hw = r"],
            Access::WriteOneToSet => &["sw = rw", "hw = r", "onwrite = woset", "hwclr"],
            Access::WriteOneToClear => &["sw = rw", "hw = r", "onwrite = woclr", "hwset"],
        }
    }
}

impl RegisterMap {
    pub fn of(design: &Design) -> Self {
        let hardware = design.hardware;
        let mut registers: Vec<_> =
            register_map(hardware).map(|it| Entry::of(design, it)).collect();
        registers.sort_by_key(|register| register.address);
        Self { registers, cell_stride: CELL_STRIDE, cells: hardware.cells }
    }

    /// The registers that hold something.
    pub fn filled(&self) -> impl Iterator<Item = &Entry> {
        self.registers.iter().filter(|register| !register.fields.is_empty())
    }

    /// The writes that stage the design's settings, and then the one that applies them.
    pub fn writes(&self) -> Vec<Write<'_>> {
        let settings = self.filled().filter(|register| register.access == Access::Staged);
        let control = self.filled().filter(|register| register.address == CONTROL_ADDRESS);
        let settings = settings.map(|register| Write { register, value: register.reset });
        settings.chain(control.map(|register| Write { register, value: 1 })).collect()
    }
}

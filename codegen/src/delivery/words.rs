//! The words of the two streams as software sees them.

use harqgen_model::internal::{Hardware, KIND, Layout};
use harqgen_model::{Input, Output};

use super::register_map::{FieldEntry, identifier};

pub(super) struct WordEntry {
    /// Its stream and its name, such as `IN_GRANT`.
    pub name: String,
    pub doc: &'static str,
    pub kind: usize,
    /// The word with its kind and every default, lowest 32 bits first.
    pub blank: [u32; 4],
    pub fields: Vec<FieldEntry>,
}

/// The input words, and the output words that `hardware` can announce.
pub(super) fn words(hardware: &Hardware) -> Vec<WordEntry> {
    let entry = |stream: &str, (kind, layout): (usize, &Layout)| {
        let blank = KIND.write((layout.default)(), kind as u32);
        let kept = layout.fields.iter().filter(|it| hardware.keeps(layout.name, it.name));
        WordEntry {
            name: format!("{stream}_{}", identifier(layout.name)),
            doc: layout.doc,
            kind,
            blank: [0, 32, 64, 96].map(|shift| (blank >> shift) as u32),
            fields: kept.map(|&field| FieldEntry::of(field, blank)).collect(),
        }
    };
    let outputs = Output::LAYOUTS.iter().enumerate().filter(|(_, it)| hardware.announces(it.name));
    let inputs = Input::LAYOUTS.iter().enumerate().map(|it| entry("IN", it));
    inputs.chain(outputs.map(|it| entry("OUT", it))).collect()
}

//! The names of a trace's columns and events.

use harqgen_model::internal::{Domain, Layout};
use harqgen_model::{Input, Output};

use crate::stimulus::Stimulus;

pub(super) const TIME_COLUMNS: [&str; 4] = ["time", "sfn", "subframe", "event"];

/// The columns of the events that act on the block's pins rather than through its words.
pub(super) const PIN_COLUMNS: [&str; 5] = ["address", "value", "lanes", "word", "order"];

/// Those of the pin events that have no columns.
pub(super) const PIN_EVENTS: [(&str, Stimulus); 6] = [
    ("time_jump", Stimulus::TimeJump),
    ("reset", Stimulus::Reset),
    ("bad_strobe", Stimulus::BadStrobe),
    ("double_strobe", Stimulus::DoubleStrobe),
    ("late_word", Stimulus::LateWord),
    ("late_apply", Stimulus::LateApply),
];

/// Input events that bear on nothing that the block does. They only mark a time.
pub(super) const INERT_EVENTS: [&str; 1] = ["unlogged"];

/// Rows that a device or harqgen writes, beside those of the output words.
pub(super) const OTHER_OUTPUTS: [&str; 3] = ["error", "register", "violation"];

/// Input columns that bear on nothing that the block does. They are only checked.
pub(super) const INERT_COLUMNS: &[(&str, Domain)] = &[("length", Domain::Range(0, u32::MAX))];

/// Columns that place an event within its subframe.
pub(super) const SHORT_TTI_COLUMNS: [&str; 2] = ["slot", "subslot"];

const OTHER_OUTPUT_COLUMNS: [&str; 1] = ["clause"];

/// Fields of an output word that the cell `bits` shows too.
pub(super) const FOLDED_FIELDS: [&str; 2] = ["bit_count", "dtx"];

fn unique(names: impl Iterator<Item = &'static str>) -> Vec<&'static str> {
    let mut list = Vec::new();
    for name in names {
        if !list.contains(&name) {
            list.push(name);
        }
    }
    list
}

fn field_names(layouts: &'static [Layout]) -> impl Iterator<Item = &'static str> {
    layouts.iter().flat_map(|layout| layout.fields).map(|field| field.name)
}

/// The header of a trace of stimulus.
pub(super) fn stimulus() -> Vec<&'static str> {
    unique(TIME_COLUMNS.into_iter().chain(field_names(Input::LAYOUTS)).chain(PIN_COLUMNS))
}

/// The header of a trace of results.
pub(super) fn results() -> Vec<&'static str> {
    let fields = field_names(Output::LAYOUTS)
        .filter(|name| !FOLDED_FIELDS.contains(name) && *name != "extent");
    unique(TIME_COLUMNS.into_iter().chain(fields).chain(["address", "value"]))
}

/// Every column that has a meaning.
pub(super) fn known() -> Vec<&'static str> {
    let inert = INERT_COLUMNS.iter().map(|(name, _)| *name);
    let others = inert.chain(SHORT_TTI_COLUMNS).chain(OTHER_OUTPUT_COLUMNS);
    unique(stimulus().into_iter().chain(results()).chain(others))
}

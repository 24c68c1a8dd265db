//! Finds the first field in which two observations differ.

use std::fmt;

use harqgen_model::internal::{Errors, KIND, Layout, Record, Word};
use harqgen_model::{Output, Time};
use serde::{Deserialize, Serialize};

use crate::engine::{Fault, Observation};
use crate::stimulus::{Event, Subframe};
use crate::trace::Row;

/// The first difference between the model and the RTL.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mismatch {
    /// The subframe in which it showed.
    pub time: u64,
    /// The field, port or assertion.
    pub field: String,
    /// What the model has.
    pub model: String,
    /// What the RTL has.
    pub rtl: String,
    /// The last events before it.
    pub before: Vec<String>,
}

impl Mismatch {
    pub(super) fn new(time: u64, fault: Fault, before: Vec<String>) -> Self {
        Self { time, field: fault.subject, model: fault.expected, rtl: fault.actual, before }
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { time, field, model, rtl, before } = self;
        let air = Time::from_count(*time);
        writeln!(f, "mismatch at time {time} (SFN {}, subframe {})", air.sfn(), air.subframe())?;
        write!(f, "  field: {field}\n  model: {model}\n  rtl:   {rtl}\nevents before it:")?;
        before.iter().try_for_each(|event| write!(f, "\n  {event}"))
    }
}

fn differ(subject: String, expected: impl ToString, actual: impl ToString) -> Result<(), Fault> {
    Err(Fault { subject, expected: expected.to_string(), actual: actual.to_string() })
}

fn compare_fields(owner: &str, layout: &Layout, expected: Word, actual: Word) -> Result<(), Fault> {
    match layout.fields.iter().find(|field| field.read(expected) != field.read(actual)) {
        Some(field) => {
            let spell = |word| field.domain.spell(field.read(word));
            differ(format!("{owner}.{}", field.name), spell(expected), spell(actual))
        }
        None if expected == actual => Ok(()),
        None => {
            differ(format!("{owner} spare bits"), format!("{expected:#x}"), format!("{actual:#x}"))
        }
    }
}

fn compare_words(time: u64, expected: &[Word], actual: &[Word]) -> Result<(), Fault> {
    for index in 0..expected.len().max(actual.len()) {
        match (expected.get(index), actual.get(index)) {
            (Some(&ours), Some(&theirs)) if KIND.read(ours) == KIND.read(theirs) => {
                let layout = &Output::LAYOUTS[KIND.read(ours) as usize];
                compare_fields(layout.name, layout, ours, theirs)?;
            }
            (ours, theirs) => {
                let show = |word: Option<&Word>| {
                    word.map_or("nothing".to_owned(), |&word| {
                        Row::of_output(word, time).to_string()
                    })
                };
                return differ("output event".to_owned(), show(ours), show(theirs));
            }
        }
    }
    Ok(())
}

/// Compares the output words first, since a user can judge those best.
pub(super) fn compare(
    subframe: &Subframe,
    expected: &Observation,
    actual: &Observation,
) -> Result<(), Fault> {
    if expected == actual {
        return Ok(());
    }
    compare_words(subframe.time, &expected.words, &actual.words)?;
    let transfers = subframe.stimuli.iter().filter(|stimulus| stimulus.is_transfer());
    for (&stimulus, (ours, theirs)) in transfers.zip(expected.replies.iter().zip(&actual.replies)) {
        let row = Row::of_event(&Event { time: subframe.time, stimulus });
        let subject = |port| format!("{port} in a {} at {}", row.event, row.cells[0].1);
        if ours.error != theirs.error {
            return differ(subject("pslverr_o"), u8::from(ours.error), u8::from(theirs.error));
        }
        if ours.data != theirs.data {
            return differ(
                subject("prdata_o"),
                format!("{:#x}", ours.data),
                format!("{:#x}", theirs.data),
            );
        }
    }
    compare_fields("error", &Errors::LAYOUT, expected.errors.into(), actual.errors.into())?;
    for ((word, ours), (_, theirs)) in expected.state.iter().zip(&actual.state) {
        for (layout, shift) in word.halves().iter().zip([0, 64]) {
            let owner = format!("{word}{}", layout.name);
            let half = |word: &Word| Word::from((word >> shift) as u64);
            compare_fields(&owner, layout, half(ours), half(theirs))?;
        }
    }
    differ("irq_o".to_owned(), u8::from(expected.interrupt), u8::from(actual.interrupt))
}

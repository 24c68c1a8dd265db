//! The vocabulary in which words, tables and state machines are declared.
//!
//! The model executes these declarations, and the generator renders the same ones as RTL.

#[macro_use]
mod layout;
#[macro_use]
mod machine;
#[macro_use]
mod outline;
mod table;

pub(crate) use layout::stream_word;
pub use layout::{Coded, Domain, Field, Layout, Record, Word};
pub use machine::{Machine, Mask, Storage, Transition};
pub(crate) use machine::{Outcome, prioritised};
pub use outline::{Flag, Outline, Phase};
pub(crate) use table::{__, TDD_CONFIG};
pub use table::{Axis, Table, Values};

/// A declared name with its description.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Named {
    /// The spelling in files. Signals are declared in upper case.
    pub name: &'static str,
    /// What it means.
    pub doc: &'static str,
}

/// Observes which declarations the model uses. `()` observes nothing and costs nothing.
pub trait Probe {
    /// A filled cell of `table` decided something.
    fn cell(&mut self, _table: &'static str, _row: u8, _column: u8) {}

    /// `machine` took its transition number `index` out of the state `from`.
    fn transition(&mut self, _machine: &'static str, _index: u8, _from: u8) {}

    /// The occasion being decided lies in a gap (`silent`), or its PHICH would (`misses_phich`).
    fn gap(&mut self, _silent: bool, _misses_phich: bool) {}

    /// A grant for a bundle went to a process with this claim; to none if that is `Engaged`.
    fn allotted(&mut self, _claim: crate::bundling::Claim) {}

    /// A procedure reached a case that no table or transition tells apart.
    fn case(&mut self, _case: crate::cases::Case) {}

    /// A HARQ-ACK took this form.
    fn reported(
        &mut self,
        _channel: crate::Channel,
        _form: crate::control::feedback::Form,
        _mode: crate::AckMode,
    ) {
    }

    /// An input was judged. If it was refused, nothing seen since the last one had any effect.
    fn judged(&mut self, _refusal: Option<crate::RejectReason>) {}
}

impl Probe for () {}

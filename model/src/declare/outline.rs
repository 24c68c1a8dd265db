//! How a machine's RTL groups its states and events. That decides nothing in the model.

use super::Mask;
use crate::rules::Rule;

/// A run of states that serve one procedure.
#[derive(Debug, Clone, Copy)]
pub struct Phase {
    /// The first of them.
    pub first: u8,
    /// What they are for.
    pub heading: &'static str,
    /// The rule of their transitions, unless one names another.
    pub rule: Rule,
}

/// A signal that is high in some states.
#[derive(Debug, Clone, Copy)]
pub struct Flag {
    /// Its name.
    pub name: &'static str,
    /// What it means.
    pub doc: &'static str,
    /// Those states.
    pub states: Mask,
}

/// The groups of one machine.
#[derive(Debug, Clone, Copy)]
pub struct Outline {
    /// Its phases, in the order of its states.
    pub phases: &'static [Phase],
    /// Outputs of a machine that holds its state, and wires inside any other.
    pub flags: &'static [Flag],
    /// Whether its events are the kinds of grant, and come as one code.
    pub is_by_grant: bool,
}

impl Outline {
    pub(crate) const NONE: Self = Self { phases: &[], flags: &[], is_by_grant: false };

    /// The phase of `state`.
    pub fn phase_of(&self, state: usize) -> Option<&'static Phase> {
        self.phases.iter().rfind(|it| usize::from(it.first) <= state)
    }
}

/// Declares an outline over the enum `State` in scope: `phases { First (RULE): "Heading"; }`
/// and `flags { name: State | State; }`.
macro_rules! outline {
    (
        phases { $($first:ident ($rule:ident): $heading:literal;)* }
        flags { $(#[doc = $doc:literal] $flag:ident: $($state:ident)|+;)* }
    ) => {
        $crate::declare::Outline {
            phases: &[$($crate::declare::Phase {
                first: State::$first as u8,
                heading: $heading,
                rule: $crate::rules::$rule,
            }),*],
            flags: &[$($crate::declare::Flag {
                name: stringify!($flag),
                doc: $doc.trim_ascii(),
                states: $(1 << State::$state as u32)|+,
            }),*],
            is_by_grant: false,
        }
    };
}

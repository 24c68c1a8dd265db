//! The declarations that the model uses in one subframe, in their order.

use harqgen_model::RejectReason;
use harqgen_model::internal::{CASES, Case, MACHINES, Machine, Probe, Rule, TABLES, Transition};

/// One use of a declaration.
#[derive(Debug, Clone, Copy)]
pub enum Use {
    Table(&'static str),
    Transition(&'static str, u8),
    Case(Case),
}

impl Use {
    pub fn transition(self) -> Option<(&'static Machine, &'static Transition)> {
        let Self::Transition(name, index) = self else { return None };
        let machine = MACHINES.iter().find(|machine| machine.name == name)?;
        Some((machine, machine.transitions.get(usize::from(index))?))
    }

    /// The name of the table or transition.
    pub fn name(self) -> Option<&'static str> {
        match self {
            Self::Table(name) => Some(name),
            _ => self.transition().map(|(_, transition)| transition.name),
        }
    }

    pub fn rule(self) -> Option<Rule> {
        match self {
            Self::Table(name) => TABLES.iter().find(|it| it.name == name).map(|it| it.rule),
            Self::Transition(..) => self.transition().map(|(_, transition)| transition.rule),
            Self::Case(case) => CASES.iter().find(|it| it.0 == case).map(|it| it.2),
        }
    }
}

/// A probe that keeps each input's uses apart from those of the step that ends the subframe.
#[derive(Debug, Clone, Default)]
pub struct Usage {
    /// The uses of each input that was judged.
    pub inputs: Vec<Vec<Use>>,
    /// The uses since then.
    pub step: Vec<Use>,
    /// Whether a gap silences the subframe that was decided.
    pub is_silenced: bool,
}

impl Usage {
    pub fn clear(&mut self) {
        self.inputs.clear();
        self.step.clear();
        self.is_silenced = false;
    }
}

impl Probe for Usage {
    fn cell(&mut self, table: &'static str, _row: u8, _column: u8) {
        self.step.push(Use::Table(table));
    }

    fn transition(&mut self, machine: &'static str, index: u8, _from: u8) {
        self.step.push(Use::Transition(machine, index));
    }

    fn gap(&mut self, silent: bool, _deaf: bool) {
        self.is_silenced |= silent;
    }

    fn case(&mut self, case: Case) {
        self.step.push(Use::Case(case));
    }

    fn judged(&mut self, _refusal: Option<RejectReason>) {
        self.inputs.push(std::mem::take(&mut self.step));
    }
}

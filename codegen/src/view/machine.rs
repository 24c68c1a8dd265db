//! The ports and the states of a state machine. `transitions.rs` has its logic.

use std::sync::Arc;

use askama::Template;
use harqgen_model::internal::{Flag, Machine, Mask, Named, Phase, Storage, Transition};

use super::decision::Guard;
use super::{BlockView, bits_for, literal, logic};

pub(crate) struct MachineView {
    pub name: &'static str,
    /// The name of its module, after the block's prefix.
    pub module: String,
    pub doc: &'static str,
    pub has_state: bool,
    pub has_register: bool,
    pub state_logic: String,
    pub states: Vec<StateView>,
    pub events: Vec<Signal>,
    pub conditions: Vec<Signal>,
    pub actions: Vec<Signal>,
    /// Each action that an earlier one stands for, with that one.
    twins: Vec<[usize; 2]>,
    /// The flags that other modules read.
    pub flags: Vec<&'static Flag>,
    /// Whether the state's bits can hold a code that is no state.
    pub has_spare_codes: bool,
    pub(super) package: Arc<str>,
    pub(super) width: u32,
    pub(super) machine: &'static Machine,
    /// Those that the block has, and that do anything.
    pub transitions: Vec<Transition>,
}

pub(crate) struct Signal {
    pub logic: &'static str,
    pub name: String,
    pub doc: &'static str,
}

pub(crate) struct StateView {
    pub name: &'static str,
    pub doc: &'static str,
    pub label: String,
    pub code: u32,
    /// That code or the package's constant for it, unless no other module can see it.
    pub value: Option<String>,
    /// The heading of the phase that it opens.
    pub heading: Option<String>,
    /// Its place in the declaration.
    pub index: usize,
}

pub(super) fn selected(names: &[Named], mask: Mask) -> impl Iterator<Item = Signal> {
    let named = names.iter().zip(0..).filter(move |(_, bit)| mask >> bit & 1 == 1);
    named.map(|(it, _)| Signal { logic: "logic", name: it.name.to_ascii_lowercase(), doc: it.doc })
}

/// The reason of an action `for_x`, which drops a signal.
pub(super) fn reason_of(action: &Signal) -> Option<&str> {
    action.name.strip_prefix("for_")
}

/// `actions`, with one code in the place of all that drop a signal.
fn with_coded_reasons(mut actions: Vec<Signal>) -> Vec<Signal> {
    if actions.extract_if(.., |it| reason_of(it).is_some()).count() > 0 {
        let doc = "Why the signal is dropped, if it is not sent.";
        actions.push(Signal { logic: "logic [7:0]", name: "veto_reason".into(), doc });
    }
    actions
}

/// Takes each action out of `transitions` that goes with an earlier one, and only with that.
/// Returns those pairs.
fn take_twins(transitions: &mut [Transition], count: usize) -> Vec<[usize; 2]> {
    let users = |action| Vec::from_iter(transitions.iter().map(|it| it.actions >> action & 1 == 1));
    let users = Vec::from_iter((0..count).map(users));
    let twin =
        |later: usize| Some([later, users[..later].iter().position(|it| *it == users[later])?]);
    let twins = Vec::from_iter((0..count).filter(|&it| users[it].contains(&true)).filter_map(twin));
    let taken = twins.iter().fold(0, |mask: Mask, [later, _]| mask | 1 << later);
    transitions.iter_mut().for_each(|it| it.actions &= !taken);
    twins
}

pub(super) fn union<'a>(
    of: impl IntoIterator<Item = &'a Transition>,
    part: fn(&Transition) -> Mask,
) -> Mask {
    of.into_iter().fold(0, |all, it| all | part(it))
}

/// `text` with `clause`, if that is one of the standard's and the text cites none itself.
pub(super) fn cited(text: &str, clause: &str) -> String {
    if clause.starts_with("TS ") && !text.contains("(TS ") {
        format!("{text} ({clause})")
    } else {
        text.to_owned()
    }
}

impl MachineView {
    pub fn of(machine: &'static Machine, b: &BlockView) -> Self {
        let has_state = machine.storage.has_state();
        let has_register = has_state && machine.storage != Storage::Memory;
        let tied = [(b.can_miss_phich(), "MISSES_PHICH"), (b.can_be_silenced(), "PHY_BLOCKED")];
        let tied_low: Vec<_> = tied.iter().filter(|it| !it.0).map(|it| it.1).collect();
        let mut transitions = machine.pruned(&b.hardware, &tied_low);
        transitions.retain(|it| machine.storage != Storage::Stateless || it.actions != 0);
        let twins = match machine.storage {
            Storage::Memory => take_twins(&mut transitions, machine.actions.len()),
            _ => Vec::new(),
        };
        let signals = |names, part| selected(names, union(&transitions, part)).collect::<Vec<_>>();
        let mut events = signals(machine.events, |it| it.event.map_or(0, |event| 1 << event));
        // FDD has a table for each number of states, so the last needs no test.
        if machine.storage == Storage::TruthTables && !b.tdd {
            events.pop();
        } else if machine.outline.is_by_grant {
            events = vec![
                Signal {
                    logic: "logic",
                    name: "decide".into(),
                    doc: "An occasion is being decided.",
                },
                Signal { logic: "logic [3:0]", name: "kind".into(), doc: "The kind of its grant." },
            ];
        }

        let reached = machine.reached_by(&transitions);
        let coded = match machine.storage {
            Storage::Hidden => reached,
            _ => (1 << machine.states.len()) - 1,
        };
        let width = bits_for(coded.count_ones() as usize);
        let states = machine.states.iter().enumerate().filter(|it| reached >> it.0 & 1 == 1);
        let constant = |name| format!("{}_{name}", machine.name).to_ascii_uppercase();
        let is_shared = states.clone().any(|(_, it)| b.is_used(&constant(it.name)));
        let state = |(index, &Named { name, doc }): (usize, &Named)| {
            let shared = format!("{}::{}", b.pkg, constant(name));
            let code = (coded & ((1 << index) - 1)).count_ones();
            let value = (machine.storage != Storage::Hidden)
                .then(|| if is_shared { shared.clone() } else { literal(width, code) });
            let label =
                if has_register { format!("ST_{}", name.to_ascii_uppercase()) } else { shared };
            let opens = |phase: &&Phase| reached & ((1 << index) - (1 << phase.first)) == 0;
            let heading = machine.outline.phase_of(index).filter(opens);
            let heading = heading.map(|it| cited(it.heading, it.rule.clause));
            StateView { name, doc, label, code, value, heading, index }
        };
        let is_output = |it: &&Flag| has_register && it.states & reached != 0;
        Self {
            name: machine.name,
            module: format!("{}_{}", machine.name, if has_state { "fsm" } else { "rules" }),
            doc: machine.doc,
            has_state,
            has_register,
            state_logic: logic(width),
            states: states.map(state).collect(),
            events,
            conditions: signals(machine.conditions, |it| Guard::of(it).tested()),
            actions: with_coded_reasons(signals(machine.actions, |it| it.actions)),
            twins,
            flags: machine.outline.flags.iter().filter(is_output).collect(),
            has_spare_codes: reached.count_ones() < 1 << width,
            package: b.pkg.clone(),
            width,
            machine,
            transitions,
        }
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Signal> {
        self.events.iter().chain(&self.conditions)
    }

    /// The output that stands for the action `name`.
    pub fn action(&self, name: &str) -> String {
        let named = |index: usize| self.machine.actions[index].name;
        let twin = self.twins.iter().find(|it| named(it[0]).eq_ignore_ascii_case(name));
        twin.map_or(name, |it| named(it[1])).to_ascii_lowercase()
    }

    /// A commented declaration for each of `signals`, but for those that are `declared`.
    pub fn declarations(&self, signals: &[Signal], declared: &[&str]) -> String {
        let wanted = signals.iter().filter(|it| !declared.contains(&&*it.name));
        wanted.map(|it| format!("\n  {} {};  // {}", it.logic, it.name, it.doc)).collect()
    }

    /// Whether states that the block lacks leave gaps among the codes.
    pub fn has_gaps(&self) -> bool {
        self.states.iter().zip(0..).any(|(state, place)| place != state.code)
    }

    /// The names of `signals` but for those that are `declared`, as a list.
    pub fn names_of(&self, signals: &[Signal], declared: &[&str]) -> String {
        let names = signals.iter().map(|it| &*it.name).filter(|it| !declared.contains(it));
        names.collect::<Vec<_>>().join(", ")
    }

    /// Whether its events are flags, of which at most one is high.
    pub fn has_exclusive_events(&self) -> bool {
        self.events.len() > 1 && !self.machine.outline.is_by_grant
    }

    /// Whether it only restates tables.
    pub fn is_tables(&self) -> bool {
        self.machine.storage == Storage::TruthTables
    }

    /// The clause of all its transitions, if they have the same.
    pub(super) fn only_clause(&self) -> Option<&'static str> {
        let clause = self.transitions[0].rule.clause;
        self.transitions.iter().all(|it| it.rule.clause == clause).then_some(clause)
    }

    /// What it does, with that clause.
    pub fn summary(&self) -> String {
        cited(self.doc, self.only_clause().unwrap_or_default())
    }

    /// The code of the state `name`.
    pub fn code(&self, name: &str) -> askama::Result<String> {
        let state = self.states.iter().find(|it| it.name == name).ok_or(askama::Error::Fmt)?;
        Ok(literal(self.width, state.code))
    }

    /// Those of `states` that the block has.
    pub(super) fn members(&self, states: Mask) -> impl Iterator<Item = &StateView> {
        self.states.iter().filter(move |it| states >> it.index & 1 == 1)
    }

    /// The condition that `signal` is one of `states`.
    pub fn is_among(&self, signal: &str, states: &Mask) -> String {
        self.members(*states)
            .map(|it| format!("{signal} == {}", it.label))
            .collect::<Vec<_>>()
            .join(" || ")
    }

    /// The condition that `signal` holds one of its states.
    pub fn legal_state(&self, signal: &str) -> String {
        if self.has_gaps() {
            let is_in = |it: &StateView| format!("{signal} == {}", literal(self.width, it.code));
            self.states.iter().map(is_in).collect::<Vec<_>>().join(" || ")
        } else {
            format!("{signal} <= {}", literal(self.width, self.states.len() as u32 - 1))
        }
    }

    pub(super) fn instance(&self, b: &BlockView) -> askama::Result<String> {
        Instance { b, fsm: self }.render()
    }
}

#[derive(Template)]
#[template(path = "parts/fsm_instance.sv.j2", escape = "none")]
struct Instance<'a> {
    b: &'a BlockView<'a>,
    fsm: &'a MachineView,
}

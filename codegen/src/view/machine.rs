//! A state machine as a `case` over its states, with a chain of guards in each.

use askama::Template;
use harqgen_model::internal::{Machine, Mask, Named, Storage, Transition};

use super::{BlockView, bits_for, literal, logic};

pub(crate) struct MachineView {
    pub name: &'static str,
    pub doc: &'static str,
    pub has_state: bool,
    pub has_register: bool,
    pub state_logic: String,
    pub states: Vec<StateView>,
    /// Events, then conditions.
    pub inputs: Vec<Signal>,
    pub actions: Vec<Signal>,
    /// Whether the state's bits can hold a code that is no state.
    pub has_spare_codes: bool,
}

pub(crate) struct Signal {
    pub name: String,
    pub doc: &'static str,
}

pub(crate) struct StateView {
    pub label: String,
    pub code: String,
    pub doc: &'static str,
    pub arcs: Vec<Arc>,
    /// Whether one of the arcs always applies.
    pub is_exhaustive: bool,
}

pub(crate) struct Arc {
    /// `if (...) begin` or one of its continuations; empty for a state's only, unguarded arc.
    pub opening: String,
    pub name: &'static str,
    pub clause: &'static str,
    pub statements: Vec<String>,
}

fn signal(named: &Named) -> Signal {
    Signal { name: named.name.to_ascii_lowercase(), doc: named.doc }
}

fn selected(names: &[Named], mask: Mask) -> impl Iterator<Item = String> {
    let chosen = names.iter().enumerate().filter(move |(bit, _)| mask >> bit & 1 == 1);
    chosen.map(|(_, named)| signal(named).name)
}

fn guard(machine: &Machine, transition: &Transition) -> String {
    let event = transition.event.map(|event| signal(&machine.events[usize::from(event)]).name);
    let held = event.into_iter().chain(selected(machine.conditions, transition.when));
    let negated = selected(machine.conditions, transition.unless).map(|name| format!("!{name}"));
    held.chain(negated).map(|term| term + "_i").collect::<Vec<_>>().join(" && ")
}

/// Whether one of `arcs` applies whatever the inputs are.
fn is_exhaustive(arcs: &[&Transition]) -> bool {
    // The guards do not overlap, so their shares of the input space add up.
    let share = |arc: &&Transition| 1u128 << (Mask::BITS - (arc.when | arc.unless).count_ones());
    arcs.iter().all(|arc| arc.event.is_none())
        && arcs.iter().map(share).sum::<u128>() == 1 << Mask::BITS
}

impl MachineView {
    pub fn of(machine: &Machine, b: &BlockView) -> Self {
        let width = bits_for(machine.states.len());
        let transitions = machine.pruned(|signal| b.hardware.can_raise(signal));
        let union =
            |part: fn(&Transition) -> Mask| transitions.iter().fold(0, |all, it| all | part(it));
        let signals = |names: &[Named], mask: Mask| {
            names
                .iter()
                .zip(0..)
                .filter(|(_, bit)| mask >> bit & 1 == 1)
                .map(|(it, _)| signal(it))
                .collect::<Vec<_>>()
        };
        let events = signals(machine.events, union(|it| it.event.map_or(0, |event| 1 << event)));
        let conditions = signals(machine.conditions, union(|it| it.when | it.unless));
        let reached = machine.reached_by(&transitions);
        let states =
            machine.states.iter().enumerate().filter(|(index, _)| reached >> index & 1 == 1);
        let has_register = machine.storage == Storage::Register;
        let label = |state: usize| {
            let name = machine.states[state].name.to_ascii_uppercase();
            let scope = format!("{}::{}", b.pkg, machine.name.to_ascii_uppercase());
            format!("{}_{name}", if has_register { "ST" } else { &scope })
        };
        let leaving = |state| transitions.iter().filter(|t| t.leaves(state)).collect::<Vec<_>>();
        // What was pruned cannot happen, so it leaves no hole in a state that had none.
        let always_moves = |state| {
            let declared: Vec<_> = machine.transitions.iter().filter(|t| t.leaves(state)).collect();
            is_exhaustive(&declared) || is_exhaustive(&leaving(state))
        };
        let arcs = |state: usize| {
            let leaving = leaving(state);
            let arc = |(index, transition): (usize, &&Transition)| {
                let is_last_resort = index + 1 == leaving.len() && always_moves(state);
                let opening = match (index, is_last_resort) {
                    (0, true) => String::new(),
                    (0, false) => format!("if ({}) begin", guard(machine, transition)),
                    (_, true) => "end else begin".to_owned(),
                    (_, false) => format!("end else if ({}) begin", guard(machine, transition)),
                };
                let to = usize::from(transition.to);
                let next = if has_register { "state_d" } else { "state_o" };
                let change = (to != state).then(|| format!("{next} = {};", label(to)));
                let actions: Vec<_> = selected(machine.actions, transition.actions).collect();
                let done = if actions.is_empty() {
                    "'0".to_owned()
                } else {
                    actions.join(" | ").to_uppercase()
                };
                let statements = change.into_iter().chain([format!("actions = {done};")]).collect();
                Arc { opening, name: transition.name, clause: transition.rule.clause, statements }
            };
            leaving.iter().enumerate().map(arc).collect()
        };
        let state = |(index, named): (usize, &Named)| StateView {
            label: label(index),
            code: literal(width, index as u32),
            doc: named.doc,
            arcs: arcs(index),
            is_exhaustive: always_moves(index),
        };
        Self {
            name: machine.name,
            doc: machine.doc,
            has_state: machine.storage != Storage::Stateless,
            has_register,
            state_logic: logic(width),
            states: states.map(state).collect(),
            inputs: events.into_iter().chain(conditions).collect(),
            actions: signals(machine.actions, union(|it| it.actions)),
            has_spare_codes: reached.count_ones() < 1 << width,
        }
    }

    /// The condition that `signal` holds one of its states.
    pub(super) fn legal_state(&self, signal: &str) -> String {
        let terms: Vec<_> =
            self.states.iter().map(|state| format!("{signal} == {}", state.code)).collect();
        terms.join(" || ")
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

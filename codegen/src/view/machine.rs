//! A state machine as a `case` over its states, with a decision in each.

use askama::Template;
use harqgen_model::internal::{Machine, Mask, Named, Storage, Transition};

use super::decision::{Decision, Guard, decide};
use super::{BlockView, bits_for, literal, logic};

const ACRONYMS: [&str; 15] = [
    "ack", "csi", "dai", "dci", "mac", "nack", "ndi", "pdu", "phich", "prach", "pucch", "pusch",
    "sps", "sr", "srs",
];

pub(crate) struct MachineView {
    pub name: &'static str,
    pub doc: &'static str,
    pub has_state: bool,
    pub has_register: bool,
    pub state_logic: String,
    pub states: Vec<StateView>,
    pub events: Vec<Signal>,
    pub conditions: Vec<Signal>,
    pub actions: Vec<Signal>,
    /// Whether the state's bits can hold a code that is no state.
    pub has_spare_codes: bool,
    machine: &'static Machine,
    /// Those that the block has.
    transitions: Vec<Transition>,
}

pub(crate) struct Signal {
    pub name: String,
    pub doc: &'static str,
}

pub(crate) struct StateView {
    pub label: String,
    pub code: String,
    pub doc: &'static str,
    index: usize,
}

/// The rows of one event in a machine that is a truth table.
pub(crate) struct TruthTable {
    pub event: Signal,
    pub selector: String,
    /// The pattern, the actions and the name of each.
    pub rows: Vec<(String, String, &'static str)>,
}

fn signal(named: &Named) -> Signal {
    Signal { name: named.name.to_ascii_lowercase(), doc: named.doc }
}

fn selected(names: &[Named], mask: Mask) -> impl Iterator<Item = Signal> {
    names.iter().zip(0..).filter(move |(_, bit)| mask >> bit & 1 == 1).map(|(it, _)| signal(it))
}

fn union<'a>(of: impl IntoIterator<Item = &'a Transition>, part: fn(&Transition) -> Mask) -> Mask {
    of.into_iter().fold(0, |all, it| all | part(it))
}

/// Whether one of `arcs` applies whatever the inputs are.
fn is_exhaustive<'a>(mut arcs: impl Iterator<Item = &'a Transition> + Clone) -> bool {
    // The guards do not overlap, so their shares of the input space add up.
    let share = |arc: &Transition| 1u128 << (Mask::BITS - Guard::of(arc).tested().count_ones());
    arcs.clone().map(share).sum::<u128>() == 1 << Mask::BITS && arcs.all(|it| it.event.is_none())
}

/// The name of `transition` in words, with its clause if the standard has one.
fn comment_on(transition: &Transition) -> String {
    let spelled = |(index, word): (usize, &str)| match word {
        _ if ACRONYMS.contains(&word) || word == "rv0" => word.to_ascii_uppercase(),
        _ if index == 0 || word == "msg3" => word[..1].to_ascii_uppercase() + &word[1..],
        _ => word.to_owned(),
    };
    let words: Vec<_> = transition.name.split('_').enumerate().map(spelled).collect();
    let name = words.join(" ").replace("Non ", "Non-");
    match transition.rule.clause {
        clause if clause.starts_with("TS ") => format!("// {name} ({clause})"),
        _ => format!("// {name}"),
    }
}

fn indented(lines: Vec<String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| format!("  {line}"))
}

impl MachineView {
    pub fn of(machine: &'static Machine, b: &BlockView) -> Self {
        let width = bits_for(machine.states.len());
        let transitions = machine.pruned(&b.hardware);
        let signals = |names, part| selected(names, union(&transitions, part)).collect();
        let reached = machine.reached_by(&transitions);
        let has_register = machine.storage == Storage::Register;
        let state = |(index, named): (usize, &Named)| {
            let name = named.name.to_ascii_uppercase();
            let constant = format!("{}_{name}", machine.name.to_ascii_uppercase());
            let shared = format!("{}::{constant}", b.pkg);
            let code = literal(width, index as u32);
            let (label, code) = match has_register {
                true if b.is_used(&constant) => (format!("ST_{name}"), shared),
                true => (format!("ST_{name}"), code),
                false => (shared, code),
            };
            StateView { label, code, doc: named.doc, index }
        };
        let states = machine.states.iter().enumerate().filter(|it| reached >> it.0 & 1 == 1);
        Self {
            name: machine.name,
            doc: machine.doc,
            has_state: machine.storage != Storage::Stateless,
            has_register,
            state_logic: logic(width),
            states: states.map(state).collect(),
            events: signals(machine.events, |it| it.event.map_or(0, |event| 1 << event)),
            conditions: signals(machine.conditions, |it| Guard::of(it).tested()),
            actions: signals(machine.actions, |it| it.actions),
            has_spare_codes: reached.count_ones() < 1 << width,
            machine,
            transitions,
        }
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Signal> {
        self.events.iter().chain(&self.conditions)
    }

    /// Whether states that the block lacks leave gaps among the codes.
    pub fn has_gaps(&self) -> bool {
        self.states.iter().enumerate().any(|(place, state)| place != state.index)
    }

    /// The signal of the present state.
    pub fn present(&self) -> &'static str {
        if self.has_register { "state_q" } else { "state_i" }
    }

    /// That of the next.
    pub fn next(&self) -> &'static str {
        if self.has_register { "state_d" } else { "state_o" }
    }

    fn terms(&self, guard: Guard) -> Vec<String> {
        let Machine { events, conditions, .. } = self.machine;
        let event = selected(events, guard.event.map_or(0, |event| 1 << event));
        let held = event.chain(selected(conditions, guard.when)).map(|it| it.name + "_i");
        held.chain(selected(conditions, guard.unless).map(|it| format!("!{}_i", it.name))).collect()
    }

    fn raising(&self, actions: Mask) -> impl Iterator<Item = String> {
        let (before, after) = if self.actions.len() > 1 { ("actions.", "") } else { ("", "_o") };
        selected(self.machine.actions, actions)
            .map(move |it| format!("{before}{}{after} = 1'b1;", it.name))
    }

    /// What `transition` does but for the actions `done`, out of the state `from` if that is known.
    fn statements(&self, transition: &Transition, from: Option<usize>, done: Mask) -> Vec<String> {
        let to = self.states.iter().find(|it| it.index == usize::from(transition.to));
        let change = to.filter(|it| Some(it.index) != from);
        let change = change.map(|it| format!("{} = {};", self.next(), it.label));
        let raised = self.raising(transition.actions & !done);
        [comment_on(transition)].into_iter().chain(change).chain(raised).collect()
    }

    fn lines(&self, decision: &Decision, from: usize, done: Mask) -> Vec<String> {
        let branches = match decision {
            Decision::Take(transition) => return self.statements(transition, Some(from), done),
            Decision::Branches(branches) => branches,
        };
        let certain = decision.certain_actions();
        let mut lines: Vec<_> = self.raising(certain & !done).collect();
        for (index, (guard, decision)) in branches.iter().enumerate() {
            let start = if index == 0 { "" } else { "end else " };
            lines.push(match self.terms(*guard).join(" && ") {
                test if test.is_empty() => format!("{start}begin"),
                test => format!("{start}if ({test}) begin"),
            });
            lines.extend(indented(self.lines(decision, from, done | certain)));
        }
        lines.extend((!lines.is_empty()).then(|| "end".to_owned()));
        lines
    }

    /// Whether `transition` leaves so many states that it is written once, before the `case`.
    fn is_shared(&self, transition: &Transition) -> bool {
        transition.from.count_ones() as usize >= (self.states.len() - 1).max(4)
    }

    fn shared(&self) -> impl Iterator<Item = &Transition> + Clone {
        self.transitions.iter().filter(|it| self.is_shared(it))
    }

    /// The condition and the statements of each transition that many states share.
    pub fn shared_branches(&self) -> Vec<(String, Vec<String>)> {
        let branch = |transition: &Transition| {
            let others = self.states.iter().filter(|it| !transition.leaves(it.index));
            let mut terms = self.terms(Guard::of(transition));
            terms.extend(others.map(|it| format!("{} != {}", self.present(), it.label)));
            (terms.join(" && "), self.statements(transition, None, 0))
        };
        self.shared().map(branch).collect()
    }

    /// The statements of `state`, less those of the shared branches.
    pub fn body_of(&self, state: &StateView) -> Vec<String> {
        let leaves = |it: &&Transition| it.leaves(state.index);
        let own = self.transitions.iter().filter(leaves);
        // What was pruned cannot happen, so it leaves no hole in a state that had none.
        let is_total = is_exhaustive(self.machine.transitions.iter().filter(leaves))
            || is_exhaustive(own.clone());
        let earlier = self.shared().filter(leaves).map(Guard::of);
        let own = own.filter(|it| !self.is_shared(it));
        let open = own.map(|it| (earlier.clone().fold(Guard::of(it), Guard::after), it));
        let decision = decide(open.collect(), is_total);
        let mut lines = self.lines(&decision, state.index, 0);
        // The name of a state's only transition says no more than the state does.
        if matches!(decision, Decision::Take(it) if !it.rule.clause.starts_with("TS ")) {
            lines.remove(0);
        }
        lines
    }

    /// The clause that every transition has, in a machine that only restates tables.
    pub fn only_clause(&self) -> Option<&'static str> {
        let clause = self.machine.transitions[0].rule.clause;
        let is_table = self.machine.transitions.iter().all(|it| it.rule.clause == clause);
        (is_table && self.actions.len() > 1 && !self.has_state).then_some(clause)
    }

    /// Such a machine's tables.
    pub fn truth_tables(&self) -> Vec<TruthTable> {
        let bits =
            |mask: Mask| (0..Mask::BITS).map(|bit| 1 << bit).filter(move |it| mask & it != 0);
        let all_actions = union(&self.transitions, |it| it.actions);
        let table = |rows: &[Transition]| {
            let tested = union(rows, |it| Guard::of(it).tested());
            let row = |it: &Transition| {
                let digit = |bit: Mask| match (it.when & bit, it.unless & bit) {
                    (0, 0) => '?',
                    (0, _) => '0',
                    _ => '1',
                };
                let done =
                    bits(all_actions).map(|bit| if it.actions & bit == 0 { '0' } else { '1' });
                let sized = |digits: String| format!("{}'b{digits}", digits.len());
                (sized(bits(tested).map(digit).collect()), sized(done.collect()), it.name)
            };
            Some(TruthTable {
                event: signal(&self.machine.events[usize::from(rows[0].event?)]),
                selector: self.terms(Guard { when: tested, ..Guard::default() }).join(", "),
                rows: rows.iter().map(row).collect(),
            })
        };
        self.transitions.chunk_by(|a, b| a.event == b.event).filter_map(table).collect()
    }

    /// The condition that `signal` holds one of its states.
    pub(super) fn legal_state(&self, signal: &str) -> String {
        let width = bits_for(self.machine.states.len());
        let is_in =
            |state: &StateView| format!("{signal} == {}", literal(width, state.index as u32));
        self.states.iter().map(is_in).collect::<Vec<_>>().join(" || ")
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

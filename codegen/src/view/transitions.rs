//! The logic of a state machine: a `case` over its states, a chain for each event, or truth tables.

use harqgen_model::internal::{Flag, Machine, Mask, Named, Transition};

use super::chain::{Link, bits, chain, is_total};
use super::decision::{Decision, Guard, covers_all, decide};
use super::layout::ungrouped;
use super::machine::{MachineView, StateView, cited, reason_of, selected, union};

/// The rows of one event in a machine that restates tables.
pub(crate) struct TruthTable {
    /// The input that selects it, unless it is the last of tables that leave nothing out.
    pub input: Option<String>,
    pub doc: &'static str,
    pub selector: String,
    /// The pattern, the signal and the states of each.
    pub rows: Vec<(String, String, &'static str)>,
}

/// Whether one of `arcs` applies whatever the inputs are.
fn is_exhaustive<'a>(mut arcs: impl Iterator<Item = &'a Transition> + Clone) -> bool {
    covers_all(arcs.clone()) && arcs.all(|it| it.event.is_none())
}

/// An `if` with these tests and bodies. An empty test is the final `else`.
fn branched(branches: impl IntoIterator<Item = (Vec<String>, Vec<String>)>) -> Vec<String> {
    let mut lines = Vec::new();
    for (terms, body) in branches {
        let start = if lines.is_empty() { "" } else { "end else " };
        match terms.join(" && ") {
            test if !test.is_empty() => {
                lines.push(format!("{start}if ({}) begin", ungrouped(&test)))
            }
            _ if body.iter().all(|line| line.starts_with("//")) => break,
            _ => lines.push(format!("{start}begin")),
        }
        lines.extend(body.into_iter().map(|line| format!("  {line}")));
    }
    lines.extend((!lines.is_empty()).then(|| "end".to_owned()));
    lines
}

impl MachineView {
    fn terms(&self, guard: Guard) -> Vec<String> {
        let Machine { events, conditions, .. } = self.machine;
        let event = selected(events, guard.event.map_or(0, |event| 1 << event));
        let held = event.chain(selected(conditions, guard.when)).map(|it| it.name + "_i");
        held.chain(selected(conditions, guard.unless).map(|it| format!("!{}_i", it.name))).collect()
    }

    /// The clause of `transition`, unless the heading of its phase or of the module has it.
    fn clause_of(&self, transition: &Transition) -> &'static str {
        let phase = self.machine.outline.phase_of(transition.from.trailing_zeros() as usize);
        let clause = transition.rule.clause;
        let heading = phase.map(|it| it.rule.clause).or(self.only_clause());
        if heading == Some(clause) { "" } else { clause }
    }

    /// Why `transition` is taken.
    fn comment_on(&self, transition: &Transition) -> Option<String> {
        let doc = Some(transition.doc).filter(|it| !it.is_empty())?;
        Some(format!("// {}.", cited(doc, self.clause_of(transition))))
    }

    /// The clause of the transitions out of `state` that have no comment.
    pub fn clause_of_state(&self, state: &StateView) -> Option<&'static str> {
        let bare = self.transitions.iter().filter(|it| it.leaves(state.index) && it.doc.is_empty());
        bare.map(|it| self.clause_of(it)).find(|it| it.starts_with("TS "))
    }

    fn raising(&self, actions: Mask) -> impl Iterator<Item = String> {
        let (before, after) = if self.actions.len() > 1 { ("actions.", "") } else { ("", "_o") };
        selected(self.machine.actions, actions).map(move |it| match reason_of(&it) {
            Some(reason) => {
                format!("actions.veto_reason = {}::DROP_{};", self.package, reason.to_uppercase())
            }
            None => format!("{before}{}{after} = 1'b1;", it.name),
        })
    }

    /// The state with this place in the declaration, if the block has it.
    pub fn state(&self, index: u8) -> Option<&StateView> {
        self.states.iter().find(|it| it.index == usize::from(index))
    }

    /// The assignment that makes `to` the next state, unless that is `known` to be so already.
    fn entering(&self, to: Option<u8>, known: Option<u8>) -> Option<String> {
        let next = if self.has_register { "state_d" } else { "state_o" };
        Some(format!("{next} = {};", self.state(to.filter(|_| to != known)?)?.label))
    }

    /// What `transition` does beyond the actions that are `done` and the next state that is `known`.
    fn statements(
        &self,
        transition: &Transition,
        (done, known): (Mask, Option<u8>),
    ) -> Vec<String> {
        let lines = [self.comment_on(transition), self.entering(Some(transition.to), known)];
        lines.into_iter().flatten().chain(self.raising(transition.actions & !done)).collect()
    }

    fn lines(&self, decision: &Decision, (done, known): (Mask, Option<u8>)) -> Vec<String> {
        let branches = match decision {
            Decision::Take(transition) => return self.statements(transition, (done, known)),
            Decision::Branches(branches) => branches,
        };
        let (certain, to) = decision.certainties();
        let settled = (done | certain, to.or(known));
        let branches =
            branches.iter().map(|(guard, it)| (self.terms(*guard), self.lines(it, settled)));
        let first = self.entering(to, known).into_iter().chain(self.raising(certain & !done));
        first.chain(branched(branches)).collect()
    }

    /// The transitions that leave several states. They are written once, before the `case`.
    fn shared(&self) -> impl Iterator<Item = &Transition> + Clone {
        self.transitions.iter().filter(|it| it.from.count_ones() > 1)
    }

    /// The condition and the statements of each of those.
    pub fn shared_branches(&self) -> Vec<(String, Vec<String>)> {
        let branch = |transition: &Transition| {
            // Events exclude each other, so one that does nothing may lead from its target too.
            let is_idle = transition.event.is_some() && transition.actions == 0;
            let leaves = transition.from | Mask::from(is_idle) << transition.to;
            let others = self.members(!leaves);
            let mut terms = self.terms(Guard::of(transition));
            terms.extend(others.map(|it| format!("state_q != {}", it.label)));
            (terms.join(" && "), self.statements(transition, (0, None)))
        };
        self.shared().map(branch).collect()
    }

    /// The statements of `state`, less those of the shared branches.
    pub fn body_of(&self, state: &StateView) -> Vec<String> {
        let leaves = |it: &&Transition| it.leaves(state.index);
        let own = self.transitions.iter().filter(leaves);
        // What was pruned cannot happen, so it leaves no hole in a state that had none.
        let has_no_hole = is_exhaustive(self.machine.transitions.iter().filter(leaves))
            || is_exhaustive(own.clone());
        let earlier = self.shared().filter(leaves).map(Guard::of);
        let own = own.filter(|it| it.from.count_ones() == 1);
        let open = own.map(|it| (earlier.clone().fold(Guard::of(it), Guard::after), it));
        self.lines(&decide(open.collect(), has_no_hole), (0, Some(state.index as u8)))
    }

    /// The nested tests of `transitions`, which have one event, out of the state `known`.
    fn nested(&self, transitions: &[&Transition], known: Option<u8>) -> Vec<String> {
        let open = transitions.iter().map(|&it| (Guard { event: None, ..Guard::of(it) }, it));
        let is_total = covers_all(transitions.iter().copied());
        self.lines(&decide(open.collect(), is_total), (0, known))
    }

    fn transitions_on(&self, event: u8) -> Vec<&Transition> {
        self.transitions.iter().filter(|it| it.event == Some(event)).collect()
    }

    /// The constant and the statements of each kind of grant, if those are its events.
    pub fn by_grant(&self) -> Option<Vec<(String, Vec<String>)>> {
        let arm = |(kind, event): (&Named, u8)| {
            let own = Some(self.transitions_on(event)).filter(|it| !it.is_empty())?;
            let constant = format!("{}::GRANT_{}", self.package, kind.name.to_uppercase());
            Some((constant, self.nested(&own, Some(0))))
        };
        let arms = self.machine.events.iter().zip(0..).filter_map(arm);
        self.machine.outline.is_by_grant.then(|| arms.collect())
    }

    /// The test that the state is one of `from`, where it is known to be one of `among`.
    fn state_terms(&self, from: Mask, among: Mask) -> Vec<String> {
        let flags = |mask: Mask, sign: &str| -> Vec<_> {
            let states = self.members(mask);
            states.map(|it| format!("{sign}is_{}", it.name)).collect()
        };
        let reached = self.machine.reached_by(&self.transitions);
        let named = self.machine.outline.flags.iter().find(|it| it.states & reached == from);
        match (flags(from, ""), flags(among & !from, "!")) {
            (inside, outside) if outside.len() <= 1 && outside.len() < inside.len() => outside,
            (inside, _) if inside.len() == 1 => inside,
            (inside, _) => {
                vec![
                    named.map_or_else(|| format!("({})", inside.join(" || ")), |it| it.name.into()),
                ]
            }
        }
    }

    /// The statements of a machine whose states share most transitions, event by event. They test
    /// the state by a flag `is_x` for each state `x`.
    pub fn by_event(&self) -> Vec<String> {
        let reached = self.machine.reached_by(&self.transitions);
        let branch = |event: u8| {
            let own = self.transitions_on(event);
            let from = Some(union(own.iter().copied(), |it| it.from)).filter(|&it| it != 0)?;
            let among = if is_total(&own, from) { from } else { reached };
            let mut terms = self.terms(Guard { event: Some(event), ..Guard::default() });
            terms.extend(self.state_terms(among, reached));
            if from == among && from.is_power_of_two() && own.len() > 1 {
                return Some((terms, self.nested(&own, None)));
            }
            let link = |Link { transition, from, guard }: Link| {
                let known = (from == 1 << transition.to).then_some(transition.to);
                let terms = [self.terms(guard), self.state_terms(from, among)].concat();
                (terms, self.statements(transition, (0, known)))
            };
            Some(match &chain(own, among).into_iter().map(link).collect::<Vec<_>>()[..] {
                [(further, body)] => ([&terms[..], further].concat(), body.clone()),
                links => (terms, branched(links.to_vec())),
            })
        };
        branched((0..self.machine.events.len() as u8).filter_map(branch))
    }

    /// The sets of states that `lines` test, each with its value in the flags of its members.
    pub fn sets_in(&self, lines: &[String]) -> Vec<(&'static Flag, String)> {
        let tested = |it: &&Flag| lines.iter().any(|line| line.contains(it.name));
        let members = |set: &Flag| {
            let states = self.members(set.states);
            states.map(|it| format!("is_{}", it.name)).collect::<Vec<_>>().join(" || ")
        };
        self.machine.outline.flags.iter().filter(tested).map(|it| (it, members(it))).collect()
    }

    /// The states whose flags those or `lines` test.
    pub fn flagged_in(&self, lines: &[String]) -> Vec<&StateView> {
        let text =
            lines.concat() + &String::from_iter(self.sets_in(lines).into_iter().map(|it| it.1));
        self.states.iter().filter(|it| text.contains(&format!("is_{}", it.name))).collect()
    }

    /// The tables of a machine that only restates them.
    pub fn truth_tables(&self) -> Vec<TruthTable> {
        let table = |rows: &[Transition]| {
            let tested = union(rows, |it| Guard::of(it).tested());
            let row = |it: &Transition| {
                let digit = |bit: Mask| match (it.when & bit, it.unless & bit) {
                    (0, 0) => '?',
                    (0, _) => '0',
                    _ => '1',
                };
                let digits: String = bits(tested).map(digit).collect();
                let (states, signal) = it.name.split_once(' ').unwrap_or_default();
                let signal = match signal.split_once(' ') {
                    Some((resource, bits)) => format!("{{1'b1, 2'd{resource}, 2'b{bits}}}"),
                    None => "NO_SIGNAL".to_owned(),
                };
                (format!("{}'b{digits}", digits.len()), signal, states)
            };
            let event = self.machine.events[usize::from(rows[0].event?)];
            Some(TruthTable {
                input: self
                    .events
                    .iter()
                    .find(|it| it.name == event.name)
                    .map(|it| it.name.clone()),
                doc: event.doc,
                selector: self.terms(Guard { when: tested, ..Guard::default() }).join(", "),
                rows: rows.iter().map(row).collect(),
            })
        };
        self.transitions.chunk_by(|a, b| a.event == b.event).filter_map(table).collect()
    }
}

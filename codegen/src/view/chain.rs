//! Turns the transitions of one event into a chain of tests that has each of them once.
//!
//! A `case` over the states would repeat every transition that several states share.

use harqgen_model::internal::{Mask, Transition};

use super::decision::{Guard, covers_all, subsets};

/// A transition, and what is left to test once the links before it have failed.
pub(super) struct Link<'a> {
    pub transition: &'a Transition,
    pub from: Mask,
    pub guard: Guard,
}

impl Link<'_> {
    pub fn applies(&self, state: Mask, high: Mask) -> bool {
        self.from & state != 0 && high & self.guard.tested() == self.guard.when
    }
}

pub(super) fn bits(mask: Mask) -> impl Iterator<Item = Mask> + Clone {
    (0..Mask::BITS).map(|bit| 1 << bit).filter(move |it| mask & it != 0)
}

/// Whether one of `transitions` applies in each of `states`, whatever the conditions are.
pub(super) fn is_total(transitions: &[&Transition], states: Mask) -> bool {
    bits(states)
        .all(|state| covers_all(transitions.iter().copied().filter(|it| it.from & state != 0)))
}

/// The chain for `transitions`, which have one event, while the state is one of `states`.
pub(super) fn chain<'a>(mut transitions: Vec<&'a Transition>, states: Mask) -> Vec<Link<'a>> {
    // What needs a condition goes before what needs its absence.
    transitions.sort_by_key(|it| if it.when == 0 { Mask::BITS } else { it.unless.count_ones() });
    let tested = transitions.iter().fold(0, |all, it| all | Guard::of(it).tested());
    let needs_no_last_test = is_total(&transitions, states);
    let mut links: Vec<Link> = Vec::new();
    for transition in transitions {
        let (from, guard) = (transition.from, Guard { event: None, ..Guard::of(transition) });
        let declared = Link { transition, from, guard };
        // A test can go if all that it would let through is taken by an earlier link.
        let is_alike = |wider: &Link| {
            let inputs = bits(states).flat_map(|state| subsets(tested).map(move |it| (state, it)));
            inputs.filter(|&(state, high)| wider.applies(state, high)).all(|(state, high)| {
                links.iter().chain([&declared]).any(|it| it.applies(state, high))
            })
        };
        let without = |link: &Link<'a>, bit: Mask| Link {
            guard: Guard { unless: link.guard.unless & !bit, ..link.guard },
            ..*link
        };
        let link = bits(guard.unless).fold(Link { ..declared }, |link, bit| {
            Some(without(&link, bit)).filter(is_alike).unwrap_or(link)
        });
        links.push(link);
    }
    if let Some(last) = links.last_mut().filter(|_| needs_no_last_test) {
        (last.from, last.guard) = (states, Guard::default());
    }
    links
}

#[cfg(test)]
mod tests {
    use harqgen_model::internal::PROCESS;

    use super::*;

    #[test]
    fn a_chain_takes_the_declared_transition_on_every_input() {
        let all = (1 << PROCESS.conditions.len()) - 1;
        for event in 0..PROCESS.events.len() as u8 {
            let declared = PROCESS.transitions.iter().filter(|it| it.event == Some(event));
            let states = declared.clone().fold(0, |all, it| all | it.from);
            let links = chain(declared.clone().collect(), states);
            for (state, high) in
                bits(states).flat_map(|it| subsets(all).map(move |high| (it, high)))
            {
                let mut applying = declared.clone().filter(|it| it.from & state != 0);
                let expected = applying.find(|it| high & (it.when | it.unless) == it.when);
                let taken = links.iter().find(|it| it.applies(state, high));
                assert_eq!(taken.map(|it| it.transition.name), expected.map(|it| it.name));
            }
        }
    }
}

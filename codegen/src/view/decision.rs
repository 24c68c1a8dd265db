//! Turns transitions whose guards do not overlap into nested `if` statements that test nothing twice.

use harqgen_model::internal::{Mask, Transition};

/// What must hold for a branch to be taken.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Guard {
    pub event: Option<u8>,
    pub when: Mask,
    pub unless: Mask,
}

/// A transition, with the part of its guard that is still to be tested.
pub(super) type Open<'a> = (Guard, &'a Transition);

pub(super) enum Decision<'a> {
    Take(&'a Transition),
    /// The first branch whose guard holds. An empty guard is the final `else`.
    Branches(Vec<(Guard, Decision<'a>)>),
}

impl Guard {
    pub fn of(transition: &Transition) -> Self {
        Self { event: transition.event, when: transition.when, unless: transition.unless }
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub fn tested(self) -> Mask {
        self.when | self.unless
    }

    fn shared_with(self, other: Self) -> Self {
        let event = self.event.filter(|_| self.event == other.event);
        Self { event, when: self.when & other.when, unless: self.unless & other.unless }
    }

    fn without(self, known: Self) -> Self {
        let event = self.event.filter(|_| known.event.is_none());
        Self { event, when: self.when & !known.when, unless: self.unless & !known.unless }
    }

    /// This guard where `failed` has not held. If all but one of its tests pass here, that one fails.
    pub fn after(self, failed: Self) -> Self {
        let rest = failed.without(self.shared_with(failed));
        if rest.event.is_some() || rest.tested().count_ones() != 1 {
            return self;
        }
        self.without(Self { event: None, when: rest.unless, unless: rest.when })
    }
}

impl Decision<'_> {
    /// The actions that follow whichever branch is taken, and the next state if all have the same.
    pub fn certainties(&self) -> (Mask, Option<u8>) {
        match self {
            Self::Take(transition) => (transition.actions, Some(transition.to)),
            Self::Branches(branches) if branches.last().is_some_and(|it| it.0.is_empty()) => {
                let each = branches.iter().map(|it| it.1.certainties());
                each.reduce(|a, b| (a.0 & b.0, a.1.filter(|_| a.1 == b.1))).unwrap_or_default()
            }
            Self::Branches(_) => (0, None),
        }
    }
}

/// Every mask that has no bits but those of `all`.
pub(super) fn subsets(all: Mask) -> impl Iterator<Item = Mask> {
    std::iter::successors(Some(all), move |it| it.checked_sub(1).map(|it| it & all))
}

/// Whether the conditions of one of `transitions` hold, whatever the inputs are.
pub(super) fn covers_all<'a>(transitions: impl Iterator<Item = &'a Transition>) -> bool {
    // The guards do not overlap, so their shares of the input space add up.
    let share = |it: &Transition| 1u128 << (Mask::BITS - Guard::of(it).tested().count_ones());
    transitions.map(share).sum::<u128>() == 1 << Mask::BITS
}

fn shared_by(open: &[Open]) -> Guard {
    open.iter().map(|it| it.0).reduce(Guard::shared_with).unwrap_or_default()
}

/// The guard of the next branch, which takes every transition that has all of its tests.
fn next_guard(open: &[Open]) -> Guard {
    let first = open[0].0;
    if first.event.is_some() {
        let group: Vec<_> = open.iter().copied().filter(|it| it.0.event == first.event).collect();
        return shared_by(&group);
    }
    let shared = shared_by(open);
    let tested_by_all = open.iter().fold(Mask::MAX, |all, it| all & it.0.tested());
    let sides = (0..Mask::BITS).map(|bit| 1 << bit & tested_by_all).filter(|&it| it != 0);
    let sides = sides.flat_map(|bit| [(bit, 0), (0, bit)]);
    let sides = sides.map(|(when, unless)| Guard { event: None, when, unless });
    // A side with nothing more to test goes first, so that the other continues the chain.
    let side = sides.min_by_key(|&side| open.iter().all(|it| it.0 != side));
    if shared.is_empty() { side.unwrap_or(first) } else { shared }
}

/// The decision among `open`. If it `is_total`, one of them is known to apply.
pub(super) fn decide(mut open: Vec<Open>, is_total: bool) -> Decision {
    let mut branches = Vec::new();
    while !open.is_empty() {
        if is_total {
            let known = shared_by(&open);
            open.iter_mut().for_each(|it| it.0 = it.0.without(known));
        }
        if let [(guard, transition)] = open[..] {
            if guard.is_empty() && branches.is_empty() {
                return Decision::Take(transition);
            }
            branches.push((guard, Decision::Take(transition)));
            break;
        }
        let guard = next_guard(&open);
        let (inside, others): (Vec<_>, _) =
            open.into_iter().partition(|it| it.0.shared_with(guard) == guard);
        let inside = inside.into_iter().map(|(own, it)| (own.without(guard), it)).collect();
        branches.push((guard, decide(inside, is_total)));
        open = others;
        open.iter_mut().for_each(|it| it.0 = it.0.after(guard));
    }
    Decision::Branches(branches)
}

#[cfg(test)]
mod tests {
    use harqgen_model::internal::{MACHINES, SEQUENCER, SIGNALLING};

    use super::*;

    fn holds(guard: Guard, event: u8, high: Mask) -> bool {
        guard.event.is_none_or(|it| it == event) && high & guard.tested() == guard.when
    }

    fn taken(decision: &Decision, event: u8, high: Mask) -> Option<&'static str> {
        match decision {
            Decision::Take(transition) => Some(transition.name),
            Decision::Branches(branches) => {
                taken(&branches.iter().find(|it| holds(it.0, event, high))?.1, event, high)
            }
        }
    }

    #[test]
    fn the_branches_take_the_declared_transition_on_every_input() {
        for machine in MACHINES.iter().chain([&SEQUENCER, &SIGNALLING]) {
            for state in 0..machine.states.len() {
                let leaving = machine.transitions.iter().filter(|it| it.leaves(state));
                let open: Vec<_> = leaving.map(|it| (Guard::of(it), it)).collect();
                let tested = open.iter().fold(0, |all, it| all | it.0.tested());
                let decisions = [false, true].map(|is_total| decide(open.clone(), is_total));
                for event in 0..machine.events.len().max(1) as u8 {
                    for high in subsets(tested) {
                        let declared = open.iter().find(|it| holds(it.0, event, high));
                        let declared = declared.map(|it| it.1.name);
                        assert_eq!(taken(&decisions[0], event, high), declared);
                        assert!(
                            declared.is_none() || taken(&decisions[1], event, high) == declared
                        );
                    }
                }
            }
        }
    }

    #[test]
    fn a_list_of_priorities_tests_one_condition_in_each_branch() {
        let arbiter = MACHINES.iter().find(|it| it.name == "arbiter").unwrap();
        let reports = arbiter.transitions.iter().filter(|it| it.name.starts_with("csi_"));
        let open = reports.map(|it| (Guard { event: None, ..Guard::of(it) }, it)).collect();
        let Decision::Branches(branches) = decide(open, false) else { panic!("one transition") };
        let tests: Vec<_> = branches.iter().map(|it| it.0.tested().count_ones()).collect();
        assert_eq!(tests, [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0]);
    }
}

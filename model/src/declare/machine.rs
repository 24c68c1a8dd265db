//! State machines: states, guarded transitions and actions.

use super::{Named, Outline, Probe};
use crate::hardware::Hardware;
use crate::rules::Rule;

/// A set of states, conditions or actions, with a bit for each by position.
pub type Mask = u64;

/// Where a machine's state lives in the block.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    /// Nowhere: the machine is a decision table.
    Stateless,
    /// Nowhere: the machine only restates tables of the standard, one for each event.
    TruthTables,
    /// In a register of the machine's own module.
    Register,
    /// In such a register, which no debug word shows. Each block numbers the states that it has.
    Hidden,
    /// In the process memory, so that one copy of the logic serves every process.
    Memory,
}

impl Storage {
    /// Whether there is a state at all.
    pub fn has_state(self) -> bool {
        !matches!(self, Self::Stateless | Self::TruthTables)
    }
}

/// One guarded transition.
#[derive(Debug, Clone, Copy)]
pub struct Transition {
    /// Its name in diagrams and coverage reports.
    pub name: &'static str,
    /// Why it is taken, unless its states and actions say so already.
    pub doc: &'static str,
    /// The rule that it follows.
    pub rule: Rule,
    /// The states that it leaves.
    pub from: Mask,
    /// The event that it needs, in a machine that has events.
    pub event: Option<u8>,
    /// The conditions that must hold.
    pub when: Mask,
    /// The conditions of which none may hold.
    pub unless: Mask,
    /// The state that it enters.
    pub to: u8,
    /// What it does.
    pub actions: Mask,
}

impl Transition {
    /// Whether the transition can be taken out of `state`.
    pub const fn leaves(&self, state: usize) -> bool {
        self.from >> state & 1 == 1
    }
}

/// Gives each of `transitions` a guard that fails where an earlier one of its event applies.
///
/// Each tests one condition, except that the last of an event may test none.
pub(crate) const fn prioritised<const N: usize>(transitions: &[Transition; N]) -> [Transition; N] {
    let (mut ranked, mut index) = (*transitions, 1);
    while index < N {
        if let (Some(event), Some(earlier)) = (ranked[index].event, ranked[index - 1].event)
            && event == earlier
        {
            ranked[index].unless = ranked[index - 1].unless | ranked[index - 1].when;
        }
        index += 1;
    }
    ranked
}

/// A Mealy machine. It starts in its first state, and stays put where no transition applies.
#[derive(Debug, Clone, Copy)]
pub struct Machine {
    /// The name of its module.
    pub name: &'static str,
    /// What it does.
    pub doc: &'static str,
    /// Where its state lives.
    pub storage: Storage,
    /// Its states.
    pub states: &'static [Named],
    /// How its states are grouped.
    pub outline: Outline,
    /// Its events, of which at most one happens at a time.
    pub events: &'static [Named],
    /// The flags that its guards test.
    pub conditions: &'static [Named],
    /// The flags that its transitions raise.
    pub actions: &'static [Named],
    /// Its transitions. No two guards overlap.
    pub transitions: &'static [Transition],
    /// Whether a block with some hardware has it.
    pub is_needed: fn(&Hardware) -> bool,
}

/// What one step of a machine comes to.
#[derive(Clone, Copy)]
pub(crate) struct Outcome<S> {
    pub to: S,
    transition: Option<std::num::NonZeroU8>,
    actions: u16,
}

impl<S> Outcome<S> {
    #[inline(always)]
    pub fn does(&self, action: Mask) -> bool {
        Mask::from(self.actions) & action != 0
    }
}

impl Machine {
    /// The number of combinations of event, state and conditions.
    pub(crate) const fn lookup_size(&self) -> usize {
        (self.events.len() * self.states.len()) << self.conditions.len()
    }

    /// Every outcome, worked out at compile time so that a step is one load.
    pub(crate) const fn compile<S: Copy, const N: usize>(&self, states: &[S]) -> [Outcome<S>; N] {
        assert!(self.actions.len() <= u16::BITS as usize);
        let mut lookup = [Outcome { to: states[0], transition: None, actions: 0 }; N];
        let mut slot = 0;
        while slot < N {
            lookup[slot].to = states[(slot >> self.conditions.len()) % states.len()];
            slot += 1;
        }
        let mut arc = 0;
        while arc < self.transitions.len() * states.len() {
            let (index, state) = (arc / states.len(), arc % states.len());
            let transition = &self.transitions[index];
            let Some(event) = transition.event else {
                panic!("only machines with events are compiled")
            };
            let row = (event as usize * states.len() + state) << self.conditions.len();
            let untested =
                !(transition.when | transition.unless) & ((1 << self.conditions.len()) - 1);
            // Counts down through every combination of the untested conditions.
            let mut others = untested;
            while transition.leaves(state) {
                lookup[row | (transition.when | others) as usize] = Outcome {
                    to: states[transition.to as usize],
                    transition: std::num::NonZeroU8::new(index as u8 + 1),
                    actions: transition.actions as u16,
                };
                if others == 0 {
                    break;
                }
                others = (others - 1) & untested;
            }
            arc += 1;
        }
        lookup
    }

    /// One step, read from the result of [`Machine::compile`].
    #[inline(always)]
    pub(crate) fn step<S: Copy, const N: usize>(
        &self,
        lookup: &[Outcome<S>; N],
        (state, event, conditions): (u8, u8, Mask),
        probe: &mut impl Probe,
    ) -> Outcome<S> {
        let row = usize::from(event) * self.states.len() + usize::from(state);
        let outcome = lookup[row << self.conditions.len() | conditions as usize];
        if let Some(number) = outcome.transition {
            probe.transition(self.name, number.get() - 1, state);
        }
        outcome
    }

    /// One step, found by searching the transitions. For a machine too large to compile.
    pub(crate) fn search<S: Copy>(
        &self,
        states: &[S],
        (state, event, conditions): (u8, u8, Mask),
        probe: &mut impl Probe,
    ) -> Outcome<S> {
        let applies = |(it, _): &(&Transition, u8)| {
            it.event == Some(event)
                && it.leaves(state.into())
                && conditions & (it.when | it.unless) == it.when
        };
        let Some((transition, index)) = self.transitions.iter().zip(0..).find(applies) else {
            return Outcome { to: states[usize::from(state)], transition: None, actions: 0 };
        };
        probe.transition(self.name, index, state);
        Outcome {
            to: states[usize::from(transition.to)],
            transition: std::num::NonZeroU8::new(index + 1),
            actions: transition.actions as u16,
        }
    }

    /// What is wrong with the declaration: overlapping guards, dead states, unused signals.
    pub fn faults(&self) -> Vec<String> {
        let mut faults = Vec::new();
        for (index, first) in self.transitions.iter().enumerate() {
            if first.when & first.unless != 0 {
                faults.push(format!("the guard of {} never holds", first.name));
            }
            for second in &self.transitions[..index] {
                let exclusive = first.from & second.from == 0
                    || first.event.zip(second.event).is_some_and(|(a, b)| a != b)
                    || (first.when | second.when) & (first.unless | second.unless) != 0;
                if !exclusive {
                    faults.push(format!("{} overlaps {}", second.name, first.name));
                }
            }
        }
        let union = |part: fn(&Transition) -> Mask| {
            self.transitions.iter().fold(0, |all, transition| all | part(transition))
        };
        for (names, present, fault) in [
            (self.states, self.reached_by(self.transitions), "is unreachable"),
            (self.states, union(|t| t.from), "is never left"),
            (self.conditions, union(|t| t.when | t.unless), "is never tested"),
            (self.actions, union(|t| t.actions), "is never done"),
        ] {
            let absent = names.iter().enumerate().filter(|(bit, _)| present >> bit & 1 == 0);
            faults.extend(absent.map(|(_, named)| format!("{} {fault}", named.name)));
        }
        faults
    }

    /// The states that `transitions` reach from the first one, as bits by position.
    pub fn reached_by(&self, transitions: &[Transition]) -> Mask {
        self.states.iter().fold(1, |reached, _| {
            let onward = transitions.iter().filter(|t| t.from & reached != 0);
            onward.fold(reached, |all, transition| all | 1 << transition.to)
        })
    }

    /// The transitions that are left in a block with `hardware`, where some signals never change.
    /// The conditions `tied_low` never hold either.
    pub fn pruned(&self, hardware: &Hardware, tied_low: &[&str]) -> Vec<Transition> {
        let conditions = |holds: &dyn Fn(&str) -> bool| {
            let named = self.conditions.iter().enumerate();
            named.fold(0, |mask, (bit, it)| mask | Mask::from(holds(it.name)) << bit)
        };
        let low = conditions(&|name| !hardware.can_raise(name) || tied_low.contains(&name));
        let high = conditions(&|name| hardware.always_raises(name));
        let name_of = |state: u8| self.states[usize::from(state)].name;
        let can_fire = |it: &&Transition| {
            it.when & low == 0
                && it.unless & high == 0
                && hardware.can_raise(&format!("to {}", name_of(it.to)))
                && it.event.is_none_or(|it| hardware.can_raise(self.events[usize::from(it)].name))
        };
        let possible = Vec::from_iter(self.transitions.iter().filter(can_fire));
        let simplified = |it: &Transition| {
            let skipped = hardware.skips(name_of(it.to));
            let onward = possible.iter().copied().find(|next| skipped && next.leaves(it.to.into()));
            let is_certain = |next: &Transition| next.when & !high == 0 && next.unless & !low == 0;
            assert!(onward.is_none_or(is_certain), "a state that is skipped has one successor");
            let (when, unless) = (it.when & !high, it.unless & !low);
            Transition { when, unless, to: onward.unwrap_or(it).to, ..*it }
        };
        let mut transitions: Vec<_> = possible.iter().copied().map(simplified).collect();
        let reached = self.reached_by(&transitions);
        transitions.iter_mut().for_each(|it| it.from &= reached);
        transitions.retain(|it| it.from != 0);
        transitions
    }
}

/// Declares one-bit signals as masks, and `$list` as their names.
macro_rules! signals {
    ($list:ident { $($(#[doc = $doc:literal])+ $signal:ident,)+ }) => {
        const $list: &[$crate::declare::Named] = &[$(
            $crate::declare::Named {
                name: stringify!($signal),
                doc: concat!($($doc),+).trim_ascii(),
            }
        ),+];
        signals!(@masks 0; $($signal)+);
    };
    (@masks $bit:expr; $first:ident $($rest:ident)*) => {
        pub(crate) const $first: $crate::declare::Mask = 1 << $bit;
        signals!(@masks $bit + 1; $($rest)*);
    };
    (@masks $bit:expr;) => {};
}

/// The mask of those conditions that hold.
macro_rules! conditions {
    ($($signal:ident: $holds:expr),+ $(,)?) => { $(($signal * $crate::declare::Mask::from($holds)))|+ };
}

/// Declares transitions over the enums `State` and `Event` in scope:
/// `name (RULE): From | From on Event when A & B unless C | D => To does X & Y;`.
macro_rules! transitions {
    ($(
        $(#[doc = $doc:literal])?
        $name:ident ($rule:ident): $($from:ident)|+
        $(on $event:ident)? $(when $($when:ident)&+)? $(unless $($unless:ident)|+)?
        => $to:ident $(does $($action:ident)&+)?;
    )+) => {
        &[$($crate::declare::Transition {
            name: stringify!($name),
            doc: concat!($($doc)?).trim_ascii(),
            rule: $crate::rules::$rule,
            from: $(1 << State::$from as u32)|+,
            event: [$(Some(Event::$event as u8),)? None][0],
            when: 0 $($(| $when)+)?,
            unless: 0 $($(| $unless)+)?,
            to: State::$to as u8,
            actions: 0 $($(| $action)+)?,
        }),+]
    };
}

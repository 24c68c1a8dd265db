//! The state machines of a block, as the parts of state diagrams.

use std::collections::BTreeMap;

use harqgen_model::internal::{Hardware, MACHINES, Machine, Named, SEQUENCER, SIGNALLING, Storage};

pub(super) struct Diagram {
    pub name: &'static str,
    pub doc: &'static str,
    /// The states that the block can reach, with their codes.
    pub states: Vec<(usize, Named)>,
    /// The names of the transitions from one code to another.
    pub arrows: BTreeMap<(usize, u8), Vec<&'static str>>,
}

impl Diagram {
    fn of(machine: &Machine, hardware: Hardware) -> Self {
        let transitions = machine.pruned(&hardware);
        let reached = machine.reached_by(&transitions);
        let states = machine.states.iter().copied().enumerate();
        let states: Vec<_> = states.filter(|(code, _)| reached >> code & 1 == 1).collect();
        let mut arrows = BTreeMap::<_, Vec<_>>::new();
        for &(from, _) in &states {
            for transition in transitions.iter().filter(|it| it.leaves(from)) {
                arrows.entry((from, transition.to)).or_default().push(transition.name);
            }
        }
        Self { name: machine.name, doc: machine.doc, states, arrows }
    }

    /// One for each machine that has a state.
    pub fn all(hardware: Hardware) -> Vec<Self> {
        let needed = MACHINES.iter().filter(|machine| (machine.is_needed)(&hardware));
        let machines = [&SEQUENCER].into_iter().chain(hardware.signals().then_some(&SIGNALLING));
        let stateful = machines.chain(needed).filter(|it| it.storage != Storage::Stateless);
        stateful.map(|machine| Self::of(machine, hardware)).collect()
    }
}

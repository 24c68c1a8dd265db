//! The state machines of a block, as the parts of state diagrams.

use std::collections::BTreeMap;

use harqgen_model::internal::{MACHINES, SEQUENCER, SIGNALLING};

use crate::view::{BlockView, MachineView};

pub(super) struct Diagram {
    pub fsm: MachineView,
    /// The names of the transitions from one code to another.
    pub arrows: BTreeMap<(u32, u32), Vec<&'static str>>,
}

impl Diagram {
    fn of(fsm: MachineView) -> Self {
        let mut arrows = BTreeMap::<_, Vec<_>>::new();
        for transition in &fsm.transitions {
            let to = fsm.state(transition.to).map_or(0, |it| it.code);
            for from in fsm.states.iter().filter(|it| transition.leaves(it.index)) {
                arrows.entry((from.code, to)).or_default().push(transition.name);
            }
        }
        Self { fsm, arrows }
    }

    /// One for each machine of `b` that has a state.
    pub fn all(b: &BlockView) -> Vec<Self> {
        let machines = [&SEQUENCER, &SIGNALLING].into_iter().chain(MACHINES);
        let stateful = machines.filter(|it| (it.is_needed)(&b.hardware) && it.storage.has_state());
        stateful.map(|machine| Self::of(MachineView::of(machine, b))).collect()
    }
}

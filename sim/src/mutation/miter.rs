//! Builds the circuit whose one output says that a mutant differs from the block.

use rustc_hash::FxHashMap;

use crate::formal::aiger::{Aiger, Literal};

/// What must stay equal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    /// The outputs and the next state, from any state at all.
    Logic,
    /// The same from every reachable state. Both then share one, which makes the proof easy.
    Everything,
    /// The outputs only.
    Outputs,
}

#[derive(Default)]
struct Builder {
    aiger: Aiger,
    known: FxHashMap<[Literal; 2], Literal>,
}

impl Builder {
    fn variable(&mut self) -> Literal {
        self.aiger.variables += 1;
        2 * self.aiger.variables
    }

    /// Equal gates are made once, so the logic that a mutant does not reach is shared.
    fn and(&mut self, left: Literal, right: Literal) -> Literal {
        let [low, high] = [left.min(right), left.max(right)];
        if low == 0 || low ^ high == 1 {
            return 0;
        } else if low == 1 || low == high {
            return high;
        } else if let Some(&gate) = self.known.get(&[low, high]) {
            return gate;
        }
        let gate = self.variable();
        self.known.insert([low, high], gate);
        self.aiger.gates.push([gate, high, low]);
        gate
    }

    fn equal(&mut self, left: Literal, right: Literal) -> Literal {
        let (only_left, only_right) = (self.and(left, right ^ 1), self.and(left ^ 1, right));
        self.and(only_left ^ 1, only_right ^ 1)
    }

    /// Adds a copy of `all` over these latches, with `mutant` on. Returns its outputs and next state.
    fn copy(&mut self, all: &Aiger, latches: &[Literal], mutant: u32) -> [Vec<Literal>; 2] {
        let mut copies = vec![0; all.variables as usize + 1];
        let originals = all.inputs.iter().chain(all.latches.iter().map(|[latch, _]| latch));
        for (original, copy) in originals.zip(self.aiger.inputs.iter().chain(latches)) {
            copies[*original as usize / 2] = *copy;
        }
        for &(bit, literal) in all.ports.get("mutant_i").into_iter().flatten() {
            copies[literal as usize / 2] = mutant >> bit & 1;
        }
        let copy_of =
            |copies: &[Literal], literal: Literal| copies[literal as usize / 2] ^ (literal % 2);
        for &[gate, left, right] in &all.gates {
            copies[gate as usize / 2] = self.and(copy_of(&copies, left), copy_of(&copies, right));
        }
        [
            all.outputs.iter().map(|&output| copy_of(&copies, output)).collect(),
            all.latches.iter().map(|&[_, next]| copy_of(&copies, next)).collect(),
        ]
    }
}

/// The miter of `mutant` against mutant 0, in the circuit `all` that has every mutant.
pub(super) fn miter(all: &Aiger, mutant: u32, likeness: Likeness) -> Aiger {
    let mut builder = Builder::default();
    let mut variables = |count: usize| (0..count).map(|_| builder.variable()).collect::<Vec<_>>();
    let (inputs, ours) = (variables(all.inputs.len()), variables(all.latches.len()));
    let theirs = if likeness == Likeness::Outputs { variables(ours.len()) } else { ours.clone() };
    // ABC proves only circuits that have a latch.
    let idle = variables(1)[0];
    builder.aiger.inputs = inputs;
    let [mut left, our_next] = builder.copy(all, &ours, 0);
    let [mut right, their_next] = builder.copy(all, &theirs, mutant);

    let mut latches = Vec::new();
    if likeness == Likeness::Logic {
        builder.aiger.inputs.extend(ours);
    } else {
        latches.extend(ours.into_iter().zip(our_next.iter().copied()));
    }
    if likeness == Likeness::Outputs {
        latches.extend(theirs.into_iter().zip(their_next));
    } else {
        left.extend(our_next);
        right.extend(their_next);
    }
    latches.push((idle, idle));
    let same = left.into_iter().zip(right).fold(idle ^ 1, |same, (left, right)| {
        let bit = builder.equal(left, right);
        builder.and(same, bit)
    });
    Aiger {
        latches: latches.into_iter().map(Into::into).collect(),
        outputs: vec![same ^ 1],
        ..builder.aiger
    }
}

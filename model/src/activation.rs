//! Activation and deactivation of a secondary cell (TS 36.321 5.13, TS 36.213 4.3).

use crate::Cell;
use crate::cell_state::CellState;
use crate::declare::{Machine, Outcome, Outline, Probe, Storage};

/// Subframes from an activation command to the first one in which the cell is used.
pub const ACTIVATION_DELAY: u8 = 8;

choice! {
    /// Whether the cell is in use.
    pub enum State {
        /// No command has changed what its setting `activated` says.
        Configured = "configured",
        /// The cell is deactivated.
        Deactivated = "deactivated",
        /// The cell is being activated.
        Waking = "waking",
        /// The cell is activated.
        Active = "active",
    }
}

choice! {
    /// What happens to the cell.
    pub enum Event {
        /// A command activates it.
        Activate = "activate",
        /// A command or its timer deactivates it.
        Deactivate = "deactivate",
        /// A subframe ends.
        Tick = "tick",
        /// The cell is configured anew.
        Restart = "restart",
    }
}

signals! { CONDITIONS {
    /// The cell's setting `activated` is on.
    PRESET,
    /// The countdown has ended.
    ELAPSED,
}}

signals! { ACTIONS {
    /// Start the countdown.
    START_COUNT,
    /// Count one subframe.
    COUNT,
}}

/// The activation of one secondary cell.
pub const MACHINE: Machine = Machine {
    name: "activation",
    doc: "Whether a secondary cell is activated",
    storage: Storage::Register,
    states: State::NAMES,
    outline: Outline::NONE,
    events: Event::NAMES,
    conditions: CONDITIONS,
    actions: ACTIONS,
    is_needed: |it| it.aggregates(),
    transitions: transitions! {
        /// A cell that was not added as activated gets its command
        first_wake (ACTIVATION): Configured on Activate unless PRESET => Waking does START_COUNT;
        /// The cell is usable only after the activation delay
        wake (ACTIVATION): Deactivated on Activate => Waking does START_COUNT;
        /// The cell is not yet in use
        count (ACTIVATION): Waking on Tick unless ELAPSED => Waking does COUNT;
        /// The delay is over
        ready (ACTIVATION): Waking on Tick when ELAPSED => Active;
        /// Deactivation takes effect at once
        deactivate (ACTIVATION): Configured | Waking | Active on Deactivate => Deactivated;
        /// A restart forgets every command
        restart (ACTIVATION): Deactivated | Waking | Active on Restart => Configured;
    },
};

static LOOKUP: [Outcome<State>; MACHINE.lookup_size()] = MACHINE.compile(State::ALL);

impl CellState {
    /// Whether the cell is in use.
    #[inline(always)]
    pub(crate) fn is_active(&self, cell: &Cell) -> bool {
        self.activity == State::Active || self.activity == State::Configured && cell.activated
    }

    pub(crate) fn handle(&mut self, event: Event, cell: &Cell, probe: &mut impl Probe) {
        let conditions = conditions! { PRESET: cell.activated, ELAPSED: self.countdown == 0 };
        let outcome = MACHINE.step(&LOOKUP, (self.activity as u8, event as u8, conditions), probe);
        self.activity = outcome.to;
        if outcome.does(START_COUNT) {
            self.countdown = ACTIVATION_DELAY - 1;
        }
        self.countdown -= u8::from(outcome.does(COUNT));
    }
}

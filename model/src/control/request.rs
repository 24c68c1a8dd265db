//! The scheduling request (TS 36.321 5.4.4).

use super::Control;
use crate::Pucch;
use crate::declare::{Machine, Mask, Outcome, Outline, Probe, Storage};

choice! {
    /// Whether a request is pending.
    pub enum State {
        /// No request is pending.
        Idle = "idle",
        /// A request is pending.
        Pending = "pending",
    }
}

choice! {
    /// What happens to it.
    pub enum Event {
        /// MAC triggers a request.
        Trigger = "trigger",
        /// A TTI without an UL-SCH is decided.
        Tick = "tick",
        /// MAC builds a PDU, or is reset.
        Cancel = "cancel",
    }
}

signals! { CONDITIONS {
    /// The UE has an SR resource.
    EQUIPPED,
    /// The subframe is an occasion, and the timer has stopped.
    ALLOWED,
    /// A gap covers the occasion.
    IN_GAP,
    /// SR_COUNTER has reached dsr-TransMax.
    EXHAUSTED,
}}

signals! { ACTIONS {
    /// Set SR_COUNTER to 0.
    ZERO,
    /// Offer a request to the arbiter.
    OFFER,
    /// Add one to SR_COUNTER, and start the timer.
    COUNT,
    /// Start random access.
    ACCESS,
    /// Release PUCCH, SRS and the configured grant.
    GIVE_UP,
}}

/// The life of a scheduling request.
pub const MACHINE: Machine = Machine {
    name: "sr",
    doc: "The life of a scheduling request",
    storage: Storage::Register,
    states: State::NAMES,
    outline: Outline::NONE,
    events: Event::NAMES,
    conditions: CONDITIONS,
    actions: ACTIONS,
    is_needed: |it| it.pucch,
    transitions: transitions! {
        /// The count starts only if no request was pending
        trigger (SR_PROCEDURE): Idle on Trigger => Pending does ZERO;
        /// Without a resource, random access takes its place
        no_resource (SR_PROCEDURE): Pending on Tick unless EQUIPPED => Idle does ACCESS;
        /// The UE may ask again
        attempt (SR_PROCEDURE): Pending on Tick when EQUIPPED & ALLOWED unless IN_GAP | EXHAUSTED
            => Pending does OFFER & COUNT;
        /// An occasion in a gap does not count
        in_gap (SR_PROCEDURE): Pending on Tick when EQUIPPED & ALLOWED & IN_GAP => Pending does OFFER;
        /// The eNB has answered none of the requests
        give_up (SR_PROCEDURE): Pending on Tick when EQUIPPED & ALLOWED & EXHAUSTED unless IN_GAP
            => Idle does ACCESS & GIVE_UP;
        /// MAC has built a PDU, or has been reset
        cancel (SR_PROCEDURE): Pending on Cancel => Idle;
    },
};

static LOOKUP: [Outcome<State>; MACHINE.lookup_size()] = MACHINE.compile(State::ALL);

/// What MAC makes of one subframe.
#[derive(Clone, Copy, Default)]
pub(crate) struct Verdict {
    pub offers: bool,
    pub starts_access: bool,
    pub gives_up: bool,
}

impl Control {
    fn fire(&mut self, event: Event, conditions: Mask, probe: &mut impl Probe) -> Outcome<State> {
        let outcome = MACHINE.step(&LOOKUP, (self.sr_state as u8, event as u8, conditions), probe);
        self.sr_state = outcome.to;
        outcome
    }

    pub(crate) fn is_pending(&self) -> bool {
        self.sr_state == State::Pending
    }

    pub(crate) fn trigger(&mut self, probe: &mut impl Probe) {
        if self.fire(Event::Trigger, 0, probe).does(ZERO) {
            self.sr_counter = 0;
        }
    }

    pub(crate) fn cancel_request(&mut self, probe: &mut impl Probe) {
        self.fire(Event::Cancel, 0, probe);
        self.sr_prohibit = 0;
    }

    /// Lets the timer run on to a TTI. Returns whether that is an instant of a resource that the UE has.
    pub(crate) fn reach(&mut self, is_instant: bool) -> bool {
        let is_instant = is_instant && !self.released;
        self.sr_prohibit = self.sr_prohibit.saturating_sub(is_instant.into());
        is_instant
    }

    /// Decides a TTI without an UL-SCH.
    pub(crate) fn tick(
        &mut self,
        pucch: &Pucch,
        (has_index, is_occasion): (bool, bool),
        in_gap: bool,
        probe: &mut impl Probe,
    ) -> Verdict {
        let conditions = conditions! {
            EQUIPPED: has_index && !self.released,
            ALLOWED: is_occasion && self.sr_prohibit == 0,
            IN_GAP: in_gap,
            EXHAUSTED: self.sr_counter >= pucch.dsr_trans_max,
        };
        let outcome = self.fire(Event::Tick, conditions, probe);
        if outcome.does(COUNT) {
            (self.sr_counter, self.sr_prohibit) = (self.sr_counter + 1, pucch.sr_prohibit_timer);
        }
        Verdict {
            offers: outcome.does(OFFER),
            starts_access: outcome.does(ACCESS),
            gives_up: outcome.does(GIVE_UP),
        }
    }
}

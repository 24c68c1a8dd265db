//! From a random access response to its PUSCH (TS 36.213 6.1.1).

use crate::declare::{Machine, Mask, Outcome, Outline, Probe, Storage};
use crate::entity::{GrantKind, PendingGrant};
use crate::{LEAD_SUBFRAMES, Rar};

// `Heard` and `Early` are the subframes by which n+6 lies beyond the lead time.
const _: () = assert!(LEAD_SUBFRAMES + 2 == 6);

choice! {
    /// How far a response is from its PUSCH.
    pub enum State {
        /// There is no response.
        Idle = "idle",
        /// The response came in this subframe, n.
        Heard = "heard",
        /// The response came in the last subframe.
        Early = "early",
        /// The PUSCH takes the next uplink subframe, unless UL delay is set.
        Due = "due",
        /// One uplink subframe has been let pass.
        Delayed = "delayed",
        /// The response came two subframes ago, and the lead time is only 3.
        Held = "held",
    }
}

choice! {
    /// What happens to a response.
    pub enum Event {
        /// The response arrives.
        Accept = "accept",
        /// A subframe ends.
        Tick = "tick",
        /// MAC is reset.
        Cancel = "cancel",
    }
}

signals! { CONDITIONS {
    /// The subframe being decided is an uplink subframe.
    UPLINK,
    /// The response has UL delay set.
    UL_DELAY,
    /// The lead time is 3.
    SHORT_LEAD,
}}

signals! { ACTIONS {
    /// Grant the subframe being decided.
    GRANT,
}}

/// The timer from a response to its PUSCH.
pub const MACHINE: Machine = Machine {
    name: "rar",
    doc: "Counts from a random access response to the subframe that it grants",
    storage: Storage::Register,
    states: State::NAMES,
    outline: Outline::NONE,
    events: Event::NAMES,
    conditions: CONDITIONS,
    actions: ACTIONS,
    is_needed: |it| it.lte,
    transitions: transitions! {
        /// The response comes in subframe n
        accept (MSG3_TIMING): Idle on Accept => Heard;
        /// Subframe n + 4 is too early
        wait (MSG3_TIMING): Heard on Tick => Early;
        /// The next to be decided is n + 6
        become_due (MSG3_TIMING): Early on Tick unless SHORT_LEAD => Due;
        /// With the short lead time, n + 6 is decided one strobe later
        hold (MSG3_TIMING): Early on Tick when SHORT_LEAD => Held;
        /// The short lead time has held it for one more subframe
        become_due_late (MSG3_TIMING): Held on Tick => Due;
        /// Msg3 takes the first uplink subframe from n + 6 on
        grant (MSG3_TIMING): Due on Tick when UPLINK unless UL_DELAY => Idle does GRANT;
        /// UL delay puts Msg3 off to the next uplink subframe
        delay (MSG3_TIMING): Due on Tick when UPLINK & UL_DELAY => Delayed;
        /// This is the second uplink subframe from n + 6 on
        grant_delayed (MSG3_TIMING): Delayed on Tick when UPLINK => Idle does GRANT;
        /// A reset forgets the response
        cancel (MAC_RESET): Heard | Early | Due | Delayed | Held on Cancel => Idle;
    },
};

static LOOKUP: [Outcome<State>; MACHINE.lookup_size()] = MACHINE.compile(State::ALL);

record! {
    /// The last random access response.
    pub struct Response = "response" {
        /// How far it is from its PUSCH.
        state: State = State::Idle, [0, 3];
        /// Whether the PUSCH moves to the next uplink subframe.
        ul_delay: bool = false, [3, 1];
        /// Whether the grant is for Msg3.
        msg3: bool = false, [4, 1];
        /// Whether aperiodic CSI is requested.
        csi: bool = false, [5, 1];
        /// The lowest resource block.
        rb_start: u8 = 0, [6, 7];
        /// The number of resource blocks.
        n_rb: u8 = 0, [13, 7];
        /// The truncated I_MCS.
        mcs: u8 = 0, [20, 4];
        /// The cell of its PUSCH.
        cell: u8 = 0, [24, 3];
    }
}

impl Response {
    /// Whether its PUSCH is still to be decided.
    #[inline(always)]
    pub fn is_waiting(&self) -> bool {
        self.state != State::Idle
    }

    #[inline(always)]
    fn fire(&mut self, event: Event, conditions: Mask, probe: &mut impl Probe) -> Outcome<State> {
        let outcome = MACHINE.step(&LOOKUP, (self.state as u8, event as u8, conditions), probe);
        self.state = outcome.to;
        outcome
    }

    pub(crate) fn accept(&mut self, rar: &Rar, probe: &mut impl Probe) {
        let Rar { cell, ul_delay, csi, rb_start, n_rb, mcs, contention_free, .. } = *rar;
        *self = Self { ul_delay, msg3: !contention_free, csi, rb_start, n_rb, mcs, cell, ..*self };
        self.fire(Event::Accept, 0, probe);
    }

    /// Ends a subframe. Returns the grant for the subframe being decided, if it is the one.
    pub(crate) fn tick(
        &mut self,
        uplink: bool,
        short_lead: bool,
        probe: &mut impl Probe,
    ) -> Option<PendingGrant> {
        let Self { msg3, csi, rb_start, n_rb, mcs, .. } = *self;
        // Without a DCI the DMRS field counts as 0 (TS 36.213 9.1.2).
        let unset = PendingGrant::default();
        let pending =
            PendingGrant { kind: GrantKind::Response, msg3, csi, rb_start, n_rb, mcs, ..unset };
        let conditions =
            conditions! { UPLINK: uplink, UL_DELAY: self.ul_delay, SHORT_LEAD: short_lead };
        self.fire(Event::Tick, conditions, probe).does(GRANT).then_some(pending)
    }

    pub(crate) fn cancel(&mut self, probe: &mut impl Probe) {
        self.fire(Event::Cancel, 0, probe);
    }
}

//! The HARQ process (TS 36.321 5.4.2.2).
//!
//! A synchronous occasion takes the clause's three steps: the entity's request, the attempt to
//! transmit, and the look at the limit. An asynchronous grant is one command.

use crate::Class;
use crate::bundling::BUNDLE_SIZE;
use crate::declare::{Machine, Mask, Outcome, Probe, Storage};
use crate::entity::{Decision, GrantKind, PendingGrant};
use crate::redundancy::{self, HIGHEST_SIZING_MCS};
use crate::setup::Setup;

choice! {
    /// The buffer and HARQ_FEEDBACK together.
    pub enum State {
        /// No PDU.
        Empty = "empty",
        /// A PDU is about to be sent; only within an occasion.
        Ready = "ready",
        /// The PDU was sent and its PHICH is due. Silence counts as a NACK.
        Listening = "listening",
        /// The PDU goes out again at the next occasion.
        Nacked = "nacked",
        /// The PDU is kept, and only a grant sends it again.
        Suspended = "suspended",
        /// No PDU, but the PHICH of the last one is still due.
        Closing = "closing",
        /// The PDU is asynchronous: it is kept until a grant replaces it.
        Kept = "kept",
    }
}

choice! {
    /// What happens to a process.
    pub enum Event {
        /// The entity hands over its decision.
        RunEntity = "run_entity",
        /// The time to transmit has come.
        AttemptTx = "attempt_tx",
        /// The occasion is over.
        EndOccasion = "end_occasion",
        /// The PHICH arrives.
        Feedback = "feedback",
        /// MAC throws the PDU away.
        Discard = "discard",
        /// The entity hands over its decision on an asynchronous grant.
        RunAsyncEntity = "run_async_entity",
    }
}

signals! { CONDITIONS {
    /// The entity asks for a new transmission.
    NEW_TX,
    /// The entity asks for an adaptive retransmission.
    ADAPTIVE_TX,
    /// The entity asks for the buffer to be flushed.
    FLUSH_BUFFER,
    /// Something else takes the occasion.
    BLOCKED,
    /// The UE will hear no PHICH for the PUSCH.
    MISSES_PHICH,
    /// CURRENT_TX_NB is one below the limit.
    AT_TX_LIMIT,
    /// The PHICH is an ACK.
    ACK,
    /// The occasion is one of a bundle's first three.
    BUNDLE_CONTINUES,
    /// The occasion is a bundle's last, and an earlier one was sent.
    BUNDLE_GETS_PHICH,
    /// The PDU keeps RV 0 (fixedRV-NonAdaptive).
    FIXED_RV,
    /// The block is disabled, or yields to an asynchronous PUSCH.
    PARK,
}}

signals! { ACTIONS {
    /// Add one to CURRENT_TX_NB.
    INC_TX_NB,
    /// Store the grant.
    STORE_GRANT,
    /// Point CURRENT_IRV at the grant's RV.
    TAKE_RV,
    /// Announce the PUSCH, and add one to CURRENT_IRV.
    TRANSMIT,
    /// Announce that the PUSCH is not sent.
    WITHHOLD,
    /// Announce a flush at the limit.
    FLUSH_AT_LIMIT,
    /// Announce a flush for want of a PDU.
    FLUSH_NO_PDU,
    /// Start a new PDU.
    START_PDU,
    /// Set CURRENT_IRV to 0.
    RESET_IRV,
    /// Set CURRENT_TX_NB to 0, and take the limit.
    RESET_TX_NB,
    /// Store the transmission format.
    STORE_FORMAT,
}}

/// One HARQ process.
pub const MACHINE: Machine = Machine {
    name: "process",
    doc: "The buffer and the feedback of one HARQ process",
    storage: Storage::Memory,
    states: State::NAMES,
    outline: outline! {
        phases {}
        flags {
            /// No ACK has come for the PDU.
            is_unacknowledged: Listening | Nacked;
            /// The buffer holds a PDU from an earlier occasion.
            holds_pdu: Listening | Nacked | Suspended | Kept;
        }
    },
    events: Event::NAMES,
    conditions: CONDITIONS,
    actions: ACTIONS,
    is_needed: |_| true,
    transitions: transitions! {
        /// A new PDU replaces whatever the buffer holds
        new_pdu (NEW_DATA): Empty | Listening | Nacked | Suspended | Closing | Kept on RunEntity when NEW_TX
            => Ready does START_PDU & RESET_TX_NB & RESET_IRV & STORE_GRANT & STORE_FORMAT;
        /// A grant brings an adaptive retransmission, even after an ACK
        adaptive (ADAPTIVE): Listening | Nacked | Suspended on RunEntity when ADAPTIVE_TX unless NEW_TX
            => Ready does INC_TX_NB & STORE_GRANT & STORE_FORMAT & TAKE_RV;
        /// A PDU of asynchronous HARQ becomes a synchronous one
        fall_back (SPT_FALLBACK): Kept on RunEntity when ADAPTIVE_TX unless NEW_TX
            => Ready does RESET_TX_NB & STORE_GRANT & STORE_FORMAT & TAKE_RV;
        /// The grant was for new data, and MAC has none
        no_pdu (NO_PDU): Listening | Nacked | Suspended | Kept on RunEntity when FLUSH_BUFFER unless NEW_TX | ADAPTIVE_TX
            => Empty does FLUSH_NO_PDU;
        /// Without a grant or an ACK, the PDU is resent as it was
        non_adaptive (NON_ADAPTIVE): Listening | Nacked on RunEntity
            unless NEW_TX | ADAPTIVE_TX | FLUSH_BUFFER | PARK | FIXED_RV => Ready does INC_TX_NB;
        /// The PDU is resent with RV 0 each time
        non_adaptive_rv0 (SPS_SKIP): Listening | Nacked on RunEntity
            when FIXED_RV unless NEW_TX | ADAPTIVE_TX | FLUSH_BUFFER | PARK => Ready does INC_TX_NB & RESET_IRV;
        /// The PDU waits as if it had been acknowledged
        disabled (TWO_BLOCKS): Listening | Nacked on RunEntity when PARK unless NEW_TX | ADAPTIVE_TX | FLUSH_BUFFER
            => Suspended does INC_TX_NB;
        /// After an ACK the occasion passes unused, but counts
        stay_suspended (FEEDBACK): Suspended on RunEntity unless NEW_TX | ADAPTIVE_TX | FLUSH_BUFFER
            => Suspended does INC_TX_NB;
        /// The PHICH of the flushed PDU never came
        last_phich_missed (FEEDBACK): Closing on RunEntity unless NEW_TX => Empty;

        /// A PHICH will answer
        transmit (NON_ADAPTIVE): Ready on AttemptTx unless BLOCKED | MISSES_PHICH | BUNDLE_CONTINUES
            => Listening does TRANSMIT;
        /// A PHICH that cannot be heard counts as an ACK
        transmit_unheard (GAP): Ready on AttemptTx when MISSES_PHICH unless BLOCKED | BUNDLE_CONTINUES
            => Suspended does TRANSMIT;
        /// The PUSCH is not sent, so it is owed again
        blocked (GAP): Ready on AttemptTx when BLOCKED unless BUNDLE_GETS_PHICH => Nacked does WITHHOLD;
        /// The next TTI of the bundle follows without a PHICH
        transmit_in_bundle (BUNDLE): Ready on AttemptTx when BUNDLE_CONTINUES unless BLOCKED
            => Nacked does TRANSMIT;
        /// The PHICH still answers the earlier TTIs of the bundle
        blocked_last (BUNDLE): Ready on AttemptTx when BLOCKED & BUNDLE_GETS_PHICH unless MISSES_PHICH
            => Listening does WITHHOLD;
        /// The PHICH of the bundle's earlier TTIs cannot be heard, and counts as an ACK
        blocked_last_unheard (BUNDLE): Ready on AttemptTx when BLOCKED & BUNDLE_GETS_PHICH & MISSES_PHICH
            => Suspended does WITHHOLD;

        /// The limit is reached, but the last PHICH is still to come
        limit_after_pusch (LIMIT): Listening on EndOccasion when AT_TX_LIMIT => Closing does FLUSH_AT_LIMIT;
        /// The limit is reached
        limit (LIMIT): Nacked | Suspended on EndOccasion when AT_TX_LIMIT => Empty does FLUSH_AT_LIMIT;

        /// An ACK suspends the PDU, but does not flush it
        ack (FEEDBACK): Listening on Feedback when ACK => Suspended;
        /// A NACK asks for it again
        nack (FEEDBACK): Listening on Feedback unless ACK => Nacked;
        /// The PHICH of a flushed PDU changes nothing more
        last_phich (FEEDBACK): Closing on Feedback => Empty;

        /// The PDU is gone, but its PHICH is still to come
        discard_after_pusch (DISCARD): Listening on Discard => Closing;
        /// The PDU is gone
        discard (DISCARD): Nacked | Suspended | Kept on Discard => Empty;

        /// Asynchronous HARQ keeps a PDU without counting
        keep_new (ASYNCHRONOUS): Empty | Listening | Nacked | Suspended | Closing | Kept on RunAsyncEntity
            when NEW_TX => Kept does START_PDU & STORE_FORMAT;
        /// Asynchronous HARQ resends a PDU only on a grant
        keep (ASYNCHRONOUS): Listening | Nacked | Suspended | Kept on RunAsyncEntity when ADAPTIVE_TX unless NEW_TX
            => Kept does STORE_FORMAT;
        /// The grant was for new data, and MAC has none
        keep_none (NO_PDU): Listening | Nacked | Suspended | Kept on RunAsyncEntity
            when FLUSH_BUFFER unless NEW_TX | ADAPTIVE_TX => Empty does FLUSH_NO_PDU;
    },
};

// A constant, so that the compiler can read it wherever a step is inlined.
const LOOKUP: &[Outcome<State>; MACHINE.lookup_size()] = &MACHINE.compile(State::ALL);

record! {
    /// The state of one HARQ process.
    pub struct Buffer = "buffer" {
        /// The buffer and HARQ_FEEDBACK.
        state: State = State::Empty, [0, 3];
        /// The NDI of the last new transmission granted to the C-RNTI.
        ndi: bool = false, [3, 1];
        /// CURRENT_IRV.
        irv: u8 = 0, [4, 2];
        /// Whether the PDU is Msg3.
        msg3: bool = false, [6, 1];
        // While an asynchronous PDU is repeated, this has its place in the cycle of RVs.
        /// CURRENT_TX_NB.
        tx_nb: u8 = 0, [7, 5];
        /// The limit that was in force at the PDU's first occasion.
        limit: u8 = 0, [12, 5];
        /// The lowest resource block.
        rb_start: u8 = 0, [17, 7];
        /// The number of resource blocks.
        n_rb: u8 = 0, [24, 7];
        /// The I_MCS that sets the modulation.
        mcs: u8 = 0, [31, 5];
        /// The cyclic shift field for the DMRS.
        dmrs: u8 = 0, [36, 3];
        /// Whether the PDU's last grant was configured or to the SPS C-RNTI.
        sps_granted: bool = false, [39, 1];
        /// Whether the PDU began on a configured grant.
        sps_born: bool = false, [40, 1];
        /// For a bundle or UpPTS: its PHICH's SFN mod 4, subframe and set.
        phich_tag: u8 = 0, [41, 7];
        /// For a bundle: opportunities since its start.
        phase: u8 = 0, [48, 4];
        /// For a bundle: whether any of it was sent.
        bundle_sent: bool = false, [52, 1];
        /// Whether the PDU's last DCI was of format 4.
        spatial: bool = false, [53, 1];
        /// Whether the DCI enabled both blocks.
        paired: bool = false, [54, 1];
        /// The precoding field of the DCI.
        precoding: u8 = 0, [55, 6];
        /// Whether the PDU began on a preconfigured resource.
        pur: bool = false, [61, 1];
        /// Whether the PDU is too large for a short TTI.
        oversized: bool = false, [62, 1];
    }
}

/// One HARQ process, with the grant that waits for its next occasion.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Process {
    pub buffer: Buffer,
    pub pending: PendingGrant,
}

impl Process {
    /// Whether no synchronous PDU, grant or PHICH is outstanding.
    pub fn is_idle(&self) -> bool {
        matches!(self.buffer.state, State::Empty | State::Kept) && !self.pending.is_taken()
    }
}

/// What stands in the way of a PUSCH and of its PHICH.
pub(crate) struct Obstacles {
    /// MAC holds the PDU back.
    pub blocked: bool,
    /// The physical layer does, while MAC goes on to the next RV.
    pub suppressed: bool,
    pub misses_phich: bool,
}

/// What came of an attempt to transmit.
#[derive(Clone, Copy)]
pub(crate) enum Attempt {
    NothingToSend,
    Withheld,
    Sent { rv: u8 },
}

impl Buffer {
    /// Whether it holds no PDU.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        matches!(self.state, State::Empty | State::Closing)
    }

    #[inline(always)]
    pub(crate) fn awaits_phich(&self) -> bool {
        matches!(self.state, State::Listening | State::Closing)
    }

    #[inline(always)]
    pub(crate) fn owes_retransmission(&self) -> bool {
        matches!(self.state, State::Listening | State::Nacked)
    }

    #[inline(always)]
    fn fire(&mut self, event: Event, conditions: Mask, probe: &mut impl Probe) -> Outcome<State> {
        let outcome = MACHINE.step(LOOKUP, (self.state as u8, event as u8, conditions), probe);
        self.state = outcome.to;
        outcome
    }

    /// Follows the entity's decision, unless the process `yields`. Returns whether that flushed a PDU.
    #[inline(always)]
    pub(crate) fn request(
        &mut self,
        (decision, yields): (Decision, bool),
        pending: &PendingGrant,
        setup: &Setup,
        probe: &mut impl Probe,
    ) -> bool {
        let conditions = conditions! {
            PARK: decision.parks() | yields,
            FIXED_RV: self.sps_born && setup.sps.skip_uplink && setup.sps.fixed_rv,
        };
        let outcome = self.follow(Event::RunEntity, (decision, conditions), pending, setup, probe);
        if outcome.does(RESET_TX_NB) {
            let mac = &setup.mac;
            (self.tx_nb, self.limit) =
                (0, if self.msg3 { mac.max_harq_msg3_tx } else { mac.max_harq_tx });
        }
        self.tx_nb += u8::from(outcome.does(INC_TX_NB));
        if outcome.does(STORE_GRANT) {
            (self.rb_start, self.n_rb, self.dmrs) = (pending.rb_start, pending.n_rb, pending.dmrs);
        }
        if outcome.does(TAKE_RV) {
            self.irv = redundancy::irv_of_mcs(pending.mcs, probe);
        }
        if outcome.does(RESET_IRV) {
            self.irv = 0;
        }
        outcome.does(FLUSH_NO_PDU)
    }

    /// Follows its decision on an asynchronous grant, likewise.
    pub(crate) fn command(
        &mut self,
        decision: Decision,
        pending: &PendingGrant,
        setup: &Setup,
        probe: &mut impl Probe,
    ) -> bool {
        self.ndi ^= decision.flips_ndi();
        self.follow(Event::RunAsyncEntity, (decision, 0), pending, setup, probe).does(FLUSH_NO_PDU)
    }

    /// What both have in common.
    #[inline(always)]
    fn follow(
        &mut self,
        event: Event,
        (decision, others): (Decision, Mask),
        pending: &PendingGrant,
        setup: &Setup,
        probe: &mut impl Probe,
    ) -> Outcome<State> {
        let conditions = conditions! { NEW_TX: decision.is_fresh(), ADAPTIVE_TX: decision.adapts(), FLUSH_BUFFER: decision.vacates() };
        let outcome = self.fire(event, conditions | others, probe);
        if decision.stores_ndi() {
            self.ndi = pending.ndi;
        }
        if pending.kind.is_for_pdu() {
            self.sps_granted = pending.kind.is_semi_persistent();
        }
        if outcome.does(START_PDU) {
            (self.msg3, self.sps_born) = (pending.msg3, pending.kind.is_configured());
            (self.pur, self.oversized) =
                (pending.kind == GrantKind::Preconfigured, pending.oversized);
        }
        if outcome.does(STORE_FORMAT) && setup.ue.class == Class::Lte {
            (self.spatial, self.paired, self.precoding) =
                (pending.spatial, pending.paired, pending.precoding);
            if outcome.does(START_PDU) || pending.mcs <= HIGHEST_SIZING_MCS {
                self.mcs = pending.mcs;
            }
        }
        outcome
    }

    /// Transmits if there is something to send.
    #[inline(always)]
    pub(crate) fn attempt(
        &mut self,
        obstacles: Obstacles,
        in_bundle: Option<u8>,
        probe: &mut impl Probe,
    ) -> Attempt {
        let conditions = conditions! {
            BLOCKED: obstacles.blocked | obstacles.suppressed,
            MISSES_PHICH: obstacles.misses_phich & !self.msg3,
            BUNDLE_CONTINUES: in_bundle.is_some_and(|place| place + 1 < BUNDLE_SIZE),
            BUNDLE_GETS_PHICH: in_bundle == Some(BUNDLE_SIZE - 1) && self.bundle_sent,
        };
        let outcome = self.fire(Event::AttemptTx, conditions, probe);
        if let Some(place) = in_bundle {
            self.bundle_sent = place > 0 && self.bundle_sent || outcome.does(TRANSMIT);
        }
        if outcome.does(TRANSMIT) {
            let rv = redundancy::rv_of_irv(self.irv, probe);
            self.irv = (self.irv + 1) % 4;
            Attempt::Sent { rv }
        } else if outcome.does(WITHHOLD) {
            self.irv = (self.irv + u8::from(!obstacles.blocked)) % 4;
            Attempt::Withheld
        } else {
            Attempt::NothingToSend
        }
    }

    /// Ends the occasion. Returns whether the limit flushed the PDU.
    #[inline(always)]
    pub(crate) fn review(&mut self, probe: &mut impl Probe) -> bool {
        let conditions = conditions! { AT_TX_LIMIT: self.tx_nb + 1 == self.limit };
        self.fire(Event::EndOccasion, conditions, probe).does(FLUSH_AT_LIMIT)
    }

    #[inline(always)]
    pub(crate) fn feedback(&mut self, ack: bool, probe: &mut impl Probe) {
        self.fire(Event::Feedback, conditions! { ACK: ack }, probe);
    }

    pub(crate) fn discard(&mut self, probe: &mut impl Probe) {
        self.fire(Event::Discard, 0, probe);
    }
}

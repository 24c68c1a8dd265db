//! Who wins when signals collide in one subframe (TS 36.213 7.2, 8.2, 10.1, 10.2).

use crate::DropReason;
use crate::declare::{Machine, Mask, Outline, Probe, Storage, prioritised};
use crate::entity::State;

choice! {
    /// The signal that asks to be sent. They ask in this order.
    pub enum Event {
        /// A scheduling request.
        Sr = "sr",
        /// A CSI-only PUSCH that has waited for its verdict.
        HeldPusch = "held_pusch",
        /// A new HARQ-ACK while an earlier one is being repeated.
        LateAck = "late_ack",
        /// HARQ-ACK.
        HarqAck = "harq_ack",
        /// Periodic CSI.
        PeriodicCsi = "periodic_csi",
        /// A sounding symbol.
        Srs = "srs",
    }
}

signals! { CONDITIONS {
    /// A gap covers the subframe.
    IN_GAP,
    /// eIMTA has taken the subframe, or may have.
    WITHDRAWN,
    /// A HARQ-ACK is being repeated.
    REPEATING,
    /// The PUSCH of a DCI 0C is being repeated (TS 36.213 7.2.2).
    REPEATED_PUSCH,
    /// Msg3 is sent, and cannot go with the signal.
    MSG3,
    /// A PUSCH carries aperiodic CSI.
    APERIODIC,
    /// A PUSCH must carry the signal, or for an SRS takes its symbol.
    PUSCH,
    /// The signal has too many bits.
    OVERFLOWS,
    /// Silence is the report.
    MUTE,
    /// The PUCCH of the HARQ-ACK has room for the CSI.
    JOINED,
    /// A scheduling request is sent.
    POSITIVE,
    /// A HARQ-ACK is sent on the PUCCH.
    ACKING,
    /// The cell has an SRS of trigger type 1, or for CSI any cell has.
    TYPE1,
    /// PRACH format 4 overlaps the SRS.
    PRACH,
    /// The PUCCH has format 2, 2a or 2b.
    FORMAT2,
    /// The PUCCH has another format, and takes the SRS's symbol.
    FULL_PUCCH,
}}

// The RTL has one code for all `FOR_X`: that of the drop reason `X`.
signals! { ACTIONS {
    /// Send the signal on its own channel.
    SEND,
    /// Send it on the PUSCH.
    DIVERT,
    /// Drop it for the gap.
    FOR_GAP,
    /// Drop it for eIMTA.
    FOR_DOWNLINK,
    /// Drop it for the repetition.
    FOR_REPETITION,
    /// Drop it for Msg3.
    FOR_RANDOM_ACCESS,
    /// Drop it for a PUSCH.
    FOR_COLLISION,
    /// Drop it for the scheduling request.
    FOR_SR,
    /// Drop it for the HARQ-ACK.
    FOR_HARQ_ACK,
    /// Drop it for CSI.
    FOR_CSI,
    /// Drop it for an SRS.
    FOR_SRS,
    /// Drop it for the PUCCH.
    FOR_PUCCH,
    /// Drop it for the PRACH.
    FOR_PRACH,
    /// Drop it, since silence is the report.
    FOR_DTX,
    /// Drop it for its length.
    FOR_OVERFLOW,
}}

/// The priorities. For each signal, the first row that applies decides.
pub const MACHINE: Machine = Machine {
    name: "arbiter",
    doc: "Decides whether a signal is sent, moved to the PUSCH or dropped",
    storage: Storage::Stateless,
    states: State::NAMES,
    outline: Outline::NONE,
    events: Event::NAMES,
    conditions: CONDITIONS,
    actions: ACTIONS,
    is_needed: |it| it.signals(),
    transitions: &prioritised(transitions! {
        /// Nothing is sent in a gap
        sr_in_gap (GAP_CONTROL): Any on Sr when IN_GAP => Any does FOR_GAP;
        /// A repeated HARQ-ACK is sent alone
        sr_in_repetition (ACK_REPETITION): Any on Sr when REPEATING => Any does FOR_REPETITION;
        /// The request goes out in its occasion
        sr_sent (SR_OCCASION): Any on Sr => Any does SEND;

        /// A scheduling request displaces a PUSCH that has only CSI
        report_yields (UCI_ROUTE): Any on HeldPusch when POSITIVE => Any does FOR_SR;
        /// Without a request, the PUSCH is sent after all
        report_sent (UCI_ROUTE): Any on HeldPusch => Any does SEND;

        /// An earlier HARQ-ACK is still being repeated
        ack_overtaken (ACK_REPETITION): Any on LateAck => Any does FOR_REPETITION;

        /// Nothing is sent in a gap (TS 36.133 8.1.2.1)
        ack_in_gap (GAP_CONTROL): Any on HarqAck when IN_GAP => Any does FOR_GAP;
        /// Msg3 carries no control information
        ack_against_msg3 (UCI_ROUTE): Any on HarqAck when MSG3 => Any does FOR_RANDOM_ACCESS;
        /// No format holds so many bits
        ack_too_long (FORMAT3): Any on HarqAck when OVERFLOWS => Any does FOR_OVERFLOW;
        /// The PUSCH carries it
        ack_on_pusch (ACK_ON_PUSCH): Any on HarqAck when PUSCH => Any does DIVERT;
        /// An assignment was missed, or the table has no signal
        ack_withheld (ACK_BUNDLING): Any on HarqAck when MUTE => Any does FOR_DTX;
        /// The PUCCH carries it
        ack_sent (ACK_TIMING): Any on HarqAck => Any does SEND;

        /// Nothing is sent in a gap (TS 36.133 8.1.2.1)
        csi_in_gap (GAP_CONTROL): Any on PeriodicCsi when IN_GAP => Any does FOR_GAP;
        /// The subframe has become a downlink one
        csi_in_downlink (EIMTA_PUSCH): Any on PeriodicCsi when WITHDRAWN => Any does FOR_DOWNLINK;
        /// A repeated HARQ-ACK is sent alone
        csi_in_repetition (ACK_REPETITION): Any on PeriodicCsi when REPEATING => Any does FOR_REPETITION;
        /// A repeated PUSCH carries no periodic report
        csi_against_repeated_pusch (ENHANCEMENTS): Any on PeriodicCsi when REPEATED_PUSCH => Any does FOR_REPETITION;
        /// The aperiodic report takes its place
        csi_against_aperiodic (UCI_ROUTE): Any on PeriodicCsi when APERIODIC => Any does FOR_CSI;
        /// Msg3 carries no control information
        csi_against_msg3 (UCI_ROUTE): Any on PeriodicCsi when MSG3 => Any does FOR_RANDOM_ACCESS;
        /// The PUSCH carries it
        csi_on_pusch (UCI_ROUTE): Any on PeriodicCsi when PUSCH => Any does DIVERT;
        /// The report shares the PUCCH with the HARQ-ACK
        csi_with_ack (ACK_WITH_CSI): Any on PeriodicCsi when JOINED => Any does SEND;
        /// A scheduling request goes before it
        csi_against_sr (ACK_WITH_CSI): Any on PeriodicCsi when POSITIVE => Any does FOR_SR;
        /// So does a HARQ-ACK that it cannot join
        csi_against_ack (ACK_WITH_CSI): Any on PeriodicCsi when ACKING => Any does FOR_HARQ_ACK;
        /// An SRS of type 1 goes before a report that is alone
        csi_against_srs (SRS_COLLISION): Any on PeriodicCsi when TYPE1 => Any does FOR_SRS;
        /// The report goes out on the PUCCH
        csi_sent (UCI_ROUTE): Any on PeriodicCsi => Any does SEND;

        /// Type 1 goes before type 0
        srs_outranked (SRS_REQUEST): Any on Srs when TYPE1 => Any does FOR_SRS;
        /// Nothing is sent in a gap (TS 36.133 8.1.2.1)
        srs_in_gap (GAP_CONTROL): Any on Srs when IN_GAP => Any does FOR_GAP;
        /// The subframe is a downlink one, or may be
        srs_in_downlink (SRS_COLLISION): Any on Srs when WITHDRAWN => Any does FOR_DOWNLINK;
        /// A repeated HARQ-ACK is sent alone
        srs_in_repetition (ACK_REPETITION): Any on Srs when REPEATING => Any does FOR_REPETITION;
        /// Msg3 keeps its last symbol
        srs_against_msg3 (SRS_COLLISION): Any on Srs when MSG3 => Any does FOR_RANDOM_ACCESS;
        /// The preamble has UpPTS
        srs_against_prach (SRS_COLLISION): Any on Srs when PRACH => Any does FOR_PRACH;
        /// A PUSCH is not shortened for it
        srs_against_pusch (SRS_COLLISION): Any on Srs when PUSCH => Any does FOR_COLLISION;
        /// Format 2 has no shortened form
        srs_against_csi (SRS_COLLISION): Any on Srs when FORMAT2 => Any does FOR_CSI;
        /// The PUCCH is not shortened for it
        srs_against_pucch (SRS_COLLISION): Any on Srs when FULL_PUCCH => Any does FOR_PUCCH;
        /// The symbol is free for it
        srs_sent (SRS_PERIODIC): Any on Srs => Any does SEND;
    }),
};

/// The reason that each action gives.
const REASONS: [(Mask, DropReason); 13] = [
    (FOR_GAP, DropReason::Gap),
    (FOR_DOWNLINK, DropReason::Downlink),
    (FOR_REPETITION, DropReason::Repetition),
    (FOR_RANDOM_ACCESS, DropReason::RandomAccess),
    (FOR_COLLISION, DropReason::Collision),
    (FOR_SR, DropReason::Sr),
    (FOR_HARQ_ACK, DropReason::HarqAck),
    (FOR_CSI, DropReason::Csi),
    (FOR_SRS, DropReason::Srs),
    (FOR_PUCCH, DropReason::Pucch),
    (FOR_PRACH, DropReason::Prach),
    (FOR_DTX, DropReason::Dtx),
    (FOR_OVERFLOW, DropReason::Overflow),
];

/// Where a signal goes, or why it is dropped.
pub(crate) fn rule_on(
    signal: Event,
    conditions: Mask,
    probe: &mut impl Probe,
) -> Result<Way, DropReason> {
    let outcome = MACHINE.search(State::ALL, (0, signal as u8, conditions), probe);
    match REASONS.iter().find(|(action, _)| outcome.does(*action)) {
        Some(&(_, reason)) => Err(reason),
        None if outcome.does(DIVERT) => Ok(Way::Diverted),
        None => Ok(Way::Own),
    }
}

/// How a signal is sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Way {
    Own,
    /// On a PUSCH.
    Diverted,
}

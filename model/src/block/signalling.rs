//! The clock-by-clock control of uplink control and sounding. The sequencer calls it twice in a strobe.
//!
//! It passes over the windows of all cells up to three times: before the PUSCH, to count; then to
//! form the HARQ-ACK; and then to bundle that if it must, and to find its resource.

use crate::declare::{Machine, Storage};

choice! {
    /// The step in progress.
    pub enum State {
        /// Wait for a call.
        Idle = "idle",
        /// Begin a pass.
        BeginPass = "begin_pass",
        /// Begin a cell's window.
        OpenWindow = "open_window",
        /// Take one of its subframes.
        Scan = "scan",
        /// End the window.
        CloseWindow = "close_window",
        /// End the pass.
        EndPass = "end_pass",
        /// Run the scheduling request.
        RunSr = "run_sr",
        /// Send or drop a CSI-only PUSCH that waited for the SR.
        HeldPusch = "held_pusch",
        /// See whether there is a new HARQ-ACK.
        CheckAck = "check_ack",
        /// Drop a new HARQ-ACK that meets a repeated one.
        LateAck = "late_ack",
        /// Send or drop the HARQ-ACK.
        Ack = "ack",
        /// Announce the scheduling request.
        SendSr = "send_sr",
        /// Send or drop periodic CSI.
        Csi = "csi",
        /// Go to the first cell, if any has sounding.
        SrsStart = "srs_start",
        /// Wait for the cell's gap and SRS decode.
        SrsSettle = "srs_settle",
        /// Start on one of its three possible SRS.
        SrsAntenna = "srs_antenna",
        /// Send or drop that SRS.
        Srs = "srs",
        /// Announce a shortened PUSCH.
        Shorten = "shorten",
    }
}

signals! { CONDITIONS {
    /// The sequencer waits for the first pass.
    UCI_COUNT_REQ,
    /// The sequencer waits for the rest.
    UCI_DECIDE_REQ,
    /// The selected settings are still the previous cell's.
    SETTINGS_STALE,
    /// The pipelined decode of the cell is not valid yet.
    PIPE_FILLING,
    /// The UE has HARQ-ACK.
    PUCCH_ENABLED,
    /// Some cell has sounding.
    ANY_SRS,
    /// The scanned subframe is the window's latest.
    LAST_DELAY,
    /// A cell with a higher index is configured.
    MORE_CELLS,
    /// The pass is the first.
    FIRST_PASS,
    /// The pass is the third.
    LAST_PASS,
    /// There is a new HARQ-ACK to form.
    ACK_DUE,
    /// The cell has an SRS in this subframe.
    SRS_DUE,
    /// The SRS candidate is that of trigger type 1, the last.
    SRS_IS_APERIODIC,
    /// The SRS's antenna is known.
    ANTENNA_READY,
    /// The output register is empty.
    OUTPUT_FREE,
}}

signals! { ACTIONS {
    /// Go to the first cell.
    UCI_FIRST_CELL,
    /// Go to the next cell.
    UCI_NEXT_CELL,
    /// Clear what a window gathers.
    OPEN_WINDOW,
    /// Count the scanned subframe.
    SCAN_SUBFRAME,
    /// Add the window to the pass.
    CLOSE_WINDOW,
    /// Keep what the next pass needs.
    END_PASS,
    /// Run the scheduling request.
    RUN_SR,
    /// Arbitrate the CSI-only PUSCH.
    DECIDE_HELD_PUSCH,
    /// Arbitrate an overtaken HARQ-ACK.
    DECIDE_LATE_ACK,
    /// Arbitrate the HARQ-ACK.
    DECIDE_ACK,
    /// Announce a positive scheduling request.
    SEND_SR,
    /// Arbitrate periodic CSI.
    DECIDE_CSI,
    /// Start to work out the antenna.
    FIND_ANTENNA,
    /// Arbitrate the SRS.
    DECIDE_SRS,
    /// Announce a shortened PUSCH.
    REPORT_SHORTENED,
    /// Let the sequencer go on.
    UCI_DONE,
}}

/// The signalling. A step that may announce something waits until the output is free.
pub const MACHINE: Machine = Machine {
    name: "signalling",
    doc: "Steps through the HARQ-ACK, SR, CSI and SRS of one subframe",
    storage: Storage::Hidden,
    states: State::NAMES,
    outline: outline! {
        phases {
            BeginPass (ACK_TIMING): "A pass over the windows of all cells";
            RunSr (UCI_ROUTE): "Scheduling request, HARQ-ACK and periodic CSI";
            SrsStart (SRS_PERIODIC): "Sounding";
        }
        flags {}
    },
    events: &[],
    conditions: CONDITIONS,
    actions: ACTIONS,
    is_needed: |it| it.signals(),
    transitions: transitions! {
        /// The PUSCH must know whether a HARQ-ACK is repeated
        preview (ACK_TIMING): Idle when UCI_COUNT_REQ => BeginPass;
        /// Every PUSCH is decided
        conclude (UCI_ROUTE): Idle when UCI_DECIDE_REQ & PUCCH_ENABLED unless UCI_COUNT_REQ => RunSr;
        /// Without a PUCCH, only sounding is left
        only_sound (SRS_PERIODIC): Idle when UCI_DECIDE_REQ unless UCI_COUNT_REQ | PUCCH_ENABLED => SrsStart;

        begin_pass (ACK_TIMING): BeginPass => OpenWindow does UCI_FIRST_CELL;
        open (ACK_TIMING): OpenWindow unless SETTINGS_STALE => Scan does OPEN_WINDOW;
        scan (ACK_TIMING): Scan unless LAST_DELAY => Scan does SCAN_SUBFRAME;
        /// This subframe ends the window
        scan_last (ACK_TIMING): Scan when LAST_DELAY => CloseWindow does SCAN_SUBFRAME;
        /// Each cell has its own window
        next_window (ACK_TIMING): CloseWindow when MORE_CELLS => OpenWindow does CLOSE_WINDOW & UCI_NEXT_CELL;
        last_window (ACK_TIMING): CloseWindow unless MORE_CELLS => EndPass does CLOSE_WINDOW;
        /// The first pass is all that the PUSCH waits for
        counted (ACK_TIMING): EndPass when FIRST_PASS => Idle does END_PASS & UCI_FIRST_CELL & UCI_DONE;
        /// The third pass follows the second at once
        formed (ACK_TIMING): EndPass unless FIRST_PASS | LAST_PASS => BeginPass does END_PASS;
        /// The HARQ-ACK has its bits and its resource
        placed (PUCCH_RESOURCE): EndPass when LAST_PASS unless FIRST_PASS => LateAck;

        ask (SR_PROCEDURE): RunSr when OUTPUT_FREE => HeldPusch does RUN_SR;
        resume (UCI_ROUTE): HeldPusch when OUTPUT_FREE => CheckAck does DECIDE_HELD_PUSCH;
        /// Two more passes form the HARQ-ACK
        form (UCI_ROUTE): CheckAck when ACK_DUE => BeginPass;
        /// There is at most a repetition
        nothing_new (UCI_ROUTE): CheckAck unless ACK_DUE => LateAck;
        /// The PUCCH resource settles meanwhile, so this state must not be bypassed
        overtake (ACK_REPETITION): LateAck when OUTPUT_FREE => Ack does DECIDE_LATE_ACK;
        acknowledge (UCI_ROUTE): Ack when OUTPUT_FREE => SendSr does DECIDE_ACK;
        signal (SR_OCCASION): SendSr when OUTPUT_FREE => Csi does SEND_SR;
        report (ACK_WITH_CSI): Csi when OUTPUT_FREE => SrsStart does DECIDE_CSI;

        no_sounding (SRS_PERIODIC): SrsStart unless ANY_SRS => Idle does UCI_DONE;
        /// Each cell sounds in turn
        first_cell (SRS_PERIODIC): SrsStart when ANY_SRS => SrsSettle does UCI_FIRST_CELL;
        /// Another UE's SRS may still shorten the PUSCH
        nothing_to_sound (SRS_PERIODIC): SrsSettle unless SRS_DUE | PIPE_FILLING => Shorten;
        settle (SRS_PERIODIC): SrsSettle when SRS_DUE unless PIPE_FILLING => SrsAntenna;
        aim (SRS_ANTENNA): SrsAntenna => Srs does FIND_ANTENNA;
        /// Another of the cell's three SRS follows
        sound (SRS_COLLISION): Srs when ANTENNA_READY & OUTPUT_FREE unless SRS_IS_APERIODIC => SrsAntenna does DECIDE_SRS;
        sound_last (SRS_COLLISION): Srs when ANTENNA_READY & OUTPUT_FREE & SRS_IS_APERIODIC => Shorten does DECIDE_SRS;
        next_cell (SHORTENING): Shorten when OUTPUT_FREE & MORE_CELLS => SrsSettle does REPORT_SHORTENED & UCI_NEXT_CELL;
        last_cell (SHORTENING): Shorten when OUTPUT_FREE unless MORE_CELLS => Idle does REPORT_SHORTENED & UCI_DONE;
    },
};

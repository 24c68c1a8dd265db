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
        Pass = "pass",
        /// Begin a cell's window.
        Open = "open",
        /// Take one of its subframes.
        Scan = "scan",
        /// End the window.
        Close = "close",
        /// End the pass.
        Weigh = "weigh",
        /// Run the scheduling request.
        Ask = "ask",
        /// Settle a CSI-only PUSCH that waited for it.
        Resume = "resume",
        /// See whether there is a new HARQ-ACK.
        Route = "route",
        /// Drop one that a repetition overtakes.
        Overtake = "overtake",
        /// Settle the HARQ-ACK.
        Acknowledge = "acknowledge",
        /// Announce the scheduling request.
        Signal = "signal",
        /// Settle periodic CSI.
        Report = "report",
        /// Go to the first cell, if any has sounding.
        Select = "select",
        /// Let the cell's view of the gaps and of sounding settle.
        Settle = "settle",
        /// Start on one of its three possible SRS.
        Aim = "aim",
        /// Settle that SRS.
        Sound = "sound",
        /// Announce a shortened PUSCH.
        Shorten = "shorten",
    }
}

signals! { CONDITIONS {
    /// The sequencer waits for the first pass.
    PREVIEW_CALLED,
    /// It waits for the rest.
    CONCLUDE_CALLED,
    /// The settings shown are still those of the cell before.
    STALE,
    /// What follows from them is not yet known.
    SETTLING,
    /// The UE has HARQ-ACK.
    PUCCH_ENABLED,
    /// Some cell has sounding.
    SOUNDING,
    /// The subframe in hand is the window's latest.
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
    /// The SRS in hand is the last of the three.
    LAST_SRS,
    /// Its antenna is known.
    ANTENNA_READY,
    /// The output register is empty.
    OUTPUT_FREE,
}}

signals! { ACTIONS {
    /// Go to the first cell.
    FIRST_VISIT,
    /// Go to the next cell.
    NEXT_VISIT,
    /// Clear what a window gathers.
    OPEN_WINDOW,
    /// Gather the subframe in hand.
    TAKE_SUBFRAME,
    /// Add the window to the pass.
    CLOSE_WINDOW,
    /// Keep what the next pass needs.
    END_PASS,
    /// Let MAC look at the subframe.
    ASK,
    /// Let the arbiter rule on the CSI-only PUSCH.
    RESUME,
    /// Let it rule on an overtaken HARQ-ACK.
    OVERTAKE,
    /// Let it rule on the HARQ-ACK.
    ACKNOWLEDGE,
    /// Announce a positive scheduling request.
    SIGNAL_SR,
    /// Let the arbiter rule on periodic CSI.
    REPORT_CSI,
    /// Start to work out the antenna.
    FIND_ANTENNA,
    /// Let the arbiter rule on the SRS.
    SOUND,
    /// Announce a shortened PUSCH.
    SHORTEN,
    /// Let the sequencer go on.
    HAND_BACK,
}}

/// The signalling. A step that may announce something waits until the output is free.
pub const MACHINE: Machine = Machine {
    name: "signalling",
    doc: "Steps through the HARQ-ACK, SR, CSI and SRS of one subframe",
    storage: Storage::Hidden,
    states: State::NAMES,
    outline: outline! {
        phases {
            Pass (ACK_TIMING): "A pass over the windows of all cells";
            Ask (UCI_ROUTE): "Scheduling request, HARQ-ACK and periodic CSI";
            Select (SRS_PERIODIC): "Sounding";
        }
        flags {}
    },
    events: &[],
    conditions: CONDITIONS,
    actions: ACTIONS,
    is_needed: |it| it.signals(),
    transitions: transitions! {
        /// The PUSCH must know whether a HARQ-ACK is repeated
        preview (ACK_TIMING): Idle when PREVIEW_CALLED => Pass;
        /// Every PUSCH is decided
        conclude (UCI_ROUTE): Idle when CONCLUDE_CALLED & PUCCH_ENABLED unless PREVIEW_CALLED => Ask;
        /// Without a PUCCH, only sounding is left
        only_sound (SRS_PERIODIC): Idle when CONCLUDE_CALLED unless PREVIEW_CALLED | PUCCH_ENABLED => Select;

        begin_pass (ACK_TIMING): Pass => Open does FIRST_VISIT;
        open (ACK_TIMING): Open unless STALE => Scan does OPEN_WINDOW;
        scan (ACK_TIMING): Scan unless LAST_DELAY => Scan does TAKE_SUBFRAME;
        /// This subframe ends the window
        scan_last (ACK_TIMING): Scan when LAST_DELAY => Close does TAKE_SUBFRAME;
        /// Each cell has its own window
        next_window (ACK_TIMING): Close when MORE_CELLS => Open does CLOSE_WINDOW & NEXT_VISIT;
        last_window (ACK_TIMING): Close unless MORE_CELLS => Weigh does CLOSE_WINDOW;
        /// The first pass is all that the PUSCH waits for
        counted (ACK_TIMING): Weigh when FIRST_PASS => Idle does END_PASS & FIRST_VISIT & HAND_BACK;
        /// The third pass follows the second at once
        formed (ACK_TIMING): Weigh unless FIRST_PASS | LAST_PASS => Pass does END_PASS;
        /// The HARQ-ACK has its bits and its resource
        placed (PUCCH_RESOURCE): Weigh when LAST_PASS unless FIRST_PASS => Overtake;

        ask (SR_PROCEDURE): Ask when OUTPUT_FREE => Resume does ASK;
        resume (UCI_ROUTE): Resume when OUTPUT_FREE => Route does RESUME;
        /// Two more passes form the HARQ-ACK
        form (UCI_ROUTE): Route when ACK_DUE => Pass;
        /// There is at most a repetition
        nothing_new (UCI_ROUTE): Route unless ACK_DUE => Overtake;
        overtake (ACK_REPETITION): Overtake when OUTPUT_FREE => Acknowledge does OVERTAKE;
        acknowledge (UCI_ROUTE): Acknowledge when OUTPUT_FREE => Signal does ACKNOWLEDGE;
        signal (SR_OCCASION): Signal when OUTPUT_FREE => Report does SIGNAL_SR;
        report (ACK_WITH_CSI): Report when OUTPUT_FREE => Select does REPORT_CSI;

        no_sounding (SRS_PERIODIC): Select unless SOUNDING => Idle does HAND_BACK;
        /// Each cell sounds in turn
        first_cell (SRS_PERIODIC): Select when SOUNDING => Settle does FIRST_VISIT;
        /// Another UE's SRS may still shorten the PUSCH
        nothing_to_sound (SRS_PERIODIC): Settle unless SRS_DUE | SETTLING => Shorten;
        settle (SRS_PERIODIC): Settle when SRS_DUE unless SETTLING => Aim;
        aim (SRS_ANTENNA): Aim => Sound does FIND_ANTENNA;
        /// Another of the cell's three SRS follows
        sound (SRS_COLLISION): Sound when ANTENNA_READY & OUTPUT_FREE unless LAST_SRS => Aim does SOUND;
        sound_last (SRS_COLLISION): Sound when ANTENNA_READY & OUTPUT_FREE & LAST_SRS => Shorten does SOUND;
        next_cell (SHORTENING): Shorten when OUTPUT_FREE & MORE_CELLS => Settle does SHORTEN & NEXT_VISIT;
        last_cell (SHORTENING): Shorten when OUTPUT_FREE unless MORE_CELLS => Idle does SHORTEN & HAND_BACK;
    },
};

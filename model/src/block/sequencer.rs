//! The clock-by-clock control of the block's one shared datapath.
//!
//! The model has no clock. It takes the same steps in the same order, in `ue/`.

use crate::declare::{Machine, Storage};
use crate::hardware::Hardware;

/// The most clocks in one stretch of a strobe's work, not counting back-pressure.
pub fn strobe_clocks(hardware: &Hardware) -> u32 {
    // A restart adds a clock for each process that it clears.
    25 + hardware.processes() as u32
        + 4 * u32::from(hardware.bundling)
        + 2 * u32::from(hardware.mimo)
}

/// The most clocks in one stretch of the work on an input word, likewise.
pub fn word_clocks(hardware: &Hardware) -> u32 {
    // The longest is a sweep, with four clocks for each process.
    4 + 4 * hardware.processes() as u32
}

/// The most stretches in the work on a strobe or a word.
///
/// One begins with the work, and another with each further cell, block or bundle that it visits,
/// and after the signalling's first look. The clocks of the signalling do not count.
pub fn most_stretches(hardware: &Hardware) -> u32 {
    // A strobe serves every block, and may then clear every one.
    2 * (hardware.cells * hardware.blocks()) as u32 - 1
        + 4 * u32::from(hardware.bundling)
        + u32::from(hardware.pucch)
}

choice! {
    /// The step in progress.
    pub enum State {
        /// Zero the working copy of a process.
        Blank = "blank",
        /// Write it over every process that is to be emptied.
        Clear = "clear",
        /// Wait for a strobe or a word.
        Idle = "idle",
        /// Find the air time that the work concerns.
        Locate = "locate",
        /// Find the process that owns that time.
        Number = "number",
        /// Read the process from the memory.
        Fetch = "fetch",
        /// Take the working copy.
        Load = "load",
        /// Accept or reject the word.
        Judge = "judge",
        /// Throw the PDU away, if the word says so.
        Discard = "discard",
        /// Let the random access response take the occasion.
        Respond = "respond",
        /// Run the entity.
        Request = "request",
        /// Transmit.
        Attempt = "attempt",
        /// Announce the PHICH.
        Listen = "listen",
        /// Look at the limit.
        Review = "review",
        /// Write the working copy back.
        Store = "store",
        /// Open the next subframe.
        Advance = "advance",
        /// Let the configured grant take the occasion, or start it.
        Schedule = "schedule",
        /// Read a bundle's process, to see whether it can take the grant.
        SurveyFetch = "survey_fetch",
        /// Take its working copy.
        SurveyLoad = "survey_load",
        /// Weigh its claim.
        Survey = "survey",
        /// Give the grant to the best claim.
        Allot = "allot",
        /// Read a bundle's process, to serve it.
        BundleFetch = "bundle_fetch",
        /// Take its working copy.
        BundleLoad = "bundle_load",
        /// Move it one opportunity on.
        Turn = "turn",
        /// Finish with the cell.
        Leave = "leave",
        /// Read the second block's process.
        Peek = "peek",
        /// Note whether it will be resent with the first.
        Glance = "glance",
        /// Read it again, to work on it.
        BlockFetch = "block_fetch",
        /// Wait until the signalling has looked at what was received.
        Preview = "preview",
        /// Wait until it has decided all but the PUSCH.
        Conclude = "conclude",
    }
}

signals! { CONDITIONS {
    /// A strobe waits to be served.
    STROBED,
    /// It names the subframe after the current one.
    CONTINUOUS,
    /// An input word is offered, and the block knows the time.
    OFFERED,
    /// The work in hand ends a subframe.
    CLOSING,
    /// The word is a MAC reset.
    RESETTING,
    /// The word concerns every process.
    SWEEPING,
    /// The word fails a check.
    REFUSED,
    /// The first of a grant's two PUSCH is only being checked.
    PROBING,
    /// The grant has another PUSCH to file.
    UNFINISHED,
    /// The subframe being decided can carry a PUSCH.
    OPPORTUNITY,
    /// The random access response grants it.
    RESPONDING,
    /// The process awaits a PHICH for the PUSCH just announced.
    LISTENING,
    /// The PHICH group and sequence are ready.
    DIVIDED,
    /// The address is that of the last process.
    LAST_ADDRESS,
    /// The next subframe has a new time, or settings that empty some processes.
    RESTARTING,
    /// The output register is empty.
    FREE,
    /// SPS is on, or the grant would turn it on or off.
    PERSISTENT,
    /// Another process may await the PHICH.
    SEEKING,
    /// Bundling is on.
    BUNDLING,
    /// The ordinary process is done, and the bundles have their turn.
    IN_BUNDLES,
    /// The address is that of the last bundle.
    LAST_BUNDLE,
    /// The air time lies within this process's bundle.
    BUNDLE_DUE,
    /// The work goes on with the cell's second block.
    MORE_BLOCKS,
    /// A cell with a higher index is configured.
    MORE_CELLS,
    /// The word deactivates a cell.
    DEACTIVATING,
    /// The subframe can have a HARQ-ACK, which is not yet known.
    PREVIEWING,
    /// The UE has HARQ-ACK or sounding.
    SIGNALLING,
    /// The signalling is done.
    HAND_BACK,
}}

signals! { ACTIONS {
    /// Zero the working copy.
    BLANK,
    /// Go to the first process.
    REWIND,
    /// Go to the next process.
    NEXT_ADDRESS,
    /// Begin to end the subframe.
    CLOSE,
    /// Take the input word.
    TAKE_WORD,
    /// Keep the air time.
    LOCATE,
    /// Go to the process that owns the air time.
    NUMBER,
    /// Move the response one subframe on.
    TICK,
    /// Take the working copy from the memory.
    LOAD,
    /// Announce that the word is rejected.
    REJECT,
    /// Act on the word.
    APPLY,
    /// Turn to the grant's other PUSCH.
    NEXT_PASS,
    /// Offer the working copy for discarding.
    DISCARD,
    /// File the response as the occasion's grant.
    RESPOND,
    /// Hand the entity's decision to the process.
    REQUEST,
    /// Let the process transmit.
    ATTEMPT,
    /// Announce the PHICH.
    LISTEN,
    /// End the occasion.
    REVIEW,
    /// Write the working copy to the memory.
    STORE,
    /// Open the next subframe, with any new settings.
    ADVANCE,
    /// File the configured grant, or keep an activation.
    SCHEDULE,
    /// Go to the next process that may await the PHICH.
    SEEK,
    /// Go to the first bundle.
    FIRST_BUNDLE,
    /// Note the working copy's claim.
    SURVEY,
    /// Announce a grant that no bundle takes.
    ALLOT,
    /// Count the opportunity.
    TURN,
    /// Write the working copy over the process, if that is to be emptied.
    WIPE,
    /// End the cell's subframe.
    LEAVE,
    /// Go to the next cell.
    NEXT_CELL,
    /// Go to the same process of the first block.
    FIRST_BLOCK,
    /// Go to that of the second.
    SECOND_BLOCK,
    /// Note what the second block's process holds.
    GLANCE,
}}

/// The sequencer. A step that may announce something waits until the output is free.
pub const MACHINE: Machine = Machine {
    name: "sequencer",
    doc: "Steps the shared datapath through one input word or one strobe at a time",
    storage: Storage::Register,
    states: State::NAMES,
    events: &[],
    conditions: CONDITIONS,
    actions: ACTIONS,
    is_needed: |_| true,
    transitions: transitions! {
        blank (MAC_RESET): Blank => Clear does BLANK & REWIND;
        clear_next (MAC_RESET): Clear unless LAST_ADDRESS => Clear does WIPE & NEXT_ADDRESS;
        clear_last (MAC_RESET): Clear when LAST_ADDRESS => Idle does WIPE;

        close (INTERFACE): Idle when STROBED & CONTINUOUS => Locate does CLOSE;
        jump (INTERFACE): Idle when STROBED unless CONTINUOUS => Advance;
        take_word (INTERFACE): Idle when OFFERED unless STROBED => Locate does TAKE_WORD;

        reset_mac (MAC_RESET): Locate when RESETTING => Blank;
        sweep (DISCARD): Locate when SWEEPING unless RESETTING => Fetch does REWIND;
        locate (GRANT_TIMING): Locate unless RESETTING | SWEEPING => Number does LOCATE;
        number (NUMBERING): Number unless PREVIEWING => Fetch does NUMBER;
        preview (ACK_REPETITION): Number when PREVIEWING => Preview;
        previewed (ACK_REPETITION): Preview when HAND_BACK => Locate;

        fetch (INTERFACE): Fetch unless CLOSING => Load;
        occasion (FRAME): Fetch when CLOSING & OPPORTUNITY unless MORE_BLOCKS => Load does TICK;
        occasion_for_two (TWO_BLOCKS): Fetch when CLOSING & OPPORTUNITY & MORE_BLOCKS
            => Peek does TICK & SECOND_BLOCK;
        peek (SPATIAL_RETRANSMISSION): Peek => Glance does FIRST_BLOCK;
        glance (SPATIAL_RETRANSMISSION): Glance => Load does GLANCE;
        block_fetch (TWO_BLOCKS): BlockFetch => Load;
        no_occasion (FRAME): Fetch when CLOSING unless OPPORTUNITY => Leave does TICK;

        load_for_response (MSG3_TIMING): Load when CLOSING & RESPONDING => Respond does LOAD;
        load_for_occasion (INTERFACE): Load when CLOSING unless RESPONDING | PERSISTENT
            => Request does LOAD;
        load_for_sps (SPS_GRANT): Load when CLOSING & PERSISTENT unless RESPONDING
            => Schedule does LOAD;
        load_for_sweep (DISCARD): Load when SWEEPING unless CLOSING => Discard does LOAD;
        load_for_word (INTERFACE): Load unless CLOSING | SWEEPING => Judge does LOAD;

        reject (INTERFACE): Judge when REFUSED & FREE unless SEEKING => Idle does REJECT;
        seek (PHICH_TIMING): Judge when REFUSED & SEEKING => Fetch does SEEK;
        probe (UL_INDEX): Judge when PROBING unless REFUSED => Locate does NEXT_PASS;
        apply (INTERFACE): Judge unless REFUSED | PROBING | DEACTIVATING => Store does APPLY;
        deactivate (ACTIVATION): Judge when DEACTIVATING unless REFUSED | PROBING
            => Blank does APPLY;
        discard (DISCARD): Discard => Store does DISCARD;

        respond (GRANT_CONFLICT): Respond when FREE => Request does RESPOND;
        schedule (SPS_GRANT): Schedule => Request does SCHEDULE;
        request (NEW_DATA): Request when FREE => Attempt does REQUEST;
        attempt (NON_ADAPTIVE): Attempt when FREE => Listen does ATTEMPT;
        no_phich (PHICH_TIMING): Listen unless LISTENING => Review;
        listen (PHICH_RESOURCE): Listen when LISTENING & DIVIDED & FREE => Review does LISTEN;
        review (LIMIT): Review when FREE => Store does REVIEW;

        second_block (TWO_BLOCKS): Store when MORE_BLOCKS => BlockFetch does STORE & SECOND_BLOCK;
        end_occasion (INTERFACE): Store when CLOSING unless BUNDLING | MORE_BLOCKS
            => Leave does STORE;
        to_bundles (BUNDLE): Store when CLOSING & BUNDLING unless IN_BUNDLES | MORE_BLOCKS
            => SurveyFetch does STORE & FIRST_BUNDLE;
        next_bundle (BUNDLE): Store when CLOSING & BUNDLING & IN_BUNDLES
            unless LAST_BUNDLE | MORE_BLOCKS => BundleFetch does STORE & NEXT_ADDRESS;
        end_bundles (BUNDLE): Store when CLOSING & BUNDLING & IN_BUNDLES & LAST_BUNDLE
            unless MORE_BLOCKS => Leave does STORE;
        sweep_next (DISCARD): Store when SWEEPING unless CLOSING | LAST_ADDRESS | MORE_BLOCKS
            => Fetch does STORE & NEXT_ADDRESS;
        sweep_last (DISCARD): Store when SWEEPING & LAST_ADDRESS unless CLOSING | MORE_BLOCKS
            => Idle does STORE;
        other_pusch (UL_INDEX): Store when UNFINISHED unless CLOSING | SWEEPING | MORE_BLOCKS
            => Locate does STORE & NEXT_PASS;
        end_word (INTERFACE): Store unless CLOSING | SWEEPING | UNFINISHED | MORE_BLOCKS
            => Idle does STORE;

        next_cell (INTERFACE): Leave when MORE_CELLS => Locate does LEAVE & NEXT_CELL;
        last_cell (INTERFACE): Leave unless MORE_CELLS | SIGNALLING => Advance does LEAVE;
        conclude (UCI_ROUTE): Leave when SIGNALLING unless MORE_CELLS => Conclude does LEAVE;
        concluded (UCI_ROUTE): Conclude when HAND_BACK => Advance;

        survey_fetch (BUNDLE): SurveyFetch => SurveyLoad;
        survey_load (BUNDLE): SurveyLoad => Survey does LOAD;
        survey_next (BUNDLE): Survey unless LAST_BUNDLE => SurveyFetch does SURVEY & NEXT_ADDRESS;
        survey_last (BUNDLE): Survey when LAST_BUNDLE => Allot does SURVEY;
        allot (BUNDLE): Allot when FREE => BundleFetch does ALLOT & FIRST_BUNDLE;
        bundle_fetch (BUNDLE): BundleFetch => BundleLoad;
        bundle_load (BUNDLE): BundleLoad => Turn does LOAD;
        serve_bundle (BUNDLE_TIMING): Turn when BUNDLE_DUE => Request does TURN;
        pass_bundle (BUNDLE_TIMING): Turn unless BUNDLE_DUE => Store does TURN;

        restart (MAC_RESET): Advance when FREE & RESTARTING => Blank does ADVANCE;
        advance (INTERFACE): Advance when FREE unless RESTARTING => Idle does ADVANCE;
    },
};

//! The clock-by-clock control of the block's one shared datapath.
//!
//! The model has no clock. It takes the same steps in the same order, in `ue/`.

use crate::declare::{Machine, Storage};

/// The most clocks from a strobe until its work is done, not counting back-pressure.
pub const STROBE_CLOCKS: u32 = 32;
/// The most clocks from taking an input word until its work is done, likewise.
pub const WORD_CLOCKS: u32 = 36;

choice! {
    /// The step in progress.
    pub enum State {
        /// Zero the working copy of a process.
        Blank = "blank",
        /// Write it over every process.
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
    /// The subframe being decided is an uplink subframe.
    UPLINK,
    /// The random access response grants it.
    RESPONDING,
    /// The process awaits a PHICH for the PUSCH just announced.
    LISTENING,
    /// The PHICH group and sequence are ready.
    DIVIDED,
    /// The address is that of the last process.
    LAST_ADDRESS,
    /// Time jumps or the cell changes with the next subframe.
    RESTARTING,
    /// The output register is empty.
    FREE,
}}

signals! { ACTIONS {
    /// Zero the working copy, and cancel the response.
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
    transitions: transitions! {
        blank (MAC_RESET): Blank => Clear does BLANK & REWIND;
        clear_next (MAC_RESET): Clear unless LAST_ADDRESS => Clear does STORE & NEXT_ADDRESS;
        clear_last (MAC_RESET): Clear when LAST_ADDRESS => Idle does STORE;

        close (INTERFACE): Idle when STROBED & CONTINUOUS => Locate does CLOSE;
        jump (INTERFACE): Idle when STROBED unless CONTINUOUS => Advance;
        take_word (INTERFACE): Idle when OFFERED unless STROBED => Locate does TAKE_WORD;

        reset_mac (MAC_RESET): Locate when RESETTING => Blank;
        sweep (DISCARD): Locate when SWEEPING unless RESETTING => Fetch does REWIND;
        locate (GRANT_TIMING): Locate unless RESETTING | SWEEPING => Number does LOCATE;
        number (NUMBERING): Number => Fetch does NUMBER;

        fetch (INTERFACE): Fetch unless CLOSING => Load;
        occasion (FRAME): Fetch when CLOSING & UPLINK => Load does TICK;
        no_occasion (FRAME): Fetch when CLOSING unless UPLINK => Advance does TICK;

        load_for_response (MSG3_TIMING): Load when CLOSING & RESPONDING => Respond does LOAD;
        load_for_occasion (INTERFACE): Load when CLOSING unless RESPONDING => Request does LOAD;
        load_for_sweep (DISCARD): Load when SWEEPING unless CLOSING => Discard does LOAD;
        load_for_word (INTERFACE): Load unless CLOSING | SWEEPING => Judge does LOAD;

        reject (INTERFACE): Judge when REFUSED & FREE => Idle does REJECT;
        probe (UL_INDEX): Judge when PROBING unless REFUSED => Locate does NEXT_PASS;
        apply (INTERFACE): Judge unless REFUSED | PROBING => Store does APPLY;
        discard (DISCARD): Discard => Store does DISCARD;

        respond (GRANT_CONFLICT): Respond when FREE => Request does RESPOND;
        request (NEW_DATA): Request when FREE => Attempt does REQUEST;
        attempt (NON_ADAPTIVE): Attempt when FREE => Listen does ATTEMPT;
        no_phich (PHICH_TIMING): Listen unless LISTENING => Review;
        listen (PHICH_RESOURCE): Listen when LISTENING & DIVIDED & FREE => Review does LISTEN;
        review (LIMIT): Review when FREE => Store does REVIEW;

        end_occasion (INTERFACE): Store when CLOSING => Advance does STORE;
        sweep_next (DISCARD): Store when SWEEPING unless CLOSING | LAST_ADDRESS
            => Fetch does STORE & NEXT_ADDRESS;
        sweep_last (DISCARD): Store when SWEEPING & LAST_ADDRESS unless CLOSING => Idle does STORE;
        other_pusch (UL_INDEX): Store when UNFINISHED unless CLOSING | SWEEPING
            => Locate does STORE & NEXT_PASS;
        end_word (INTERFACE): Store unless CLOSING | SWEEPING | UNFINISHED => Idle does STORE;

        restart (MAC_RESET): Advance when FREE & RESTARTING => Blank does ADVANCE;
        advance (INTERFACE): Advance when FREE unless RESTARTING => Idle does ADVANCE;
    },
};

//! The clock-by-clock control of the block's one shared datapath.
//!
//! The model has no clock. It takes the same steps in the same order, in `ue/`.

use crate::declare::{Machine, Storage};

choice! {
    /// The step in progress.
    pub enum State {
        /// Zero the working copy.
        Blank = "blank",
        /// Write it over the processes.
        Clear = "clear",
        /// Wait for a strobe or a word.
        Idle = "idle",
        /// Find the air time that the work concerns.
        Locate = "locate",
        /// Find the process that owns that time.
        Number = "number",
        /// Wait while the signalling counts the HARQ-ACK.
        Preview = "preview",
        /// Read the process from the memory.
        Fetch = "fetch",
        /// Read the second block's process.
        Peek = "peek",
        /// Note whether it will be resent with the first.
        NotePartner = "note_partner",
        /// Read it again, to work on it.
        BlockFetch = "block_fetch",
        /// Take the working copy.
        Load = "load",
        /// Accept or reject the word.
        Judge = "judge",
        /// Throw the PDU away, if the word says so.
        Discard = "discard",
        /// Let the random access response take the occasion.
        Respond = "respond",
        /// Let the configured grant take it, or start that.
        Schedule = "schedule",
        /// Run the entity.
        Request = "request",
        /// Transmit.
        Attempt = "attempt",
        /// Announce the PHICH.
        Listen = "listen",
        /// Flush the buffer at the limit.
        Review = "review",
        /// Write the working copy back.
        Store = "store",
        /// Read a bundle's process, to see if it can take the grant.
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
        /// Take the TTI's order from the agenda.
        Open = "open",
        /// Let SPS or autonomous uplink fill an empty TTI.
        Steer = "steer",
        /// Offer the order to the repetition engine.
        Launch = "launch",
        /// Let the engine look at the TTI.
        Resume = "resume",
        /// Go to the order's process, if there is one to serve.
        Pick = "pick",
        /// Read that from the memory.
        OrderFetch = "order_fetch",
        /// Take its working copy.
        OrderLoad = "order_load",
        /// Run the entity.
        Command = "command",
        /// Transmit.
        Send = "send",
        /// Write the working copy back.
        OrderStore = "order_store",
        /// Finish with the TTI's order.
        OrderDone = "order_done",
        /// Go to the next lower cell, or else the next subslot.
        PartNext = "part_next",
        /// See whether the cell's part ends with this subslot.
        PartCheck = "part_check",
        /// Find the slot or subslot to decide.
        PartOpen = "part_open",
        /// Move SPS on to it.
        PartTick = "part_tick",
        /// Run the scheduling request for it.
        PartAsk = "part_ask",
        /// Cancel its subframe, if it has anything to send.
        PartCancel = "part_cancel",
        /// Put its HARQ-ACK together, a cell at a time.
        PartGather = "part_gather",
        /// Announce its HARQ-ACK.
        PartAck = "part_ack",
        /// Announce its scheduling request.
        PartSignal = "part_signal",
        /// Cancel each PUSCH that a short grant has skipped.
        PartSkip = "part_skip",
        /// Move the cell's own state on.
        Leave = "leave",
        /// Wait while the signalling decides all but the PUSCH.
        Conclude = "conclude",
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
    /// The settings shown are still those of the cell before.
    STALE,
    /// What follows from the cell and the word is not yet known.
    SETTLING,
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
    /// The random access response grants that subframe.
    RESPONDING,
    /// The process awaits a PHICH for the PUSCH just announced.
    LISTENING,
    /// The PHICH group and sequence are ready.
    PHICH_READY,
    /// The address is that of the last process.
    LAST_ADDRESS,
    /// The memory is to be cleared before the next subframe.
    RESTARTING,
    /// The output register is empty.
    OUTPUT_FREE,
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
    /// Asynchronous HARQ has something to do in the cell's subframe.
    ORDERS_DUE,
    /// The order takes over the process whose occasion it is.
    SUPERSEDED,
    /// The process of a configured grant is still being worked out.
    NUMBERING,
    /// The TTI has a block to serve.
    SERVING,
    /// The order has a second transport block.
    MORE_UNITS,
    /// The repetition engine serves the TTI.
    ENGAGED,
    /// Some cell has a short TTI.
    HAS_PARTS,
    /// The strobe or the word names a later subslot than the current one.
    SUBSLOTS_LEFT,
    /// The cell in hand is a secondary one.
    ON_SECONDARY,
    /// A slot or subslot has to be ended.
    PART_DUE,
    /// The work in hand is for a slot or subslot.
    IN_PART,
    /// The word is a short strobe.
    IS_SHORT_STROBE,
    /// The cell in hand has a PUCCH.
    SHORT_REPORTING,
    /// The bits in hand are the last of its HARQ-ACK.
    GATHERED,
    /// A PUSCH that was announced is to be skipped.
    SKIP_DUE,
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
    /// Open the next subframe.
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
    /// Empty the process with the working copy.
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
    NOTE_PARTNER,
    /// Take the order that is due.
    OPEN_ORDER,
    /// Follow an activation, and put any configured or autonomous grant in the order's place.
    STEER,
    /// Weigh the order against the engine's job.
    OFFER_ORDER,
    /// Take the job's order, and see whether it has the TTI.
    RESUME_JOB,
    /// Go to the order's process.
    PICK,
    /// Hand the entity's decision to the process.
    COMMAND,
    /// Announce the PUSCH.
    SEND_ORDER,
    /// Turn to the order's second block.
    SECOND_UNIT,
    /// End the TTI of the engine and of autonomous uplink.
    END_ORDER,
    /// Go to the next subslot, and to the highest cell.
    NEXT_SUBSLOT,
    /// Go to the next lower cell.
    PREVIOUS_CELL,
    /// Begin the work on a slot or subslot.
    OPEN_PART,
    /// Move SPS one part on.
    TICK_PART,
    /// Let MAC look at the part.
    ASK_PART,
    /// Announce that the part cancels its subframe.
    CANCEL_SUBFRAME,
    /// Add one cell's bits to the part's HARQ-ACK.
    GATHER,
    /// Announce the part's HARQ-ACK.
    ACK_PART,
    /// Announce its scheduling request.
    SIGNAL_PART,
    /// Announce that one PUSCH is skipped.
    SKIP_ONE,
    /// Move on to the next part.
    END_PART,
}}

/// The sequencer. A step that may announce something waits until the output is free.
pub const MACHINE: Machine = Machine {
    name: "sequencer",
    doc: "Steps the shared datapath through one input word or one strobe at a time",
    storage: Storage::Hidden,
    states: State::NAMES,
    outline: outline! {
        phases {
            Blank (MAC_RESET): "Emptying the processes";
            Idle (NUMBERING): "From a word or a strobe to its process";
            Judge (INTERFACE): "Acting on a word";
            Respond (NON_ADAPTIVE): "An occasion of synchronous HARQ";
            SurveyFetch (BUNDLE): "TTI bundling";
            Open (ASYNCHRONOUS): "Asynchronous HARQ";
            PartNext (SHORT_TIMING): "Slots and subslots";
            Leave (INTERFACE): "Ending the subframe";
        }
        flags {
            /// The sequencer has nothing in hand.
            resting: Idle;
            /// It waits for the signalling's first pass.
            preview_called: Preview;
            /// It waits for the rest of the signalling.
            conclude_called: Conclude;
        }
    },
    events: &[],
    conditions: CONDITIONS,
    actions: ACTIONS,
    is_needed: |_| true,
    transitions: transitions! {
        /// Every reset and restart comes here
        blank (MAC_RESET): Blank => Clear does BLANK & REWIND;
        clear_next (MAC_RESET): Clear unless LAST_ADDRESS => Clear does WIPE & NEXT_ADDRESS;
        clear_last (MAC_RESET): Clear when LAST_ADDRESS => Idle does WIPE;

        /// The strobe ends the subframe
        close (INTERFACE): Idle when STROBED & CONTINUOUS unless HAS_PARTS => Locate does CLOSE;
        /// The time has jumped, so nothing is decided
        jump (INTERFACE): Idle when STROBED unless CONTINUOUS => Advance;
        take_word (INTERFACE): Idle when OFFERED unless STROBED => Locate does TAKE_WORD;

        /// The word resets MAC
        reset_mac (MAC_RESET): Locate when RESETTING unless SETTLING => Blank;
        /// The word concerns each process in turn
        sweep (INTERFACE): Locate when SWEEPING unless RESETTING | SETTLING => Fetch does REWIND;
        /// The air time follows from the current one
        locate (GRANT_TIMING): Locate unless RESETTING | SWEEPING | SETTLING => Number does LOCATE;
        number (NUMBERING): Number unless PREVIEWING => Fetch does NUMBER;
        /// The HARQ-ACK bears on the PUSCH, so it is counted first
        preview (ACK_REPETITION): Number when PREVIEWING => Preview;
        /// The signalling has moved the cell in hand
        previewed (ACK_REPETITION): Preview when HAND_BACK => Locate;

        fetch (INTERFACE): Fetch unless CLOSING => Load;
        /// The subframe is an occasion of this process
        occasion (NUMBERING): Fetch when CLOSING & OPPORTUNITY unless MORE_BLOCKS => Load does TICK;
        /// The first block must know whether the second goes with it
        occasion_for_two (TWO_BLOCKS): Fetch when CLOSING & OPPORTUNITY & MORE_BLOCKS
            => Peek does TICK & SECOND_BLOCK;
        peek (SPATIAL_RETRANSMISSION): Peek => NotePartner does FIRST_BLOCK;
        note_partner (SPATIAL_RETRANSMISSION): NotePartner => Load does NOTE_PARTNER;
        block_fetch (INTERFACE): BlockFetch => Load;
        /// The subframe has no synchronous PUSCH
        no_occasion (NUMBERING): Fetch when CLOSING unless OPPORTUNITY => Leave does TICK;

        /// The response takes the occasion from any grant
        load_for_response (MSG3_TIMING): Load when CLOSING & RESPONDING => Respond does LOAD;
        load_for_occasion (INTERFACE): Load when CLOSING unless RESPONDING | PERSISTENT | SUPERSEDED
            => Request does LOAD;
        /// The configured grant may take the occasion
        load_for_sps (SPS_GRANT): Load when CLOSING & PERSISTENT unless RESPONDING | SUPERSEDED
            => Schedule does LOAD;
        /// An order has the process, so it misses this occasion
        supersede (SPT_FALLBACK): Load when CLOSING & SUPERSEDED unless RESPONDING => Leave;
        /// A sweep looks at the process, not at the word
        load_for_sweep (INTERFACE): Load when SWEEPING unless CLOSING => Discard does LOAD;
        load_for_word (INTERFACE): Load unless CLOSING | SWEEPING => Judge does LOAD;

        reject (INTERFACE): Judge when REFUSED & OUTPUT_FREE unless SEEKING => Idle does REJECT;
        /// Another process may await this PHICH
        seek (PHICH_TIMING): Judge when REFUSED & SEEKING => Fetch does SEEK;
        /// Nothing is filed until every PUSCH of the grant has passed
        probe (UL_INDEX): Judge when PROBING unless REFUSED => Locate does NEXT_PASS;
        apply (INTERFACE): Judge unless REFUSED | PROBING | DEACTIVATING => Store does APPLY;
        /// The cell's processes are emptied
        deactivate (ACTIVATION): Judge when DEACTIVATING unless REFUSED | PROBING
            => Blank does APPLY;
        discard (DISCARD): Discard => Store does DISCARD;

        respond (GRANT_CONFLICT): Respond when OUTPUT_FREE => Request does RESPOND;
        schedule (SPS_GRANT): Schedule => Request does SCHEDULE;
        request (NEW_DATA): Request when OUTPUT_FREE => Attempt does REQUEST;
        attempt (NON_ADAPTIVE): Attempt when OUTPUT_FREE => Listen does ATTEMPT;
        /// No PHICH is to be announced
        no_phich (PHICH_TIMING): Listen unless LISTENING => Review;
        /// The PHICH can be announced once its resource is known
        listen (PHICH_RESOURCE): Listen when LISTENING & PHICH_READY & OUTPUT_FREE => Review does LISTEN;
        review (LIMIT): Review when OUTPUT_FREE => Store does REVIEW;

        /// The same process of the second block follows
        second_block (TWO_BLOCKS): Store when MORE_BLOCKS => BlockFetch does STORE & SECOND_BLOCK;
        end_occasion (INTERFACE): Store when CLOSING unless BUNDLING | MORE_BLOCKS
            => Leave does STORE;
        /// The bundles follow the ordinary process
        to_bundles (BUNDLE): Store when CLOSING & BUNDLING unless IN_BUNDLES | MORE_BLOCKS
            => SurveyFetch does STORE & FIRST_BUNDLE;
        /// Each bundle's process has a turn
        next_bundle (BUNDLE): Store when CLOSING & BUNDLING & IN_BUNDLES
            unless LAST_BUNDLE | MORE_BLOCKS => BundleFetch does STORE & NEXT_ADDRESS;
        end_bundles (BUNDLE): Store when CLOSING & BUNDLING & IN_BUNDLES & LAST_BUNDLE
            unless MORE_BLOCKS => Leave does STORE;
        /// The sweep goes on with the next process
        sweep_next (INTERFACE): Store when SWEEPING unless CLOSING | LAST_ADDRESS | MORE_BLOCKS
            => Fetch does STORE & NEXT_ADDRESS;
        /// The sweep is complete
        sweep_last (INTERFACE): Store when SWEEPING & LAST_ADDRESS unless CLOSING | MORE_BLOCKS
            => Idle does STORE;
        /// The grant has another PUSCH
        other_pusch (UL_INDEX): Store when UNFINISHED unless CLOSING | SWEEPING | MORE_BLOCKS
            => Locate does STORE & NEXT_PASS;
        end_word (INTERFACE): Store unless CLOSING | SWEEPING | UNFINISHED | MORE_BLOCKS | IS_SHORT_STROBE
            => Idle does STORE;

        next_cell (INTERFACE): Leave when MORE_CELLS unless ORDERS_DUE => Locate does LEAVE & NEXT_CELL;
        last_cell (INTERFACE): Leave unless MORE_CELLS | SIGNALLING | ORDERS_DUE => Advance does LEAVE;
        /// Control information follows the last cell's PUSCH
        conclude (UCI_ROUTE): Leave when SIGNALLING unless MORE_CELLS | ORDERS_DUE
            => Conclude does LEAVE;
        concluded (UCI_ROUTE): Conclude when HAND_BACK => Advance;

        survey_fetch (BUNDLE): SurveyFetch => SurveyLoad;
        survey_load (BUNDLE): SurveyLoad => Survey does LOAD;
        survey_next (BUNDLE): Survey unless LAST_BUNDLE => SurveyFetch does SURVEY & NEXT_ADDRESS;
        survey_last (BUNDLE): Survey when LAST_BUNDLE => Allot does SURVEY;
        allot (BUNDLE): Allot when OUTPUT_FREE => BundleFetch does ALLOT & FIRST_BUNDLE;
        bundle_fetch (BUNDLE): BundleFetch => BundleLoad;
        bundle_load (BUNDLE): BundleLoad => Turn does LOAD;
        /// The subframe is one of this bundle's four
        serve_bundle (BUNDLE_TIMING): Turn when BUNDLE_DUE => Request does TURN;
        /// The process is between two bundles
        pass_bundle (BUNDLE_TIMING): Turn unless BUNDLE_DUE => Store does TURN;

        /// The cell's asynchronous work follows its synchronous work
        orders (ASYNCHRONOUS): Leave when ORDERS_DUE => Open does FIRST_BLOCK;
        open (ASYNCHRONOUS): Open => Steer does OPEN_ORDER;
        steer (ASYNCHRONOUS_SPS): Steer unless NUMBERING | ENGAGED => Pick does STEER;
        /// The order has to pass the repetition engine
        steer_engine (ASYNCHRONOUS_SPS): Steer when ENGAGED unless NUMBERING => Launch does STEER;
        launch (REPETITION_COLLISION): Launch when OUTPUT_FREE => Resume does OFFER_ORDER;
        resume (REPETITION): Resume when OUTPUT_FREE => Pick does RESUME_JOB;
        pick (ASYNCHRONOUS): Pick when SERVING => OrderFetch does PICK;
        /// The TTI has nothing to send
        no_block (ASYNCHRONOUS): Pick unless SERVING => OrderDone;
        order_fetch (ASYNCHRONOUS): OrderFetch => OrderLoad;
        order_load (ASYNCHRONOUS): OrderLoad => Command does LOAD;
        command (ASYNCHRONOUS): Command when OUTPUT_FREE => Send does COMMAND;
        send (ASYNCHRONOUS): Send when OUTPUT_FREE => OrderStore does SEND_ORDER;
        /// The order's second block follows
        second_unit (TWO_BLOCKS): OrderStore when MORE_UNITS
            => OrderFetch does STORE & SECOND_BLOCK & SECOND_UNIT;
        keep (ASYNCHRONOUS): OrderStore unless MORE_UNITS => OrderDone does STORE;
        step (ASYNCHRONOUS): OrderDone when OUTPUT_FREE unless IN_PART => Leave does END_ORDER;

        /// The slots or subslots that are left are decided first
        close_parts (SHORT_TIMING): Idle when STROBED & CONTINUOUS & HAS_PARTS => PartNext does CLOSE;
        /// A short strobe ends every subslot before the one that it names
        short_strobe (SHORT_TIMING): Store when IS_SHORT_STROBE unless CLOSING | SWEEPING | UNFINISHED | MORE_BLOCKS
            => PartNext does STORE;
        /// The cells go from the highest down, so that the primary one knows of every PUSCH
        lower_cell (SHORT_TIMING): PartNext when ON_SECONDARY => PartCheck does PREVIOUS_CELL;
        /// Every cell has had this subslot
        next_subslot (SHORT_TIMING): PartNext when SUBSLOTS_LEFT unless ON_SECONDARY => PartCheck does NEXT_SUBSLOT;
        /// The whole subframe follows its last subslot
        to_subframe (SHORT_TIMING): PartNext when CLOSING unless SUBSLOTS_LEFT | ON_SECONDARY => Locate;
        /// The short strobe is served
        end_strobe (SHORT_TIMING): PartNext unless CLOSING | SUBSLOTS_LEFT | ON_SECONDARY => Idle;
        /// A slot or subslot of this cell has ended
        part_due (SHORT_TIMING): PartCheck when PART_DUE unless STALE => PartOpen;
        no_part (SHORT_TIMING): PartCheck unless PART_DUE | STALE => PartNext;
        part (SHORT_TIMING): PartOpen => PartTick does OPEN_PART & FIRST_BLOCK;
        part_tick (ASYNCHRONOUS_SPS): PartTick => Open does TICK_PART;
        step_part (ASYNCHRONOUS): OrderDone when IN_PART unless SHORT_REPORTING => PartCancel does END_ORDER;
        /// Only the primary cell has control information (TS 36.213 10.1)
        step_to_ask (SHORT_CONTROL): OrderDone when IN_PART & SHORT_REPORTING => PartAsk does END_ORDER;
        /// MAC may ask for a scheduling request (TS 36.213 10.1.5)
        part_ask (SHORT_CONTROL): PartAsk when OUTPUT_FREE => PartCancel does ASK_PART;
        part_cancel (SHORT_COLLISION): PartCancel when OUTPUT_FREE unless SHORT_REPORTING
            => PartSkip does CANCEL_SUBFRAME;
        cancel_to_ack (SHORT_COLLISION): PartCancel when OUTPUT_FREE & SHORT_REPORTING
            => PartGather does CANCEL_SUBFRAME;
        gather (SHORT_TIMING): PartGather unless GATHERED => PartGather does GATHER;
        /// The HARQ-ACK is complete (TS 36.213 10.2)
        gathered (SHORT_CONTROL): PartGather when GATHERED => PartAck does GATHER;
        part_ack (SHORT_TIMING): PartAck when OUTPUT_FREE => PartSignal does ACK_PART;
        /// The scheduling request follows it (TS 36.213 10.1.5)
        part_signal (SHORT_CONTROL): PartSignal when OUTPUT_FREE => PartSkip does SIGNAL_PART;
        /// Each PUSCH that is taken back has its own word
        skip (SHORT_COLLISION): PartSkip when SKIP_DUE & OUTPUT_FREE => PartSkip does SKIP_ONE;
        end_part (SHORT_TIMING): PartSkip unless SKIP_DUE => PartNext does END_PART;

        /// The next subframe opens with empty processes
        restart (MAC_RESET): Advance when OUTPUT_FREE & RESTARTING => Blank does ADVANCE;
        advance (INTERFACE): Advance when OUTPUT_FREE unless RESTARTING => Idle does ADVANCE;
    },
};

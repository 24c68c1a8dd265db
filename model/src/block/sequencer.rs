//! The clock-by-clock control of the block's one shared datapath.
//!
//! The model has no clock. It takes the same steps in the same order, in `ue/`.

use crate::declare::{Machine, Storage};

choice! {
    /// The step in progress.
    pub enum State {
        /// Zero the context.
        ZeroCtx = "zero_ctx",
        /// Write the zeroed context over each process.
        Clear = "clear",
        /// Wait for a strobe or a word.
        Idle = "idle",
        /// Find the air time that the work concerns.
        AirTime = "air_time",
        /// Find the process that owns that time.
        Select = "select",
        /// Wait while the signalling counts the HARQ-ACK.
        UciCount = "uci_count",
        /// Read the process from the memory.
        Fetch = "fetch",
        /// Read the second block's process.
        PartnerFetch = "partner_fetch",
        /// Note whether the second block will be resent with the first.
        NotePartner = "note_partner",
        /// Read the second block's process, to work on it.
        BlockFetch = "block_fetch",
        /// Load the context.
        Load = "load",
        /// Accept or reject the word.
        CheckWord = "check_word",
        /// Throw the PDU away, if the word says so.
        Discard = "discard",
        /// Let the random access response take the occasion.
        RarGrant = "rar_grant",
        /// Let the configured grant take the occasion, or activate it.
        SpsGrant = "sps_grant",
        /// Run the entity.
        Entity = "entity",
        /// Transmit.
        Transmit = "transmit",
        /// Announce the PHICH.
        Phich = "phich",
        /// Flush the buffer at the limit.
        TxLimit = "tx_limit",
        /// Write the context back.
        Store = "store",
        /// Read a bundle's process, to see if it can take the grant.
        RankFetch = "rank_fetch",
        /// Load the context.
        RankLoad = "rank_load",
        /// Rank the bundle's process.
        Rank = "rank",
        /// Give the grant to the process that ranks best.
        Allot = "allot",
        /// Read a bundle's process, to serve it.
        BundleFetch = "bundle_fetch",
        /// Load the context.
        BundleLoad = "bundle_load",
        /// Advance the bundle's phase.
        BundleStep = "bundle_step",
        /// Take the TTI's grant from the queue.
        AsyncOpen = "async_open",
        /// Let SPS or autonomous uplink fill an empty TTI.
        AsyncConfigured = "async_configured",
        /// Offer the grant to the repetition engine.
        JobLaunch = "job_launch",
        /// Let the engine look at the TTI.
        JobResume = "job_resume",
        /// Go to the grant's process, if there is one to serve.
        AsyncSelect = "async_select",
        /// Read the grant's process from the memory.
        AsyncFetch = "async_fetch",
        /// Load the context.
        AsyncLoad = "async_load",
        /// Run the entity.
        AsyncEntity = "async_entity",
        /// Transmit.
        AsyncSend = "async_send",
        /// Write the context back.
        AsyncStore = "async_store",
        /// Finish with the TTI's grant.
        AsyncDone = "async_done",
        /// Go to the next lower cell, or else the next subslot.
        SttiNext = "stti_next",
        /// See whether the cell's short TTI ends with this subslot.
        SttiCheck = "stti_check",
        /// Find the slot or subslot to decide.
        SttiOpen = "stti_open",
        /// Count the short TTI for SPS.
        SttiTick = "stti_tick",
        /// Run the scheduling request for the short TTI.
        SttiRunSr = "stti_run_sr",
        /// Cancel its subframe, if it has anything to send.
        SttiCancel = "stti_cancel",
        /// Put its HARQ-ACK together, a cell at a time.
        SttiCodebook = "stti_codebook",
        /// Announce its HARQ-ACK.
        SttiAck = "stti_ack",
        /// Announce its scheduling request.
        SttiSendSr = "stti_send_sr",
        /// Cancel each PUSCH that a short grant has skipped.
        SttiSkip = "stti_skip",
        /// Update the cell's own state.
        EndCell = "end_cell",
        /// Wait while the signalling decides all but the PUSCH.
        UciDecide = "uci_decide",
        /// Open the next subframe.
        NextSubframe = "next_subframe",
    }
}

signals! { CONDITIONS {
    /// A strobe waits to be served.
    STROBE_PENDING,
    /// The strobe names the next subframe.
    TIME_CONTINUOUS,
    /// An input word is offered, and the block knows the time.
    WORD_OFFERED,
    /// The selected settings are still the previous cell's.
    SETTINGS_STALE,
    /// The cell and word are still being decoded.
    PIPE_FILLING,
    /// The current work ends a subframe.
    CLOSING_SUBFRAME,
    /// The word is a MAC reset.
    IS_MAC_RESET,
    /// The word concerns every process.
    IS_SWEEP,
    /// The word fails a check.
    WORD_REJECTED,
    /// The first of a grant's two PUSCH is only being checked.
    CHECK_ONLY,
    /// The grant has another PUSCH to file.
    MORE_PUSCH,
    /// The subframe being decided can carry a PUSCH.
    SYNC_OCCASION,
    /// A random access response grants the subframe.
    RAR_DUE,
    /// A PHICH will follow the announced PUSCH.
    PHICH_EXPECTED,
    /// The PHICH group and sequence are ready.
    PHICH_READY,
    /// The address is that of the last process.
    LAST_ADDRESS,
    /// The memory is to be cleared before the next subframe.
    RESTART_DUE,
    /// The output register is empty.
    OUTPUT_FREE,
    /// SPS is on, or the grant would turn it on or off.
    SPS_APPLIES,
    /// Another process may await the PHICH.
    MORE_CANDIDATES,
    /// Bundling is on.
    BUNDLING_ON,
    /// The bundle processes are being served.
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
    IS_DEACTIVATION,
    /// The HARQ-ACK has yet to be counted.
    ACK_COUNT_DUE,
    /// The UE has HARQ-ACK or sounding.
    HAS_UCI,
    /// The signalling is done.
    UCI_DONE,
    /// The subframe has asynchronous work.
    ASYNC_WORK_DUE,
    /// The grant takes over the process whose occasion it is.
    ASYNC_SUPERSEDES,
    /// The SPS process ID is not ready yet.
    SPS_ID_BUSY,
    /// The TTI has a block to serve.
    ASYNC_HAS_TB,
    /// The grant has a second transport block.
    ASYNC_MORE_TB,
    /// The repetition engine serves the TTI.
    JOB_MODE,
    /// Some cell has a short TTI.
    ANY_STTI,
    /// More subslots are to be ended.
    SUBSLOTS_LEFT,
    /// The current cell is a secondary one.
    ON_SECONDARY,
    /// A slot or subslot has to be ended.
    STTI_DUE,
    /// The current work is for a slot or subslot.
    IN_STTI,
    /// The word is a short strobe.
    IS_SHORT_STROBE,
    /// The current cell has a PUCCH.
    HAS_STTI_UCI,
    /// The short TTI's HARQ-ACK is complete.
    CODEBOOK_DONE,
    /// A PUSCH that was announced is to be skipped.
    SKIP_DUE,
}}

signals! { ACTIONS {
    /// Zero the context.
    CLEAR_CTX,
    /// Go to the first process.
    REWIND_ADDRESS,
    /// Go to the next process.
    NEXT_ADDRESS,
    /// Begin to end the subframe.
    CLOSE_SUBFRAME,
    /// Take the input word.
    TAKE_WORD,
    /// Register the air time.
    LATCH_AIR_TIME,
    /// Go to the process that owns the air time.
    SELECT_PROCESS,
    /// Count the subframe as elapsed.
    TICK_COUNTERS,
    /// Take the context from the memory.
    LOAD_CTX,
    /// Announce that the word is rejected.
    REJECT_WORD,
    /// Act on the word.
    APPLY_WORD,
    /// Turn to the grant's other PUSCH.
    NEXT_PASS,
    /// Discard the loaded PDU, if the word applies to it.
    DISCARD_PDU,
    /// File the response as the occasion's grant.
    TAKE_RAR_GRANT,
    /// Hand the entity's decision to the process.
    RUN_ENTITY,
    /// Let the process transmit.
    ATTEMPT_TX,
    /// Announce the PHICH.
    ANNOUNCE_PHICH,
    /// End the occasion.
    END_OCCASION,
    /// Write the context to the memory.
    STORE_CTX,
    /// Open the next subframe.
    OPEN_SUBFRAME,
    /// File the configured grant, or keep an activation.
    TAKE_SPS_GRANT,
    /// Go to the next process that may await the PHICH.
    NEXT_CANDIDATE,
    /// Go to the first bundle.
    FIRST_BUNDLE,
    /// Rank the loaded bundle process.
    RANK_BUNDLE,
    /// Announce a grant that no bundle takes.
    ALLOT_GRANT,
    /// Advance the bundle's phase.
    STEP_BUNDLE,
    /// Write the zeroed context to the process.
    CLEAR_ENTRY,
    /// End the cell's subframe.
    END_CELL,
    /// Go to the next cell.
    NEXT_CELL,
    /// Select the same process of transport block 1.
    FIRST_BLOCK,
    /// Select the same process of transport block 2.
    SECOND_BLOCK,
    /// Note what the second block's process holds.
    NOTE_PARTNER,
    /// Take the grant that is due.
    OPEN_ASYNC,
    /// Take an activation, or an SPS or AUL grant.
    TAKE_CONFIGURED,
    /// Arbitrate the grant against the engine's job.
    OFFER_JOB,
    /// Resume the job for this TTI.
    RESUME_JOB,
    /// Go to the grant's process.
    SELECT_ASYNC,
    /// Hand the entity's decision to the process.
    RUN_ASYNC_ENTITY,
    /// Announce the PUSCH.
    SEND_ASYNC,
    /// Turn to the grant's second block.
    SECOND_ASYNC_TB,
    /// End the TTI of the engine and of autonomous uplink.
    END_ASYNC,
    /// Go to the next subslot, and to the highest cell.
    NEXT_SUBSLOT,
    /// Go to the next lower cell.
    PREVIOUS_CELL,
    /// Begin the work on a slot or subslot.
    OPEN_STTI,
    /// Move SPS one short TTI on.
    TICK_STTI,
    /// Run the scheduling request for the short TTI.
    RUN_STTI_SR,
    /// Announce that the short TTI cancels its subframe.
    CANCEL_SUBFRAME,
    /// Add one cell's bits to the short TTI's HARQ-ACK.
    SHIFT_CODEBOOK,
    /// Announce the short TTI's HARQ-ACK.
    SEND_STTI_ACK,
    /// Announce its scheduling request.
    SEND_STTI_SR,
    /// Announce that one PUSCH is skipped.
    SKIP_ONE,
    /// Move on to the next short TTI.
    END_STTI,
}}

/// The sequencer. A step that may announce something waits until the output is free.
pub const MACHINE: Machine = Machine {
    name: "sequencer",
    doc: "Steps the shared datapath through one input word or one strobe at a time",
    storage: Storage::Hidden,
    states: State::NAMES,
    outline: outline! {
        phases {
            ZeroCtx (MAC_RESET): "Emptying the processes";
            Idle (NUMBERING): "From a word or a strobe to its process";
            CheckWord (INTERFACE): "Acting on a word";
            RarGrant (NON_ADAPTIVE): "An occasion of synchronous HARQ";
            RankFetch (BUNDLE): "TTI bundling";
            AsyncOpen (ASYNCHRONOUS): "Asynchronous HARQ";
            SttiNext (SHORT_TIMING): "Slots and subslots";
            EndCell (INTERFACE): "Ending the subframe";
        }
        flags {
            /// The sequencer is idle.
            seq_idle: Idle;
            /// The sequencer waits for the signalling's first pass.
            uci_count_req: UciCount;
            /// The sequencer waits for the rest of the signalling.
            uci_decide_req: UciDecide;
        }
    },
    events: &[],
    conditions: CONDITIONS,
    actions: ACTIONS,
    is_needed: |_| true,
    transitions: transitions! {
        /// Every reset and restart comes here
        blank (MAC_RESET): ZeroCtx => Clear does CLEAR_CTX & REWIND_ADDRESS;
        clear_next (MAC_RESET): Clear unless LAST_ADDRESS => Clear does CLEAR_ENTRY & NEXT_ADDRESS;
        clear_last (MAC_RESET): Clear when LAST_ADDRESS => Idle does CLEAR_ENTRY;

        /// The strobe ends the subframe
        close (INTERFACE): Idle when STROBE_PENDING & TIME_CONTINUOUS unless ANY_STTI => AirTime does CLOSE_SUBFRAME;
        /// The time has jumped, so nothing is decided
        jump (INTERFACE): Idle when STROBE_PENDING unless TIME_CONTINUOUS => NextSubframe;
        take_word (INTERFACE): Idle when WORD_OFFERED unless STROBE_PENDING => AirTime does TAKE_WORD;

        /// The word resets MAC
        reset_mac (MAC_RESET): AirTime when IS_MAC_RESET unless PIPE_FILLING => ZeroCtx;
        /// The word concerns each process in turn
        sweep (INTERFACE): AirTime when IS_SWEEP unless IS_MAC_RESET | PIPE_FILLING => Fetch does REWIND_ADDRESS;
        /// The air time is now, plus the delay for this word or strobe
        locate (GRANT_TIMING): AirTime unless IS_MAC_RESET | IS_SWEEP | PIPE_FILLING => Select does LATCH_AIR_TIME;
        number (NUMBERING): Select unless ACK_COUNT_DUE => Fetch does SELECT_PROCESS;
        /// The HARQ-ACK bears on the PUSCH, so it is counted first
        preview (ACK_REPETITION): Select when ACK_COUNT_DUE => UciCount;
        /// The signalling has moved the current cell
        previewed (ACK_REPETITION): UciCount when UCI_DONE => AirTime;

        fetch (INTERFACE): Fetch unless CLOSING_SUBFRAME => Load;
        /// The subframe is an occasion of this process
        occasion (NUMBERING): Fetch when CLOSING_SUBFRAME & SYNC_OCCASION unless MORE_BLOCKS => Load does TICK_COUNTERS;
        /// The first block must know whether the second goes with it
        occasion_for_two (TWO_BLOCKS): Fetch when CLOSING_SUBFRAME & SYNC_OCCASION & MORE_BLOCKS
            => PartnerFetch does TICK_COUNTERS & SECOND_BLOCK;
        peek (SPATIAL_RETRANSMISSION): PartnerFetch => NotePartner does FIRST_BLOCK;
        note_partner (SPATIAL_RETRANSMISSION): NotePartner => Load does NOTE_PARTNER;
        block_fetch (INTERFACE): BlockFetch => Load;
        /// The subframe has no synchronous PUSCH
        no_occasion (NUMBERING): Fetch when CLOSING_SUBFRAME unless SYNC_OCCASION => EndCell does TICK_COUNTERS;

        /// The response takes the occasion from any grant
        load_for_response (MSG3_TIMING): Load when CLOSING_SUBFRAME & RAR_DUE => RarGrant does LOAD_CTX;
        load_for_occasion (INTERFACE): Load when CLOSING_SUBFRAME unless RAR_DUE | SPS_APPLIES | ASYNC_SUPERSEDES
            => Entity does LOAD_CTX;
        /// The configured grant may take the occasion
        load_for_sps (SPS_GRANT): Load when CLOSING_SUBFRAME & SPS_APPLIES unless RAR_DUE | ASYNC_SUPERSEDES
            => SpsGrant does LOAD_CTX;
        /// An asynchronous grant has the process, so it misses this occasion
        supersede (SPT_FALLBACK): Load when CLOSING_SUBFRAME & ASYNC_SUPERSEDES unless RAR_DUE => EndCell;
        /// A sweep looks at the process, not at the word
        load_for_sweep (INTERFACE): Load when IS_SWEEP unless CLOSING_SUBFRAME => Discard does LOAD_CTX;
        load_for_word (INTERFACE): Load unless CLOSING_SUBFRAME | IS_SWEEP => CheckWord does LOAD_CTX;

        reject (INTERFACE): CheckWord when WORD_REJECTED & OUTPUT_FREE unless MORE_CANDIDATES => Idle does REJECT_WORD;
        /// Another process may await this PHICH
        seek (PHICH_TIMING): CheckWord when WORD_REJECTED & MORE_CANDIDATES => Fetch does NEXT_CANDIDATE;
        /// Nothing is filed until every PUSCH of the grant has passed
        probe (UL_INDEX): CheckWord when CHECK_ONLY unless WORD_REJECTED => AirTime does NEXT_PASS;
        apply (INTERFACE): CheckWord unless WORD_REJECTED | CHECK_ONLY | IS_DEACTIVATION => Store does APPLY_WORD;
        /// The cell's processes are emptied
        deactivate (ACTIVATION): CheckWord when IS_DEACTIVATION unless WORD_REJECTED | CHECK_ONLY
            => ZeroCtx does APPLY_WORD;
        discard (DISCARD): Discard => Store does DISCARD_PDU;

        respond (GRANT_CONFLICT): RarGrant when OUTPUT_FREE => Entity does TAKE_RAR_GRANT;
        schedule (SPS_GRANT): SpsGrant => Entity does TAKE_SPS_GRANT;
        request (NEW_DATA): Entity when OUTPUT_FREE => Transmit does RUN_ENTITY;
        attempt (NON_ADAPTIVE): Transmit when OUTPUT_FREE => Phich does ATTEMPT_TX;
        /// No PHICH is to be announced
        no_phich (PHICH_TIMING): Phich unless PHICH_EXPECTED => TxLimit;
        /// The PHICH can be announced once its resource is known
        listen (PHICH_RESOURCE): Phich when PHICH_EXPECTED & PHICH_READY & OUTPUT_FREE => TxLimit does ANNOUNCE_PHICH;
        review (LIMIT): TxLimit when OUTPUT_FREE => Store does END_OCCASION;

        /// The same process of the second block follows
        second_block (TWO_BLOCKS): Store when MORE_BLOCKS => BlockFetch does STORE_CTX & SECOND_BLOCK;
        end_occasion (INTERFACE): Store when CLOSING_SUBFRAME unless BUNDLING_ON | MORE_BLOCKS
            => EndCell does STORE_CTX;
        /// The bundles follow the ordinary process
        to_bundles (BUNDLE): Store when CLOSING_SUBFRAME & BUNDLING_ON unless IN_BUNDLES | MORE_BLOCKS
            => RankFetch does STORE_CTX & FIRST_BUNDLE;
        /// Each bundle's process has a turn
        next_bundle (BUNDLE): Store when CLOSING_SUBFRAME & BUNDLING_ON & IN_BUNDLES
            unless LAST_BUNDLE | MORE_BLOCKS => BundleFetch does STORE_CTX & NEXT_ADDRESS;
        end_bundles (BUNDLE): Store when CLOSING_SUBFRAME & BUNDLING_ON & IN_BUNDLES & LAST_BUNDLE
            unless MORE_BLOCKS => EndCell does STORE_CTX;
        /// The sweep goes on with the next process
        sweep_next (INTERFACE): Store when IS_SWEEP unless CLOSING_SUBFRAME | LAST_ADDRESS | MORE_BLOCKS
            => Fetch does STORE_CTX & NEXT_ADDRESS;
        /// The sweep is complete
        sweep_last (INTERFACE): Store when IS_SWEEP & LAST_ADDRESS unless CLOSING_SUBFRAME | MORE_BLOCKS
            => Idle does STORE_CTX;
        /// The grant has another PUSCH
        other_pusch (UL_INDEX): Store when MORE_PUSCH unless CLOSING_SUBFRAME | IS_SWEEP | MORE_BLOCKS
            => AirTime does STORE_CTX & NEXT_PASS;
        end_word (INTERFACE): Store unless CLOSING_SUBFRAME | IS_SWEEP | MORE_PUSCH | MORE_BLOCKS | IS_SHORT_STROBE
            => Idle does STORE_CTX;

        next_cell (INTERFACE): EndCell when MORE_CELLS unless ASYNC_WORK_DUE => AirTime does END_CELL & NEXT_CELL;
        last_cell (INTERFACE): EndCell unless MORE_CELLS | HAS_UCI | ASYNC_WORK_DUE => NextSubframe does END_CELL;
        /// Control information follows the last cell's PUSCH
        conclude (UCI_ROUTE): EndCell when HAS_UCI unless MORE_CELLS | ASYNC_WORK_DUE
            => UciDecide does END_CELL;
        concluded (UCI_ROUTE): UciDecide when UCI_DONE => NextSubframe;

        survey_fetch (BUNDLE): RankFetch => RankLoad;
        survey_load (BUNDLE): RankLoad => Rank does LOAD_CTX;
        survey_next (BUNDLE): Rank unless LAST_BUNDLE => RankFetch does RANK_BUNDLE & NEXT_ADDRESS;
        survey_last (BUNDLE): Rank when LAST_BUNDLE => Allot does RANK_BUNDLE;
        allot (BUNDLE): Allot when OUTPUT_FREE => BundleFetch does ALLOT_GRANT & FIRST_BUNDLE;
        bundle_fetch (BUNDLE): BundleFetch => BundleLoad;
        bundle_load (BUNDLE): BundleLoad => BundleStep does LOAD_CTX;
        /// The subframe is one of this bundle's four
        serve_bundle (BUNDLE_TIMING): BundleStep when BUNDLE_DUE => Entity does STEP_BUNDLE;
        /// The process is between two bundles
        pass_bundle (BUNDLE_TIMING): BundleStep unless BUNDLE_DUE => Store does STEP_BUNDLE;

        /// The cell's asynchronous work follows its synchronous work
        async_grants (ASYNCHRONOUS): EndCell when ASYNC_WORK_DUE => AsyncOpen does FIRST_BLOCK;
        open (ASYNCHRONOUS): AsyncOpen => AsyncConfigured does OPEN_ASYNC;
        apply_configured (ASYNCHRONOUS_SPS): AsyncConfigured unless SPS_ID_BUSY | JOB_MODE => AsyncSelect does TAKE_CONFIGURED;
        /// The grant has to pass the repetition engine
        configured_job (ASYNCHRONOUS_SPS): AsyncConfigured when JOB_MODE unless SPS_ID_BUSY => JobLaunch does TAKE_CONFIGURED;
        launch (REPETITION_COLLISION): JobLaunch when OUTPUT_FREE => JobResume does OFFER_JOB;
        resume (REPETITION): JobResume when OUTPUT_FREE => AsyncSelect does RESUME_JOB;
        pick (ASYNCHRONOUS): AsyncSelect when ASYNC_HAS_TB => AsyncFetch does SELECT_ASYNC;
        /// The TTI has nothing to send
        no_block (ASYNCHRONOUS): AsyncSelect unless ASYNC_HAS_TB => AsyncDone;
        async_fetch (ASYNCHRONOUS): AsyncFetch => AsyncLoad;
        async_load (ASYNCHRONOUS): AsyncLoad => AsyncEntity does LOAD_CTX;
        command (ASYNCHRONOUS): AsyncEntity when OUTPUT_FREE => AsyncSend does RUN_ASYNC_ENTITY;
        send (ASYNCHRONOUS): AsyncSend when OUTPUT_FREE => AsyncStore does SEND_ASYNC;
        /// The grant's second block follows
        second_unit (TWO_BLOCKS): AsyncStore when ASYNC_MORE_TB
            => AsyncFetch does STORE_CTX & SECOND_BLOCK & SECOND_ASYNC_TB;
        keep (ASYNCHRONOUS): AsyncStore unless ASYNC_MORE_TB => AsyncDone does STORE_CTX;
        step (ASYNCHRONOUS): AsyncDone when OUTPUT_FREE unless IN_STTI => EndCell does END_ASYNC;

        /// The slots or subslots that are left are decided first
        close_stti (SHORT_TIMING): Idle when STROBE_PENDING & TIME_CONTINUOUS & ANY_STTI => SttiNext does CLOSE_SUBFRAME;
        /// A short strobe ends every subslot before the one that it names
        short_strobe (SHORT_TIMING): Store when IS_SHORT_STROBE unless CLOSING_SUBFRAME | IS_SWEEP | MORE_PUSCH | MORE_BLOCKS
            => SttiNext does STORE_CTX;
        /// The cells go from the highest down, so that the primary one knows of every PUSCH
        lower_cell (SHORT_TIMING): SttiNext when ON_SECONDARY => SttiCheck does PREVIOUS_CELL;
        /// Every cell has had this subslot
        next_subslot (SHORT_TIMING): SttiNext when SUBSLOTS_LEFT unless ON_SECONDARY => SttiCheck does NEXT_SUBSLOT;
        /// The whole subframe follows its last subslot
        to_subframe (SHORT_TIMING): SttiNext when CLOSING_SUBFRAME unless SUBSLOTS_LEFT | ON_SECONDARY => AirTime;
        /// The short strobe is served
        end_strobe (SHORT_TIMING): SttiNext unless CLOSING_SUBFRAME | SUBSLOTS_LEFT | ON_SECONDARY => Idle;
        /// A slot or subslot of this cell has ended
        stti_due (SHORT_TIMING): SttiCheck when STTI_DUE unless SETTINGS_STALE => SttiOpen;
        no_stti (SHORT_TIMING): SttiCheck unless STTI_DUE | SETTINGS_STALE => SttiNext;
        stti (SHORT_TIMING): SttiOpen => SttiTick does OPEN_STTI & FIRST_BLOCK;
        stti_tick (ASYNCHRONOUS_SPS): SttiTick => AsyncOpen does TICK_STTI;
        step_stti (ASYNCHRONOUS): AsyncDone when IN_STTI unless HAS_STTI_UCI => SttiCancel does END_ASYNC;
        /// Only the primary cell has control information (TS 36.213 10.1)
        step_to_ask (SHORT_CONTROL): AsyncDone when IN_STTI & HAS_STTI_UCI => SttiRunSr does END_ASYNC;
        /// MAC may ask for a scheduling request (TS 36.213 10.1.5)
        stti_ask (SHORT_CONTROL): SttiRunSr when OUTPUT_FREE => SttiCancel does RUN_STTI_SR;
        stti_cancel (SHORT_COLLISION): SttiCancel when OUTPUT_FREE unless HAS_STTI_UCI
            => SttiSkip does CANCEL_SUBFRAME;
        cancel_to_ack (SHORT_COLLISION): SttiCancel when OUTPUT_FREE & HAS_STTI_UCI
            => SttiCodebook does CANCEL_SUBFRAME;
        gather (SHORT_TIMING): SttiCodebook unless CODEBOOK_DONE => SttiCodebook does SHIFT_CODEBOOK;
        /// The HARQ-ACK is complete (TS 36.213 10.2)
        gathered (SHORT_CONTROL): SttiCodebook when CODEBOOK_DONE => SttiAck does SHIFT_CODEBOOK;
        stti_ack (SHORT_TIMING): SttiAck when OUTPUT_FREE => SttiSendSr does SEND_STTI_ACK;
        /// The scheduling request follows it (TS 36.213 10.1.5)
        stti_signal (SHORT_CONTROL): SttiSendSr when OUTPUT_FREE => SttiSkip does SEND_STTI_SR;
        /// Each PUSCH that is taken back has its own word
        skip (SHORT_COLLISION): SttiSkip when SKIP_DUE & OUTPUT_FREE => SttiSkip does SKIP_ONE;
        end_stti (SHORT_TIMING): SttiSkip unless SKIP_DUE => SttiNext does END_STTI;

        /// The next subframe opens with empty processes
        restart (MAC_RESET): NextSubframe when OUTPUT_FREE & RESTART_DUE => ZeroCtx does OPEN_SUBFRAME;
        advance (INTERFACE): NextSubframe when OUTPUT_FREE unless RESTART_DUE => Idle does OPEN_SUBFRAME;
    },
};

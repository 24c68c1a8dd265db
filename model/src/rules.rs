//! The rules that the model follows. Every table, transition and check names one of them.

/// One rule and where it comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Rule {
    /// Identifier in reports.
    pub id: &'static str,
    /// Specification and clause.
    pub clause: &'static str,
    /// The rule in one sentence.
    pub text: &'static str,
}

macro_rules! rules {
    ($($name:ident $id:literal, $clause:literal, $text:literal;)+) => {
        $(#[doc = $text] pub const $name: Rule = Rule { id: $id, clause: $clause, text: $text };)+
        /// Every rule, in reading order.
        pub const ALL: &[Rule] = &[$($name),+];
    };
}

rules! {
    FRAME "frame", "TS 36.211 4.2",
        "A TDD configuration makes each subframe downlink, special or uplink.";
    SHORT_DWPTS "short_dwpts", "TS 36.213 7.1.7",
        "The shortest DwPTS carries no PDSCH, hence no random access response.";
    NUMBERING "numbering", "TS 36.213 8.0",
        "Uplink subframes serve the processes in turn: 8 in FDD, as in Table 8-1 in TDD.";
    GRANT_TIMING "grant_timing", "TS 36.213 8.0",
        "A grant schedules the PUSCH 4 subframes later in FDD, as in Table 8-2 in TDD.";
    UL_INDEX "ul_index", "TS 36.213 8.0",
        "In configuration 0 the UL index picks n+k, n+7 or both.";
    RETRANSMISSION_TIMING "retransmission_timing", "TS 36.213 8.0",
        "A PHICH governs the PUSCH that a grant in its subframe would, or n+7 in configuration 0.";
    DCI_LEGALITY "dci_legality", "TS 36.213 8.0",
        "Tables 8-3 to 8-10 say which format goes with which RNTI, channel, search space and mode, and give the scheme and the scrambling.";
    ALLOCATION "allocation", "TS 36.213 8.1",
        "An allocation lies within the uplink bandwidth.";
    RV_FROM_MCS "rv_from_mcs", "TS 36.213 8.6.1",
        "MCS 29, 30 and 31 mean RV 1, 2 and 3, and keep the block's modulation; the others mean RV 0.";
    CSI_ONLY "csi_only", "TS 36.213 8.6.2",
        "A CSI request with MCS 29 and at most 4 resource blocks, or 20 for several cells, is a PUSCH without a transport block.";
    PHICH_TIMING "phich_timing", "TS 36.213 9.1.2",
        "A PUSCH is answered 4 subframes later in FDD, as in Table 9.1.2-1 in TDD.";
    PHICH_RESOURCE "phich_resource", "TS 36.213 9.1.2",
        "The lowest PRB and the DMRS field pick the PHICH group and sequence.";
    MSG3_TIMING "msg3_timing", "TS 36.213 6.1.1",
        "A response schedules the first uplink subframe from n+6, or the next one with UL delay.";
    GRANT_CONFLICT "grant_conflict", "TS 36.321 5.4.1",
        "One PUSCH follows one grant, and random access goes before a DCI.";
    NEW_DATA "new_data", "TS 36.321 5.4.2.1",
        "A toggled NDI, an empty buffer or a random access grant starts a new PDU.";
    NO_PDU "no_pdu", "TS 36.321 5.4.2.1",
        "A grant for new data that MAC cannot fill empties the buffer and sends nothing.";
    TEMPORARY_RNTI "temporary_rnti", "TS 36.321 5.4.2.1",
        "A grant to the temporary C-RNTI only retransmits, and its NDI is ignored.";
    ADAPTIVE "adaptive", "TS 36.321 5.4.2.2",
        "A grant with the same NDI resends the PDU on the granted resource and RV.";
    NON_ADAPTIVE "non_adaptive", "TS 36.321 5.4.2.2",
        "After a NACK the PDU is resent on the same resource, with the next RV of 0, 2, 3, 1.";
    FEEDBACK "feedback", "TS 36.321 5.4.2.2",
        "An ACK suspends the process and keeps the PDU; CURRENT_TX_NB goes on counting.";
    LIMIT "limit", "TS 36.321 5.4.2.2",
        "The buffer is flushed at the last occasion that maxHARQ-Tx or maxHARQ-Msg3Tx allows.";
    GAP "gap", "TS 36.321 5.4.2.2",
        "Except for Msg3, a gap silences the PUSCH, and a PHICH inside a gap counts as an ACK.";
    GAP_PATTERN "gap_pattern", "TS 36.133 8.1.2.1",
        "A gap lasts 6 or 3 subframes of every 40 or 80, and usually takes the next uplink subframe too.";
    UPPTS_TIMING "uppts_timing", "TS 36.213 8.0, 9.1.2",
        "PUSCH in UpPTS follows Tables 8-2g, 8-2h and 9.1.2-3, with a process for each special subframe and no CSI.";
    BUNDLE_TIMING "bundle_timing", "TS 36.213 8.0",
        "A bundle recurs after 16 or 12 subframes in FDD, and as Table 8-2a implies in TDD.";
    BUNDLE "bundle", "TS 36.321 5.4.2.1",
        "A bundle is four occasions without feedback between them, answered once, after the last; Msg3 is not bundled.";
    SPS_GRANT "sps_grant", "TS 36.321 5.4.1",
        "To the SPS C-RNTI or the UL-SPS-V-RNTI, NDI 0 activates and NDI 1 retransmits; a configured grant is new data, as is the next C-RNTI grant.";
    SPS_PATTERN "sps_pattern", "TS 36.321 5.10.2",
        "The configured grant recurs at its interval, every other time moved by Table 7.4-1 if there are two.";
    SPS_RELEASE "sps_release", "TS 36.321 5.10.2",
        "A release ends the configured grant, with skipUplinkTxSPS after its confirmation; so do enough empty PDUs.";
    SPS_SKIP "sps_skip", "TS 36.321 5.4.2, 5.4.3.1",
        "With skipUplinkTxSPS no data means no PUSCH, a short interval yields to a retransmission, and its RV may be fixed.";
    TWO_BLOCKS "two_blocks", "TS 36.213 8.0, 8.3, 8.6.2",
        "Mode 2 has two processes for a subframe. A block that a DCI disables, as DCI 0 does the second, counts as acknowledged.";
    PRECODING "precoding", "TS 36.212 5.3.3.1.8, 5.3.3.1.16",
        "The precoding field and the number of blocks give the layers and the codebook index.";
    SPATIAL_RETRANSMISSION "spatial_retransmission", "TS 36.213 8.0, 9.1.2",
        "A NACK of every granted block keeps the precoder; one block of two is resent on its own layers with index 0, and has the first PHICH.";
    UL_REFERENCE "ul_reference", "TS 36.213 8.0",
        "A TDD cell scheduled from a TDD cell is timed by Table 8-0A; any other TDD cell by its own configuration.";
    CROSS_DUPLEX "cross_duplex", "TS 36.213 8.0, 9.1.2",
        "An FDD cell scheduled from a TDD cell is answered after 6 subframes, so its round trip is a frame.";
    MISSING_PHICH "missing_phich", "TS 36.213 8.3",
        "The PHICH is on the scheduling cell. Where that has no such resource, it counts as an ACK.";
    ACTIVATION "activation", "TS 36.321 5.13, TS 36.213 4.3",
        "A secondary cell is used from 8 subframes after its activation; deactivation flushes its buffers.";
    EIMTA_PATTERN "eimta_pattern", "TS 36.213 13.1",
        "A command gives the pattern of one period; without one, the cell's own configuration holds.";
    EIMTA_PUSCH "eimta_pusch", "TS 36.213 8.0",
        "The cell's own configuration times the uplink, but nothing is sent where the pattern has a downlink subframe.";
    ACK_TIMING "ack_timing", "TS 36.213 10.2, 10.1.3",
        "A PDSCH or an SPS release is acknowledged 4 subframes later under an FDD primary cell, and by the association sets under a TDD one.";
    DL_REFERENCE "dl_reference", "TS 36.213 10.2",
        "Table 10.2-1 gives a secondary TDD cell the configuration whose sets it uses, less its own uplink subframes.";
    ACK_EIMTA "ack_eimta", "TS 36.213 10.1.3.1",
        "With eIMTA the reference configuration times HARQ-ACK, and the added subframes come last and have resources of their own.";
    ACK_BUNDLING "ack_bundling", "TS 36.213 7.3.2.1, 10.2",
        "Bundling is an AND for each codeword. The DAI shows a missed assignment, which silences a PUCCH that has nothing else.";
    CHANNEL_SELECTION "channel_selection", "TS 36.213 10.1.2.2.1, 10.1.3.1, 10.1.3.2.1",
        "Up to four states of one or two cells pick a resource and two bits.";
    FORMAT3 "format3", "TS 36.213 7.3, 10.1.2.2.2, 10.1.3.2.2",
        "Format 3 has a place for each assignment of each cell, bundles spatially above 20 or 21 bits, and falls back for the primary cell's first one.";
    ACK_ON_PUSCH "ack_on_pusch", "TS 36.213 7.3",
        "On a TDD PUSCH, the DAI of its grant gives the number of bits, or N_bundled.";
    ACK_WITH_SR "ack_with_sr", "TS 36.213 7.3",
        "With a positive SR, HARQ-ACK moves to the SR resource, in TDD as a count; format 3 appends a bit.";
    ACK_WITH_CSI "ack_with_csi", "TS 36.213 7.3, 10.1.1",
        "Periodic CSI shares a PUCCH with HARQ-ACK only where that is configured and fits, and with an SR only in format 3.";
    PUCCH_RESOURCE "pucch_resource", "TS 36.213 10.1.2.1, 10.1.3.1",
        "The first CCE gives the resource, interleaved over the window in TDD.";
    ACK_REPETITION "ack_repetition", "TS 36.213 10.1.4, 10.2",
        "A repeated HARQ-ACK takes 2, 4 or 6 uplink subframes, in which nothing else is sent.";
    UCI_ROUTE "uci_route", "TS 36.213 10.1, 7.2",
        "Control information goes on the PUSCH with aperiodic CSI, else on the lowest cell's, never on Msg3, and else on the PUCCH.";
    GAP_CONTROL "gap_control", "TS 36.133 8.1.2.1, TS 36.321 5.4.4",
        "No control information or SRS is sent in a gap.";
    SR_OCCASION "sr_occasion", "TS 36.213 10.1.5",
        "sr-ConfigIndex gives the period and the offset of the uplink subframes that can carry an SR.";
    SR_PROCEDURE "sr_procedure", "TS 36.321 5.4.4",
        "A pending request is sent when there is no UL-SCH and its timer has stopped, until a PDU is built; after dsr-TransMax, random access follows.";
    SRS_PERIODIC "srs_periodic", "TS 36.213 8.2",
        "srs-ConfigIndex gives the symbols of trigger type 0, once or for ever.";
    SRS_REQUEST "srs_request", "TS 36.213 8.2",
        "A request is answered once, with its DCI's parameter set, at the first occasion 4 or more subframes later, in place of type 0.";
    SRS_CELL "srs_cell", "TS 36.211 5.5.3.3",
        "srs-SubframeConfig gives the subframes in which a cell has sounding.";
    SRS_ANTENNA "srs_antenna", "TS 36.213 8.2, TS 36.211 5.5.3.2",
        "n_SRS counts the occasions, and with the hopping pattern picks the antenna.";
    SRS_COLLISION "srs_collision", "TS 36.213 8.2",
        "An SRS yields to Msg3, to PRACH format 4, and to a PUSCH or PUCCH in its symbol; only type 1 beats CSI alone.";
    SHORTENING "shortening", "TS 36.211 5.3.4, TS 36.213 8.2",
        "A PUSCH leaves out its last symbol for the UE's SRS, the cell's band or an occasion of type 1; a PUCCH if so configured.";
    ASYNCHRONOUS "asynchronous", "TS 36.321 5.4.2",
        "An asynchronous process is named by its grant, takes the grant's RV, and has no PHICH and no limit.";
    ASYNCHRONOUS_SPS "asynchronous_sps", "TS 36.321 5.4.1, TS 36.213 8.0, 8.6.1",
        "The time gives an asynchronous configured grant its process; it may be repeated, with a pattern of RVs.";
    SPT_TIMING "spt_timing", "TS 36.213 8.0",
        "With short processing time a grant in the UE's own space is served 3 subframes later, or by Tables 8-2i and 8-2j.";
    SPT_FALLBACK "spt_fallback", "TS 36.213 8.0, TS 36.321 5.4.1, 5.4.2.1",
        "The common space stays synchronous, in processes that the SFN numbers; their retransmissions yield, as if acknowledged.";
    SPT_CONTROL "spt_control", "TS 36.213 7.3, 8.2, 10.1.3.1",
        "With short processing time, HARQ-ACK and a requested SRS can follow after 3 subframes.";
    SHORT_TIMING "short_timing", "TS 36.213 8.0",
        "A short grant is served 4 slots or X_p subslots later, or by Tables 8-2m, 8-2n and 8-2p and its UL index.";
    SHORT_COLLISION "short_collision", "TS 36.213 8.0",
        "A short TTI cancels the subframe's PUSCH and PUCCH and takes their HARQ-ACK, and whatever is longer in other cells; its grant may skip an earlier one, or be discarded over a shared DMRS.";
    SHORT_CONTROL "short_control", "TS 36.213 10.1.3.1, 10.1.5, 10.2",
        "Slots and subslots have their own association sets and SR occasions.";
    ENHANCEMENTS "enhancements", "TS 36.213 8.0, 7.2.2",
        "DCI 0C repeats by Table 8-2k, and a DCI 0 beside it gets its process from the time and Table 8-2q.";
    REPETITION "repetition", "TS 36.213 8.0, 8.6.1",
        "Repetitions fill consecutive valid subframes from n+x, as many as Tables 8-2b and 8-2c say, and cycle through the RVs.";
    REPETITION_COLLISION "repetition_collision", "TS 36.213 8.0, TS 36.211 5.3.4",
        "A PUSCH without a DCI yields to one with; a PRACH, an uplink gap and a half-duplex reception drop repetitions.";
    MULTI_TB "multi_tb", "TS 36.213 8.0, 16.5.1",
        "One DCI can schedule several blocks, one after another or interleaved; an index names their processes.";
    SUB_PRB "sub_prb", "TS 36.213 8.0, 8.1.6",
        "Part of a resource block is sent in whole resource units, with an RV for each repetition.";
    EARLY_TERMINATION "early_termination", "TS 36.213 8.0",
        "An explicit ACK ends a block's repetitions at n+k, and a grant for other data where it starts, if its MPDCCH began k subframes after them.";
    PRECONFIGURED "preconfigured", "TS 36.213 8.0, 16.5.1",
        "A preconfigured resource carries new data without a DCI, and only the PUR-RNTI has it resent.";
    REPEATED_MSG3 "repeated_msg3", "TS 36.213 6.1.1, 6.2, 16.3.3",
        "Where HARQ is asynchronous Msg3 uses process 0, with the repetitions and the delay of its response.";
    LAA_TIMING "laa_timing", "TS 36.213 8.0",
        "An LAA grant fills up to four subframes from n+l+k, each with the next process, if the channel is free.";
    LAA_TRIGGER "laa_trigger", "TS 36.213 8.0, 13A",
        "Grants with trigger A wait up to v subframes for trigger B, which gives l; p + l + k has a least value.";
    AUTONOMOUS "autonomous", "TS 36.213 8.0, 9.2A, TS 36.321 5.4.1, 5.23",
        "Autonomous uplink uses free subframes and processes between its activation and its release, in either mode, from a start offset that all cells share.";
    NPUSCH_TIMING "npusch_timing", "TS 36.213 16.5.1",
        "An NPUSCH starts after the delay of Table 16.5.1-1, and lasts its repetitions of its resource units.";
    NPUSCH_POSTPONEMENT "npusch_postponement", "TS 36.211 10.1.3.6",
        "An NPRACH, a reserved subframe and the gap after 256 ms postpone an NPUSCH.";
    DISCARD "discard", "TS 36.321 5.1.5, 5.1.6, 5.2",
        "The end of random access flushes Msg3; loss of time alignment flushes every buffer.";
    MAC_RESET "mac_reset", "TS 36.321 5.9",
        "A MAC reset flushes every buffer, zeroes every NDI and stops random access.";
    INTERFACE "interface", "block interface",
        "The block serves one word or strobe at a time, and refuses what it cannot decode.";
}

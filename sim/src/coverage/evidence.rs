//! For each rule, the tests whose expected values did not come from the model.

use harqgen_model::internal::{Rule, rules};

/// How one rule is known to be right.
#[derive(Debug, Clone, Copy)]
pub struct RuleEvidence {
    /// The rule.
    pub rule: Rule,
    /// Tests, as `file::function`, beside the scenarios that name the rule.
    pub tests: &'static [&'static str],
    /// The other stack or the real device that confirms it, if any does.
    pub outside: Option<&'static str>,
}

const GRANTS: &str = "vectors::grants_schedule_the_expected_subframes";
const ANSWERS: &str = "vectors::each_pusch_is_answered_in_the_expected_subframe";
const NACKS: &str = "vectors::each_nack_causes_the_expected_retransmission";
const RESOURCES: &str = "vectors::phich_groups_and_sequences_are_as_expected";
const RUNS: &str = "vectors::fdd_harq_runs_match_srsran";
const DIFFERENCES: &str = "vectors::cases_that_srsran_gets_wrong_follow_the_standard";
const HANDSET: &str = "handset::both_engines_reproduce_the_handset";
const CHAINS: &str = "chains::processes_recur_as_the_tables_imply_across_the_wrap";
const BUNDLE_CHAINS: &str = "chains::bundles_recur_as_the_tables_imply_across_the_wrap";
const UPPTS_GRANTS: &str = "tables::table_8_2g_times_grants_with_pusch_in_uppts";
const UPPTS_NACKS: &str = "tables::table_8_2h_times_the_phich_that_governs_each_pusch";
const BUNDLE_NACKS: &str = "tables::table_8_2a_times_the_phich_that_governs_each_bundle";
const DCI_TABLES: &str = "legality::exactly_the_combinations_of_tables_8_3_to_8_10_are_legal";
const TWO_BLOCK_CHAINS: &str = "chains::mode_2_doubles_the_processes";
const PRECODERS: &str = "legality::every_precoding_field_gives_its_layers_and_codebook_index";
const REFERENCES: &str = "carriers::table_8_0a_times_every_pair_of_configurations";
const CROSS_CHAINS: &str = "carriers::an_fdd_cell_scheduled_from_tdd_recurs_every_frame";
const PATTERNS: &str = "carriers::a_pattern_takes_away_exactly_its_downlink_subframes";
const ASSOCIATION: &str = "acknowledgements::each_downlink_subframe_is_acknowledged_in_its_set";
const ONCE: &str = "acknowledgements::every_downlink_subframe_is_acknowledged_exactly_once";
const DL_REFERENCES: &str = "acknowledgements::table_10_2_1_times_every_pair_of_configurations";
const ACK_BITS: &str = "acknowledgements::tdd_bits_are_as_expected";
const UPLINK_DAI: &str = "acknowledgements::table_7_3_y_times_the_grant_whose_dai_counts";
const DECODE: &str = "selection::an_enb_recovers_the_acks_from_every_signal";
const SR_INDICES: &str = "occasions::every_sr_index_has_its_period_and_offset";
const SRS_INDICES: &str = "occasions::every_srs_index_has_its_period_and_offsets";
const SRS_SUBFRAMES: &str = "occasions::every_cell_configuration_has_its_subframes";
const SPT_GRANTS: &str =
    "async_grants::tables_8_2i_and_8_2j_time_grants_with_short_processing_time";
const SLOT_GRANTS: &str = "async_grants::tables_8_2m_8_2n_and_8_2p_time_grants_for_slots";
const HARQ_IDS: &str = "async_grants::table_8_2q_numbers_the_process_of_a_dci_0_beside_dci_0c";
const MODE_B_GAPS: &str =
    "async_grants::the_gaps_of_mode_b_take_their_subframes_out_of_2048_repetitions";
const LONG_NPUSCH: &str = "async_grants::an_npusch_outlasts_an_sfn_cycle";
const REGISTERS: &str = "interface::settings_come_into_force_together_at_the_next_subframe";

const BOTH: Option<&str> = Some("srsRAN and a Qualcomm handset's log (FDD)");
const HANDSET_LOG: Option<&str> = Some("a Qualcomm handset's log (FDD)");

const fn row(
    rule: Rule,
    tests: &'static [&'static str],
    outside: Option<&'static str>,
) -> RuleEvidence {
    RuleEvidence { rule, tests, outside }
}

/// One entry for each rule of the model, in its order.
pub const EVIDENCE: &[RuleEvidence] = &[
    row(rules::FRAME, &[GRANTS, CHAINS], Some("srsRAN, through the timing of every configuration")),
    row(rules::SHORT_DWPTS, &[], None),
    row(rules::NUMBERING, &[CHAINS, RUNS], Some("srsRAN (FDD)")),
    row(
        rules::GRANT_TIMING,
        &[GRANTS, HANDSET],
        Some("srsRAN; OAI, except configurations 0, 2, 6; a handset (FDD)"),
    ),
    row(rules::UL_INDEX, &[GRANTS], Some("srsRAN for 10 and 01; nothing for 11")),
    row(
        rules::RETRANSMISSION_TIMING,
        &[NACKS, CHAINS],
        Some("srsRAN, except subframes 1 and 6 of configuration 0"),
    ),
    row(rules::DCI_LEGALITY, &[DCI_TABLES], None),
    row(rules::ALLOCATION, &[], None),
    row(rules::RV_FROM_MCS, &[RUNS, HANDSET], BOTH),
    row(rules::CSI_ONLY, &[HANDSET], HANDSET_LOG),
    row(
        rules::PHICH_TIMING,
        &[ANSWERS, HANDSET],
        Some("srsRAN; OAI, except I_PHICH 1; a handset (FDD)"),
    ),
    row(
        rules::PHICH_RESOURCE,
        &[RESOURCES],
        Some("srsRAN for the normal cyclic prefix; nothing for the extended one"),
    ),
    row(rules::MSG3_TIMING, &[], None),
    row(rules::GRANT_CONFLICT, &[], None),
    row(rules::NEW_DATA, &[RUNS, HANDSET], BOTH),
    row(rules::NO_PDU, &[], None),
    row(rules::TEMPORARY_RNTI, &[], None),
    row(rules::ADAPTIVE, &[RUNS, DIFFERENCES, HANDSET], BOTH),
    row(rules::NON_ADAPTIVE, &[RUNS, HANDSET], BOTH),
    row(rules::FEEDBACK, &[RUNS, DIFFERENCES, HANDSET], BOTH),
    row(rules::LIMIT, &[RUNS, DIFFERENCES], Some("srsRAN, except while suspended")),
    row(rules::GAP, &[HANDSET], HANDSET_LOG),
    row(rules::GAP_PATTERN, &[HANDSET], Some("a Qualcomm handset's log (FDD, 6 of 80)")),
    row(rules::UPPTS_TIMING, &[UPPTS_GRANTS, UPPTS_NACKS, CHAINS], None),
    row(rules::BUNDLE_TIMING, &[BUNDLE_NACKS, BUNDLE_CHAINS], None),
    row(rules::BUNDLE, &[BUNDLE_CHAINS], None),
    row(rules::SPS_GRANT, &[], None),
    row(rules::SPS_PATTERN, &[], None),
    row(rules::SPS_RELEASE, &[], None),
    row(rules::SPS_SKIP, &[], None),
    row(rules::TWO_BLOCKS, &[TWO_BLOCK_CHAINS], None),
    row(rules::PRECODING, &[PRECODERS], None),
    row(rules::SPATIAL_RETRANSMISSION, &[PRECODERS], None),
    row(rules::UL_REFERENCE, &[REFERENCES], None),
    row(rules::CROSS_DUPLEX, &[CROSS_CHAINS], None),
    row(rules::MISSING_PHICH, &[REFERENCES, CROSS_CHAINS], None),
    row(rules::ACTIVATION, &[], None),
    row(rules::EIMTA_PATTERN, &[PATTERNS], None),
    row(rules::EIMTA_PUSCH, &[PATTERNS], None),
    row(rules::ACK_TIMING, &[ASSOCIATION, ONCE], Some("srsRAN; OAI in part")),
    row(rules::DL_REFERENCE, &[DL_REFERENCES, ONCE], None),
    row(rules::ACK_EIMTA, &[ONCE], None),
    row(rules::ACK_BUNDLING, &[ACK_BITS], Some("srsRAN, except where every k is above 10")),
    row(rules::CHANNEL_SELECTION, &[ACK_BITS, DECODE], Some("srsRAN for the states of one cell")),
    row(rules::FORMAT3, &[ONCE], None),
    row(rules::ACK_ON_PUSCH, &[ACK_BITS, UPLINK_DAI], Some("srsRAN, except where all was missed")),
    row(rules::ACK_WITH_SR, &[ACK_BITS], Some("srsRAN for one codeword, with nothing missed")),
    row(rules::ACK_WITH_CSI, &[], None),
    row(rules::PUCCH_RESOURCE, &[DECODE], None),
    row(rules::ACK_REPETITION, &[], None),
    row(rules::UCI_ROUTE, &[], None),
    row(rules::GAP_CONTROL, &[], None),
    row(rules::SR_OCCASION, &[SR_INDICES], Some("srsRAN; OAI, except indices 155 to 157")),
    row(rules::SR_PROCEDURE, &[], None),
    row(rules::SRS_PERIODIC, &[SRS_INDICES], Some("srsRAN (FDD); OAI, except TDD indices 0 to 9")),
    row(rules::SRS_REQUEST, &[], None),
    row(rules::SRS_CELL, &[SRS_SUBFRAMES], Some("srsRAN (FDD) and OAI")),
    row(rules::SRS_ANTENNA, &[], None),
    row(rules::SRS_COLLISION, &[], None),
    row(rules::SHORTENING, &[], None),
    row(rules::ASYNCHRONOUS, &[], None),
    row(rules::ASYNCHRONOUS_SPS, &[], None),
    row(rules::SPT_TIMING, &[SPT_GRANTS], None),
    row(rules::SPT_FALLBACK, &[], None),
    row(rules::SPT_CONTROL, &[], None),
    row(rules::SHORT_TIMING, &[SLOT_GRANTS], None),
    row(rules::SHORT_COLLISION, &[], None),
    row(rules::SHORT_CONTROL, &[], None),
    row(rules::ENHANCEMENTS, &[HARQ_IDS], None),
    row(rules::REPETITION, &[MODE_B_GAPS], None),
    row(rules::REPETITION_COLLISION, &[MODE_B_GAPS], None),
    row(rules::MULTI_TB, &[], None),
    row(rules::SUB_PRB, &[], None),
    row(rules::EARLY_TERMINATION, &[], None),
    row(rules::PRECONFIGURED, &[], None),
    row(rules::REPEATED_MSG3, &[], None),
    row(rules::LAA_TIMING, &[], None),
    row(rules::LAA_TRIGGER, &[], None),
    row(rules::AUTONOMOUS, &[], None),
    row(rules::NPUSCH_TIMING, &[LONG_NPUSCH], None),
    row(rules::NPUSCH_POSTPONEMENT, &[LONG_NPUSCH], None),
    row(rules::DISCARD, &[], None),
    row(rules::MAC_RESET, &[], None),
    row(rules::INTERFACE, &[REGISTERS], None),
];

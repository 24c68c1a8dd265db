//! Settings that cannot go together, as data. The generator renders the same tests as RTL.

use super::{
    Class, Config, DmtcPeriod, Duplex, Key, MaxRepetitions, SHARED_TABLES, SettingWords, ShortTti,
    SpsInterval, StartOffset,
};
use crate::declare::Field;

/// What a [`Test`] asks of its setting.
#[derive(Debug, Clone, Copy)]
pub enum Subject {
    /// That it differs from its default.
    Changed,
    /// That it has one of these codes.
    Among(&'static [u32]),
    /// That its code is above this one.
    Above(u32),
    /// Nothing; only that the cell is a secondary one.
    Secondary,
}

/// A question about one setting.
#[derive(Debug, Clone, Copy)]
pub struct Test {
    /// The setting's table, by its place in [`Config::LAYOUTS`]; for a cell, the primary one's.
    pub table: usize,
    /// The setting.
    pub field: &'static Field,
    /// What is asked.
    pub subject: Subject,
    /// Whether the answer is inverted.
    pub is_negated: bool,
    /// Whether a cell's setting is that of the primary cell, not of the cell being checked.
    pub is_of_primary: bool,
}

impl Test {
    /// The opposite question.
    #[must_use]
    pub const fn negated(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }

    /// The table and the name of its setting.
    pub fn key(&self) -> Key {
        (Config::LAYOUTS[self.table].name, self.field.name)
    }

    /// The place of the word that it reads when `cell` is checked.
    pub fn word(&self, cell: usize) -> usize {
        self.table + if self.table < SHARED_TABLES || self.is_of_primary { 0 } else { cell }
    }

    /// The code of its setting's default.
    pub fn default_code(&self) -> u32 {
        self.field.read((Config::LAYOUTS[self.table].default)())
    }

    /// Its answer for `cell`.
    pub fn holds(&self, words: &SettingWords, cell: usize) -> bool {
        let code = self.field.read(words[self.word(cell)]);
        self.is_negated
            != match self.subject {
                Subject::Changed => code != self.default_code(),
                Subject::Among(codes) => codes.contains(&code),
                Subject::Above(limit) => code > limit,
                Subject::Secondary => cell > 0,
            }
    }
}

/// Tests that must not all hold for any one cell.
#[derive(Debug)]
pub struct Exclusion {
    /// Its name in the RTL, where those of one name are one signal. They have one demand.
    pub name: &'static str,
    /// The tests. The first is of the setting to blame, and the second of its rival.
    pub tests: &'static [Test],
    /// Specification and clause.
    pub clause: &'static str,
    /// Why they must not.
    pub demand: &'static str,
}

impl Exclusion {
    pub(super) fn keys(&self) -> [Key; 2] {
        [self.tests[0].key(), self.tests[1].key()]
    }

    /// Whether `cell` breaks it.
    pub fn applies(&self, words: &SettingWords, cell: usize) -> bool {
        self.tests.iter().all(|test| test.holds(words, cell))
    }
}

/// A test of the setting `key`, which is written as `table.name`.
const fn test(key: &str, subject: Subject) -> Test {
    let mut table = 0;
    loop {
        let layout = &Config::LAYOUTS[table];
        let mut fields = layout.fields;
        while let [field, others @ ..] = fields {
            if key.len() == layout.name.len() + 1 + field.name.len() {
                let (head, tail) = key.as_bytes().split_at(layout.name.len());
                if head.eq_ignore_ascii_case(layout.name.as_bytes())
                    && tail.split_at(1).1.eq_ignore_ascii_case(field.name.as_bytes())
                {
                    return Test { table, field, subject, is_negated: false, is_of_primary: false };
                }
            }
            fields = others;
        }
        table += 1;
    }
}

const fn set(key: &str) -> Test {
    test(key, Subject::Changed)
}

const fn among(key: &str, codes: &'static [u32]) -> Test {
    test(key, Subject::Among(codes))
}

const fn above(key: &str, code: u32) -> Test {
    test(key, Subject::Above(code))
}

const fn on_primary(test: Test) -> Test {
    Test { is_of_primary: true, ..test }
}

const fn never(
    name: &'static str,
    tests: &'static [Test],
    clause: &'static str,
    demand: &'static str,
) -> Exclusion {
    Exclusion { name, tests, clause, demand }
}

const SECONDARY: Test = test("cell.enabled", Subject::Secondary);
const IOT: Test = set("ue.class");
const MODE_A: Test = among("ue.class", &[Class::CeModeA as u32]);
const MODE_B: Test = among("ue.class", &[Class::CeModeB as u32]);
const LTE_M: Test = among("ue.class", &[Class::CeModeA as u32, Class::CeModeB as u32]);
const NB_IOT: Test = among("ue.class", &[Class::NbIot as u32]);
const MODE_A_LEVEL: Test =
    among("ue.max_repetitions", &[MaxRepetitions::R16 as u32, MaxRepetitions::R32 as u32]);
const TDD: Test = among("cell.duplex", &[Duplex::Tdd as u32]);
const LAA: Test = among("cell.duplex", &[Duplex::Laa as u32]);
const SPT: Test = set("cell.short_processing_time");
const SHORT: Test = set("cell.short_tti");
const SUBSLOTS: Test = among("cell.short_tti", &[ShortTti::Subslot as u32]);
const SLOTS: Test = among("cell.short_tti", &[ShortTti::Slot as u32]);
const SUBSLOTS_DOWN: Test = among("cell.short_tti", &[ShortTti::SubslotSlot as u32]);
const ENHANCED: Test = set("cell.pusch_enhancements");

/// The values of aul-RetransmissionTimer.
const AUL_TIMERS: &[u32] = &[4, 5, 6, 8, 10, 12, 20, 28, 37, 44, 68, 84, 100, 116, 132, 164, 324];

const RRC: &str = "TS 36.331 6.3.2";
const PHY: &str = "TS 36.213 8.0";
const LIMIT: &str = "a limit of harqgen";
const SAME_LENGTH: &str = "a cell that shares the primary cell's PUCCH has its short TTI, or none";

/// Every exclusion.
#[rustfmt::skip]
pub const EXCLUSIONS: &[Exclusion] = &[
    never("needs_lte", &[set("mac.tti_bundling"), IOT], RRC, "LTE-M and NB-IoT do not have it"),
    never("needs_lte", &[set("cell.uppts_pusch"), IOT], RRC, "LTE-M and NB-IoT do not have it"),
    never("needs_lte", &[set("cell.eimta"), IOT], RRC, "LTE-M and NB-IoT do not have it"),
    never("needs_lte", &[set("cell.short_processing_time"), IOT], RRC, "LTE-M and NB-IoT do not have it"),
    never("needs_lte", &[set("cell.short_tti"), IOT], RRC, "LTE-M and NB-IoT do not have it"),
    never("needs_lte", &[set("cell.pusch_enhancements"), IOT], RRC, "LTE-M and NB-IoT do not have it"),
    never("needs_lte", &[set("cell.ul_transmission_mode"), IOT], RRC, "LTE-M and NB-IoT do not have it"),
    never("needs_lte", &[set("sps.repetitions"), IOT], RRC, "LTE-M and NB-IoT do not have it"),
    never("needs_lte", &[set("sps.vehicular"), IOT], RRC, "LTE-M and NB-IoT do not have it"),
    never("needs_lte", &[set("sps.first_process"), IOT], RRC, "LTE-M and NB-IoT do not have it"),
    never("iot_aggregates", &[IOT, SECONDARY], RRC, "LTE-M and NB-IoT have one cell"),
    never("iot_has_pucch", &[set("pucch.enabled"), IOT], LIMIT, "control information of LTE-M and NB-IoT is not covered"),
    never("iot_sounds", &[set("cell.srs"), IOT], LIMIT, "sounding of LTE-M is not covered"),
    never("half_duplex_in_tdd", &[set("ue.half_duplex"), TDD], RRC, "half duplex is for FDD"),
    never("needs_lte_m", &[set("ue.max_repetitions"), LTE_M.negated()], RRC, "only LTE-M has it"),
    never("too_many_for_mode_a", &[above("ue.max_repetitions", MaxRepetitions::R32 as u32), MODE_A], PHY, "mode A has 16 and 32"),
    never("too_few_for_mode_b", &[MODE_A_LEVEL, MODE_B], PHY, "mode B has 192 to 2048"),
    never("needs_mode_a", &[set("ue.enhanced"), MODE_A.negated()], RRC, "only mode A has it"),
    never("needs_mode_b", &[set("ue.ul_gaps"), MODE_B.negated()], "TS 36.211 5.3.4", "only mode B has the choice"),
    never("needs_lte_m", &[set("ue.sub_prb"), LTE_M.negated()], RRC, "only LTE-M has it"),
    never("needs_lte_m", &[set("ue.early_termination"), LTE_M.negated()], RRC, "only LTE-M has it"),
    never("needs_lte_m", &[set("ue.valid_subframes"), LTE_M.negated()], RRC, "only LTE-M has it"),
    never("needs_lte_m", &[set("ue.valid_subframes_1"), LTE_M.negated()], RRC, "only LTE-M has it"),
    never("needs_lte_m", &[set("ue.valid_subframes_2"), LTE_M.negated()], RRC, "only LTE-M has it"),
    never("needs_lte_m", &[set("ue.valid_subframes_3"), LTE_M.negated()], RRC, "only LTE-M has it"),
    never("needs_iot", &[set("ue.half_duplex"), IOT.negated()], RRC, "only LTE-M and NB-IoT have it"),
    never("needs_iot", &[set("ue.multi_tb"), IOT.negated()], RRC, "only LTE-M and NB-IoT have it"),
    never("needs_iot", &[set("ue.pur"), IOT.negated()], RRC, "only LTE-M and NB-IoT have it"),
    never("needs_iot", &[set("ue.reservation"), IOT.negated()], RRC, "only LTE-M and NB-IoT have it"),
    never("needs_nb_iot", &[set("ue.subcarrier_spacing"), NB_IOT.negated()], RRC, "only NB-IoT has it"),
    never("needs_nb_iot", &[set("ue.two_processes"), NB_IOT.negated()], RRC, "only NB-IoT has it"),
    never("interleaves_one_block", &[set("ue.interleaving"), set("ue.multi_tb").negated()], RRC, "only several blocks can be interleaved"),
    never("blocks_lack_processes", &[set("ue.multi_tb"), set("ue.two_processes").negated(), NB_IOT], "TS 36.213 16.5.1", "two blocks need two processes"),
    never("bad_nb_iot_frame", &[among("cell.tdd_config", &[0, 6]), NB_IOT, TDD], "TS 36.211 10.0.1.2", "NB-IoT has TDD configurations 1 to 5"),
    never("bad_frame_for_spacing", &[set("ue.subcarrier_spacing"), among("cell.tdd_config", &[1, 4]).negated(), TDD], "TS 36.211 10.1.2.3", "3.75 kHz needs TDD configuration 1 or 4"),
    never("nb_iot_has_gaps", &[set("gap.enabled"), NB_IOT], RRC, "NB-IoT has no measurement gaps"),
    never("mode_b_has_sps", &[set("sps.enabled"), MODE_B], PHY, "mode B has no SPS"),
    never("needs_fdd", &[set("sps.enabled"), NB_IOT, TDD], RRC, "NB-IoT has it in FDD only"),
    never("needs_fdd", &[set("ue.multi_tb"), NB_IOT, TDD], RRC, "NB-IoT has it in FDD only"),
    never("bad_nb_iot_interval", &[among("sps.interval", &[SpsInterval::Sf128 as u32]).negated(), NB_IOT, set("sps.enabled")], LIMIT, "of NB-IoT's intervals, 128 to 5120, only 128 is covered"),
    never("nb_iot_sps_processes", &[set("sps.processes"), NB_IOT], "TS 36.321 5.4.1", "NB-IoT has one process for SPS"),
    never("too_many_sps_processes", &[above("sps.processes", 8), set("sps.short_interval").negated()], RRC, "SPS in subframes has at most 8 processes"),
    never("bundles_asynchronously", &[set("mac.tti_bundling"), set("cell.short_processing_time")], RRC, "bundling goes only with synchronous HARQ"),
    never("bundles_asynchronously", &[set("mac.tti_bundling"), set("cell.short_tti")], RRC, "bundling goes only with synchronous HARQ"),
    never("bundles_asynchronously", &[set("mac.tti_bundling"), set("cell.pusch_enhancements")], RRC, "bundling goes only with synchronous HARQ"),
    never("bundles_asynchronously", &[set("mac.tti_bundling"), set("sps.repetitions")], RRC, "bundling goes only with synchronous HARQ"),
    never("spt_without_primary", &[SPT, on_primary(SPT).negated()], RRC, "a secondary cell has it only if the primary one does"),
    never("spt_with_eimta", &[set("cell.eimta"), on_primary(SPT), set("pucch.enabled")], LIMIT, "HARQ-ACK with both short processing time and eIMTA is not covered"),
    never("spt_fdd_under_tdd", &[TDD.negated(), on_primary(SPT), on_primary(TDD), set("pucch.enabled")], LIMIT, "HARQ-ACK with short processing time under a TDD primary cell is covered for TDD cells only"),
    never("short_cross_carrier", &[set("cell.scheduled_by"), SHORT, SECONDARY], "TS 36.212 5.3.3.1.15", "a DCI for a short TTI has no carrier indicator"),
    never("subslots_in_tdd", &[above("cell.short_tti", ShortTti::Slot as u32), TDD], "TS 36.211 4.2", "TDD has no subslots"),
    never("short_with_extended_cp", &[SHORT, set("cell.cp")], RRC, "short TTI needs the normal cyclic prefix"),
    never("slot_has_no_timing", &[SHORT, among("cell.special_subframe", &[10]), TDD, set("cell.uppts_pusch").negated()], PHY, "no table times a slot with special subframe 10, unless UpPTS has a PUSCH"),
    never("bad_short_ack_mode", &[set("pucch.ack_mode"), TDD, on_primary(SHORT), set("pucch.enabled")], LIMIT, "with short TTI, the HARQ-ACK of a TDD cell is covered for the mode bundling only"),
    never("short_lengths_differ", &[SLOTS, set("pucch.enabled"), SECONDARY, on_primary(SLOTS).negated()], RRC, SAME_LENGTH),
    never("short_lengths_differ", &[SUBSLOTS, set("pucch.enabled"), SECONDARY, on_primary(SUBSLOTS).negated()], RRC, SAME_LENGTH),
    never("short_lengths_differ", &[SUBSLOTS_DOWN, set("pucch.enabled"), SECONDARY, on_primary(SUBSLOTS_DOWN).negated()], RRC, SAME_LENGTH),
    never("short_ack_repeats", &[set("pucch.ack_repetition"), SHORT], LIMIT, "HARQ-ACK repetition with short TTI is not covered"),
    never("short_srs_request", &[set("cell.srs_request_index"), SHORT, TDD], LIMIT, "an SRS request in a TDD slot, which is answered after 2 subframes, is not covered"),
    never("needs_short_tti", &[set("short.sr_index"), on_primary(SHORT).negated()], RRC, "only short TTI has it"),
    never("sr_without_pucch", &[set("short.sr_index"), set("pucch.enabled").negated()], RRC, "a scheduling request needs a PUCCH"),
    never("two_kinds_of_sr", &[set("pucch.sr_config_index"), set("short.sr_index")], LIMIT, "requests in both subframes and a short TTI are not covered"),
    never("bad_slot_sr_index", &[above("short.sr_index", 36 << 1 | 1), on_primary(SUBSLOTS).negated()], "TS 36.213 10.1.5", "slots have the indices 0 to 36"),
    never("needs_short_tti", &[set("sps.short_interval"), on_primary(SHORT).negated()], RRC, "only short TTI has it"),
    never("two_short_intervals", &[set("sps.two_intervals"), set("sps.short_interval")], RRC, "two intervals are for subframes"),
    never("repeated_sps_with_pucch", &[set("pucch.simultaneous_pusch"), set("sps.repetitions")], RRC, "repetitions of SPS cannot go with it"),
    never("dci_0c_with_pucch", &[set("pucch.simultaneous_pusch"), ENHANCED], "TS 36.213 7.2.2", "DCI 0C cannot go with it"),
    never("secondary_has_dci_0c", &[ENHANCED, SECONDARY], RRC, "only the primary cell has it"),
    never("two_kinds_repeat", &[set("sps.repetitions"), ENHANCED, set("sps.short_interval")], LIMIT, "one engine cannot repeat both DCI 0C in subframes and SPS in a short TTI"),
    never("primary_is_laa", &[LAA, SECONDARY.negated()], "TS 36.211 4.3", "the primary cell cannot be an LAA cell"),
    never("short_on_laa", &[SHORT, LAA], PHY, "no rule times a slot or subslot on an LAA cell"),
    never("aul_mode_above_cell", &[set("aul.transmission_mode"), set("cell.ul_transmission_mode").negated(), LAA], PHY, "autonomous uplink has mode 2 only where grants do"),
    never("laa_with_extended_cp", &[set("cell.cp"), LAA], "TS 36.211 4.3", "LAA has the normal cyclic prefix"),
    never("laa_sounds", &[set("cell.srs"), LAA], LIMIT, "sounding on an LAA cell is not covered"),
    never("bad_aul_timer", &[among("aul.timer", AUL_TIMERS).negated(), set("aul.enabled")], RRC, "the timer is 4, 5, 6, 8, 10, 12, 20, 28, 37, 44, 68, 84, 100, 116, 132, 164 or 324"),
    never("bad_inside_offset", &[above("aul.partial_inside", StartOffset::Us25 as u32).negated(), set("aul.enabled")], RRC, "within the occupancy the offsets begin at 34 us"),
    never("bad_outside_offset", &[above("aul.partial_outside", StartOffset::None as u32).negated(), set("aul.enabled")], RRC, "the offsets begin at 16 us"),
    never("dmtc_offset_too_large", &[above("aul.dmtc_offset", 39), among("aul.dmtc_period", &[DmtcPeriod::Sf40 as u32])], "TS 36.331 6.3.5", "the offset must be below the period"),
    never("dmtc_offset_too_large", &[above("aul.dmtc_offset", 79), among("aul.dmtc_period", &[DmtcPeriod::Sf80 as u32])], "TS 36.331 6.3.5", "the offset must be below the period"),
];

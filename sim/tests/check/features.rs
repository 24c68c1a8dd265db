//! A configuration for each feature, and some that mix them.

use harqgen_codegen::Design;

const FDD: &str = "[[cell]]\nduplex = 'fdd'\n";
const GAP: &str = "[gap]\nperiod = 40\noffset = 7\n";
const PUCCH: &str = "[pucch]\nsr_config_index = 2\ndsr_trans_max = 4\nack_with_csi = true\n";
const SPS: &str = "[sps]\ninterval = '10'\n";

fn tdd(config: u8) -> String {
    format!("[[cell]]\nduplex = 'tdd'\ntdd_config = {config}\n")
}

pub fn all() -> Vec<(&'static str, Design)> {
    let [tdd0, tdd1, tdd2, tdd6] = [0, 1, 2, 6].map(tdd);
    let srs = "srs_subframe_config = 0\nsrs_config_index = 3\n";
    let laa = "[[cell]]\nduplex = 'laa'\nul_transmission_mode = 2\n";
    let texts = [
        ("fdd", format!("{GAP}{FDD}")),
        ("tdd0", format!("{GAP}{tdd0}")),
        ("tdd6", format!("[mac]\nmax_harq_tx = 3\n{tdd6}")),
        ("uppts", format!("{tdd6}special_subframe = 10\nuppts_pusch = true\n")),
        ("bundling", format!("[mac]\ntti_bundling = true\nmax_harq_tx = 8\n{GAP}{FDD}")),
        ("tdd_bundling", format!("[mac]\ntti_bundling = true\n{tdd1}")),
        ("sps", format!("{SPS}{GAP}{PUCCH}{FDD}")),
        ("skipping", format!("[sps]\ninterval = '2'\nskip_uplink = true\nfixed_rv = true\n{FDD}")),
        ("mimo", format!("{GAP}{FDD}ul_transmission_mode = 2\n")),
        (
            "eimta",
            format!("{PUCCH}{tdd1}eimta = true\neimta_reference = 5\n")
                .replace("[pucch]", "[pucch]\nack_mode = 'format3'"),
        ),
        ("control", format!("{GAP}{PUCCH}{FDD}{srs}")),
        ("srs_requests", format!("{PUCCH}{FDD}{srs}srs_request_index = 3\nsrs_set_dci0 = true\n")),
        (
            "multiplexing",
            format!(
                "{PUCCH}ack_mode = 'multiplexing'\n{tdd2}srs_subframe_config = 0\nsrs_config_index = 16\n"
            ),
        ),
        ("ack_repetition", format!("[pucch]\nack_repetition = 2\n{FDD}")),
        (
            "carriers",
            format!("{PUCCH}ack_mode = 'format3'\n{FDD}{FDD}{srs}{tdd1}scheduled_by = 0\n"),
        ),
        ("cross_duplex", format!("{tdd1}{FDD}scheduled_by = 0\n")),
        ("spt", format!("{GAP}{PUCCH}{FDD}short_processing_time = true\n")),
        ("tdd0_spt", format!("{tdd0}short_processing_time = true\n")),
        ("tdd1_spt", format!("{tdd1}short_processing_time = true\n")),
        ("subslots", format!("{PUCCH}{FDD}short_tti = 'subslot'\n")),
        ("slots", format!("{tdd1}short_tti = 'slot'\n")),
        ("enhancements", format!("{GAP}{tdd1}pusch_enhancements = true\n")),
        ("sps_repetitions", format!("{SPS}repetitions = 2\n{FDD}")),
        ("laa", format!("{FDD}[[cell]]\nduplex = 'laa'\n")),
        ("aul", format!("[aul]\n{FDD}[[cell]]\nduplex = 'laa'\n")),
        (
            "lte_m",
            format!(
                "[ue]\nclass = 'ce_mode_a'\nhalf_duplex = true\nearly_termination = true\n{FDD}"
            ),
        ),
        ("mode_b", format!("[ue]\nclass = 'ce_mode_b'\nmulti_tb = true\npur = true\n{FDD}")),
        ("nb_iot", format!("[ue]\nclass = 'nb_iot'\ntwo_processes = true\n{FDD}")),
        ("vehicular", format!("{SPS}vehicular = true\n{FDD}")),
        ("two_lengths", format!("{FDD}{FDD}short_tti = 'slot'\n{FDD}short_tti = 'subslot'\n")),
        ("aul_in_mode_2", format!("[aul]\ntransmission_mode = 2\n{FDD}{laa}{laa}")),
    ];
    let design = |(name, text): (&'static str, String)| {
        let text = format!("[hardware]\nprogrammable = false\n{text}");
        (name, Design::parse(&text, name).unwrap_or_else(|error| panic!("{error}")))
    };
    texts.into_iter().map(design).collect()
}

/// Every feature, with settings that the stimulus changes through the registers.
pub fn programmable() -> Design {
    Design::parse(&format!("[hardware]\nfeatures = ['all']\ncells = 3\n{FDD}"), "all").unwrap()
}

//! The blocks of the regression: programmable and fixed, features alone and together.

use harqgen_codegen::Design;

const ALL: &str = "[hardware]\nfeatures = ['all']\n";
const FIXED: &str = "[hardware]\nprogrammable = false\n";
const AXI: &str = "bus = 'axi4_lite'\nreset = 'synchronous'\n";
const FDD: &str = "[[cell]]\nduplex = 'fdd'\n";

/// What each fixed TDD block has beside its configuration, so that they differ in all else too.
const TDD_SETTINGS: [&str; 7] = [
    "phich_ng = '2'\n[gap]\nperiod = 40\noffset = 38",
    "cp = 'extended'\nspecial_subframe = 4\nn_rb = 6",
    "n_rb = 15\nphich_ng = '1/2'\n[mac]\nmax_harq_tx = 28\nmax_harq_msg3_tx = 1",
    "special_subframe = 5\n[gap]\nperiod = 80\noffset = 79\nlength = 3",
    "n_rb = 25\nphich_ng = '1/6'\n[mac]\nmax_harq_tx = 1\nmax_harq_msg3_tx = 8",
    "n_rb = 50\nspecial_subframe = 10",
    "n_rb = 75\ncp = 'extended'\n[gap]\nperiod = 40\noffset = 2",
];

fn with(features: &str) -> String {
    format!("[hardware]\nfeatures = ['{}']\n", features.replace(' ', "', '"))
}

fn tdd(config: usize) -> String {
    format!("[[cell]]\nduplex = 'tdd'\ntdd_config = {config}\n")
}

/// The name and the design of each block.
pub fn matrix() -> Vec<(String, Design)> {
    let voice = "[mac]\ntti_bundling = true\ne_harq_pattern = true\nmax_harq_tx = 12\n[sps]";
    let bundled_uppts = "uppts_pusch = true\n[mac]\ntti_bundling = true\nmax_harq_tx = 8";
    let mixed = format!(
        "{}{FDD}scheduled_by = 0\nul_transmission_mode = 2\n{}scheduled_by = 0\neimta = true",
        tdd(3),
        tdd(1)
    );
    let control = with("pucch eimta");
    let sounding = with("pucch eimta srs");
    let uplink = with("bundling sps uppts mimo eimta");
    let synchronous = with("bundling sps uppts mimo eimta pucch srs");
    let asynchronous = with("short_processing_time short_tti repetitions laa sps uppts mimo");
    let short_control = with("short_processing_time short_tti tdd pucch srs sps");
    let iot = with("lte_m nb_iot tdd sps");
    let occasions = "srs_config_index = 1\nsrs_request_index = 4\n[pucch]\nsr_config_index = 2";
    let named = [
        ("programmable-all", format!("{ALL}cells = 5\n{FDD}")),
        ("programmable-synchronous-2-cells", format!("{synchronous}{FDD}{FDD}")),
        ("programmable-tdd", tdd(0)),
        ("programmable-fdd", FDD.to_owned()),
        ("programmable-bundling", format!("{FDD}[mac]\ntti_bundling = true")),
        ("programmable-sps", format!("{FDD}[sps]")),
        ("programmable-uppts", format!("{}uppts_pusch = true", tdd(6))),
        ("programmable-mimo", format!("{FDD}ul_transmission_mode = 2")),
        ("programmable-eimta", format!("{}eimta = true", tdd(0))),
        ("programmable-3-cells", FDD.repeat(3)),
        ("programmable-pucch", format!("{FDD}[pucch]")),
        ("programmable-srs", format!("{}srs = true\n{FDD}", tdd(1))),
        ("programmable-control", format!("{control}{}", tdd(0))),
        ("programmable-control-2-cells", format!("{sounding}{}{FDD}", tdd(0))),
        (
            "programmable-control-5-cells",
            format!("{}{}{}", with("tdd pucch srs mimo"), tdd(2), FDD.repeat(4)),
        ),
        ("programmable-uplink-2-cells", format!("{uplink}{FDD}{FDD}")),
        ("programmable-asynchronous-2-cells", format!("{asynchronous}{FDD}{FDD}")),
        ("programmable-short-control", format!("{short_control}{FDD}")),
        ("programmable-short-3-cells", format!("{}{}", with("short_tti pucch"), FDD.repeat(3))),
        ("programmable-iot", format!("{iot}[ue]\nclass = 'ce_mode_a'\n{FDD}")),
        ("programmable-spt", format!("{FDD}short_processing_time = true")),
        ("programmable-short-tti", format!("{FDD}short_tti = 'subslot'")),
        ("programmable-repetitions", format!("{FDD}pusch_enhancements = true")),
        (
            "programmable-axi-spt-repetitions",
            format!("{}{AXI}{FDD}", with("short_processing_time repetitions")),
        ),
        ("programmable-repetitions-pucch", format!("{}{FDD}", with("repetitions sps pucch"))),
        (
            "programmable-repetitions-eimta",
            format!("{}{FDD}", with("repetitions short_tti sps eimta uppts")),
        ),
        ("programmable-laa", format!("{FDD}[[cell]]\nduplex = 'laa'")),
        ("programmable-laa-3-cells", format!("{}{}", with("laa mimo srs"), FDD.repeat(3))),
        ("fixed-lte-m", format!("{FIXED}[ue]\nclass = 'ce_mode_b'\nul_gaps = true\n{FDD}")),
        ("fixed-nb-iot", format!("{FIXED}[ue]\nclass = 'nb_iot'\ntwo_processes = true\n{FDD}")),
        ("fixed-pucch-srs", format!("{FIXED}{FDD}{occasions}")),
        ("fixed-voice", format!("{FIXED}{FDD}{voice}")),
        ("fixed-uppts-bundling", format!("{FIXED}{}{bundled_uppts}", tdd(2))),
        ("fixed-mixed-cells", format!("{FIXED}{mixed}")),
        ("fixed-fdd", format!("{FIXED}{FDD}")),
        ("fixed-fdd-gaps", format!("{FIXED}{FDD}[gap]\nperiod = 80\noffset = 66")),
    ];
    let fixed_tdd = TDD_SETTINGS.iter().enumerate().map(|(config, settings)| {
        (format!("fixed-tdd{config}"), format!("{FIXED}{}{settings}", tdd(config)))
    });
    let parse = |(name, text): (String, String)| {
        let design = Design::parse(&text, &name).expect("the matrix holds legal configurations");
        (name, design)
    };
    named
        .map(|(name, text)| (name.to_owned(), text))
        .into_iter()
        .chain(fixed_tdd)
        .map(parse)
        .collect()
}

//! Every constant that the package can have.

use harqgen_model::internal::{
    self as model, ADDRESS_BITS, DEBUG_ADDRESS_BITS, DwPts, GrantKind, KIND, LEAD_SUBFRAMES,
    Layout, Named, PROCESS, REGISTERS, SubframeKind,
};
use harqgen_model::{
    AckMode, Assignment, Blocks, Channel, Class, ControlChannel, CyclicPrefix, Dci, DmtcPeriod,
    DropReason, Duplex, EimtaPeriod, Extent, FlushReason, Input, MaxRepetitions, Output, PhichNg,
    PucchFormat, RejectReason, Resource, Rnti, RvPattern, SearchSpace, ShortInterval, ShortTti,
    Signal, Spacing, SpsInterval, SrsSet, Transmission, UlIndex,
};

use super::{BlockView, MachineView, literal, logic};

/// The title, the prefix, the width and the names of each set of codes.
const CODES: &[(&str, &str, u32, &[Named])] = &[
    ("Priority of a process for a new TTI bundle, highest first", "claim", 3, model::Claim::NAMES),
    ("Kinds of UE", "class", 2, Class::NAMES),
    ("Lengths of a short TTI", "short_tti", 2, ShortTti::NAMES),
    ("The subframes that a repetition can use", "validity", 2, model::Validity::NAMES),
    ("The scope of a cancellation", "extent", 2, Extent::NAMES),
    ("DCI formats", "dci", 5, Dci::NAMES),
    ("RNTIs", "rnti", 4, Rnti::NAMES),
    ("Search spaces", "space", 3, SearchSpace::NAMES),
    ("Control channels", "control", 3, ControlChannel::NAMES),
    ("What a DCI is for", "purpose", 3, model::Purpose::NAMES),
    ("The transport blocks of a DCI", "blocks", 2, Blocks::NAMES),
    ("Periods of eIMTA", "eimta_period", 2, EimtaPeriod::NAMES),
    ("UL index", "ul_index", 2, UlIndex::NAMES),
    ("Kinds of transmission", "tx", 3, Transmission::NAMES),
    ("Reasons for a flush", "flush", 8, FlushReason::NAMES),
    ("What needs a HARQ-ACK", "assignment", 2, Assignment::NAMES),
    ("Kinds of HARQ-ACK", "ack_mode", 2, AckMode::NAMES),
    ("Forms of a HARQ-ACK", "form", 3, model::Form::NAMES),
    (
        "What each HARQ-ACK(j) of channel selection stands for",
        "arrangement",
        3,
        model::Arrangement::NAMES,
    ),
    ("The channel that carries UCI", "channel", 1, Channel::NAMES),
    ("PUCCH formats", "format", 4, PucchFormat::NAMES),
    ("Kinds of PUCCH resource", "resource", 4, Resource::NAMES),
    ("Parameter sets of an SRS", "srs_set", 3, SrsSet::NAMES),
    ("The uplink signal that a DROPPED word names", "signal", 3, Signal::NAMES),
    ("Reasons for dropping a signal", "drop", 8, DropReason::NAMES),
    ("Reasons for a rejection", "reject", 8, RejectReason::NAMES),
    ("N_g of the PHICH, where 1_6 stands for 1/6", "phich_ng", 2, PhichNg::NAMES),
    ("Intervals of SPS, in subframes", "interval", 4, SpsInterval::NAMES),
    ("Intervals of SPS, in slots or subslots", "short_interval", 4, ShortInterval::NAMES),
    ("The RVs of a repeated SPS", "rv_pattern", 2, RvPattern::NAMES),
    ("The most repetitions of LTE-M", "max_repetitions", 4, MaxRepetitions::NAMES),
    ("Subcarrier spacings of NB-IoT, in kHz", "spacing", 1, Spacing::NAMES),
    ("Periods of discovery signals, in subframes", "dmtc_period", 2, DmtcPeriod::NAMES),
    ("Frame structures", "duplex", 2, Duplex::NAMES),
    ("Cyclic prefixes", "cp", 1, CyclicPrefix::NAMES),
    ("Kinds of subframe", "subframe", 2, SubframeKind::NAMES),
    ("What DwPTS carries", "dwpts", 2, DwPts::NAMES),
    ("Kinds of pending grant", "grant", 4, GrantKind::NAMES),
];

pub(crate) struct ConstantGroup {
    pub title: &'static str,
    /// The name of its type, if it is a whole set of codes.
    pub enumeration: Option<&'static str>,
    pub constants: Vec<Constant>,
}

pub(crate) struct Constant {
    pub name: String,
    pub logic: String,
    pub value: String,
    pub doc: Option<&'static str>,
}

fn spelled(name: &str) -> String {
    name.to_ascii_uppercase().replace(['-', '/', '.'], "_")
}

/// The constant for `code` among `names`, if the package can have one.
pub(super) fn name_of(names: &[Named], code: u32) -> Option<String> {
    let (_, prefix, ..) = CODES.iter().find(|it| it.3 == names)?;
    Some(spelled(&format!("{prefix}_{}", names.get(code as usize)?.name)))
}

fn constant(name: &str, width: u32, value: impl Into<u32>) -> Constant {
    Constant {
        name: spelled(name),
        logic: logic(width),
        value: literal(width, value.into()),
        doc: None,
    }
}

fn address(name: &str, width: u32, address: u16) -> Constant {
    Constant { value: format!("{width}'h{address:03X}"), ..constant(name, width, address) }
}

fn numbered<'a>(prefix: &str, width: u32, names: impl Iterator<Item = &'a str>) -> Vec<Constant> {
    names
        .zip(0u32..)
        .map(|(name, code)| constant(&format!("{prefix}_{name}"), width, code))
        .collect()
}

fn codes(prefix: &str, width: u32, names: &[Named], are_explained: bool) -> Vec<Constant> {
    let constants = numbered(prefix, width, names.iter().map(|named| named.name));
    let explained = |(it, named): (Constant, &Named)| Constant {
        doc: are_explained.then_some(named.doc),
        ..it
    };
    constants.into_iter().zip(names).map(explained).collect()
}

fn kinds(prefix: &str, layouts: &[Layout]) -> Vec<Constant> {
    numbered(prefix, KIND.width, layouts.iter().map(|layout| layout.name))
}

/// The settings of `b`, if they are constants.
fn settings(b: &BlockView) -> Vec<Constant> {
    let unqualified = |value: String| value.replace(&format!("{}::", b.pkg), "");
    let fields = b.tables.iter().filter(|_| !b.programmable).flat_map(|table| {
        table.layout.fields.iter().map(move |field| Constant {
            name: spelled(&format!("{}_{}", table.layout.name, field.name)),
            logic: field.logic.clone(),
            value: unqualified(field.value_in(&table.reset)),
            doc: Some(field.doc),
        })
    });
    let lookups = model::TABLES.iter().filter_map(|table| {
        let (name, logic) = (spelled(table.name), logic(table.width));
        let value = unqualified(b.fixed_value(table)?);
        Some(Constant { name, logic, value, doc: Some(table.doc) })
    });
    fields.chain(lookups).collect()
}

pub(super) fn all_groups(b: &BlockView) -> Vec<ConstantGroup> {
    let states = |machine: &'static model::Machine| {
        let MachineView { name, width, states, .. } = MachineView::of(machine, b);
        let doc = move |doc| (name == PROCESS.name).then_some(doc);
        states.into_iter().map(move |it| Constant {
            doc: doc(it.doc),
            ..constant(&format!("{name}_{}", it.name), width, it.code)
        })
    };
    let registers =
        REGISTERS.iter().map(|it| address(&format!("addr_{}", it.name), ADDRESS_BITS, it.address));
    let count = |name: String, count: u32| Constant {
        name,
        logic: "int".to_owned(),
        value: count.to_string(),
        doc: None,
    };
    let widths = b.packed_records().map(|it| count(it.width_name(), it.packed_width()));
    let offsets =
        [&b.cell, &b.buffer, &b.pending, &b.grant_ext].into_iter().flat_map(|it| it.offsets());
    let numbers = vec![
        ("Serving cells", vec![count("CELLS".to_owned(), b.cells as u32)]),
        ("Widths of the packed records that cross module ports", widths.collect()),
        ("Field offsets in those records", offsets.map(|(name, lsb)| count(name, lsb)).collect()),
        (
            "Delays in subframes (TS 36.213 8.0)",
            vec![
                constant("lead", 3, LEAD_SUBFRAMES),
                constant("short_lead", 3, model::SHORT_LEAD),
                constant("fdd_delay", 3, model::FDD_DELAY),
                constant("cross_duplex_delay", 3, model::CROSS_DUPLEX_DELAY),
                constant("activation_delay", 4, model::ACTIVATION_DELAY),
                constant("max_ack_delay", 4, model::LONGEST_DELAY),
            ],
        ),
        (
            "Special values of a grant (TS 36.213 8.6)",
            vec![
                constant("highest_sizing_mcs", 5, model::HIGHEST_SIZING_MCS),
                constant("csi_only_mcs", 5, model::CSI_ONLY_MCS),
                constant("csi_only_max_rb", 7, model::CSI_ONLY_MAX_RB),
                constant("wide_csi_max_rb", 7, model::WIDE_CSI_MAX_RB),
            ],
        ),
        (
            "Semi-persistent scheduling (TS 36.213 9.2, TS 36.321 7.4)",
            vec![
                constant("highest_activation_mcs", 5, model::HIGHEST_ACTIVATION_MCS),
                constant("release_mcs", 5, model::RELEASE_MCS),
                constant("sps_offset_bias", 4, model::OFFSET_BIAS),
            ],
        ),
        (
            "Bundles (TS 36.321 5.4.2.1)",
            vec![
                constant("bundle_size", 4, model::BUNDLE_SIZE),
                constant("first_bundle", 4, model::FIRST_BUNDLE as u32),
            ],
        ),
        (
            "The special subframe with a PUSCH",
            vec![constant("uppts_special_subframe", 4, model::UPPTS_SPECIAL_SUBFRAME)],
        ),
        (
            "The most bits of HARQ-ACK (TS 36.212 5.2.3.1)",
            vec![
                constant("format3_max_tdd_bits", 8, model::TDD_CAPACITY),
                constant("format3_max_bits", 8, model::CAPACITY),
                constant("format3_max_bits_with_csi", 8, model::JOINT_CAPACITY),
                constant("most_ack_bits", 8, model::MOST_ACK_BITS),
            ],
        ),
        (
            "Indices of SR and SRS (TS 36.213 8.2, 10.1.5)",
            vec![
                constant("sr_bias", 10, model::SR_BIAS),
                constant("first_short_period_sr", 8, model::FIRST_SHORT_PERIOD_SR),
                constant("fdd_short_periods", 10, model::FDD_SHORT_PERIODS),
                constant("tdd_short_periods", 10, model::TDD_SHORT_PERIODS),
                constant("last_fdd_index", 10, model::LAST_FDD_INDEX),
                constant("last_fdd_request_index", 5, model::LAST_FDD_REQUEST_INDEX),
            ],
        ),
        (
            "Asynchronous HARQ: the processes of a repeated pair, and delays in subframes (TS 36.213 6.1.1, 8.0)",
            vec![
                constant("ul_index_process_modulus", 5, model::PAIR_MODULUS),
                constant("rar_delay", 3, model::RESPONSE_DELAY),
                constant("lsb_delay_0", 4, model::LSB_DELAYS[0]),
                constant("lsb_delay_6", 4, model::LSB_DELAYS[1]),
            ],
        ),
        (
            "Short TTI: slots from a grant to its PUSCH, and the bits of format 3 (TS 36.213 8.0, 10.1)",
            vec![
                constant("slot_delay", 4, model::SLOT_DELAY),
                constant("slot_format3_max_bits", 5, model::SLOT_CAPACITY),
            ],
        ),
        (
            "The precoding field of a DCI 7-0B: how many values it has with 2 and with 4 ports, and the first for two layers (TS 36.212 5.3.3.1.16)",
            vec![
                constant("short_values_2", 6, model::SHORT_VALUES[0]),
                constant("short_values_4", 6, model::SHORT_VALUES[1]),
                constant("two_layers", 6, model::TWO_LAYERS),
            ],
        ),
        (
            "LAA: the I_MCS that disables a block, and the subframes of a discovery window (TS 36.213 8.0)",
            vec![
                constant("laa_disabling_mcs", 5, model::LAA_DISABLING_MCS),
                constant("dmtc_length", 8, model::DMTC_LENGTH),
            ],
        ),
        (
            "NB-IoT: the 8 subframes after a DCI, less the 3 of them that are decided already (TS 36.213 16.5.1)",
            vec![constant("nb_dci_gap", 3, model::HOLD_OFF)],
        ),
        (
            "NB-IoT: the lead time and the 3 subframes after an NPUSCH in which its process has no DCI (TS 36.213 16.6)",
            vec![constant("nb_npusch_gap", 3, model::REST)],
        ),
        (
            "NB-IoT: k0 of Msg3, and that less the 8 subframes after its response (TS 36.213 16.3.3)",
            vec![
                constant("msg3_delay", 6, model::MSG3_DELAY),
                constant("msg3_wait", 6, model::MSG3_WAIT),
            ],
        ),
        (
            "LTE-M and NB-IoT: special values of a grant (TS 36.213 8.6.1, 16.5.1.2, 16.6.3)",
            vec![
                constant("release_i_sc", 6, model::RELEASE_I_SC),
                constant("highest_mode_b_mcs", 5, model::HIGHEST_MODE_B_MCS),
                constant("highest_tone_mcs", 5, model::HIGHEST_NPUSCH_MCS[0]),
                constant("highest_npusch_mcs", 5, model::HIGHEST_NPUSCH_MCS[1]),
            ],
        ),
        (
            "Subframes until an uplink gap begins, and until it ends (TS 36.211 5.3.4, 10.1.3.6)",
            vec![
                constant("ul_gap_start", 9, model::BURST),
                constant("ul_gap_end", 9, model::BURST_PERIOD),
            ],
        ),
    ];
    let sets = CODES.iter().map(|&(title, prefix, width, names)| ConstantGroup {
        title,
        // Yosys 0.23 cannot see an enum from a function of the package, and these have functions.
        enumeration: (names != GrantKind::NAMES).then_some(prefix),
        constants: codes(prefix, width, names, names == GrantKind::NAMES),
    });
    let others = [
        ("Kinds of input word that some module decodes", kinds("in", Input::LAYOUTS)),
        ("Kinds of output word", kinds("out", Output::LAYOUTS)),
        ("States of a HARQ process", states(&PROCESS).collect()),
        ("FSM states whose encoding the debug words fix", {
            [&model::RANDOM_ACCESS, &model::SPS, &model::ACTIVATION, &model::REQUEST]
                .into_iter()
                .flat_map(states)
                .collect()
        }),
        (
            "Register addresses",
            registers.chain([address("cell_stride", ADDRESS_BITS, model::CELL_STRIDE)]).collect(),
        ),
        (
            "Debug addresses",
            (model::Shared::ALL.iter())
                .map(|&it| (it.to_string(), model::DebugWord::Shared(it).address()))
                .chain(
                    model::Own::ALL
                        .iter()
                        .map(|&it| (it.to_string(), model::DebugWord::Own(it, 0).address())),
                )
                .chain([
                    ("async_grant".to_owned(), model::ASYNC_ADDRESS),
                    ("reception".to_owned(), model::RECEPTION_ADDRESS),
                    ("cell_state".to_owned(), model::CELL_STATE_ADDRESS),
                ])
                .map(|(name, it)| address(&format!("dbg_{name}"), DEBUG_ADDRESS_BITS, it))
                .collect(),
        ),
    ];
    let plain = |(title, constants)| ConstantGroup { title, enumeration: None, constants };
    let others = others.into_iter().chain([(
        "The fixed radio configuration, and last what follows from it. Change them only together.",
        settings(b),
    )]);
    numbers.into_iter().map(plain).chain(sets).chain(others.map(plain)).collect()
}

//! Every constant that the package can have.

use harqgen_model::internal::{
    self as model, ADDRESS_BITS, DEBUG_ADDRESS_BITS, DwPts, GrantKind, KIND, LEAD_SUBFRAMES,
    Layout, Named, PROCESS, REGISTERS, SEQUENCER, SubframeKind,
};
use harqgen_model::{
    AckMode, Assignment, Blocks, Channel, Class, ControlChannel, CyclicPrefix, Dci, DropReason,
    Duplex, EimtaPeriod, Extent, FlushReason, Input, Output, PucchFormat, RejectReason, Resource,
    Rnti, SearchSpace, ShortTti, Signal, SrsSet, Transmission, UlIndex,
};

use super::{bits_for, literal, logic};

pub(crate) struct ConstantGroup {
    pub title: &'static str,
    pub constants: Vec<Constant>,
}

pub(crate) struct Constant {
    pub name: String,
    pub logic: String,
    pub value: String,
}

fn constant(name: &str, width: u32, value: impl Into<u32>) -> Constant {
    let name = name.to_ascii_uppercase().replace('-', "_");
    Constant { name, logic: logic(width), value: literal(width, value.into()) }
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

fn codes(prefix: &str, width: u32, names: &[Named]) -> Vec<Constant> {
    numbered(prefix, width, names.iter().map(|named| named.name))
}

fn kinds(prefix: &str, layouts: &[Layout]) -> Vec<Constant> {
    numbered(prefix, KIND.width, layouts.iter().map(|layout| layout.name))
}

pub(super) fn all_groups() -> Vec<(&'static str, Vec<Constant>)> {
    let states = |it: model::Machine| codes(it.name, bits_for(it.states.len()), it.states);
    let registers =
        REGISTERS.iter().map(|it| address(&format!("addr_{}", it.name), ADDRESS_BITS, it.address));
    vec![
        (
            "Delays in subframes (TS 36.213 8.0)",
            vec![
                constant("lead", 3, LEAD_SUBFRAMES),
                constant("short_lead", 3, model::SHORT_LEAD),
                constant("fdd_delay", 3, model::FDD_DELAY),
                constant("cross_duplex_delay", 3, model::CROSS_DUPLEX_DELAY),
                constant("activation_delay", 4, model::ACTIVATION_DELAY),
                constant("longest_delay", 4, model::LONGEST_DELAY),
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
                constant("offset_bias", 4, model::OFFSET_BIAS),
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
            "How well a process suits a bundle's grant, best first",
            codes("claim", 3, model::Claim::NAMES),
        ),
        (
            "The special subframe with a PUSCH",
            vec![constant("uppts_special_subframe", 4, model::UPPTS_SPECIAL_SUBFRAME)],
        ),
        (
            "The most bits of HARQ-ACK (TS 36.212 5.2.3.1)",
            vec![
                constant("tdd_capacity", 8, model::TDD_CAPACITY),
                constant("capacity", 8, model::CAPACITY),
                constant("joint_capacity", 8, model::JOINT_CAPACITY),
                constant("most_ack_bits", 8, model::MOST_ACK_BITS),
            ],
        ),
        (
            "Indices of SR and SRS (TS 36.213 8.2, 10.1.5)",
            vec![
                constant("sr_bias", 10, model::SR_BIAS),
                constant("first_quick_sr_index", 8, model::FIRST_QUICK_SR_INDEX),
                constant("fdd_quick_indices", 10, model::FDD_QUICK_INDICES),
                constant("tdd_quick_indices", 10, model::TDD_QUICK_INDICES),
                constant("last_fdd_index", 10, model::LAST_FDD_INDEX),
                constant("last_fdd_request_index", 5, model::LAST_FDD_REQUEST_INDEX),
            ],
        ),
        (
            "Asynchronous HARQ (TS 36.213 6.1.1, 8.0, 16.5.1)",
            vec![
                constant("pair_modulus", 5, model::PAIR_MODULUS),
                constant("response_delay", 3, model::RESPONSE_DELAY),
                constant("slot_delay", 4, model::SLOT_DELAY),
                constant("slot_capacity", 5, model::SLOT_CAPACITY),
                constant("lsb_delay_0", 4, model::LSB_DELAYS[0]),
                constant("lsb_delay_6", 4, model::LSB_DELAYS[1]),
                constant("laa_disabling_mcs", 5, model::LAA_DISABLING_MCS),
                constant("dmtc_length", 8, model::DMTC_LENGTH),
                constant("lull", 3, model::LULL),
                constant("msg3_wait", 6, model::MSG3_WAIT),
                constant("msg3_delay", 6, model::MSG3_DELAY),
                constant("rest", 3, model::REST),
                constant("release_i_sc", 6, model::RELEASE_I_SC),
                constant("highest_mode_b_mcs", 5, model::HIGHEST_MODE_B_MCS),
                constant("highest_tone_mcs", 5, model::HIGHEST_NPUSCH_MCS[0]),
                constant("highest_npusch_mcs", 5, model::HIGHEST_NPUSCH_MCS[1]),
                constant("short_values_2", 6, model::SHORT_VALUES[0]),
                constant("short_values_4", 6, model::SHORT_VALUES[1]),
                constant("two_layers", 6, model::TWO_LAYERS),
                constant("burst", 9, model::BURST),
                constant("burst_period", 9, model::BURST_PERIOD),
            ],
        ),
        ("Kinds of UE", codes("class", 2, Class::NAMES)),
        ("Lengths of a short TTI", codes("short_tti", 2, ShortTti::NAMES)),
        ("The subframes that a repetition can use", codes("validity", 2, model::Validity::NAMES)),
        ("What a cancellation takes back", codes("extent", 2, Extent::NAMES)),
        ("Kinds of input word", kinds("in", Input::LAYOUTS)),
        ("Kinds of output word", kinds("out", Output::LAYOUTS)),
        ("DCI formats", codes("dci", 5, Dci::NAMES)),
        ("RNTIs", codes("rnti", 4, Rnti::NAMES)),
        ("Search spaces", codes("space", 3, SearchSpace::NAMES)),
        ("Control channels", codes("control", 3, ControlChannel::NAMES)),
        ("What a DCI is for", codes("purpose", 3, model::Purpose::NAMES)),
        ("The transport blocks of a DCI", codes("blocks", 2, Blocks::NAMES)),
        ("Periods of eIMTA", codes("eimta_period", 2, EimtaPeriod::NAMES)),
        ("UL index", codes("ul_index", 2, UlIndex::NAMES)),
        ("Kinds of transmission", codes("tx", 3, Transmission::NAMES)),
        ("Reasons for a flush", codes("flush", 8, FlushReason::NAMES)),
        ("What needs a HARQ-ACK", codes("assignment", 2, Assignment::NAMES)),
        ("Kinds of HARQ-ACK", codes("ack_mode", 2, AckMode::NAMES)),
        ("Forms of a HARQ-ACK", codes("form", 3, model::Form::NAMES)),
        (
            "What the states of channel selection are",
            codes("arrangement", 3, model::Arrangement::NAMES),
        ),
        ("Channels", codes("channel", 1, Channel::NAMES)),
        ("PUCCH formats", codes("format", 4, PucchFormat::NAMES)),
        ("Kinds of PUCCH resource", codes("resource", 4, Resource::NAMES)),
        ("Parameter sets of an SRS", codes("srs_set", 3, SrsSet::NAMES)),
        ("Signals", codes("signal", 3, Signal::NAMES)),
        ("Reasons for dropping one", codes("drop", 8, DropReason::NAMES)),
        ("Reasons for a rejection", codes("reject", 8, RejectReason::NAMES)),
        ("Frame structures", codes("duplex", 2, Duplex::NAMES)),
        ("Cyclic prefixes", codes("cp", 1, CyclicPrefix::NAMES)),
        ("Kinds of subframe", codes("subframe", 2, SubframeKind::NAMES)),
        ("What DwPTS carries", codes("dwpts", 2, DwPts::NAMES)),
        ("What an occasion was granted by", codes("grant", 4, GrantKind::NAMES)),
        ("States of a HARQ process", states(PROCESS)),
        ("States that other modules look for", {
            [SEQUENCER, model::RANDOM_ACCESS, model::SPS, model::ACTIVATION, model::REQUEST]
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
                    ("order".to_owned(), model::ORDER_ADDRESS),
                    ("reception".to_owned(), model::RECEPTION_ADDRESS),
                    ("cell_state".to_owned(), model::CELL_STATE_ADDRESS),
                ])
                .map(|(name, it)| address(&format!("dbg_{name}"), DEBUG_ADDRESS_BITS, it))
                .collect(),
        ),
    ]
}

//! Whether an input row has every field that steers the UE.
//!
//! A field that other rows have and this one lacks may be anything. One that no row has is taken to
//! be an ordinary value: legal, and the default if it only marks an exception, as `no_pdu` does.

use harqgen_model::internal::{CSI_ONLY_MCS, Word};
use harqgen_model::{Blocks, Class, Config, Dci, Duplex, Input, ShortTti};

use super::fields::{CELL, grant};
use super::profile::Profile;
use crate::trace::Logged;
use crate::trace::kinds::{input, output};

macro_rules! bits {
    ($kind:ident: $($name:literal)+) => { const { input::bits(input::$kind, &[$($name),+]) } };
}

/// The fields that a row lacks.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Lack {
    /// Those that may be anything.
    pub lost: Word,
    /// Those that the log never has, and that have no default to go by.
    pub unlogged: Word,
}

impl Lack {
    pub fn is_none(self) -> bool {
        self.lost | self.unlogged == 0
    }
}

pub(super) struct Completeness {
    /// For each kind, the fields that steer this UE whatever the row's other fields are.
    steering: [Word; input::COUNT],
    /// For each kind, those that may bear on nothing.
    optional: [Word; input::COUNT],
    /// For each kind of output, the fields that follow from one that the log never has.
    pub unpredictable: [Word; output::COUNT],
}

fn when(holds: bool, bits: Word) -> Word {
    if holds { bits } else { 0 }
}

/// Whether the cell `index` has processes that a DCI or SPS names.
pub(super) fn has_named_processes(config: &Config, index: usize) -> bool {
    let cell = &config.cells[index];
    !config.is_synchronous(index)
        || cell.short_processing_time
        || cell.short_tti != ShortTti::None
        || index == 0 && config.has_asynchronous_sps()
}

impl Completeness {
    pub fn new(config: &Config, profile: &Profile) -> Self {
        let any = |holds: &dyn Fn(usize, &harqgen_model::Cell) -> bool| {
            config.serving().any(|(index, cell)| holds(index, cell))
        };
        let (ue, is_iot) = (&config.ue, config.ue.class != Class::Lte);
        let is_named = any(&|index, _| has_named_processes(config, index));
        let is_indexed = any(&|index, cell| {
            let has_more = cell.uppts_pusch || has_named_processes(config, index);
            cell.duplex == Duplex::Tdd && (cell.tdd_config == 0 || cell.tdd_config == 6 && has_more)
        });
        let has_formats = is_named || any(&|_, cell| cell.ul_transmission_mode > 1);
        let has_rntis = config.sps.enabled || config.aul.enabled || ue.pur;
        let has_one_process = ue.class == Class::NbIot && !ue.two_processes;
        let has_dai = config.pucch.enabled && config.primary().duplex == Duplex::Tdd;
        let takes_requests = any(&|_, cell| cell.srs_request_index.is_some());
        let has_codewords = any(&|_, cell| cell.has_two_codewords());

        let mut steering: [Word; input::COUNT] =
            std::array::from_fn(|kind| Input::LAYOUTS[kind].mask() & !CELL.mask());
        steering[input::GRANT] = bits!(GRANT: "ndi")
            | when(!is_iot || has_rntis, bits!(GRANT: "mcs"))
            | when(has_formats && !any(&|_, it| it.short_processing_time), bits!(GRANT: "dci"))
            | when(has_rntis, bits!(GRANT: "rnti"))
            | when(any(&|_, cell| cell.short_processing_time), bits!(GRANT: "space"))
            | when(is_indexed, bits!(GRANT: "ul_index"))
            | when(is_named && !has_one_process, bits!(GRANT: "process"))
            | when(has_dai, bits!(GRANT: "dai"))
            | when(takes_requests, bits!(GRANT: "srs_request"));
        steering[input::PHICH] = bits!(PHICH: "ack") | when(is_indexed, bits!(PHICH: "i_phich"));
        steering[input::PDSCH] = bits!(PDSCH: "ack")
            | when(has_codewords, bits!(PDSCH: "ack2"))
            | when(has_dai, bits!(PDSCH: "dai"))
            | when(takes_requests, bits!(PDSCH: "srs_request"));
        steering[input::FEEDBACK] = bits!(FEEDBACK: "acks")
            | when(config.aul.transmission_mode > 1, bits!(FEEDBACK: "acks2"));
        steering[input::RAR] = bits!(RAR: "rb_start" "n_rb" "mcs" "ul_delay")
            | when(is_iot || config.primary().pusch_enhancements, bits!(RAR: "i_rep"))
            | when(ue.class == Class::NbIot, bits!(RAR: "i_delay" "i_sc"));

        let mut optional = [0; input::COUNT];
        optional[input::GRANT] = bits!(GRANT: "i_rep" "i_delay" "i_ru" "i_sc" "timing_offset")
            | bits!(GRANT: "precoding" "mcs2" "ndi2" "no_pdu2" "later_ndi" "later_rv")
            | bits!(GRANT: "ul_index" "dai" "srs_request")
            | when(!is_named, bits!(GRANT: "process" "rv" "dmrs_pattern" "tpc"));
        optional[input::PDSCH] = bits!(PDSCH: "ack2" "srs_request");
        optional[input::FEEDBACK] = bits!(FEEDBACK: "acks2");
        if profile.has_writes {
            // Other settings may give any field a meaning.
            optional.fill(0);
        }
        Self { steering, optional, unpredictable: unpredictable(profile, is_named) }
    }

    pub fn lack(&self, profile: &Profile, row: &Logged) -> Lack {
        if profile.is_complete {
            return Lack::default();
        }
        let kind = row.kind();
        let steering = self.steering[kind] | if kind == input::GRANT { of_format(row) } else { 0 };
        let (usual, missing) = (profile.fields(kind), !row.known);
        let second = when(kind == input::GRANT && has_second(row), bits!(GRANT: "no_pdu2"));
        Lack {
            lost: missing & usual & (steering | second | !self.optional[kind]),
            unlogged: missing & !usual & steering,
        }
    }
}

fn has_second(row: &Logged) -> bool {
    grant::BLOCKS.read(row.word) != Blocks::First as u32
}

/// The fields that steer because of a grant's other fields (TS 36.212 5.3.3.1, 6.4.3.1).
fn of_format(row: &Logged) -> Word {
    let read = |field: harqgen_model::internal::Field| field.read(row.word);
    let by_format = match Dci::ALL.get(read(grant::DCI) as usize) {
        Some(Dci::Format4 | Dci::Format70B) => bits!(GRANT: "precoding"),
        Some(Dci::Format0A | Dci::Format0B) => bits!(GRANT: "timing_offset"),
        Some(Dci::Format4A | Dci::Format4B) => bits!(GRANT: "timing_offset" "precoding"),
        Some(Dci::Format0C | Dci::Format60A | Dci::Format60B) => bits!(GRANT: "i_rep"),
        Some(Dci::FormatN0) => bits!(GRANT: "i_rep" "i_delay" "i_ru" "i_sc"),
        _ => 0,
    };
    let may_be_report =
        read(grant::MCS) == u32::from(CSI_ONLY_MCS) && row.get(grant::CSI) != Some(0);
    by_format
        | when(has_second(row), bits!(GRANT: "mcs2" "ndi2"))
        | when(read(grant::FURTHER) > 0, bits!(GRANT: "later_ndi" "later_rv"))
        | when(read(grant::SUB_PRB) > 0, bits!(GRANT: "i_ru"))
        | when(may_be_report, bits!(GRANT: "csi" "n_rb"))
}

fn unpredictable(profile: &Profile, is_named: bool) -> [Word; output::COUNT] {
    let lacks = |kind, name| profile.fields(kind) & input::bits(kind, &[name]) == 0;
    let mut bits = [0; output::COUNT];
    for name in
        ["rb_start", "n_rb", "dmrs", "mcs", "csi"].into_iter().chain(is_named.then_some("rv"))
    {
        bits[output::PUSCH] |=
            when(lacks(input::GRANT, name), output::bits(output::PUSCH, &[name]));
    }
    bits[output::PHICH_DUE] = when(
        lacks(input::GRANT, "rb_start") || lacks(input::GRANT, "dmrs"),
        output::bits(output::PHICH_DUE, &["n_group", "n_seq"]),
    );
    bits[output::HARQ_ACK] =
        when(lacks(input::PDSCH, "n_cce"), output::bits(output::HARQ_ACK, &["n_pucch"]));
    bits
}

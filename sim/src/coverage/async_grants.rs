//! The crosses of asynchronous HARQ, and the words that hit them.

use harqgen_model::internal::{LEAD_SUBFRAMES, Rule, rules};
use harqgen_model::{
    Class, Config, DropReason, Duplex, Extent, Output, PucchFormat, Pusch, Rnti, Spacing,
    StartOffset, Transmission,
};

use super::plan::Bin;

/// What an asynchronous PUSCH belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Family {
    Spt,
    Slot,
    Subslot,
    Enhanced,
    Laa,
    Autonomous,
    ModeA,
    ModeB,
    Narrowband,
    NarrowTone,
}

const FAMILIES: [(Family, &str, Rule); 10] = [
    (Family::Spt, "short processing time", rules::SPT_TIMING),
    (Family::Slot, "slot", rules::SHORT_TIMING),
    (Family::Subslot, "subslot", rules::SHORT_TIMING),
    (Family::Enhanced, "DCI 0C", rules::ENHANCEMENTS),
    (Family::Laa, "LAA", rules::LAA_TIMING),
    (Family::Autonomous, "autonomous", rules::AUTONOMOUS),
    (Family::ModeA, "mode A", rules::REPETITION),
    (Family::ModeB, "mode B", rules::REPETITION),
    (Family::Narrowband, "NB-IoT at 15 kHz", rules::NPUSCH_TIMING),
    (Family::NarrowTone, "NB-IoT at 3.75 kHz", rules::NPUSCH_TIMING),
];

/// A cross of this module.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Cross {
    Sent(Family, Transmission),
    AcrossWrap(Family),
    InTdd(Family),
    Msg3(Family),
    OnSps(Family),
    Process(u8),
    Subcarriers(bool, u8),
    Offset(StartOffset),
    Cancelled(DropReason, Extent),
    ShortAck(bool, PucchFormat),
    ShortSr(bool),
}

pub(super) fn add_crosses(add: &mut impl FnMut(&str, String, Rule, Bin)) {
    use Family::*;
    let mut add = |group, name, rule, cross| add(group, name, rule, Bin::AsyncGrant(cross));
    for (family, name, rule) in FAMILIES {
        let resent =
            if family == Autonomous { Transmission::NonAdaptive } else { Transmission::Adaptive };
        for tx in [Transmission::New, resent] {
            add("asynchronous PUSCH", format!("{tx}, {name}"), rule, Cross::Sent(family, tx));
        }
        let crosses = [
            ("across the SFN wrap", true, rule, Cross::AcrossWrap(family)),
            ("in TDD", !matches!(family, Subslot | Laa | Autonomous), rule, Cross::InTdd(family)),
            (
                "Msg3",
                matches!(family, Enhanced | ModeA | ModeB | Narrowband | NarrowTone),
                rules::REPEATED_MSG3,
                Cross::Msg3(family),
            ),
            (
                "on SPS",
                matches!(family, Slot | Subslot | Enhanced | ModeA | Narrowband),
                rules::ASYNCHRONOUS_SPS,
                Cross::OnSps(family),
            ),
        ];
        for (what, _, rule, cross) in crosses.into_iter().filter(|it| it.1) {
            add("asynchronous PUSCH", format!("{what}, {name}"), rule, cross);
        }
    }
    for process in 0..16 {
        add(
            "asynchronous PUSCH",
            format!("process {process}"),
            rules::ASYNCHRONOUS,
            Cross::Process(process),
        );
    }
    for (is_narrowband, counts, rule) in
        [(false, &[2, 3, 6][..], rules::SUB_PRB), (true, &[1, 3, 6, 12], rules::NPUSCH_TIMING)]
    {
        for &count in counts {
            let name = format!("{count} in {}", if is_narrowband { "NB-IoT" } else { "LTE-M" });
            add("subcarriers", name, rule, Cross::Subcarriers(is_narrowband, count));
        }
    }
    for &offset in StartOffset::ALL {
        add("start offset", offset.to_string(), rules::AUTONOMOUS, Cross::Offset(offset));
    }
    for (reason, extent, rule) in [
        (DropReason::ShortTti, Extent::Cell, rules::SHORT_COLLISION),
        (DropReason::ShortTti, Extent::All, rules::SHORT_COLLISION),
        (DropReason::Skipped, Extent::Pusch, rules::SHORT_COLLISION),
        (DropReason::Lbt, Extent::Pusch, rules::LAA_TIMING),
    ] {
        add("cancelled", format!("{extent} for {reason}"), rule, Cross::Cancelled(reason, extent));
    }
    for (is_subslot, part) in [(false, "slot"), (true, "subslot")] {
        add(
            "short control",
            format!("SR in a {part}"),
            rules::SHORT_CONTROL,
            Cross::ShortSr(is_subslot),
        );
        let long = (!is_subslot).then_some(PucchFormat::Format3);
        for format in [PucchFormat::None, PucchFormat::Format1a, PucchFormat::Format1b]
            .into_iter()
            .chain(long)
        {
            add(
                "short control",
                format!("HARQ-ACK in a {part}, format {format}"),
                rules::SHORT_CONTROL,
                Cross::ShortAck(is_subslot, format),
            );
        }
    }
}

fn family(config: &Config, pusch: &Pusch) -> Option<Family> {
    let cell = &config.cells[usize::from(pusch.cell)];
    Some(match config.ue.class {
        Class::CeModeA => Family::ModeA,
        Class::CeModeB => Family::ModeB,
        Class::NbIot if config.ue.subcarrier_spacing == Spacing::Khz15 => Family::Narrowband,
        Class::NbIot => Family::NarrowTone,
        _ if pusch.slot.is_some() => Family::Slot,
        _ if pusch.subslot.is_some() => Family::Subslot,
        _ if pusch.rnti == Rnti::Autonomous => Family::Autonomous,
        _ if cell.duplex == Duplex::Laa => Family::Laa,
        _ if cell.pusch_enhancements => Family::Enhanced,
        _ if pusch.rnti == Rnti::Cell && cell.short_processing_time => Family::Spt,
        _ => return None,
    })
}

fn sent(config: &Config, pusch: &Pusch, family: Family) -> Vec<Cross> {
    let crosses = [
        (true, Cross::Sent(family, pusch.tx)),
        (true, Cross::Process(pusch.process)),
        (true, Cross::Subcarriers(config.ue.class == Class::NbIot, pusch.n_sc)),
        (pusch.time.count() < LEAD_SUBFRAMES.into(), Cross::AcrossWrap(family)),
        (config.cells[usize::from(pusch.cell)].duplex == Duplex::Tdd, Cross::InTdd(family)),
        (pusch.msg3, Cross::Msg3(family)),
        (pusch.rnti.is_persistent(), Cross::OnSps(family)),
        (family == Family::Autonomous, Cross::Offset(pusch.start_offset)),
    ];
    crosses.into_iter().filter_map(|(holds, cross)| holds.then_some(cross)).collect()
}

/// The crosses that `output` hits.
pub(super) fn hits(config: &Config, output: &Output) -> impl Iterator<Item = Bin> + use<> {
    let crosses = match output {
        Output::Pusch(pusch) if pusch.asynchronous => {
            family(config, pusch).map(|it| sent(config, pusch, it)).unwrap_or_default()
        }
        Output::Cancelled(it) => vec![Cross::Cancelled(it.reason, it.extent)],
        Output::HarqAck(it) if it.slot.or(it.subslot).is_some() => {
            vec![Cross::ShortAck(it.subslot.is_some(), it.format)]
        }
        Output::Sr(it) if it.slot.or(it.subslot).is_some() => {
            vec![Cross::ShortSr(it.subslot.is_some())]
        }
        _ => Vec::new(),
    };
    crosses.into_iter().map(Bin::AsyncGrant)
}

//! The crosses of uplink control and sounding, and the words that hit them.

use harqgen_model::internal::{Form, Rule, rules};
use harqgen_model::{
    AckMode, Channel, Config, Duplex, Output, PucchFormat, Resource, Signal, SrsSet,
};

use super::plan::Bin;

/// A cross of this module.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Cross {
    Reported(Channel, Form, AckMode),
    Format(PucchFormat, bool),
    Resource(Resource),
    AckOnCell(u8),
    Bundled(u8),
    Repetition(u8),
    AcrossWrap(Signal, Duplex),
    SrPorts(u8),
    Exhausted(u8),
    SrsOnCell(u8, u8),
    Set(SrsSet),
    Antenna(u8),
}

/// The forms that each mode can give HARQ-ACK on `channel`.
fn forms(channel: Channel, mode: AckMode) -> &'static [Form] {
    use Form::*;
    match (channel, mode) {
        (Channel::Pucch, AckMode::Bundling) => &[Plain, Count],
        (Channel::Pucch, AckMode::Multiplexing) => &[Plain, Count, States],
        (Channel::Pucch, AckMode::ChannelSelection) => &[Plain, Count, States, PerCell],
        (Channel::Pucch, _) => &[Plain, Count, States, Codebook],
        (_, AckMode::Bundling) => &[Plain, Bundle],
        (_, AckMode::Multiplexing) => &[Bundle, States, Codebook],
        (_, AckMode::ChannelSelection) => &[Plain, Bundle, States, Codebook],
        _ => &[Plain, Codebook],
    }
}

pub(super) fn add_crosses(add: &mut impl FnMut(&str, String, Rule, Bin)) {
    let mut add = |group, name, rule, cross| add(group, name, rule, Bin::Control(cross));
    for (&channel, rule) in Channel::ALL.iter().zip([rules::ACK_TIMING, rules::ACK_ON_PUSCH]) {
        for &mode in AckMode::ALL {
            for &form in forms(channel, mode) {
                add(
                    "form of HARQ-ACK",
                    format!("{form} on {channel} in mode {mode}"),
                    rule,
                    Cross::Reported(channel, form, mode),
                );
            }
        }
    }
    for &format in &PucchFormat::ALL[1..] {
        add("PUCCH format", format.to_string(), rules::UCI_ROUTE, Cross::Format(format, false));
        if !format.to_string().starts_with(['2', '4']) {
            add(
                "PUCCH format",
                format!("{format}, shortened"),
                rules::SHORTENING,
                Cross::Format(format, true),
            );
        }
    }
    for &resource in &Resource::ALL[1..] {
        add(
            "PUCCH resource",
            resource.to_string(),
            rules::PUCCH_RESOURCE,
            Cross::Resource(resource),
        );
    }
    for cell in 0..Config::MOST_CELLS as u8 {
        add(
            "HARQ-ACK on a PUSCH",
            format!("cell {cell}"),
            rules::UCI_ROUTE,
            Cross::AckOnCell(cell),
        );
        for (trigger, rule) in (0..).zip([rules::SRS_PERIODIC, rules::SRS_REQUEST]) {
            add(
                "SRS in each cell",
                format!("type {trigger}, cell {cell}"),
                rule,
                Cross::SrsOnCell(cell, trigger),
            );
        }
    }
    for count in 1..=9 {
        add(
            "HARQ-ACK on a PUSCH",
            format!("N_bundled {count}"),
            rules::ACK_ON_PUSCH,
            Cross::Bundled(count),
        );
    }
    for count in [2, 4, 6] {
        add(
            "repeated HARQ-ACK",
            format!("{count} times"),
            rules::ACK_REPETITION,
            Cross::Repetition(count),
        );
    }
    let timings = [rules::ACK_TIMING, rules::SR_OCCASION, rules::UCI_ROUTE, rules::SRS_PERIODIC];
    for (&signal, rule) in Signal::ALL[1..].iter().zip(timings) {
        for duplex in [Duplex::Fdd, Duplex::Tdd] {
            add(
                "signal across the SFN wrap",
                format!("{signal}, {duplex}"),
                rule,
                Cross::AcrossWrap(signal, duplex),
            );
        }
    }
    for number in 0..2 {
        add("SR", format!("{} ports", number + 1), rules::SR_OCCASION, Cross::SrPorts(number + 1));
        add("SRS", format!("antenna {number}"), rules::SRS_ANTENNA, Cross::Antenna(number));
    }
    for limit in [4, 8, 16, 32, 64] {
        add(
            "SR",
            format!("random access after {limit}"),
            rules::SR_PROCEDURE,
            Cross::Exhausted(limit),
        );
    }
    for &set in &SrsSet::ALL[1..] {
        add("SRS", format!("set {set}"), rules::SRS_REQUEST, Cross::Set(set));
    }
}

/// The crosses that `output` hits.
pub(super) fn hits(config: &Config, output: &Output) -> impl Iterator<Item = Bin> + use<> {
    let (signal, cell, time, crosses) = match *output {
        Output::HarqAck(ack) => (
            Signal::HarqAck,
            0,
            ack.time,
            vec![
                Cross::Format(ack.format, ack.shortened),
                match ack.channel {
                    Channel::Pucch => Cross::Resource(ack.resource),
                    _ => Cross::AckOnCell(ack.cell),
                },
                match ack.resource {
                    Resource::Repetition => Cross::Repetition(config.pucch.ack_repetition),
                    _ => Cross::Bundled(ack.n_bundled),
                },
            ],
        ),
        Output::Sr(sr) => (
            Signal::Sr,
            0,
            sr.time,
            vec![Cross::Format(sr.format, sr.shortened), Cross::SrPorts(sr.ports)],
        ),
        Output::Csi(csi) => (Signal::Csi, 0, csi.time, Vec::new()),
        Output::Srs(srs) => {
            let selects =
                config.cells[usize::from(srs.cell)].srs_antenna_selection && srs.trigger == 0;
            let detail = if selects { Cross::Antenna(srs.antenna) } else { Cross::Set(srs.set) };
            (Signal::Srs, srs.cell, srs.time, vec![Cross::SrsOnCell(srs.cell, srs.trigger), detail])
        }
        Output::RandomAccess(access) if access.exhausted => {
            (Signal::Pusch, 0, access.time, vec![Cross::Exhausted(config.pucch.dsr_trans_max)])
        }
        _ => (Signal::Pusch, 0, Default::default(), Vec::new()),
    };
    // It was announced before the wrap.
    let has_crossed =
        time.count() < harqgen_model::internal::LEAD_SUBFRAMES.into() && signal != Signal::Pusch;
    let wrap =
        has_crossed.then_some(Cross::AcrossWrap(signal, config.cells[usize::from(cell)].duplex));
    crosses.into_iter().chain(wrap).map(Bin::Control)
}

//! The rule that governs an output word, as far as the word and the settings tell.

use harqgen_model::internal::{Rule, Word, rules};
use harqgen_model::{
    Channel, Class, Config, DropReason, Duplex, FlushReason, Output, PucchFormat, Pusch, Rnti,
    Signal, Transmission,
};

/// The rule for `field` of an output word; for its being there if that is empty.
pub(crate) fn rule(config: &Config, word: Word, field: &str) -> Rule {
    match (Output::from_word(word), field) {
        (Some(Output::Pusch(pusch)), _) => pusch_rule(config, &pusch, field),
        (Some(Output::PhichDue(_)), "n_group" | "n_seq") => rules::PHICH_RESOURCE,
        (Some(Output::PhichDue(_)), _) => rules::PHICH_TIMING,
        (Some(Output::Flush(it)), _) if it.reason == FlushReason::NoPdu => rules::NO_PDU,
        (Some(Output::Flush(_)), _) => rules::LIMIT,
        (Some(Output::Dropped(it)), _) => drop_rule(config, it.reason, it.signal),
        (Some(Output::Cancelled(it)), _) => drop_rule(config, it.reason, Signal::Pusch),
        (Some(Output::Rejected(it)), _) => it.reason.rule(),
        (Some(Output::HarqAck(it)), _) if it.slot.or(it.subslot).is_some() => rules::SHORT_CONTROL,
        (Some(Output::HarqAck(_)), "") => rules::ACK_TIMING,
        (Some(Output::HarqAck(_)), "cell" | "channel") => rules::UCI_ROUTE,
        (Some(Output::HarqAck(_)), "resource" | "n_pucch") => rules::PUCCH_RESOURCE,
        (Some(Output::HarqAck(it)), _) => match it.format {
            _ if it.channel == Channel::Pusch => rules::ACK_ON_PUSCH,
            PucchFormat::Selection => rules::CHANNEL_SELECTION,
            PucchFormat::Format3 => rules::FORMAT3,
            _ if config.primary().duplex == Duplex::Tdd => rules::ACK_BUNDLING,
            _ => rules::ACK_TIMING,
        },
        (Some(Output::Sr(_) | Output::RandomAccess(_)), _) => rules::SR_PROCEDURE,
        (Some(Output::Csi(_)), _) => rules::UCI_ROUTE,
        (Some(Output::Srs(_)), "antenna" | "n_srs") => rules::SRS_ANTENNA,
        (Some(Output::Srs(it)), _) if it.trigger == 1 => rules::SRS_REQUEST,
        (Some(Output::Srs(_)), _) => rules::SRS_PERIODIC,
        (Some(Output::Shortened(_)), _) => rules::SHORTENING,
        _ => rules::INTERFACE,
    }
}

fn drop_rule(config: &Config, reason: DropReason, signal: Signal) -> Rule {
    match (reason, signal) {
        (DropReason::Gap, Signal::Pusch) => rules::GAP,
        (DropReason::Gap, _) => rules::GAP_CONTROL,
        (DropReason::ShortTti | DropReason::Skipped, _) => rules::SHORT_COLLISION,
        (DropReason::Lbt, _) => rules::LAA_TIMING,
        (DropReason::Acknowledged, _) => rules::EARLY_TERMINATION,
        (_, Signal::Pusch) if config.ue.class != Class::Lte => rules::REPETITION_COLLISION,
        (DropReason::CsiOnly, Signal::Pusch) => rules::CSI_ONLY,
        (DropReason::Downlink, Signal::Pusch) => rules::EIMTA_PUSCH,
        (DropReason::Repetition, Signal::Pusch) => rules::ACK_REPETITION,
        (DropReason::Sr, Signal::Pusch) => rules::UCI_ROUTE,
        (_, Signal::Pusch) => rules::GRANT_CONFLICT,
        (_, Signal::Srs) => rules::SRS_COLLISION,
        _ => rules::UCI_ROUTE,
    }
}

fn pusch_rule(config: &Config, pusch: &Pusch, field: &str) -> Rule {
    let cell = config.cells.get(usize::from(pusch.cell)).unwrap_or(config.primary());
    let is_of_grant =
        matches!(field, "process" | "tx" | "ndi" | "rb_start" | "n_rb" | "mcs" | "dmrs");
    match config.ue.class {
        _ if pusch.asynchronous && is_of_grant => rules::ASYNCHRONOUS,
        Class::NbIot => rules::NPUSCH_TIMING,
        _ if config.ue.class != Class::Lte => rules::REPETITION,
        _ if pusch.rnti == Rnti::Autonomous => rules::AUTONOMOUS,
        _ if cell.pusch_enhancements => rules::ENHANCEMENTS,
        _ if pusch.asynchronous && pusch.rnti.is_persistent() => rules::ASYNCHRONOUS_SPS,
        _ if pusch.asynchronous && field == "rv" => rules::ASYNCHRONOUS,
        _ if cell.duplex == Duplex::Laa => rules::LAA_TIMING,
        _ if pusch.slot.or(pusch.subslot).is_some() => rules::SHORT_TIMING,
        _ if pusch.asynchronous => rules::SPT_TIMING,
        _ if pusch.tx == Transmission::New && pusch.msg3 => rules::MSG3_TIMING,
        _ if pusch.tx == Transmission::New && pusch.rnti.is_persistent() => rules::SPS_PATTERN,
        _ if config.mac.tti_bundling && !pusch.msg3 => rules::BUNDLE,
        _ => synchronous_rule(pusch.tx, field),
    }
}

/// The rule for `field` of a synchronous PUSCH; for its being sent if that is empty.
pub(crate) fn synchronous_rule(tx: Transmission, field: &str) -> Rule {
    match (tx, field) {
        (_, "tx_nb") => rules::FEEDBACK,
        (_, "layers" | "rank" | "precoder" | "scheme") => rules::PRECODING,
        (Transmission::CsiOnly, _) => rules::CSI_ONLY,
        (Transmission::NonAdaptive, _) => rules::NON_ADAPTIVE,
        (Transmission::Adaptive, "rv" | "mcs") => rules::RV_FROM_MCS,
        (Transmission::Adaptive, _) => rules::ADAPTIVE,
        (_, "") => rules::GRANT_TIMING,
        (_, "rb_start" | "n_rb") => rules::ALLOCATION,
        _ => rules::NEW_DATA,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dropped_pusch_cites_the_clause_of_what_stopped_it() {
        for (reason, clause) in [
            (DropReason::CsiOnly, "TS 36.213 8.6.2"),
            (DropReason::Downlink, "TS 36.213 8.0"),
            (DropReason::Repetition, "TS 36.213 10.1.4, 10.2"),
            (DropReason::Sr, "TS 36.213 10.1, 7.2"),
            (DropReason::RandomAccess, "TS 36.321 5.4.1"),
        ] {
            assert_eq!(drop_rule(&Config::default(), reason, Signal::Pusch).clause, clause);
        }
    }
}

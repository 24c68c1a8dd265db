//! Reports a row that differs from the model's, with the rule that it breaks.

use harqgen_model::internal::{CHECKS, Rule, Word, rules};
use harqgen_model::{
    Channel, Class, Config, DropReason, Duplex, FlushReason, Output, PucchFormat, Pusch, Rnti,
    Signal, Transmission,
};

use super::pairs::Pair;
use crate::check::fields::{event_name, fields_in, in_brief, in_words, synchronous_rule};
use crate::check::findings::{Findings, Seen};
use crate::trace::Logged;

pub(super) fn report(config: &Config, pair: &Pair, rows: &mut [Seen], findings: &mut Findings) {
    match (pair.due, pair.seen) {
        (Some(due), Some((row, index))) => {
            let field =
                fields_in(due, pair.difference).next().map_or(event_name(due), |it| it.name);
            let field = if matches!(field, "bit_count" | "dtx") { "bits" } else { field };
            // The cells that the row lacks are filled in, since they decide which others are shown.
            let logged = row.word & row.known | due & !row.known;
            let mut texts = [due, logged].map(|word| in_words(word, pair.difference));
            if texts[0] == texts[1] {
                texts = [due, logged].map(|word| format!("{} {word:#x}", event_name(word)));
            }
            findings.wrong(&mut rows[index], field, texts, rule(config, due, field));
        }
        (Some(due), None) => {
            let row = Logged::whole(due);
            findings.missing(row, in_brief(&row), rule(config, due, ""));
        }
        (None, Some((row, index))) => {
            findings.unexpected(&mut rows[index], rule(config, row.word, ""))
        }
        (None, None) => {}
    }
}

/// The rule for `field` of an output word; for its being there if that is empty.
fn rule(config: &Config, word: Word, field: &str) -> Rule {
    match (Output::from_word(word), field) {
        (Some(Output::Pusch(pusch)), _) => pusch_rule(config, &pusch, field),
        (Some(Output::PhichDue(_)), "n_group" | "n_seq") => rules::PHICH_RESOURCE,
        (Some(Output::PhichDue(_)), _) => rules::PHICH_TIMING,
        (Some(Output::Flush(it)), _) if it.reason == FlushReason::NoPdu => rules::NO_PDU,
        (Some(Output::Flush(_)), _) => rules::LIMIT,
        (Some(Output::Dropped(it)), _) => match (it.reason, it.signal) {
            (DropReason::Gap, Signal::Pusch) => rules::GAP,
            (DropReason::Gap, _) => rules::GAP_CONTROL,
            (DropReason::ShortTti | DropReason::Skipped, _) => rules::SHORT_COLLISION,
            (DropReason::Lbt, _) => rules::LAA_TIMING,
            (_, Signal::Pusch) if config.ue.class != Class::Lte => rules::REPETITION_COLLISION,
            (_, Signal::Pusch) => rules::GRANT_CONFLICT,
            (_, Signal::Srs) => rules::SRS_COLLISION,
            _ => rules::UCI_ROUTE,
        },
        (Some(Output::Rejected(it)), _) => CHECKS
            .iter()
            .find(|check| check.0 == it.reason)
            .map_or(rules::INTERFACE, |check| check.1),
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
        _ if pusch.asynchronous && pusch.rnti == Rnti::SemiPersistent => rules::ASYNCHRONOUS_SPS,
        _ if pusch.asynchronous && field == "rv" => rules::ASYNCHRONOUS,
        _ if cell.duplex == Duplex::Laa => rules::LAA_TIMING,
        _ if pusch.slot.or(pusch.subslot).is_some() => rules::SHORT_TIMING,
        _ if pusch.asynchronous => rules::SPT_TIMING,
        _ if pusch.tx == Transmission::New && pusch.msg3 => rules::MSG3_TIMING,
        _ if pusch.tx == Transmission::New && pusch.rnti == Rnti::SemiPersistent => {
            rules::SPS_PATTERN
        }
        _ if config.mac.tti_bundling && !pusch.msg3 => rules::BUNDLE,
        _ => synchronous_rule(pusch.tx, field),
    }
}

//! A trace shows what is on the air, so a word `cancelled` turns the rows it takes back into `dropped`.

use std::collections::BTreeMap;

use harqgen_model::internal::{Coded, Word};
use harqgen_model::{Cancelled, DropReason, Dropped, Extent, Output, Signal};

use super::kinds::{kind_of, output};
use super::row::{Row, Value};

fn cell_of(row: &Row, column: &str) -> Option<Value> {
    row.cells.iter().find(|(name, _)| *name == column).map(|(_, value)| *value)
}

fn takes_back(cancelled: &Cancelled, row: &Row) -> bool {
    let is_own = cell_of(row, "cell") == Some(Value::Number(cancelled.cell.into()));
    let is_on_pusch = cell_of(row, "channel") == Some(Value::Name("pusch"));
    match row.event {
        _ if cell_of(row, "slot").or(cell_of(row, "subslot")).is_some() => false,
        "pusch" | "shortened" | "harq_ack" | "csi" | "srs" if !is_own => {
            cancelled.extent == Extent::All
        }
        "pusch" | "shortened" => true,
        "harq_ack" | "csi" | "sr" => is_on_pusch || cancelled.extent != Extent::Pusch,
        _ => false,
    }
}

fn dropped(row: &Row, reason: DropReason) -> Row {
    let kept = row.cells.iter().filter(|(column, _)| matches!(*column, "cell" | "tb" | "process"));
    let reason = DropReason::NAMES[reason.code() as usize].name;
    let added = [("reason", Value::Name(reason)), ("signal", Value::Name(row.event))];
    Row { time: row.time, event: "dropped", cells: kept.copied().chain(added).collect() }
}

/// Files an output word of the subframe `now` among the rows that wait for their air time.
pub(crate) fn add_output(waiting: &mut BTreeMap<u64, Vec<Row>>, word: Word, now: u64) {
    let row = Row::of_output(word, now);
    let rows = waiting.entry(row.time).or_default();
    let Some(Output::Cancelled(cancelled)) = Output::from_word(word) else { return rows.push(row) };
    rows.retain(|row| row.event != "shortened" || !takes_back(&cancelled, row));
    for row in rows.iter_mut().filter(|row| takes_back(&cancelled, row)) {
        *row = dropped(row, cancelled.reason);
    }
}

/// The same for the words of one air time.
pub(crate) fn add_word(words: &mut Vec<Word>, word: Word) {
    let is_cancellation = kind_of(word) == output::CANCELLED;
    let Some(Output::Cancelled(cancelled)) =
        is_cancellation.then(|| Output::from_word(word)).flatten()
    else {
        return words.push(word);
    };
    words.retain_mut(|word| {
        if !takes_back(&cancelled, &Row::of_output(*word, 0)) {
            return true;
        }
        let mut dropped = Dropped::default();
        (dropped.time, dropped.reason) = (cancelled.time, cancelled.reason);
        (dropped.signal, dropped.cell) = match Output::from_word(*word) {
            Some(Output::Pusch(pusch)) => {
                (dropped.tb, dropped.process) = (pusch.tb, pusch.process);
                (Signal::Pusch, pusch.cell)
            }
            Some(Output::HarqAck(ack)) => (Signal::HarqAck, ack.cell),
            Some(Output::Sr(sr)) => (Signal::Sr, sr.cell),
            Some(Output::Csi(csi)) => (Signal::Csi, csi.cell),
            Some(Output::Srs(srs)) => (Signal::Srs, srs.cell),
            _ => return false,
        };
        *word = Output::Dropped(dropped).to_word();
        true
    });
}

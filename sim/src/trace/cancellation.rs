//! A trace shows what is on the air, so a word `cancelled` turns the rows it takes back into `dropped`.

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
    let slot = cell_of(row, "slot");
    match row.event {
        "pusch" if slot.is_some() => slot == cancelled.slot.map(|it| Value::Number(it.into())),
        _ if slot.or(cell_of(row, "subslot")).is_some() => false,
        "pusch" | "shortened" | "harq_ack" | "csi" | "srs" if !is_own => {
            cancelled.extent == Extent::All
        }
        "pusch" | "shortened" => true,
        "harq_ack" | "csi" | "sr" => is_on_pusch || cancelled.extent != Extent::Pusch,
        _ => false,
    }
}

fn dropped(row: &Row, reason: DropReason) -> Row {
    let kept = row
        .cells
        .iter()
        .filter(|(column, _)| matches!(*column, "cell" | "slot" | "tb" | "process"));
    let reason = DropReason::NAMES[reason.code() as usize].name;
    let added = [("reason", Value::Name(reason)), ("signal", Value::Name(row.event))];
    Row { time: row.time, event: "dropped", cells: kept.copied().chain(added).collect() }
}

/// What has been announced for one air time.
#[derive(Default)]
pub(crate) struct Announced {
    pub rows: Vec<Row>,
    cancellations: Vec<Cancelled>,
}

impl Announced {
    /// Files `word`, whose row is `row`.
    pub fn add(&mut self, word: Word, row: Row) {
        match cancellation(word) {
            Some(cancelled) => self.cancellations.push(cancelled),
            None => self.rows.push(row),
        }
    }

    /// The rows as they are on the air.
    pub fn settle(mut self) -> Vec<Row> {
        for cancelled in &self.cancellations {
            self.rows.retain(|row| row.event != "shortened" || !takes_back(cancelled, row));
            for row in self.rows.iter_mut().filter(|row| takes_back(cancelled, row)) {
                *row = dropped(row, cancelled.reason);
            }
        }
        self.rows
    }
}

fn cancellation(word: Word) -> Option<Cancelled> {
    (kind_of(word) == output::CANCELLED).then_some(())?;
    let Output::Cancelled(cancelled) = Output::from_word(word)? else { return None };
    Some(cancelled)
}

/// The same for the words of one air time.
pub(crate) fn settle(words: &mut Vec<Word>) {
    while let Some((place, cancelled)) =
        words.iter().enumerate().find_map(|(place, &word)| Some((place, cancellation(word)?)))
    {
        words.remove(place);
        take_back(words, cancelled);
    }
}

fn take_back(words: &mut Vec<Word>, cancelled: Cancelled) {
    words.retain_mut(|word| {
        if !takes_back(&cancelled, &Row::of_output(*word, 0)) {
            return true;
        }
        let mut dropped = Dropped::default();
        (dropped.time, dropped.reason) = (cancelled.time, cancelled.reason);
        (dropped.signal, dropped.cell) = match Output::from_word(*word) {
            Some(Output::Pusch(pusch)) => {
                (dropped.slot, dropped.tb, dropped.process) = (pusch.slot, pusch.tb, pusch.process);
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

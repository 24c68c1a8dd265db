//! Links the rows of each process into the lives of its PDUs.

use std::collections::BTreeMap;

use harqgen_model::internal::rules;

use super::entry::{Columns, Entry, Process};
use crate::trace::Row;

/// Fills in what each entry follows, and which input answers it.
pub fn link(entries: &mut [Entry]) {
    let mut lives = BTreeMap::<Process, Vec<usize>>::new();
    let mut awaiting: Vec<usize> = Vec::new();
    for index in 0..entries.len() {
        let row = entries[index].row.clone();
        if entries[index].is_input {
            awaiting.retain(|&due| entries[due].row.time >= row.time);
            if let Some(due) = answered(entries, &awaiting, index) {
                (entries[due].answer, entries[index].follows) = (Some(index), Some(due));
                if let Some(process) = entries[due].row.process() {
                    lives.entry(process).or_default().push(index);
                }
            }
            continue;
        }
        // A report without a transport block has no part in the PDU's life.
        let process = row.process().filter(|_| row.name("tx") != Some("csi_only"));
        let Some(life) = process.map(|it| lives.entry(it).or_default()) else { continue };
        let previous = life.iter().copied().rfind(|&it| entries[it].row.time <= row.time);
        if let Some(first) = previous.and_then(|it| repeated(entries, it, &row)) {
            let entry = &mut entries[index];
            (entry.is_repetition, entry.follows, entry.causes) = (true, Some(first), Vec::new());
        } else if row.name("tx") == Some("new") || entries[index].rules.contains(&rules::NEW_DATA) {
            life.clear();
        } else {
            entries[index].follows = previous;
        }
        awaiting.extend(row.awaited().map(|_| index));
        life.extend((row.event != "flush").then_some(index));
    }
}

/// Which of `awaiting` the input at `index` answers: the free one that agrees with it most.
fn answered(entries: &[Entry], awaiting: &[usize], index: usize) -> Option<usize> {
    let Entry { row: input, refusal: None, .. } = &entries[index] else { return None };
    let is_for_it = |&due: &usize| {
        let Entry { row, answer, .. } = &entries[due];
        answer.is_none()
            && (row.awaited(), row.time, row.cell())
                == (Some(input.event), input.time, input.cell())
    };
    let disagreements = |&due: &usize| -> Vec<bool> {
        let differs = |(column, value): &(&str, _)| entries[due].row.value(column) != Some(*value);
        input.cells.iter().map(differs).collect()
    };
    awaiting.iter().copied().filter(is_for_it).min_by_key(disagreements)
}

/// The first subframe of the transmission that `row` repeats, if it goes on from `previous`.
fn repeated(entries: &[Entry], previous: usize, row: &Row) -> Option<usize> {
    let entry = &entries[previous];
    let first = entry.follows.filter(|_| entry.is_repetition).unwrap_or(previous);
    (row.number("repetition")? > entry.row.number("repetition")?).then_some(first)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::Value;

    #[test]
    fn repetitions_follow_the_first_subframe_of_their_transmission() {
        let pusch = |time, tx, repetition| {
            let cells = vec![
                ("process", Value::Number(3)),
                ("tx", Value::Name(tx)),
                ("repetition", Value::Number(repetition)),
            ];
            Entry::output(Row { time, event: "pusch", cells }, Vec::new())
        };
        let mut entries =
            [pusch(4, "new", 0), pusch(5, "new", 1), pusch(6, "new", 2), pusch(20, "adaptive", 0)];
        link(&mut entries);
        let links = entries.map(|entry| (entry.is_repetition, entry.follows));
        assert_eq!(links, [(false, None), (true, Some(0)), (true, Some(0)), (false, Some(2))]);
    }
}

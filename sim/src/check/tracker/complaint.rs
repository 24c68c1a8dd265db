//! Says what a process should have done, when no state fits what it did.

use harqgen_model::internal::{Word, rules};
use harqgen_model::{Output, Pusch};

use super::Tracker;
use super::hearing::Entry;
use super::occasion::{ALLOCATION_FIELDS, Occasion, Sent, Sight};
use crate::check::fields::{CELL, in_brief, in_words, pusch};
use crate::check::findings::{Findings, Seen};
use crate::citation::synchronous_rule;
use crate::trace::Logged;

const MOST_ALTERNATIVES: usize = 4;

fn word(pusch: &Pusch) -> Word {
    Output::Pusch(*pusch).to_word()
}

fn alternatives(texts: impl Iterator<Item = String>) -> String {
    let mut texts: Vec<_> = texts.collect();
    texts.sort();
    texts.dedup();
    let rest = if texts.len() > MOST_ALTERNATIVES { " or another" } else { "" };
    texts[..texts.len().min(MOST_ALTERNATIVES)].join(" or ") + rest
}

impl Tracker<'_> {
    /// Each PUSCH that the process could have sent, in a fixed order.
    fn possible(&mut self, number: usize, occasion: &Occasion) -> Vec<Pusch> {
        let mut possible = Vec::new();
        self.explorer.explore(&self.processes[number].states, occasion, |_, pusch| {
            possible.extend(pusch);
        });
        possible.sort_by_key(|it| (it.tx as u8, it.rv, it.tx_nb, it.msg3, it.rb_start));
        possible.dedup();
        possible
    }

    pub(super) fn complain_of_silence(
        &mut self,
        number: usize,
        occasion: &Occasion,
        findings: &mut Findings,
    ) {
        let possible = self.possible(number, occasion);
        let Some(first) = possible.first() else { return };
        let mut due = Logged { word: word(first), known: 0 };
        for field in [pusch::TX, pusch::RV, pusch::TX_NB] {
            let is_certain = possible.iter().all(|it| (word(it) ^ due.word) & field.mask() == 0);
            due.known |= if is_certain { field.mask() } else { 0 };
        }
        due.set(&CELL, self.cell as u32);
        let rule = if first.msg3 { rules::MSG3_TIMING } else { synchronous_rule(first.tx, "") };
        findings.missing(due, in_brief(&due), rule);
    }

    pub(super) fn complain_of_row(
        &mut self,
        number: usize,
        occasion: &Occasion,
        entry: &Entry,
        seen: &mut Seen,
        findings: &mut Findings,
    ) {
        let possible = self.possible(number, occasion);
        let allocations =
            [self.processes[number].allocation, entry.allocation(occasion), [None; 3]];
        let sent = Sent::of(&seen.row, allocations[0], allocations[1]);
        let fitting =
            |sent: Sent| possible.iter().filter(move |it| Sight::Pusch(sent).fits(Some(it)));
        if possible.is_empty() || seen.row.get(pusch::TB) == Some(1) {
            let rule = match occasion.ack {
                _ if occasion.in_gap => rules::GAP,
                Some(true) => rules::FEEDBACK,
                Some(false) => rules::LIMIT,
                None => rules::GRANT_TIMING,
            };
            return findings.unexpected(seen, rule);
        }
        for (index, field) in Sent::CELLS.into_iter().enumerate() {
            let mut relaxed = sent;
            relaxed.cells[index] = None;
            if let Some(first) = fitting(relaxed).next() {
                let expected =
                    alternatives(fitting(relaxed).map(|it| in_words(word(it), field.mask())));
                let texts = [expected, in_words(seen.row.word, field.mask())];
                return findings.wrong(
                    seen,
                    field.name,
                    texts,
                    synchronous_rule(first.tx, field.name),
                );
            }
        }
        if let Some(first) = fitting(Sent { allocations: [true; 3], ..sent }).next() {
            let due = ALLOCATION_FIELDS.into_iter().zip(allocations[usize::from(first.rb_start)]);
            let mut due =
                due.filter_map(|(field, code)| Some((field, code?, seen.row.get(field)?)));
            if let Some((field, code, _)) = due.find(|(_, due, seen)| due != seen) {
                let texts = [field.write(seen.row.word, code.into()), seen.row.word];
                let texts = texts.map(|word| in_words(word, field.mask()));
                return findings.wrong(
                    seen,
                    field.name,
                    texts,
                    synchronous_rule(first.tx, field.name),
                );
            }
        }
        let expected = alternatives(possible.iter().map(|it| in_brief(&Logged::whole(word(it)))));
        let texts = [expected, in_brief(&seen.row)];
        findings.wrong(seen, "pusch", texts, synchronous_rule(possible[0].tx, "tx"));
    }
}

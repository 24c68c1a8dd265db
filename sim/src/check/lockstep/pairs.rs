//! Pairs the rows of one subframe with the model's words.

use harqgen_model::Signal;
use harqgen_model::internal::Word;

use crate::check::fields::{CELL, dropped};
use crate::check::findings::Seen;
use crate::trace::kinds::{kind_of, output};
use crate::trace::{Logged, meaningful_bits};

/// Rows beyond this many are not paired: no UE announces so much for one subframe.
const MOST_PAIRED: usize = 256;

/// A word of the model, a row of the log, or both.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pair {
    pub due: Option<Word>,
    /// The row, and its index.
    pub seen: Option<(Logged, usize)>,
    /// The bits in which they differ.
    pub difference: Word,
    pub kind: usize,
    pub cell: usize,
    /// Whether it tells of a HARQ process.
    pub is_harq: bool,
}

impl Pair {
    fn new(due: Option<Word>, seen: Option<(Logged, usize)>, difference: Word) -> Self {
        let word = due.or(seen.map(|(row, _)| row.word)).unwrap_or_default();
        let (kind, cell) = (kind_of(word), CELL.read(word) as usize);
        let is_harq = match kind {
            output::DROPPED => dropped::SIGNAL.read(word) == Signal::Pusch as u32,
            _ => matches!(kind, output::PUSCH | output::PHICH_DUE | output::FLUSH),
        };
        Self { due, seen, difference, kind, cell, is_harq }
    }

    pub fn agrees(&self) -> bool {
        self.due.is_some() && self.seen.is_some() && self.difference == 0
    }

    /// Whether the row has all of these bits.
    pub fn shows(&self, bits: Word) -> bool {
        self.seen.is_some_and(|(row, _)| row.has(bits))
    }
}

#[derive(Default)]
pub(super) struct Pairs {
    pub all: Vec<Pair>,
    /// The row of each word.
    rows: Vec<Option<usize>>,
    is_tried: Vec<bool>,
}

impl Pairs {
    /// `compared` gives the bits of a word that a row must have right.
    pub fn form(&mut self, due: &[Word], seen: &[Seen], compared: impl Fn(Word) -> Word) {
        let difference =
            |word: Word, row: &Logged| match (word ^ row.word) & row.known & compared(word) {
                0 => 0,
                bits if row.known == Word::MAX => bits,
                bits => bits & meaningful_bits(word),
            };
        let fits = |word, row: usize| {
            kind_of(word) == seen[row].row.kind() && difference(word, &seen[row].row) == 0
        };
        self.all.clear();
        self.rows.clear();
        self.rows.resize(due.len(), None);
        let mut left = Vec::new();
        for row in 0..seen.len() {
            self.is_tried.clear();
            self.is_tried.resize(due.len(), false);
            if row >= MOST_PAIRED || !self.place(row, due, &fits) {
                left.push(row);
            }
        }
        for row in left {
            let logged = seen[row].row;
            let free = (0..due.len()).filter(|&it| self.rows[it].is_none());
            let alike = free.filter(|&it| is_same_signal(due[it], &logged));
            match alike.min_by_key(|&it| difference(due[it], &logged).count_ones()) {
                Some(index) => self.rows[index] = Some(row),
                None => self.all.push(Pair::new(None, Some((logged, row)), 0)),
            }
        }
        for (&word, row) in due.iter().zip(&self.rows) {
            let seen = row.map(|row| (seen[row].row, row));
            let difference = seen.map_or(0, |(row, _)| difference(word, &row));
            self.all.push(Pair::new(Some(word), seen, difference));
        }
    }

    /// Finds `row` a word that it fits. A row with few cells fits several, so others may have to move.
    fn place(&mut self, row: usize, due: &[Word], fits: &impl Fn(Word, usize) -> bool) -> bool {
        let free = (0..due.len()).find(|&it| self.rows[it].is_none() && fits(due[it], row));
        let found = free.or_else(|| {
            (0..due.len()).find(|&index| {
                fits(due[index], row)
                    && !std::mem::replace(&mut self.is_tried[index], true)
                    && self.rows[index].is_some_and(|other| self.place(other, due, fits))
            })
        });
        found.map(|index| self.rows[index] = Some(row)).is_some()
    }
}

/// Whether `row` can be a wrong version of `word`.
fn is_same_signal(word: Word, row: &Logged) -> bool {
    let naming = match row.kind() {
        output::HARQ_ACK | output::CSI => 0,
        output::DROPPED => CELL.mask() | dropped::SIGNAL.mask(),
        _ => CELL.mask(),
    };
    kind_of(word) == row.kind() && (word ^ row.word) & row.known & naming == 0
}

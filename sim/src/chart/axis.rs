//! The time axis: a column for each subframe, and one for each long stretch in which nothing changes.

use std::collections::BTreeSet;

/// A shorter stretch is drawn in full, so that every round trip can be counted off.
const SHORTEST_FOLD: u64 = 20;
/// Subframes that stay on each side of a fold.
const HEM: u64 = 2;

/// The subframes of one column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Column {
    pub first: u64,
    pub last: u64,
}

impl Column {
    pub fn is_fold(self) -> bool {
        self.last > self.first
    }
}

pub struct Axis {
    /// Never empty.
    pub columns: Vec<Column>,
}

impl Axis {
    /// From `from` to `to`, with a column of its own for each of `eventful`.
    pub fn new(from: u64, to: u64, eventful: impl Iterator<Item = u64>) -> Self {
        let inside = eventful.filter(|time| (from..=to).contains(time));
        let stops: BTreeSet<_> = inside.chain([from, to]).collect();
        let singles = |times: std::ops::Range<u64>| times.map(|it| Column { first: it, last: it });
        let (mut columns, mut next) = (Vec::new(), from);
        for stop in stops {
            if stop - next >= SHORTEST_FOLD {
                columns.extend(singles(next..next + HEM));
                columns.push(Column { first: next + HEM, last: stop - HEM - 1 });
                next = stop - HEM;
            }
            columns.extend(singles(next..stop + 1));
            next = stop + 1;
        }
        Self { columns }
    }

    pub fn truncate(&mut self, columns: usize) {
        self.columns.truncate(columns);
    }

    pub fn first(&self) -> u64 {
        self.columns[0].first
    }

    pub fn last(&self) -> u64 {
        self.columns[self.columns.len() - 1].last
    }

    /// The column of `time`, or the nearest one.
    pub fn index(&self, time: u64) -> usize {
        self.columns.partition_point(|column| column.last < time).min(self.columns.len() - 1)
    }
}

//! Links each input to the rows that it brings about, by running the model with and without it.
//!
//! Both runs get no later input, so what differs is the work of this one alone.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::citations;
use super::entry::{Columns, Entry, Process};
use super::replay::{Difference, LONGEST_LATENCY, Replay};
use super::{History, Step};
use crate::stimulus::Subframe;
use crate::trace::Row;

/// A series of rows: those of a process, or those of a signal on a cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Series {
    Process(Process),
    Signal(&'static str, u64),
}

impl Series {
    fn of(row: &Row) -> Self {
        // Control information names the cell that carries it, which a later grant can change.
        let cell = if row.value("channel").is_some() { 0 } else { row.cell() };
        row.process().map_or(Self::Signal(row.signal(), cell), Self::Process)
    }
}

/// Whether a row that a fork foresaw is the one that came, though later inputs changed details.
fn came_as(foreseen: &Row, actual: &Row) -> bool {
    let agrees = |column| foreseen.value(column) == actual.value(column);
    (foreseen.event, Series::of(foreseen)) == (actual.event, Series::of(actual))
        && ["tx", "reason", "slot", "subslot"].into_iter().all(agrees)
}

struct Linker<'a> {
    entries: &'a mut [Entry],
    outputs_by_time: HashMap<u64, Vec<usize>>,
    /// Effects and inputs where the one is not the first that the other has in its series.
    recurrences: HashSet<(usize, usize)>,
}

/// Fills in the refusal, the rules and the effects of each input. `replay` is before the first step.
pub fn link(history: &mut History, mut replay: Replay) {
    let History { entries, steps, prevented, .. } = history;
    let mut outputs_by_time = HashMap::<_, Vec<_>>::new();
    for (index, entry) in entries.iter().enumerate().filter(|(_, entry)| !entry.is_input) {
        outputs_by_time.entry(entry.row.time).or_default().push(index);
    }
    let mut linker = Linker { entries, outputs_by_time, recurrences: HashSet::new() };
    for (index, step) in steps.iter().enumerate() {
        for (place, input) in step.inputs.iter().enumerate() {
            let Some(input) = *input else { continue };
            let first = |count: usize| {
                let stimuli = step.subframe.stimuli[..count].to_vec();
                replay.after(&Subframe { stimuli, ..step.subframe })
            };
            let (with, without) = (first(place + 1), first(place));
            linker.judge(input, &with, &without);
            if with.has_state_of(&without) && with.words() == without.words()
                || linker.entries[input].refusal.is_some()
            {
                continue;
            }
            let later = steps[index + 1..].iter();
            let later = later.map(|it| Subframe { stimuli: Vec::new(), ..it.subframe });
            let difference = Difference::between(with, without, later);
            // Feedback that changes nothing at once only confirms what silence would mean.
            if difference.is_empty() && linker.entries[input].row.value("ack").is_none() {
                linker.add_enabler(input, &first_difference(&replay, &steps[index..], place));
            }
            linker.add_cause(input, &difference);
            let is_absent = |row: &Row| linker.alike(row).next().is_none();
            prevented.extend(difference.lost.into_iter().filter(is_absent).map(|it| (it, input)));
        }
        replay.step(&step.subframe);
    }
}

/// Where the actual run first departs from one that has every input but that at `place`.
fn first_difference(before: &Replay, steps: &[Step], place: usize) -> Difference {
    let mut first = steps[0].subframe.clone();
    first.stimuli.remove(place);
    let (mut without, mut difference) = (before.after(&first), Difference::default());
    for step in steps[1..].iter().take(LONGEST_LATENCY) {
        without.step(&step.subframe);
        if difference.note(&step.words, without.words(), step.subframe.time) {
            break;
        }
    }
    difference
}

impl Linker<'_> {
    fn outputs_at(&self, time: u64) -> impl Iterator<Item = (usize, &Row)> {
        let indices = self.outputs_by_time.get(&time).into_iter().flatten();
        indices.map(|&index| (index, &self.entries[index].row))
    }

    fn find(&self, foreseen: &Row) -> Option<usize> {
        self.outputs_at(foreseen.time).find(|(_, row)| came_as(foreseen, row)).map(|it| it.0)
    }

    /// The rows that say that the signal of `row` was sent or dropped at its time.
    fn alike(&self, row: &Row) -> impl Iterator<Item = (usize, &Row)> {
        let subject = (row.signal(), Series::of(row));
        self.outputs_at(row.time).filter(move |(_, it)| (it.signal(), Series::of(it)) == subject)
    }

    fn judge(&mut self, input: usize, with: &Replay, without: &Replay) {
        let entry = &mut self.entries[input];
        entry.refusal = with.refusals().nth(without.refusals().count());
        entry.rules = match entry.refusal {
            Some(refusal) => vec![refusal.rule()],
            None => {
                let uses = with.usage().inputs.get(without.usage().inputs.len());
                citations::telling(uses.into_iter().flatten().copied())
            }
        };
    }

    fn add_enabler(&mut self, input: usize, difference: &Difference) {
        let is_sequel = |row: &Row| row.awaited().is_some() || row.event == "flush";
        for (_, row) in difference.gained.iter().filter(|(_, row)| !is_sequel(row)) {
            if let Some(effect) = self.find(row) {
                self.entries[effect].enablers.push(input);
            }
        }
    }

    /// An input causes the first change in each series. What a process does next follows from that.
    fn add_cause(&mut self, input: usize, difference: &Difference) {
        let mut firsts = BTreeMap::new();
        for (announced, row) in difference.gained.iter().filter(|(_, it)| it.awaited().is_none()) {
            let first = *firsts.entry(Series::of(row)).or_insert((*announced, row));
            let is_first = first.0 == *announced && first.1.signal() == row.signal();
            if !is_first && row.process().is_some() && row.name("tx") != Some("new") {
                continue;
            }
            // A later input may have had the signal dropped, or saved it from that.
            let exact = self.find(row);
            let is_turned = |it: &Row| {
                if row.event == "dropped" { exact.is_none() } else { it.event == "dropped" }
            };
            let turned = self.alike(row).filter(|(_, it)| is_first && is_turned(it));
            let effects: Vec<_> = turned.map(|(index, _)| index).chain(exact).collect();
            effects.into_iter().for_each(|effect| self.attach(effect, input, is_first));
        }
    }

    /// A PUSCH obeys one grant, the latest, and a standing order yields to the next of its kind.
    fn attach(&mut self, effect: usize, input: usize, is_first: bool) {
        let mut causes = std::mem::take(&mut self.entries[effect].causes);
        let (newest, row) = (&self.entries[input], &self.entries[effect].row);
        causes.retain(|&cause| {
            let earlier = &self.entries[cause];
            let is_overruled = newest.allocates() && earlier.allocates() && row.event == "pusch";
            let is_renewed = earlier.row.event == newest.row.event
                && self.recurrences.contains(&(effect, cause));
            cause != input && !is_overruled && !is_renewed
        });
        causes.push(input);
        self.entries[effect].causes = causes;
        self.recurrences.extend((!is_first).then_some((effect, input)));
    }
}

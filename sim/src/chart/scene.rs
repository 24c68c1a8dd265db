//! What a chart shows, before it has coordinates: marks in lanes, and the arrows between them.

use std::collections::BTreeMap;

use crate::history::History;
use crate::history::entry::{Columns, Entry, Process};
use crate::trace::Violation;

/// What a lane holds. Lanes are drawn in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Process(Process),
    Input(&'static str),
    Output(&'static str),
    Rejected,
    Violations,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lane {
    /// None for the lane that all cells share, which comes first.
    pub cell: Option<u64>,
    pub subject: Subject,
}

/// How a mark looks. The legend has them in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Look {
    Input,
    New,
    Adaptive,
    NonAdaptive,
    Signal,
    Ack,
    Nack,
    Unanswered,
    Flush,
    Dropped,
    Rejected,
    Violation,
}

impl Look {
    /// Whether the UE receives it.
    pub fn is_downlink(self) -> bool {
        matches!(self, Self::Input | Self::Ack | Self::Nack | Self::Unanswered)
    }
}

#[derive(Debug, Clone)]
pub struct Mark {
    pub lane: Lane,
    pub first: u64,
    /// Later than `first` for a repeated transmission.
    pub last: u64,
    pub look: Look,
    pub event: &'static str,
    pub label: String,
    /// The whole row, which a viewer shows under the pointer.
    pub details: String,
    /// What the list under the chart says of it.
    pub note: Option<String>,
}

#[derive(Debug, Default)]
pub struct Scene {
    /// Those of the window, and those outside it that an arrow joins to the window.
    pub marks: Vec<Mark>,
    /// From a mark to a mark.
    pub arrows: Vec<(usize, usize)>,
}

impl Scene {
    /// The scene of the subframes `from` to `to`.
    pub fn new(history: &History, violations: &[Violation], from: u64, to: u64) -> Self {
        let mut builder = Builder { entries: &history.entries, ..Builder::default() };
        builder.add_outputs();
        builder.add_inputs();
        let mut scene = builder.scene;
        scene.marks.extend(violations.iter().map(mark_of_violation));
        scene.cropped(from, to)
    }

    /// The subframes in which a mark starts or ends.
    pub fn times(&self) -> impl Iterator<Item = u64> {
        self.marks.iter().flat_map(|mark| [mark.first, mark.last])
    }

    fn cropped(mut self, from: u64, to: u64) -> Self {
        let marks = &self.marks;
        self.arrows.retain(|&(tail, head)| marks[tail].last <= to && marks[head].first >= from);
        let mut is_kept: Vec<_> =
            marks.iter().map(|it| it.first <= to && it.last >= from).collect();
        for &(tail, head) in &self.arrows {
            (is_kept[tail], is_kept[head]) = (true, true);
        }
        let mut kept: Vec<_> = (0..marks.len()).filter(|&index| is_kept[index]).collect();
        kept.sort_by_key(|&index| marks[index].first);
        let places: BTreeMap<_, _> = kept.iter().copied().zip(0..).collect();
        Self {
            marks: kept.iter().map(|&index| marks[index].clone()).collect(),
            arrows: self.arrows.iter().map(|(tail, head)| (places[tail], places[head])).collect(),
        }
    }
}

#[derive(Default)]
struct Builder<'a> {
    entries: &'a [Entry],
    scene: Scene,
    /// The mark that shows each output and each answer.
    mark_of: BTreeMap<usize, usize>,
}

impl Builder<'_> {
    fn add(&mut self, mark: Mark) -> usize {
        self.scene.marks.push(mark);
        self.scene.marks.len() - 1
    }

    fn add_outputs(&mut self) {
        let entries = self.entries;
        for (index, entry) in entries.iter().enumerate().filter(|(_, entry)| !entry.is_input) {
            let previous = entry.follows.and_then(|it| self.mark_of.get(&it).copied());
            if let Some(first) = previous.filter(|_| entry.is_repetition) {
                self.scene.marks[first].last = entry.row.time;
                self.mark_of.insert(index, first);
                continue;
            }
            let mark = self.add(mark_of_output(entry, entry.answer.map(|it| &entries[it])));
            self.mark_of.extend([index].into_iter().chain(entry.answer).map(|it| (it, mark)));
            // A grant's own arrow says more than one from the PDU's past would.
            let is_granted = entry.causes.iter().any(|&cause| entries[cause].allocates());
            if !is_granted && entry.row.event != "flush" {
                self.scene.arrows.extend(previous.map(|previous| (previous, mark)));
            }
        }
    }

    fn add_inputs(&mut self) {
        let entries = self.entries;
        let mut effects = BTreeMap::<usize, Vec<usize>>::new();
        for (index, entry) in entries.iter().enumerate() {
            for &cause in &entry.causes {
                effects.entry(cause).or_default().extend(self.mark_of.get(&index));
            }
        }
        for (index, entry) in entries.iter().enumerate() {
            if entry.is_input && !entry.is_answer() {
                self.add_input(entry, effects.remove(&index).unwrap_or_default());
            }
        }
    }

    /// An input stands in the lane of each process that it acts on, or else in one of its own.
    fn add_input(&mut self, entry: &Entry, mut effects: Vec<usize>) {
        let mark = mark_of_input(entry);
        // What an activation configures recurs for ever, so only the first has an arrow.
        if matches!(entry.row.name("rnti"), Some("sps" | "sps_v")) {
            effects.truncate(1);
        }
        let marks = &self.scene.marks;
        effects.sort_by_key(|&effect| (marks[effect].first, marks[effect].look));
        let lanes = effects.iter().map(|&effect| (self.scene.marks[effect].lane, effect));
        let mut firsts = BTreeMap::new();
        lanes.for_each(|(lane, effect)| _ = firsts.entry(lane).or_insert(effect));
        let (processes, signals): (Vec<_>, Vec<_>) =
            firsts.into_iter().partition(|(lane, _)| matches!(lane.subject, Subject::Process(_)));
        for &(lane, effect) in &processes {
            let copy = self.add(Mark { lane, ..mark.clone() });
            self.scene.arrows.push((copy, effect));
        }
        if processes.is_empty() {
            let own = self.add(mark);
            let time_of = |effect: usize| self.scene.marks[effect].first;
            let mut effects: Vec<_> = signals.into_iter().map(|(_, effect)| effect).collect();
            // Arrows to later effects would cross the whole chart.
            let soonest = effects.iter().copied().map(time_of).min();
            effects.retain(|&effect| Some(time_of(effect)) == soonest);
            self.scene.arrows.extend(effects.into_iter().map(|effect| (own, effect)));
        }
    }
}

fn initial(name: &str) -> String {
    name.chars().take(1).flat_map(char::to_uppercase).collect()
}

/// The row with its reason and clauses.
fn note(entry: &Entry) -> String {
    let mut clauses: Vec<_> = entry.rules.iter().map(|rule| rule.clause).collect();
    clauses.dedup();
    let parts = [
        format!("At {}.", entry.to_string().replacen(' ', ": ", 1)),
        entry.reason().unwrap_or_default().into(),
        clauses.join("; "),
    ];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
}

fn plain_mark(entry: &Entry, subject: Subject, look: Look, label: String) -> Mark {
    let (row, details) = (&entry.row, entry.to_string());
    let lane = Lane { cell: Some(row.cell()), subject };
    let note = matches!(look, Look::Dropped | Look::Rejected).then(|| note(entry));
    Mark { lane, first: row.time, last: row.time, look, event: row.event, label, details, note }
}

fn mark_of_input(entry: &Entry) -> Mark {
    let event = entry.row.event;
    match entry.refusal {
        Some(_) => plain_mark(entry, Subject::Rejected, Look::Rejected, String::new()),
        None => plain_mark(entry, Subject::Input(event), Look::Input, initial(event)),
    }
}

fn mark_of_output(entry: &Entry, answer: Option<&Entry>) -> Mark {
    let row = &entry.row;
    let rv = || row.number("rv").map_or(String::new(), |rv| format!("rv{rv}"));
    let (look, label) = match (row.name("tx"), answer.map(|it| it.row.number("ack"))) {
        (Some("new"), _) => (Look::New, rv()),
        (Some("adaptive"), _) => (Look::Adaptive, rv()),
        (Some("non_adaptive"), _) => (Look::NonAdaptive, rv()),
        (Some(other), _) => (Look::Signal, other.chars().take(3).collect()),
        (_, Some(Some(1))) => (Look::Ack, "A".to_owned()),
        (_, Some(_)) => (Look::Nack, "N".to_owned()),
        _ if row.awaited().is_some() => (Look::Unanswered, "N".to_owned()),
        _ if row.event == "flush" => (Look::Flush, "F".to_owned()),
        _ if row.value("reason").is_some() => (Look::Dropped, String::new()),
        _ => {
            let bits = row.value("bits").map(|bits| bits.to_string().replace(' ', ""));
            (Look::Signal, bits.filter(|it| it.len() <= 4).unwrap_or_else(|| initial(row.event)))
        }
    };
    let subject = row.process().map_or(Subject::Output(row.signal()), Subject::Process);
    let mut mark = plain_mark(entry, subject, look, label);
    if let Some(answer) = answer {
        mark.details = format!("{answer}; {entry}");
    }
    mark
}

fn mark_of_violation(Violation { time, reason, clause }: &Violation) -> Mark {
    let clause = if clause.is_empty() { String::new() } else { format!(" ({clause})") };
    let details = format!("At {time}: {reason}{clause}");
    Mark {
        lane: Lane { cell: None, subject: Subject::Violations },
        first: *time,
        last: *time,
        look: Look::Violation,
        event: "violation",
        label: String::new(),
        note: Some(details.clone()),
        details,
    }
}

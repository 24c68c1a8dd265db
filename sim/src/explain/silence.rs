//! Why a subframe has no PUSCH, or lacks a signal that it would have had.

use harqgen_model::internal::{Rule, SubframeKind, is_uppts, lead, rules};

use crate::history::History;
use crate::history::entry::{Columns, Process, abridged};

/// A rejected grant is mentioned if it came this many subframes ago, or fewer.
const RECENTLY: u64 = 10;

/// Something that does not happen.
pub struct Silence {
    pub statement: String,
    pub rules: Vec<Rule>,
    /// The entry that leads to it.
    pub cause: Option<usize>,
}

impl Silence {
    fn plain(statement: String, rules: &[Rule]) -> Self {
        Self { statement, rules: rules.to_vec(), cause: None }
    }
}

/// Everything worth saying about what is not sent at `time`.
pub fn at(history: &History, time: u64) -> Vec<Silence> {
    if history.step_index(time).is_none() {
        return vec![Silence::plain("nothing: a time_jump skips this subframe".to_owned(), &[])];
    }
    let config = &history.step_near(time).config;
    let cells = config.serving().filter(|(_, cell)| cell.uplink);
    let mut silences: Vec<_> = cells.flat_map(|(cell, _)| of_cell(history, cell, time)).collect();
    let mut signals = Vec::new();
    for (row, input) in history.prevented.iter().rev() {
        if row.time == time && row.process().is_none() && !signals.contains(&row.signal()) {
            signals.push(row.signal());
            let statement = format!("no {}: the input below prevents it", row.signal());
            let cause = Some(*input);
            silences.extend(
                (row.event == row.signal())
                    .then(|| Silence { cause, ..Silence::plain(statement, &[]) }),
            );
        }
    }
    silences
}

fn of_cell(history: &History, cell: usize, time: u64) -> Vec<Silence> {
    let config = &history.step_near(time).config;
    let place =
        if config.serving().count() > 1 { format!(" on cell {cell}") } else { String::new() };
    let rows = history.entries.iter().map(|entry| &entry.row);
    let sending: Vec<_> = rows
        .filter(|row| (row.time, row.signal(), row.cell()) == (time, "pusch", cell as u64))
        .filter_map(Columns::process)
        .collect();
    let decided = time.checked_sub(lead(config).into()).and_then(|it| history.step_index(it));
    let decided = decided.map(|index| &history.steps[index]);

    let prevented = history.prevented.iter().map(|(row, _)| row);
    let prevented = prevented.filter(|row| (row.time, row.event) == (time, "pusch"));
    let counted = decided.map_or(&[][..], |step| &step.counted);
    let mut idle: Vec<_> = prevented.filter_map(Columns::process).chain(counted.to_vec()).collect();
    idle.retain(|process| process.cell == cell as u64 && !sending.contains(process));
    idle.sort();
    idle.dedup();
    if !idle.is_empty() || !sending.is_empty() {
        let explain = |process| {
            let rules = decided.filter(|_| counted.contains(&process)).map(|it| it.rules.clone());
            Silence {
                rules: rules.unwrap_or_default(),
                ..of_process(history, process, time, &place)
            }
        };
        return idle.into_iter().map(explain).collect();
    }

    let statement = |why: &str| format!("no pusch{place}: {why}");
    let has_uppts = is_uppts(&config.cells[cell], (time % 10) as u8);
    let direction = history.direction(cell, time).filter(|it| *it != SubframeKind::Uplink);
    let mut silence = match direction.filter(|_| !has_uppts) {
        Some(kind) => {
            Silence::plain(statement(&format!("this is a {kind} subframe")), &[rules::FRAME])
        }
        None if history.is_in_gap(time) => {
            let why = "none is due, and a measurement gap takes this subframe";
            Silence::plain(statement(why), &[rules::GAP_PATTERN])
        }
        None => {
            let why = "no grant schedules one, and no process owes a retransmission";
            Silence::plain(statement(why), &[])
        }
    };
    silence.cause = history.entries.iter().rposition(|entry| {
        let is_recent = entry.row.time < time && entry.row.time + RECENTLY >= time;
        let is_grant = entry.allocates() && entry.row.cell() == cell as u64;
        is_recent && is_grant && entry.refusal.is_some()
    });
    vec![silence]
}

/// The later of two things decides: an input that took the PUSCH away, or the process's last news.
fn of_process(history: &History, process: Process, time: u64, place: &str) -> Silence {
    let entries = &history.entries;
    let prevented = history
        .prevented
        .iter()
        .rfind(|(row, _)| (row.time, row.event, row.process()) == (time, "pusch", Some(process)));
    let news = entries.iter().rposition(|entry| {
        let subject = entry.follows.filter(|_| entry.is_input).map_or(entry, |due| &entries[due]);
        entry.row.time < time && !subject.is_input && subject.row.process() == Some(process)
    });
    let block = if process.tb > 0 { format!(" of block {}", process.tb) } else { String::new() };
    let head = format!("no pusch from process {}{block}{place}", process.number);
    let (statement, cause) = match prevented.filter(|(_, input)| Some(*input) >= news) {
        Some((row, input)) => {
            (format!("{head}; without the input below: {}", abridged(row)), Some(*input))
        }
        None => (format!("{head}: it has this occasion, and owes no retransmission"), news),
    };
    Silence { statement, rules: Vec::new(), cause }
}

//! Shares out the declarations that a subframe used among the rows that it announced.
//!
//! The model serves one process or signal after another. A row gets the transition that announced
//! it, and what led up to that. A row without such a transition gets what no other row has taken.

use harqgen_model::internal::{ARBITER, ENTITY, FDD_DELAY, PROCESS, Rule, Word, rules};
use harqgen_model::{Class, Config, DropReason, Output, Signal};

use super::entry::{Columns, Entry};
use super::usage::Use;
use crate::citation;
use crate::trace::Row;

/// The events that a process announces, each with how the name of such an action starts.
const ANNOUNCING_ACTIONS: [(&str, &str); 5] = [
    ("pusch", "TRANSMIT"),
    ("pusch", "SEND"),
    ("dropped", "WITHHOLD"),
    ("dropped", "DROP"),
    ("flush", "FLUSH"),
];

/// Rules that bear on nearly every row, and so explain none.
const BACKGROUND: [Rule; 3] = [rules::FRAME, rules::NUMBERING, rules::DCI_LEGALITY];

/// Declarations that only carry out what another has decided.
const ROUTINE: [&str; 4] = ["no_grant", "transmit", "rv_sequence", "nack"];

/// The rules of `uses` that say something, each once.
pub fn telling(uses: impl IntoIterator<Item = Use>) -> Vec<Rule> {
    let deciding = uses.into_iter().filter(|it| !it.name().is_some_and(|it| ROUTINE.contains(&it)));
    let mut rules = Vec::new();
    for rule in deciding.filter_map(Use::rule) {
        if !BACKGROUND.contains(&rule) && !rules.contains(&rule) {
            rules.push(rule);
        }
    }
    rules
}

fn does(used: Use, prefix: &str) -> bool {
    used.transition().is_some_and(|(machine, transition)| {
        let mut actions = machine.actions.iter().enumerate();
        actions.any(|(bit, it)| transition.actions >> bit & 1 == 1 && it.name.starts_with(prefix))
    })
}

fn is_of(used: Use, machine: &str) -> bool {
    matches!(used, Use::Transition(name, _) if name == machine)
}

fn is_of_process(used: Use) -> bool {
    is_of(used, ENTITY.name) || is_of(used, PROCESS.name)
}

fn announces(used: Use, row: &Row) -> bool {
    let Some((machine, transition)) = used.transition() else { return false };
    if machine.name == ARBITER.name {
        let weighed = transition.event.map_or("", |event| machine.events[usize::from(event)].name);
        return weighed.ends_with(row.signal()) && does(used, "FOR_") == (row.event == "dropped");
    }
    let is_its_action = |&(event, action): &(&str, &str)| event == row.event && does(used, action);
    row.process().is_some() && ANNOUNCING_ACTIONS.iter().any(is_its_action)
}

/// Where the uses start that led to the transition at `end`.
fn start_of(uses: &[Use], end: usize) -> usize {
    if is_of_process(uses[end]) {
        return uses[..=end].iter().rposition(|&it| is_of(it, ENTITY.name)).unwrap_or(0);
    }
    let is_of_another = |&it: &Use| is_of_process(it) || is_of(it, ARBITER.name);
    uses[..end].iter().rposition(is_of_another).map_or(0, |index| index + 1)
}

/// The entries of `rows`, which one step announced in this order.
pub fn of_outputs(rows: impl Iterator<Item = Row>, uses: &[Use]) -> Vec<Entry> {
    let mut free: Vec<_> = uses.iter().copied().map(Some).collect();
    let (mut entries, mut unannounced, mut latest) = (Vec::<Entry>::new(), Vec::new(), 0);
    for row in rows {
        let own = free.iter().position(|it| it.is_some_and(|it| announces(it, &row)));
        let range = match (own, row.awaited()) {
            (Some(end), _) => start_of(uses, end)..end + 1,
            // After a transmission come the tables that shape it, and then those of its answer.
            (None, Some(answer)) => {
                let tables = uses[latest..].iter().take_while(|it| it.transition().is_none());
                let is_for_answer = |it: &Use| it.name().is_some_and(|it| it.contains(answer));
                let end = latest + tables.clone().count();
                let start = latest + tables.take_while(|it| !is_for_answer(it)).count();
                let shaping = telling(free[latest..start].iter_mut().filter_map(Option::take));
                if let Some(sent) = entries.last_mut() {
                    shaping.into_iter().for_each(|rule| sent.cite(rule));
                }
                start..end
            }
            (None, None) => {
                unannounced.push(entries.len());
                latest..latest
            }
        };
        latest = range.end;
        entries.push(Entry::output(row, telling(free[range].iter_mut().filter_map(Option::take))));
    }
    for index in unannounced {
        let has_process = entries[index].row.process().is_some();
        let left = free.iter().flatten().filter(|&&it| has_process || !is_of_process(it));
        entries[index].rules = telling(left.copied());
    }
    entries.iter_mut().for_each(correct);
    entries
}

/// Mends what the order of the uses, or a transition that serves several rules, cannot tell.
fn correct(entry: &mut Entry) {
    let reason = entry.row.name("reason");
    if reason.map_or(entry.rules.contains(&rules::MISSING_PHICH), |reason| reason != "gap") {
        entry.rules.retain(|&rule| rule != rules::GAP);
    }
    entry.rules.retain(|&rule| rule != rules::SHORTENING);
    if entry.row.event == "shortened" {
        entry.rules = vec![rules::SHORTENING];
    }
}

/// Cites what times or stops an asynchronous PUSCH. The declarations that it uses serve every family.
pub fn add_family(entry: &mut Entry, config: &Config, word: Word) {
    let own = citation::rule(config, word, "");
    match Output::from_word(word) {
        Some(Output::Pusch(pusch)) if pusch.asynchronous => {
            entry.rules.retain(|&rule| rule != rules::REPETITION);
            entry.cite(own);
        }
        Some(Output::Dropped(_)) if config.ue.class != Class::Lte => entry.rules = vec![own],
        Some(Output::Cancelled(_)) => entry.rules = vec![own],
        // One transition withholds a PUSCH for any reason, and names the rule of gaps.
        Some(Output::Dropped(it))
            if it.signal == Signal::Pusch && it.reason != DropReason::EmptyBuffer =>
        {
            entry.cite(own)
        }
        Some(Output::Dropped(_)) if entry.rules.is_empty() => entry.cite(own),
        _ => {}
    }
}

/// The rules by which processes went through an occasion without sending or flushing.
pub fn of_passing(uses: &[Use]) -> Vec<Rule> {
    let is_announcing = |&it: &Use| ANNOUNCING_ACTIONS.iter().any(|(_, action)| does(it, action));
    let occasions = uses.chunk_by(|_, &next| !is_of(next, ENTITY.name));
    let passed = occasions.map(|occasion| {
        let before_flush = occasion.iter().take_while(|&&it| !does(it, "FLUSH"));
        before_flush.copied().filter(|&it| is_of_process(it)).collect::<Vec<_>>()
    });
    telling(passed.filter(|uses| !uses.iter().any(is_announcing)).flatten())
}

/// Cites the timing of FDD, which the model takes from a constant and no probe sees.
pub fn add_fixed_delays(entries: &mut [Entry]) {
    for index in 0..entries.len() {
        let Entry { row, causes, follows, .. } = entries[index].clone();
        if row.awaited() == Some("phich") {
            entries[index].cite(rules::PHICH_TIMING);
        }
        let is_synchronous = row.signal() == "pusch" && row.number("asynchronous") != Some(1);
        for cause in causes.into_iter().chain(follows).filter(|_| is_synchronous) {
            let cause = &mut entries[cause];
            if cause.row.time + u64::from(FDD_DELAY) == row.time {
                match cause.row.awaited().unwrap_or(cause.row.event) {
                    "grant" if cause.rules.is_empty() => cause.cite(rules::GRANT_TIMING),
                    "phich" if row.name("tx") == Some("non_adaptive") => {
                        cause.cite(rules::RETRANSMISSION_TIMING);
                    }
                    _ => {}
                }
            }
        }
    }
}

//! Puts the chains of causes into words.

use harqgen_model::Time;
use harqgen_model::internal::Rule;

use super::silence;
use crate::history::History;
use crate::history::entry::{Columns, Entry};

/// A longer chain is cut. The life of a synchronous PDU always fits.
const MOST_LINKS: usize = 100;
const MOST_EFFECTS: usize = 4;
const NOTE_INDENT: &str = "     ";

/// One paragraph for each thing that happens at `time`, and for each that does not.
pub fn tell(history: &History, time: u64) -> String {
    let clock = Time::from_count(time);
    let heading = format!("Time {time} is SFN {}, subframe {}.", clock.sfn(), clock.subframe());
    let mut story = Story { history, lines: vec![heading], quoted: Vec::new(), told: Vec::new() };
    let now = history.entries.iter().enumerate().filter(|(_, entry)| entry.row.time == time);
    // An answer's chain has what it answers.
    for (index, _) in now.filter(|(_, entry)| entry.answer.is_none()) {
        story.start_paragraph();
        story.add_entry("", index);
        story.add_effects(index);
        story.add_causes(index);
    }
    for silence in silence::at(history, time) {
        story.start_paragraph();
        story.lines.push(format!("{time} {}", silence.statement));
        story.add_rules("", &silence.rules);
        if let Some(cause) = silence.cause {
            story.add_entry("<- ", cause);
            story.add_causes(cause);
        }
    }
    story.lines.join("\n")
}

struct Story<'a> {
    history: &'a History,
    lines: Vec<String>,
    /// The rules that this paragraph has cited.
    quoted: Vec<Rule>,
    /// The entries whose causes have been given.
    told: Vec<usize>,
}

impl Story<'_> {
    fn start_paragraph(&mut self) {
        self.lines.push(String::new());
        self.quoted.clear();
    }

    fn add_entry(&mut self, arrow: &str, index: usize) {
        let entry = &self.history.entries[index];
        let margin = &arrow[..arrow.len() - arrow.trim_start().len()];
        self.lines.push(format!("{arrow}{entry}"));
        let is_unanswered = entry.row.awaited() == Some("phich") && entry.answer.is_none();
        let remark =
            is_unanswered.then_some("The trace has no row for it, so it counts as a NACK.");
        let remarks = entry.reason().into_iter().chain(remark);
        self.lines.extend(remarks.map(|remark| format!("{margin}{NOTE_INDENT}{remark}")));
        self.add_rules(margin, &entry.rules);
    }

    fn add_rules(&mut self, margin: &str, rules: &[Rule]) {
        for rule in rules.iter().filter(|rule| !self.quoted.contains(rule)) {
            self.lines.push(format!("{margin}{NOTE_INDENT}{}: {}", rule.clause, rule.text));
        }
        self.quoted.extend(rules);
    }

    fn add_effects(&mut self, input: usize) {
        let is_effect = |entry: &&Entry| {
            let is_next = entry.follows == Some(input) && entry.row.name("tx") != Some("adaptive");
            entry.causes.contains(&input) || is_next && self.history.entries[input].is_input
        };
        let effects = self.history.entries.iter().filter(is_effect).take(MOST_EFFECTS);
        self.lines.extend(effects.map(|effect| format!("-> {effect}")));
    }

    /// Follows the PDU back. Where a row has several causes, all but the last are set in.
    fn add_causes(&mut self, mut index: usize) {
        for _ in 0..MOST_LINKS {
            let entry = &self.history.entries[index];
            let inputs = entry.causes.iter().rev().chain(&entry.enablers).copied();
            let mut causes: Vec<_> = inputs.filter(|&it| Some(it) != entry.follows).collect();
            let Some(next) = entry.follows.or_else(|| causes.pop()) else {
                let first = self.history.steps[0].subframe.time;
                if !entry.is_input && first > self.history.start {
                    self.lines.push(format!("<- nothing since {first}, where the search ends"));
                }
                return;
            };
            if self.told.contains(&index) {
                return self.lines.push("<- and so on, as above".to_owned());
            }
            self.told.push(index);
            causes.into_iter().for_each(|cause| self.add_entry("  <- ", cause));
            self.add_entry("<- ", next);
            index = next;
        }
        let time = self.history.entries[index].row.time;
        self.lines.push(format!("<- and so on: ask about {time} for the rest"));
    }
}

//! One input or output of a run, with its links to the others.

use std::fmt;

use harqgen_model::internal::{Domain, Field, Layout, Rule};
use harqgen_model::{Input, Output, RejectReason};

use crate::trace::{Row, Value};

/// Columns that are worth showing even at their default.
const TELLING_COLUMNS: [&str; 8] =
    ["process", "tx", "rv", "ndi", "ack", "active", "reason", "signal"];

/// One HARQ process.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Process {
    pub cell: u64,
    pub tb: u64,
    pub number: u64,
}

/// Reads a row by the names of its columns, so that any event will do.
pub trait Columns {
    fn value(&self, column: &str) -> Option<Value>;

    fn number(&self, column: &str) -> Option<u64> {
        self.value(column).and_then(|it| if let Value::Number(it) = it { Some(it) } else { None })
    }

    fn name(&self, column: &str) -> Option<&'static str> {
        self.value(column).and_then(|it| if let Value::Name(it) = it { Some(it) } else { None })
    }

    fn cell(&self) -> u64 {
        self.number("cell").unwrap_or(0)
    }

    fn process(&self) -> Option<Process> {
        let (cell, tb) = (self.cell(), self.number("tb").unwrap_or(0));
        self.number("process").map(|number| Process { cell, tb, number })
    }

    /// What the row is about: the signal that was dropped, or else its own event.
    fn signal(&self) -> &'static str;

    /// The input that the row says is due.
    fn awaited(&self) -> Option<&'static str>;
}

impl Columns for Row {
    fn value(&self, column: &str) -> Option<Value> {
        self.cells.iter().find(|(name, _)| *name == column).map(|(_, value)| *value)
    }

    fn signal(&self) -> &'static str {
        self.name("signal").unwrap_or(self.event)
    }

    fn awaited(&self) -> Option<&'static str> {
        self.event.strip_suffix("_due")
    }
}

fn layout_of(row: &Row) -> Option<&'static Layout> {
    Input::LAYOUTS.iter().chain(Output::LAYOUTS).find(|layout| layout.name == row.event)
}

/// What the declaration of an event says of this value of `column`.
pub fn meaning(event: &str, column: &str, name: &str) -> Option<&'static str> {
    let layout = Output::LAYOUTS.iter().find(|layout| layout.name == event)?;
    let Domain::Choice(names) = layout.field(column)?.domain else { return None };
    names.iter().find(|named| named.name == name).map(|named| named.doc)
}

/// `row` without the cells that only have their default.
pub fn abridged(row: &Row) -> Row {
    let mut short = row.clone();
    if let Some(layout) = layout_of(row) {
        let default = |field: &Field| field.domain.spell(field.read((layout.default)()));
        // Synchronous HARQ reads neither from the DCI, so a 0 there would mislead.
        let unread: &[_] =
            if matches!(row.name("dci"), Some("0" | "4")) { &["process", "rv"] } else { &[] };
        short.cells.retain(|(column, value)| {
            (TELLING_COLUMNS.contains(column) && !unread.contains(column))
                || matches!(value, Value::Acks { .. })
                || layout.field(column).map(default) != Some(value.to_string())
        });
    }
    short
}

/// A row, and what is known of its causes. Links are places in the history.
#[derive(Debug, Clone)]
pub struct Entry {
    pub row: Row,
    pub is_input: bool,
    /// Where the trace has it. A DCI for two blocks may take two lines.
    pub lines: Vec<u64>,
    pub refusal: Option<RejectReason>,
    /// The rules that the model followed for it.
    pub rules: Vec<Rule>,
    /// The inputs that brought it about.
    pub causes: Vec<usize>,
    /// Earlier inputs that did nothing alone, but without which it would differ.
    pub enablers: Vec<usize>,
    /// What came before it in the life of its PDU.
    pub follows: Option<usize>,
    /// The input that came when this one said that it was due.
    pub answer: Option<usize>,
    /// Whether it only repeats the transmission that it follows.
    pub is_repetition: bool,
}

impl Entry {
    pub fn output(row: Row, rules: Vec<Rule>) -> Self {
        Self {
            row,
            is_input: false,
            lines: Vec::new(),
            refusal: None,
            rules,
            causes: Vec::new(),
            enablers: Vec::new(),
            follows: None,
            answer: None,
            is_repetition: false,
        }
    }

    pub fn input(row: Row) -> Self {
        Self { is_input: true, ..Self::output(row, Vec::new()) }
    }

    /// Whether it is an input that was due, as a PHICH is.
    pub fn is_answer(&self) -> bool {
        self.is_input && self.follows.is_some()
    }

    /// Whether it is an input that grants a resource.
    pub fn allocates(&self) -> bool {
        self.is_input && self.row.value("n_rb").is_some()
    }

    /// Its reason, in the words of the declaration.
    pub fn reason(&self) -> Option<&'static str> {
        match self.refusal {
            Some(refusal) => meaning("rejected", "reason", &refusal.to_string()),
            None => meaning(self.row.event, "reason", self.row.name("reason")?),
        }
    }

    pub fn cite(&mut self, rule: Rule) {
        if !self.rules.contains(&rule) {
            self.rules.push(rule);
        }
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", abridged(&self.row))?;
        match self.lines[..] {
            [] => {}
            [line] => write!(f, " (line {line})")?,
            [first, .., last] => write!(f, " (lines {first} and {last})")?,
        }
        self.refusal.map_or(Ok(()), |refusal| write!(f, " is rejected: {refusal}"))
    }
}

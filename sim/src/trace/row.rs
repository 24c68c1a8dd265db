//! One event as the cells of a row.

use std::fmt;

use crate::at_or_after;
use harqgen_model::internal::{Domain, Field, KIND, Layout, Word};
use harqgen_model::{
    Channel, Input, Output, PucchFormat, Resource, Signal, StartOffset, Time, Transmission,
};

use super::columns::{FOLDED_FIELDS, PIN_EVENTS};
use crate::stimulus::{Event, Stimulus};

/// The contents of a cell. None of it is the user's text, so it never needs quoting.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Value {
    /// A decimal number.
    Number(u64),
    /// A declared name.
    Name(&'static str),
    /// Bits, shown in hexadecimal.
    Bits(Word),
    /// The states of a HARQ-ACK: 1, 0 or D for each, first bit first.
    Acks {
        /// Those that are ACK.
        bits: u32,
        /// Those that are DTX.
        dtx: u32,
        /// How many there are.
        count: u8,
    },
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Name(name) => f.write_str(name),
            Self::Bits(bits) => write!(f, "{bits:#x}"),
            Self::Acks { bits, dtx, count } => (0..*count).try_for_each(|index| {
                let state = if dtx >> index & 1 == 1 {
                    "D"
                } else {
                    ["0", "1"][(bits >> index & 1) as usize]
                };
                write!(f, "{}{state}", if index == 0 { "" } else { " " })
            }),
        }
    }
}

/// One row of a trace.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Row {
    /// Its time, unwrapped.
    pub time: u64,
    /// Its event.
    pub event: &'static str,
    /// Its other cells, after their columns.
    pub cells: Vec<(&'static str, Value)>,
}

fn cell(field: &Field, word: Word) -> (&'static str, Value) {
    let code = field.read(word);
    let name = match field.domain {
        Domain::Choice(names) => names.get(code as usize).map(|named| Value::Name(named.name)),
        Domain::Optional(..) => Some(Value::Number((code >> 1).into())),
        _ => None,
    };
    (field.name, name.unwrap_or(Value::Number(code.into())))
}

/// Whether the field `column` says anything of this output. If not, its cell stays empty.
fn has_meaning(output: &Output, column: &str) -> bool {
    match (output, column) {
        (Output::Pusch(pusch), "rv") => pusch.tx != Transmission::CsiOnly,
        (Output::Pusch(pusch), "tx_nb") => pusch.tx != Transmission::CsiOnly && !pusch.asynchronous,
        (Output::Pusch(pusch), "ndi" | "repetition") => {
            pusch.tx != Transmission::CsiOnly && pusch.asynchronous
        }
        (Output::Pusch(pusch), "start_offset") => pusch.start_offset != StartOffset::None,
        (Output::Pusch(pusch), "n_sc" | "first_sc") => pusch.n_sc > 0,
        (Output::Dropped(dropped), "tb" | "process") => dropped.signal == Signal::Pusch,
        (Output::HarqAck(ack), "format" | "shortened" | "resource") => {
            ack.channel == Channel::Pucch
        }
        (Output::HarqAck(ack), "n_pucch") => !matches!(
            ack.resource,
            Resource::None | Resource::Sr | Resource::Csi | Resource::Repetition | Resource::Spucch
        ),
        (Output::HarqAck(ack), "n_bundled") => ack.n_bundled > 0,
        (Output::HarqAck(ack), "selected" | "b0" | "b1") => ack.format == PucchFormat::Selection,
        (Output::HarqAck(ack), "sr_bit") => {
            matches!(ack.format, PucchFormat::Format3 | PucchFormat::Format4)
        }
        (Output::Csi(csi), "format") => csi.channel == Channel::Pucch,
        (Output::Srs(srs), "set") => srs.trigger == 1,
        _ => !FOLDED_FIELDS.contains(&column),
    }
}

/// The bits of an output word that its row shows.
pub(crate) fn meaningful_bits(word: Word) -> Word {
    let Some(output) = Output::from_word(word) else { return 0 };
    let fields = Output::LAYOUTS[KIND.read(word) as usize].fields.iter();
    let is_shown = |name| FOLDED_FIELDS.contains(&name) || has_meaning(&output, name);
    fields.filter(|field| is_shown(field.name)).fold(0, |mask, field| mask | field.mask())
}

/// The air time of an output word that came in the subframe `now`.
pub(crate) fn air_time(word: Word, now: u64) -> u64 {
    Output::from_word(word).map_or(now, |it| at_or_after(now, it.time().count().into()))
}

impl Row {
    fn of_fields(time: u64, layout: &Layout, word: Word) -> Self {
        let fields = layout.fields.iter().filter(|field| match field.domain {
            Domain::Time => false,
            Domain::Optional(..) => field.read(word) != 0,
            _ => true,
        });
        Self { time, event: layout.name, cells: fields.map(|field| cell(field, word)).collect() }
    }

    fn raw(time: u64, word: Word) -> Self {
        Self { time, event: "word", cells: vec![("word", Value::Bits(word))] }
    }

    /// The row of an output word that came in the subframe `now`. It bears the air time.
    pub fn of_output(word: Word, now: u64) -> Self {
        let Some(output) = Output::from_word(word) else { return Self::raw(now, word) };
        let layout = &Output::LAYOUTS[KIND.read(word) as usize];
        let mut row = Self::of_fields(air_time(word, now), layout, word);
        row.cells.retain(|(column, _)| has_meaning(&output, column));
        if let Output::HarqAck(ack) = output {
            let states = Value::Acks { bits: ack.bits, dtx: ack.dtx.into(), count: ack.bit_count };
            row.cells
                .iter_mut()
                .filter(|(column, _)| *column == "bits")
                .for_each(|cell| cell.1 = states);
        }
        row
    }

    /// The row that gives `event` back when it is read.
    pub fn of_event(&Event { time, stimulus }: &Event) -> Self {
        let bits = |value: u32| Value::Bits(value.into());
        let (event, cells) = match stimulus {
            Stimulus::Word(word)
                if Input::from_word(word).is_some_and(|it| it.to_word() == word) =>
            {
                return Self::of_fields(time, &Input::LAYOUTS[KIND.read(word) as usize], word);
            }
            Stimulus::Word(word) => return Self::raw(time, word),
            Stimulus::Read { address } => ("read", vec![("address", bits(address.into()))]),
            Stimulus::Write { address, value, lanes } => {
                let lanes = ("lanes", Value::Number(lanes.into()));
                ("write", vec![("address", bits(address.into())), ("value", bits(value)), lanes])
            }
            _ => {
                let named = PIN_EVENTS.iter().find(|(_, it)| *it == stimulus);
                (named.map_or("idle", |(name, _)| name), Vec::new())
            }
        };
        Self { time, event, cells }
    }

    /// The row of an error that the block raised.
    pub fn error(time: u64, reason: &'static str) -> Self {
        Self { time, event: "error", cells: vec![("reason", Value::Name(reason))] }
    }

    /// The row of a register's contents.
    pub fn register(time: u64, address: u16, value: u32) -> Self {
        let cells = [("address", address.into()), ("value", value.into())];
        Self {
            time,
            event: "register",
            cells: cells.map(|(it, bits)| (it, Value::Bits(bits))).into(),
        }
    }

    /// Every filled cell, the time and the event included.
    pub(super) fn all_cells(&self) -> impl Iterator<Item = (&'static str, Value)> {
        let time = Time::from_count(self.time);
        let head = [
            ("time", Value::Number(self.time)),
            ("sfn", Value::Number(time.sfn().into())),
            ("subframe", Value::Number(time.subframe().into())),
            ("event", Value::Name(self.event)),
        ];
        head.into_iter().chain(self.cells.iter().copied())
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.time, self.event)?;
        self.cells.iter().try_for_each(|(column, value)| write!(f, " {column}={value}"))
    }
}

//! Reads a trace as a device's log: outputs too, and an empty cell is one that was not logged.

use harqgen_codegen::internal::{parse_number, parse_value, quoted};
use harqgen_model::internal::{Domain, Field, Layout, MOST_ACK_BITS, Word};
use harqgen_model::{Input, Output};

use super::{LATEST_TIME, MOST_EVENTS_PER_SUBFRAME, TraceFile, TraceReader};
use crate::stimulus::Stimulus;
use crate::trace::columns::FOLDED_FIELDS;
use crate::trace::kinds::{input, output};
use crate::trace::order::Place;
use crate::trace::record::{Logged, Record, What};
use crate::{Error, Result};

/// What a column means to one kind of event.
#[derive(Clone, Copy)]
enum Role {
    Time,
    Sfn,
    Subframe,
    Field(&'static Field),
    /// The states of a HARQ-ACK.
    Acks,
    Ignored,
    /// Something rare, for which the row is read by the names of its columns.
    Rare,
}

/// One kind of event, with its columns looked up once for the whole file.
struct Plan {
    name: &'static str,
    is_input: bool,
    blank: Logged,
    roles: Vec<Role>,
}

/// The time, SFN and subframe of a row.
type Stamp = [Option<u64>; 3];

impl Plan {
    fn new(
        layouts: &'static [Layout],
        kind: usize,
        is_input: bool,
        header: &[Option<&str>],
    ) -> Self {
        let role = |column: &Option<&str>| match (
            *column,
            column.and_then(|it| layouts[kind].field(it)),
        ) {
            (Some("time"), _) => Role::Time,
            (Some("sfn"), _) => Role::Sfn,
            (Some("subframe"), _) => Role::Subframe,
            (None | Some("event"), _) => Role::Ignored,
            (Some("bits"), Some(_)) => Role::Acks,
            (Some(name), Some(field)) if !FOLDED_FIELDS.contains(&name) => Role::Field(field),
            _ if is_input => Role::Rare,
            _ => Role::Ignored,
        };
        let (blank, roles) = (Logged::blank(layouts, kind), header.iter().map(role).collect());
        Self { name: layouts[kind].name, is_input, blank, roles }
    }
}

/// Plain digits, as nearly every cell is.
fn digits(text: &str) -> Option<u64> {
    let add = |sum: u64, byte: u8| byte.is_ascii_digit().then(|| sum * 10 + u64::from(byte - b'0'));
    (text.len() <= 15).then_some(())?;
    text.bytes().try_fold(0, add)
}

#[inline(always)]
fn code(domain: Domain, text: &str) -> Option<u32> {
    let within = |low: u32, high: u32| {
        digits(text).filter(|it| (low.into()..=high.into()).contains(it)).map(|it| it as u32)
    };
    let plain = match domain {
        Domain::Flag => within(0, 1),
        Domain::Range(low, high) => within(low, high),
        Domain::Choice(names) => names.iter().position(|it| it.name == text).map(|it| it as u32),
        _ => None,
    };
    plain.or_else(|| parse_value(domain, text))
}

fn set_acks(logged: &mut Logged, text: &str) -> Option<()> {
    let (mut bits, mut dtx, mut count) = (0, 0, 0);
    for state in text.split_whitespace() {
        (count < MOST_ACK_BITS.into()).then_some(())?;
        match state {
            "D" | "d" if count < 4 => dtx |= 1 << count,
            // A spreadsheet's 01 could be one bit or two.
            _ if state.len() > 1 && digits(state).is_some() => return None,
            _ => bits |= code(Domain::Flag, state)? << count,
        }
        count += 1;
    }
    logged.set(const { &output::field(output::HARQ_ACK, "bits") }, bits);
    logged.set(const { &output::field(output::HARQ_ACK, "dtx") }, dtx);
    logged.set(const { &output::field(output::HARQ_ACK, "bit_count") }, count);
    Some(())
}

impl TraceFile {
    /// Gives each record to `take`, and returns the warnings.
    pub(crate) fn records(&self, take: &mut dyn FnMut(Record) -> Result<()>) -> Result<Vec<Error>> {
        let mut reader = self.events()?;
        let header = reader.table.header();
        let inputs = (0..input::COUNT).map(|kind| Plan::new(Input::LAYOUTS, kind, true, header));
        let outputs = (0..output::COUNT).filter(|&kind| kind != output::CANCELLED);
        let outputs = outputs.map(|kind| Plan::new(Output::LAYOUTS, kind, false, header));
        let mut plans: Vec<_> = outputs.chain(inputs).collect();
        plans.sort_by_key(|plan| !["pusch", "phich", "grant"].contains(&plan.name));
        let event = header.iter().position(|it| *it == Some("event"));
        let (mut last, mut crowd) = (0, 0);
        while reader.table.advance()? {
            let name = reader.table.cells().filled().find(|(column, _)| Some(*column) == event);
            let name = name.map_or("", |(_, name)| name);
            let found = match plans.iter().find(|plan| plan.name.eq_ignore_ascii_case(name)) {
                Some(plan) => Some(reader.planned(plan)?),
                None => reader.unplanned()?,
            };
            let Some((time, what)) = found else { continue };
            crowd = if std::mem::replace(&mut last, time) == time { crowd + 1 } else { 1 };
            if crowd > MOST_EVENTS_PER_SUBFRAME {
                return Err(reader.crowded(time));
            }
            take(Record { time, line: reader.table.line(), what })?;
        }
        Ok(reader.table.into_warnings())
    }
}

impl TraceReader {
    fn planned(&mut self, plan: &Plan) -> Result<(u64, What)> {
        let (mut logged, mut stamp, mut is_rare) = (plan.blank, Stamp::default(), false);
        let mut is_plain_time = true;
        for (column, text) in self.table.cells().filled() {
            let mut note = |part: usize, largest: u64| {
                stamp[part] = digits(text).filter(|&number| number <= largest);
                is_plain_time &= stamp[part].is_some();
            };
            match plan.roles[column] {
                Role::Time => note(0, LATEST_TIME),
                Role::Sfn => note(1, 1023),
                Role::Subframe => note(2, 9),
                Role::Field(field) => match code(field.domain, text) {
                    Some(code) => logged.set(field, code),
                    None => return Err(self.misfit(field.name, text, field.domain)),
                },
                Role::Acks => set_acks(&mut logged, text).ok_or_else(|| {
                    let remedy = "give 1, 0 or D for each bit, with spaces between them";
                    self.table.error(format!("bits cannot be {}", quoted(text)), remedy)
                })?,
                Role::Ignored => {}
                Role::Rare => is_rare = true,
            }
        }
        let time = match stamp {
            [Some(time), sfn, subframe] if is_plain_time => {
                self.move_to(time, (sfn, subframe), false)?
            }
            _ => self.time(Stimulus::Mark)?,
        };
        if !plan.is_input {
            return Ok((time, What::Output(logged)));
        }
        // The format and the RNTI imply the channel and the search space.
        let implying = const { input::bits(input::GRANT, &["dci", "rnti"]) };
        let implies =
            logged.kind() == input::GRANT && (logged.word ^ plan.blank.word) & implying != 0;
        if !is_rare && !implies && logged.kind() != input::SHORT_STROBE {
            return Ok((time, What::Input(logged, Place::default())));
        }
        let stimulus = self.input(logged.kind())?;
        if let Stimulus::Word(word) = stimulus {
            logged = Logged { word, known: logged.known | self.implied_bits(logged) };
        }
        Ok((time, What::Input(logged, self.place(stimulus)?)))
    }

    /// The fields that the row gives in another column than their own.
    fn implied_bits(&self, logged: Logged) -> Word {
        let bits = |name| input::bits(logged.kind(), &[name]);
        match (logged.kind(), self.table.cell("tb").and_then(parse_number)) {
            (input::GRANT, Some(1)) => [("mcs", "mcs2"), ("ndi", "ndi2"), ("no_pdu", "no_pdu2")]
                .into_iter()
                .filter(|(first, _)| logged.has(bits(first)))
                .fold(bits("blocks"), |all, (_, second)| all | bits(second)),
            (input::GRANT, Some(_)) => bits("blocks"),
            _ => 0,
        }
    }

    /// A row of an event that has no word of its own; none if it says nothing of the UE.
    fn unplanned(&mut self) -> Result<Option<(u64, What)>> {
        let Some(stimulus) = self.stimulus()? else { return Ok(None) };
        let (time, place) = (self.time(stimulus)?, self.place(stimulus)?);
        let what = match stimulus {
            _ if self.table.cell("event").is_some_and(|it| it.eq_ignore_ascii_case("unlogged")) => {
                What::Unlogged(self.required("length", u32::MAX.into())? as u64)
            }
            Stimulus::Word(word) if Input::from_word(word).is_some() => {
                What::Input(Logged::whole(word), place)
            }
            _ => What::Pin(stimulus, place),
        };
        Ok(Some((time, what)))
    }
}

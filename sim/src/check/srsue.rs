//! Reads the text log of srsUE, with `phy_level` at `info` or `debug`.
//!
//! A line is `STAMP [LAYER] [LEVEL] [TTI] TOPIC: key=value, key=value`.

use std::collections::BTreeMap;

use harqgen_codegen::internal::quoted;
use harqgen_model::internal::Field;
use harqgen_model::{Input, Output, Transmission};

use super::fields::{CELL, grant, phich, pusch};
use crate::CYCLE;
use crate::stimulus::Stimulus;
use crate::trace::kinds::{input, output};
use crate::trace::{Lines, Logged, MOST_EVENTS_PER_SUBFRAME, Place, Record, What};
use crate::{Error, Result};

/// Its threads write out of order, by less than this many subframes.
const DISORDER: u64 = 64;
/// MAC's lines have no exact TTI, so what they tell of may lie this far from the last PHY line.
const SLACK: u64 = 8;
const CHANNELS: [&str; 5] = ["PDCCH", "PDSCH", "PHICH", "PUCCH", "PUSCH"];
const UPHEAVALS: [&str; 2] = ["Resetting MAC", "Time Alignment Timer expired"];

struct Line<'a> {
    layer: &'a str,
    tti: Option<u64>,
    message: &'a str,
}

fn bracketed(text: &str) -> Option<(&str, &str)> {
    let (inside, rest) = text.trim_start().strip_prefix('[')?.split_once(']')?;
    Some((inside.trim(), rest))
}

fn parse(text: &str) -> Option<Line<'_>> {
    let (layer, rest) = bracketed(&text[text.find('[')?..])?;
    let (_, rest) = bracketed(rest).filter(|(level, _)| ["D", "I", "W", "E"].contains(level))?;
    let timed = bracketed(rest).and_then(|(tti, rest)| Some((tti.parse().ok()?, rest)));
    let (tti, message) = timed.map_or((None, rest), |(tti, rest)| (Some(tti), rest));
    Some(Line { layer, tti, message: message.trim() })
}

pub(super) fn is_line(text: &str) -> bool {
    !text.starts_with('#') && parse(text).is_some()
}

/// The value after `key=`. That of `rb=(2,11)` is `2,11`.
fn value<'a>(message: &'a str, key: &str) -> Option<&'a str> {
    let is_whole = |start: usize| message[..start].ends_with([' ', ',']);
    let mut found = message.match_indices(key).filter(|(start, _)| is_whole(*start));
    let rest = found.find_map(|(start, _)| message[start + key.len()..].strip_prefix('='))?;
    match rest.trim_start().strip_prefix('(') {
        Some(pair) => pair.split_once(')').map(|(pair, _)| pair),
        None => rest.trim_start().split([',', ' ']).next(),
    }
}

/// The lowest block and their number in a band of `n_rb` (TS 36.213 8.1.1).
fn allocation(riv: u32, n_rb: u32) -> Option<(u32, u32)> {
    let (length, start) = (riv / n_rb + 1, riv % n_rb);
    (riv < n_rb * (n_rb + 1) / 2).then(|| match start + length <= n_rb {
        true => (start, length),
        false => (n_rb - 1 - start, n_rb + 2 - length),
    })
}

struct Reader<'a> {
    lines: Lines,
    n_rb: &'a [u8],
    /// The latest TTI so far, unwrapped.
    latest: Option<u64>,
    waiting: BTreeMap<u64, Vec<Record>>,
    /// What MAC has last said of each process, and when.
    decided: [Option<(Transmission, u64)>; 8],
    warnings: Vec<Error>,
}

pub(super) fn read(
    lines: Lines,
    n_rb: &[u8],
    take: &mut dyn FnMut(Record) -> Result<()>,
) -> Result<Vec<Error>> {
    let (waiting, warnings) = Default::default();
    let mut reader = Reader { lines, n_rb, latest: None, waiting, decided: [None; 8], warnings };
    while reader.lines.advance()? {
        let text = std::mem::take(&mut reader.lines.text);
        parse(&text).map_or(Ok(()), |line| reader.take_line(&line))?;
        reader.lines.text = text;
        let settled = reader.latest.unwrap_or(0).saturating_sub(DISORDER);
        while let Some(entry) = reader.waiting.first_entry().filter(|it| *it.key() < settled) {
            entry.remove().into_iter().try_for_each(&mut *take)?;
        }
    }
    // The last thread to write may have been ahead of the others.
    let end = reader.latest.unwrap_or(0);
    let cut = Record { time: end, line: 0, what: What::Unlogged(DISORDER) };
    reader.waiting.entry(end).or_default().push(cut);
    reader.waiting.into_values().flatten().try_for_each(take)?;
    Ok(reader.warnings)
}

impl Reader<'_> {
    fn take_line(&mut self, &Line { layer, tti, message }: &Line) -> Result<()> {
        if let (Some(latest), "MAC") = (self.latest, layer) {
            if UPHEAVALS.iter().any(|it| message.starts_with(it)) {
                self.file(latest.saturating_sub(SLACK), What::Unlogged(2 * SLACK))?;
            }
            self.note_decision(message, latest);
        }
        // The workers are PHY0, PHY1 and so on. The TTI of other lines lag or stand still.
        let is_worker = layer.strip_prefix("PHY").is_some_and(|it| it.parse::<u8>().is_ok());
        let is_of_channel = CHANNELS.iter().any(|channel| message.starts_with(channel));
        let Some(tti) = tti.filter(|_| is_worker && is_of_channel) else { return Ok(()) };
        let time = self.unwrapped(tti)?;
        let found = match message.split_once(':').map(|(topic, _)| topic) {
            Some("PDCCH") if value(message, "f") == Some("0") => self.grant(message, time),
            Some("PHICH") => self.phich(message, time),
            Some("PUSCH") => self.pusch(message, time),
            _ => return Ok(()),
        };
        match found {
            Ok((time, what)) => self.file(time, what),
            // A program that is stopped leaves its last line unfinished.
            Err(error) if !self.lines.advance()? => {
                self.warnings.push(error);
                Ok(())
            }
            Err(error) => Err(error),
        }
    }

    fn file(&mut self, time: u64, what: What) -> Result<()> {
        let records = self.waiting.entry(time).or_default();
        records.push(Record { time, line: self.lines.number, what });
        if records.len() > MOST_EVENTS_PER_SUBFRAME {
            let cause = format!("TTI {} has over {MOST_EVENTS_PER_SUBFRAME} events", time % CYCLE);
            return Err(self.lines.error(cause, "give the log of one UE"));
        }
        Ok(())
    }

    fn unwrapped(&mut self, tti: u64) -> Result<u64> {
        if tti >= CYCLE {
            let remedy = format!("give a log of an LTE cell, whose TTI are below {CYCLE}");
            return Err(self.lines.error(format!("the TTI cannot be {tti}"), remedy));
        }
        if self.latest.is_none() {
            self.file(tti, What::Pin(Stimulus::Mark, Place::default()))?;
        }
        let latest = *self.latest.get_or_insert(tti);
        let earliest = latest.saturating_sub(DISORDER);
        let time = crate::at_or_after(earliest, tti);
        if time > latest + CYCLE / 2 {
            // The UE may have found another cell.
            self.file(latest, What::Unlogged(time - latest))?;
        }
        self.latest = Some(time.max(latest));
        Ok(time)
    }

    /// Takes `UL 5:  Adaptive retx=1, ...`, which comes just before the line of its PUSCH.
    fn note_decision(&mut self, message: &str, time: u64) -> Option<()> {
        let (process, decision) = message.strip_prefix("UL ")?.split_once(':')?;
        let kinds = [
            ("New TX", Transmission::New),
            ("Adaptive", Transmission::Adaptive),
            ("Non-Adaptive", Transmission::NonAdaptive),
        ];
        let (_, tx) = kinds.into_iter().find(|it| decision.trim_start().starts_with(it.0))?;
        *self.decided.get_mut(process.parse::<usize>().ok()?)? = Some((tx, time));
        Some(())
    }

    fn misfit(&self, key: &str, text: Option<&str>) -> Error {
        let cause = match text {
            None => format!("the line has no {key}"),
            Some(text) => format!("{key} cannot be {}", quoted(text)),
        };
        let remedy = "give the log as srsUE wrote it, in the format of release 19.03 or later";
        self.lines.error(cause, remedy)
    }

    fn number(&self, message: &str, key: &str) -> Result<u32> {
        let text = value(message, key);
        text.and_then(|it| it.parse().ok()).ok_or_else(|| self.misfit(key, text))
    }

    /// Copies the values of those `keys` that the line has.
    fn copy(&self, message: &str, keys: &[(&str, Field)], row: &mut Logged) -> Result<()> {
        for (key, field) in keys {
            let Some(text) = value(message, key) else { continue };
            let code = match text {
                "yes" | "no" => Some((text == "yes").into()),
                _ => text.parse().ok(),
            };
            let code = code.filter(|&code| field.domain.contains(code));
            row.set(field, code.ok_or_else(|| self.misfit(key, Some(text)))?);
        }
        Ok(())
    }

    fn grant(&self, message: &str, time: u64) -> Result<(u64, What)> {
        let mut row = Logged::blank(Input::LAYOUTS, input::GRANT);
        let keys = [("cc", CELL), ("mcs", grant::MCS), ("ndi", grant::NDI), ("cqi", grant::CSI)];
        self.copy(message, &keys, &mut row)?;
        self.copy(message, &[("dmrs_cs", grant::DMRS)], &mut row)?;
        let riv = self.number(message, "riv")?;
        // With hopping the field is not a plain RIV (TS 36.213 8.4).
        let n_rb = self.n_rb.get(CELL.read(row.word) as usize).filter(|_| !hops(message));
        if let Some(&n_rb) = n_rb {
            let (start, length) = allocation(riv, n_rb.into()).ok_or_else(|| {
                let cause = format!("riv {riv} does not fit {n_rb} resource blocks");
                self.lines.error(cause, "set cell.n_rb to the cell's bandwidth")
            })?;
            row.set(&grant::RB_START, start);
            row.set(&grant::N_RB, length);
        }
        Ok((time, What::Input(row, Place::default())))
    }

    fn phich(&self, message: &str, time: u64) -> Result<(u64, What)> {
        let mut row = Logged::blank(Input::LAYOUTS, input::PHICH);
        self.number(message, "hi")?;
        self.copy(message, &[("hi", phich::ACK), ("I_phich", phich::I_PHICH)], &mut row)?;
        Ok((time, What::Input(row, Place::default())))
    }

    fn pusch(&mut self, message: &str, now: u64) -> Result<(u64, What)> {
        let mut row = Logged::blank(Output::LAYOUTS, output::PUSCH);
        let air = u64::from(self.number(message, "tti_tx")?);
        let delay = crate::at_or_after(now, air) - now;
        if air >= CYCLE || delay > SLACK {
            return Err(self.misfit("tti_tx", value(message, "tti_tx")));
        }
        let text = value(message, "rb");
        let blocks = text.and_then(|it| it.split_once(',')).and_then(|(first, last)| {
            let (first, last): (u8, u8) = (first.trim().parse().ok()?, last.trim().parse().ok()?);
            (first <= last && last < 110).then(|| (first, last - first + 1))
        });
        let (start, length) = blocks.ok_or_else(|| self.misfit("rb", text))?;
        row.set(&pusch::RB_START, start.into());
        row.set(&pusch::N_RB, length.into());
        self.copy(message, &[("cc", CELL)], &mut row)?;
        let decided = self.decided[(air % 8) as usize].take();
        if value(message, "tbs") == Some("0") {
            row.set(&pusch::TX, Transmission::CsiOnly as u32);
        } else {
            self.copy(message, &[("rv", pusch::RV)], &mut row)?;
            if let Some((tx, _)) = decided.filter(|(_, time)| time.abs_diff(now) < SLACK / 2) {
                row.set(&pusch::TX, tx as u32);
            }
        }
        Ok((now + delay, What::Output(row)))
    }
}

fn hops(message: &str) -> bool {
    value(message, "f_h").is_some_and(|it| it != "n/a")
}

//! Turns the cells of one row into its stimulus.

use harqgen_codegen::internal::{quoted, suggestion};
use harqgen_model::internal::{ADDRESS_BITS, Domain, ERROR_ADDRESS, KIND, Word};
use harqgen_model::{Input, Output};

use super::TraceReader;
use crate::stimulus::Stimulus;
use crate::trace::blocks;
use crate::trace::columns::{
    INERT_COLUMNS, INERT_EVENTS, OTHER_OUTPUTS, PIN_EVENTS, SHORT_TTI_COLUMNS, TIME_COLUMNS,
};
use crate::{Error, Result};

const TRANSFER_EVENTS: [&str; 3] = ["write", "read", "word"];

impl TraceReader {
    /// The stimulus of the current row; none for a row of results.
    pub(super) fn stimulus(&mut self) -> Result<Option<Stimulus>> {
        let name = self.table.cell("event").unwrap_or_default();
        let is_named = |known: &str| known.eq_ignore_ascii_case(name);
        if Output::LAYOUTS.iter().map(|it| it.name).chain(OTHER_OUTPUTS).any(is_named) {
            return Ok(None);
        }
        for &(column, domain) in INERT_COLUMNS {
            self.code(column, domain)?;
        }
        if let Some(kind) = Input::LAYOUTS.iter().position(|layout| is_named(layout.name)) {
            return self.input(kind).map(Some);
        }
        if let Some((_, stimulus)) = PIN_EVENTS.into_iter().find(|(name, _)| is_named(name)) {
            return Ok(Some(stimulus));
        }
        match TRANSFER_EVENTS.into_iter().chain(INERT_EVENTS).find(|it| is_named(it)) {
            Some("word") => Ok(Some(Stimulus::Word(self.required("word", Word::MAX)?))),
            Some(name @ ("write" | "read")) => self.transfer(name == "write").map(Some),
            Some(_) => Ok(Some(Stimulus::Mark)),
            None => Err(self.unknown_event(name)),
        }
    }

    fn unknown_event(&self, name: &str) -> Error {
        let words = Input::LAYOUTS.iter().map(|layout| layout.name);
        let known =
            words.chain(INERT_EVENTS).chain(TRANSFER_EVENTS).chain(PIN_EVENTS.map(|it| it.0));
        let cause = match name {
            "" => "the row has no event".to_owned(),
            _ => format!("unknown event {}", quoted(name)),
        };
        self.table.error(cause, suggestion(name, known))
    }

    pub(super) fn input(&mut self, kind: usize) -> Result<Stimulus> {
        let layout = &Input::LAYOUTS[kind];
        let mut word = KIND.write((layout.default)(), kind as u32);
        for field in layout.fields {
            word =
                self.code(field.name, field.domain)?.map_or(word, |code| field.write(word, code));
        }
        if let Some(Input::Grant(mut grant)) = Input::from_word(word) {
            grant = grant.completed(|column| self.table.cell(column).is_some());
            if self.code("tb", Domain::Range(0, 1))? == Some(1) {
                grant = blocks::for_second(grant).ok_or_else(|| {
                    self.table.error("the row gives both tb and blocks", "leave one of them empty")
                })?;
            }
            word = Input::Grant(grant).to_word();
        }
        if let (Some(Input::Pdsch(mut pdsch)), None) =
            (Input::from_word(word), self.table.cell("short"))
        {
            pdsch.short = SHORT_TTI_COLUMNS.iter().any(|column| self.table.cell(column).is_some());
            word = Input::Pdsch(pdsch).to_word();
        }
        let belongs = |column: &str| {
            let is_inert = INERT_COLUMNS.iter().any(|(name, _)| *name == column);
            layout.field(column).is_some()
                || is_inert
                || TIME_COLUMNS.contains(&column)
                || SHORT_TTI_COLUMNS.contains(&column)
                || column == "order"
                || (layout.name, column) == ("grant", "tb")
        };
        let stray = self.table.filled().find(|(column, cell)| *cell != "0" && !belongs(column));
        if let Some((column, _)) = stray {
            let cause = format!("a {} has no {column}, so the cell is ignored", layout.name);
            self.table.warn(column, cause, "check that the cells are in their columns".to_owned());
        }
        Ok(Stimulus::Word(word))
    }

    fn transfer(&self, is_write: bool) -> Result<Stimulus> {
        let address = self.required("address", (1 << ADDRESS_BITS) - 1)? as u16;
        if !(self.hardware.programmable || is_write && address == ERROR_ADDRESS) {
            let remedy = "set hardware.programmable = true, or remove the row";
            return Err(self.table.error("a fixed block has no registers", remedy));
        }
        if !is_write {
            return Ok(Stimulus::Read { address });
        }
        let value = self.required("value", u32::MAX.into())? as u32;
        let lanes = self.code("lanes", Domain::Range(0, 15))?.unwrap_or(15) as u8;
        Ok(Stimulus::Write { address, value, lanes })
    }
}

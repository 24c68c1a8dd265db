//! A parsed TOML file that remembers the line of everything in it.

use std::path::Path;

use harqgen_model::internal::{Domain, Key};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::toml_values;
use crate::error::{Error, Result};
use crate::text::{parse_value, quoted, suggestion};

pub(super) struct Document<'a> {
    text: &'a str,
    origin: &'a Path,
    root: DeTable<'a>,
}

/// One table of the file, which may be absent.
pub(super) struct Section<'a> {
    pub name: &'static str,
    document: &'a Document<'a>,
    table: Option<&'a DeTable<'a>>,
    start: usize,
}

fn place(error: Error, text: &str, origin: &Path, offset: usize) -> Error {
    let breaks = text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
    error.at(origin, breaks as u64 + 1)
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str, origin: &'a Path) -> Result<Self> {
        match DeTable::parse(text) {
            Ok(root) => Ok(Self { text, origin, root: root.into_inner() }),
            Err(error) => {
                let cause = format!("not valid TOML: {}", error.message().trim());
                let remedy = "correct the line; `harqgen init` prints a valid file";
                let offset = error.span().map_or(0, |span| span.start);
                Err(place(Error::new(cause, remedy), text, origin, offset))
            }
        }
    }

    fn at(&self, offset: usize, error: Error) -> Error {
        place(error, self.text, self.origin, offset)
    }

    pub fn expect_tables(&self, known: &[&str]) -> Result<()> {
        let Some(key) = first_unknown(&self.root, known) else { return Ok(()) };
        let remedy = if self.root[key].get_ref().is_table() || self.root[key].get_ref().is_array() {
            suggestion(key.get_ref(), known.iter().copied())
        } else {
            format!("put it under one of the tables {}", known.join(", "))
        };
        let cause = format!("unknown top-level key {}", quoted(key.get_ref()));
        Err(self.at(key.span().start, Error::new(cause, remedy)))
    }

    /// The table `name`, written as `[name]` or as one `[[name]]`.
    pub fn section(&'a self, name: &'static str) -> Result<Section<'a>> {
        Ok(self.sections(name, 1)?.remove(0))
    }

    /// The tables `name`, of which there may be `most`. If there is none, it gives an absent one.
    pub fn sections(&'a self, name: &'static str, most: usize) -> Result<Vec<Section<'a>>> {
        let Some(value) = self.root.get(name) else {
            return Ok(vec![Section { name, document: self, table: None, start: 0 }]);
        };
        let values = match value.get_ref() {
            DeValue::Array(tables) if !tables.is_empty() => tables.iter().collect(),
            _ => vec![value],
        };
        if let Some(surplus) = values.get(most) {
            let cause = format!("there are {} [[{name}]] tables", values.len());
            return Err(
                self.at(surplus.span().start, Error::new(cause, format!("keep at most {most}")))
            );
        }
        let section = |value: &'a Spanned<DeValue<'a>>| match (value.get_ref(), value.span().start)
        {
            (DeValue::Table(table), start) => {
                Ok(Section { name, document: self, table: Some(table), start })
            }
            (_, start) => {
                let remedy = format!("write a [{name}] line with the keys below it");
                Err(self.at(start, Error::new(format!("{name} is not a table"), remedy)))
            }
        };
        values.into_iter().map(section).collect()
    }

    /// The table `name` that holds for the cell `cell`, if the file has it.
    pub fn section_for(&'a self, name: &'static str, cell: usize) -> Option<Section<'a>> {
        self.sections(name, usize::MAX).ok()?.into_iter().nth(if name == "cell" { cell } else { 0 })
    }

    /// Places `error` at the first of `keys` that the file sets for `cell`, or else at the cell.
    pub fn blame(&'a self, keys: &[Key], cell: usize, error: Error) -> Error {
        let mut values =
            keys.iter().filter_map(|(table, key)| self.section_for(table, cell)?.value(key));
        let head = self.section_for("cell", cell).map_or(0, |section| section.start);
        self.at(values.next().map_or(head, |value| value.span().start), error)
    }
}

fn first_unknown<'t, 'i>(
    table: &'t DeTable<'i>,
    known: &[&str],
) -> Option<&'t Spanned<std::borrow::Cow<'i, str>>> {
    let unknown = table.keys().filter(|key| !known.contains(&key.get_ref().as_ref()));
    unknown.min_by_key(|key| key.span().start)
}

impl<'a> Section<'a> {
    pub fn is_present(&self) -> bool {
        self.table.is_some()
    }

    pub fn has(&self, key: &str) -> bool {
        self.value(key).is_some()
    }

    fn value(&self, key: &str) -> Option<&'a Spanned<DeValue<'a>>> {
        self.table?.get(key)
    }

    /// Places `error` at `key`, or at the table's head if the key is absent.
    pub fn blame(&self, key: &str, error: Error) -> Error {
        self.document.at(self.value(key).map_or(self.start, |value| value.span().start), error)
    }

    pub fn expect_keys(&self, known: Vec<&str>) -> Result<()> {
        let Some(key) = self.table.and_then(|table| first_unknown(table, &known)) else {
            return Ok(());
        };
        let cause = format!("unknown key {} in [{}]", quoted(key.get_ref()), self.name);
        Err(self.document.at(key.span().start, Error::new(cause, suggestion(key.get_ref(), known))))
    }

    fn scalar(&self, key: &str, value: &DeValue) -> Result<String> {
        match value {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Boolean(flag) => Ok(flag.to_string()),
            DeValue::Float(number) => Ok(number.as_str().to_owned()),
            DeValue::Integer(number) => Ok(i128::from_str_radix(number.as_str(), number.radix())
                .map_or_else(|_| number.to_string(), |value| value.to_string())),
            other => {
                let cause = format!("{}.{key} cannot be a TOML {}", self.name, other.type_str());
                Err(self.blame(key, Error::new(cause, "give one number, name, true or false")))
            }
        }
    }

    /// The single value of `key`, as text.
    pub fn text(&self, key: &str) -> Result<Option<String>> {
        self.value(key).map(|value| self.scalar(key, value.get_ref())).transpose()
    }

    /// The values of `key`; a single one counts as a list.
    pub fn list(&self, key: &str) -> Result<Option<Vec<String>>> {
        let Some(DeValue::Array(items)) = self.value(key).map(Spanned::get_ref) else {
            return Ok(self.text(key)?.map(|item| vec![item]));
        };
        items.iter().map(|item| self.scalar(key, item.get_ref()).map(Some)).collect()
    }

    /// The code of the value of `key`.
    pub fn code(&self, key: &str, domain: Domain) -> Result<Option<u32>> {
        self.code_of(key, domain, "", "")
    }

    /// The same; the descriptions of the key and its table bring RRC name and clause to a message.
    pub fn code_of(
        &self,
        key: &str,
        domain: Domain,
        key_doc: &str,
        table_doc: &str,
    ) -> Result<Option<u32>> {
        let Some(text) = self.text(key)? else { return Ok(None) };
        parse_value(domain, text.trim()).map(Some).ok_or_else(|| {
            let clause = table_doc.find("(TS ").map_or("", |start| &table_doc[start..]);
            let cause = format!("{}.{key} cannot be {} {clause}", self.name, quoted(&text));
            let remedy = format!("use {}. {key_doc}", toml_values(domain));
            self.blame(key, Error::new(cause.trim_end_matches([' ', '.']), remedy.trim_end()))
        })
    }
}

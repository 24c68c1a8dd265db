//! Reads CSV or JSON Lines as rows of named cells.

use harqgen_codegen::internal::{quoted, suggestion};

use super::cells::{Cells, trim};
use super::columns;
use super::lines::Lines;
use super::members::Members;
use crate::{Error, Result};

const DELIMITERS: [u8; 4] = *b",;\t|";
const MOST_TITLE_LINES: u64 = 20;
const MOST_WARNINGS: usize = 20;

enum Syntax {
    Delimited(u8),
    JsonLines,
}

pub(super) struct Table {
    lines: Lines,
    syntax: Syntax,
    /// The name of each column; none where it has no meaning.
    header: Vec<Option<&'static str>>,
    cells: Cells,
    /// Whether the current line is still to be returned.
    is_held: bool,
    /// Each warning, after what it is about.
    warnings: Vec<(String, Error)>,
}

/// Whether `line` starts with `#`, other than as a cell: `#N/A` and `#REF!` are damaged data.
fn is_comment(line: &str) -> bool {
    let first_cell = || line.split_once(DELIMITERS.map(char::from)).map(|(cell, _)| cell.trim());
    let is_error_code =
        |cell: &str| cell.chars().all(|it| it.is_ascii_uppercase() || "#/0!?".contains(it));
    line.starts_with('#') && !first_cell().is_some_and(is_error_code)
}

fn column_named(name: &str, known: &[&'static str]) -> Option<&'static str> {
    let name = name.replace([' ', '-'], "_");
    known.iter().copied().find(|known| known.eq_ignore_ascii_case(&name))
}

impl Table {
    /// Reads up to the header, or to the first object.
    pub fn open(lines: Lines) -> Result<Self> {
        let mut table = Self {
            lines,
            syntax: Syntax::JsonLines,
            header: Vec::new(),
            cells: Cells::default(),
            is_held: false,
            warnings: Vec::new(),
        };
        let (mut titles, mut is_array) = (0, false);
        while titles < MOST_TITLE_LINES && table.advance_to_content()? {
            let text = trim(&table.lines.text);
            is_array |= text.strip_prefix('[').is_some_and(|rest| trim(rest).starts_with('{'));
            if text.starts_with('{') {
                table.header = columns::known().into_iter().map(Some).collect();
                table.is_held = true;
                return Ok(table);
            }
            if let Some(delimiter) = DELIMITERS.into_iter().find(|&it| table.is_header(it)) {
                table.syntax = Syntax::Delimited(delimiter);
                return table.adopt_header().map(|()| table);
            }
            table.warn(
                "title",
                "the line above the header is ignored".to_owned(),
                "start it with #".to_owned(),
            );
            titles += 1;
        }
        table.lines.number = 1;
        if is_array {
            return Err(table.error(
                "it is one JSON array",
                "write each object on its own line, as `jq -c '.[]'` does",
            ));
        }
        let remedy = "save it as CSV, with a first line such as `time,event,ndi,mcs`";
        Err(table.error("there is no header with an `event` column", remedy))
    }

    fn advance_to_content(&mut self) -> Result<bool> {
        while self.lines.advance()? {
            if self.lines.text.starts_with(|it: char| it.is_ascii_alphanumeric()) {
                return Ok(true);
            }
            let text = trim(&self.lines.text);
            if is_comment(text) && self.could_be_a_row() {
                let cause = "the line starts with #, so it is skipped as a comment".to_owned();
                self.warn("comment", cause, "if it is a row, quote its first cell".to_owned());
                continue;
            }
            let text = trim(&self.lines.text);
            let is_filler = |it: char| it.is_whitespace() || ",;|\"\u{1a}".contains(it);
            if !is_comment(text) && !text.chars().all(is_filler) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn could_be_a_row(&self) -> bool {
        let cells = |delimiter| self.lines.text.split(char::from(delimiter)).count();
        matches!(self.syntax, Syntax::Delimited(it) if cells(it) == self.header.len())
    }

    fn is_header(&mut self, delimiter: u8) -> bool {
        self.cells.split(&self.lines.text, delimiter)
            && self.cells.filled().any(|(_, cell)| cell.eq_ignore_ascii_case("event"))
    }

    fn adopt_header(&mut self) -> Result<()> {
        let known = columns::known();
        self.header = vec![None; self.cells.count()];
        for (index, name) in self.cells.clone().filled() {
            let column = column_named(name, &known);
            if column.is_some() && self.header.contains(&column) {
                let cause = format!("the column {} is there twice", quoted(name));
                return Err(self.error(cause, "remove or rename one of them"));
            }
            if column.is_none() {
                self.warn_unknown(name, &known);
            }
            self.header[index] = column;
        }
        let has = |name| self.header.contains(&Some(name));
        if has("time") || has("sfn") && has("subframe") {
            return Ok(());
        }
        Err(self.error("no column gives the time", "add `time`, or both `sfn` and `subframe`"))
    }

    fn warn_unknown(&mut self, name: &str, known: &[&'static str]) {
        let cause = format!("the unknown column {} is ignored", quoted(name));
        let hint = Some(suggestion(name, known.iter().copied())).filter(|it| it.ends_with('?'));
        self.warn(name, cause, hint.unwrap_or("remove it to silence this".to_owned()));
    }

    /// Notes something doubtful about the current line, once for each `topic`.
    pub fn warn(&mut self, topic: &str, cause: String, remedy: String) {
        if self.warnings.len() < MOST_WARNINGS && self.warnings.iter().all(|(it, _)| it != topic) {
            self.warnings.push((topic.to_owned(), self.error(cause, remedy)));
        }
    }

    pub fn into_warnings(self) -> Vec<Error> {
        self.warnings.into_iter().map(|(_, warning)| warning).collect()
    }

    /// The line of the current row.
    pub fn line(&self) -> u64 {
        self.lines.number
    }

    /// An error about the current row.
    pub fn error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        self.lines.error(cause, remedy)
    }

    /// Moves to the next row. Returns false at the end.
    pub fn advance(&mut self) -> Result<bool> {
        while std::mem::take(&mut self.is_held) || self.advance_to_content()? {
            match self.syntax {
                Syntax::JsonLines => self.split_object()?,
                Syntax::Delimited(delimiter) => self.split_line(delimiter)?,
            }
            // Files joined end to end repeat their header.
            if !self.filled().all(|(name, cell)| name.eq_ignore_ascii_case(cell))
                || self.cell("event").is_none()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn split_line(&mut self, delimiter: u8) -> Result<()> {
        if !self.cells.split(&self.lines.text, delimiter) {
            return Err(
                self.error("a quote is not closed on this line", "keep each row on one line")
            );
        }
        let (cells, columns) = (self.cells.count(), self.header.len());
        let cause = || format!("the row has {cells} cells, and the header has {columns}");
        if cells > columns && self.cells.filled().any(|(index, _)| index >= columns) {
            return Err(self.error(cause(), "remove the extra cells, or name their columns"));
        }
        if cells < columns {
            self.warn("short row", cause(), "the missing cells count as empty".to_owned());
        }
        Ok(())
    }

    fn split_object(&mut self) -> Result<()> {
        let Members(object) = serde_json::from_str(trim(&self.lines.text)).map_err(|error| {
            let cause = format!("the line is not one JSON object (column {})", error.column());
            self.error(
                cause,
                "write each event as {\"time\": 4, \"event\": \"grant\"} on its own line",
            )
        })?;
        let known: Vec<_> = self.header.iter().flatten().copied().collect();
        let mut texts = vec![String::new(); known.len()];
        for (name, value) in object {
            match column_named(&name, &known)
                .and_then(|name| known.iter().position(|it| *it == name))
            {
                None => self.warn_unknown(&name, &known),
                Some(_) if value.is_null() => {}
                Some(index) if !texts[index].is_empty() => {
                    let cause = format!("the key {} is there twice", quoted(&name));
                    return Err(self.error(cause, "remove or rename one of them"));
                }
                Some(index) => {
                    texts[index] = value.as_str().map_or(value.to_string(), |it| trim(it).into())
                }
            }
        }
        self.cells.assign(texts.iter().map(String::as_str));
        Ok(())
    }

    /// The column and the text of each cell that is not empty.
    pub fn filled(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.cells.filled().filter_map(|(index, cell)| Some((self.header[index]?, cell)))
    }

    /// The same by the columns' places, for a reader that has looked their names up once.
    pub fn cells(&self) -> &Cells {
        &self.cells
    }

    /// The name of each column; none where it has no meaning.
    pub fn header(&self) -> &[Option<&'static str>] {
        &self.header
    }

    /// The cell in `column`, unless it is empty or absent.
    pub fn cell(&self, column: &str) -> Option<&str> {
        self.filled().find(|(name, _)| *name == column).map(|(_, cell)| cell)
    }
}

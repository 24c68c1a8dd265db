//! The cells of one line. Most are empty, so only the others are kept.

use std::ops::Range;

#[derive(Clone, Default)]
pub(super) struct Cells {
    text: String,
    /// The column of each cell that is not empty, and where `text` has it.
    spans: Vec<(usize, Range<usize>)>,
    count: usize,
}

pub(super) fn trim(cell: &str) -> &str {
    cell.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}')
}

impl Cells {
    /// Takes those of `line`. Returns false if a quote is left open.
    pub fn split(&mut self, line: &str, delimiter: u8) -> bool {
        self.spans.clear();
        let (mut column, mut start, mut is_bare) = (0, 0, true);
        for (end, &byte) in line.as_bytes().iter().enumerate() {
            if byte == delimiter {
                if start < end {
                    self.spans.push((column, start..end));
                }
                (column, start) = (column + 1, end + 1);
            } else {
                is_bare &= (b'#'..=b'~').contains(&byte);
            }
        }
        if is_bare {
            self.spans.extend((start < line.len()).then_some((column, start..line.len())));
            self.count = column + 1;
            line.clone_into(&mut self.text);
        } else if line.contains('"') {
            return self.split_quoted(line, delimiter);
        } else {
            self.assign(line.split(char::from(delimiter)).map(trim));
        }
        true
    }

    fn split_quoted(&mut self, line: &str, delimiter: u8) -> bool {
        // The line break survives only inside an open quote.
        let line = format!("{line}\n");
        let mut builder = csv::ReaderBuilder::new();
        let mut reader =
            builder.has_headers(false).delimiter(delimiter).from_reader(line.as_bytes());
        let Some(Ok(record)) = reader.records().next() else { return false };
        self.assign(record.iter().map(|cell| trim(trim(cell).trim_matches('"'))));
        !record.as_slice().contains('\n')
    }

    pub fn assign<'a>(&mut self, cells: impl Iterator<Item = &'a str>) {
        self.text.clear();
        self.spans.clear();
        self.count = 0;
        for cell in cells {
            if !cell.is_empty() {
                self.spans.push((self.count, self.text.len()..self.text.len() + cell.len()));
                self.text.push_str(cell);
            }
            self.count += 1;
        }
    }

    /// How many there are, the empty ones included.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The column and the text of each that is not empty.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.spans.iter().map(|(column, span)| (*column, &self.text[span.clone()]))
    }
}

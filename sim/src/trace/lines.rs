//! Splits a text file into numbered lines of bounded length.

use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

const LONGEST_LINE: usize = 1 << 16;

pub(crate) struct Lines {
    source: BufReader<Box<dyn Read>>,
    /// The name of the file in messages.
    name: PathBuf,
    bytes: Vec<u8>,
    after_carriage_return: bool,
    /// The number of the current line, from 1.
    pub number: u64,
    /// The current line.
    pub text: String,
}

impl Lines {
    pub fn new(source: impl Read + 'static, name: &Path) -> Self {
        Self {
            source: BufReader::with_capacity(LONGEST_LINE, Box::new(source)),
            name: name.to_owned(),
            bytes: Vec::new(),
            after_carriage_return: false,
            number: 0,
            text: String::new(),
        }
    }

    /// An error about the current line.
    pub fn error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        Error::new(cause, remedy).at(&self.name, self.number.max(1))
    }

    /// Moves to the next line, which may end in LF, CRLF or CR. Returns false at the end.
    pub fn advance(&mut self) -> Result<bool> {
        self.bytes.clear();
        self.number += 1;
        loop {
            let chunk = self.source.fill_buf().map_err(Error::reading(&self.name))?;
            if chunk.is_empty() {
                if self.bytes.is_empty() {
                    self.number -= 1;
                    return Ok(false);
                }
                break;
            }
            if std::mem::take(&mut self.after_carriage_return) && chunk[0] == b'\n' {
                self.source.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', chunk);
            let length = end.unwrap_or(chunk.len());
            self.bytes.extend_from_slice(&chunk[..length]);
            self.after_carriage_return = end.is_some_and(|end| chunk[end] == b'\r');
            self.source.consume(length + usize::from(end.is_some()));
            if self.bytes.len() > LONGEST_LINE {
                let cause = format!("the line is longer than {LONGEST_LINE} bytes");
                return Err(self.error(cause, "give a text trace with one event on each line"));
            }
            if end.is_some() {
                break;
            }
        }
        self.text.clear();
        match str::from_utf8(&self.bytes) {
            Ok(text) => self.text.push_str(text),
            Err(_) => self.text.push_str(&String::from_utf8_lossy(&self.bytes)),
        }
        Ok(true)
    }
}

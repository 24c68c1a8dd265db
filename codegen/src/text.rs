//! Reads text and values the way people and spreadsheets write them.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use harqgen_model::internal::Domain;

use crate::error::{Error, Result};

/// Opens a text file, dropping a byte-order mark and turning UTF-16 into UTF-8.
///
/// Legacy code pages pass through: every name and value that harqgen reads is ASCII.
pub fn open_text(path: &Path) -> Result<impl Read + use<>> {
    let mut file = BufReader::new(std::fs::File::open(path).map_err(Error::reading(path))?);
    let unmarked_utf16 = match file.fill_buf().map_err(Error::reading(path))? {
        [1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    };
    Ok(DecodeReaderBytesBuilder::new().encoding(unmarked_utf16).strip_bom(true).build(file))
}

/// A whole number, also written as `5.0`, `5,0` or `0x5`.
pub fn parse_number(text: &str) -> Option<u128> {
    if let Some(digits) = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        return u128::from_str_radix(digits, 16).ok();
    }
    // Three zeros after the mark could be a thousands group, so they are not guessed at.
    let whole = match text.split_once(['.', ',']) {
        Some((whole, zeros)) if zeros.len() != 3 && zeros.bytes().all(|b| b == b'0') => whole,
        _ => text,
    };
    whole.parse().ok()
}

/// The code of the value that `text` spells, if `domain` has it.
pub fn parse_value(domain: Domain, text: &str) -> Option<u32> {
    let is_any = |words: [&str; 3]| words.iter().any(|word| text.eq_ignore_ascii_case(word));
    let number = parse_number(text);
    let code = match domain {
        Domain::Choice(names) => names.iter().position(|named| {
            // A spreadsheet turns the UL index 01 into 1.
            named.name.eq_ignore_ascii_case(text)
                || number.is_some() && number == parse_number(named.name)
        })? as u32,
        Domain::Flag if is_any(["true", "yes", "ack"]) => 1,
        Domain::Flag if is_any(["false", "no", "nack"]) => 0,
        Domain::Optional(..) => u32::from(u16::try_from(number?).ok()?) << 1 | 1,
        _ => u32::try_from(number?).ok()?,
    };
    domain.contains(code).then_some(code)
}

/// The user's `text` for a message: shortened, and with control characters escaped.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 48;
    let shown: String = text.chars().take(LONGEST).flat_map(char::escape_debug).collect();
    format!("`{shown}{}`", if text.chars().count() > LONGEST { "..." } else { "" })
}

/// A remedy for the unknown `word`: the known one that it resembles, or else all of them.
pub fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let word = word.to_ascii_lowercase();
    let distance = |name: &&&str| strsim::damerau_levenshtein(&word, name);
    match known.iter().min_by_key(distance).filter(|name| distance(name) <= word.len() / 3) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("use one of: {}", known.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_whole_or_refused() {
        for text in ["5", "5.0", "5,0", "05", "+5", "0x5", "5.", "5.00"] {
            assert_eq!(parse_number(text), Some(5), "{text}");
        }
        for text in ["", "-5", "5.5", "5,000", "5.000", "5e0", "five", ".0", "0x"] {
            assert_eq!(parse_number(text), None, "{text}");
        }
    }

    #[test]
    fn quoting_escapes_and_shortens() {
        assert_eq!(quoted("a\u{1b}[2J\n"), "`a\\u{1b}[2J\\n`");
        assert_eq!(quoted(&"x".repeat(500)).len(), 53);
    }
}

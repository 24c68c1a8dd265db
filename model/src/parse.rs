//! The error of reading a value from text.

use std::fmt;

use crate::declare::Domain;

/// A text that spells no value of its type.
///
/// ```
/// use harqgen_model::{Dci, Duplex, Time};
///
/// assert_eq!("6-0A".parse(), Ok(Dci::Format60A));
/// assert_eq!("1023.9".parse(), Ok(Time::from_count(10239)));
/// assert!("1024.0".parse::<Time>().is_err());
/// assert_eq!("fd".parse::<Duplex>().unwrap_err().to_string(), "expected one of: fdd, tdd, laa");
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ParseError(pub(crate) Domain);

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Domain::Time => f.write_str("expected SFN.subframe, from 0.0 to 1023.9"),
            values => write!(f, "expected one of: {}", values.describe()),
        }
    }
}

impl std::error::Error for ParseError {}

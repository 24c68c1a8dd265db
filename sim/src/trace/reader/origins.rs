//! What a trace holds beside its stimulus: the line of each event, and a checker's findings.

use std::path::Path;

use harqgen_model::internal::Domain;

use super::{CYCLE, LATEST_TIME, TraceFile, TraceReader};
use crate::Result;
use crate::stimulus::Event;

/// Something in a device's log that the standard does not allow.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Violation {
    /// Its subframe.
    pub time: u64,
    /// What is wrong, in any words.
    pub reason: String,
    /// The clause that says so; it may be empty.
    pub clause: String,
}

impl TraceFile {
    /// The path as the user gave it.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// The event and the line of each input row from `first` to `last`, in the rows' order.
    pub fn origins(&self, first: u64, last: u64) -> Result<Vec<(Event, u64)>> {
        let (mut reader, mut origins) = (self.events()?, Vec::new());
        while reader.table.advance()? {
            let Some(stimulus) = reader.stimulus()? else { continue };
            let time = reader.time(stimulus)?;
            if time > last {
                break;
            }
            if time >= first {
                origins.push((Event { time, stimulus }, reader.table.line()));
            }
        }
        Ok(origins)
    }

    /// The `violation` rows. They may stand anywhere among the others.
    pub fn violations(&self) -> Result<Vec<Violation>> {
        let (mut reader, mut violations) = (self.events()?, Vec::new());
        while reader.table.advance()? {
            let text = |column| reader.table.cell(column).unwrap_or_default().to_owned();
            if text("event").eq_ignore_ascii_case("violation") {
                let time = reader.loose_time()?;
                violations.push(Violation { time, reason: text("reason"), clause: text("clause") });
            } else if let Some(stimulus) = reader.stimulus()? {
                reader.time(stimulus)?;
            }
        }
        Ok(violations)
    }
}

impl TraceReader {
    /// The time of a row that need not be in order. An SFN means the one nearest to the last input.
    fn loose_time(&self) -> Result<u64> {
        let sfn = self.code("sfn", Domain::Range(0, 1023))?;
        let subframe = self.code("subframe", Domain::Range(0, 9))?;
        let (None, Some(sfn), Some(subframe)) = (self.table.cell("time"), sfn, subframe) else {
            return Ok(self.required("time", LATEST_TIME.into())? as u64);
        };
        let count = u64::from(sfn * 10 + subframe);
        let earliest = self.last_time.unwrap_or(0).saturating_sub(CYCLE / 2);
        Ok(crate::at_or_after(earliest, count))
    }
}

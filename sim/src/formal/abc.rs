//! Asks ABC whether a circuit's output can ever be high.

use std::path::Path;
use std::time::Duration;

use crate::tool::ABC;
use crate::{Error, Result};

const GRACE_SECONDS: u64 = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Answer {
    Holds,
    Breaks {
        clock: u64,
    },
    /// Time ran out; the output stays low for this many clocks.
    Unknown {
        clocks: u64,
    },
}

fn number_after(text: &str, marker: &str) -> Option<u64> {
    let (_, rest) = text.split_once(marker)?;
    rest.trim_start().split(|it: char| !it.is_ascii_digit()).next()?.parse().ok()
}

/// ABC exits with 0 whatever it finds, so only its words count.
fn read_answer(said: &str) -> Option<Answer> {
    if let Some(clock) = number_after(said, "was asserted in frame") {
        Some(Answer::Breaks { clock })
    } else if said.contains("Property proved") {
        Some(Answer::Holds)
    } else {
        let frame = number_after(said, "seconds) in frame").unwrap_or(0);
        said.contains("Property UNDECIDED")
            .then_some(Answer::Unknown { clocks: frame.saturating_sub(1) })
    }
}

/// Runs the commands `preparation`, then property-directed reachability, on the AIGER `file`.
///
/// That looks only at the registers that a false counterexample has shown to matter.
pub(crate) fn check(
    directory: &Path,
    file: &str,
    preparation: &str,
    seconds: u32,
) -> Result<Answer> {
    let script = format!("read {file}; fold; strash; {preparation} pdr -t -T {seconds}");
    // The preparation has no limit of its own.
    let patience = Duration::from_secs(2 * u64::from(seconds) + GRACE_SECONDS);
    let Some(said) = ABC.attempt_within(directory, ["-s", "-c", &script], patience)? else {
        return Ok(Answer::Unknown { clocks: 0 });
    };
    read_answer(&said).ok_or_else(|| {
        Error::new(
            format!("`yosys-abc` gave no verdict:\n{}", said.trim()),
            "use the yosys package of Debian 12",
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_words_of_a_proof_count_as_one() {
        assert_eq!(read_answer("Property proved.  Time = 0.1 sec"), Some(Answer::Holds));
        let broken = "Output 0 of miter \"a\" was asserted in frame 35.  Time = 5 sec";
        assert_eq!(read_answer(broken), Some(Answer::Breaks { clock: 35 }));
        let late = "Reached timeout (15 seconds) in frame 26.\nProperty UNDECIDED.";
        assert_eq!(read_answer(late), Some(Answer::Unknown { clocks: 25 }));
        assert_eq!(read_answer("Error: Empty network."), None);
    }
}

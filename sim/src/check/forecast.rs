//! Judges a long log during its first reading, in the hope that its start shows all that it records.

use harqgen_codegen::Design;

use super::findings::{Summary, Violation};
use super::judge::Judge;
use super::profile::Profile;
use super::source::Source;
use crate::{Error, Result};

/// The records that count as the start.
const HEAD: u64 = 1 << 14;
/// With more violations than this it gives up, so that memory stays bounded.
const MOST_HELD: usize = 4096;

/// All that judging a log finds.
pub(super) struct Verdict {
    pub violations: Vec<Violation>,
    pub summary: Summary,
}

/// Reads the whole log into `profile`. Returns the warnings, and the verdict if the hope held.
pub(super) fn read(
    source: &Source,
    design: &Design,
    profile: &mut Profile,
) -> Result<(Vec<Error>, Option<Verdict>)> {
    let mut head = profile.clone();
    // A waveform is loaded whole, so a look at its start would cost a reading.
    let is_full = |head: &Profile| head.records == HEAD && !source.is_waveform();
    let whole = source.read(&mut |record| {
        head.note(&record);
        if is_full(&head) { Err(Error::new("the start has been read", "")) } else { Ok(()) }
    });
    if !is_full(&head) {
        *profile = head;
        return Ok((whole?, None));
    }

    let (mut judge, mut violations) = (Some(Judge::new(design, &head)), Vec::new());
    let warnings = source.read_ahead(|records| {
        records.iter().for_each(|record| profile.note(record));
        judge.take_if(|_| profile.shows_more_than(&head) || violations.len() > MOST_HELD);
        if let Some(judge) = &mut judge {
            for &record in records {
                judge.take(record);
                violations.extend(judge.findings.drain());
            }
        }
        Ok(())
    })?;
    let verdict = judge.map(|mut judge| {
        judge.finish();
        violations.extend(judge.findings.drain());
        Verdict { violations, summary: judge.findings.summary }
    });
    Ok((warnings, verdict))
}

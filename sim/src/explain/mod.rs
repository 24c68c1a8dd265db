//! Says why the UE does what it does in one subframe.

mod narrative;
mod silence;

use harqgen_codegen::Design;

use crate::Result;
use crate::history::{End, History};
use crate::trace::TraceFile;

/// How far past its subframe an input's effects are followed.
const FORESIGHT: u64 = 128;

/// What happens in the subframe `time` of `trace` and why, or why nothing does.
pub fn explain(design: &Design, trace: &TraceFile, time: u64) -> Result<String> {
    let end = End::At(time.saturating_add(FORESIGHT));
    let history = History::of_trace(design, trace, time, end)?;
    history.require_start_by(time).map_err(|error| error.in_file(trace.name()))?;
    Ok(narrative::tell(&history, time))
}

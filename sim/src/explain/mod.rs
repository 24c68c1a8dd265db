//! Why the UE does what it does: the causes of each row of a run, and their clauses.
//!
//! Nothing here knows the standard's timing. An input's effects are found by running the model
//! with and without it, and the clauses are those of the declarations that the model used.

mod citations;
mod effects;
pub(crate) mod entry;
pub(crate) mod history;
mod narrative;
pub(crate) mod replay;
mod silence;
mod threads;
mod usage;

use harqgen_codegen::Design;

use crate::Result;
use crate::trace::TraceFile;
use history::{End, History};

/// How far past its subframe an input's effects are followed.
const FORESIGHT: u64 = 128;

/// What happens in the subframe `time` of `trace` and why, or why nothing does.
pub fn explain(design: &Design, trace: &TraceFile, time: u64) -> Result<String> {
    let end = End::At(time.saturating_add(FORESIGHT));
    let history = History::of_trace(design, trace, time, end)?;
    history.require_start_by(time).map_err(|error| error.in_file(trace.name()))?;
    Ok(narrative::tell(&history, time))
}

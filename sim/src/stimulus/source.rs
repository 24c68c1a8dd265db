//! Where the stimulus of a run comes from.

use harqgen_codegen::Design;

use super::{Event, Random};
use crate::Result;
use crate::trace::TraceFile;

/// Stimulus that can be played any number of times.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// This many subframes of random stimulus.
    Random(u64),
    /// A trace, and then whatever it left outstanding.
    Trace(&'a TraceFile),
    /// Likewise, from memory.
    Events(&'a [Event]),
}

impl<'a> Source<'a> {
    /// The events, from the start.
    pub fn play(
        self,
        design: &Design,
        seed: u64,
    ) -> Result<Box<dyn Iterator<Item = Result<Event>> + 'a>> {
        Ok(match self {
            Self::Random(subframes) => Box::new(Random::new(design, seed, subframes).map(Ok)),
            Self::Trace(trace) => Box::new(trace.events()?),
            Self::Events(events) => Box::new(events.iter().copied().map(Ok)),
        })
    }

    /// Whether a run goes on until nothing is outstanding.
    pub(crate) fn has_aftermath(self) -> bool {
        !matches!(self, Self::Random(_))
    }
}

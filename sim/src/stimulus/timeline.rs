//! Turns events into the unbroken series of subframes that an engine runs.

use super::{Event, Stimulus};
use crate::Result;

/// One subframe's stimuli.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Subframe {
    /// Its time.
    pub time: u64,
    /// The time that its closing strobe names.
    pub next: u64,
    /// What happens in it, in order.
    pub stimuli: Vec<Stimulus>,
    /// How many subframes ago the last event of all came, if none is left.
    pub since_end: Option<u32>,
}

/// Whatever is outstanding this long after the last event never ends, such as a scheduling request
/// without an uplink occasion. The slowest work that does end is two NPUSCH of 40,960 subframes
/// each, in a frame with one uplink subframe.
const LONGEST_AFTERMATH: u32 = 1 << 20;

impl Subframe {
    /// The subframe `time`, in which nothing happens.
    pub fn empty(time: u64) -> Self {
        Self { time, next: time + 1, ..Self::default() }
    }

    /// Whether the events are over, and what they started is too.
    pub fn ends_run(&self, is_busy: impl FnOnce() -> bool) -> bool {
        self.since_end.is_some_and(|elapsed| elapsed >= LONGEST_AFTERMATH || !is_busy())
    }

    /// Whether `stimulus` happens in it.
    pub fn has(&self, stimulus: Stimulus) -> bool {
        self.stimuli.contains(&stimulus)
    }
}

/// Starts at the first event, and goes on for ever after the last.
pub struct Timeline<I> {
    events: I,
    upcoming: Option<Event>,
    /// None if there are no events at all.
    current: Option<Subframe>,
}

impl<I: Iterator<Item = Result<Event>>> Timeline<I> {
    /// `events` are in time order, with a time jump first in its subframe.
    pub fn new(mut events: I) -> Result<Self> {
        let upcoming = events.next().transpose()?;
        let current = upcoming.map(|first| Subframe { next: first.time, ..Subframe::default() });
        Ok(Self { events, upcoming, current })
    }

    /// The next subframe.
    pub fn advance(&mut self) -> Result<Option<&Subframe>> {
        let Some(subframe) = &mut self.current else { return Ok(None) };
        subframe.time = subframe.next;
        subframe.stimuli.clear();
        while let Some(event) = self.upcoming.filter(|event| event.time <= subframe.time) {
            subframe.stimuli.push(event.stimulus);
            self.upcoming = self.events.next().transpose()?;
        }
        let jump = self.upcoming.filter(|event| event.stimulus == Stimulus::TimeJump);
        subframe.next = jump.map_or(subframe.time + 1, |event| event.time);
        let elapsed = subframe.since_end.map_or(0, |it| it.saturating_add(1));
        subframe.since_end = self.upcoming.is_none().then_some(elapsed);
        Ok(Some(subframe))
    }
}

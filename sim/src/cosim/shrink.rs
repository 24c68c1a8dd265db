//! Cuts failing stimulus down to the few events that make it fail.

use crate::Result;
use crate::stimulus::{Event, Stimulus};

/// The most events that are held in memory.
const MOST_EVENTS: usize = 1 << 20;
/// The most subframes that trials may simulate in all, which bounds the time that this takes.
const BUDGET: u64 = 2_000_000;

/// The events from `start` to `end`, behind those that set the registers as they then were.
fn window(
    events: impl Iterator<Item = Result<Event>>,
    start: u64,
    end: u64,
) -> Result<Option<Vec<Event>>> {
    let mut kept: Vec<Event> = Vec::new();
    for event in events {
        let event = event?;
        match event.stimulus {
            _ if event.time > end => break,
            _ if kept.len() == MOST_EVENTS => return Ok(None),
            _ if event.time >= start => kept.push(event),
            Stimulus::Reset => kept.clear(),
            Stimulus::Write { .. } | Stimulus::LateApply => kept.push(event),
            _ => {}
        }
    }
    // Close up the pauses between those writes, as far as the time before the window allows.
    let early = kept.iter().take_while(|event| event.time < start).count();
    let (mut time, mut original) = (start, start);
    for event in kept[..early].iter_mut().rev() {
        time -= u64::from(std::mem::replace(&mut original, event.time) != event.time);
        event.time = time;
    }
    // A fault may need no event in its own subframe, or may come of the jump that ends it.
    kept.push(Event { time: end, stimulus: Stimulus::Mark });
    Ok(Some(kept))
}

/// Returns a short list of events for which `fails` holds, unless none can be held in memory.
///
/// `play` gives the original events, which fail by the subframe `end`. `fails` returns whether a
/// trial failed, and how many subframes it ran.
pub(super) fn shrink<I: Iterator<Item = Result<Event>>>(
    play: impl Fn() -> Result<I>,
    end: u64,
    mut fails: impl FnMut(&[Event]) -> Result<(bool, u64)>,
) -> Result<Option<Vec<Event>>> {
    let mut length = 16;
    let mut events = loop {
        let start = end.saturating_sub(length);
        let Some(events) = window(play()?, start, end)? else { return Ok(None) };
        if fails(&events)?.0 {
            break events;
        }
        if start == 0 {
            return Ok(None);
        }
        length *= 4;
    };

    // Remove ever smaller runs of events, until no single one can go.
    let (mut run, mut spent) = (events.len().div_ceil(2), 0);
    while spent < BUDGET {
        let (mut index, before) = (0, events.len());
        while index < events.len() && spent < BUDGET {
            let trial = [&events[..index], &events[events.len().min(index + run)..]].concat();
            let (failed, subframes) = fails(&trial)?;
            spent += subframes + 100;
            if failed {
                events = trial;
            } else {
                index += run;
            }
        }
        if run == 1 && events.len() == before {
            break;
        }
        run = run.div_ceil(2);
    }
    Ok(Some(events))
}

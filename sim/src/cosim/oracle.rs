//! Plays the stimulus on the model, and says what a device must show in each subframe.

use harqgen_codegen::Design;
use harqgen_model::Config;
use harqgen_model::internal::{Block, DebugWord, Hardware, Probe, debug_words};

use crate::Result;
use crate::engine::{Observation, Reference};
use crate::stimulus::{Event, Source, Subframe, Timeline};

/// Dormant state is also compared once in this many subframes.
const AUDIT_PERIOD: u64 = 64;

/// Chooses the state to compare after each subframe.
///
/// The processes of a cell or block that is not configured are dormant: they can have no effect
/// until the configuration changes, and are compared when it does. A subframe without a reception
/// shows as such in its cell's state.
struct Selection {
    all: Vec<DebugWord>,
    config: Option<Config>,
}

impl Selection {
    fn new(hardware: Hardware) -> Self {
        Self { all: debug_words(hardware).collect(), config: None }
    }

    fn after(&mut self, subframe: &Subframe, block: &Block, selected: &mut Vec<DebugWord>) {
        let config = block.ue().config();
        selected.clear();
        if self.config.as_ref() != Some(config) || subframe.time.is_multiple_of(AUDIT_PERIOD) {
            self.config = Some(*config);
            selected.extend(&self.all);
        } else {
            selected.extend(self.all.iter().filter(|&&word| block.is_live(word)));
        }
    }
}

/// Watches the model, and learns which of its subframes the RTL agreed with.
pub trait Watcher: Probe {
    /// The RTL showed `seen` too. `block` is the model after the subframe.
    fn agreed(&mut self, _subframe: &Subframe, _seen: &Observation, _block: &Block) {}

    /// Whether the run is to end here.
    fn has_seen_enough(&self) -> bool {
        false
    }
}

impl Watcher for () {}

/// One subframe, and the model's answer to it.
#[derive(Default)]
pub(super) struct Expected {
    pub subframe: Subframe,
    /// The debug words to compare.
    pub selected: Vec<DebugWord>,
    pub seen: Observation,
}

pub(super) struct Oracle<'a, W> {
    pub model: Reference<W>,
    timeline: Timeline<Box<dyn Iterator<Item = Result<Event>> + 'a>>,
    selection: Selection,
    /// Whether the run goes on until nothing is outstanding.
    has_aftermath: bool,
    is_over: bool,
}

impl<'a, W: Probe> Oracle<'a, W> {
    pub fn new(design: &Design, (source, seed): (Source<'a>, u64), watcher: W) -> Result<Self> {
        Ok(Self {
            model: Reference::new(design, watcher),
            timeline: Timeline::new(source.play(design, seed)?)?,
            selection: Selection::new(design.hardware()),
            has_aftermath: source.has_aftermath(),
            is_over: false,
        })
    }

    /// Overwrites `expected` with the next subframe. Returns whether there was one.
    pub fn advance(&mut self, expected: &mut Expected) -> Result<bool> {
        let Some(subframe) = self.timeline.advance()?.filter(|_| !self.is_over) else {
            return Ok(false);
        };
        let Expected { subframe: copy, selected, seen } = expected;
        self.model.step(subframe, seen);
        self.selection.after(subframe, &self.model.block, selected);
        self.model.show_state(selected, seen);
        self.is_over = subframe.ends_run(|| self.has_aftermath && seen.is_busy());
        copy.stimuli.clone_from(&subframe.stimuli);
        (copy.time, copy.next, copy.since_end) = (subframe.time, subframe.next, subframe.since_end);
        Ok(true)
    }
}

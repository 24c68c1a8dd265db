//! Puts the events of one subframe in an order that does not depend on that of the rows.

use harqgen_model::internal::Word;
use harqgen_model::{Input, ShortStrobe};

use super::blocks;
use super::kinds::{input, kind_of};
use crate::stimulus::{Event, Stimulus};

/// Where a row puts its event within the subframe.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub order: u32,
    pub subslot: u8,
}

/// Where a stimulus comes within its place. Transfers tie, so they keep the rows' order.
fn rank(stimulus: Stimulus) -> (u8, Option<Stimulus>) {
    let is_bare = |word| Input::LAYOUTS.get(kind_of(word)).is_some_and(|it| it.fields.is_empty());
    // Trigger B frees the place of the grant that waited for it.
    let is_trigger = |word: Word| kind_of(word) == input::LAA && Input::from_word(word).is_some();
    match stimulus {
        _ if strobed_subslot(stimulus).is_some() => (0, None),
        Stimulus::Mark | Stimulus::TimeJump | Stimulus::Reset => (0, Some(stimulus)),
        Stimulus::Write { .. } | Stimulus::Read { .. } => (1, None),
        // What throws PDUs away goes first, so that it spares the subframe's own grants.
        Stimulus::Word(word) if is_bare(word) => (2, Some(stimulus)),
        Stimulus::Word(word) if is_trigger(word) => (3, Some(stimulus)),
        _ => (4, Some(stimulus)),
    }
}

/// The subslot that `stimulus` begins, if it is a short strobe.
pub(super) fn strobed_subslot(stimulus: Stimulus) -> Option<u8> {
    let Stimulus::Word(word) = stimulus else { return None };
    (kind_of(word) == input::SHORT_STROBE).then_some(())?;
    let Input::ShortStrobe(strobe) = Input::from_word(word)? else { return None };
    Some(strobe.subslot)
}

/// Hands `events` over in their order, with the short strobes that they need.
pub(crate) fn arrange(events: &mut Vec<(Place, Event)>, mut take: impl FnMut(Event)) {
    events.sort_by_key(|&(place, Event { stimulus, .. })| {
        (stimulus != Stimulus::TimeJump, place, rank(stimulus))
    });
    blocks::join_pairs(events);
    let mut reached = 0;
    for (Place { subslot, .. }, event) in events.drain(..) {
        if subslot > reached && strobed_subslot(event.stimulus).is_none() {
            let mut strobe = ShortStrobe::default();
            strobe.subslot = subslot;
            take(Event { stimulus: Input::ShortStrobe(strobe).into(), ..event });
        }
        reached = reached.max(subslot);
        take(event);
    }
}

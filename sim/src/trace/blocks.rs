//! A DCI 4 may be written as a row for each transport block. The block takes it as one word.

use harqgen_model::{Blocks, Dai, Grant, Input};

use super::kinds::{input, kind_of};
use super::order::Place;
use crate::stimulus::{Event, Stimulus};

/// The grant of a row with `tb` 1, unless the row names its blocks in the other way too.
pub(super) fn for_second(row: Grant) -> Option<Grant> {
    let mut grant = row;
    (grant.mcs2, grant.ndi2, grant.no_pdu2) = (row.mcs, row.ndi, row.no_pdu);
    (grant.blocks, grant.mcs, grant.ndi, grant.no_pdu) = (Blocks::Second, 0, false, false);
    (row.blocks == Blocks::First).then_some(grant)
}

fn grant_of(event: &Event, blocks: Blocks) -> Option<Grant> {
    let Stimulus::Word(word) = event.stimulus else { return None };
    let field = const { input::field(input::GRANT, "blocks") };
    (kind_of(word) == input::GRANT && field.read(word) == blocks as u32).then_some(())?;
    let Input::Grant(grant) = Input::from_word(word)? else { return None };
    Some(grant)
}

/// The one DCI of two rows, if they agree on what their blocks share. A request or a DAI may be in either.
fn joined(first: Grant, second: Grant) -> Option<Grant> {
    let shared = |it: Grant| {
        let place = (it.cell, it.dci, it.rnti, it.space, it.control, it.ul_index);
        (place, it.process, it.rb_start, it.n_rb, it.dmrs, it.precoding)
    };
    let mut grant = first;
    (grant.blocks, grant.mcs2) = (Blocks::Both, second.mcs2);
    (grant.ndi2, grant.no_pdu2) = (second.ndi2, second.no_pdu2);
    (grant.csi, grant.wide_csi) = (first.csi || second.csi, first.wide_csi || second.wide_csi);
    (grant.dai, grant.srs_request) = (
        if first.dai == Dai::One { second.dai } else { first.dai },
        first.srs_request.max(second.srs_request),
    );
    (shared(first) == shared(second)).then_some(grant)
}

/// Joins such rows among the events of one subframe, where they have the same place.
pub(super) fn join_pairs(events: &mut Vec<(Place, Event)>) {
    for index in (0..events.len()).rev() {
        let (place, event) = events[index];
        let Some(second) = grant_of(&event, Blocks::Second) else { continue };
        let partner = events.iter_mut().filter(|(it, _)| *it == place).find_map(|(_, event)| {
            joined(grant_of(event, Blocks::First)?, second).map(|grant| (event, grant))
        });
        if let Some((event, grant)) = partner {
            event.stimulus = Input::Grant(grant).into();
            events.remove(index);
        }
    }
}

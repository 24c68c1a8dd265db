//! The offsets of an LAA grant, and of the DCI that triggers it (TS 36.213 8.0, 13A).

use crate::declare::{__, Axis, Probe, Table};
use crate::pusch_timing::{FDD_DELAY, SHORT_LEAD};
use crate::sps::RELEASE_MCS;
use crate::{Cell, Grant, Rnti, rules};

/// The I_MCS that disables a block of a DCI 4A or 4B (TS 36.213 8.6.2).
pub const LAA_DISABLING_MCS: u8 = 29;

const UL_FIELD: Axis = Axis::counting("ul_field", 31);
const MEANINGS: [[u8; 31]; 2] = {
    let (mut meanings, mut field) = ([[__; 31]; 2], 1);
    while field < 31 {
        meanings[0][field] = [1, 2, 3, 4, 6][(field - 1) / 6];
        meanings[1][field] = (field as u8 - 1) % 6 + 1;
        field += 1;
    }
    meanings
};

pub(crate) const UL_OFFSET: Table = Table::list(
    "ul_offset",
    "Table 13A-2: l, the subframes to the first uplink one",
    rules::LAA_TRIGGER,
    3,
    UL_FIELD,
    &MEANINGS[0],
)
.needed_if(|it| it.laa);

pub(crate) const UL_DURATION: Table = Table::list(
    "ul_duration",
    "Table 13A-2: d, the number of uplink subframes",
    rules::LAA_TRIGGER,
    3,
    UL_FIELD,
    &MEANINGS[1],
)
.needed_if(|it| it.laa);

pub(crate) const VALIDITY: Table = Table::list(
    "validity",
    "Table 8-2f: v, the subframes for which a grant waits for trigger B",
    rules::LAA_TRIGGER,
    5,
    Axis::counting("field", 4),
    &[8, 12, 16, 20],
)
.needed_if(|it| it.laa);

/// l + k (Tables 8-2d, 8-2e). `trigger` is the l of trigger B, if that has released the grant.
pub(crate) fn first_delay(cell: &Cell, grant: &Grant, trigger: Option<u8>) -> u8 {
    // A DCI to the AUL C-RNTI has a fixed pattern in that field.
    let k = grant.timing_offset * u8::from(grant.rnti != Rnti::Autonomous);
    match trigger {
        Some(offset) => offset + k / 4,
        None if cell.short_processing_time => SHORT_LEAD + k,
        None => FDD_DELAY + k,
    }
}

/// Whether a DCI to the AUL C-RNTI is an activation or a release (Tables 9.2A-1, 9.2A-2).
pub(crate) fn is_valid_steering(grant: &Grant) -> bool {
    let has_pattern = match grant.mcs {
        RELEASE_MCS => grant.timing_offset == 0b1111 && grant.dmrs == 0,
        _ => grant.timing_offset == 0,
    };
    has_pattern && !grant.ndi && !grant.trigger_a && !grant.csi && grant.srs_request == 0
}

pub(crate) fn validity(grant: &Grant, probe: &mut impl Probe) -> u8 {
    VALIDITY.read(grant.timing_offset % 4, 0, probe)
}

//! The fields of a DCI N0, and the wait for its NPUSCH (TS 36.213 16.5.1, 16.3.3).

use crate::declare::{Axis, Probe, Table};
use crate::{Cell, Spacing, Ue, rules};

/// Subframes after a DCI that pass whatever their direction.
const FIXED_DELAY: u8 = 8;
/// How many of them are still to be decided when the DCI comes.
pub const HOLD_OFF: u8 = FIXED_DELAY - crate::LEAD_SUBFRAMES + 1;
/// k0 of a response with the first delay.
pub const MSG3_DELAY: u8 = 12;
/// The same as a wait after those, in FDD.
pub const MSG3_WAIT: u8 = MSG3_DELAY - FIXED_DELAY;
/// Subframes after the last of an NPUSCH is decided in which its process cannot have a DCI (16.6).
pub const REST: u8 = crate::LEAD_SUBFRAMES + 3;
/// The highest I_MCS on one tone, and on several (16.5.1.2).
pub const HIGHEST_NPUSCH_MCS: [u8; 2] = [10, 13];

pub(crate) const NPUSCH_WAIT: Table = Table::list(
    "npusch_wait",
    "Tables 16.5.1-1 and 16.5.1-1A: k0, less 8 in FDD",
    rules::NPUSCH_TIMING,
    6,
    Axis::counting("tdd", 2),
    &[8 - FIXED_DELAY, 16 - FIXED_DELAY, 32 - FIXED_DELAY, 64 - FIXED_DELAY, 0, 8, 16, 32],
)
.with_columns(Axis::counting("i_delay", 4), 4)
.needed_if(|it| it.nb_iot);

pub(crate) const FURTHER_UNITS: Table = Table::list(
    "further_units",
    "Table 16.5.1.1-2: the resource units of an NPUSCH, less 1",
    rules::NPUSCH_TIMING,
    4,
    Axis::counting("i_ru", 8),
    &[0, 1, 2, 3, 4, 5, 7, 9],
)
.needed_if(|it| it.nb_iot);

pub(crate) const MSG3_UNITS: Table = Table::list(
    "msg3_units",
    "Table 16.3.3-1: the resource units of Msg3, less 1",
    rules::REPEATED_MSG3,
    4,
    Axis::counting("mcs", 3),
    &[3, 2, 0],
)
.needed_if(|it| it.nb_iot);

/// The lowest subcarrier, their number, and log2 of a resource unit's subframes (Table 16.5.1.1-1).
pub(crate) fn tones(ue: &Ue, i_sc: u8) -> Option<(u8, u8, u8)> {
    match (ue.subcarrier_spacing, i_sc) {
        (Spacing::Khz3p75, ..48) => Some((i_sc, 1, 5)),
        (Spacing::Khz15, ..12) => Some((i_sc, 1, 3)),
        (Spacing::Khz15, 12..16) => Some((3 * (i_sc - 12), 3, 2)),
        (Spacing::Khz15, 16 | 17) => Some((6 * (i_sc - 16), 6, 1)),
        (Spacing::Khz15, 18) => Some((0, 12, 0)),
        _ => None,
    }
}

/// The uplink subframes that an NPUSCH lets pass after the hold_off.
pub(crate) fn wait(cell: &Cell, i_delay: u8, is_response: bool, probe: &mut impl Probe) -> u8 {
    match (is_response && i_delay == 0, cell.is_tdd()) {
        (true, true) => MSG3_DELAY,
        (true, false) => MSG3_WAIT,
        (false, is_tdd) => NPUSCH_WAIT.read(is_tdd.into(), i_delay, probe),
    }
}

record! {
    /// The wait of one NB-IoT process for its NPUSCH.
    pub struct Wait = "wait" {
        /// Whether the process has a grant.
        taken: bool = false, [0, 1];
        /// Subframes of any direction that must still pass; without an asynchronous grant, before the next DCI.
        hold_off: u8 = 0, [1, 3];
        /// Uplink subframes that must pass after those.
        left: u8 = 0, [4, 6];
        /// Whether reserved ones do not count.
        skips_reserved: bool = false, [10, 1];
    }
}

impl Wait {
    pub(crate) fn is_due(&self) -> bool {
        self.taken && self.hold_off == 0 && self.left == 0
    }

    pub(crate) fn is_busy(&self) -> bool {
        self.taken
    }

    /// Whether its process can have no DCI.
    pub(crate) fn is_occupied(&self) -> bool {
        self.taken || self.hold_off > 0
    }

    /// The process's NPUSCH has had its last subframe.
    pub(crate) fn rest(&mut self) {
        if !self.taken {
            self.hold_off = REST;
        }
    }

    /// Lets the subframe being decided pass.
    pub(crate) fn pass(&mut self, is_uplink: bool, is_reserved: bool) {
        if self.hold_off > 0 {
            self.hold_off -= 1;
        } else {
            self.left = self
                .left
                .saturating_sub((is_uplink && !(is_reserved && self.skips_reserved)).into());
        }
    }
}

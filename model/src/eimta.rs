//! The dynamic TDD pattern of eIMTA (TS 36.213 13.1).

use crate::cases::Case;
use crate::cell_state::CellState;
use crate::declare::{__, Axis, Probe, Table};
use crate::frame::{FRAMES, SubframeKind};
use crate::{Cell, EimtaPeriod, Time, rules};

pub(crate) const NESTING: Table = Table::list(
    "nesting",
    "1 where every uplink subframe of the inner TDD configuration is one of the outer",
    rules::EIMTA_PATTERN,
    1,
    Axis::counting("outer", 7),
    &const {
        const U: u8 = SubframeKind::Uplink as u8;
        let (mut nests, mut step) = ([1; 49], 0);
        while step < 490 {
            let (pair, subframe) = (step / 10, step % 10);
            if FRAMES[pair % 7][subframe] == U && FRAMES[pair / 7][subframe] != U {
                nests[pair] = __;
            }
            step += 1;
        }
        nests
    },
)
.with_columns(Axis::counting("inner", 7), 7)
.giving("is_nested")
.needed_if(|it| it.eimta);

pub(crate) fn nests(outer: u8, inner: u8, probe: &mut impl Probe) -> bool {
    NESTING.get(outer, inner, probe).is_some()
}

/// Whether `pattern` lies between the cell's own configuration and its reference.
pub fn is_allowed(cell: &Cell, pattern: u8, probe: &mut impl Probe) -> bool {
    nests(cell.tdd_config, pattern, probe) && nests(pattern, cell.eimta_reference, probe)
}

/// Whether a command can come in the frame of `now`. A period starts when that frame ends.
pub fn is_command_frame(cell: &Cell, now: Time) -> bool {
    now.sfn().is_multiple_of(1 << cell.eimta_period as u8)
}

fn governs_own_frame(cell: &Cell, now: Time) -> bool {
    cell.eimta_period == EimtaPeriod::Sf10 && now.subframe() == 0
}

impl CellState {
    /// The cell's TDD configuration in this frame; none in FDD.
    ///
    /// It also fits subframes 0 to 2 of the next frame, which are alike in every configuration.
    #[inline(always)]
    pub(crate) fn frame(&self, cell: &Cell) -> Option<u8> {
        cell.frame().map(|assigned| if self.has_pattern { self.pattern } else { assigned })
    }

    /// Whether an earlier command has given the same period another pattern.
    pub(crate) fn contradicts(&self, cell: &Cell, now: Time, pattern: u8) -> bool {
        if governs_own_frame(cell, now) {
            self.has_pattern && self.pattern != pattern
        } else {
            self.has_next && self.next_pattern != pattern
        }
    }

    pub(crate) fn command(&mut self, cell: &Cell, now: Time, pattern: u8, probe: &mut impl Probe) {
        if governs_own_frame(cell, now) {
            probe.case(Case::PatternAtOnce);
            (self.has_pattern, self.pattern) = (true, pattern);
        } else {
            probe.case(Case::PatternNextPeriod);
            (self.has_next, self.next_pattern) = (true, pattern);
        }
    }

    /// Ends the frame of `now`.
    pub(crate) fn renew_pattern(&mut self, cell: &Cell, now: Time, probe: &mut impl Probe) {
        if is_command_frame(cell, now) {
            if self.has_pattern && !self.has_next {
                probe.case(Case::PatternLapses);
            }
            (self.has_pattern, self.pattern) = (self.has_next, self.next_pattern);
            (self.has_next, self.next_pattern) = (false, 0);
        }
    }
}

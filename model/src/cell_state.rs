//! What a serving cell remembers beside its processes.

use crate::SrsSet;
use crate::activation::State as Activity;
use crate::control::association::OLDEST;

record! {
    /// The state of one cell.
    pub struct CellState = "cell_state" {
        /// The process of the frame's first uplink subframe in TDD.
        first_process: u8 = 0, [0, 3];
        /// Whether that was first taken from the SFN, and is now counted.
        counting: bool = false, [3, 1];
        /// Whether a secondary cell is activated.
        activity: Activity = Activity::Configured, [4, 2];
        /// Further subframes that its activation takes.
        countdown: u8 = 0, [6, 3];
        /// Whether an eIMTA command governs this frame.
        has_pattern: bool = false, [12, 1];
        /// Its TDD configuration.
        pattern: u8 = 0, [13, 3];
        /// Whether one governs the next period.
        has_next: bool = false, [16, 1];
        /// Its TDD configuration.
        next_pattern: u8 = 0, [17, 3];
        /// A bit for each subframe that had a PDSCH or a release, this one lowest.
        pdsch_valid: u16 = 0, [20, OLDEST as u32 + 1];
        /// The set of this subframe's SRS request.
        srs_fresh: SrsSet = SrsSet::None, [32, 3];
        /// That of a request which waits for its occasion.
        srs_armed: SrsSet = SrsSet::None, [36, 3];
        /// Whether the single SRS was sent.
        srs_spent: bool = false, [40, 1];
        /// Whether this subframe told of a PRACH in UpPTS.
        prach_fresh: bool = false, [41, 1];
        /// Whether the next subframe to be decided has one.
        prach_due: bool = false, [42, 1];
    }
}

impl CellState {
    /// Whether a HARQ-ACK or a requested SRS may still be sent.
    pub(crate) fn is_busy(&self) -> bool {
        self.pdsch_valid != 0 || self.srs_fresh != SrsSet::None || self.srs_armed != SrsSet::None
    }
}

//! What a serving cell remembers beside its processes.

use crate::activation::State as Activity;

record! {
    /// The state of one cell.
    pub struct CellState = "cell_state" {
        /// The process of the frame's first uplink subframe in TDD.
        first_process: u8 = 0, [0, 3];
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
    }
}

//! Uplink control: HARQ-ACK, scheduling requests, sounding, and which of them is sent.

pub mod arbiter;
pub mod association;
pub mod cadence;
pub mod codebook;
pub mod feedback;
pub mod occupancy;
pub mod request;
pub mod resource;
pub mod selection;
pub mod sounding;
pub mod window;

use request::State as Request;

record! {
    /// What uplink control remembers for the whole UE.
    pub struct Control = "control" {
        /// Whether the resources for SR, CSI and periodic SRS are released.
        released: bool = false, [0, 1];
        /// Whether a scheduling request is pending.
        sr_state: Request = Request::Idle, [1, 1];
        /// SR_COUNTER.
        sr_counter: u8 = 0, [4, 7];
        /// SR periods for which sr-ProhibitTimer still runs.
        sr_prohibit: u8 = 0, [12, 3];
        /// The length of the periodic CSI that this subframe told of; 0 for none.
        csi_fresh: u8 = 0, [16, 4];
        /// That of the one in the next subframe to be decided.
        csi_due: u8 = 0, [20, 4];
        /// How often the last HARQ-ACK is still to be repeated.
        repeats: u8 = 0, [24, 3];
        /// Its bits.
        repeated_bits: u8 = 0, [28, 2];
        /// Whether they are two.
        repeated_pair: bool = false, [30, 1];
        /// Whether it is for a semi-persistent PDSCH alone.
        repeated_sps: bool = false, [31, 1];
    }
}

impl Control {
    /// Whether anything is still to be sent.
    pub(crate) fn is_busy(&self) -> bool {
        self.is_pending() || self.csi_fresh + self.csi_due + self.repeats > 0
    }
}

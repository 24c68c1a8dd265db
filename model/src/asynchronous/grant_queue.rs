//! Where the grants of a cell wait for their TTI.

use super::grant_ext::AsyncGrant;
use crate::control::association::LONGEST_DELAY;
use crate::{Grant, SearchSpace};

/// The grants that a ring holds.
pub const RING: usize = 32;
/// The furthest subframe that an asynchronous grant can be for: l, k and three more in LAA.
pub const HORIZON: u8 = 4 + 15 + 3;

record! {
    /// What a cell has lined up. In each mask, bit i stands for the subframe i from now.
    pub struct Bookings = "bookings" {
        /// The subframes that have an asynchronous grant.
        booked: u32 = 0, [0, HORIZON as u32 + 1];
        /// Whether this subframe had a DCI 0 in the common space, with short processing time.
        had_css_grant: bool = false, [24, 1];
        /// Whether it had a grant that short processing time applies to.
        had_spt_grant: bool = false, [25, 1];
        /// Whether the channel was busy in this subframe.
        denied: bool = false, [32, 1];
        /// The subframes with a HARQ-ACK that only the ordinary timing puts there.
        normal_acks: u16 = 0, [34, LONGEST_DELAY as u32 + 1];
        /// Those with one that only short processing time puts there.
        spt_acks: u16 = 0, [48, LONGEST_DELAY as u32 + 1];
    }
}

impl Bookings {
    #[inline(always)]
    pub(crate) fn has(&self, delay: u8) -> bool {
        self.booked >> delay & 1 == 1
    }

    /// Whether `grant` for the subframe `delay` ahead meets an asynchronous grant, or is in the common space beside
    /// a grant with short processing time (TS 36.213 8.0).
    #[inline(always)]
    pub(crate) fn bars(&self, grant: &Grant, delay: u8) -> bool {
        self.has(delay) || self.had_spt_grant && grant.space == SearchSpace::Common
    }

    /// Whether a PUSCH may still follow.
    pub(crate) fn is_busy(&self) -> bool {
        self.booked != 0
    }

    /// Moves on to the next subframe. The one `lead` ahead has been decided.
    pub(crate) fn age(&mut self, lead: u8) {
        *self = Self {
            booked: self.booked >> (lead + 1) << lead,
            normal_acks: self.normal_acks >> 1,
            spt_acks: self.spt_acks >> 1,
            ..Self::default()
        };
    }
}

/// Entries by how far ahead they lie. A mask elsewhere says which hold anything.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Ring<T = AsyncGrant> {
    entries: [T; RING],
    head: u8,
}

impl<T> Ring<T> {
    pub fn turn(&mut self) {
        self.head = self.head.wrapping_add(1);
    }
}

impl<T> std::ops::Index<u8> for Ring<T> {
    type Output = T;

    fn index(&self, distance: u8) -> &T {
        &self.entries[usize::from(self.head.wrapping_add(distance)) % RING]
    }
}

impl<T> std::ops::IndexMut<u8> for Ring<T> {
    fn index_mut(&mut self, distance: u8) -> &mut T {
        &mut self.entries[usize::from(self.head.wrapping_add(distance)) % RING]
    }
}

//! The outputs of one step.

use super::{Flush, Output};
use crate::Config;
use crate::bundling::MOST_BUNDLES;

/// Two grants given up, a PUSCH, its PHICH and a flush, for each process that is served.
/// Then six words of control information, and four on each cell's last symbols.
/// Asynchronous HARQ adds six for each cell, and for each subslot twelve, or four in a secondary cell.
const MOST_ANNOUNCEMENTS: usize =
    5 * (2 * Config::MOST_CELLS + MOST_BUNDLES) + 6 + (4 + 6 + 4 * 6) * Config::MOST_CELLS + 8 * 6;

/// The announcements of one step, kept in place so that stepping never allocates.
#[derive(Debug, Clone)]
pub(crate) struct Announcements {
    outputs: [Output; MOST_ANNOUNCEMENTS],
    count: usize,
}

impl Announcements {
    pub fn new() -> Self {
        Self { outputs: [Output::Flush(Flush::default()); MOST_ANNOUNCEMENTS], count: 0 }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.count = 0;
    }

    #[inline(always)]
    pub fn add(&mut self, output: Output) {
        self.outputs[self.count] = output;
        self.count += 1;
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[Output] {
        &self.outputs[..self.count]
    }
}

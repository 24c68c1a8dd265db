//! What a cancellation takes back (TS 36.213 8.0).

use super::{Cancelled, Extent, Output};
use crate::Channel;

impl Cancelled {
    /// Whether `output` is not sent after all, whichever of the two was announced first.
    ///
    /// ```
    /// use harqgen_model::{Cancelled, Extent, Output, Pusch, Srs};
    ///
    /// let (mut cancelled, mut other) = (Cancelled::default(), Pusch::default());
    /// other.cell = 1;
    /// assert!(cancelled.takes_back(&Output::Pusch(Pusch::default())));
    /// assert!(!cancelled.takes_back(&Output::Pusch(other)));
    ///
    /// cancelled.extent = Extent::All;
    /// assert!(cancelled.takes_back(&Output::Pusch(other)));
    /// assert!(!cancelled.takes_back(&Output::Srs(Srs::default())), "its own cell still sounds");
    /// ```
    pub fn takes_back(&self, output: &Output) -> bool {
        let (is_own, takes_all) = (output.cell() == self.cell, self.extent == Extent::All);
        let takes_pucch = self.extent != Extent::Pusch;
        let takes =
            |channel| if is_own { takes_pucch || channel == Channel::Pusch } else { takes_all };
        output.time() == self.time
            && match output {
                Output::Pusch(it) if it.slot.is_some() => it.slot == self.slot,
                Output::Pusch(it) => it.subslot.is_none() && takes(Channel::Pusch),
                Output::Shortened(_) => takes(Channel::Pusch),
                Output::HarqAck(it) => it.slot.or(it.subslot).is_none() && takes(it.channel),
                Output::Csi(it) => takes(it.channel),
                Output::Sr(it) => it.slot.or(it.subslot).is_none() && takes_pucch,
                Output::Srs(_) => !is_own && takes_all,
                _ => false,
            }
    }
}

//! The fast path for one FDD cell without features. It has no rule of its own: it only tells the
//! compiler what is known, so that the same code is compiled with its tables already read.

use super::Model;
use crate::declare::Probe;
use crate::entity::{GrantKind, GrantSlot};
use crate::process::{Process, State};
use crate::{Blocks, ControlChannel, Dci, Grant, LEAD_SUBFRAMES, Rnti};

/// Whether it is a DCI 0 on the PDCCH, to the C-RNTI of the primary cell.
#[inline(always)]
pub(super) fn is_usual(grant: &Grant) -> bool {
    (grant.cell, grant.dci, grant.rnti) == (0, Dci::Format0, Rnti::Cell)
        && (grant.control, grant.blocks) == (ControlChannel::Pdcch, Blocks::First)
}

impl Model {
    /// The two commonest occasions, new data after an ACK and a retransmission after a NACK, restate
    /// what they have tested.
    #[inline(always)]
    pub(super) fn decide_plainly(&mut self, probe: &mut impl Probe) {
        let mut setup = self.setups[0].as_plain();
        self.announcements.clear();
        if !self.response.is_waiting() && !setup.gap.enabled {
            setup.gap.enabled = false;
            let address = self.process_in(&setup, LEAD_SUBFRAMES, &mut ());
            let air = self.now.plus(LEAD_SUBFRAMES);
            let occasion = self.occasion(&setup, air, address, false, probe);
            let Process { slot, buffer } = self.process(occasion);
            let is_toggled = slot.kind == GrantKind::Dynamic && slot.ndi != buffer.ndi;
            if is_toggled
                && buffer.state == State::Suspended
                && !(slot.no_pdu | slot.spatial | slot.oversized)
            {
                let GrantSlot { ndi, csi, rb_start, n_rb, mcs, dmrs, .. } = std::mem::take(slot);
                (buffer.state, buffer.ndi) = (State::Suspended, !ndi);
                let blank = GrantSlot { kind: GrantKind::Dynamic, ..GrantSlot::default() };
                let slot = GrantSlot { ndi, csi, rb_start, n_rb, mcs, dmrs, ..blank };
                self.serve(&setup, occasion, &slot, probe);
                return;
            } else if !slot.is_taken()
                && buffer.state == State::Nacked
                && !(buffer.msg3 | buffer.spatial | buffer.sps_born | buffer.pur)
            {
                buffer.state = State::Nacked;
                (buffer.msg3, buffer.spatial, buffer.sps_born, buffer.pur) = Default::default();
                self.serve(&setup, occasion, &GrantSlot::default(), probe);
                return;
            }
        }
        self.decide_unusually(probe);
    }

    #[inline(never)]
    fn decide_unusually(&mut self, probe: &mut impl Probe) {
        self.decide_ahead(&self.setups[0].as_plain(), Some(LEAD_SUBFRAMES), probe);
    }
}

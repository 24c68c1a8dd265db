//! The fast path for one FDD cell without features. It has no rule of its own: it only tells the
//! compiler what is known, so that the same code is compiled with its tables already read.

use super::Model;
use crate::declare::Probe;
use crate::entity::{GrantKind, PendingGrant};
use crate::process::{Process, State};
use crate::{Blocks, ControlChannel, Dci, Grant, LEAD_SUBFRAMES, Rnti};

/// Whether it is a DCI 0 on the PDCCH, to the C-RNTI of the primary cell, without a CSI request.
#[inline(always)]
pub(super) fn is_usual(grant: &Grant) -> bool {
    (grant.cell, grant.dci, grant.rnti) == (0, Dci::Format0, Rnti::Cell)
        && (grant.control, grant.blocks, grant.csi) == (ControlChannel::Pdcch, Blocks::First, false)
}

/// Empties `pending`, which has a DCI 0 to the C-RNTI that asks for nothing but data.
#[inline(always)]
fn take_simple(pending: &mut PendingGrant) -> PendingGrant {
    let PendingGrant { ndi, rb_start, n_rb, mcs, dmrs, .. } = std::mem::take(pending);
    PendingGrant {
        kind: GrantKind::Dynamic,
        ndi,
        rb_start,
        n_rb,
        mcs,
        dmrs,
        ..PendingGrant::default()
    }
}

impl Model {
    /// The commonest occasions, new data after an ACK and either retransmission after a NACK, restate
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
            let Process { pending, buffer } = self.process(occasion);
            let is_simple = pending.kind == GrantKind::Dynamic
                && !(pending.no_pdu | pending.csi | pending.spatial);
            let is_own =
                !(buffer.msg3 | buffer.spatial | buffer.sps_born | buffer.sps_granted | buffer.pur);
            if is_simple && pending.ndi != buffer.ndi && buffer.state == State::Suspended {
                (buffer.state, buffer.ndi) = (State::Suspended, !pending.ndi);
                let pending = take_simple(pending);
                self.serve(&setup, occasion, &pending, probe);
                return;
            } else if buffer.state == State::Nacked && is_own {
                buffer.state = State::Nacked;
                (buffer.msg3, buffer.spatial, buffer.sps_born, buffer.sps_granted, buffer.pur) =
                    Default::default();
                if !pending.is_taken() {
                    self.serve(&setup, occasion, &PendingGrant::default(), probe);
                    return;
                } else if is_simple && pending.ndi == buffer.ndi {
                    buffer.ndi = pending.ndi;
                    let pending = take_simple(pending);
                    self.serve(&setup, occasion, &pending, probe);
                    return;
                }
            }
        }
        self.decide_unusually(probe);
    }

    #[inline(never)]
    fn decide_unusually(&mut self, probe: &mut impl Probe) {
        self.decide_ahead(&self.setups[0].as_plain(), Some(LEAD_SUBFRAMES), probe);
    }
}

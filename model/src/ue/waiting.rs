//! Ages and forgets what waits for asynchronous HARQ.

use super::{Model, ServingCell};
use crate::asynchronous::grant_queue::Bookings;
use crate::asynchronous::job::Engine;
use crate::declare::Probe;

impl Model {
    /// Forgets every grant of the cell `index`, and ends what it is sending.
    pub(super) fn forget_async_grants(&mut self, index: usize, probe: &mut impl Probe) {
        let ServingCell { bookings, short, triggers, autonomous, .. } = &mut self.cells[index];
        let Bookings { normal_acks, spt_acks, .. } = *bookings;
        *bookings = Bookings { normal_acks, spt_acks, ..Bookings::default() };
        (short.stti_state.booked, *triggers) = Default::default();
        autonomous.cancel(probe);
        if index == 0 {
            let Engine { job, lookahead, .. } = &mut self.engine;
            (job.active, lookahead.acks, lookahead.ack_wait, lookahead.too_soon) =
                Default::default();
            self.waits = Default::default();
        }
    }

    /// Moves everything that waits on to the next subframe.
    pub(super) fn age_async_grants(&mut self, probe: &mut impl Probe) {
        for (setup, serving) in self.setups.iter().zip(&mut self.cells) {
            serving.bookings.age(setup.lead(self.lead));
            serving.async_grants.turn();
            if setup.cell.has_short_tti() {
                serving.short.stti_state.ended = 0;
                serving.short.skips.age();
            } else if setup.cell.is_laa() {
                serving.triggers.age(probe);
                serving.channel.age();
                serving.autonomous.age();
            }
        }
        self.engine.lookahead.age();
        let progress = &mut self.progress;
        (progress.now_subslot, progress.stti_pdsch_cells) = (0, 0);
        progress.subframe_ack_mask >>= 1;
        self.carried.turn();
        if std::mem::take(&mut self.has_drawn) {
            self.aul_shared.roll();
        }
    }
}

//! Ends each slot or subslot, and decides the one a short lead time later (TS 36.213 8.0).

use super::Model;
use super::dispatch::Tti;
use super::transmission::Occasion;
use crate::admission::judge;
use crate::asynchronous::grant_queue::Ring;
use crate::asynchronous::short::{self, Sharing, Skips, SttiState};
use crate::cases::Case;
use crate::declare::Probe;
use crate::entity::PendingGrant;
use crate::setup::Setup;
use crate::{
    Cancelled, Config, DropReason, Extent, Grant, Output, RejectReason, ShortInterval, ShortStrobe,
    ShortTti, frame,
};

/// A cell's short TTI.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ShortLane {
    pub stti_state: SttiState,
    pub sharing: Sharing,
    pub skips: Skips,
    pub async_grants: Ring,
}

impl ShortLane {
    /// Whether a grant agrees with the one before it, if that has put its DMRS in its subslot.
    pub fn can_share(
        &self,
        grant: &Grant,
        slot: &PendingGrant,
        delay: u8,
        probe: &mut impl Probe,
    ) -> bool {
        if !self.sharing.shares || self.stti_state.booked >> (delay - 1) & 1 == 0 {
            return true;
        }
        probe.case(Case::SharedDmrs);
        self.sharing.admits(grant, slot.precoding)
    }
}

impl Model {
    pub(super) fn receive_short_strobe(
        &mut self,
        strobe: ShortStrobe,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        judge([
            (RejectReason::NotConfigured, !self.any_stti),
            (RejectReason::WrongSubframe, strobe.subslot <= self.progress.now_subslot),
        ])?;
        if !std::mem::replace(&mut self.has_untaken, true) {
            self.announcements.clear();
        }
        self.pass_subslots(strobe.subslot, probe);
        Ok(())
    }

    /// Moves on to the subslot `goal`, one at a time. The primary cell ends its short TTI last, since its
    /// control information may go on the PUSCH of any other.
    pub(super) fn pass_subslots(&mut self, goal: u8, probe: &mut impl Probe) {
        while self.progress.now_subslot < goal {
            self.progress.now_subslot += 1;
            self.stti_uci_pusch = None;
            if self.config.primary().short_tti != ShortTti::Slot {
                self.progress.stti_pdsch_cells = 0;
            }
            for index in (0..Config::MOST_CELLS).rev() {
                let (setup, ended) =
                    (&self.setups[index], self.cells[index].short.stti_state.ended);
                if setup.cell.enabled && ended < short::stti_of(setup, self.progress.now_subslot) {
                    self.end_stti(&{ *setup }, probe);
                }
            }
        }
    }

    fn end_stti(&mut self, setup: &Setup, probe: &mut impl Probe) {
        self.decide_stti(setup, probe);
        let ShortLane { stti_state, skips, async_grants, .. } =
            &mut self.cells[usize::from(setup.index)].short;
        while let ahead = skips.to_skip.trailing_zeros() as u8
            && ahead < self.lead
        {
            skips.to_skip &= skips.to_skip - 1;
            let (cell, time, reason) = (setup.index, self.now.plus(ahead), DropReason::Skipped);
            let cancelled = Cancelled { cell, time, reason, ..Cancelled::default() };
            self.announcements.add(Output::Cancelled(cancelled));
        }
        let lead = short::lead(setup);
        // The grant just served stays in the mask, since the next may share its DMRS.
        stti_state.booked = stti_state.booked >> lead << (lead - 1);
        stti_state.ended += 1;
        async_grants.turn();
    }

    fn decide_stti(&mut self, setup: &Setup, probe: &mut impl Probe) {
        let (cell, lead, stti_state) =
            (&setup.cell, short::lead(setup), setup.cell.short_tti.stti_state());
        let lane = &self.cells[usize::from(setup.index)].short;
        let (ahead, stti) = (
            (lane.stti_state.ended + lead) / stti_state,
            (lane.stti_state.ended + lead) % stti_state,
        );
        let due = (lane.stti_state.booked >> lead & 1 == 1).then(|| lane.async_grants[lead]);
        let time = self.now.plus(ahead);
        let is_open = frame::is_uplink(cell, time.subframe(), &mut ())
            || frame::is_uppts(cell, time.subframe()) && stti == 1;
        let (slot, subslot) = if stti_state == 2 { (Some(stti), None) } else { (None, Some(stti)) };
        let occasion = Occasion { slot, subslot, ..self.occasion(setup, time, 0, false, &mut ()) };

        let mut configured = None;
        let is_persistent = setup.index == 0 && setup.sps.short_interval != ShortInterval::None;
        if is_persistent && self.schedule.is_running() {
            configured = self.schedule.tick(setup, time.subframe(), probe).filter(|_| is_open);
            configured.inspect(|_| probe.case(Case::ShortSps));
        }
        let count = time.count() * u16::from(stti_state) + u16::from(stti);
        let has_pusch =
            self.dispatch_tti(setup, Tti { occasion, count, is_open, due, configured }, probe);
        if setup.index == 0 && setup.pucch.enabled {
            self.signal_in_stti(setup, (occasion, ahead), has_pusch, probe);
        } else {
            self.cancel_subframe(setup, occasion, has_pusch, probe);
        }
    }

    /// Takes back whatever is longer than a short TTI that `is_sent`.
    pub(super) fn cancel_subframe(
        &mut self,
        setup: &Setup,
        Occasion { cell, time, slot, subslot, .. }: Occasion,
        is_sent: bool,
        probe: &mut impl Probe,
    ) {
        let stti_state = &mut self.cells[usize::from(cell)].short.stti_state;
        stti_state.cancelled &= slot.or(subslot) != Some(0);
        let is_first = is_sent && !std::mem::replace(&mut stti_state.cancelled, true);
        let is_alone = !setup.short.mixed_lengths;
        let has_slots = || self.config.serving().any(|(_, it)| it.short_tti.stti_state() == 2);
        let slot = subslot.filter(|_| is_sent && is_alone && has_slots()).map(|it| it / 3);
        if is_first || slot.is_some() {
            (cell > 0).then(|| probe.case(Case::ShortOnSecondary));
            slot.inspect(|_| probe.case(Case::SubslotOverSlot));
            let extent = if is_alone { Extent::All } else { Extent::Cell };
            let cancelled = Cancelled { cell, time, slot, extent, ..Cancelled::default() };
            self.announcements.add(Output::Cancelled(cancelled));
        }
    }
}

//! Takes the inputs other than grants that bear on asynchronous HARQ.

use super::Model;
use crate::admission::judge;
use crate::asynchronous::job::Engine;
use crate::asynchronous::laa::{Trigger, UL_DURATION, UL_OFFSET};
use crate::asynchronous::timing;
use crate::cases::Case;
use crate::declare::Probe;
use crate::setup::Setup;
use crate::{Downlink, Feedback, LEAD_SUBFRAMES, Laa, Lbt, RejectReason};

impl Model {
    pub(super) fn receive_feedback(
        &mut self,
        setup: &Setup,
        feedback: Feedback,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        let is_autonomous = setup.cell.is_laa() && setup.aul.enabled;
        judge([
            (RejectReason::NotConfigured, !is_autonomous && !setup.ue.early_termination),
            (RejectReason::InactiveCell, !self.is_schedulable(setup)),
            (RejectReason::WrongSubframe, !self.hears(setup.scheduler, probe)),
        ])?;
        let lookahead = &mut self.engine.lookahead;
        let autonomous = &mut self.cells[usize::from(setup.index)].autonomous;
        if autonomous.is_running() {
            autonomous.feedback(&setup.aul, [feedback.acks, feedback.acks2]);
        } else if !is_autonomous {
            // Two that overlap both act at the earlier time, which "no later than" allows.
            if lookahead.acks == 0 {
                let delay = timing::repeated_delay(setup, self.now.subframe(), probe);
                lookahead.ack_wait = delay.map_or(0, |delay| delay - LEAD_SUBFRAMES);
            }
            (lookahead.acks, lookahead.too_soon) = (lookahead.acks | feedback.acks as u8, false);
        }
        Ok(())
    }

    /// This is the subframe M, which must lie k after the start of the job's last block (8.0).
    pub(super) fn receive_mpdcch(
        &mut self,
        setup: &Setup,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        let k = timing::repeated_delay(setup, self.now.subframe(), &mut ());
        judge([
            (RejectReason::NotConfigured, !setup.ue.early_termination),
            (RejectReason::WrongSubframe, !self.hears(0, probe)),
        ])?;
        let Engine { job, lookahead, .. } = &mut self.engine;
        lookahead.too_soon = !job.active || job.age < k.unwrap_or(0) + LEAD_SUBFRAMES;
        Ok(())
    }

    fn admit_on_laa(&self, setup: &Setup, is_reserved: bool) -> Result<(), RejectReason> {
        judge([
            (RejectReason::NotConfigured, !setup.cell.is_laa()),
            (RejectReason::InactiveCell, !self.is_active(setup.index)),
            (RejectReason::ReservedField, is_reserved),
        ])
    }

    /// The grants that trigger B releases are judged then, by their k. The rejection may be that of
    /// one of them, which takes the later ones along.
    pub(super) fn receive_laa(
        &mut self,
        setup: &Setup,
        laa: Laa,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        self.admit_on_laa(setup, laa.trigger_b && laa.ul_field == 0)?;
        let offset = UL_OFFSET.read(laa.ul_field, 0, probe);
        let span = (1 << UL_DURATION.read(laa.ul_field, 0, probe)) - 1;
        let serving = &mut self.cells[usize::from(setup.index)];
        serving.channel.add(span << offset >> setup.ue.trigger_lead, laa.shared);
        let ages = if laa.trigger_b { serving.triggers.release() } else { Default::default() };
        for (count, (grant, age)) in
            serving.held.into_iter().zip(ages).filter_map(|(it, age)| Some((it, age?))).enumerate()
        {
            self.receive_grant(setup, &grant, Some(Trigger { offset, age }), probe)?;
            (count > 0).then(|| probe.case(Case::SeveralTriggered));
        }
        Ok(())
    }

    pub(super) fn receive_lbt(
        &mut self,
        setup: &Setup,
        lbt: Lbt,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        self.admit_on_laa(setup, false)?;
        let serving = &mut self.cells[usize::from(setup.index)];
        serving.bookings.denied |= lbt.busy;
        if lbt.busy && serving.autonomous.is_running() {
            serving.autonomous.deny(setup, probe);
        }
        Ok(())
    }

    pub(super) fn receive_downlink(
        &mut self,
        setup: &Setup,
        downlink: Downlink,
    ) -> Result<(), RejectReason> {
        judge([(RejectReason::NotConfigured, !setup.ue.is_half_duplex())])?;
        let lookahead = &mut self.engine.lookahead;
        lookahead.downlink |= !downlink.semi_persistent;
        lookahead.sps_downlink |= downlink.semi_persistent && setup.ue.is_lte_m();
        Ok(())
    }

    pub(super) fn receive_reservation(&mut self, setup: &Setup) -> Result<(), RejectReason> {
        judge([(RejectReason::NotConfigured, !setup.ue.reservation)])?;
        self.engine.lookahead.reserved = true;
        Ok(())
    }
}

//! Takes the inputs other than grants that bear on asynchronous HARQ, and forgets its orders.

use super::Model;
use crate::admission::judge;
use crate::asynchronous::agenda::Bookings;
use crate::asynchronous::laa::{UL_DURATION, UL_OFFSET};
use crate::asynchronous::timing;
use crate::cases::Case;
use crate::declare::Probe;
use crate::setup::Setup;
use crate::{Class, Downlink, Feedback, LEAD_SUBFRAMES, Laa, Lbt, Rejection};

impl Model {
    pub(super) fn receive_feedback(
        &mut self,
        setup: &Setup,
        feedback: Feedback,
        probe: &mut impl Probe,
    ) -> Result<(), Rejection> {
        let is_autonomous = setup.cell.is_laa() && setup.aul.enabled;
        judge([
            (Rejection::NotConfigured, !is_autonomous && !setup.ue.early_termination),
            (
                Rejection::InactiveCell,
                !self.is_active(setup.index) || !self.is_active(setup.scheduler),
            ),
            (Rejection::WrongSubframe, !self.hears(setup.scheduler, probe)),
        ])?;
        let outlook = &mut self.engine.outlook;
        if self.autonomous.runs_on(setup.index) {
            self.autonomous.feedback(&setup.aul, feedback.acks);
        } else if !is_autonomous {
            // Two that overlap both act at the earlier time, which "no later than" allows.
            if outlook.acks == 0 {
                let delay = timing::repeated_delay(setup, self.now.subframe(), probe);
                outlook.ack_wait = delay.map_or(0, |delay| delay - LEAD_SUBFRAMES);
            }
            outlook.acks |= feedback.acks as u8;
        }
        Ok(())
    }

    fn admit_on_laa(&self, setup: &Setup, is_reserved: bool) -> Result<(), Rejection> {
        judge([
            (Rejection::NotConfigured, !setup.cell.is_laa()),
            (Rejection::InactiveCell, !self.is_active(setup.index)),
            (Rejection::ReservedField, is_reserved),
        ])
    }

    /// A grant that trigger B releases is judged then, so the rejection may be that grant's.
    pub(super) fn receive_laa(
        &mut self,
        setup: &Setup,
        laa: Laa,
        probe: &mut impl Probe,
    ) -> Result<(), Rejection> {
        self.admit_on_laa(setup, laa.trigger_b && laa.ul_field == 0)?;
        let offset = UL_OFFSET.read(laa.ul_field, 0, probe);
        let span = (1 << UL_DURATION.read(laa.ul_field, 0, probe)) - 1;
        let serving = &mut self.cells[usize::from(setup.index)];
        serving.state.occupy(span << offset, laa.shared);
        if !laa.trigger_b || serving.bookings.validity == 0 || serving.bookings.just_held {
            return Ok(());
        }
        serving.bookings.validity = 0;
        let grant = serving.held;
        self.receive_grant(setup, &grant, Some(offset), probe)
    }

    pub(super) fn receive_lbt(&mut self, setup: &Setup, lbt: Lbt) -> Result<(), Rejection> {
        self.admit_on_laa(setup, false)?;
        self.cells[usize::from(setup.index)].bookings.denied |= lbt.busy;
        if lbt.busy && self.autonomous.runs_on(setup.index) {
            self.autonomous.deny(&setup.aul);
        }
        Ok(())
    }

    pub(super) fn receive_downlink(
        &mut self,
        setup: &Setup,
        downlink: Downlink,
    ) -> Result<(), Rejection> {
        let is_half_duplex = setup.ue.half_duplex || setup.ue.class == Class::NbIot;
        judge([(Rejection::NotConfigured, !is_half_duplex)])?;
        let outlook = &mut self.engine.outlook;
        outlook.downlink |= !downlink.semi_persistent;
        outlook.sps_downlink |= downlink.semi_persistent && setup.ue.is_lte_m();
        Ok(())
    }

    pub(super) fn receive_reservation(&mut self, setup: &Setup) -> Result<(), Rejection> {
        judge([(Rejection::NotConfigured, !setup.ue.reservation)])?;
        self.engine.outlook.reserved = true;
        Ok(())
    }

    /// Forgets every order of the cell `index`, and ends what it is sending.
    pub(super) fn forget_orders(&mut self, index: usize, probe: &mut impl Probe) {
        let bookings = &mut self.cells[index].bookings;
        *bookings = Bookings {
            late_acks: bookings.late_acks,
            early_acks: bookings.early_acks,
            ..Bookings::default()
        };
        if usize::from(self.autonomous.grant.cell) == index {
            self.autonomous.cancel(probe);
        }
        if index == 0 {
            self.engine.job.active = false;
            (self.engine.outlook.acks, self.engine.outlook.ack_wait) = (0, 0);
            (self.waits, self.short.parts.booked) = Default::default();
        }
    }

    /// Moves everything that waits on to the next subframe.
    pub(super) fn age_orders(&mut self, probe: &mut impl Probe) {
        for serving in &mut self.cells {
            if serving.bookings.validity == 1 && !serving.bookings.just_held {
                probe.case(Case::TriggerExpires);
            }
            serving.bookings.age(self.lead);
            serving.orders.turn();
            serving.state.occupied >>= 1;
            serving.state.shared >>= 1;
        }
        self.engine.outlook.age();
        self.short.age();
    }
}

//! Takes the inputs of uplink control, and keeps each until the subframe that it concerns.

use super::{Model, ServingCell};
use crate::admission::judge;
use crate::cases::Case;
use crate::control::Control;
use crate::control::association::{OLDEST, Timing};
use crate::control::window::Reception;
use crate::declare::Probe;
use crate::frame::{self, SubframeKind};
use crate::pusch_timing::FDD_DELAY;
use crate::setup::Setup;
use crate::{AckMode, Assignment, Class, Config, Pdsch, PeriodicCsi, RejectReason, SrsSet, Time};

/// The receptions that a cell's memory holds. The SFN cycle is a multiple of it.
pub(super) const HISTORY: usize = 16;

impl ServingCell {
    /// What the cell received `age` subframes before `now`.
    pub fn reception(&self, now: Time, age: u8) -> Option<Reception> {
        let place = (usize::from(now.count()) + HISTORY - usize::from(age)) % HISTORY;
        (self.state.pdsch_valid >> age & 1 == 1).then_some(self.history[place])
    }
}

impl Model {
    /// Subframes to the HARQ-ACK of what the cell receives now, if it can receive anything.
    pub(crate) fn ack_delay(
        &self,
        setup: &Setup,
        (needs_room, is_spt): (bool, bool),
        probe: &mut impl Probe,
    ) -> Option<u8> {
        let (index, subframe) = (usize::from(setup.index), self.now.subframe());
        let has_room =
            !needs_room || self.cells[index].state.carries_pdsch(&setup.cell, subframe, probe);
        let delay = Timing::of(&self.config, index).delay(subframe, is_spt, &mut ());
        let delay = if setup.pucch.enabled { delay } else { Some(0) };
        delay.filter(|_| has_room && self.hears(setup.scheduler, probe))
    }

    pub(super) fn receive_pdsch(
        &mut self,
        setup: &Setup,
        pdsch: &Pdsch,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        let (cell, pucch, index) = (&setup.cell, &setup.pucch, usize::from(setup.index));
        if !pucch.enabled && !cell.srs {
            return Ok(());
        } else if pdsch.short && pucch.enabled && self.any_stti {
            return self.receive_short_pdsch(setup, pdsch, probe);
        }
        // A release needs no PDSCH, but format 3 has no place for a subframe that is too short for one.
        let needs_room =
            pdsch.assignment != Assignment::Release || pucch.ack_mode == AckMode::Format3;
        let is_spt = pdsch.is_spt(cell);
        let delay = self.ack_delay(setup, (needs_room, is_spt), probe);
        // One uplink subframe cannot answer in both timings (TS 36.213 7.3).
        let other_delay = self.ack_delay(setup, (needs_room, !is_spt), &mut ());
        let is_distinct = cell.short_processing_time && delay != other_delay;
        let claim = delay.filter(|_| is_distinct).map_or(0, |delay| 1 << delay);
        let bookings = &self.cells[index].bookings;
        let rivals = if is_spt { bookings.normal_acks } else { bookings.spt_acks };
        judge([
            (RejectReason::NotConfigured, !pdsch.is_possible_on(index)),
            (RejectReason::InactiveCell, !self.is_schedulable(setup)),
            (RejectReason::WrongSubframe, delay.is_none()),
            (
                RejectReason::Duplicate,
                self.cells[index].state.pdsch_valid & 1 == 1 || rivals & claim != 0,
            ),
        ])?;
        if claim != 0 && !is_spt {
            probe.case(Case::FallbackAck);
        }
        let bookings = &mut self.cells[index].bookings;
        *if is_spt { &mut bookings.spt_acks } else { &mut bookings.normal_acks } |= claim;
        if pucch.enabled {
            self.cells[index].state.pdsch_valid |= 1;
            self.cells[index].history[usize::from(self.now.count()) % HISTORY] =
                Reception::of(pdsch, cell);
        }
        let is_requested = pdsch.srs_request && pdsch.assignment != Assignment::SemiPersistent;
        let set = (is_requested && cell.srs_set_downlink).then_some(SrsSet::Downlink);
        self.request_srs(index, set, is_spt, probe);
        Ok(())
    }

    fn can_answer_requests(&self, index: usize) -> bool {
        self.can_sound(index) && self.config.cells[index].srs_request_index.is_some()
    }

    /// A request that the UE has no parameters for is ignored. With short processing time it need not wait a subframe.
    pub(super) fn request_srs(
        &mut self,
        index: usize,
        set: Option<SrsSet>,
        is_spt: bool,
        probe: &mut impl Probe,
    ) {
        let Some(set) = set.filter(|_| self.can_answer_requests(index)) else { return };
        if is_spt {
            probe.case(Case::SptSrs);
            self.cells[index].state.srs_armed = set;
        } else {
            self.cells[index].state.srs_fresh = set;
        }
    }

    pub(super) fn receive_csi(
        &mut self,
        report: PeriodicCsi,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        let subframe = self.now.plus(FDD_DELAY).subframe();
        judge([
            (RejectReason::NotConfigured, !self.config.pucch.enabled || self.control.released),
            (
                RejectReason::WrongSubframe,
                !frame::is_uplink(self.config.primary(), subframe, probe),
            ),
            (RejectReason::Duplicate, self.control.csi_fresh > 0),
        ])?;
        self.control.csi_fresh = report.csi_bits;
        Ok(())
    }

    pub(super) fn receive_prach(
        &mut self,
        setup: &Setup,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        if setup.ue.class != Class::Lte {
            self.engine.lookahead.prach = true;
            return Ok(());
        }
        let subframe = self.now.plus(FDD_DELAY).subframe();
        let is_special = |it| frame::is_kind(it, subframe, SubframeKind::Special, probe);
        judge([
            (RejectReason::NotConfigured, !setup.cell.srs),
            (RejectReason::WrongSubframe, !setup.cell.frame().is_some_and(is_special)),
        ])?;
        self.cells[usize::from(setup.index)].state.prach_fresh = true;
        Ok(())
    }

    pub(super) fn set_up_uplink(&mut self) {
        self.control.released = false;
        self.cells.iter_mut().for_each(|cell| cell.state.srs_spent = false);
    }

    /// Hands what this subframe told of to the one 4 later, which is the next to be decided.
    pub(super) fn promote(&mut self) {
        self.control.csi_due = std::mem::take(&mut self.control.csi_fresh);
        for ServingCell { state, .. } in &mut self.cells {
            state.prach_due = std::mem::take(&mut state.prach_fresh);
            if state.srs_fresh != SrsSet::None {
                state.srs_armed = std::mem::replace(&mut state.srs_fresh, SrsSet::None);
            }
        }
    }

    /// Makes every reception a subframe older.
    pub(super) fn age(&mut self) {
        for ServingCell { state, .. } in &mut self.cells {
            state.pdsch_valid = (state.pdsch_valid << 1) % (2 << OLDEST);
        }
    }

    /// Forgets what was to be sent, now that the time alignment has ended (TS 36.321 5.2).
    pub(super) fn lose_alignment(&mut self) {
        self.forget_reports();
        self.control.released = true;
        for ServingCell { state, .. } in &mut self.cells {
            (state.srs_fresh, state.srs_armed) = (SrsSet::None, SrsSet::None);
        }
    }

    /// Forgets every HARQ-ACK, request and report that is still to be sent.
    pub(super) fn forget_control(&mut self, probe: &mut impl Probe) {
        self.control.cancel_request(probe);
        self.forget_reports();
    }

    fn forget_reports(&mut self) {
        self.control = Control { repeats: 0, csi_fresh: 0, csi_due: 0, ..self.control };
        for ServingCell { state, bookings, .. } in &mut self.cells {
            (state.pdsch_valid, bookings.normal_acks, bookings.spt_acks) = (0, 0, 0);
        }
        let progress = &mut self.progress;
        (progress.stti_ack_mask, progress.subframe_ack_mask, progress.subframe_ack_taken) =
            (0, 0, false);
    }

    /// Forgets what the settings or a deactivation have left without a resource.
    pub(super) fn tidy(&mut self, probe: &mut impl Probe) {
        if !self.config.pucch.enabled {
            self.forget_control(probe);
        }
        for index in 0..Config::MOST_CELLS {
            let can_answer = self.can_answer_requests(index);
            let state = &mut self.cells[index].state;
            if !can_answer {
                (state.srs_fresh, state.srs_armed) = (SrsSet::None, SrsSet::None);
            }
            if !self.config.cells[index].srs {
                (state.prach_fresh, state.prach_due) = (false, false);
            }
        }
    }
}

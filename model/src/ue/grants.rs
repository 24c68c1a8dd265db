//! Checks a DCI, and files its grants with the processes that they are for (TS 36.213 8.0).

use super::Model;
use super::async_grants::Command;
use crate::admission::{self, judge};
use crate::asynchronous::laa::Trigger;
use crate::asynchronous::timing::Pace;
use crate::control::sounding;
use crate::declare::Probe;
use crate::entity::{GrantKind, PendingGrant};
use crate::legality::{self, Purpose};
use crate::setup::Setup;
use crate::{
    Blocks, Dci, Grant, RejectReason, Rnti, SearchSpace, UlIndex, frame, pusch_timing, spatial, sps,
};

/// The PUSCH that a DCI in the current subframe would schedule.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    /// Subframes until then.
    pub delay: u8,
    /// Its ordinary process.
    pub process: usize,
}

impl Model {
    /// `trigger` is there if trigger B has released the grant.
    #[inline(always)]
    pub(super) fn receive_grant(
        &mut self,
        setup: &Setup,
        grant: &Grant,
        trigger: Option<Trigger>,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        // A DCI 0 to the UL-SPS-V-RNTI has no field for the DMRS (TS 36.212 5.3.3.1.1).
        let is_vehicular =
            setup.sps.vehicular && (grant.rnti, grant.dci) == (Rnti::Vehicular, Dci::Format0);
        let grant = if is_vehicular { &Grant { dmrs: 0, ..*grant } } else { grant };
        let purpose = legality::purpose(grant, setup, probe);
        let can_precode = setup.cell.has_two_blocks() || setup.cell.has_short_tti();
        let is_spatial = purpose == Purpose::Spatial && can_precode;
        let has_two = is_spatial && grant.dci != Dci::Format70B;
        let enabled = spatial::enabled_blocks(grant, has_two, setup.cell.is_laa());
        let has_blocks =
            if has_two { enabled != [false; 2] } else { grant.blocks == Blocks::First };
        let is_configured = legality::is_configured(grant, setup);
        let is_invalid =
            grant.rnti.is_persistent() && is_configured && !sps::is_valid(grant, setup);
        judge([
            (RejectReason::IllegalDci, purpose == Purpose::Illegal || !has_blocks || is_invalid),
            (RejectReason::NotConfigured, !is_configured),
            (RejectReason::InactiveCell, !self.is_schedulable(setup)),
        ])?;
        if matches!(purpose, Purpose::PdcchOrder | Purpose::Power) {
            return judge([(
                RejectReason::WrongSubframe,
                !(setup.scheduler_frame.is_none() || self.hears(setup.scheduler, probe)),
            )]);
        }

        let granted = PendingGrant::of(grant, setup, is_spatial, enabled);
        let pace = Pace::of(grant, setup);
        if pace == Pace::Synchronous {
            self.receive_synchronous(setup, grant, granted, probe)?;
        } else {
            self.receive_async(setup, Command { grant, pace, granted, trigger }, probe)?;
        }
        if setup.cell.short_processing_time && grant.space == SearchSpace::Common {
            self.cells[usize::from(setup.index)].bookings.had_css_grant = true;
        }
        if setup.cell.srs {
            let set = sounding::requested_set(&setup.cell, grant, is_spatial);
            self.request_srs(setup.index.into(), set, pace == Pace::Spt, probe);
        }
        Ok(())
    }

    #[inline(always)]
    fn receive_synchronous(
        &mut self,
        setup: &Setup,
        grant: &Grant,
        granted: [PendingGrant; 2],
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        let is_indexed = pusch_timing::has_ul_index(setup, grant.space);
        let index = if is_indexed { grant.ul_index } else { UlIndex::Msb };
        let first = self.admit_grant(setup, grant, &granted[0], index, probe)?;
        // The report goes on the PUSCH of the MSB (TS 36.213 7.2.1), so a CSI-only grant has no second.
        if index == UlIndex::Both
            && granted.iter().all(|pending| pending.kind != GrantKind::CsiOnly)
        {
            let second = self.admit_grant(setup, grant, &granted[0], UlIndex::Lsb, probe)?;
            self.file(
                setup,
                grant,
                second,
                granted.map(|pending| PendingGrant { csi: false, ..pending }),
            );
        }
        self.file(setup, grant, first, granted);
        Ok(())
    }

    /// Whether the cell `index` can have a DCI now.
    pub(super) fn hears(&self, index: u8, probe: &mut impl Probe) -> bool {
        let index = usize::from(index);
        frame::carries_control(
            self.cells[index].state.frame(&self.config.cells[index]),
            self.now.subframe(),
            probe,
        )
    }

    /// Whether the subframe `delay` ahead can have a PUSCH. Table 8-0A can time one where it cannot.
    #[inline(always)]
    pub(super) fn lands(&self, setup: &Setup, delay: u8, probe: &mut impl Probe) -> bool {
        let air = (self.now.subframe() + delay) % 10;
        frame::carries_pusch(&setup.cell, air, probe)
    }

    /// The PUSCH of a DCI that came now, or that of its UL index LSB, if there is one.
    #[inline(always)]
    pub(crate) fn target(
        &self,
        setup: &Setup,
        lsb: bool,
        probe: &mut impl Probe,
    ) -> Option<Target> {
        let delay = pusch_timing::grant_delay(setup, self.now.subframe(), lsb, probe)?;
        (self.lands(setup, delay, probe)
            && (setup.scheduler_frame.is_none() || self.hears(setup.scheduler, probe)))
        .then(|| Target { delay, process: self.process_in(setup, delay, probe) })
    }

    /// The PUSCH that `index` names; the MSB's if it has both bits.
    #[inline(always)]
    fn admit_grant(
        &self,
        setup: &Setup,
        grant: &Grant,
        pending: &PendingGrant,
        index: UlIndex,
        probe: &mut impl Probe,
    ) -> Result<Target, RejectReason> {
        let cell = &setup.cell;
        let target =
            self.target(setup, index == UlIndex::Lsb, probe).ok_or(RejectReason::WrongSubframe)?;
        let (delay, serving) = (target.delay, &self.cells[usize::from(setup.index)]);
        let process = &serving.blocks[0][target.process];
        let is_ordered = setup.allows_async && serving.bookings.bars(grant, delay);
        let is_reserved =
            pending.spatial && spatial::is_reserved(cell, pending.paired, pending.precoding, probe);
        let in_uppts = frame::is_uppts(cell, self.now.plus(delay).subframe());
        judge([
            (RejectReason::ReservedPrecoding, is_reserved),
            (RejectReason::UlIndexZero, index == UlIndex::Neither),
            (RejectReason::OutsideBand, !admission::fits(cell, grant.rb_start, grant.n_rb)),
            (RejectReason::CsiInUpPts, grant.csi && in_uppts),
            (RejectReason::Duplicate, process.pending.is_taken() || is_ordered),
            (RejectReason::EmptyBuffer, grant.rnti == Rnti::Temporary && process.buffer.is_empty()),
        ])?;
        Ok(target)
    }

    #[inline(always)]
    fn file(&mut self, setup: &Setup, grant: &Grant, target: Target, granted: [PendingGrant; 2]) {
        self.note_granted(setup, target.delay);
        let number = target.process;
        let blocks = &mut self.cells[usize::from(setup.index)].blocks;
        blocks[0][number].pending = granted[0];
        if setup.cell.has_two_blocks() && !sps::is_release(grant) {
            blocks[1][number].pending = granted[1];
        }
    }
}

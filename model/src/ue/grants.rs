//! Checks a DCI, and files its grants with the processes that they are for (TS 36.213 8.0).

use super::Model;
use crate::admission::{self, judge};
use crate::control::sounding;
use crate::declare::Probe;
use crate::entity::{GrantKind, GrantSlot};
use crate::legality::{self, Purpose};
use crate::setup::Setup;
use crate::{Blocks, Grant, Rejection, Rnti, UlIndex, frame, pusch_timing, spatial, sps};

/// The PUSCH that a DCI in the current subframe would schedule.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    /// Subframes until then.
    pub delay: u8,
    /// Its ordinary process.
    pub process: usize,
}

impl Model {
    #[inline(always)]
    pub(super) fn receive_grant(
        &mut self,
        setup: &Setup,
        grant: &Grant,
        probe: &mut impl Probe,
    ) -> Result<(), Rejection> {
        let purpose = legality::purpose(grant, setup, probe);
        let is_spatial = purpose == Purpose::Spatial && setup.cell.has_two_blocks();
        let enabled = spatial::enabled_blocks(grant, is_spatial);
        let has_blocks =
            if is_spatial { enabled != [false; 2] } else { grant.blocks == Blocks::First };
        let is_configured = legality::is_configured(grant, setup);
        let is_invalid =
            grant.rnti == Rnti::SemiPersistent && is_configured && !sps::is_valid(grant);
        judge([
            (Rejection::IllegalDci, purpose == Purpose::Illegal || !has_blocks || is_invalid),
            (Rejection::NotConfigured, !is_configured),
            (
                Rejection::InactiveCell,
                !self.is_active(setup.index) || !self.is_active(setup.scheduler),
            ),
        ])?;
        if matches!(purpose, Purpose::Order | Purpose::Power) {
            return judge([(
                Rejection::WrongSubframe,
                !(setup.scheduler_frame.is_none() || self.hears(setup.scheduler, probe)),
            )]);
        }

        let slots = GrantSlot::of(grant, setup, is_spatial, enabled);
        let is_indexed = pusch_timing::has_ul_index(setup, grant.space);
        let index = if is_indexed { grant.ul_index } else { UlIndex::Msb };
        let first = self.admit_grant(setup, grant, &slots[0], index, probe)?;
        // The report goes on the PUSCH of the MSB (TS 36.213 7.2.1), so a CSI-only grant has no second.
        if index == UlIndex::Both && slots.iter().all(|slot| slot.kind != GrantKind::CsiOnly) {
            let second = self.admit_grant(setup, grant, &slots[0], UlIndex::Lsb, probe)?;
            self.file(setup, grant, second, slots.map(|slot| GrantSlot { csi: false, ..slot }));
        }
        self.file(setup, grant, first, slots);
        if setup.cell.srs {
            self.request_srs(
                setup.index.into(),
                sounding::requested_set(&setup.cell, grant, is_spatial),
            );
        }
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

    /// The PUSCH of a DCI that came now, or that of its UL index LSB, if there is one.
    #[inline(always)]
    pub(crate) fn target(
        &self,
        setup: &Setup,
        lsb: bool,
        probe: &mut impl Probe,
    ) -> Option<Target> {
        let delay = pusch_timing::grant_delay(setup, self.now.subframe(), lsb, probe)?;
        // Table 8-0A can give a reference with uplink subframes that the cell does not have.
        let air = self.now.plus(delay).subframe();
        let lands = frame::is_uplink(&setup.cell, air, probe) || frame::is_uppts(&setup.cell, air);
        (lands && (setup.scheduler_frame.is_none() || self.hears(setup.scheduler, probe)))
            .then(|| Target { delay, process: self.process_in(setup, delay, probe) })
    }

    /// The process of the PUSCH that `index` names; of the MSB's if it has both bits.
    #[inline(always)]
    fn admit_grant(
        &self,
        setup: &Setup,
        grant: &Grant,
        slot: &GrantSlot,
        index: UlIndex,
        probe: &mut impl Probe,
    ) -> Result<usize, Rejection> {
        let cell = &setup.cell;
        let target = self.target(setup, index == UlIndex::Lsb, probe);
        let Target { delay, process: number } = target.ok_or(Rejection::WrongSubframe)?;
        let process = &self.cells[usize::from(setup.index)].blocks[0][number];
        let is_reserved =
            slot.spatial && spatial::is_reserved(cell, slot.paired, slot.precoding, probe);
        let in_uppts = frame::is_uppts(cell, self.now.plus(delay).subframe());
        judge([
            (Rejection::ReservedPrecoding, is_reserved),
            (Rejection::UlIndexZero, index == UlIndex::Neither),
            (Rejection::OutsideBand, !admission::fits(cell, grant.rb_start, grant.n_rb)),
            (Rejection::CsiInUpPts, grant.csi && in_uppts),
            (Rejection::Duplicate, process.slot.is_taken()),
            (Rejection::EmptyBuffer, grant.rnti == Rnti::Temporary && process.buffer.is_empty()),
        ])?;
        Ok(number)
    }

    #[inline(always)]
    fn file(&mut self, setup: &Setup, grant: &Grant, number: usize, slots: [GrantSlot; 2]) {
        let blocks = &mut self.cells[usize::from(setup.index)].blocks;
        blocks[0][number].slot = slots[0];
        if setup.cell.has_two_blocks() && !sps::is_release(grant) {
            blocks[1][number].slot = slots[1];
        }
    }
}

//! Takes inputs, and files each with the process that it concerns (TS 36.321 5.4.1).

use super::Model;
use crate::admission::{self, judge};
use crate::bundling::{self, FIRST_BUNDLE};
use crate::declare::{Probe, Record};
use crate::entity::{GrantKind, GrantSlot};
use crate::{
    Grant, Input, Phich, Rar, Rejected, Rejection, Rnti, UlIndex, frame, phich, pusch_timing,
};

impl Model {
    #[inline(always)]
    pub(crate) fn receive(&mut self, input: Input, probe: &mut impl Probe) -> Result<(), Rejected> {
        let (cell, verdict) = match input {
            Input::Grant(grant) => (grant.cell, self.receive_grant(&grant, probe)),
            Input::Phich(phich) => (phich.cell, self.receive_phich(&phich, probe)),
            Input::Rar(rar) => (rar.cell, self.receive_response(&rar, probe)),
            Input::Idle => return Ok(()),
            Input::BufferStatus(status) => {
                self.schedule.no_data = status.empty;
                return Ok(());
            }
            Input::MacReset | Input::TaExpiry | Input::Msg3Flush => {
                self.discard(input, probe);
                (0, Ok(()))
            }
        };
        probe.judged(verdict.err());
        verdict.map_err(|reason| Rejected {
            cell: if reason == Rejection::Malformed { 0 } else { cell },
            time: self.now,
            reason,
        })
    }

    #[inline(always)]
    fn receive_grant(&mut self, grant: &Grant, probe: &mut impl Probe) -> Result<(), Rejection> {
        let indexed = pusch_timing::has_ul_index(&self.config.primary, grant.space);
        let first = self.admit_grant(grant, indexed && grant.ul_index == UlIndex::Lsb, probe)?;
        let slot = GrantSlot::of(grant);
        // The report goes on the PUSCH of the MSB (TS 36.213 7.2.1), so a CSI-only grant has no second.
        if indexed && grant.ul_index == UlIndex::Both && slot.kind != GrantKind::CsiOnly {
            let second = self.admit_grant(grant, true, probe)?;
            self.processes[second].slot = GrantSlot { csi: false, ..slot };
        }
        self.processes[first].slot = slot;
        Ok(())
    }

    /// The process of the grant's PUSCH, or of the one that its UL index LSB names.
    #[inline(always)]
    fn admit_grant(
        &self,
        grant: &Grant,
        lsb: bool,
        probe: &mut impl Probe,
    ) -> Result<usize, Rejection> {
        let cell = &self.config.primary;
        let delay = pusch_timing::grant_delay(cell, self.now.subframe(), lsb, probe);
        let number = delay.map_or(0, |delay| self.process_in(delay, probe));
        let process = &self.processes[number];
        let in_uppts = cell.uppts_pusch
            && delay.is_some_and(|it| frame::is_uppts(cell, self.now.plus(it).subframe()));
        let unindexed =
            pusch_timing::has_ul_index(cell, grant.space) && grant.ul_index == UlIndex::Neither;
        judge([
            (Rejection::Malformed, !grant.is_legal()),
            (Rejection::UnknownCell, grant.cell != 0),
            (Rejection::IllegalDci, !admission::is_monitored(grant, &self.config)),
            (Rejection::WrongSubframe, delay.is_none()),
            (Rejection::UlIndexZero, unindexed),
            (Rejection::OutsideBand, !admission::fits(cell, grant.rb_start, grant.n_rb)),
            (Rejection::CsiInUpPts, grant.csi && in_uppts),
            (Rejection::Duplicate, process.slot.is_taken()),
            (Rejection::EmptyBuffer, grant.rnti == Rnti::Temporary && process.buffer.is_empty()),
        ])?;
        Ok(number)
    }

    #[inline(always)]
    fn receive_phich(&mut self, phich: &Phich, probe: &mut impl Probe) -> Result<(), Rejection> {
        let cell = &self.config.primary;
        let delay =
            pusch_timing::retransmission_delay(cell, self.now.subframe(), phich.i_phich, probe);
        let ordinary = delay.map(|delay| self.process_in(delay, probe));
        let mut number = ordinary.filter(|&it| self.processes[it].buffer.awaits_phich());
        if self.config.mac.tti_bundling || cell.uppts_pusch {
            number = number.filter(|_| !phich.second).or_else(|| self.second_awaiting(phich));
        }
        judge([
            (Rejection::Malformed, !phich.is_legal()),
            (Rejection::UnknownCell, phich.cell != 0),
            (Rejection::PhichNotDue, number.is_none() || phich.tb != 0),
        ])?;
        self.processes[number.unwrap_or_default()].buffer.feedback(phich.ack, probe);
        Ok(())
    }

    /// The process of a bundle or of UpPTS that awaits `phich`. No table leads back to those.
    #[inline(never)]
    fn second_awaiting(&self, phich: &Phich) -> Option<usize> {
        let mut candidates = if self.config.mac.tti_bundling {
            FIRST_BUNDLE..FIRST_BUNDLE + bundling::shape(&self.config, &mut ()).0
        } else {
            frame::uppts_processes(&self.config.primary)
        };
        let (tag, buffer) =
            (phich::tag(self.now, phich.i_phich), |it: usize| &self.processes[it].buffer);
        candidates.find(|&it| buffer(it).awaits_phich() && buffer(it).answer == tag)
    }

    #[cold]
    fn receive_response(&mut self, rar: &Rar, probe: &mut impl Probe) -> Result<(), Rejection> {
        let cell = &self.config.primary;
        judge([
            (Rejection::Malformed, !rar.is_legal()),
            (Rejection::UnknownCell, rar.cell != 0),
            (Rejection::WrongSubframe, !frame::carries_pdsch(cell, self.now.subframe(), probe)),
            (Rejection::OutsideBand, !admission::fits(cell, rar.rb_start, rar.n_rb)),
            (Rejection::Duplicate, self.response.is_waiting()),
        ])?;
        self.response.accept(rar, probe);
        Ok(())
    }

    /// Follows one of the three inputs that throw PDUs away.
    #[cold]
    fn discard(&mut self, input: Input, probe: &mut impl Probe) {
        if input == Input::MacReset {
            return self.reset_mac(probe);
        }
        let everything = input == Input::TaExpiry;
        if everything {
            self.schedule.cancel(probe);
        }
        for process in &mut self.processes {
            if everything || process.buffer.msg3 {
                process.buffer.discard(probe);
            }
            if everything {
                process.slot = GrantSlot::default();
            }
        }
    }
}

//! Takes inputs, and files each with the process that it concerns (TS 36.321 5.4.1).

use super::Model;
use crate::admission::{self, judge};
use crate::declare::{Probe, Record};
use crate::entity::{GrantKind, GrantSlot};
use crate::{Grant, Input, Phich, Rar, Rejected, Rejection, Rnti, UlIndex, frame, pusch_timing};

impl Model {
    #[inline(always)]
    pub(crate) fn receive(&mut self, input: Input, probe: &mut impl Probe) -> Result<(), Rejected> {
        let (cell, verdict) = match input {
            Input::Grant(grant) => (grant.cell, self.receive_grant(&grant, probe)),
            Input::Phich(phich) => (phich.cell, self.receive_phich(&phich, probe)),
            Input::Rar(rar) => (rar.cell, self.receive_response(&rar, probe)),
            Input::Idle => return Ok(()),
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
        let indexed = pusch_timing::has_ul_index(&self.config.primary);
        let first = self.admit_grant(grant, indexed && grant.ul_index == UlIndex::Lsb, probe)?;
        let slot = GrantSlot::of(grant);
        // The report goes on the earlier PUSCH (TS 36.213 7.2.1), so a CSI-only grant has no second.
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
        let unindexed = pusch_timing::has_ul_index(cell) && grant.ul_index == UlIndex::Neither;
        judge([
            (Rejection::Malformed, !grant.is_legal()),
            (Rejection::UnknownCell, grant.cell != 0),
            (Rejection::IllegalDci, !admission::is_monitored(grant)),
            (Rejection::WrongSubframe, delay.is_none()),
            (Rejection::UlIndexZero, unindexed),
            (Rejection::OutsideBand, !admission::fits(cell, grant.rb_start, grant.n_rb)),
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
        let number = delay.map_or(0, |delay| self.process_in(delay, probe));
        let buffer = &mut self.processes[number].buffer;
        judge([
            (Rejection::Malformed, !phich.is_legal()),
            (Rejection::UnknownCell, phich.cell != 0),
            (Rejection::PhichNotDue, delay.is_none() || phich.tb != 0 || !buffer.awaits_phich()),
        ])?;
        buffer.feedback(phich.ack, probe);
        Ok(())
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

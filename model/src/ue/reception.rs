//! Takes inputs, and files each with the process or the cell that it concerns (TS 36.321 5.4.1).

use super::Model;
use super::plain::is_usual;
use crate::activation::Event as Activation;
use crate::admission::{self, judge};
use crate::bundling::{self, FIRST_BUNDLE};
use crate::declare::{Probe, Record};
use crate::entity::PendingGrant;
use crate::setup::Setup;
use crate::{
    Config, Eimta, Input, Phich, Rar, RejectReason, Rejected, Scell, eimta, frame, phich,
    pusch_timing,
};

impl Model {
    #[inline(always)]
    pub(crate) fn receive(&mut self, input: Input, probe: &mut impl Probe) -> Result<(), Rejected> {
        let verdict = match input {
            Input::Grant(grant) if self.is_plain && is_usual(&grant) && grant.is_legal() => {
                self.receive_grant(&self.setups[0].as_plain(), &grant, None, probe)
            }
            Input::Phich(phich)
                if self.is_plain && (phich.cell | phich.tb | phich.i_phich) == 0 =>
            {
                let phich = Phich { cell: 0, tb: 0, i_phich: 0, ..phich };
                self.receive_phich(&self.setups[0].as_plain(), &phich, probe)
            }
            _ => {
                std::hint::cold_path();
                return self.receive_any(input, probe);
            }
        };
        probe.judged(verdict.err());
        verdict.map_err(|reason| Rejected { cell: 0, time: self.now, reason })
    }

    #[inline(never)]
    fn receive_any(&mut self, input: Input, probe: &mut impl Probe) -> Result<(), Rejected> {
        let (cell, is_legal) = match input {
            Input::Grant(grant) => (grant.cell, grant.is_legal()),
            Input::Phich(phich) => (phich.cell, phich.is_legal()),
            Input::Rar(rar) => (rar.cell, rar.is_legal()),
            Input::Scell(command) => (command.cell, command.is_legal()),
            Input::Eimta(command) => (command.cell, command.is_legal()),
            Input::Pdsch(pdsch) => (pdsch.cell, pdsch.is_legal()),
            Input::Prach(prach) => (prach.cell, prach.is_legal()),
            Input::ShortStrobe(strobe) => (0, strobe.is_legal()),
            Input::Feedback(feedback) => (feedback.cell, feedback.is_legal()),
            Input::Laa(laa) => (laa.cell, laa.is_legal()),
            Input::Lbt(lbt) => (lbt.cell, lbt.is_legal()),
            Input::PeriodicCsi(report) => (0, report.is_legal()),
            _ => (0, true),
        };
        let setup = self.setups.get(usize::from(cell)).copied().filter(|it| it.cell.enabled);
        let verdict = match setup {
            _ if !is_legal => Err(RejectReason::Malformed),
            None => Err(RejectReason::UnknownCell),
            Some(setup) => self.dispatch(&setup, input, probe),
        };
        probe.judged(verdict.err());
        verdict.map_err(|reason| Rejected {
            cell: cell * u8::from(is_legal),
            time: self.now,
            reason,
        })
    }

    fn dispatch(
        &mut self,
        setup: &Setup,
        input: Input,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        match input {
            Input::Grant(grant) => self.receive_grant(setup, &grant, None, probe)?,
            Input::Phich(phich) => self.receive_phich(setup, &phich, probe)?,
            Input::Rar(rar) => self.receive_response(setup, &rar, probe)?,
            Input::Scell(command) => self.receive_activation(setup, command, probe)?,
            Input::Eimta(command) => self.receive_pattern(setup, command, probe)?,
            Input::BufferStatus(status) => {
                (self.schedule.no_data, self.aul_shared.no_data) = (status.empty, status.empty)
            }
            Input::ShortStrobe(strobe) => self.receive_short_strobe(strobe, probe)?,
            Input::Feedback(feedback) => self.receive_feedback(setup, feedback, probe)?,
            Input::Laa(laa) => self.receive_laa(setup, laa, probe)?,
            Input::Lbt(lbt) => self.receive_lbt(setup, lbt, probe)?,
            Input::Mpdcch => self.receive_mpdcch(setup, probe)?,
            Input::Downlink(downlink) => self.receive_downlink(setup, downlink)?,
            Input::Reserved => self.receive_reservation(setup)?,
            Input::Pdsch(pdsch) => self.receive_pdsch(setup, &pdsch, probe)?,
            Input::PeriodicCsi(report) => self.receive_csi(report, probe)?,
            Input::Prach(_) => self.receive_prach(setup, probe)?,
            Input::SrRequest if setup.pucch.enabled => self.control.trigger(probe),
            Input::UplinkSetup => self.set_up_uplink(),
            Input::MacReset | Input::TaExpiry => {
                if input == Input::MacReset {
                    self.reset_mac(probe)
                } else {
                    self.discard(true, probe)
                }
                // Both end the time alignment (TS 36.321 5.2, 5.9).
                self.lose_alignment();
            }
            Input::Msg3Flush => self.discard(false, probe),
            Input::Idle | Input::SrRequest => {}
        }
        Ok(())
    }

    #[inline(always)]
    fn receive_phich(
        &mut self,
        setup: &Setup,
        phich: &Phich,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        let delay =
            pusch_timing::retransmission_delay(setup, self.now.subframe(), phich.i_phich, probe);
        let ordinary = delay
            .filter(|_| setup.is_synchronous)
            .map(|delay| self.process_in(setup, delay, probe));
        let processes = &mut self.cells[usize::from(setup.index)].blocks[usize::from(phich.tb)];
        let mut number = ordinary.filter(|&it| processes[it].buffer.awaits_phich());
        if setup.mac.tti_bundling || setup.cell.uppts_pusch {
            // No table leads back to the process of a bundle or of UpPTS, so each notes its PHICH.
            let tag = phich::tag(self.now, phich.i_phich);
            let awaits = |&it: &usize| {
                processes[it].buffer.awaits_phich() && processes[it].buffer.phich_tag == tag
            };
            number = number.filter(|_| !phich.second).or_else(|| {
                if setup.mac.tti_bundling {
                    let count = bundling::shape(&setup.mac, &setup.cell, &mut ()).0;
                    (FIRST_BUNDLE..FIRST_BUNDLE + count).find(awaits)
                } else {
                    frame::uppts_processes(setup).find(awaits)
                }
            });
        }
        judge([(RejectReason::PhichNotDue, number.is_none())])?;
        processes[number.unwrap_or_default()].buffer.feedback(phich.ack, probe);
        Ok(())
    }

    /// Whether a response can come now. It is on the primary cell, whichever cell it grants.
    pub(crate) fn can_respond(&self, probe: &mut impl Probe) -> bool {
        self.cells[0].state.carries_pdsch(self.config.primary(), self.now.subframe(), probe)
    }

    fn receive_response(
        &mut self,
        setup: &Setup,
        rar: &Rar,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        // Contention is only on the primary cell (TS 36.321 5.1.1).
        let is_possible =
            setup.cell.uplink && !setup.cell.is_laa() && (setup.index == 0 || rar.contention_free);
        judge([
            (RejectReason::NotConfigured, !is_possible),
            (RejectReason::InactiveCell, !self.is_active(setup.index)),
            (RejectReason::WrongSubframe, !self.can_respond(probe)),
        ])?;
        if !setup.is_synchronous {
            return self.async_msg3(setup, rar, probe);
        }
        judge([
            (RejectReason::OutsideBand, !admission::fits(&setup.cell, rar.rb_start, rar.n_rb)),
            (RejectReason::Duplicate, self.response.is_waiting()),
        ])?;
        self.response.accept(rar, probe);
        Ok(())
    }

    fn receive_activation(
        &mut self,
        setup: &Setup,
        command: Scell,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        judge([(RejectReason::UnknownCell, setup.index == 0)])?;
        let index = usize::from(setup.index);
        let event = if command.active { Activation::Activate } else { Activation::Deactivate };
        self.cells[index].state.handle(event, &setup.cell, probe);
        if !command.active {
            self.empty_cell(index, probe);
            self.tidy(probe);
        }
        Ok(())
    }

    fn receive_pattern(
        &mut self,
        setup: &Setup,
        command: Eimta,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        // The command is on the primary cell, and never in a flexible subframe (TS 36.331 6.3.2).
        let is_heard =
            frame::carries_control(self.config.primary().frame(), self.now.subframe(), probe);
        let (cell, state) = (&setup.cell, &mut self.cells[usize::from(setup.index)].state);
        judge([
            (RejectReason::NotConfigured, !cell.eimta),
            (RejectReason::WrongSubframe, !is_heard || !eimta::is_command_frame(cell, self.now)),
        ])?;
        judge([
            (RejectReason::IllegalPattern, !eimta::is_allowed(cell, command.tdd_config, probe)),
            (RejectReason::Duplicate, state.contradicts(cell, self.now, command.tdd_config)),
        ])?;
        state.command(cell, self.now, command.tdd_config, probe);
        Ok(())
    }

    /// Throws away Msg3, or else `everything`: every PDU and every grant.
    fn discard(&mut self, everything: bool, probe: &mut impl Probe) {
        if everything {
            self.schedule.cancel(probe);
            (0..Config::MOST_CELLS).for_each(|index| self.forget_async_grants(index, probe));
        }
        for process in self.cells.iter_mut().flat_map(|cell| cell.blocks.as_flattened_mut()) {
            if everything || process.buffer.msg3 {
                process.buffer.discard(probe);
            }
            if everything {
                process.pending = PendingGrant::default();
            }
        }
    }
}

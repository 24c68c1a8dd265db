//! Decides one uplink subframe, and announces the result (TS 36.321 5.4.2).

use super::Model;
use crate::declare::Probe;
use crate::entity::{Decision, GrantKind, GrantSlot};
use crate::process::{Attempt, Buffer, State};
use crate::{
    DropReason, Dropped, Flush, FlushReason, LEAD_SUBFRAMES, Output, PhichDue, Pusch, Time,
    Transmission, frame, gap, phich,
};

/// Which process transmits when.
#[derive(Clone, Copy)]
struct Occasion {
    time: Time,
    process: u8,
}

impl Model {
    /// Decides the subframe [`LEAD_SUBFRAMES`] ahead.
    #[inline(always)]
    pub(super) fn decide_ahead(&mut self, probe: &mut impl Probe) {
        let time = self.now.plus(LEAD_SUBFRAMES);
        let uplink = frame::is_uplink(&self.config.primary, time.subframe(), probe);
        let response =
            if self.response.is_waiting() { self.response.tick(uplink, probe) } else { None };
        if !uplink {
            return;
        }
        let number = self.process_in(LEAD_SUBFRAMES, probe);
        let occasion = Occasion { time, process: number as u8 };
        let mut slot = std::mem::take(&mut self.processes[number].slot);
        if let Some(response) = response {
            if slot.is_taken() {
                self.announcements.add(occasion.dropped(DropReason::RandomAccess));
            }
            slot = response;
        }
        self.serve(occasion, number, &slot, probe);
    }

    #[inline(always)]
    fn serve(
        &mut self,
        occasion: Occasion,
        number: usize,
        slot: &GrantSlot,
        probe: &mut impl Probe,
    ) {
        let Self { config, announcements, processes, phich_resources, .. } = self;
        let (cell, subframe) = (&config.primary, occasion.time.subframe());
        let buffer = &mut processes[number].buffer;
        let phich_delay = phich::delay(cell, subframe, &mut ());
        let gap = gap::effect(config, occasion.time, phich_delay, probe);
        probe.gap(gap.silent, gap.deaf);

        let decision = Decision::of(slot, buffer, gap.silent, probe);
        if decision.sends_csi() {
            announcements.add(occasion.csi_report(slot));
        }
        if let Some(reason) = decision.drop_reason() {
            announcements.add(occasion.dropped(reason));
        }
        if buffer.request(decision, slot, &config.mac, probe) {
            announcements.add(occasion.flush(FlushReason::NoPdu));
        }

        match buffer.attempt(gap.silent | (slot.kind == GrantKind::CsiOnly), gap.deaf, probe) {
            Attempt::Sent { rv } => announcements.add(occasion.pusch(decision, buffer, slot, rv)),
            Attempt::Withheld if gap.silent => announcements.add(occasion.dropped(DropReason::Gap)),
            Attempt::Withheld => announcements.add(occasion.dropped(DropReason::CsiOnly)),
            Attempt::NothingToSend => {}
        }
        if buffer.state == State::Listening {
            let time = occasion.time.plus(phich::delay(cell, subframe, probe));
            let i_phich = phich::set(cell, subframe, probe);
            let (n_group, n_seq) =
                phich_resources.locate(cell, (buffer.rb_start, buffer.dmrs), i_phich, probe);
            let process = occasion.process;
            let due = PhichDue { time, process, i_phich, n_group, n_seq, ..PhichDue::default() };
            announcements.add(Output::PhichDue(due));
        }

        if buffer.review(probe) {
            announcements.add(occasion.flush(FlushReason::Limit));
        }
    }
}

impl Occasion {
    #[inline(always)]
    fn pusch(self, decision: Decision, buffer: &Buffer, slot: &GrantSlot, rv: u8) -> Output {
        let tx = match (decision.is_fresh(), decision.adapts()) {
            (true, _) => Transmission::New,
            (false, true) => Transmission::Adaptive,
            (false, false) => Transmission::NonAdaptive,
        };
        let Buffer { tx_nb, msg3, rb_start, n_rb, mcs, dmrs, .. } = *buffer;
        // Msg3 carries no control information (TS 36.213 10.1).
        let csi = slot.csi & !msg3;
        Output::Pusch(Pusch { tx, rv, tx_nb, msg3, rb_start, n_rb, mcs, dmrs, csi, ..self.blank() })
    }

    fn csi_report(self, slot: &GrantSlot) -> Output {
        let GrantSlot { rb_start, n_rb, mcs, dmrs, csi, .. } = *slot;
        let tx = Transmission::CsiOnly;
        Output::Pusch(Pusch { tx, rb_start, n_rb, mcs, dmrs, csi, ..self.blank() })
    }

    #[inline(always)]
    fn blank(self) -> Pusch {
        Pusch { time: self.time, process: self.process, ..Pusch::default() }
    }

    fn dropped(self, reason: DropReason) -> Output {
        let Self { time, process } = self;
        Output::Dropped(Dropped { time, process, reason, ..Dropped::default() })
    }

    fn flush(self, reason: FlushReason) -> Output {
        let Self { time, process } = self;
        Output::Flush(Flush { time, process, reason, ..Flush::default() })
    }
}

//! Decides one uplink subframe, and announces the result (TS 36.321 5.4.2).

use super::Model;
use crate::bundling::{self, BUNDLE_SIZE, Claim, FIRST_BUNDLE};
use crate::declare::Probe;
use crate::entity::{Circumstances, Decision, GrantKind, GrantSlot};
use crate::process::{Attempt, Buffer, Obstacles, State};
use crate::{
    DropReason, Dropped, Flush, FlushReason, Output, PhichDue, Pusch, Time, Transmission, frame,
    gap, phich, pusch_timing, sps,
};

/// Which process transmits when.
#[derive(Clone, Copy)]
struct Occasion {
    time: Time,
    process: u8,
    /// Where the process is kept.
    address: usize,
    /// Its place in a bundle, from 0.
    in_bundle: Option<u8>,
    /// Whether the process has just moved here from another place in the round.
    moved: bool,
    /// Whether another PUSCH already has the subframe.
    taken: bool,
}

impl Model {
    /// Decides the subframe that is the lead time ahead.
    #[inline(always)]
    pub(super) fn decide_ahead(&mut self, probe: &mut impl Probe) {
        let cell = &self.config.primary;
        let lead = pusch_timing::lead(cell);
        let time = self.now.plus(lead);
        let uplink = frame::is_uplink(cell, time.subframe(), probe);
        let (mut response, mut configured) = (None, None);
        if self.response.is_waiting() {
            response = self.response.tick(uplink, cell.uppts_pusch, probe);
        }
        if self.schedule.is_running() {
            // A short interval uses no special subframe (TS 36.321 5.10.2).
            let is_usable = uplink || !sps::is_short(&self.config.sps);
            configured =
                self.schedule.tick(&self.config, time.subframe(), probe).filter(|_| is_usable);
        }
        if !uplink && !frame::is_uppts(cell, time.subframe()) {
            return;
        }

        let address = self.process_in(lead, probe);
        let occasion = Occasion {
            time,
            process: address as u8,
            address,
            in_bundle: None,
            moved: false,
            taken: false,
        };
        let mut slot = std::mem::take(&mut self.processes[address].slot);
        if let Some(response) = response {
            if slot.is_taken() {
                self.announcements.add(occasion.dropped(DropReason::RandomAccess));
            }
            slot = response;
        } else if slot.kind == GrantKind::Activation {
            slot = self
                .schedule
                .steer(&self.config, (slot, configured), time.subframe(), probe)
                .unwrap_or_default();
        } else if let Some(configured) = configured.filter(|_| !slot.is_taken()) {
            slot = configured;
        }

        if self.config.mac.tti_bundling {
            self.serve_with_bundles(occasion, slot, probe);
        } else {
            self.serve(occasion, &slot, probe);
        }
    }

    /// Serves the ordinary process, which has Msg3 and CSI, and then every bundle's.
    #[inline(never)]
    fn serve_with_bundles(&mut self, ordinary: Occasion, slot: GrantSlot, probe: &mut impl Probe) {
        let (count, round) = bundling::shape(&self.config, probe);
        let (is_bundled, ungranted) = (slot.kind.is_bundled(), GrantSlot::default());
        let mut taken = self.serve(ordinary, if is_bundled { &ungranted } else { &slot }, probe);

        let buffers = self.processes[FIRST_BUNDLE..][..count].iter().map(|it| &it.buffer);
        let taker = bundling::allot(buffers, slot.kind).filter(|_| is_bundled);
        if is_bundled {
            probe.allotted(taker.map_or(Claim::Engaged, |(_, claim)| claim));
        }
        if is_bundled && taker.is_none() {
            self.announcements
                .add(Occasion { process: 0, ..ordinary }.dropped(DropReason::Collision));
        }
        for number in 0..count {
            let claim = taker.filter(|(taker, _)| *taker == number).map(|(_, claim)| claim);
            let (address, moved) = (FIRST_BUNDLE + number, claim > Some(Claim::InStep));
            let buffer = &mut self.processes[address].buffer;
            let phase = if claim.is_some() { 0 } else { buffer.phase };
            buffer.phase = (phase + 1) % round;
            if phase < BUNDLE_SIZE {
                let occasion = Occasion {
                    process: number as u8,
                    address,
                    in_bundle: Some(phase),
                    moved,
                    taken,
                    ..ordinary
                };
                taken |=
                    self.serve(occasion, if claim.is_some() { &slot } else { &ungranted }, probe);
            }
        }
    }

    /// Takes one process through its occasion. Returns whether a PUSCH is sent.
    #[inline(always)]
    fn serve(&mut self, occasion: Occasion, slot: &GrantSlot, probe: &mut impl Probe) -> bool {
        let Self { config, announcements, processes, phich_resources, schedule, .. } = self;
        let (cell, subframe) = (&config.primary, occasion.time.subframe());
        let buffer = &mut processes[occasion.address].buffer;
        let gap = gap::effect(config, occasion.time, phich::delay(cell, subframe, &mut ()), probe);
        probe.gap(gap.silent, gap.deaf);

        let circumstances =
            Circumstances { silent: gap.silent, moved: occasion.moved, sps: &config.sps, schedule };
        let decision = Decision::of(slot, buffer, &circumstances, probe);
        if decision.sends_csi() {
            announcements.add(occasion.csi_report(slot));
        }
        if let Some(reason) = decision.drop_reason() {
            announcements.add(occasion.dropped(reason));
        }
        if buffer.request(decision, slot, config, probe) {
            announcements.add(occasion.flush(FlushReason::NoPdu));
        }
        if config.sps.enabled && decision.is_fresh() && !slot.msg3 {
            schedule.build(&config.sps, slot.kind, probe);
        }

        let yields_to_csi = slot.kind == GrantKind::CsiOnly;
        let blocked = gap.silent | yields_to_csi | occasion.taken;
        let attempt =
            buffer.attempt(Obstacles { blocked, deaf: gap.deaf }, occasion.in_bundle, probe);
        match attempt {
            Attempt::Sent { rv } => announcements.add(occasion.pusch(decision, buffer, slot, rv)),
            Attempt::Withheld if gap.silent => announcements.add(occasion.dropped(DropReason::Gap)),
            Attempt::Withheld if yields_to_csi => {
                announcements.add(occasion.dropped(DropReason::CsiOnly))
            }
            Attempt::Withheld => announcements.add(occasion.dropped(DropReason::Collision)),
            Attempt::NothingToSend => {}
        }
        if buffer.state == State::Listening {
            let time = occasion.time.plus(phich::delay(cell, subframe, probe));
            let i_phich = phich::set(cell, subframe, probe);
            let (n_group, n_seq) =
                phich_resources.locate(cell, (buffer.rb_start, buffer.dmrs), i_phich, probe);
            let second = occasion.in_bundle.is_some() || frame::is_uppts(cell, subframe);
            if second {
                buffer.answer = phich::tag(time, i_phich);
            }
            let process = occasion.process;
            let due =
                PhichDue { time, process, i_phich, second, n_group, n_seq, ..PhichDue::default() };
            announcements.add(Output::PhichDue(due));
        }

        if buffer.review(probe) {
            announcements.add(occasion.flush(FlushReason::Limit));
        }
        decision.sends_csi() || matches!(attempt, Attempt::Sent { .. })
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
        let Buffer { tx_nb, msg3, rb_start, n_rb, mcs, dmrs, sps_born: sps, .. } = *buffer;
        // Msg3 carries no control information (TS 36.213 10.1).
        let csi = slot.csi & !msg3;
        Output::Pusch(Pusch {
            tx,
            rv,
            tx_nb,
            msg3,
            sps,
            rb_start,
            n_rb,
            mcs,
            dmrs,
            csi,
            ..self.blank()
        })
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
        let Self { time, process, .. } = self;
        Output::Dropped(Dropped { time, process, reason, ..Dropped::default() })
    }

    fn flush(self, reason: FlushReason) -> Output {
        let Self { time, process, .. } = self;
        Output::Flush(Flush { time, process, reason, ..Flush::default() })
    }
}

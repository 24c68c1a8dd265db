//! Takes one process through one occasion, and announces the result (TS 36.321 5.4.2).

use super::Model;
use crate::cases::Case;
use crate::declare::Probe;
use crate::entity::{Circumstances, Decision, GrantKind, GrantSlot};
use crate::process::{Attempt, Buffer, Obstacles, Process, State};
use crate::setup::Setup;
use crate::spatial::Mapping;
use crate::{
    DropReason, Dropped, Flush, FlushReason, Output, PhichDue, Pusch, Rnti, Scheme, Signal, Time,
    Transmission, frame, phich,
};

/// Which process transmits when, and what stands in its way.
#[derive(Clone, Copy)]
pub(super) struct Occasion {
    pub time: Time,
    pub cell: u8,
    pub tb: u8,
    pub process: u8,
    /// Where the process is kept.
    pub address: usize,
    pub in_gap: bool,
    /// Why the physical layer sends nothing, if so. MAC does not know of it.
    pub suppression: Option<DropReason>,
    /// Whether a gap covers the PHICH.
    pub deaf: bool,
    /// Its place in a bundle, from 0.
    pub in_bundle: Option<u8>,
    /// Whether the process has just moved here from another place in the round.
    pub moved: bool,
    /// Whether another PUSCH already has the subframe.
    pub taken: bool,
    /// Whether the other block of the same DCI is sent too.
    pub with_partner: bool,
}

impl Model {
    #[inline(always)]
    pub(super) fn process(&mut self, occasion: Occasion) -> &mut Process {
        &mut self.cells[usize::from(occasion.cell)].blocks[usize::from(occasion.tb)]
            [occasion.address]
    }

    /// Returns whether a PUSCH is sent.
    #[inline(always)]
    pub(super) fn serve(
        &mut self,
        setup: &Setup,
        occasion: Occasion,
        slot: &GrantSlot,
        probe: &mut impl Probe,
    ) -> bool {
        let hears_scheduler = self.is_active(setup.scheduler);
        let Self { announcements, cells, schedule, control, occupancy, .. } = self;
        let blocks = &mut cells[usize::from(occasion.cell)].blocks;
        let buffer = &mut blocks[usize::from(occasion.tb)][occasion.address].buffer;

        let silence = if occasion.in_gap { Some(DropReason::Gap) } else { occasion.suppression };
        let (silent, moved) = (silence.is_some(), occasion.moved);
        let circumstances = Circumstances { silent, moved, sps: &setup.sps, schedule };
        let decision = Decision::of(slot, buffer, &circumstances, probe);
        if decision.sends_csi() {
            let pusch = occasion.csi_report(slot, probe);
            let is_shared = setup.pucch.simultaneous_pusch;
            let is_held = setup.pucch.enabled
                && control.is_pending()
                && !is_shared
                && occupancy.held.is_none();
            if setup.is_signalling {
                occupancy.note(&pusch, dai(setup, slot), (false, is_held || is_shared), probe);
            }
            if is_held {
                occupancy.held = Some(pusch);
            } else {
                announcements.add(Output::Pusch(pusch));
            }
        }
        if let Some(reason) = decision.drop_reason(silence) {
            announcements.add(occasion.dropped(reason));
        }
        if buffer.request(decision, slot, setup, probe) {
            announcements.add(occasion.flush(FlushReason::NoPdu));
        }
        if setup.sps.enabled && decision.is_fresh() && !slot.msg3 {
            schedule.build(&setup.sps, slot.kind, probe);
        }
        if setup.pucch.enabled && decision.is_fresh() {
            control.cancel_request(probe);
        }

        // MAC lets nothing stop Msg3, and a repeated HARQ-ACK does not stop it either.
        let yields_to_csi = slot.kind == GrantKind::CsiOnly;
        let blocked = (occasion.in_gap | yields_to_csi | occasion.taken) & !buffer.msg3;
        let suppression =
            occasion.suppression.filter(|it| !buffer.msg3 || *it == DropReason::Downlink);
        let is_unanswered = setup.scheduler != setup.index
            && buffer.state == State::Ready
            && !blocked
            && suppression.is_none()
            && is_unanswered(setup, occasion.time, hears_scheduler, probe);
        let obstacles = Obstacles {
            blocked,
            suppressed: suppression.is_some(),
            deaf: occasion.deaf | is_unanswered,
        };
        let attempt = buffer.attempt(obstacles, occasion.in_bundle, probe);
        let tx = transmission(decision);
        let is_alone = buffer.paired && tx == Transmission::NonAdaptive && !occasion.with_partner;
        match attempt {
            Attempt::Sent { rv } => {
                setup.show_scheduling(probe);
                let mut pusch = occasion.pusch(tx, buffer, slot, rv);
                if buffer.spatial {
                    pusch = occasion.precoded(pusch, buffer, is_alone, probe);
                }
                if setup.is_signalling {
                    let in_uppts = frame::is_uppts(&setup.cell, occasion.time.subframe());
                    occupancy.note(&pusch, dai(setup, slot), (in_uppts, false), probe);
                }
                announcements.add(Output::Pusch(pusch));
            }
            Attempt::Withheld => {
                let reason = match suppression {
                    Some(reason) if !blocked => reason,
                    _ if occasion.in_gap => DropReason::Gap,
                    _ if yields_to_csi => DropReason::CsiOnly,
                    _ => DropReason::Collision,
                };
                if occasion.tb == 1 && occasion.taken {
                    probe.case(Case::SecondBlockYields);
                }
                announcements.add(occasion.dropped(reason));
            }
            Attempt::NothingToSend => {}
        }
        if buffer.state == State::Listening {
            announcements.add(occasion.listen(setup, buffer, is_alone, probe));
        }

        if buffer.review(probe) {
            announcements.add(occasion.flush(FlushReason::Limit));
        }
        decision.sends_csi() || matches!(attempt, Attempt::Sent { .. })
    }
}

/// The DAI of the grant in `slot`, if it has one (TS 36.212 5.3.3.1.1).
fn dai(setup: &Setup, slot: &GrantSlot) -> Option<u8> {
    (slot.kind.is_from_dci() && setup.reference != Some(0)).then(|| slot.dai.value())
}

/// Whether another cell, which schedules this one, has no PHICH for a PUSCH at `air`.
fn is_unanswered(setup: &Setup, air: Time, hears_scheduler: bool, probe: &mut impl Probe) -> bool {
    if !hears_scheduler {
        probe.case(Case::SchedulerInactive);
    }
    !hears_scheduler || !phich::exists(setup, air, probe)
}

#[inline(always)]
fn transmission(decision: Decision) -> Transmission {
    match (decision.is_fresh(), decision.adapts()) {
        (true, _) => Transmission::New,
        (false, true) => Transmission::Adaptive,
        (false, false) => Transmission::NonAdaptive,
    }
}

#[inline(always)]
fn mapped(pusch: Pusch, Mapping { layers, rank, precoder }: Mapping) -> Pusch {
    Pusch { scheme: Scheme::Spatial, layers, rank, precoder, ..pusch }
}

impl Occasion {
    #[inline(always)]
    fn pusch(self, tx: Transmission, buffer: &Buffer, slot: &GrantSlot, rv: u8) -> Pusch {
        let Buffer { tx_nb, msg3, rb_start, n_rb, mcs, dmrs, .. } = *buffer;
        let rnti = match (msg3, buffer.sps_born) {
            (true, _) => Rnti::Temporary,
            (false, true) => Rnti::SemiPersistent,
            (false, false) => Rnti::Cell,
        };
        // Msg3 carries no control information (TS 36.213 10.1).
        let csi = slot.csi & !msg3;
        Pusch { tx, rv, tx_nb, msg3, rnti, rb_start, n_rb, mcs, dmrs, csi, ..self.blank() }
    }

    #[inline(always)]
    fn precoded(
        self,
        pusch: Pusch,
        buffer: &Buffer,
        is_alone: bool,
        probe: &mut impl Probe,
    ) -> Pusch {
        if buffer.paired && pusch.tx == Transmission::NonAdaptive {
            let alone = [Case::FirstBlockResentAlone, Case::SecondBlockResentAlone];
            probe.case(if is_alone { alone[usize::from(self.tb)] } else { Case::BothBlocksResent });
        }
        let mapping = Mapping::of(self.tb, buffer.paired, buffer.precoding, probe);
        mapped(pusch, if is_alone { mapping.alone() } else { mapping })
    }

    #[inline(always)]
    fn csi_report(self, slot: &GrantSlot, probe: &mut impl Probe) -> Pusch {
        let GrantSlot { rb_start, n_rb, mcs, dmrs, csi, .. } = *slot;
        let tx = Transmission::CsiOnly;
        let mut pusch = Pusch { tx, rb_start, n_rb, mcs, dmrs, csi, ..self.blank() };
        if slot.spatial {
            pusch = mapped(pusch, Mapping::of(self.tb, false, slot.precoding, probe));
        }
        pusch
    }

    /// The PHICH to listen for (TS 36.213 9.1.2).
    #[inline(always)]
    fn listen(
        self,
        setup: &Setup,
        buffer: &mut Buffer,
        is_alone: bool,
        probe: &mut impl Probe,
    ) -> Output {
        let Self { cell, tb, process, .. } = self;
        let subframe = self.time.subframe();
        let time = self.time.plus(phich::delay(setup, subframe, probe));
        let i_phich = phich::set(setup, subframe, probe);
        let lowest_rb = buffer.rb_start + u8::from(tb == 1 && !is_alone);
        let (n_group, n_seq) =
            setup.phich_resources.locate((lowest_rb, buffer.dmrs), i_phich, probe);
        let second = self.in_bundle.is_some() || frame::is_uppts(&setup.cell, subframe);
        if second {
            buffer.answer = phich::tag(time, i_phich);
        }
        let scheduled_by = setup.scheduler;
        Output::PhichDue(PhichDue {
            cell,
            tb,
            time,
            process,
            i_phich,
            second,
            scheduled_by,
            n_group,
            n_seq,
        })
    }

    #[inline(always)]
    fn blank(self) -> Pusch {
        let Self { cell, tb, time, process, .. } = self;
        Pusch { cell, tb, time, process, ..Pusch::default() }
    }

    #[inline(always)]
    pub fn dropped(self, reason: DropReason) -> Output {
        let Self { cell, tb, time, process, .. } = self;
        Output::Dropped(Dropped { cell, tb, time, process, reason, signal: Signal::Pusch })
    }

    #[inline(always)]
    fn flush(self, reason: FlushReason) -> Output {
        let Self { cell, tb, time, process, .. } = self;
        Output::Flush(Flush { cell, tb, time, process, reason })
    }
}

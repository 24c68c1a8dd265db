//! Takes one synchronous process through one occasion, and announces the result (TS 36.321 5.4.2).

use super::Model;
use crate::cases::Case;
use crate::control::occupancy::UciPusch;
use crate::declare::Probe;
use crate::entity::{Circumstances, Decision, GrantKind, PendingGrant};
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
    pub misses_phich: bool,
    /// Its place in a bundle, from 0.
    pub in_bundle: Option<u8>,
    /// Whether the process has just moved here from another place in the round.
    pub moved: bool,
    /// Whether another PUSCH already has the subframe.
    pub taken: bool,
    /// Whether the other block of the same DCI is sent too.
    pub with_partner: bool,
    /// Whether an asynchronous PUSCH wants the subframe.
    pub claimed: bool,
    /// The slot or subslot, if it is a short TTI.
    pub slot: Option<u8>,
    pub subslot: Option<u8>,
}

impl Occasion {
    /// Why the physical layer sends nothing. A repeated HARQ-ACK does not stop Msg3.
    #[inline(always)]
    pub(super) fn suppression_of(&self, is_msg3: bool) -> Option<DropReason> {
        self.suppression.filter(|it| !is_msg3 || *it == DropReason::Downlink)
    }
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
        pending: &PendingGrant,
        probe: &mut impl Probe,
    ) -> bool {
        let hears_scheduler = self.is_active(setup.scheduler);
        let silence = if occasion.in_gap { Some(DropReason::Gap) } else { occasion.suppression };
        let (silent, moved, is_synchronous) = (silence.is_some(), occasion.moved, true);
        let buffer = &self.cells[usize::from(occasion.cell)].blocks[usize::from(occasion.tb)]
            [occasion.address]
            .buffer;
        let circumstances = Circumstances {
            silent,
            moved,
            is_synchronous,
            sps: &setup.sps,
            schedule: &self.schedule,
        };
        let decision = Decision::of(pending, buffer, &circumstances, probe);
        // It gives way as if it had been acknowledged (TS 36.321 5.4.2.1).
        let yields =
            occasion.claimed && !pending.is_taken() && buffer.owes_retransmission() && !buffer.msg3;
        if decision.sends_csi() {
            self.report(setup, occasion.csi_report(pending, probe), pending, probe);
        }
        if yields {
            probe.case(Case::SynchronousYields);
        }
        if let Some(reason) =
            decision.drop_reason(silence).or(yields.then_some(DropReason::Collision))
        {
            self.announcements.add(occasion.dropped(reason));
        }
        if self.process(occasion).buffer.request((decision, yields), pending, setup, probe) {
            self.announcements.add(occasion.flush(FlushReason::NoPdu));
        }
        self.note_new_pdu(setup, decision, pending, probe);

        let buffer = &mut self.process(occasion).buffer;
        // MAC lets nothing stop Msg3.
        let yields_to_csi = pending.kind == GrantKind::CsiOnly;
        let blocked = (occasion.in_gap | yields_to_csi | occasion.taken) & !buffer.msg3;
        let suppression = occasion.suppression_of(buffer.msg3);
        let is_unanswered = setup.scheduler != setup.index
            && buffer.state == State::Ready
            && !blocked
            && suppression.is_none()
            && is_unanswered(setup, occasion.time, hears_scheduler, probe);
        let obstacles = Obstacles {
            blocked,
            suppressed: suppression.is_some(),
            misses_phich: occasion.misses_phich | is_unanswered,
        };
        let attempt = buffer.attempt(obstacles, occasion.in_bundle, probe);
        let tx = transmission(decision);
        let is_alone = buffer.paired && tx == Transmission::NonAdaptive && !occasion.with_partner;
        match attempt {
            Attempt::Sent { rv } => {
                setup.show_scheduling(probe);
                let mut pusch = occasion.pusch(tx, buffer, pending, rv);
                if buffer.spatial {
                    pusch = occasion.precoded(pusch, buffer, is_alone, probe);
                }
                self.send(setup, pusch, pending, probe);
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
                self.announcements.add(occasion.dropped(reason));
            }
            Attempt::NothingToSend => {}
        }
        let Self { announcements, cells, .. } = self;
        let buffer = &mut cells[usize::from(occasion.cell)].blocks[usize::from(occasion.tb)]
            [occasion.address]
            .buffer;
        if buffer.state == State::Listening {
            announcements.add(occasion.listen(setup, buffer, is_alone, probe));
        }

        if buffer.review(probe) {
            announcements.add(occasion.flush(FlushReason::Limit));
        }
        decision.sends_csi() || matches!(attempt, Attempt::Sent { .. })
    }

    /// Announces a CSI-only PUSCH, or holds it for the verdict on a scheduling request.
    #[inline(always)]
    pub(super) fn report(
        &mut self,
        setup: &Setup,
        pusch: Pusch,
        pending: &PendingGrant,
        probe: &mut impl Probe,
    ) {
        let (is_weighed, is_shared) = (is_weighed(setup, &pusch), setup.pucch.simultaneous_pusch);
        let is_held = is_weighed
            && setup.pucch.enabled
            && self.control.is_pending()
            && !is_shared
            && self.occupancy.held.is_none();
        if is_weighed {
            self.occupancy.note(
                &pusch,
                dai(setup, pending, &pusch),
                (false, is_held || is_shared),
                probe,
            );
        }
        if is_held {
            self.occupancy.held = Some(pusch);
        } else {
            self.announce(setup, pusch);
        }
    }

    /// Announces a PUSCH with a transport block.
    #[inline(always)]
    pub(super) fn send(
        &mut self,
        setup: &Setup,
        mut pusch: Pusch,
        pending: &PendingGrant,
        probe: &mut impl Probe,
    ) {
        if setup.sps.vehicular && pusch.rnti == Rnti::SemiPersistent {
            probe.case(Case::Vehicular);
            pusch.rnti = Rnti::Vehicular;
        }
        if is_weighed(setup, &pusch) {
            let in_uppts = frame::is_uppts(&setup.cell, pusch.time.subframe());
            self.occupancy.note(&pusch, dai(setup, pending, &pusch), (in_uppts, false), probe);
        }
        self.announce(setup, pusch);
    }

    /// Short PUSCH come from the highest cell down. The one with aperiodic CSI carries control
    /// information, or else the lowest cell's (TS 36.213 10.1).
    #[inline(always)]
    fn announce(&mut self, setup: &Setup, pusch: Pusch) {
        let is_short = setup.is_signalling && pusch.slot.or(pusch.subslot).is_some();
        if is_short && (pusch.csi || self.stti_uci_pusch.is_none_or(|it| !it.has_csi)) {
            self.stti_uci_pusch =
                Some(UciPusch { cell: pusch.cell, dai: None, has_csi: pusch.csi });
        }
        self.announcements.add(Output::Pusch(pusch));
    }

    /// Tells SPS and the scheduling request if MAC builds a PDU.
    #[inline(always)]
    pub(super) fn note_new_pdu(
        &mut self,
        setup: &Setup,
        decision: Decision,
        pending: &PendingGrant,
        probe: &mut impl Probe,
    ) {
        if setup.sps.enabled && decision.is_fresh() && !pending.msg3 {
            self.schedule.build(&setup.sps, pending.kind, probe);
        }
        if setup.pucch.enabled && decision.is_fresh() {
            self.control.cancel_request(probe);
        }
    }
}

/// Whether `pusch` bears on the control information and the sounding of its subframe.
///
/// An LAA cell carries no control information (TS 36.213 10.1), and a short TTI sees to its own.
#[inline(always)]
fn is_weighed(setup: &Setup, pusch: &Pusch) -> bool {
    setup.is_signalling && !setup.cell.is_laa() && pusch.slot.is_none() && pusch.subslot.is_none()
}

/// The DAI of the grant in `pending`, if it has one (TS 36.212 5.3.3.1.1). That counts only the window
/// of the first repetition (TS 36.213 7.3.2.1).
fn dai(setup: &Setup, pending: &PendingGrant, pusch: &Pusch) -> Option<u8> {
    let has_dai = pending.kind.is_from_dci() && setup.reference != Some(0);
    (has_dai && pusch.repetition == 0).then(|| pending.dai.value())
}

/// Whether another cell, which schedules this one, has no PHICH for a PUSCH at `air`.
fn is_unanswered(setup: &Setup, air: Time, hears_scheduler: bool, probe: &mut impl Probe) -> bool {
    if !hears_scheduler {
        probe.case(Case::SchedulerInactive);
    }
    !hears_scheduler || !phich::exists(setup, air, probe)
}

#[inline(always)]
pub(super) fn transmission(decision: Decision) -> Transmission {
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
    pub fn is_short(self) -> bool {
        self.slot.is_some() || self.subslot.is_some()
    }

    #[inline(always)]
    pub fn pusch(self, tx: Transmission, buffer: &Buffer, pending: &PendingGrant, rv: u8) -> Pusch {
        let Buffer { tx_nb, msg3, rb_start, n_rb, mcs, dmrs, .. } = *buffer;
        let rnti = match (msg3, buffer.sps_born) {
            (true, _) => Rnti::Temporary,
            (false, true) => Rnti::SemiPersistent,
            (false, false) if buffer.pur => Rnti::Preconfigured,
            (false, false) => Rnti::Cell,
        };
        // Msg3 carries no control information (TS 36.213 10.1).
        let csi = pending.csi & !msg3;
        Pusch { tx, rv, tx_nb, msg3, rnti, rb_start, n_rb, mcs, dmrs, csi, ..self.blank() }
    }

    #[inline(always)]
    pub fn precoded(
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
    pub fn csi_report(self, pending: &PendingGrant, probe: &mut impl Probe) -> Pusch {
        let PendingGrant { rb_start, n_rb, mcs, dmrs, csi, .. } = *pending;
        let tx = Transmission::CsiOnly;
        let mut pusch = Pusch { tx, rb_start, n_rb, mcs, dmrs, csi, ..self.blank() };
        if pending.spatial {
            pusch = mapped(pusch, Mapping::of(self.tb, false, pending.precoding, probe));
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
            buffer.phich_tag = phich::tag(time, i_phich);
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
        let Self { cell, tb, time, process, slot, subslot, .. } = self;
        Pusch { cell, tb, time, process, slot, subslot, ..Pusch::default() }
    }

    #[inline(always)]
    pub fn dropped(self, reason: DropReason) -> Output {
        let Self { cell, tb, time, process, slot, subslot, .. } = self;
        Output::Dropped(Dropped {
            cell,
            tb,
            time,
            process,
            slot,
            subslot,
            reason,
            signal: Signal::Pusch,
        })
    }

    #[inline(always)]
    pub fn flush(self, reason: FlushReason) -> Output {
        let Self { cell, tb, time, process, slot, subslot, .. } = self;
        Output::Flush(Flush { cell, tb, time, process, slot, subslot, reason })
    }
}

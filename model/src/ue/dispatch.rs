//! Finds the grant of one TTI, and takes its asynchronous processes through it (TS 36.321 5.4.2).

use super::transmission::{self, Occasion};
use super::{Model, ServingCell};
use crate::asynchronous::grant_ext::{AsyncGrant, GrantExt};
use crate::asynchronous::job::{Engine, Turn};
use crate::asynchronous::narrowband::Wait;
use crate::cases::Case;
use crate::declare::Probe;
use crate::entity::{Circumstances, Decision, GrantKind, PendingGrant};
use crate::process::State;
use crate::setup::Setup;
use crate::{
    Cancelled, Class, DropReason, Extent, FlushReason, Output, Pusch, Rnti, Transmission, frame,
    sps,
};

/// One TTI of a cell: a subframe, a slot or a subslot.
#[derive(Clone, Copy)]
pub(super) struct Tti {
    pub occasion: Occasion,
    /// Subframes or short TTIs since SFN 0.
    pub count: u16,
    /// Whether the frame structure lets a PUSCH have it.
    pub is_open: bool,
    /// The grant that was filed for it.
    pub due: Option<AsyncGrant>,
    /// The configured grant, if that recurs in it.
    pub configured: Option<PendingGrant>,
}

/// What became of one block.
#[derive(Clone, Copy, Default)]
struct Served {
    has_pdu: bool,
    is_sent: bool,
}

impl Model {
    /// Whether an asynchronous PUSCH wants the subframe that is `lead` ahead.
    #[inline(always)]
    pub(super) fn is_claimed(&self, setup: &Setup, lead: u8) -> bool {
        setup.allows_async
            && (self.cells[usize::from(setup.index)].bookings.has(lead)
                || setup.has_engine(false) && self.engine.job.active)
    }

    /// Serves the subframe that is `lead` ahead. `taken` says that a synchronous PUSCH has it.
    pub(super) fn dispatch_subframe(
        &mut self,
        setup: &Setup,
        lead: u8,
        (configured, taken): (Option<PendingGrant>, bool),
        probe: &mut impl Probe,
    ) {
        let (serving, time) = (&self.cells[usize::from(setup.index)], self.now.plus(lead));
        let (is_denied, mut due) = (
            serving.bookings.denied,
            serving.bookings.has(lead).then(|| serving.async_grants[lead]),
        );
        let is_autonomous = serving.autonomous.is_running();
        let is_uplink = frame::is_uplink(&setup.cell, time.subframe(), &mut ());
        if setup.ue.class == Class::NbIot {
            let process = self.waits.iter().position(|wait| wait.is_due());
            due = process.map(|process| self.waiting[process]);
            let is_reserved = self.engine.lookahead.reserved;
            self.waits.iter_mut().for_each(|wait| wait.pass(is_uplink, is_reserved));
            process.into_iter().for_each(|process| self.waits[process] = Wait::default());
        }
        let is_wanted = due.is_some() || configured.is_some() || is_autonomous;
        if is_wanted || self.is_claimed(setup, lead) {
            let occasion = Occasion { taken, ..self.occasion(setup, time, 0, false, &mut ()) };
            let is_open = frame::carries_pusch(&setup.cell, time.subframe(), &mut ());
            self.dispatch_tti(
                setup,
                Tti { occasion, count: time.count(), is_open, due, configured },
                probe,
            );
        }
        if is_denied {
            let (reason, extent) = (DropReason::Lbt, Extent::Pusch);
            self.announcements.add(Output::Cancelled(Cancelled {
                cell: setup.index,
                time: self.now,
                slot: None,
                reason,
                extent,
            }));
        }
    }

    /// Returns whether a PUSCH is sent.
    pub(super) fn dispatch_tti(&mut self, setup: &Setup, tti: Tti, probe: &mut impl Probe) -> bool {
        let Tti { mut occasion, is_open, .. } = tti;
        self.follow_postponement(setup, &tti, probe);
        let mut async_grant = self.apply_configured(setup, &tti, probe);
        let (is_repeated, mut turn) = (setup.has_engine(occasion.is_short()), Turn::Used(None));
        if is_repeated {
            if let Some((process, reason)) =
                async_grant.and_then(|it| self.engine.offer(setup, it, probe))
            {
                self.announcements.add(Occasion { process, ..occasion }.dropped(reason));
            }
            if !self.engine.job.active {
                return false;
            }
            turn = self.engine.resume(setup, occasion.time, is_open, probe);
            let (AsyncGrant { mut pending, grant_ext }, process) =
                (self.engine.async_grant, self.engine.job.process);
            if setup.ue.class != Class::Lte {
                pending.ndi = grant_ext.ndis >> (process % 8) & 1 == 1;
            }
            async_grant =
                Some(AsyncGrant { pending, grant_ext: GrantExt { process, ..grant_ext } });
        }
        let (mut first, mut second) = Default::default();
        match (async_grant, turn) {
            (Some(async_grant), Turn::Used(hindrance)) => {
                (occasion.process, occasion.address) =
                    (async_grant.grant_ext.process, async_grant.grant_ext.process.into());
                if async_grant.pending.kind == GrantKind::Response {
                    occasion.suppression = self.suppression(setup, occasion.time, true, probe);
                }
                first = self.serve_async(
                    setup,
                    occasion,
                    &async_grant,
                    (is_repeated, hindrance),
                    probe,
                );
                if async_grant.pending.spatial
                    && !occasion.is_short()
                    && setup.cell.has_two_blocks()
                {
                    probe.case(Case::AsynchronousSecondBlock);
                    let (async_grant, occasion) = (
                        AsyncGrant { pending: async_grant.second_grant(), ..async_grant },
                        Occasion { tb: 1, ..occasion },
                    );
                    second = self.serve_async(
                        setup,
                        occasion,
                        &async_grant,
                        (is_repeated, hindrance),
                        probe,
                    );
                }
            }
            (Some(async_grant), Turn::Ended(reason)) => {
                self.announcements.add(
                    Occasion { process: async_grant.grant_ext.process, ..occasion }.dropped(reason),
                );
            }
            _ => {}
        }
        let [first, second]: [Served; 2] = [first, second];
        let is_finished = is_repeated && self.engine.step(setup, turn, first.has_pdu, probe);
        if is_finished && setup.ue.class == Class::NbIot {
            let processes = self.engine.async_grant.grant_ext.processes();
            let waits = self.waits.iter_mut().enumerate();
            waits
                .filter(|(process, _)| processes >> process & 1 == 1)
                .for_each(|(_, it)| it.rest());
        }
        let is_sent = first.is_sent || second.is_sent;
        self.occupancy.has_repetition |= is_sent
            && is_repeated
            && !occasion.is_short()
            && self.engine.async_grant.grant_ext.level > 0;
        let autonomous = &mut self.cells[usize::from(setup.index)].autonomous;
        if autonomous.is_running() {
            let is_own = |it: AsyncGrant| {
                it.pending.kind.is_autonomous() || it.grant_ext.tb2_kind.is_autonomous()
            };
            autonomous.grant.contiguous = async_grant.is_some_and(is_own) && is_sent;
        }
        is_sent
    }

    /// The first TTI that SPS really uses gives its process, and starts its pattern (TS 36.321 5.4.1,
    /// 5.10.2).
    fn follow_postponement(&mut self, setup: &Setup, tti: &Tti, probe: &mut impl Probe) {
        let (is_first, Engine { job, async_grant, .. }) =
            (self.engine.is_first(), &mut self.engine);
        if setup.ue.class != Class::Lte
            && job.active
            && is_first
            && async_grant.pending.kind.is_configured()
        {
            probe.case(Case::PostponedSps);
            job.process = sps::process(setup, tti.count);
            async_grant.grant_ext.process = job.process;
            if async_grant.pending.kind == GrantKind::Activation {
                self.schedule.anchor(setup, tti.occasion.time.subframe(), probe);
            }
        }
    }

    /// The grant that is left when SPS and autonomous uplink have had their say.
    fn apply_configured(
        &mut self,
        setup: &Setup,
        tti: &Tti,
        probe: &mut impl Probe,
    ) -> Option<AsyncGrant> {
        let (mut async_grant, time) = (tti.due, tti.occasion.time);
        let activation = async_grant.take_if(|it| it.pending.kind == GrantKind::Activation);
        if setup.cell.is_laa() {
            let ServingCell { autonomous, channel, .. } = &mut self.cells[usize::from(setup.index)];
            activation.iter().for_each(|it| autonomous.apply_configured(&setup.aul, it, probe));
            let is_free = async_grant.is_none() && autonomous.is_running();
            return if is_free {
                autonomous.async_grant(setup, time, (channel, &self.aul_shared), probe)
            } else {
                async_grant
            };
        }
        let pending = match activation {
            Some(it) => self.schedule.apply_configured(
                setup,
                (it.pending, tti.configured),
                time.subframe(),
                probe,
            ),
            None => tti.configured.filter(|_| async_grant.is_none()),
        };
        let Some(pending) = pending else { return async_grant };
        if let Some(it) = activation.filter(|_| pending.kind == GrantKind::Activation) {
            self.schedule_ext = it.grant_ext;
        }
        let process = sps::process(setup, tti.count);
        Some(AsyncGrant { pending, grant_ext: GrantExt { process, ..self.schedule_ext } })
    }

    /// Takes one block of `async_grant` through the TTI. The entity sees only its first.
    fn serve_async(
        &mut self,
        setup: &Setup,
        occasion: Occasion,
        AsyncGrant { pending, grant_ext }: &AsyncGrant,
        (is_repeated, hindrance): (bool, Option<DropReason>),
        probe: &mut impl Probe,
    ) -> Served {
        let is_first = !is_repeated || self.engine.is_first();
        let block = (occasion.process, occasion.tb);
        let obstacle = |is_msg3: bool| {
            let gap = (occasion.in_gap && !is_msg3).then_some(DropReason::Gap);
            let suppression = occasion.suppression_of(is_msg3);
            hindrance.or(occasion.taken.then_some(DropReason::Collision)).or(gap).or(suppression)
        };
        let label = |pusch| Pusch {
            asynchronous: true,
            first_sc: grant_ext.first_sc,
            n_sc: grant_ext.n_sc,
            ..pusch
        };
        let (mut tx, mut served) = (Transmission::NonAdaptive, Served::default());
        if is_first {
            let (silence, buffer) = (obstacle(false), self.process(occasion).buffer);
            let circumstances = Circumstances {
                silent: silence.is_some(),
                moved: false,
                is_synchronous: false,
                sps: &setup.sps,
                schedule: &self.schedule,
            };
            let decision = Decision::of(pending, &buffer, &circumstances, probe);
            if decision.sends_csi() {
                let pusch = label(occasion.csi_report(pending, probe));
                self.report(setup, pusch, pending, probe);
                served.is_sent = true;
            }
            if let Some(reason) = decision.drop_reason(silence) {
                self.announcements.add(occasion.dropped(reason));
            }
            if self.process(occasion).buffer.command(decision, pending, setup, probe) {
                self.announcements.add(occasion.flush(FlushReason::NoPdu));
                self.cells[usize::from(setup.index)].autonomous.forgive(block);
            }
            self.note_new_pdu(setup, decision, pending, probe);
            tx = transmission::transmission(decision);
        }

        let buffer = &mut self.cells[usize::from(occasion.cell)].blocks[usize::from(occasion.tb)]
            [occasion.address]
            .buffer;
        if !pending.kind.is_for_pdu() || buffer.state != State::Kept {
            return served;
        }
        let rv = if is_repeated {
            self.engine.rv(setup, occasion.time, &mut buffer.tx_nb, probe)
        } else {
            grant_ext.rv
        };
        let (buffer, is_laa) = (*buffer, setup.cell.is_laa());
        let obstacle = obstacle(buffer.msg3);
        if let Some(reason) = obstacle {
            if occasion.taken {
                probe.case(Case::AsynchronousYields);
            }
            self.announcements.add(occasion.dropped(reason));
        } else {
            let PendingGrant { rb_start, n_rb, dmrs, .. } = *pending;
            let mcs =
                if setup.ue.class == Class::Lte && !is_laa { buffer.mcs } else { pending.mcs };
            let repetition = if is_repeated { self.engine.job.repetition } else { 0 };
            let mut pusch = label(occasion.pusch(tx, &buffer, pending, rv));
            pusch =
                Pusch { tx_nb: 0, ndi: buffer.ndi, rb_start, n_rb, mcs, dmrs, repetition, ..pusch };
            if buffer.spatial {
                pusch = occasion.precoded(pusch, &buffer, false, probe);
            }
            if is_laa && pending.kind.is_autonomous() {
                pusch = self.as_autonomous(setup, pusch, probe);
            }
            self.send(setup, pusch, pending, probe);
        }
        let outcome = (tx == Transmission::New, obstacle.is_none());
        self.cells[usize::from(setup.index)].autonomous.note(
            setup,
            block,
            pending.kind,
            outcome,
            probe,
        );
        Served { has_pdu: true, is_sent: obstacle.is_none() }
    }

    /// `pusch` with what only an autonomous one has.
    fn as_autonomous(&mut self, setup: &Setup, pusch: Pusch, probe: &mut impl Probe) -> Pusch {
        let ServingCell { autonomous, channel, .. } = &self.cells[usize::from(setup.index)];
        let (start_offset, is_drawn) =
            autonomous.start_offset(setup, (channel, &self.aul_shared), probe);
        if is_drawn && std::mem::replace(&mut self.has_drawn, true) && pusch.tb == 0 {
            probe.case(Case::CommonOffset);
        }
        let tx = if pusch.tx == Transmission::New { pusch.tx } else { Transmission::NonAdaptive };
        Pusch { tx, start_offset, rnti: Rnti::Autonomous, ..pusch }
    }
}

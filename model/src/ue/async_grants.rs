//! Checks an asynchronous grant, and queues an entry for each of its PUSCH (TS 36.213 8.0, 16.5.1).

use super::Model;
use crate::admission::{self, judge};
use crate::asynchronous::grant_ext::{self, AsyncGrant, Validity};
use crate::asynchronous::job::Engine;
use crate::asynchronous::laa::{self, Trigger, Triggers};
use crate::asynchronous::narrowband::{self, HOLD_OFF, Wait};
use crate::asynchronous::short::{self, Sharing};
use crate::asynchronous::timing::{self, Pace, RESPONSE_DELAY};
use crate::cases::Case;
use crate::declare::Probe;
use crate::entity::{GrantKind, PendingGrant};
use crate::pusch_timing::SHORT_LEAD;
use crate::setup::Setup;
use crate::{Class, Grant, Rar, RejectReason, Rnti, ShortTti, frame, spatial};

/// The most PUSCH of one DCI.
const MOST_PASSES: usize = 4;

/// An asynchronous DCI that the cell is configured for.
#[derive(Clone, Copy)]
pub(super) struct Command<'a> {
    pub grant: &'a Grant,
    pub pace: Pace,
    pub granted: [PendingGrant; 2],
    /// Is there if trigger B has released the grant.
    pub trigger: Option<Trigger>,
}

impl Command<'_> {
    fn awaits_trigger(&self) -> bool {
        self.pace == Pace::Unlicensed && self.grant.trigger_a && self.trigger.is_none()
    }
}

impl Model {
    #[inline(never)]
    pub(super) fn receive_async(
        &mut self,
        setup: &Setup,
        command: Command,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        let Command { grant, pace, granted, .. } = command;
        let mut steps = pace.steps(grant, setup, (self.now.subframe(), self.progress.now_subslot));
        if pace == Pace::Unlicensed
            && grant_ext::has_further_subframes(grant)
            && !command.awaits_trigger()
        {
            steps.count = grant.further % MOST_PASSES as u8 + 1;
        } else if granted.iter().any(|pending| pending.kind == GrantKind::CsiOnly) {
            steps.count = 1;
        }
        let mut async_grants = [(0, AsyncGrant::default()); MOST_PASSES];
        for pass in 0..steps.count {
            let delay = self
                .async_delay(setup, &command, steps.first + pass, probe)
                .ok_or(RejectReason::WrongSubframe)?;
            let async_grant =
                AsyncGrant::of(setup, (grant, pace), granted, (pass, steps.count), probe);
            let async_grant =
                self.admit_async(setup, &command, (delay, async_grant), steps.is_unindexed, probe)?;
            async_grants[usize::from(pass)] = (delay, async_grant);
        }
        if steps.count == 3 && pace == Pace::Short {
            probe.case(Case::ThreeSlots);
        }
        for (delay, async_grant) in async_grants.into_iter().take(steps.count.into()) {
            self.file_async(setup, &command, delay, async_grant, probe);
        }
        self.engine.lookahead.too_soon = false;
        Ok(())
    }

    /// TTIs to the PUSCH of `step`, if it can have one. 0 where the grant waits for something else.
    fn async_delay(
        &self,
        setup: &Setup,
        command: &Command,
        step: u8,
        probe: &mut impl Probe,
    ) -> Option<u8> {
        (command.trigger.is_some() || self.hears(setup.scheduler, probe)).then_some(())?;
        match command.pace {
            _ if command.awaits_trigger() => Some(0),
            Pace::Narrowband => Some(0),
            Pace::Short
                if short::is_in_control_region(
                    &setup.cell,
                    command.grant,
                    self.progress.now_subslot,
                ) =>
            {
                None
            }
            Pace::Unlicensed => {
                Some(laa::first_delay(setup, command.grant, command.trigger)? + step)
            }
            pace => {
                let delay = pace.delay(
                    setup,
                    (self.now.subframe(), self.progress.now_subslot),
                    step,
                    probe,
                )?;
                (pace == Pace::Short || self.lands(setup, delay, probe)).then_some(delay)
            }
        }
    }

    /// `async_grant` is none if a field is reserved. Returns it with what only its delay can tell.
    fn admit_async(
        &self,
        setup: &Setup,
        command: &Command,
        (delay, async_grant): (u8, Option<AsyncGrant>),
        is_unindexed: bool,
        probe: &mut impl Probe,
    ) -> Result<AsyncGrant, RejectReason> {
        let (Command { grant, pace, granted: [pending, _], .. }, cell) = (*command, &setup.cell);
        let is_reserved = pending.spatial
            && match pace {
                Pace::Short => grant.precoding >= spatial::short_values(cell),
                _ => spatial::is_reserved(cell, pending.paired, pending.precoding, probe),
            };
        judge([
            (RejectReason::ReservedPrecoding, is_reserved),
            (RejectReason::ReservedField, async_grant.is_none()),
        ])?;
        let (mut async_grant, serving) =
            (async_grant.unwrap_or_default(), &self.cells[usize::from(setup.index)]);
        let in_uppts =
            pace != Pace::Short && frame::is_uppts(cell, (self.now.subframe() + delay) % 10);
        if pace == Pace::Ordinary && cell.pusch_enhancements && grant.rnti != Rnti::Temporary {
            async_grant.grant_ext.process = self.process_in(setup, delay, probe) as u8;
            if in_uppts {
                probe.case(Case::SpecialProcess);
            }
        }
        if setup.ue.early_termination && pending.kind == GrantKind::Dynamic {
            let k = timing::repeated_delay(setup, self.now.subframe(), &mut ()).unwrap_or(0);
            let Engine { job, lookahead, .. } = &self.engine;
            (job.active && lookahead.too_soon).then(|| probe.case(Case::MpdcchTooSoon));
            async_grant.grant_ext.min_job_age = if lookahead.too_soon { 0 } else { delay + k };
        }
        let is_taken = match pace {
            _ if command.awaits_trigger() => serving.triggers.is_taken(grant),
            Pace::Short => serving.short.stti_state.booked >> delay & 1 == 1,
            Pace::Narrowband => self.is_occupied(&async_grant),
            _ => {
                let owner = || &serving.blocks[0][self.process_in(setup, delay, &mut ())];
                serving.bookings.bars(grant, delay)
                    || setup.is_synchronous && owner().pending.is_taken()
                    || pace == Pace::Spt && serving.bookings.had_css_grant
            }
        };
        let buffer = &serving.blocks[0][usize::from(async_grant.grant_ext.process)].buffer;
        let resends_too_much = pending.kind == GrantKind::Dynamic
            && (buffer.paired || buffer.oversized)
            && !buffer.is_empty()
            && buffer.ndi == pending.ndi;
        (pace == Pace::Short && resends_too_much && buffer.oversized)
            .then(|| probe.case(Case::TooLarge));
        let is_incompatible = pace == Pace::Short
            && (resends_too_much || !serving.short.can_share(grant, &pending, delay, probe));
        judge([
            (RejectReason::UlIndexZero, is_unindexed),
            (RejectReason::OutsideBand, !admission::fits(cell, grant.rb_start, grant.n_rb)),
            (RejectReason::CsiInUpPts, pending.csi && in_uppts),
            (RejectReason::Duplicate, is_taken),
            (RejectReason::Incompatible, is_incompatible),
            (RejectReason::EmptyBuffer, pending.kind == GrantKind::RetxOnly && buffer.is_empty()),
        ])?;
        Ok(async_grant)
    }

    /// Whether an NB-IoT process of `async_grant` has another, is being sent, or rests.
    fn is_occupied(&self, async_grant: &AsyncGrant) -> bool {
        let waiting =
            u8::from(self.waits[0].is_occupied()) | u8::from(self.waits[1].is_occupied()) << 1;
        let running =
            self.engine.async_grant.grant_ext.processes() * u8::from(self.engine.job.active);
        async_grant.grant_ext.processes() & (waiting | running) != 0
    }

    fn file_async(
        &mut self,
        setup: &Setup,
        command: &Command,
        delay: u8,
        async_grant: AsyncGrant,
        probe: &mut impl Probe,
    ) {
        let (grant, serving) = (command.grant, &mut self.cells[usize::from(setup.index)]);
        match command.pace {
            _ if command.awaits_trigger() => {
                serving.triggers.hold(grant, probe);
                serving.held[Triggers::place(grant)] = *grant;
            }
            Pace::Narrowband => self.line_up(
                setup,
                async_grant,
                narrowband::wait(&setup.cell, grant.i_delay, false, probe),
            ),
            Pace::Short => {
                let short = &mut serving.short;
                if setup.cell.short_mode() != setup.cell.ul_transmission_mode {
                    probe.case(Case::OwnShortMode);
                }
                short.stti_state.booked |= 1 << delay;
                short.async_grants[delay] = async_grant;
                short.skips.skip(setup.short.skipping);
                if setup.cell.short_tti == ShortTti::Subslot {
                    let subslot = (short.stti_state.ended + delay) % 6;
                    short.sharing = Sharing::of(
                        grant,
                        async_grant.pending.precoding,
                        subslot,
                        setup.short.tpc_accumulation,
                    );
                }
            }
            pace => {
                serving.bookings.had_spt_grant |= pace == Pace::Spt;
                (delay < SHORT_LEAD).then(|| probe.case(Case::PromptTrigger));
                self.book(setup, delay, async_grant);
                self.note_granted(setup, delay);
            }
        }
    }

    fn book(&mut self, setup: &Setup, delay: u8, async_grant: AsyncGrant) {
        let serving = &mut self.cells[usize::from(setup.index)];
        serving.bookings.booked |= 1 << delay;
        serving.async_grants[delay] = async_grant;
    }

    /// Notes a grant for the subframe `delay` ahead, which a short one may yet skip.
    #[inline(always)]
    pub(super) fn note_granted(&mut self, setup: &Setup, delay: u8) {
        if setup.cell.has_short_tti() {
            self.cells[usize::from(setup.index)].short.skips.note(delay);
        }
    }

    fn line_up(&mut self, setup: &Setup, async_grant: AsyncGrant, left: u8) {
        let skips_reserved =
            setup.cell.is_tdd() && async_grant.grant_ext.reservation == Validity::Unreserved;
        let process = usize::from(async_grant.grant_ext.process);
        (self.waits[process], self.waiting[process]) =
            (Wait { taken: true, hold_off: HOLD_OFF, left, skips_reserved }, async_grant);
    }

    /// Takes a response for a cell without synchronous HARQ.
    pub(super) fn async_msg3(
        &mut self,
        setup: &Setup,
        rar: &Rar,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        let async_grant =
            AsyncGrant::of_response(setup, rar, probe).ok_or(RejectReason::ReservedField)?;
        let is_narrowband = setup.ue.class == Class::NbIot;
        let is_taken = if is_narrowband {
            self.is_occupied(&async_grant)
        } else {
            self.cells[0].bookings.has(RESPONSE_DELAY)
        };
        judge([
            (RejectReason::OutsideBand, !admission::fits(&setup.cell, rar.rb_start, rar.n_rb)),
            (RejectReason::Duplicate, is_taken),
        ])?;
        if is_narrowband {
            self.line_up(
                setup,
                async_grant,
                narrowband::wait(&setup.cell, rar.i_delay, true, probe),
            );
        } else {
            self.book(setup, RESPONSE_DELAY, async_grant);
        }
        Ok(())
    }
}

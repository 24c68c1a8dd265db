//! The repetition engine: one grant at a time, subframe by subframe (TS 36.213 8.0, 8.6.1, 16.5.1).
//!
//! A job is repetitions of one or more blocks. A repetition has one subframe, or with sub-PRB and
//! in NB-IoT those of its resource units.

use super::grant_ext::{AsyncGrant, GrantExt, Validity};
use super::levels;
use crate::cases::Case;
use crate::declare::{Axis, Machine, Outline, Probe, Storage, Table, prioritised};
use crate::entity::{GrantKind, State};
use crate::setup::Setup;
use crate::{Class, DropReason, RvPattern, Spacing, Time, frame, redundancy, rules};

/// Subframes of transmission after which a gap follows (TS 36.211 5.3.4, 10.1.3.6).
pub const BURST: u16 = 256;
/// The same with the gap's 40.
pub const BURST_PERIOD: u16 = BURST + 40;

pub(crate) const PATTERN_RV: Table = Table::list(
    "pattern_rv",
    "Table 8.6.1-0: the RV of a repetition of SPS",
    rules::ASYNCHRONOUS_SPS,
    2,
    Axis::choosing("rv_pattern", 2, RvPattern::NAMES),
    [[0, 0, 0, 0], [0, 2, 3, 1], [0, 3, 0, 3]].as_flattened(),
)
.with_columns(Axis::counting("repetition", 4), 4)
.needed_if(|it| it.sps && it.repetitions);

choice! {
    /// What happens to the engine.
    pub enum Event {
        /// An asynchronous grant is due.
        Granted = "granted",
    }
}

signals! { CONDITIONS {
    /// The engine has no job.
    VACANT,
    /// The grant is that of a random access response.
    ACCESSING,
    /// The job is Msg3.
    SENDS_MSG3,
    /// The job has no DCI of its own, or in LTE belongs to SPS, and the grant does not.
    OUTRANKS,
    /// The grant is for other data, and came late enough to acknowledge the job.
    TERMINATES,
}}

signals! { ACTIONS {
    /// Make the grant the job.
    LAUNCH,
    /// Drop what is left of the job.
    CUT,
    /// Drop the grant.
    REFUSE,
    /// The reason is random access.
    DUE_TO_ACCESS,
    /// The reason is an acknowledgement.
    DUE_TO_ACK,
}}

/// The priorities. The first row that applies decides.
pub const MACHINE: Machine = Machine {
    name: "launch",
    doc: "Decides between an asynchronous grant that is due and the job of the repetition engine",
    storage: Storage::Stateless,
    states: State::NAMES,
    outline: Outline::NONE,
    events: Event::NAMES,
    conditions: CONDITIONS,
    actions: ACTIONS,
    is_needed: |it| it.repeats(),
    transitions: &prioritised(transitions! {
        /// No other PUSCH is being repeated (TS 36.213 8.0)
        start (REPETITION): Any on Granted when VACANT => Any does LAUNCH;
        /// Random access goes before any job
        access (GRANT_CONFLICT): Any on Granted when ACCESSING => Any does LAUNCH & CUT & DUE_TO_ACCESS;
        /// Nothing else displaces Msg3
        msg3_stays (GRANT_CONFLICT): Any on Granted when SENDS_MSG3 => Any does REFUSE & DUE_TO_ACCESS;
        /// A grant by DCI pre-empts a job of SPS or PUR
        outrank (REPETITION_COLLISION): Any on Granted when OUTRANKS => Any does LAUNCH & CUT;
        /// A grant for new data acknowledges the job
        terminate (EARLY_TERMINATION): Any on Granted when TERMINATES => Any does LAUNCH & CUT & DUE_TO_ACK;
        /// Otherwise the PUSCH that began first goes on
        job_stays (REPETITION_COLLISION): Any on Granted => Any does REFUSE;
    }),
};

record! {
    /// How far the repetition engine has come.
    pub struct Job = "job" {
        /// Whether the engine has a job.
        active: bool = false, [0, 1];
        /// Whether Msg3 is being deferred.
        deferring: bool = false, [2, 1];
        /// The process of the block being sent.
        process: u8 = 0, [4, 4];
        /// The repetition being sent; while Msg3 is deferred, the subframes that have passed.
        repetition: u16 = 0, [8, 11];
        /// The subframes of it that were sent.
        unit: u16 = 0, [19, 9];
        /// In LTE-M, the subframes that it has let pass, modulo the cycle of the RVs.
        postponed: u8 = 0, [32, 5];
        /// In LTE-M and NB-IoT, subframes towards a gap, from 1 to 296 and round again.
        elapsed: u16 = 0, [37, 9];
        /// A bit for each of its processes that has been acknowledged.
        acked: u8 = 0, [48, 8];
        /// In LTE-M, subframes since its last block began, up to 31.
        age: u8 = 0, [56, 5];
    }
}

impl Job {
    pub(crate) fn is_busy(&self) -> bool {
        self.active
    }
}

record! {
    /// What the next subframes hold for the repetition engine.
    pub struct Lookahead = "lookahead" {
        /// Whether the subframe being decided has a PRACH.
        prach: bool = false, [0, 1];
        /// Whether it is reserved.
        reserved: bool = false, [1, 1];
        /// Whether it has a PDSCH with a DCI.
        downlink: bool = false, [2, 1];
        /// Whether it has one without.
        sps_downlink: bool = false, [3, 1];
        /// Subframes until `acks` take effect.
        ack_wait: u8 = 0, [4, 4];
        /// A bit for each process that a DCI has acknowledged.
        acks: u8 = 0, [8, 8];
        /// Whether the MPDCCH in progress began too soon to acknowledge the job.
        too_soon: bool = false, [16, 1];
    }
}

/// What the engine makes of one TTI.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Turn {
    Postponed,
    /// The same, since it is no valid subframe.
    Invalid,
    /// The job has it, unless something drops this one subframe.
    Used(Option<DropReason>),
    /// The job ends before it.
    Ended(DropReason),
}

/// The repetition engine.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Engine {
    pub job: Job,
    pub async_grant: AsyncGrant,
    pub lookahead: Lookahead,
}

/// N_acc, the subframes that keep one RV, and the length of a cycle of RVs in whole multiples.
fn rv_cycle(setup: &Setup) -> (u8, u8) {
    match (setup.ue.class, setup.cell.is_tdd()) {
        (Class::CeModeB, true) => (5, 20),
        (Class::CeModeB, false) => (4, 16),
        _ => (1, 16),
    }
}

impl Engine {
    fn has_no_dci(&self) -> bool {
        self.async_grant.pending.kind.is_standing()
    }

    /// Weighs an asynchronous grant that is due. Returns the process to drop and why, if any is.
    pub fn offer(
        &mut self,
        setup: &Setup,
        async_grant: AsyncGrant,
        probe: &mut impl Probe,
    ) -> Option<(u8, DropReason)> {
        let (job, old, new) = (self.job, self.async_grant, async_grant.grant_ext);
        let outranks = match setup.ue.class {
            Class::Lte => {
                old.pending.kind.is_semi_persistent()
                    && !async_grant.pending.kind.is_semi_persistent()
            }
            _ => self.has_no_dci() && async_grant.pending.kind.is_from_dci(),
        };
        let untoggled =
            old.grant_ext.processes() & new.processes() & !(old.grant_ext.ndis ^ new.ndis);
        let conditions = conditions! {
            VACANT: !job.active,
            ACCESSING: async_grant.pending.kind == GrantKind::Response,
            SENDS_MSG3: old.pending.msg3,
            OUTRANKS: outranks,
            TERMINATES: new.min_job_age > 0 && untoggled == 0 && job.age >= new.min_job_age,
        };
        let outcome = MACHINE.search(State::ALL, (0, Event::Granted as u8, conditions), probe);
        if outcome.does(LAUNCH) {
            (self.job, self.async_grant) =
                (Job { active: true, process: new.process, ..Job::default() }, async_grant);
            self.lookahead.acks = 0;
        }
        let reason = match (outcome.does(DUE_TO_ACCESS), outcome.does(DUE_TO_ACK)) {
            (true, _) => DropReason::RandomAccess,
            (_, true) => DropReason::Acknowledged,
            _ => DropReason::Collision,
        };
        outcome
            .does(CUT | REFUSE)
            .then_some((if outcome.does(CUT) { job.process } else { new.process }, reason))
    }

    /// The number of its last repetition.
    fn last_repetition(&self, setup: &Setup) -> u16 {
        let grant_ext = &self.async_grant.grant_ext;
        (levels::count_of(grant_ext.level) - 1)
            >> if setup.ue.is_lte_m() { grant_ext.shift } else { 0 }
    }

    /// Whether the job can use the uplink subframe `air` at all.
    fn is_valid(&self, setup: &Setup, air: Time, probe: &mut impl Probe) -> bool {
        let (is_valid, case) = match self.async_grant.grant_ext.reservation {
            Validity::Bitmap => (setup.ue.is_valid(air), Case::PostponedByBitmap),
            Validity::Any => return true,
            Validity::Unreserved => (!self.lookahead.reserved, Case::PostponedByReservation),
        };
        if !is_valid {
            probe.case(case);
        }
        is_valid
    }

    /// What keeps an NPUSCH from a valid subframe, if anything does.
    fn narrowband_obstacle(&self, setup: &Setup, air: Time, in_gap: bool) -> Option<Case> {
        // A slot of 2 ms starts in an even subframe, or in TDD in the first uplink one.
        let place = if setup.cell.is_tdd() { air.subframe() % 5 } else { air.subframe() };
        let is_misplaced = setup.ue.subcarrier_spacing == Spacing::Khz3p75
            && u16::from(place % 2) != self.job.unit % 2;
        let obstacles = [
            (self.lookahead.prach, Case::PostponedByPrach),
            (in_gap, Case::PostponedByGap),
            (is_misplaced, Case::WaitsForSlot),
        ];
        obstacles.into_iter().find_map(|(holds, case)| holds.then_some(case))
    }

    /// Lets Msg3 pass its first valid subframe, and then as many as it has repetitions (6.1.1).
    fn defer(&mut self, setup: &Setup, is_valid: bool, probe: &mut impl Probe) {
        let is_last = self.job.repetition == self.last_repetition(setup);
        let job = &mut self.job;
        if job.deferring {
            probe.case(Case::Msg3Deferred);
            job.repetition = if is_last { 0 } else { job.repetition + 1 };
            (job.deferring, self.async_grant.grant_ext.ul_delay) = (!is_last, !is_last);
        } else if is_valid {
            (job.deferring, self.async_grant.grant_ext.ul_delay) =
                (setup.ue.is_lte_m(), setup.ue.is_lte_m());
        }
    }

    /// Looks at the TTI `air`. `is_open` says that the frame structure lets a PUSCH have it.
    pub fn resume(
        &mut self,
        setup: &Setup,
        air: Time,
        is_open: bool,
        probe: &mut impl Probe,
    ) -> Turn {
        let (ue, lookahead) = (&setup.ue, &mut self.lookahead);
        if lookahead.ack_wait == 0 {
            self.job.acked |= std::mem::take(&mut lookahead.acks);
        }
        let (AsyncGrant { pending, grant_ext }, Self { job, lookahead, .. }) =
            (self.async_grant, *self);
        let is_narrowband = ue.class == Class::NbIot;
        let has_gaps = is_narrowband || ue.ul_gaps || pending.msg3 && ue.class == Class::CeModeB;
        let in_gap =
            has_gaps && !setup.cell.is_tdd() && (BURST..BURST_PERIOD).contains(&job.elapsed);
        // One subframe of a DCI's is sent where the table puts it.
        let is_exempt =
            grant_ext.is_single() && !is_narrowband && pending.kind != GrantKind::Response;
        // Of repetitions, only those of SPS go into UpPTS.
        let is_open = is_open
            && (pending.kind.is_configured() || !frame::is_uppts(&setup.cell, air.subframe()));
        let is_valid = is_exempt || is_open && self.is_valid(setup, air, probe);
        let must_receive =
            lookahead.downlink && self.has_no_dci() || lookahead.sps_downlink && ue.enhanced;

        if grant_ext.processes() & !job.acked == 0 {
            return Turn::Ended(DropReason::Acknowledged);
        } else if grant_ext.ul_delay {
            self.defer(setup, is_valid, probe);
            return Turn::Postponed;
        } else if !is_valid {
            return if in_gap { Turn::Postponed } else { Turn::Invalid };
        } else if is_narrowband && let Some(case) = self.narrowband_obstacle(setup, air, in_gap) {
            probe.case(case);
            return Turn::Postponed;
        } else if must_receive {
            return Turn::Ended(DropReason::HalfDuplex);
        }
        let is_acked = job.acked >> (job.process % 8) & 1 == 1;
        if is_acked {
            probe.case(Case::PartlyAcknowledged);
        }
        let obstacles = [
            (is_acked, DropReason::Acknowledged),
            (in_gap, DropReason::UplinkGap),
            (lookahead.prach, DropReason::Prach),
        ];
        Turn::Used(obstacles.into_iter().find_map(|(holds, reason)| holds.then_some(reason)))
    }

    /// Whether the subframe is its block's first.
    pub fn is_first(&self) -> bool {
        self.job.repetition == 0 && self.job.unit == 0
    }

    /// The RV of the subframe `air`. `cycle` is the process's place in the RVs, less `postponed`.
    pub fn rv(&self, setup: &Setup, air: Time, cycle: &mut u8, probe: &mut impl Probe) -> u8 {
        let (GrantExt { process, rv, flips_rv, level, n_sc, .. }, job) =
            (self.async_grant.grant_ext, &self.job);
        let rv = rv ^ u8::from(flips_rv && job.process != process);
        if setup.ue.class == Class::NbIot {
            // L is 1 for one tone, and else half the repetitions, from 1 to 4.
            let shift = if n_sc == 1 { 0 } else { (level / 2).clamp(1, 3) - 1 };
            return 2 * ((u8::from(rv > 0) + (job.repetition >> shift) as u8) % 2);
        } else if setup.ue.class == Class::Lte && self.async_grant.pending.kind.is_configured() {
            return PATTERN_RV.read(setup.sps.rv_pattern as u8, job.repetition as u8 % 4, probe);
        } else if setup.is_synchronous {
            return rv;
        } else if !setup.ue.is_lte_m() {
            return redundancy::rv_of_irv(job.repetition as u8 % 4 + rv, probe);
        }
        let (block, length) = rv_cycle(setup);
        if self.is_first() {
            *cycle = ((air.count() % u16::from(block)) as u8 + length - job.postponed) % length;
        }
        let number =
            if n_sc > 0 { job.repetition as u8 } else { (*cycle + job.postponed) % length / block };
        *cycle = (*cycle + 1) % length;
        redundancy::rv_of_irv(number % 4 + rv, probe)
    }

    /// Ends the TTI. `has_pdu` says that the process has something to repeat.
    ///
    /// Returns whether that was the job's last.
    pub fn step(
        &mut self,
        setup: &Setup,
        turn: Turn,
        has_pdu: bool,
        probe: &mut impl Probe,
    ) -> bool {
        let (ue, job) = (&setup.ue, &mut self.job);
        let is_used = matches!(turn, Turn::Used(_));
        let is_counted = ue.is_lte_m() || ue.class == Class::NbIot && turn != Turn::Invalid;
        if is_counted && (is_used || job.elapsed > 0) {
            job.elapsed = job.elapsed % BURST_PERIOD + 1;
        }
        let is_last_block = u32::from(self.async_grant.grant_ext.blocks) >> job.process <= 1;
        if ue.is_lte_m() && (is_used && is_last_block || job.age > 0) {
            job.age = (job.age + 1).min(31);
        }
        match turn {
            Turn::Postponed | Turn::Invalid => {
                job.postponed = (job.postponed + u8::from(ue.is_lte_m())) % rv_cycle(setup).1;
            }
            Turn::Used(_) if has_pdu || self.async_grant.grant_ext.blocks != 0 => {
                self.count(setup, probe);
                return !self.job.active;
            }
            _ => job.active = false,
        }
        false
    }

    /// Counts a subframe, and turns to the next repetition or block if that was the last of one.
    fn count(&mut self, setup: &Setup, probe: &mut impl Probe) {
        let (ue, last, grant_ext) =
            (&setup.ue, self.last_repetition(setup), self.async_grant.grant_ext);
        let job = &mut self.job;
        job.unit = (job.unit + 1) % (u16::from(grant_ext.units + 1) << grant_ext.shift);
        if job.unit > 0 {
            return;
        }
        // C less 1, in repetitions.
        let has_long_turns = if ue.class == Class::NbIot {
            grant_ext.n_sc > 1
        } else {
            ue.class == Class::CeModeB && grant_ext.n_sc == 0
        };
        let turn = if has_long_turns { 3 } else { 0 };
        let is_interleaved = ue.interleaving && last > turn;
        let ends_turn = job.repetition == last || is_interleaved && job.repetition & turn == turn;
        let higher = u32::from(grant_ext.blocks) >> job.process >> 1;
        if ends_turn && higher != 0 {
            job.process += 1 + higher.trailing_zeros() as u8;
            job.repetition = if is_interleaved { job.repetition - turn } else { 0 };
            if is_interleaved {
                probe.case(Case::Interleaved);
            }
        } else if job.repetition == last {
            job.active = false;
        } else {
            job.repetition += 1;
            job.process = if ends_turn { grant_ext.process } else { job.process };
        }
    }
}

impl Lookahead {
    /// Moves on to the next subframe.
    pub(crate) fn age(&mut self) {
        let Self { acks, ack_wait, too_soon, .. } = *self;
        *self = Self { acks, ack_wait: ack_wait.saturating_sub(1), too_soon, ..Self::default() };
    }
}

//! Autonomous uplink on an LAA cell (TS 36.213 8.0, TS 36.321 5.4.1, 5.4.2.2, 5.23).

use super::MOST_PROCESSES;
use super::grant_ext::{AsyncGrant, GrantExt};
use super::laa::Occupation;
use crate::cases::Case;
use crate::declare::{Mask, Probe};
use crate::entity::{GrantKind, PendingGrant};
use crate::pusch_timing::FDD_DELAY;
use crate::setup::Setup;
use crate::sps::{self, CONFIGURE, Event, RELEASE_MCS, SKIPPING, State};
use crate::{Aul, DmtcPeriod, StartOffset, Time};

/// Subframes in the window of discovery signals.
pub const DMTC_LENGTH: u8 = 6;

record! {
    /// A cell's grant of autonomous uplink.
    pub struct AulGrant = "aul_grant" {
        /// Whether there is one.
        state: State = State::Released, [0, 2];
        /// Whether the last subframe that was decided has an autonomous PUSCH.
        contiguous: bool = false, [2, 1];
        /// Whether an activation is still to be confirmed.
        unconfirmed: bool = false, [3, 1];
        /// The lowest resource block.
        rb_start: u8 = 0, [8, 7];
        /// The number of resource blocks.
        n_rb: u8 = 0, [15, 7];
        /// I_MCS.
        mcs: u8 = 0, [22, 5];
        /// The cyclic shift field for the DMRS.
        dmrs: u8 = 0, [27, 3];
        /// Whether the DCI was of format 4A.
        spatial: bool = false, [30, 1];
        /// Whether the DCI enabled both blocks.
        paired: bool = false, [31, 1];
        /// The precoding field of the DCI.
        precoding: u8 = 0, [32, 6];
        /// I_MCS of the second block.
        mcs2: u8 = 0, [38, 5];
    }
}

record! {
    /// What autonomous uplink knows of its cell's processes, as a bit for each.
    pub struct AulRetx = "aul_retx" {
        /// Those whose PDU is not acknowledged.
        owed: u16 = 0, [0, 16];
        /// Those that a DCI has used last.
        scheduled: u16 = 0, [16, 16];
        /// Those that wait after their PUSCH.
        resting: u16 = 0, [32, 16];
        /// Those whose second block is not acknowledged.
        owed2: u16 = 0, [48, 16];
    }
}

record! {
    /// What autonomous uplink has once for all cells.
    pub struct AulShared = "aul_shared" {
        /// Whether MAC has no data.
        no_data: bool = false, [0, 1];
        /// The shift register that picks a start offset. It never holds 7.
        lfsr: u8 = 0, [1, 3];
    }
}

impl AulShared {
    /// The first offset in `allowed` from where the register points. It moves only between
    /// subframes, so all cells draw the same.
    fn offset(&self, allowed: u8) -> StartOffset {
        let onward = allowed >> self.lfsr << self.lfsr;
        StartOffset::ALL[1 + if onward != 0 { onward } else { allowed }.trailing_zeros() as usize]
    }

    pub(crate) fn roll(&mut self) {
        self.lfsr = (self.lfsr << 1 | !(self.lfsr >> 2 ^ self.lfsr >> 1) & 1) % 8;
    }
}

/// A cell's autonomous uplink.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Autonomous {
    pub grant: AulGrant,
    /// For each block.
    owed: [u16; 2],
    scheduled: u16,
    timers: [u16; MOST_PROCESSES],
}

fn in_dmtc(aul: &Aul, air: Time) -> bool {
    let period = 20 << aul.dmtc_period as u8;
    aul.dmtc_period != DmtcPeriod::None
        && (air.count() + period - u16::from(aul.dmtc_offset)) % period < DMTC_LENGTH.into()
}

/// What a timer starts above aul-RetransmissionTimer: the subframes from the decision on its PUSCH
/// to the first feedback that can answer that (TS 36.213 8.3A).
fn timer_bias(setup: &Setup) -> u16 {
    (setup.ue.trigger_lead + FDD_DELAY).into()
}

impl Autonomous {
    pub fn is_running(&self) -> bool {
        self.grant.state != State::Released
    }

    pub fn aul_retx(&self, setup: &Setup) -> AulRetx {
        let rests = |timer: &u16| u16::from(*timer >= timer_bias(setup));
        let resting = self.timers.iter().rev().fold(0, |mask, it| mask << 1 | rests(it));
        AulRetx { owed: self.owed[0], owed2: self.owed[1], scheduled: self.scheduled, resting }
    }

    fn fire(&mut self, event: Event, conditions: Mask, probe: &mut impl Probe) -> bool {
        let outcome = sps::next(self.grant.state, event, conditions, probe);
        self.grant.state = outcome.to;
        outcome.does(CONFIGURE)
    }

    /// Follows an activation or a release. A release lasts until a PDU has confirmed it.
    pub fn apply_configured(
        &mut self,
        aul: &Aul,
        AsyncGrant { pending, grant_ext }: &AsyncGrant,
        probe: &mut impl Probe,
    ) {
        if pending.mcs == RELEASE_MCS {
            self.fire(Event::Revoke, SKIPPING, probe);
        } else if aul.enabled && aul.has_two_blocks() == pending.spatial {
            if !self.is_running() {
                *self = Self::default();
            }
            let unconfirmed = self.fire(Event::Activate, 0, probe);
            let PendingGrant { rb_start, n_rb, mcs, dmrs, spatial, paired, precoding, .. } =
                *pending;
            let grant = AulGrant { unconfirmed, rb_start, n_rb, mcs, dmrs, ..self.grant };
            self.grant = AulGrant { spatial, paired, precoding, mcs2: grant_ext.mcs2, ..grant };
        }
    }

    pub fn cancel(&mut self, probe: &mut impl Probe) {
        self.fire(Event::Cancel, 0, probe);
        *self = Self::default();
    }

    /// The grant for the subframe `air`, which is being decided, if the UE may have one.
    pub fn async_grant(
        &self,
        setup: &Setup,
        air: Time,
        (channel, aul_shared): (&Occupation, &AulShared),
        probe: &mut impl Probe,
    ) -> Option<AsyncGrant> {
        let (aul, grant, owed) = (&setup.aul, &self.grant, self.owed[0] | self.owed[1]);
        let has_data = !aul_shared.no_data || grant.unconfirmed || grant.state == State::Leaving;
        let configured = ((1u32 << aul.processes) - 1) as u16;
        let free = configured & !self.aul_retx(setup).resting & !(owed & self.scheduled);
        let choice = if free & owed != 0 { free & owed } else { free * u16::from(has_data) };
        if choice == 0 || !aul.allows(air) || channel.occupied & !channel.shared & 1 == 1 {
            return None;
        } else if in_dmtc(aul, air) {
            probe.case(Case::AutonomousInDmtc);
            return None;
        }
        let process = choice.trailing_zeros() as u8;
        let [kind, second] = [(0, true), (1, grant.paired)].map(|(tb, is_enabled)| {
            match (self.owed[tb] >> process & 1 == 1, has_data) {
                _ if !is_enabled => GrantKind::Disabled,
                (true, _) => GrantKind::RetxOnly,
                (false, true) => GrantKind::Autonomous,
                (false, false) => GrantKind::Disabled,
            }
        });
        (choice & owed != 0).then(|| probe.case(Case::AutonomousRetransmission));
        (grant.paired && kind != second).then(|| probe.case(Case::AutonomousBlocksDiffer));
        let AulGrant { rb_start, n_rb, mcs, dmrs, spatial, paired, precoding, mcs2, .. } = *grant;
        let pending = PendingGrant { kind, rb_start, n_rb, mcs, dmrs, ..PendingGrant::default() };
        Some(AsyncGrant {
            pending: PendingGrant { spatial, paired, precoding, ..pending },
            grant_ext: GrantExt { process, tb2_kind: second, mcs2, ..GrantExt::default() },
        })
    }

    /// The start offset of an autonomous PUSCH in the subframe being decided, and whether it is drawn.
    pub fn start_offset(
        &self,
        setup: &Setup,
        (channel, aul_shared): (&Occupation, &AulShared),
        probe: &mut impl Probe,
    ) -> (StartOffset, bool) {
        let (aul, is_inside) = (&setup.aul, channel.occupied & 1 == 1);
        if is_inside {
            probe.case(Case::AutonomousShared);
        }
        if self.grant.contiguous {
            (StartOffset::None, false)
        } else if self.grant.n_rb < setup.cell.n_rb {
            (if is_inside { aul.partial_inside } else { aul.partial_outside }, false)
        } else {
            (aul_shared.offset(if is_inside { aul.full_inside } else { aul.full_outside }), true)
        }
    }

    /// Notes that a block has a PDU for a grant of `kind`, and whether that was new and was sent.
    pub fn note(
        &mut self,
        setup: &Setup,
        (process, tb): (u8, u8),
        kind: GrantKind,
        (is_new, is_sent): (bool, bool),
        probe: &mut impl Probe,
    ) {
        if !self.is_running() || tb == 1 && !self.grant.paired {
            return;
        }
        let bit = 1 << process;
        self.owed[usize::from(tb)] |= bit;
        self.scheduled =
            if kind == GrantKind::Dynamic { self.scheduled | bit } else { self.scheduled & !bit };
        if is_sent {
            self.timers[usize::from(process)] = setup.aul.timer + timer_bias(setup);
        }
        if is_new {
            self.grant.unconfirmed = false;
            self.fire(Event::Build, 0, probe);
        }
    }

    /// A block has been flushed, so there is nothing to resend.
    pub fn forgive(&mut self, (process, tb): (u8, u8)) {
        self.owed[usize::from(tb)] &= !(1 << process);
    }

    /// Takes a DFI. It says nothing of a PUSCH that is less than 4 subframes old.
    pub fn feedback(&mut self, aul: &Aul, acks: [u16; 2]) {
        for (process, timer) in self.timers.iter_mut().enumerate() {
            if *timer <= aul.timer {
                *timer = 0;
                self.owed = [0, 1].map(|tb| self.owed[tb] & !(acks[tb] & 1 << process));
            }
        }
    }

    /// The PUSCH of the current subframe was not sent, so its timer does not run, and the next one
    /// begins a burst unless it has been decided.
    pub fn deny(&mut self, setup: &Setup, probe: &mut impl Probe) {
        let current = setup.aul.timer + u16::from(FDD_DELAY);
        self.timers.iter_mut().filter(|timer| **timer == current).for_each(|timer| *timer = 0);
        if setup.ue.trigger_lead == 1 && std::mem::take(&mut self.grant.contiguous) {
            probe.case(Case::BurstBroken);
        }
    }

    /// Moves on to the next subframe.
    pub fn age(&mut self) {
        self.timers = self.timers.map(|timer| timer.saturating_sub(1));
    }
}

//! Autonomous uplink on an LAA cell (TS 36.213 8.0, TS 36.321 5.4.1, 5.4.2.2, 5.23).

use super::MOST_PROCESSES;
use super::terms::{Order, Terms};
use crate::cases::Case;
use crate::cell_state::CellState;
use crate::declare::{Mask, Probe};
use crate::entity::{GrantKind, GrantSlot};
use crate::pusch_timing::{FDD_DELAY, SHORT_LEAD};
use crate::setup::Setup;
use crate::sps::{self, CONFIGURE, Event, RELEASE_MCS, SKIPPING, State};
use crate::{Aul, DmtcPeriod, StartOffset, Time};

/// Subframes in the window of discovery signals.
pub const DMTC_LENGTH: u8 = 6;
/// What a timer starts above aul-RetransmissionTimer: the subframes from the decision on its PUSCH
/// to the first feedback that can answer that (TS 36.213 8.3A).
pub const TIMER_BIAS: u16 = (SHORT_LEAD + FDD_DELAY) as u16;

record! {
    /// The grant of autonomous uplink.
    pub struct Autonomy = "autonomy" {
        /// Whether there is one.
        state: State = State::Released, [0, 2];
        /// Its cell.
        cell: u8 = 0, [2, 3];
        /// Whether MAC has no data.
        no_data: bool = false, [5, 1];
        /// Whether the last subframe that was decided has an autonomous PUSCH.
        contiguous: bool = false, [6, 1];
        /// Whether an activation is still to be confirmed.
        unconfirmed: bool = false, [7, 1];
        /// The lowest resource block.
        rb_start: u8 = 0, [8, 7];
        /// The number of resource blocks.
        n_rb: u8 = 0, [15, 7];
        /// I_MCS.
        mcs: u8 = 0, [22, 5];
        /// The cyclic shift field for the DMRS.
        dmrs: u8 = 0, [27, 3];
        /// The shift register that picks a start offset. It never holds 7.
        dice: u8 = 0, [32, 3];
    }
}

record! {
    /// What autonomous uplink knows of its cell's processes, as a bit for each.
    pub struct Debts = "debts" {
        /// Those whose PDU is not acknowledged.
        owed: u16 = 0, [0, 16];
        /// Those that a DCI has used last.
        scheduled: u16 = 0, [16, 16];
        /// Those whose timer runs.
        resting: u16 = 0, [32, 16];
    }
}

/// Autonomous uplink.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Autonomous {
    pub grant: Autonomy,
    owed: u16,
    scheduled: u16,
    timers: [u16; MOST_PROCESSES],
}

fn in_dmtc(aul: &Aul, air: Time) -> bool {
    let period = 20 << aul.dmtc_period as u8;
    aul.dmtc_period != DmtcPeriod::None
        && (air.count() + period - u16::from(aul.dmtc_offset)) % period < DMTC_LENGTH.into()
}

impl Autonomous {
    pub fn runs_on(&self, cell: u8) -> bool {
        self.grant.state != State::Released && self.grant.cell == cell
    }

    pub fn debts(&self) -> Debts {
        let resting =
            self.timers.iter().rev().fold(0, |mask, &it| mask << 1 | u16::from(it >= TIMER_BIAS));
        Debts { owed: self.owed, scheduled: self.scheduled, resting }
    }

    fn fire(&mut self, event: Event, conditions: Mask, probe: &mut impl Probe) -> bool {
        let outcome = sps::next(self.grant.state, event, conditions, probe);
        self.grant.state = outcome.to;
        outcome.does(CONFIGURE)
    }

    /// Follows the activation or release in `slot`. A release lasts until a PDU has confirmed it.
    pub fn steer(&mut self, setup: &Setup, slot: &GrantSlot, probe: &mut impl Probe) {
        if slot.mcs == RELEASE_MCS {
            if self.runs_on(setup.index) {
                self.fire(Event::Revoke, SKIPPING, probe);
            }
        } else if setup.aul.enabled {
            if !self.runs_on(setup.index) {
                self.start_afresh();
            }
            let unconfirmed = self.fire(Event::Activate, 0, probe);
            let (GrantSlot { rb_start, n_rb, mcs, dmrs, .. }, cell) = (*slot, setup.index);
            self.grant = Autonomy { cell, unconfirmed, rb_start, n_rb, mcs, dmrs, ..self.grant };
        }
    }

    pub fn cancel(&mut self, probe: &mut impl Probe) {
        self.fire(Event::Cancel, 0, probe);
        self.start_afresh();
    }

    fn start_afresh(&mut self) {
        let grant = Autonomy { contiguous: false, ..self.grant };
        *self = Self { grant, ..Self::default() };
    }

    /// The order for the subframe `air`, which is being decided, if the UE may have one.
    pub fn order(
        &self,
        aul: &Aul,
        air: Time,
        cell: &CellState,
        probe: &mut impl Probe,
    ) -> Option<Order> {
        let Autonomy { state, no_data, rb_start, n_rb, mcs, dmrs, unconfirmed, .. } = self.grant;
        let configured = ((1u32 << aul.processes) - 1) as u16;
        let free = configured & !self.debts().resting & !(self.owed & self.scheduled);
        let (kind, choice) = match free & self.owed {
            0 if no_data && !unconfirmed && state == State::Active => return None,
            0 => (GrantKind::Autonomous, free),
            owed => (GrantKind::Temporary, owed),
        };
        if choice == 0 || !aul.allows(air) || cell.occupied & !cell.shared & 1 == 1 {
            return None;
        } else if in_dmtc(aul, air) {
            probe.case(Case::AutonomousInDmtc);
            return None;
        }
        if kind == GrantKind::Temporary {
            probe.case(Case::AutonomousRetransmission);
        }
        let slot = GrantSlot { kind, rb_start, n_rb, mcs, dmrs, ..GrantSlot::default() };
        Some(Order {
            slot,
            terms: Terms { process: choice.trailing_zeros() as u8, ..Terms::default() },
        })
    }

    /// The start offset of an autonomous PUSCH in the subframe being decided.
    pub fn start_offset(
        &mut self,
        setup: &Setup,
        cell: &CellState,
        probe: &mut impl Probe,
    ) -> StartOffset {
        let (aul, grant) = (&setup.aul, &mut self.grant);
        let is_inside = cell.occupied & 1 == 1;
        if is_inside {
            probe.case(Case::AutonomousShared);
        }
        if grant.contiguous {
            return StartOffset::None;
        } else if grant.n_rb < setup.cell.n_rb {
            return if is_inside { aul.partial_inside } else { aul.partial_outside };
        }
        let allowed = if is_inside { aul.full_inside } else { aul.full_outside };
        let onward = allowed >> grant.dice << grant.dice;
        grant.dice = (grant.dice << 1 | !(grant.dice >> 2 ^ grant.dice >> 1) & 1) % 8;
        StartOffset::ALL[1 + if onward != 0 { onward } else { allowed }.trailing_zeros() as usize]
    }

    /// Notes that `process` has a PDU for a grant of `kind`, and whether that was new and was sent.
    pub fn note(
        &mut self,
        aul: &Aul,
        process: u8,
        kind: GrantKind,
        (is_new, is_sent): (bool, bool),
        probe: &mut impl Probe,
    ) {
        let bit = 1 << process;
        self.owed |= bit;
        self.scheduled =
            if kind == GrantKind::Dynamic { self.scheduled | bit } else { self.scheduled & !bit };
        if is_sent {
            self.timers[usize::from(process)] = aul.timer + TIMER_BIAS;
        }
        if is_new {
            self.grant.unconfirmed = false;
            self.fire(Event::Build, 0, probe);
        }
    }

    /// Takes a DFI. It says nothing of a PUSCH that is less than 4 subframes old.
    pub fn feedback(&mut self, aul: &Aul, acks: u16) {
        for (process, timer) in self.timers.iter_mut().enumerate() {
            if *timer <= aul.timer + 1 {
                *timer = 0;
                self.owed &= !(acks & 1 << process);
            }
        }
    }

    /// The PUSCH of the current subframe was not sent, so its timer does not run.
    pub fn deny(&mut self, aul: &Aul) {
        let current = aul.timer + TIMER_BIAS + 1 - u16::from(SHORT_LEAD);
        self.timers.iter_mut().filter(|timer| **timer == current).for_each(|timer| *timer = 0);
    }

    /// Lets the timers run on, before the next subframe is decided.
    pub fn count_down(&mut self) {
        self.timers = self.timers.map(|timer| timer.saturating_sub(1));
    }
}

impl CellState {
    /// Takes the subframes of the eNB's occupancy, as a mask from the current one on.
    pub(crate) fn occupy(&mut self, span: u16, is_shared: bool) {
        let span = span >> SHORT_LEAD;
        self.occupied |= span;
        self.shared = if is_shared { self.shared | span } else { self.shared & !span };
    }
}

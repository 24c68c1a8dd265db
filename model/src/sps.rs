//! Semi-persistent scheduling: the configured grant and when it recurs (TS 36.321 5.10.2).

use crate::asynchronous::MOST_PROCESSES;
use crate::declare::{__, Axis, Machine, Mask, Outcome, Outline, Probe, Storage, Table};
use crate::entity::{GrantKind, PendingGrant};
use crate::setup::Setup;
use crate::{Dci, Grant, ShortInterval, ShortTti, Sps, rules};

/// The highest I_MCS of an activation, whose top bit is 0 (TS 36.213 9.2).
pub const HIGHEST_ACTIVATION_MCS: u8 = 15;
/// The I_MCS of a release (TS 36.213 9.2).
pub const RELEASE_MCS: u8 = 31;
/// The subcarrier field of a release in NB-IoT (TS 36.213 16.6.3).
pub const RELEASE_I_SC: u8 = 63;
/// What [`SPS_OFFSET`] adds to each offset, so that a filled cell is above 0.
pub const OFFSET_BIAS: u8 = 6;

const INTERVALS: [u16; 15] = [1, 2, 3, 4, 5, 10, 20, 32, 40, 64, 80, 128, 160, 320, 640];
const INTERVAL: Axis = Axis::counting("interval", INTERVALS.len() as u32);

/// Each interval as whole frames and further subframes.
const SPLIT: ([u8; 15], [u8; 15]) = {
    let (mut frames, mut subframes, mut code) = ([0; 15], [0; 15], 0);
    while code < INTERVALS.len() {
        (frames[code], subframes[code]) =
            ((INTERVALS[code] / 10) as u8, (INTERVALS[code] % 10) as u8);
        code += 1;
    }
    (frames, subframes)
};

pub(crate) const SPS_FRAMES: Table = Table::list(
    "sps_frames",
    "The whole frames of an interval of SPS",
    rules::SPS_PATTERN,
    7,
    INTERVAL,
    &SPLIT.0,
)
.needed_if(|it| it.sps);

pub(crate) const SPS_SUBFRAMES: Table = Table::list(
    "sps_subframes",
    "The subframes of an interval of SPS beyond its whole frames",
    rules::SPS_PATTERN,
    4,
    INTERVAL,
    &SPLIT.1,
)
.needed_if(|it| it.sps);

#[rustfmt::skip]
pub(crate) const SPS_OFFSET: Table = {
    const fn by(offset: i8) -> u8 {
        OFFSET_BIAS.wrapping_add_signed(offset)
    }
    const OFFSETS: [[u8; 10]; 5] = [
        [__, __, __,    __,     __,     __, __, __,     __,     __],
        [__, __, by(1), by(-1), __,     __, __, by(1),  by(-1), __],
        [__, __, by(5), __,     __,     __, __, by(-5), __,     __],
        [__, __, by(1), by(1),  by(-2), __, __, __,     __,     __],
        [__, __, by(1), by(-1), __,     __, __, __,     __,     __],
    ];
    Table::per_subframe(
        "sps_offset",
        "Table 7.4-1: 6 + Subframe_Offset, by the subframe of the first grant; 0 stands for no offset",
        rules::SPS_PATTERN,
        4,
        &OFFSETS,
    )
    .needed_if(|it| it.tdd && it.sps)
};

pub(crate) const SPS_STTI: Table = Table::list(
    "sps_stti",
    "The slots or subslots of a short interval",
    rules::ASYNCHRONOUS_SPS,
    8,
    Axis::choosing("short_interval", 4, ShortInterval::NAMES),
    &[__, 1, 2, 3, 4, 6, 8, 12, 16, 20, 40, 60, 80, 120, 240],
)
.needed_if(|it| it.sps && it.short_tti);

choice! {
    /// Whether there is a configured grant.
    pub enum State {
        /// There is no configured grant.
        Released = "released",
        /// The grant recurs.
        Active = "active",
        /// The grant recurs until the release is confirmed.
        Leaving = "leaving",
    }
}

choice! {
    /// What happens to the configured grant.
    pub enum Event {
        /// The occasion of an activation has come.
        Activate = "activate",
        /// The occasion of a release has come.
        Revoke = "revoke",
        /// MAC builds a new PDU other than Msg3.
        Build = "build",
        /// MAC is reset, time alignment is lost, or the settings change.
        Cancel = "cancel",
    }
}

signals! { CONDITIONS {
    /// skipUplinkTxSPS is set.
    SKIPPING,
    /// The PDU is the last empty one that implicitReleaseAfter allows.
    SPENT,
}}

signals! { ACTIONS {
    /// Keep the grant, and start the pattern.
    CONFIGURE,
}}

/// The life of the configured grant.
pub const MACHINE: Machine = Machine {
    name: "sps",
    doc: "The life of the configured uplink grant",
    storage: Storage::Register,
    states: State::NAMES,
    outline: Outline::NONE,
    events: Event::NAMES,
    conditions: CONDITIONS,
    actions: ACTIONS,
    is_needed: |it| it.sps || it.laa,
    transitions: transitions! {
        /// An activation replaces any earlier grant
        activate (SPS_GRANT): Released | Active | Leaving on Activate => Active does CONFIGURE;
        /// A release clears the grant at once
        revoke (SPS_RELEASE): Active on Revoke unless SKIPPING => Released;
        /// With skipping, the UE must first confirm the release
        owe_confirmation (SPS_RELEASE): Active on Revoke when SKIPPING => Leaving;
        /// The PDU carries that confirmation
        confirm (SPS_RELEASE): Leaving on Build => Released;
        /// Enough empty PDUs release the grant
        implicit_release (SPS_RELEASE): Active on Build when SPENT => Released;
        /// MAC or RRC clears the grant
        cancel (SPS_RELEASE): Active | Leaving on Cancel => Released;
    },
};

static LOOKUP: [Outcome<State>; MACHINE.lookup_size()] = MACHINE.compile(State::ALL);

record! {
    /// The configured grant.
    pub struct Schedule = "schedule" {
        /// Whether there is one.
        state: State = State::Released, [0, 2];
        /// Whether MAC has no data.
        no_data: bool = false, [2, 1];
        /// Empty PDUs in a row on it.
        empty_pdus: u8 = 0, [3, 3];
        /// The subframe number of its first occasion.
        start_subframe: u8 = 0, [6, 4];
        /// TTIs from the last decided one to its next occasion.
        wait: u16 = 0, [10, 10];
        /// The lowest resource block.
        rb_start: u8 = 0, [20, 7];
        /// The number of resource blocks.
        n_rb: u8 = 0, [27, 7];
        /// I_MCS.
        mcs: u8 = 0, [34, 5];
    }
}

/// Whether a DCI to the SPS C-RNTI is a retransmission, an activation or a release (TS 36.213 9.2,
/// 16.6.3).
#[inline(always)]
pub(crate) fn is_valid(grant: &Grant, setup: &Setup) -> bool {
    let (sps, Grant { mcs, i_rep, dmrs_pattern, .. }) = (&setup.sps, *grant);
    let is_dense = sps.short_interval as u8 == 1 || sps.repetitions > 1;
    let has_pattern = match (grant.dci, mcs == RELEASE_MCS) {
        (Dci::Format70A | Dci::Format70B, _) if setup.cell.short_tti != ShortTti::Subslot => true,
        (Dci::Format70A | Dci::Format70B, true) => dmrs_pattern == 0b11,
        (Dci::Format70A | Dci::Format70B, false) => {
            dmrs_pattern == 0 || is_dense && dmrs_pattern == 0b10
        }
        (Dci::FormatN0, true) => i_rep == 0 && grant.i_sc == RELEASE_I_SC,
        (Dci::FormatN0, false) => mcs == 0 && grant.i_ru == 0,
        (Dci::Format60A, true) => i_rep == 0,
        (_, is_release) => is_release || mcs <= HIGHEST_ACTIVATION_MCS,
    };
    grant.ndi || grant.dmrs == 0 && has_pattern
}

/// Whether the DCI releases the configured grant, and so is no grant itself.
pub(crate) fn is_release(grant: &Grant) -> bool {
    grant.rnti.is_persistent() && !grant.ndi && grant.mcs == RELEASE_MCS
}

/// Whether the interval is below 10 subframes.
pub(crate) fn is_short(sps: &Sps) -> bool {
    INTERVALS[sps.interval as usize] < 10
}

/// One step of the machine, which autonomous uplink runs too.
pub(crate) fn next(
    state: State,
    event: Event,
    conditions: Mask,
    probe: &mut impl Probe,
) -> Outcome<State> {
    MACHINE.step(&LOOKUP, (state as u8, event as u8, conditions), probe)
}

/// The interval in TTIs, and whether TDD has rounded it down to whole frames (TS 36.331 6.3.2).
fn interval(setup: &Setup, probe: &mut impl Probe) -> (u16, bool) {
    let sps = &setup.sps;
    if let Some(sttis) = SPS_STTI.get(sps.short_interval as u8, 0, probe) {
        return (sttis.into(), false);
    }
    let frames = SPS_FRAMES.read(sps.interval as u8, 0, probe);
    let is_rounded = setup.cell.is_tdd() && frames > 0;
    let rest = if is_rounded { 0 } else { SPS_SUBFRAMES.read(sps.interval as u8, 0, probe) };
    (10 * u16::from(frames) + u16::from(rest), is_rounded)
}

/// The asynchronous process of a configured grant, `count` TTIs after SFN 0 (TS 36.321 5.4.1).
pub(crate) fn process(setup: &Setup, count: u16) -> u8 {
    let turn = count / interval(setup, &mut ()).0 % u16::from(setup.sps.processes);
    (setup.sps.first_process + turn as u8) % MOST_PROCESSES as u8
}

impl Schedule {
    /// Whether the grant recurs.
    #[inline(always)]
    pub fn is_running(&self) -> bool {
        self.state != State::Released
    }

    /// Whether MAC has a PDU to build even without data: the confirmation of a release.
    #[inline(always)]
    pub(crate) fn owes_confirmation(&self) -> bool {
        self.state == State::Leaving
    }

    fn fire(&mut self, event: Event, conditions: Mask, probe: &mut impl Probe) -> Outcome<State> {
        let outcome = next(self.state, event, conditions, probe);
        self.state = outcome.to;
        outcome
    }

    /// Subframes from an occasion in `subframe` to the next one.
    fn period(&self, setup: &Setup, subframe: u8, probe: &mut impl Probe) -> u16 {
        let (sps, cell) = (&setup.sps, &setup.cell);
        let (interval, is_rounded) = interval(setup, probe);
        if !(sps.two_intervals && is_rounded) {
            return interval;
        }
        let biased =
            SPS_OFFSET.get(cell.tdd_config, self.start_subframe, probe).unwrap_or(OFFSET_BIAS);
        let (offset, bias) = (u16::from(biased), u16::from(OFFSET_BIAS));
        if subframe == self.start_subframe {
            interval + offset - bias
        } else {
            interval + bias - offset
        }
    }

    /// Moves on to the air time's `subframe`. Returns the grant if it recurs there.
    pub(crate) fn tick(
        &mut self,
        setup: &Setup,
        subframe: u8,
        probe: &mut impl Probe,
    ) -> Option<PendingGrant> {
        self.wait -= 1;
        if self.wait > 0 {
            return None;
        }
        self.wait = self.period(setup, subframe, probe);
        let Self { rb_start, n_rb, mcs, .. } = *self;
        Some(PendingGrant {
            kind: GrantKind::Configured,
            rb_start,
            n_rb,
            mcs,
            ..PendingGrant::default()
        })
    }

    fn activate(
        &mut self,
        setup: &Setup,
        pending: &PendingGrant,
        subframe: u8,
        probe: &mut impl Probe,
    ) {
        if self.fire(Event::Activate, 0, probe).does(CONFIGURE) {
            (self.rb_start, self.n_rb, self.mcs) = (pending.rb_start, pending.n_rb, pending.mcs);
            self.empty_pdus = 0;
            self.anchor(setup, subframe, probe);
        }
    }

    /// Starts the pattern in `subframe`.
    pub(crate) fn anchor(&mut self, setup: &Setup, subframe: u8, probe: &mut impl Probe) {
        self.start_subframe = subframe;
        self.wait = self.period(setup, subframe, probe);
    }

    /// Follows the activation or release in `pending`, and returns what is left to send on it.
    ///
    /// `configured` is the old grant, if it recurs on this occasion.
    pub(crate) fn apply_configured(
        &mut self,
        setup: &Setup,
        (pending, configured): (PendingGrant, Option<PendingGrant>),
        subframe: u8,
        probe: &mut impl Probe,
    ) -> Option<PendingGrant> {
        let sps = &setup.sps;
        if pending.mcs == RELEASE_MCS {
            self.fire(Event::Revoke, conditions! { SKIPPING: sps.skip_uplink }, probe);
            return configured.filter(|_| sps.skip_uplink);
        }
        // SPS may have been turned off since the DCI came.
        if !sps.enabled {
            return None;
        }
        self.activate(setup, &pending, subframe, probe);
        Some(pending)
    }

    /// MAC has built a PDU for a grant of `kind`.
    pub(crate) fn build(&mut self, sps: &Sps, kind: GrantKind, probe: &mut impl Probe) {
        let is_empty = kind.is_configured() && self.no_data && !sps.skip_uplink;
        let spent = is_empty && self.empty_pdus + 1 == sps.implicit_release_after;
        if kind.is_configured() {
            self.empty_pdus = if is_empty { (self.empty_pdus + 1) % 8 } else { 0 };
        }
        self.fire(Event::Build, conditions! { SPENT: spent }, probe);
    }

    pub(crate) fn cancel(&mut self, probe: &mut impl Probe) {
        self.fire(Event::Cancel, 0, probe);
    }
}

//! The frame structure (TS 36.211 4.2), and which process owns a subframe (TS 36.213 8.0).

use crate::declare::{__, Axis, Coded, Probe, TDD_CONFIG, Table};
use crate::{Cell, Time, rules};

/// The number of processes in FDD, and the most that uplink subframes have in TDD.
pub const PROCESSES: usize = 8;

choice! {
    /// The direction of a TDD subframe.
    pub enum SubframeKind {
        /// Downlink.
        Downlink = "downlink",
        /// DwPTS, guard period and UpPTS.
        Special = "special",
        /// Uplink.
        Uplink = "uplink",
    }
}

choice! {
    /// What the downlink part of a special subframe can carry.
    pub enum DwPts {
        /// Nothing: there is no such configuration.
        Undefined = "undefined",
        /// Control channels only.
        Control = "control",
        /// A PDSCH too.
        Data = "data",
    }
}

/// The subframe of a frame's second switch point, if it has one.
const SECOND_SPECIAL: u8 = 6;

const D: u8 = SubframeKind::Downlink as u8;
const S: u8 = SubframeKind::Special as u8;
const U: u8 = SubframeKind::Uplink as u8;

const FRAMES: [[u8; 10]; 7] = [
    [D, S, U, U, U, D, S, U, U, U],
    [D, S, U, U, D, D, S, U, U, D],
    [D, S, U, D, D, D, S, U, D, D],
    [D, S, U, U, U, D, D, D, D, D],
    [D, S, U, U, D, D, D, D, D, D],
    [D, S, U, D, D, D, D, D, D, D],
    [D, S, U, U, U, D, S, U, U, D],
];

pub(crate) const SUBFRAME_KIND: Table = Table::per_subframe(
    "subframe_kind",
    "Table 4.2-2: 0 downlink, 1 special, 2 uplink",
    rules::FRAME,
    2,
    &FRAMES,
);

pub(crate) const DWPTS: Table = {
    const C: u8 = DwPts::Control as u8;
    const P: u8 = DwPts::Data as u8;
    const BY_PREFIX: [[u8; 11]; 2] =
        [[C, P, P, P, P, C, P, P, P, P, P], [C, P, P, P, C, P, P, P, __, __, __]];
    Table::list(
        "dwpts",
        "What DwPTS carries: 1 control only, 2 a PDSCH too",
        rules::SHORT_DWPTS,
        2,
        Axis::counting("cp", 2),
        BY_PREFIX.as_flattened(),
    )
    .with_columns(Axis::counting("special_subframe", 11), 11)
    .for_tdd()
};

const PROCESS_COUNTS: [u8; 7] = [7, 4, 2, 3, 2, 1, 6];

pub(crate) const PROCESS_COUNT: Table = Table::list(
    "process_count",
    "Table 8-1: the number of HARQ processes",
    rules::NUMBERING,
    3,
    TDD_CONFIG,
    &PROCESS_COUNTS,
)
.for_tdd();

/// Each uplink subframe's rank in its frame, and how far a whole frame turns the processes.
const ROTATION: ([[u8; 10]; 7], [u8; 7]) = {
    let (mut ranks, mut steps) = ([[__; 10]; 7], [0; 7]);
    let mut cell = 0;
    while cell < 70 {
        let (config, subframe) = (cell / 10, cell % 10);
        if FRAMES[config][subframe] == U {
            ranks[config][subframe] = steps[config];
            steps[config] = (steps[config] + 1) % PROCESS_COUNTS[config];
        }
        cell += 1;
    }
    (ranks, steps)
};

pub(crate) const UPLINK_RANK: Table = Table::per_subframe(
    "uplink_rank",
    "How many uplink subframes of the frame come before this one",
    rules::NUMBERING,
    3,
    &ROTATION.0,
);

pub(crate) const FRAME_STEP: Table = Table::list(
    "frame_step",
    "Uplink subframes in a frame, modulo the number of processes",
    rules::NUMBERING,
    3,
    TDD_CONFIG,
    &ROTATION.1,
)
.for_tdd();

#[inline(always)]
fn is_kind(cell: &Cell, subframe: u8, kind: SubframeKind, probe: &mut impl Probe) -> bool {
    SUBFRAME_KIND.read(cell.tdd_config, subframe, probe) == kind as u8
}

/// Whether `subframe` is an uplink subframe.
#[inline(always)]
pub fn is_uplink(cell: &Cell, subframe: u8, probe: &mut impl Probe) -> bool {
    !cell.is_tdd() || is_kind(cell, subframe, SubframeKind::Uplink, probe)
}

/// Whether `subframe` is a special one that carries a PUSCH.
#[inline(always)]
pub fn is_uppts(cell: &Cell, subframe: u8) -> bool {
    cell.uppts_pusch && is_kind(cell, subframe, SubframeKind::Special, &mut ())
}

/// The processes of the special subframes, which follow those of the uplink ones (Table 8-1a).
pub(crate) fn uppts_processes(cell: &Cell) -> std::ops::Range<usize> {
    let first = usize::from(PROCESS_COUNT.read(cell.tdd_config, 0, &mut ()));
    first..first + 1 + usize::from(is_uppts(cell, SECOND_SPECIAL))
}

/// Whether the whole of `subframe` has a downlink.
pub(crate) fn is_downlink(cell: &Cell, subframe: u8, probe: &mut impl Probe) -> bool {
    !cell.is_tdd() || is_kind(cell, subframe, SubframeKind::Downlink, probe)
}

pub(crate) fn dwpts(cell: &Cell, probe: &mut impl Probe) -> Option<DwPts> {
    DwPts::from_code(DWPTS.get(cell.cp as u8, cell.special_subframe, probe)?.into())
}

/// Whether a PDSCH can arrive in `subframe` (TS 36.213 7.1.7).
pub fn carries_pdsch(cell: &Cell, subframe: u8, probe: &mut impl Probe) -> bool {
    is_downlink(cell, subframe, probe)
        || is_kind(cell, subframe, SubframeKind::Special, probe)
            && dwpts(cell, probe) == Some(DwPts::Data)
}

/// Assigns uplink subframes to processes.
///
/// TDD counts frames instead of reading the SFN: 1024 frames are no whole number of turns in
/// configurations 0 and 6, and a process must keep its number across the wrap.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Numbering {
    /// The process of the current frame's first uplink subframe.
    pub first_process: u8,
}

impl Numbering {
    /// The process of the uplink subframe `delay` after `now`; that is less than a frame.
    #[inline(always)]
    pub fn process(self, cell: &Cell, now: Time, delay: u8, probe: &mut impl Probe) -> usize {
        if !cell.is_tdd() {
            return (usize::from(now.count()) + usize::from(delay)) % PROCESSES;
        }
        let air = now.plus(delay);
        if is_uppts(cell, air.subframe()) {
            return uppts_processes(cell).start + usize::from(air.subframe() == SECOND_SPECIAL);
        }
        let frame = if air.sfn() == now.sfn() { self } else { self.next_frame(cell, probe) };
        let rank = UPLINK_RANK.read(cell.tdd_config, air.subframe(), probe);
        usize::from(frame.turned(cell, rank, probe)) % PROCESSES
    }

    /// The numbering one frame later.
    #[inline(always)]
    pub fn next_frame(self, cell: &Cell, probe: &mut impl Probe) -> Self {
        Self { first_process: self.turned(cell, FRAME_STEP.read(cell.tdd_config, 0, probe), probe) }
    }

    #[inline(always)]
    fn turned(self, cell: &Cell, steps: u8, probe: &mut impl Probe) -> u8 {
        let count = PROCESS_COUNT.read(cell.tdd_config, 0, probe);
        let sum = self.first_process + steps;
        if sum >= count { sum - count } else { sum }
    }
}

//! The frame structure (TS 36.211 4.2), and which process owns a subframe (TS 36.213 8.0).

use crate::cell_state::CellState;
use crate::declare::{__, Axis, Coded, Probe, TDD_CONFIG, Table, Values};
use crate::setup::Setup;
use crate::{Cell, Time, rules};

/// The number of processes in FDD, and the most that uplink subframes have in TDD.
pub const PROCESSES: usize = 8;
/// The processes of an FDD cell that a TDD cell schedules: one for each subframe of a frame.
pub const CROSS_DUPLEX_PROCESSES: usize = 10;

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
pub(crate) const SECOND_SPECIAL: u8 = 6;

const D: u8 = SubframeKind::Downlink as u8;
const S: u8 = SubframeKind::Special as u8;
const U: u8 = SubframeKind::Uplink as u8;

pub(crate) const FRAMES: [[u8; 10]; 7] = [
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
    "Table 4.2-2: the kind of each subframe",
    rules::FRAME,
    2,
    &FRAMES,
)
.of(Values::Codes(SubframeKind::NAMES));

pub(crate) const DWPTS: Table = {
    const C: u8 = DwPts::Control as u8;
    const P: u8 = DwPts::Data as u8;
    const BY_PREFIX: [[u8; 11]; 2] =
        [[C, P, P, P, P, C, P, P, P, P, P], [C, P, P, P, C, P, P, P, __, __, __]];
    Table::list(
        "dwpts",
        "What the DwPTS of a special subframe carries",
        rules::SHORT_DWPTS,
        2,
        Axis::counting("cp", 2),
        BY_PREFIX.as_flattened(),
    )
    .of(Values::Codes(DwPts::NAMES))
    .with_columns(Axis::counting("special_subframe", 11), 11)
    .needed_if(|it| it.tdd)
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
.needed_if(|it| it.tdd && (it.lte || it.lte_m));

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
)
.needed_if(|it| it.tdd && it.lte);

pub(crate) const FRAME_STEP: Table = Table::list(
    "frame_step",
    "Uplink subframes in a frame, modulo the number of processes",
    rules::NUMBERING,
    3,
    TDD_CONFIG,
    &ROTATION.1,
)
.needed_if(|it| it.tdd && it.lte);

/// Whether `subframe` is of this kind in the TDD configuration `config`.
#[inline(always)]
pub(crate) fn is_kind(
    config: u8,
    subframe: u8,
    kind: SubframeKind,
    probe: &mut impl Probe,
) -> bool {
    SUBFRAME_KIND.read(config, subframe, probe) == kind as u8
}

/// Whether `subframe` is an uplink subframe.
#[inline(always)]
pub fn is_uplink(cell: &Cell, subframe: u8, probe: &mut impl Probe) -> bool {
    cell.frame().is_none_or(|config| is_kind(config, subframe, SubframeKind::Uplink, probe))
}

/// Whether `subframe` is a special one that carries a PUSCH.
#[inline(always)]
pub fn is_uppts(cell: &Cell, subframe: u8) -> bool {
    cell.uppts_pusch && is_kind(cell.tdd_config, subframe, SubframeKind::Special, &mut ())
}

/// Whether `subframe` is either.
#[inline(always)]
pub fn carries_pusch(cell: &Cell, subframe: u8, probe: &mut impl Probe) -> bool {
    is_uplink(cell, subframe, probe) || is_uppts(cell, subframe)
}

/// What `subframe` is in the TDD configuration `config`.
pub fn subframe_kind(config: u8, subframe: u8) -> SubframeKind {
    SubframeKind::ALL[usize::from(SUBFRAME_KIND.read(config, subframe, &mut ()))]
}

/// Whether a DCI can arrive in `subframe` of a TDD configuration, or of FDD.
#[inline(always)]
pub(crate) fn carries_control(frame: Option<u8>, subframe: u8, probe: &mut impl Probe) -> bool {
    frame.is_none_or(|config| !is_kind(config, subframe, SubframeKind::Uplink, probe))
}

/// The processes of the special subframes (Table 8-1a). They usually follow those of the others.
pub(crate) fn uppts_processes(setup: &Setup) -> impl Iterator<Item = usize> + use<> {
    let count = usize::from(PROCESS_COUNT.read(setup.reference.unwrap_or(0), 0, &mut ()));
    let processes = if numbers_in_place(setup) { [0, count / 2 + 1] } else { [count, count + 1] };
    processes.into_iter().take(1 + usize::from(is_uppts(&setup.cell, SECOND_SPECIAL)))
}

/// Whether UpPTS has its place among the numbers, as it must where DCIs name them (TS 36.321 5.4.1).
/// In configurations 0 and 6 that formula contradicts the timing.
#[inline(always)]
fn numbers_in_place(setup: &Setup) -> bool {
    let cell = &setup.cell;
    cell.uppts_pusch
        && (cell.short_processing_time || cell.has_short_tti())
        && matches!(setup.reference, Some(1..=5))
}

pub(crate) fn dwpts(cell: &Cell, probe: &mut impl Probe) -> Option<DwPts> {
    DwPts::from_code(DWPTS.get(cell.cp as u8, cell.special_subframe, probe)?.into())
}

// TDD counts frames instead of reading the SFN: 1024 frames are no whole number of turns in
// configurations 0 and 6, and a process must keep its number across the wrap.
impl CellState {
    /// Whether a PDSCH can arrive in `subframe` of this frame (TS 36.213 7.1.7).
    pub(crate) fn carries_pdsch(&self, cell: &Cell, subframe: u8, probe: &mut impl Probe) -> bool {
        self.frame(cell).is_none_or(|config| {
            is_kind(config, subframe, SubframeKind::Downlink, probe)
                || is_kind(config, subframe, SubframeKind::Special, probe)
                    && dwpts(cell, probe) == Some(DwPts::Data)
        })
    }

    /// The process of the uplink subframe `delay` after `now`; that is less than a frame.
    #[inline(always)]
    pub(crate) fn process(
        &self,
        setup: &Setup,
        now: Time,
        delay: u8,
        probe: &mut impl Probe,
    ) -> usize {
        let air = now.plus(delay);
        let Some(reference) = setup.reference else {
            let by_time = (now.count_mod_8() + usize::from(delay)) % PROCESSES;
            return if setup.is_fdd_from_tdd() { air.subframe().into() } else { by_time };
        };
        if is_uppts(&setup.cell, air.subframe()) {
            let place = usize::from(air.subframe() == SECOND_SPECIAL);
            return uppts_processes(setup).nth(place).unwrap_or(0);
        }
        // Beside DCI 0C the number follows the SFN even at its wrap (TS 36.213 8.0).
        let counts = !setup.cell.pusch_enhancements;
        let mut numbering = self.numbered(setup, if counts { now } else { air });
        if counts && air.sfn() != now.sfn() {
            numbering.turn_frame(reference, probe);
        }
        numbering.turn(reference, UPLINK_RANK.read(reference, air.subframe(), probe), probe);
        let passed = [1, SECOND_SPECIAL].into_iter().filter(|&special| {
            numbers_in_place(setup) && special < air.subframe() && is_uppts(&setup.cell, special)
        });
        (usize::from(numbering.first_process) + passed.count()) % PROCESSES
    }

    /// The state with the first process of the frame of `time`. Where DCIs name processes, the
    /// count starts from the SFN (TS 36.321 5.4.1).
    #[inline(always)]
    fn numbered(&self, setup: &Setup, time: Time) -> Self {
        let (Some(reference), true) = (setup.reference, setup.names_processes() && !self.counting)
        else {
            return *self;
        };
        let [step, count] =
            [FRAME_STEP, PROCESS_COUNT].map(|it| u16::from(it.read(reference, 0, &mut ())));
        Self { first_process: (step * time.sfn() % count) as u8, ..*self }
    }

    /// Ends the frame of `now` in a TDD cell.
    pub(crate) fn end_frame(&mut self, setup: &Setup, now: Time, probe: &mut impl Probe) {
        if let Some(reference) = setup.reference.filter(|_| setup.is_synchronous) {
            *self = Self { counting: setup.names_processes(), ..self.numbered(setup, now) };
            self.turn_frame(reference, probe);
        }
    }

    /// Moves the numbering on to the next frame.
    #[inline(always)]
    fn turn_frame(&mut self, reference: u8, probe: &mut impl Probe) {
        self.turn(reference, FRAME_STEP.read(reference, 0, probe), probe);
    }

    #[inline(always)]
    fn turn(&mut self, reference: u8, steps: u8, probe: &mut impl Probe) {
        let (count, sum) = (PROCESS_COUNT.read(reference, 0, probe), self.first_process + steps);
        self.first_process = if sum >= count { sum - count } else { sum };
    }
}

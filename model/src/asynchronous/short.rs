//! The timing of slots and subslots (TS 36.213 8.0, 10.1.3.1, 10.1.5).
//!
//! The uplink divides a subframe into two or six short TTIs. A delay counts those.

use crate::declare::{__, Axis, Probe, TDD_CONFIG, Table};
use crate::frame::{self, SubframeKind};
use crate::setup::Setup;
use crate::{Cell, Config, ControlChannel, Grant, LEAD_SUBFRAMES, ShortTti, rules};

/// The subslots of a subframe.
pub(crate) const SUBSLOTS: u8 = 6;
/// Slots from a DCI to its PUSCH or HARQ-ACK in FDD, and the fewest in TDD.
pub const SLOT_DELAY: u8 = 4;
/// The longest delay of a grant.
pub const LONGEST_SHORT_DELAY: u8 = 11;
const LONGEST_SHORT_ACK: u32 = 22;

/// For each TDD configuration: slots, and the k of each.
type Delays = [&'static [(usize, u8)]; 7];

const fn by_slot(name: &'static str, doc: &'static str, cells: &'static [[u8; 20]; 7]) -> Table {
    Table::list(name, doc, rules::SHORT_TIMING, 3, TDD_CONFIG, cells.as_flattened())
        .with_columns(Axis::counting("slot", 20), 20)
        .needed_if(|it| it.short_tti && it.tdd)
}

const fn spread(delays: Delays) -> [[u8; 20]; 7] {
    let (mut rows, mut config) = ([[__; 20]; 7], 0);
    while config < 7 {
        let mut cells = delays[config];
        while let [(slot, delay), others @ ..] = cells {
            (rows[config][*slot], cells) = (*delay, others);
        }
        config += 1;
    }
    rows
}

#[rustfmt::skip]
pub(crate) const LONG_DWPTS_DELAY: Table = by_slot(
    "long_dwpts_delay",
    "Table 8-2m: slots from a grant to its PUSCH, in special subframes 1 to 4 and 6 to 8",
    &spread([
        &[(0, 4), (1, 4), (2, 4), (3, 5), (10, 4), (11, 4), (12, 4), (13, 5)],
        &[(0, 4), (1, 4), (2, 4), (3, 4), (10, 4), (11, 4), (12, 4), (13, 4)],
        &[(0, 4), (1, 4), (10, 4), (11, 4)],
        &[(0, 6), (1, 6), (2, 6), (3, 6), (18, 6), (19, 6)],
        &[(0, 4), (1, 4), (2, 4), (3, 4)],
        &[(0, 4), (1, 4)],
        &[(0, 6), (1, 6), (2, 6), (3, 6), (10, 4), (11, 4), (12, 4), (13, 4), (18, 6), (19, 6)],
    ]),
);

#[rustfmt::skip]
pub(crate) const SHORT_DWPTS_DELAY: Table = by_slot(
    "short_dwpts_delay",
    "Table 8-2n: slots from a grant to its PUSCH, in special subframes 0, 5 and 9",
    &spread([
        &[(0, 4), (1, 5), (2, 6), (10, 4), (11, 5), (12, 6)],
        &[(0, 5), (1, 5), (2, 5), (9, 5), (10, 5), (11, 5), (12, 5), (19, 5)],
        &[(0, 4), (1, 4), (10, 4), (11, 4)],
        &[(0, 7), (1, 7), (2, 7), (17, 7), (18, 7), (19, 7)],
        &[(0, 5), (1, 5), (2, 5), (19, 5)],
        &[(0, 4), (1, 4)],
        &[(0, 4), (1, 5), (2, 6), (10, 4), (11, 4), (12, 4)],
    ]),
);

#[rustfmt::skip]
pub(crate) const UPPTS_SLOT_DELAY: Table = by_slot(
    "uppts_slot_delay",
    "Table 8-2p: slots from a grant to its PUSCH, with PUSCH in UpPTS",
    &spread([
        &[(0, 4), (1, 5), (2, 6), (10, 4), (11, 5), (12, 6)],
        &[(0, 5), (1, 5), (2, 5), (8, 5), (9, 5), (10, 5), (11, 5), (12, 5), (18, 5), (19, 5)],
        &[(0, 4), (1, 4), (9, 4), (10, 4), (11, 4), (19, 4)],
        &[(0, 7), (1, 7), (2, 7), (16, 7), (17, 7), (18, 7), (19, 7)],
        &[(0, 5), (1, 5), (2, 5), (18, 5), (19, 5)],
        &[(0, 4), (1, 4), (19, 4)],
        &[(0, 4), (1, 5), (2, 6), (10, 4), (11, 4), (12, 4), (19, 4)],
    ]),
)
.needed_if(|it| it.short_tti && it.uppts);

/// For each TDD configuration: uplink slots, and the set K of each.
type Sets = [&'static [(usize, &'static [u8])]; 7];

/// Table 10.1.3.1-1D, where DwPTS has a PDSCH in its second slot too. Table 10.1.3.1-1C is this
/// without those slots, 3 and 13.
#[rustfmt::skip]
const LONG_SETS: Sets = [
    &[(4, &[4]), (5, &[4]), (6, &[4]), (7, &[4]), (14, &[4]), (15, &[4]), (16, &[4]), (17, &[4])],
    &[(4, &[6, 5]), (5, &[5, 4]), (6, &[4]), (7, &[4]), (14, &[6, 5]), (15, &[5, 4]), (16, &[4]), (17, &[4])],
    &[(4, &[8, 7, 12, 11]), (5, &[7, 6, 5, 4]), (14, &[8, 7, 12, 11]), (15, &[7, 6, 5, 4])],
    &[(4, &[14, 13, 12]), (5, &[12, 11, 10]), (6, &[10, 9]), (7, &[9, 8]), (8, &[8, 7]), (9, &[7, 6])],
    &[(4, &[16, 15, 14, 13]), (5, &[13, 12, 11, 10]), (6, &[10, 9, 8, 7]), (7, &[7, 6, 5, 4])],
    &[(4, &[18, 17, 16, 15, 14, 13, 12, 22, 21]), (5, &[12, 11, 10, 9, 8, 7, 6, 5, 4])],
    &[(4, &[6]), (5, &[6]), (6, &[6]), (7, &[6]), (8, &[6]), (9, &[6]), (14, &[4]), (15, &[4]), (16, &[4]), (17, &[4])],
];

/// The rows in which Table 10.1.3.1-1E differs from Table 10.1.3.1-1C.
#[rustfmt::skip]
const SHORT_SETS: Sets = [
    &[],
    &[(4, &[6, 5]), (5, &[5]), (6, &[5]), (7, &[5]), (14, &[6, 5]), (15, &[5]), (16, &[5]), (17, &[5])],
    &[], &[], &[], &[],
    &[(4, &[6, 5]), (6, &[6, 5]), (8, &[6]), (14, &[4]), (15, &[4]), (16, &[4])],
];

/// `rows` with the k that `sets` give each downlink slot.
const fn associate(mut rows: [[u8; 20]; 7], sets: Sets) -> [[u8; 20]; 7] {
    let mut config = 0;
    while config < 7 {
        let mut row = sets[config];
        while let [(uplink, set), others @ ..] = row {
            let mut place = 0;
            while place < set.len() {
                rows[config][(*uplink + 40 - set[place] as usize) % 20] = set[place];
                place += 1;
            }
            row = others;
        }
        config += 1;
    }
    rows
}

const LONG_ACKS: [[u8; 20]; 7] = associate([[__; 20]; 7], LONG_SETS);

const fn for_acks(table: Table) -> Table {
    Table { rule: rules::SHORT_CONTROL, width: 5, ..table }
        .needed_if(|it| it.short_tti && it.tdd && it.pucch)
}

pub(crate) const SLOT_ACK_DELAY: Table = for_acks(by_slot(
    "slot_ack_delay",
    "Tables 10.1.3.1-1C and 10.1.3.1-1D: k of a downlink slot",
    &LONG_ACKS,
));

pub(crate) const LATE_SLOT_ACK_DELAY: Table = for_acks(by_slot(
    "late_slot_ack_delay",
    "Table 10.1.3.1-1E: k in special subframes 0, 5, 9 and 10, in the configurations where it differs",
    &associate([[__; 20]; 7], SHORT_SETS),
));

/// The period of each index of an SR, and the first index that has the same.
const fn sr_rows<const N: usize>(periods: &[u8]) -> [[u8; N]; 2] {
    let (mut rows, mut index, mut range, mut first) = ([[0; N]; 2], 0, 0, 0);
    while index < N {
        if index == first + periods[range] as usize {
            (first, range) = (index, range + 1);
        }
        (rows[0][index], rows[1][index]) = (periods[range], first as u8);
        index += 1;
    }
    rows
}

const SLOT_SR: [[u8; 37]; 2] = sr_rows(&[1, 2, 4, 10, 20]);
const SUBSLOT_SR: [[u8; 123]; 2] = sr_rows(&[1, 2, 3, 4, 5, 6, 12, 30, 60]);

/// Whether the short TTI `position` of a frame is an instant of this index (Tables 10.1.5-1A, 10.1.5-1B).
pub(crate) fn is_sr_instant(tti: ShortTti, index: u8, position: u8) -> bool {
    let [period, first] = match tti {
        ShortTti::Subslot => SUBSLOT_SR.map(|row| row[usize::from(index)]),
        _ => SLOT_SR.map(|row| row[usize::from(index)]),
    };
    position % period == index - first
}

/// The first index and the period of each range of SR indices, for slots and for subslots.
pub fn sr_ranges() -> [Vec<(u8, u8)>; 2] {
    let ranges = |firsts: &[u8], periods: &[u8]| {
        let mut ranges: Vec<_> = firsts.iter().copied().zip(periods.iter().copied()).collect();
        ranges.dedup();
        ranges
    };
    [ranges(&SLOT_SR[1], &SLOT_SR[0]), ranges(&SUBSLOT_SR[1], &SUBSLOT_SR[0])]
}

impl ShortTti {
    /// The short TTIs of a subframe.
    pub(crate) fn stti_state(self) -> u8 {
        match self {
            Self::None => 0,
            Self::Subslot => SUBSLOTS,
            _ => 2,
        }
    }
}

/// A third of this is the slot that acknowledges a PDSCH in `subslot`, counted from the start of its
/// subframe, and the rest is its place among the three that share it (Table 10.1-1).
pub(crate) fn ack_position(setup: &Setup, subslot: u8) -> u8 {
    subslot + setup.short.timeline + 2
}

/// The short TTIs that have ended before `subslot`, which is 6 at the end of the subframe. With slots only
/// in the uplink, the first short TTI is the subslots that the earliest slot acknowledges.
pub(crate) fn stti_of(setup: &Setup, subslot: u8) -> u8 {
    match setup.cell.short_tti {
        ShortTti::None => 0,
        ShortTti::Subslot => subslot,
        ShortTti::SubslotSlot if subslot < SUBSLOTS => {
            (ack_position(setup, subslot) / 3 > lead(setup)).into()
        }
        _ => subslot / 3,
    }
}

/// Short TTIs from the one that ends to the one that is then decided.
pub(crate) fn lead(setup: &Setup) -> u8 {
    match setup.cell.short_tti {
        ShortTti::Subslot => setup.short.timeline,
        ShortTti::SubslotSlot => ack_position(setup, 0) / 3,
        _ => SLOT_DELAY,
    }
}

/// Short TTIs from `subslot` to its answer in FDD. `slot` has that if slots are only in the uplink.
fn fdd_delay(setup: &Setup, subslot: u8, slot: u8) -> u8 {
    match setup.cell.short_tti {
        ShortTti::SubslotSlot => slot - stti_of(setup, subslot),
        _ => lead(setup),
    }
}

/// Whether `grant` is on an SPDCCH in a subframe's first TTI, which has none (9.1.6).
pub(crate) fn is_in_control_region(cell: &Cell, grant: &Grant, subslot: u8) -> bool {
    let second = if cell.short_tti == ShortTti::Slot { 3 } else { 1 };
    grant.control == ControlChannel::Spdcch && subslot < second
}

fn has_short_dwpts(cell: &Cell) -> bool {
    matches!(cell.special_subframe, 0 | 5 | 9 | 10)
}

fn slot_of(subframe: u8, subslot: u8) -> u8 {
    2 * subframe + subslot / 3
}

/// Whether a DCI 7-0A or 7-0B has a UL index, and whether that can name a third slot.
pub(crate) fn indexing(cell: &Cell, subframe: u8, subslot: u8) -> (bool, bool) {
    let has_third =
        matches!((cell.frame(), slot_of(subframe, subslot)), (Some(0), 2 | 12) | (Some(6), 2));
    let is_indexed = cell.frame() == Some(0) || cell.frame() == Some(6) && has_short_dwpts(cell);
    (is_indexed, has_third && cell.uppts_pusch)
}

/// Short TTIs from a grant to its PUSCH in n+k, n+k+1 or n+k+5, as `step` is 0, 1 or 2.
pub(crate) fn grant_delay(
    setup: &Setup,
    subframe: u8,
    subslot: u8,
    step: u8,
    probe: &mut impl Probe,
) -> Option<u8> {
    let (cell, slot) = (&setup.cell, slot_of(subframe, subslot));
    let table = match cell.frame() {
        None => return Some(fdd_delay(setup, subslot, SLOT_DELAY + subslot.div_ceil(3))),
        _ if cell.uppts_pusch => UPPTS_SLOT_DELAY,
        _ if has_short_dwpts(cell) => SHORT_DWPTS_DELAY,
        _ if step == 1 && slot % 10 < 2 => return None,
        _ => LONG_DWPTS_DELAY,
    };
    Some(table.get(cell.tdd_config, slot, probe)? + [0, 1, 5][usize::from(step)])
}

/// Short TTIs from a short PDSCH to its HARQ-ACK, if it can come now.
pub(crate) fn ack_delay(
    setup: &Setup,
    subframe: u8,
    subslot: u8,
    probe: &mut impl Probe,
) -> Option<u8> {
    let (cell, slot) = (&setup.cell, slot_of(subframe, subslot));
    let Some(config) = cell.frame() else {
        return Some(fdd_delay(setup, subslot, ack_position(setup, subslot) / 3));
    };
    let is_special = frame::is_kind(config, subframe, SubframeKind::Special, &mut ());
    if is_special && slot % 2 == 1 && !matches!(cell.special_subframe, 3 | 4 | 8) {
        return None;
    }
    let late = has_short_dwpts(cell).then(|| LATE_SLOT_ACK_DELAY.get(config, slot, probe));
    late.flatten().or_else(|| SLOT_ACK_DELAY.get(config, slot, probe))
}

record! {
    /// The time within the subframe, and the HARQ-ACK that a short TTI is to send.
    pub struct Progress = "progress" {
        /// The current subslot.
        now_subslot: u8 = 0, [0, 3];
        /// The cells whose current downlink TTI had a PDSCH.
        stti_pdsch_cells: u8 = 0, [3, Config::MOST_CELLS as u32];
        /// The short TTIs that have a HARQ-ACK. Bit i stands for the short TTI i from now.
        stti_ack_mask: u32 = 0, [8, LONGEST_SHORT_ACK + 1];
        /// Whether a short TTI has taken over the HARQ-ACK of the subframe of the last short TTI that was decided.
        subframe_ack_taken: bool = false, [31, 1];
        /// The subframes that have a HARQ-ACK of their own. Bit i stands for the subframe i from now.
        subframe_ack_mask: u8 = 0, [32, LEAD_SUBFRAMES as u32 + 1];
    }
}

impl Progress {
    pub(crate) fn is_busy(&self) -> bool {
        self.stti_ack_mask != 0
    }
}

record! {
    /// How far a cell's short TTI has come.
    pub struct SttiState = "stti_state" {
        /// The short TTIs of this subframe that have ended.
        ended: u8 = 0, [0, 3];
        /// Whether the subframe of the last short TTI that was decided has been cancelled.
        cancelled: bool = false, [3, 1];
        /// The short TTIs that have an asynchronous grant. Bit i stands for the short TTI i from now.
        booked: u16 = 0, [8, LONGEST_SHORT_DELAY as u32 + 1];
    }
}

impl SttiState {
    pub(crate) fn is_busy(&self) -> bool {
        self.booked != 0
    }
}

record! {
    /// The last short grant, as far as the next must agree with it to share its DMRS.
    pub struct Sharing = "sharing" {
        /// Whether it has put its DMRS in the next subslot.
        shares: bool = false, [0, 1];
        /// The lowest resource block.
        rb_start: u8 = 0, [1, 7];
        /// The number of resource blocks.
        n_rb: u8 = 0, [8, 7];
        /// The cyclic shift field.
        dmrs: u8 = 0, [15, 3];
        /// The precoding field.
        precoding: u8 = 0, [18, 6];
        /// The TPC field that the next must have.
        tpc: u8 = 0, [24, 2];
    }
}

impl Sharing {
    /// What `grant` has for a PUSCH in `subslot` (TS 36.211 Table 5.5.2.1.2-1).
    pub(crate) fn of(grant: &Grant, precoding: u8, subslot: u8, accumulates: bool) -> Self {
        let Grant { rb_start, n_rb, dmrs, .. } = *grant;
        let shares = matches!((subslot, grant.dmrs_pattern), (1 | 4, 3) | (3, 2));
        Self {
            shares,
            rb_start,
            n_rb,
            dmrs,
            precoding,
            tpc: if accumulates { 1 } else { grant.tpc },
        }
    }

    /// Whether `grant` for the next subslot can use the DMRS that this one has put there.
    pub(crate) fn admits(&self, grant: &Grant, precoding: u8) -> bool {
        let Grant { rb_start, n_rb, dmrs, tpc, dmrs_pattern, .. } = *grant;
        dmrs_pattern == 0 && *self == Self { shares: true, rb_start, n_rb, dmrs, precoding, tpc }
    }
}

record! {
    /// What a short TTI can take from whole subframes. Bit i stands for the subframe i from now.
    pub struct Skips = "skips" {
        /// Four masks of 8 bits: the PUSCH granted in this subframe, and in each of the three before.
        granted: u32 = 0, [0, 31];
        /// The PUSCH to be cancelled.
        to_skip: u8 = 0, [32, 8];
    }
}

impl Skips {
    /// Notes a grant for the subframe `delay` ahead. One beyond the masks is never skipped.
    pub(crate) fn note(&mut self, delay: u8) {
        self.granted |= u32::from(1u8.unbounded_shl(delay.into()));
    }

    /// A short grant has come, which voids the grants of the last `count` subframes.
    pub(crate) fn skip(&mut self, count: u8) {
        let mut masks = self.granted.to_le_bytes();
        for mask in &mut masks[1..=count.into()] {
            self.to_skip |= std::mem::take(mask) & !1;
        }
        self.granted = u32::from_le_bytes(masks);
    }

    /// Moves on to the next subframe.
    pub(crate) fn age(&mut self) {
        let [now, last, earlier, _] = self.granted.to_le_bytes().map(|mask| mask >> 1);
        let granted = u32::from_le_bytes([0, now, last, earlier]);
        *self = Self { granted, to_skip: self.to_skip >> 1 };
    }
}

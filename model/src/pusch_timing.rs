//! From a grant or a PHICH to its PUSCH (TS 36.213 8.0).

use crate::declare::{__, Probe, Table};
use crate::{Cell, SearchSpace, rules};

/// A PUSCH is decided when the subframe this many before it ends; with PUSCH in UpPTS, 3.
///
/// It is the shortest delay from a grant or a PHICH to the PUSCH that it governs.
pub const LEAD_SUBFRAMES: u8 = 4;

/// The lead time with PUSCH in UpPTS, whose PHICH may come this soon before it (Table 8-2h).
pub const UPPTS_LEAD: u8 = 3;

/// Subframes from grant to PUSCH, from PUSCH to PHICH and from PHICH to PUSCH in FDD.
pub const FDD_DELAY: u8 = 4;

/// The delay that configuration 0 offers beside that of Table 8-2.
const LATE_DELAY: u8 = 7;

#[rustfmt::skip]
const TABLE_8_2: [[u8; 10]; 7] = [
    [ 4,  6, __, __, __,  4,  6, __, __, __],
    [__,  6, __, __,  4, __,  6, __, __,  4],
    [__, __, __,  4, __, __, __, __,  4, __],
    [ 4, __, __, __, __, __, __, __,  4,  4],
    [__, __, __, __, __, __, __, __,  4,  4],
    [__, __, __, __, __, __, __, __,  4, __],
    [ 7,  7, __, __, __,  7,  7, __, __,  5],
];

/// `row` with the late delay in the given subframes.
const fn late_in(subframes: [usize; 2], mut row: [u8; 10]) -> [u8; 10] {
    row[subframes[0]] = LATE_DELAY;
    row[subframes[1]] = LATE_DELAY;
    row
}

pub(crate) const GRANT_DELAY: Table = Table::per_subframe(
    "grant_delay",
    "Table 8-2: subframes from a grant to its PUSCH",
    rules::GRANT_TIMING,
    3,
    &TABLE_8_2,
);

pub(crate) const LSB_DELAY: Table = Table::per_subframe(
    "lsb_delay",
    "Subframes from a grant to the PUSCH of its UL index LSB",
    rules::UL_INDEX,
    3,
    &[late_in([0, 5], late_in([1, 6], [__; 10]))],
);

pub(crate) const FIRST_SET_DELAY: Table = Table::per_subframe(
    "first_set_delay",
    "Subframes from a PHICH with I_PHICH = 0 to the retransmission",
    rules::RETRANSMISSION_TIMING,
    3,
    &const {
        let mut table = TABLE_8_2;
        table[0] = late_in([1, 6], table[0]);
        table
    },
);

pub(crate) const SECOND_SET_DELAY: Table = Table::per_subframe(
    "second_set_delay",
    "Subframes from a PHICH with I_PHICH = 1 to the retransmission",
    rules::RETRANSMISSION_TIMING,
    3,
    &[late_in([0, 5], [__; 10])],
);

#[rustfmt::skip]
pub(crate) const UPPTS_GRANT_DELAY: Table = Table::per_subframe(
    "uppts_grant_delay",
    "Table 8-2g: subframes from a grant to its PUSCH, with PUSCH in UpPTS",
    rules::UPPTS_TIMING,
    3,
    &[
        [ 4,  5, __, __, __,  4,  5, __, __, __],
        [ 6,  6, __, __,  4,  6,  6, __, __,  4],
        [__,  5, __,  4, __, __,  5, __,  4, __],
        [ 4, __, __, __, __, __, __,  4,  4,  4],
        [__, __, __, __, __, __, __,  4,  4,  4],
        [__, __, __, __, __, __, __,  4,  4, __],
        [ 7,  7, __, __, __,  7,  7, __, __,  5],
    ],
)
.for_uppts();

pub(crate) const UPPTS_LSB_DELAY: Table = Table::per_subframe(
    "uppts_lsb_delay",
    "Subframes from a grant to the PUSCH of its UL index LSB, with PUSCH in UpPTS",
    rules::UPPTS_TIMING,
    3,
    &const {
        let mut table = [[__; 10]; 7];
        table[0] = late_in([0, 5], late_in([1, 6], [__; 10]));
        table[6] = [6, 6, __, __, __, 6, 6, __, __, __];
        table
    },
)
.for_uppts();

/// How many subframes ahead the cell's PUSCH are decided.
#[inline(always)]
pub(crate) fn lead(cell: &Cell) -> u8 {
    if cell.uppts_pusch { UPPTS_LEAD } else { LEAD_SUBFRAMES }
}

/// Whether a DCI in `space` has a UL index (TS 36.212 5.3.3.1.1).
#[inline(always)]
pub(crate) fn has_ul_index(cell: &Cell, space: SearchSpace) -> bool {
    let with_uppts = cell.uppts_pusch && cell.tdd_config == 6 && space == SearchSpace::UeSpecific;
    cell.is_tdd() && (cell.tdd_config == 0 || with_uppts)
}

/// The delay of a grant in `subframe`, or of its UL index LSB; none where it has no PUSCH.
#[inline(always)]
pub fn grant_delay(cell: &Cell, subframe: u8, lsb: bool, probe: &mut impl Probe) -> Option<u8> {
    if !cell.is_tdd() {
        return (!lsb).then_some(FDD_DELAY);
    }
    match (cell.uppts_pusch, lsb) {
        (false, false) => GRANT_DELAY.get(cell.tdd_config, subframe, probe),
        (false, true) => LSB_DELAY.get(cell.tdd_config, subframe, probe),
        (true, false) => UPPTS_GRANT_DELAY.get(cell.tdd_config, subframe, probe),
        (true, true) => UPPTS_LSB_DELAY.get(cell.tdd_config, subframe, probe),
    }
}

/// The delay from a PHICH in `subframe` to the occasion that it governs, if one can come there.
#[inline(always)]
pub(crate) fn retransmission_delay(
    cell: &Cell,
    subframe: u8,
    i_phich: u8,
    probe: &mut impl Probe,
) -> Option<u8> {
    match (cell.is_tdd(), i_phich) {
        (false, 0) => Some(FDD_DELAY),
        (false, _) => None,
        (true, 0) => FIRST_SET_DELAY.get(cell.tdd_config, subframe, probe),
        (true, _) => SECOND_SET_DELAY.get(cell.tdd_config, subframe, probe),
    }
}

//! From a grant or a PHICH to its PUSCH (TS 36.213 8.0).

use crate::declare::{__, Probe, Table};
use crate::setup::Setup;
use crate::{Config, SearchSpace, rules};

/// A PUSCH is decided when the subframe this many before it ends; with PUSCH in UpPTS, eIMTA, short processing time or LAA, 3.
///
/// It is the shortest delay from a grant or a PHICH to the PUSCH that it governs.
pub const LEAD_SUBFRAMES: u8 = 4;

/// The lead time where the PHICH of a PUSCH in UpPTS (Table 8-2h), an eIMTA command (13.1), a
/// grant with short processing time or a trigger B can come this soon before the PUSCH that it governs.
pub const SHORT_LEAD: u8 = 3;

/// Subframes from grant to PUSCH, from PUSCH to PHICH and from PHICH to PUSCH in FDD.
pub const FDD_DELAY: u8 = 4;

/// The delay that configuration 0 offers beside that of Table 8-2.
const LATE_DELAY: u8 = 7;

#[rustfmt::skip]
pub(crate) const TABLE_8_2: [[u8; 10]; 7] = [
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
)
.needed_if(|it| it.tdd && it.lte);

pub(crate) const LSB_DELAY: Table = Table::per_subframe(
    "lsb_delay",
    "Subframes from a grant to the PUSCH of its UL index LSB",
    rules::UL_INDEX,
    3,
    &[late_in([0, 5], late_in([1, 6], [__; 10]))],
)
.needed_if(|it| it.tdd && it.lte);

pub(crate) const FIRST_SET_DELAY: Table = Table::per_subframe(
    "retx_delay_iphich0",
    "Subframes from a PHICH with I_PHICH = 0 to the retransmission",
    rules::RETRANSMISSION_TIMING,
    3,
    &const {
        let mut table = TABLE_8_2;
        table[0] = late_in([1, 6], table[0]);
        table
    },
)
.needed_if(|it| it.tdd && it.lte);

pub(crate) const SECOND_SET_DELAY: Table = Table::per_subframe(
    "retx_delay_iphich1",
    "Subframes from a PHICH with I_PHICH = 1 to the retransmission",
    rules::RETRANSMISSION_TIMING,
    3,
    &[late_in([0, 5], [__; 10])],
)
.needed_if(|it| it.tdd && it.lte);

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
.needed_if(|it| it.uppts);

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
.needed_if(|it| it.uppts);

/// The longest lead time that suits `config`.
pub fn lead(config: &Config) -> u8 {
    let is_short = config
        .serving()
        .any(|(_, it)| it.uppts_pusch || it.eimta || it.short_processing_time || it.is_laa());
    if is_short { SHORT_LEAD } else { LEAD_SUBFRAMES }
}

/// Whether a DCI in `space` has a UL index (TS 36.212 5.3.3.1.1).
#[inline(always)]
pub(crate) fn has_ul_index(setup: &Setup, space: SearchSpace) -> bool {
    let with_uppts = setup.cell.uppts_pusch && space == SearchSpace::UeSpecific;
    setup.reference == Some(0) || setup.reference == Some(6) && with_uppts
}

/// The delay of a grant in `subframe`, or of its UL index LSB; none where it has no PUSCH.
#[inline(always)]
pub(crate) fn grant_delay(
    setup: &Setup,
    subframe: u8,
    lsb: bool,
    probe: &mut impl Probe,
) -> Option<u8> {
    let Some(reference) = setup.reference else { return (!lsb).then_some(FDD_DELAY) };
    match (setup.cell.uppts_pusch, lsb) {
        (false, false) => GRANT_DELAY.get(reference, subframe, probe),
        (false, true) => LSB_DELAY.get(reference, subframe, probe),
        (true, false) => UPPTS_GRANT_DELAY.get(reference, subframe, probe),
        (true, true) => UPPTS_LSB_DELAY.get(reference, subframe, probe),
    }
}

/// The delay from a PHICH in `subframe` to the occasion that it governs, if one can come there.
#[inline(always)]
pub(crate) fn retransmission_delay(
    setup: &Setup,
    subframe: u8,
    i_phich: u8,
    probe: &mut impl Probe,
) -> Option<u8> {
    match (setup.reference, i_phich) {
        (None, 0) => Some(FDD_DELAY),
        (None, _) => None,
        (Some(reference), 0) => FIRST_SET_DELAY.get(reference, subframe, probe),
        (Some(reference), _) => SECOND_SET_DELAY.get(reference, subframe, probe),
    }
}

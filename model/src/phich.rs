//! When and where a PUSCH is answered (TS 36.213 9.1.2).

use crate::cases::Case;
use crate::config::BANDWIDTHS;
use crate::declare::{__, Axis, Coded, Domain, Probe, Table};
use crate::pusch_timing::FDD_DELAY;
use crate::setup::Setup;
use crate::{Cell, CyclicPrefix, Time, rules};

/// Subframes from a PUSCH to its PHICH in an FDD cell that a TDD cell schedules.
pub const CROSS_DUPLEX_DELAY: u8 = 6;

#[rustfmt::skip]
pub(crate) const PHICH_DELAY: Table = Table::per_subframe(
    "phich_delay",
    "Table 9.1.2-1: subframes from a PUSCH to its PHICH",
    rules::PHICH_TIMING,
    3,
    &[
        [__, __, 4,  7,  6, __, __,  4,  7,  6],
        [__, __, 4,  6, __, __, __,  4,  6, __],
        [__, __, 6, __, __, __, __,  6, __, __],
        [__, __, 6,  6,  6, __, __, __, __, __],
        [__, __, 6,  6, __, __, __, __, __, __],
        [__, __, 6, __, __, __, __, __, __, __],
        [__, __, 4,  6,  6, __, __,  4,  7, __],
    ],
)
.needed_if(|it| it.tdd && it.lte);

#[rustfmt::skip]
pub(crate) const UPPTS_PHICH_DELAY: Table = Table::per_subframe(
    "uppts_phich_delay",
    "Table 9.1.2-3 in the special subframes; elsewhere it is Table 9.1.2-1",
    rules::UPPTS_TIMING,
    3,
    &[
        [__, 5, __, __, __, __,  5, __, __, __],
        [__, 5, __, __, __, __,  5, __, __, __],
        [__, 7, __, __, __, __,  7, __, __, __],
        [__, 7, __, __, __, __, __, __, __, __],
        [__, 7, __, __, __, __, __, __, __, __],
        [__, 7, __, __, __, __, __, __, __, __],
        [__, 4, __, __, __, __,  4, __, __, __],
    ],
)
.needed_if(|it| it.uppts);

pub(crate) const PHICH_SET: Table = Table::per_subframe(
    "i_phich",
    "I_PHICH of a PUSCH, where it is not 0",
    rules::PHICH_TIMING,
    1,
    &[[__, __, __, __, 1, __, __, __, __, 1]],
)
.giving("i_phich")
.needed_if(|it| it.tdd && it.lte);

#[rustfmt::skip]
pub(crate) const PHICH_SETS: Table = Table::per_subframe(
    "phich_sets",
    "m_i, the sets of PHICH groups in a subframe (TS 36.211 Table 6.9-1)",
    rules::MISSING_PHICH,
    2,
    &[
        [ 2,  1, __, __, __,  2,  1, __, __, __],
        [__,  1, __, __,  1, __,  1, __, __,  1],
        [__, __, __,  1, __, __, __, __,  1, __],
        [ 1, __, __, __, __, __, __, __,  1,  1],
        [__, __, __, __, __, __, __, __,  1,  1],
        [__, __, __, __, __, __, __, __,  1, __],
        [ 1,  1, __, __, __,  1,  1, __, __,  1],
    ],
)
.needed_if(|it| it.tdd && it.aggregates());

const NG_IN_SIXTHS: [u32; 4] = [1, 3, 6, 12];

pub(crate) const PHICH_GROUPS: Table = Table::list(
    "phich_groups",
    "ceil(N_g * N_RB / 8), the groups with the normal cyclic prefix (TS 36.211 6.9)",
    rules::PHICH_RESOURCE,
    5,
    Axis { name: "n_rb", width: 7, domain: Domain::Set(BANDWIDTHS) },
    &const {
        let mut groups = [0; BANDWIDTHS.len() * 4];
        let mut cell = 0;
        while cell < groups.len() {
            let sixths = NG_IN_SIXTHS[cell % 4] * BANDWIDTHS[cell / 4] as u32;
            groups[cell] = sixths.div_ceil(6 * 8) as u8;
            cell += 1;
        }
        groups
    },
)
.with_columns(Axis::counting("phich_ng", 4), 4)
.needed_if(|it| it.lte);

/// Subframes from a PUSCH in the uplink `subframe` to its PHICH.
#[inline(always)]
pub(crate) fn delay(setup: &Setup, subframe: u8, probe: &mut impl Probe) -> u8 {
    let Some(reference) = setup.reference else {
        return if setup.is_fdd_from_tdd() { CROSS_DUPLEX_DELAY } else { FDD_DELAY };
    };
    let ordinary = PHICH_DELAY.get(reference, subframe, probe);
    ordinary.unwrap_or_else(|| UPPTS_PHICH_DELAY.read(reference, subframe, probe))
}

/// Tells a PHICH from any other within four frames.
pub(crate) fn tag(time: Time, i_phich: u8) -> u8 {
    (time.code() as u8 & 0x3F) << 1 | i_phich
}

/// I_PHICH of a PUSCH in `subframe`.
#[inline(always)]
pub(crate) fn set(setup: &Setup, subframe: u8, probe: &mut impl Probe) -> u8 {
    setup.reference.map_or(0, |reference| PHICH_SET.read(reference, subframe, probe))
}

/// Whether the scheduling cell has the PHICH that would answer a PUSCH at `air` (TS 36.213 8.3).
pub(crate) fn exists(setup: &Setup, air: Time, probe: &mut impl Probe) -> bool {
    let answer = air.plus(delay(setup, air.subframe(), &mut ())).subframe();
    let sets = setup.scheduler_frame.map_or(1, |config| PHICH_SETS.read(config, answer, probe));
    let exists = set(setup, air.subframe(), &mut ()) < sets;
    if !exists {
        probe.case(if sets == 0 { Case::NoPhichSubframe } else { Case::NoSecondPhichSet });
    }
    exists
}

/// The PHICH resources of a cell.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Resources {
    /// The keys of its cell in `PHICH_GROUPS`.
    keys: (u8, u8),
    groups: u8,
    /// 2^16 / `groups`, rounded up: exact for dividends below 2^8, and cheaper than dividing.
    reciprocal: u32,
    /// 2 * N_SF - 1.
    sequence_mask: u8,
}

impl Resources {
    pub fn of(cell: &Cell) -> Self {
        let extended = u8::from(cell.cp == CyclicPrefix::Extended);
        let groups = PHICH_GROUPS.read(cell.n_rb, cell.phich_ng as u8, &mut ()) << extended;
        Self {
            keys: (cell.n_rb, cell.phich_ng as u8),
            groups,
            reciprocal: (1u32 << 16).div_ceil(groups.into()),
            sequence_mask: 7 >> extended,
        }
    }

    /// The group and the sequence that answer a PUSCH.
    #[inline(always)]
    pub fn locate(
        &self,
        (lowest_rb, dmrs): (u8, u8),
        i_phich: u8,
        probe: &mut impl Probe,
    ) -> (u8, u8) {
        probe.cell(PHICH_GROUPS.name, self.keys.0, self.keys.1);
        let quotient = |dividend: u8| ((u32::from(dividend) * self.reciprocal) >> 16) as u8;
        let shifted = lowest_rb + dmrs;
        let group = shifted - quotient(shifted) * self.groups + i_phich * self.groups;
        (group, (quotient(lowest_rb) + dmrs) & self.sequence_mask)
    }
}

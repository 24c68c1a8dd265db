//! Numbers of repetitions, and the sets of processes of several blocks (TS 36.213 8.0, 6.2).
//!
//! Every number is 1 or 3 times a power of 2. Its *level* is twice the exponent, plus 1 for a 3.

use crate::declare::{__, Axis, Probe, Table, Values};
use crate::{Class, MaxRepetitions, Rar, Ue, rules};

/// The level of `count` repetitions.
pub(crate) const fn level_of(count: u16) -> u8 {
    2 * count.trailing_zeros() as u8 + count.is_multiple_of(3) as u8
}

/// The number of repetitions of `level`.
pub fn count_of(level: u8) -> u16 {
    (1 + 2 * u16::from(level % 2)) << (level / 2)
}

/// `counts` as levels. A 0 is an empty cell.
const fn levels<const N: usize>(counts: &[u16]) -> [u8; N] {
    let (mut levels, mut cell) = ([__; N], 0);
    while cell < N {
        if counts[cell] > 0 {
            levels[cell] = level_of(counts[cell]);
        }
        cell += 1;
    }
    levels
}

const I_REP: Axis = Axis::counting("i_rep", 8);
const MAX_REPETITIONS: Axis = Axis::choosing("max_repetitions", 4, MaxRepetitions::NAMES);

pub(crate) const MODE_A_LEVEL: Table = Table::list(
    "mode_a_level",
    "Table 8-2b: the repetitions of a DCI 6-0A, as twice the exponent of 2, plus 1 for a factor of 3",
    rules::REPETITION,
    5,
    MAX_REPETITIONS,
    &levels::<12>([[1, 2, 4, 8], [1, 4, 8, 16], [1, 4, 16, 32]].as_flattened()),
)
.with_columns(Axis::counting("i_rep", 4), 4)
.of(Values::Levels)
.needed_if(|it| it.lte_m);

#[rustfmt::skip]
pub(crate) const MODE_B_LEVEL: Table = Table::list(
    "mode_b_level",
    "Table 8-2c: the repetitions of a DCI 6-0B, as twice the exponent of 2, plus 1 for a factor of 3",
    rules::REPETITION,
    5,
    MAX_REPETITIONS,
    &levels::<88>([
        [4,  8,  16,  32,  64, 128,  256,  512],
        [0; 8],
        [0; 8],
        [1,  4,   8,  16,  32,  64,  128,  192],
        [4,  8,  16,  32,  64, 128,  192,  256],
        [4, 16,  32,  64, 128, 192,  256,  384],
        [4, 16,  64, 128, 192, 256,  384,  512],
        [8, 32, 128, 192, 256, 384,  512,  768],
        [4,  8,  16,  64, 128, 256,  512, 1024],
        [4, 16,  64, 256, 512, 768, 1024, 1536],
        [4, 16,  64, 128, 256, 512, 1024, 2048],
    ].as_flattened()),
)
.with_columns(I_REP, 8)
.of(Values::Levels)
.needed_if(|it| it.lte_m);

pub(crate) const ENHANCED_LEVEL: Table = Table::list(
    "enhanced_level",
    "Table 8-2k: the repetitions of a DCI 0C, or of an enhanced DCI 6-0A, as twice the exponent of 2, plus 1 for a factor of 3",
    rules::ENHANCEMENTS,
    5,
    I_REP,
    &levels::<8>(&[1, 2, 4, 8, 12, 16, 24, 32]),
)
.needed_if(|it| it.repetitions || it.lte_m);

/// The level of the field `i_rep` of a DCI 0C, 6-0A, 6-0B or N0, unless that has no such value.
pub(crate) fn of_field(ue: &Ue, i_rep: u8, probe: &mut impl Probe) -> Option<u8> {
    match ue.class {
        Class::NbIot => Some(2 * i_rep),
        Class::CeModeB => MODE_B_LEVEL.get(ue.max_repetitions as u8, i_rep, probe),
        Class::CeModeA if !ue.enhanced => {
            (i_rep < 4).then(|| MODE_A_LEVEL.read(ue.max_repetitions as u8, i_rep, probe))
        }
        _ => ENHANCED_LEVEL.get(i_rep, 0, probe),
    }
}

/// Likewise in a response. In LTE-M each step down halves the most (Tables 6.2-C, 6.2-D).
pub(crate) fn of_response(ue: &Ue, rar: &Rar, probe: &mut impl Probe) -> Option<u8> {
    let i_rep = rar.i_rep;
    let (table, top) = match ue.class {
        Class::Lte if rar.contention_free => return of_field(ue, i_rep, probe),
        Class::Lte => return Some(0),
        Class::NbIot => return Some(2 * i_rep),
        Class::CeModeA => (MODE_A_LEVEL, 3),
        Class::CeModeB => (MODE_B_LEVEL, 7),
    };
    let most = table.read(ue.max_repetitions as u8, top, &mut ());
    Some(most.saturating_sub(2 * top.checked_sub(i_rep)?))
}

const fn binomial(x: u32, y: u32) -> u32 {
    match y {
        0 => 1,
        _ if x < y => 0,
        _ => binomial(x - 1, y - 1) * x / y,
    }
}

const INDICES: usize = 106;

/// Each set of processes among `most`, by its size less 1 and its index. `offsets` are by size too.
const fn sets<const N: usize>(most: u32, offsets: &[Option<u32>]) -> [u8; N] {
    let (mut sets, mut set) = ([__; N], 1u32);
    while set < (1 << most) - 1 {
        let size = set.count_ones();
        if let (2.., Some(mut index)) = (size, offsets[size as usize - 1]) {
            let (mut rest, mut left) = (set, size);
            while rest != 0 {
                index += binomial(most - 1 - rest.trailing_zeros(), left);
                (rest, left) = (rest & (rest - 1), left - 1);
            }
            sets[(size as usize - 1) * (N / offsets.len()) + index as usize] = set as u8;
        }
        set += 1;
    }
    sets
}

pub(crate) const MODE_A_SET: Table = Table::list(
    "mode_a_set",
    "The processes of 2, 4 or 6 blocks in mode A, as a bit for each, by their combinatorial index (TS 36.213 8.0)",
    rules::MULTI_TB,
    8,
    Axis::counting("further", 8),
    &sets::<{ 7 * INDICES }>(8, &[None, Some(8), None, Some(36), None, Some(27), None]),
)
.with_columns(Axis::counting("index", INDICES as u32), INDICES)
.of(Values::Masks)
.needed_if(|it| it.lte_m);

pub(crate) const MODE_B_SET: Table = Table::list(
    "mode_b_set",
    "The processes of 2 or 3 blocks in mode B, as a bit for each, by their combinatorial index (TS 36.213 8.0)",
    rules::MULTI_TB,
    4,
    Axis::counting("further", 8),
    &sets::<18>(4, &[None, Some(0), Some(0)]),
)
.with_columns(Axis::counting("index", 6), 6)
.of(Values::Masks)
.needed_if(|it| it.lte_m);

/// The processes of a DCI for several blocks, as a bit for each; 0 if its fields name none.
pub(crate) fn process_set(ue: &Ue, further: u8, index: u8, probe: &mut impl Probe) -> u8 {
    match (ue.class, further) {
        (Class::NbIot, 1) => 0b11,
        (Class::CeModeB, 3) => 0b1111,
        (Class::CeModeA, 7) => u8::MAX,
        (Class::CeModeB, _) if index < 6 => MODE_B_SET.read(further, index, probe),
        (Class::CeModeA, _) if usize::from(index) < INDICES => {
            MODE_A_SET.read(further, index, probe)
        }
        _ => 0,
    }
}

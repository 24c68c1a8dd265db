//! Transmission mode 2: the blocks of a DCI 4, their layers and their precoder (TS 36.213 8.0).

use crate::asynchronous::laa::LAA_DISABLING_MCS;
use crate::declare::{__, Axis, Domain, Probe, Table};
use crate::redundancy::HIGHEST_SIZING_MCS;
use crate::{Blocks, Cell, Dci, Grant, rules};

const VALUES: usize = 53;
/// How many values of a DCI 7-0B's precoding field have a meaning, with two ports and with four.
pub const SHORT_VALUES: [u8; 2] = [7, VALUES as u8];
/// The value for two layers and index 0. With two ports, a DCI 7-0B has it as its last.
pub const TWO_LAYERS: u8 = FIRST_OF_RANK[0][1] as u8;

/// For one block and for two: the first value of the precoding field that has each rank.
///
/// From TS 36.212 Table 5.3.3.1.8-3, whose first row Table 5.3.3.1.16-2 extends for a DCI 7-0B.
/// Table 5.3.3.1.8-2, for two ports, is the start of each row.
const FIRST_OF_RANK: [[usize; 5]; 2] = [[0, 24, 40, 52, VALUES], [0, 0, 16, 28, 29]];

/// The rank and the codebook index of each value.
const MEANINGS: [[u8; 2 * VALUES]; 2] = {
    let (mut meanings, mut cell) = ([[__; 2 * VALUES]; 2], 0);
    while cell < 2 * VALUES {
        let (firsts, value, mut rank) = (FIRST_OF_RANK[cell / VALUES], cell % VALUES, 0);
        while rank < 5 && firsts[rank] <= value {
            rank += 1;
        }
        if rank < 5 {
            (meanings[0][cell], meanings[1][cell]) = (rank as u8, (value - firsts[rank - 1]) as u8);
        }
        cell += 1;
    }
    meanings
};

const PAIRED: Axis = Axis::counting("paired", 2);

const fn by_value(
    name: &'static str,
    doc: &'static str,
    width: u32,
    cells: &'static [u8],
) -> Table {
    Table::list(name, doc, rules::PRECODING, width, PAIRED, cells)
        .with_columns(Axis::counting("precoding", VALUES as u32), VALUES)
        .needed_if(|it| it.mimo)
}

pub(crate) const RANK: Table =
    by_value("rank", "The layers that a precoding field gives one or two blocks", 3, &MEANINGS[0]);
pub(crate) const PRECODER: Table =
    by_value("precoder", "The codebook index of a precoding field", 5, &MEANINGS[1]);

pub(crate) const PRECODING_VALUES: Table = Table::list(
    "precoding_values",
    "How many values of the precoding field have a meaning",
    rules::PRECODING,
    6,
    Axis { name: "ul_ports", width: 3, domain: Domain::Set(&[2, 4]) },
    &[6, 1, FIRST_OF_RANK[0][2] as u8, FIRST_OF_RANK[1][4] as u8],
)
.with_columns(PAIRED, 2)
.needed_if(|it| it.mimo);

/// Whether the DCI enables each block (TS 36.213 8.6.2). One for a single port has only the first.
#[inline(always)]
pub(crate) fn enabled_blocks(grant: &Grant, has_two: bool, is_laa: bool) -> [bool; 2] {
    let disabling = match grant.n_rb {
        _ if is_laa => LAA_DISABLING_MCS,
        2.. => 0,
        _ => HIGHEST_SIZING_MCS,
    };
    let second = grant.blocks != Blocks::First && grant.mcs2 != disabling;
    // In LAA that I_MCS in both blocks, with a CSI request, asks for the report alone.
    let is_report = is_laa && grant.csi && !second;
    [grant.blocks != Blocks::Second && !(has_two && grant.mcs == disabling && !is_report), second]
}

pub(crate) fn short_values(cell: &Cell) -> u8 {
    SHORT_VALUES[usize::from(cell.ul_ports == 4)]
}

/// The precoding field of `grant`, as the tables for four ports number it.
#[inline(always)]
pub(crate) fn precoding(cell: &Cell, grant: &Grant) -> u8 {
    let is_last = cell.ul_ports == 2 && grant.precoding + 1 == SHORT_VALUES[0];
    if is_last && grant.dci == Dci::Format70B { TWO_LAYERS } else { grant.precoding }
}

pub(crate) fn is_reserved(
    cell: &Cell,
    paired: bool,
    precoding: u8,
    probe: &mut impl Probe,
) -> bool {
    precoding >= PRECODING_VALUES.read(cell.ul_ports, paired.into(), probe)
}

/// How one block is mapped to the antenna ports.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Mapping {
    /// The layers of this block.
    pub layers: u8,
    /// The layers of the whole PUSCH.
    pub rank: u8,
    pub precoder: u8,
}

impl Mapping {
    /// The mapping that a DCI gives block `tb`. The second codeword has any odd layer.
    pub fn of(tb: u8, paired: bool, precoding: u8, probe: &mut impl Probe) -> Self {
        let rank = RANK.read(paired.into(), precoding, probe);
        let layers = if paired { (rank + tb) / 2 } else { rank };
        Self { layers, rank, precoder: PRECODER.read(paired.into(), precoding, probe) }
    }

    /// The mapping when a NACK resends the block without its partner.
    pub fn alone(self) -> Self {
        Self { rank: self.layers, precoder: 0, ..self }
    }
}

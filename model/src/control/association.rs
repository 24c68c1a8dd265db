//! Which uplink subframe acknowledges which downlink subframe (TS 36.213 10.1.3, 10.2).

use crate::declare::{__, Axis, Probe, Table};
use crate::hardware::Hardware;
use crate::pusch_timing::{FDD_DELAY, SHORT_LEAD};
use crate::{Cell, Config, rules};

/// The longest delay from a PDSCH to its HARQ-ACK.
pub const LONGEST_DELAY: u8 = 13;
/// The most subframes that a PDSCH has to be remembered for.
pub const OLDEST: u8 = LONGEST_DELAY - SHORT_LEAD;

/// Association sets: each uplink subframe n with its set K, in the order of the standard.
type Sets = &'static [(usize, &'static [u8])];

/// Table 10.1.3.1-1.
const TDD_SETS: [Sets; 7] = [
    &[(2, &[6]), (4, &[4]), (7, &[6]), (9, &[4])],
    &[(2, &[7, 6]), (3, &[4]), (7, &[7, 6]), (8, &[4])],
    &[(2, &[8, 7, 4, 6]), (7, &[8, 7, 4, 6])],
    &[(2, &[7, 6, 11]), (3, &[6, 5]), (4, &[5, 4])],
    &[(2, &[12, 8, 7, 11]), (3, &[6, 5, 4, 7])],
    &[(2, &[13, 12, 9, 8, 7, 5, 4, 11, 6])],
    &[(2, &[7]), (3, &[7]), (4, &[5]), (7, &[7]), (8, &[7])],
];

/// Table 10.1.3A-1.
const FDD_SETS: [Sets; 7] = [
    &[(2, &[6, 5]), (3, &[5, 4]), (4, &[4]), (7, &[6, 5]), (8, &[5, 4]), (9, &[4])],
    &[(2, &[7, 6]), (3, &[6, 5, 4]), (7, &[7, 6]), (8, &[6, 5, 4])],
    &[(2, &[8, 7, 6, 5, 4]), (7, &[8, 7, 6, 5, 4])],
    &[(2, &[11, 10, 9, 8, 7, 6]), (3, &[6, 5]), (4, &[5, 4])],
    &[(2, &[12, 11, 10, 9, 8, 7]), (3, &[7, 6, 5, 4])],
    &[(2, &[13, 12, 11, 10, 9, 8, 7, 6, 5, 4])],
    &[(2, &[8, 7]), (3, &[7, 6]), (4, &[6, 5]), (7, &[7]), (8, &[7, 6, 5])],
];

/// The sets with short processing time: what Table 10.1.3.1-1B leaves of the ordinary ones, and then its K^A.
const SPT_SETS: [Sets; 7] = [
    &[(3, &[3]), (4, &[3]), (8, &[3]), (9, &[3])],
    &[(2, &[6, 3]), (3, &[3]), (7, &[6, 3]), (8, &[3])],
    &[(2, &[7, 4, 6, 3]), (7, &[7, 4, 6, 3])],
    &[(2, &[7, 6, 5]), (3, &[5, 4]), (4, &[4, 3])],
    &[(2, &[8, 7, 11, 6]), (3, &[6, 5, 4, 3])],
    &[(2, &[12, 9, 8, 7, 5, 4, 11, 6, 3])],
    &[(2, &[6]), (3, &[4]), (4, &[4]), (7, &[6]), (8, &[3])],
];

/// The rows of the eIMTA tables: 8 for each of the references 2, 4 and 5, by the cell's own configuration.
const PAIRS: usize = 24;

/// Table 10.1.3.1-1A, with the reference and the cell's own configuration.
const EIMTA_SETS: &[(u8, u8, Sets)] = &[
    (2, 0, &[(2, &[7, 8, 4]), (7, &[7, 8, 4])]),
    (2, 1, &[(2, &[8, 4]), (7, &[8, 4])]),
    (2, 2, &[]),
    (2, 6, &[(2, &[6, 8, 4]), (7, &[8, 6, 4])]),
    (4, 0, &[(2, &[12, 7, 11, 8]), (3, &[7, 4, 5, 6])]),
    (4, 1, &[(2, &[12, 8, 11]), (3, &[7, 5, 6])]),
    (4, 3, &[(2, &[12, 8]), (3, &[4, 7])]),
    (4, 4, &[]),
    (4, 6, &[(2, &[12, 11, 8]), (3, &[4, 5, 6])]),
    (5, 0, &[(2, &[12, 7, 11, 13, 8, 4, 9, 5])]),
    (5, 1, &[(2, &[13, 12, 8, 11, 4, 9, 5])]),
    (5, 2, &[(2, &[13, 12, 9, 11, 5])]),
    (5, 3, &[(2, &[13, 12, 5, 4, 8, 9])]),
    (5, 4, &[(2, &[13, 5, 4, 6, 9])]),
    (5, 6, &[(2, &[13, 12, 11, 6, 8, 4, 9, 5])]),
];

const fn pair(reference: u8, own: u8) -> u8 {
    reference.saturating_sub(3) * 8 + own
}

/// Sets as rows of ROMs.
#[derive(Clone, Copy)]
struct Rows<const N: usize> {
    /// k, by downlink subframe.
    delays: [[u8; 10]; N],
    /// The place of k in its set, likewise.
    places: [[u8; 10]; N],
    /// M, by uplink subframe.
    sizes: [[u8; 10]; N],
}

impl<const N: usize> Rows<N> {
    const EMPTY: Self = Self { delays: [[__; 10]; N], places: [[__; 10]; N], sizes: [[__; 10]; N] };

    const fn fill(&mut self, row: usize, mut sets: Sets) {
        while let [(uplink, set), others @ ..] = sets {
            let mut place = 0;
            while place < set.len() {
                let downlink = (*uplink + 20 - set[place] as usize) % 10;
                (self.delays[row][downlink], self.places[row][downlink]) =
                    (set[place], place as u8);
                place += 1;
            }
            self.sizes[row][*uplink] = set.len() as u8;
            sets = others;
        }
    }

    const fn of(table: [Sets; N]) -> Self {
        let (mut rows, mut row) = (Self::EMPTY, 0);
        while row < N {
            rows.fill(row, table[row]);
            row += 1;
        }
        rows
    }
}

const TDD_ROWS: Rows<7> = Rows::of(TDD_SETS);
const FDD_ROWS: Rows<7> = Rows::of(FDD_SETS);
const SPT_ROWS: Rows<7> = Rows::of(SPT_SETS);
const EIMTA_ROWS: Rows<PAIRS> = {
    let (mut rows, mut table) = (Rows::EMPTY, EIMTA_SETS);
    while let [(reference, own, sets), others @ ..] = table {
        rows.fill(pair(*reference, *own) as usize, sets);
        table = others;
    }
    rows
};

/// With eIMTA, HARQ-ACK(i) runs first through the subframes that the cell's own set has too, and
/// then through K^A. Reference 5 has no channel selection, so it needs no order.
const EIMTA_ORDERS: [[u8; 10]; 16] = {
    let (mut orders, mut cell) = ([[__; 10]; 16], 0);
    while cell < 90 {
        let ((reference, own, _), downlink) = (EIMTA_SETS[cell / 10], cell % 10);
        let (row, delays) = (pair(reference, own) as usize, TDD_ROWS.delays[reference as usize]);
        let (added, own_places) = (EIMTA_ROWS.places[row], TDD_ROWS.places[own as usize]);
        let (mut order, mut other) = (if added[downlink] == __ { 0 } else { added[downlink] }, 0);
        while other < 10 && delays[downlink] != __ {
            let is_kept = delays[other] != __ && added[other] == __;
            let is_earlier = added[downlink] != __ || own_places[other] < own_places[downlink];
            let uplink = (downlink + delays[downlink] as usize) % 10;
            order +=
                (is_kept && is_earlier && (other + delays[other] as usize) % 10 == uplink) as u8;
            (orders[row][downlink], other) = (order, other + 1);
        }
        cell += 1;
    }
    orders
};

const fn by_config(name: &'static str, doc: &'static str, cells: &'static [[u8; 10]]) -> Table {
    Table::per_subframe(name, doc, rules::ACK_TIMING, 4, cells).needed_if(|it| it.pucch && it.tdd)
}

const fn by_pair(name: &'static str, doc: &'static str, cells: &'static [[u8; 10]]) -> Table {
    let table = Table::per_subframe(name, doc, rules::ACK_EIMTA, 4, cells);
    Table { rows: Axis::counting("row", PAIRS as u32), ..table }
        .needed_if(|it| it.pucch && it.eimta)
}

const fn for_spt(table: Table) -> Table {
    Table { rule: rules::SPT_CONTROL, ..table }.needed_if(|it| it.pucch && it.tdd && it.spt)
}

fn has_mixed_cells(hardware: &Hardware) -> bool {
    hardware.pucch && hardware.tdd && hardware.aggregates()
}

pub(crate) const ACK_DELAY: Table =
    by_config("ack_delay", "Table 10.1.3.1-1: k of a downlink subframe", &TDD_ROWS.delays);
pub(crate) const ACK_PLACE: Table = by_config(
    "ack_place",
    "Table 10.1.3.1-1: the place of a downlink subframe's k in its set",
    &TDD_ROWS.places,
);
pub(crate) const ACK_WINDOW: Table =
    by_config("ack_window", "Table 10.1.3.1-1: M of an uplink subframe", &TDD_ROWS.sizes)
        .giving("size");
pub(crate) const FDD_ACK_DELAY: Table =
    by_config("fdd_ack_delay", "Table 10.1.3A-1: k of an FDD cell's subframe", &FDD_ROWS.delays)
        .needed_if(has_mixed_cells);
pub(crate) const SPT_ACK_DELAY: Table = for_spt(by_config(
    "spt_ack_delay",
    "Table 10.1.3.1-1B, completed: k of a downlink subframe with short processing time",
    &SPT_ROWS.delays,
));
pub(crate) const SPT_ACK_PLACE: Table = for_spt(by_config(
    "spt_ack_place",
    "The place of a downlink subframe's k in its set, with short processing time",
    &SPT_ROWS.places,
));
pub(crate) const EIMTA_PLACE: Table = by_pair(
    "eimta_place",
    "Table 10.1.3.1-1A: the place of a downlink subframe in K^A. A row is 0, 8 or 16 for the DL-reference configuration 2, 4 or 5, plus the cell's own configuration",
    &EIMTA_ROWS.places,
);
pub(crate) const EIMTA_WINDOW: Table = by_pair(
    "eimta_window",
    "Table 10.1.3.1-1A: the size of K^A. A row is 0, 8 or 16 for the DL-reference configuration 2, 4 or 5, plus the cell's own configuration",
    &EIMTA_ROWS.sizes,
);
pub(crate) const EIMTA_ORDER: Table = by_pair(
    "eimta_order",
    "i of a downlink subframe's HARQ-ACK(i) with eIMTA. A row is 0, 8 or 16 for the DL-reference configuration 2, 4 or 5, plus the cell's own configuration",
    &EIMTA_ORDERS,
);

pub(crate) const DL_REFERENCE: Table = Table::list(
    "dl_reference",
    "Table 10.2-1, sets 1 to 3: the configuration that times a self-scheduled TDD cell's HARQ-ACK",
    rules::DL_REFERENCE,
    3,
    Axis::counting("primary_config", 7),
    [
        [0, 1, 2, 3, 4, 5, 6],
        [1, 1, 2, 4, 4, 5, 1],
        [2, 2, 2, 5, 5, 5, 2],
        [3, 4, 5, 3, 4, 5, 3],
        [4, 4, 5, 4, 4, 5, 4],
        [5, 5, 5, 5, 5, 5, 5],
        [6, 1, 2, 3, 4, 5, 6],
    ]
    .as_flattened(),
)
.with_columns(Axis::counting("own_config", 7), 7)
.needed_if(has_mixed_cells);

/// The row of a cell with eIMTA in the tables of K^A.
pub(crate) fn pair_of(cell: &Cell) -> u8 {
    pair(cell.eimta_reference, cell.tdd_config)
}

/// How the HARQ-ACK of one cell is timed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Timing {
    /// Its DL-reference configuration; none under an FDD primary cell.
    pub reference: Option<u8>,
    /// Whether it is a self-scheduled FDD cell, which has sets of its own.
    pub has_fdd_sets: bool,
    /// Whether its DCIs have a DAI.
    pub has_dai: bool,
    /// The keys of Table 10.2-1, if that gave the reference to a secondary cell.
    pub pair: Option<(u8, u8)>,
}

impl Timing {
    pub fn of(config: &Config, index: usize) -> Self {
        let (cell, primary) = (&config.cells[index], config.primary().ack_frame());
        // Sets 4 and 5 of Table 10.2-1, for cross-carrier scheduling, give the primary cell's.
        let is_own = index > 0 && config.scheduler(index) == index;
        let pair = primary.zip(cell.ack_frame()).filter(|_| is_own);
        let reference =
            pair.map(|(primary, own)| DL_REFERENCE.read(primary, own, &mut ())).or(primary);
        let has_dai = reference.is_some_and(|it| it != 0 || !cell.is_tdd());
        Self { reference, has_fdd_sets: is_own && !cell.is_tdd(), has_dai, pair }
    }

    /// Whether a window can have more than four subframes.
    pub fn is_long(&self) -> bool {
        self.reference == Some(5) || self.has_fdd_sets && matches!(self.reference, Some(2..=4))
    }

    /// Subframes from the downlink `subframe` to its HARQ-ACK, if it has one.
    pub fn delay(&self, subframe: u8, is_spt: bool, probe: &mut impl Probe) -> Option<u8> {
        let table = match self.reference {
            None => return Some(if is_spt { SHORT_LEAD } else { FDD_DELAY }),
            _ if is_spt => SPT_ACK_DELAY,
            _ if self.has_fdd_sets => FDD_ACK_DELAY,
            _ => ACK_DELAY,
        };
        table.get(self.reference?, subframe, probe)
    }
}

//! Where a cell and its UE sound, and on which antenna (TS 36.213 8.2, TS 36.211 5.5.3).

use super::cadence;
use crate::cases::Case;
use crate::config::BANDWIDTHS;
use crate::declare::{__, Axis, Domain, Probe, Table};
use crate::frame::{self, SECOND_SPECIAL, SubframeKind};
use crate::{Cell, Grant, SearchSpace, Srs, SrsSet, Time, rules};

/// T_SFC and the offsets of each srs-SubframeConfig.
type Subframes = &'static [(usize, &'static [usize])];

/// Table 5.5.3.3-1.
#[rustfmt::skip]
const FDD_SUBFRAMES: Subframes = &[
    (1, &[0]), (2, &[0]), (2, &[1]), (5, &[0]), (5, &[1]), (5, &[2]), (5, &[3]), (5, &[0, 1]),
    (5, &[2, 3]), (10, &[0]), (10, &[1]), (10, &[2]), (10, &[3]), (10, &[0, 1, 2, 3, 4, 6, 8]),
    (10, &[0, 1, 2, 3, 4, 5, 6, 8]),
];

/// Table 5.5.3.3-2.
#[rustfmt::skip]
const TDD_SUBFRAMES: Subframes = &[
    (5, &[1]), (5, &[1, 2]), (5, &[1, 3]), (5, &[1, 4]), (5, &[1, 2, 3]), (5, &[1, 2, 4]),
    (5, &[1, 3, 4]), (5, &[1, 2, 3, 4]), (10, &[1, 2, 6]), (10, &[1, 3, 6]), (10, &[1, 6, 7]),
    (10, &[1, 2, 6, 8]), (10, &[1, 3, 6, 9]), (10, &[1, 4, 6, 7]),
];

const fn marked(configs: Subframes) -> [[u8; 10]; 15] {
    let (mut marks, mut cell) = ([[__; 10]; 15], 0);
    while cell < configs.len() * 10 {
        let (period, mut offsets) = configs[cell / 10];
        while let [offset, others @ ..] = offsets {
            if cell % period == *offset {
                marks[cell / 10][cell % 10] = 1;
            }
            offsets = others;
        }
        cell += 1;
    }
    marks
}

const fn by_subframe(name: &'static str, doc: &'static str, cells: &'static [[u8; 10]]) -> Table {
    Table {
        rows: Axis::counting("config", 15),
        ..Table::per_subframe(name, doc, rules::SRS_CELL, 1, cells)
    }
}

pub(crate) const FDD_SRS_SUBFRAME: Table = by_subframe(
    "fdd_srs_subframe",
    "1 in the subframes that an FDD cell sounds in",
    &marked(FDD_SUBFRAMES),
)
.giving("is_srs_subframe")
.needed_if(|it| it.srs);
pub(crate) const TDD_SRS_SUBFRAME: Table = by_subframe(
    "tdd_srs_subframe",
    "1 in the subframes that a TDD cell sounds in",
    &marked(TDD_SUBFRAMES),
)
.giving("is_srs_subframe")
.needed_if(|it| it.srs && it.tdd);

pub(crate) const UPPTS_SYMBOLS: Table = Table::list(
    "uppts_symbols",
    "Table 4.2-1: the symbols of UpPTS that can be sounded",
    rules::SRS_PERIODIC,
    2,
    Axis::counting("cp", 2),
    [[1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2], [1, 1, 1, 1, 2, 2, 2, 2, __, __, __]].as_flattened(),
)
.with_columns(Axis::counting("special_subframe", 11), 11)
.needed_if(|it| it.srs && it.tdd);

/// Tables 5.5.3.2-1 to 5.5.3.2-4: the highest bandwidth, then m_SRS,0, N_1, N_2 and N_3 of each C_SRS.
#[rustfmt::skip]
const TREES: [(u8, [[u8; 4]; 8]); 4] = [
    (40, [[36, 3, 3, 1], [32, 2, 2, 2], [24, 6, 1, 1], [20, 5, 1, 1],
          [16, 4, 1, 1], [12, 3, 1, 1], [8, 2, 1, 1], [4, 1, 1, 1]]),
    (60, [[48, 2, 2, 3], [48, 3, 2, 2], [40, 2, 5, 1], [36, 3, 3, 1],
          [32, 2, 2, 2], [24, 6, 1, 1], [20, 5, 1, 1], [16, 4, 1, 1]]),
    (80, [[72, 3, 2, 3], [64, 2, 2, 4], [60, 3, 5, 1], [48, 2, 2, 3],
          [48, 3, 2, 2], [40, 2, 5, 1], [36, 3, 3, 1], [32, 2, 2, 2]]),
    (110, [[96, 2, 2, 6], [96, 3, 2, 4], [80, 2, 2, 5], [72, 3, 2, 3],
           [64, 2, 2, 4], [60, 3, 5, 1], [48, 2, 2, 3], [48, 3, 2, 2]]),
];

/// Each of those four columns by bandwidth and C_SRS, where the band fits the cell.
const COLUMNS: [[u8; BANDWIDTHS.len() * 8]; 4] = {
    let (mut columns, mut step) = ([[__; BANDWIDTHS.len() * 8]; 4], 0);
    while step < BANDWIDTHS.len() * 32 {
        let (cell, mut class) = (step / 4, 0);
        while BANDWIDTHS[cell / 8] > TREES[class].0 {
            class += 1;
        }
        if TREES[class].1[cell % 8][0] <= BANDWIDTHS[cell / 8] {
            columns[step % 4][cell] = TREES[class].1[cell % 8][step % 4];
        }
        step += 1;
    }
    columns
};

const fn by_band(name: &'static str, doc: &'static str, width: u32, cells: &'static [u8]) -> Table {
    let bandwidths = Axis { name: "n_rb", width: 7, domain: Domain::Set(BANDWIDTHS) };
    Table::list(name, doc, rules::SRS_ANTENNA, width, bandwidths, cells)
        .with_columns(Axis::counting("srs_bandwidth_config", 8), 8)
        .needed_if(|it| it.srs)
}

pub(crate) const SRS_BAND: Table = Table {
    rule: rules::SHORTENING,
    ..by_band(
        "srs_band",
        "m_SRS,0, the resource blocks that a cell keeps for sounding (TS 36.211 Tables 5.5.3.2-1 to 5.5.3.2-4)",
        7,
        &COLUMNS[0],
    )
};

const fn branches(name: &'static str, doc: &'static str, cells: &'static [u8]) -> Table {
    by_band(name, doc, 3, cells)
        .in_rom("srs_branches", "The parts into which each level divides a band for sounding")
}

pub(crate) const SRS_BRANCHES: [Table; 3] = [
    branches("srs_branches1", "N_1, the parts of the cell's band for sounding", &COLUMNS[1]),
    branches("srs_branches2", "N_2, the parts of each band of level 1", &COLUMNS[2]),
    branches("srs_branches3", "N_3, the parts of each band of level 2", &COLUMNS[3]),
];

pub(crate) fn band(cell: &Cell, probe: &mut impl Probe) -> Option<u8> {
    SRS_BAND.get(cell.n_rb, cell.srs_bandwidth_config, probe)
}

/// Whether the cell keeps the last symbol of `subframe` for sounding.
pub(crate) fn is_cell_subframe(cell: &Cell, subframe: u8, probe: &mut impl Probe) -> bool {
    let table = if cell.is_tdd() { TDD_SRS_SUBFRAME } else { FDD_SRS_SUBFRAME };
    cell.srs && cell.srs_subframe_config.is_some_and(|it| table.get(it, subframe, probe).is_some())
}

/// Whether an allocation overlaps the cell's band, which lies in the middle.
pub(crate) fn overlaps_band(cell: &Cell, rb_start: u8, n_rb: u8, probe: &mut impl Probe) -> bool {
    let (middle, half) = (cell.n_rb / 2, band(cell, probe).unwrap_or(0) / 2);
    rb_start < middle + half && rb_start + n_rb > middle - half
}

/// One symbol in which the UE may sound.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Instant {
    pub k_srs: u8,
    pub n_srs: u16,
}

/// The instants of `index` in the subframe `time`: in the symbol before the last, and in the last.
fn own_instants(
    cell: &Cell,
    index: u16,
    time: Time,
    probe: &mut impl Probe,
) -> [Option<Instant>; 2] {
    let subframe = time.subframe();
    let is =
        |subframe, kind| cell.is_tdd() && frame::is_kind(cell.tdd_config, subframe, kind, &mut ());
    let symbols = match is(subframe, SubframeKind::Special) {
        true => UPPTS_SYMBOLS.read(cell.cp as u8, cell.special_subframe, probe),
        false => (!is(subframe, SubframeKind::Downlink)).into(),
    };
    let switch_points =
        cell.frame().map(|_| 1 + u16::from(is(SECOND_SPECIAL, SubframeKind::Special)));
    [1, 0].map(|earlier| {
        let k_srs = subframe.checked_sub(earlier).filter(|_| earlier < symbols)?;
        let n_srs = cadence::srs_counter(index, switch_points, (time, k_srs), probe)?;
        Some(Instant { k_srs, n_srs })
    })
}

/// The same, but none outside the cell's subframes, if those are known.
pub(crate) fn instants(
    cell: &Cell,
    index: Option<u16>,
    time: Time,
    probe: &mut impl Probe,
) -> [Option<Instant>; 2] {
    let instants = index.map_or([None; 2], |index| own_instants(cell, index, time, probe));
    instants.map(|it| {
        it.filter(|_| {
            cell.srs_subframe_config.is_none() || is_cell_subframe(cell, time.subframe(), probe)
        })
    })
}

/// The subframe numbers in which `index` would sound but for the cell's subframes, and whether it ever does.
pub fn lost_subframes(cell: &Cell, index: u16) -> (Vec<u8>, bool) {
    let times = (0..320).map(Time::from_count);
    let due =
        times.filter(|&time| own_instants(cell, index, time, &mut ()).iter().any(Option::is_some));
    let is_lost =
        |it: &u8| cell.srs_subframe_config.is_some() && !is_cell_subframe(cell, *it, &mut ());
    let (lost, kept): (Vec<_>, Vec<_>) = due.map(Time::subframe).partition(is_lost);
    ((0..10).filter(|it| lost.contains(it)).collect(), !kept.is_empty())
}

/// The antenna of an SRS. Only trigger type 0 can hop, or be single.
pub(crate) fn antenna(
    cell: &Cell,
    &Srs { trigger, n_srs, .. }: &Srs,
    probe: &mut impl Probe,
) -> u8 {
    if !cell.srs_antenna_selection || cell.srs_single && trigger == 0 {
        return 0;
    } else if trigger == 1 {
        return (n_srs % 2) as u8;
    }
    let levels = SRS_BRANCHES.iter().take(cell.srs_bandwidth.into()).skip(cell.srs_hopping.into());
    let hops: u16 =
        levels.map(|it| u16::from(it.read(cell.n_rb, cell.srs_bandwidth_config, probe))).product();
    let sum = match hops % 4 {
        0 => {
            probe.case(Case::AntennaByQuotient);
            n_srs + n_srs / 2 + n_srs / hops
        }
        2 => n_srs + n_srs / 2,
        _ => n_srs,
    };
    (sum % 2) as u8
}

/// The set that an uplink DCI asks for, if the cell has that (Table 8.1-1).
pub(crate) fn requested_set(cell: &Cell, grant: &Grant, is_spatial: bool) -> Option<SrsSet> {
    let has_field = grant.space == SearchSpace::UeSpecific;
    match grant.srs_request {
        0 => None,
        set if is_spatial => (set <= cell.srs_sets_dci4).then_some(SrsSet::ALL[usize::from(set)]),
        _ => (has_field && cell.srs_set_dci0).then_some(SrsSet::Dci0),
    }
}

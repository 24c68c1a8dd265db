//! TTI bundling (TS 36.213 8.0, TS 36.321 5.4.2.1).
//!
//! A bundle may start at any uplink opportunity, so no subframe belongs to a process in advance.
//! Each process counts the opportunities since its own start, and a grant picks among them.

use crate::declare::{__, Axis, Probe, TDD_CONFIG, Table};
use crate::entity::GrantKind;
use crate::process::{Buffer, State};
use crate::{Cell, Mac, rules};

/// Opportunities in a bundle (TTI_BUNDLE_SIZE).
pub const BUNDLE_SIZE: u8 = 4;
/// The processes of bundles lie behind the ordinary ones, which Msg3 still needs.
pub const FIRST_BUNDLE: usize = 8;
/// The most processes that bundling has.
pub(crate) const MOST_BUNDLES: usize = 4;

/// Configurations 2 and 3 bundle only with PUSCH in UpPTS, and the others only without.
pub(crate) const BUNDLE_COUNT: Table = Table::list(
    "bundle_count",
    "Tables 8-1 and 8-1a: the number of HARQ processes with bundling",
    rules::BUNDLE_TIMING,
    3,
    TDD_CONFIG,
    &[3, 2, 2, 2, __, __, 3],
)
.needed_if(|it| it.tdd && it.bundling);

/// Configuration 0 has two opportunities more than its three bundles fill.
pub(crate) const BUNDLE_ROUND: Table = Table::list(
    "bundle_round",
    "Opportunities from a bundle's start to the next, by Tables 9.1.2-1, 8-2a and 8-2",
    rules::BUNDLE_TIMING,
    5,
    TDD_CONFIG,
    &[14, 8, 8, 8, __, __, 12],
)
.needed_if(|it| it.tdd && it.bundling);

pub(crate) const FDD_BUNDLE_COUNT: Table = Table::list(
    "fdd_bundle_count",
    "The number of HARQ processes with bundling in FDD, whose bundles fill the round",
    rules::BUNDLE_TIMING,
    3,
    Axis::counting("e_harq_pattern", 2),
    &[4, 3],
)
.needed_if(|it| it.bundling);

/// Whether the cell's frame structure can bundle (TS 36.331 6.3.2, ttiBundling).
pub(crate) fn is_possible(cell: &Cell) -> bool {
    let has_count = BUNDLE_COUNT.get(cell.tdd_config, 0, &mut ()).is_some();
    !cell.is_tdd() || has_count && cell.uppts_pusch == matches!(cell.tdd_config, 2 | 3)
}

/// The number of processes, and the opportunities in one round trip.
pub fn shape(mac: &Mac, cell: &Cell, probe: &mut impl Probe) -> (usize, u8) {
    if cell.is_tdd() {
        let count = BUNDLE_COUNT.read(cell.tdd_config, 0, probe);
        (count.into(), BUNDLE_ROUND.read(cell.tdd_config, 0, probe))
    } else {
        let count = FDD_BUNDLE_COUNT.read(mac.e_harq_pattern.into(), 0, probe);
        (count.into(), count * BUNDLE_SIZE)
    }
}

choice! {
    /// How well a process suits a grant, best first.
    #[derive(PartialOrd, Ord)]
    pub enum Claim {
        /// It holds a PDU, and its bundle would start now.
        Owner = "owner",
        /// It is empty, and its bundle would start now.
        InStep = "in_step",
        /// It is empty, and can move.
        Vacant = "vacant",
        /// It waits for nothing that it must send, and can move at the price of its PDU.
        Parked = "parked",
        /// It owes a retransmission at another time.
        Engaged = "engaged",
    }
}

impl Claim {
    fn of(buffer: &Buffer) -> Self {
        match (buffer.phase == 0, buffer.is_empty()) {
            (true, false) => Self::Owner,
            (true, true) => Self::InStep,
            _ if buffer.state == State::Empty => Self::Vacant,
            _ if buffer.owes_retransmission() => Self::Engaged,
            _ => Self::Parked,
        }
    }
}

/// Which of `buffers` takes a grant of `kind` that starts a bundle now, if any can.
pub(crate) fn allot<'a>(
    buffers: impl Iterator<Item = &'a Buffer> + Clone,
    kind: GrantKind,
) -> Option<(usize, Claim)> {
    let is_under_way =
        |it: &Buffer| (1..BUNDLE_SIZE).contains(&it.phase) && it.owes_retransmission();
    if buffers.clone().any(is_under_way) {
        return None;
    }
    let worst = if kind == GrantKind::SpsRetransmission { Claim::Owner } else { Claim::Parked };
    let best = buffers.map(Claim::of).enumerate().min_by_key(|(_, claim)| *claim);
    best.filter(|(_, claim)| *claim <= worst)
}

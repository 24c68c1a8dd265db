//! Redundancy versions (TS 36.213 8.6.1, TS 36.321 5.4.2.2).

use crate::declare::{__, Axis, Probe, Table};
use crate::rules;

/// The highest I_MCS that gives a modulation and a size. Those above only name an RV.
pub const HIGHEST_SIZING_MCS: u8 = 28;

const SEQUENCE: [u8; 4] = [0, 2, 3, 1];

pub(crate) const MCS_RV: Table = Table::list(
    "mcs_rv",
    "Table 8.6.1-1: the RV of an I_MCS, where it is not 0",
    rules::RV_FROM_MCS,
    2,
    Axis::counting("mcs", 32),
    &const {
        let mut versions = [__; 32];
        (versions[29], versions[30], versions[31]) = (1, 2, 3);
        versions
    },
)
.needed_if(|it| it.lte);

pub(crate) const RV_SEQUENCE: Table = Table::list(
    "rv_sequence",
    "The RV that CURRENT_IRV points at",
    rules::NON_ADAPTIVE,
    2,
    Axis::counting("irv", 4),
    &SEQUENCE,
)
.giving("rv")
.needed_if(|it| it.lte || it.lte_m);

pub(crate) const RV_POSITION: Table = Table::list(
    "rv_position",
    "The CURRENT_IRV that points at an RV",
    rules::ADAPTIVE,
    2,
    Axis::counting("rv", 4),
    &const {
        let mut positions = [0; 4];
        let mut irv = 0;
        while irv < 4 {
            positions[SEQUENCE[irv] as usize] = irv as u8;
            irv += 1;
        }
        positions
    },
)
.giving("irv")
.needed_if(|it| it.lte);

/// CURRENT_IRV after an adaptive grant with this I_MCS.
#[inline(always)]
pub(crate) fn irv_of_mcs(mcs: u8, probe: &mut impl Probe) -> u8 {
    RV_POSITION.read(MCS_RV.read(mcs, 0, probe), 0, probe)
}

#[inline(always)]
pub(crate) fn rv_of_irv(irv: u8, probe: &mut impl Probe) -> u8 {
    RV_SEQUENCE.read(irv % 4, 0, probe)
}

//! The periods and offsets of SR and SRS (TS 36.213 Tables 10.1.5-1 and 8.2-1 to 8.2-5).
//!
//! In each table the indices of a period T of 5 or more run from T less a constant. With that bias
//! added, an index is T plus its offset.

use crate::declare::{Axis, Probe, Table, Values};
use crate::{Time, rules};

/// The bias of sr-ConfigIndex.
pub const SR_BIAS: u16 = 5;
/// The first sr-ConfigIndex of period 2. The one two above has period 1.
pub const FIRST_SHORT_PERIOD_SR: u8 = 155;
/// The indices of period 2 in FDD, which come first.
pub const FDD_SHORT_PERIODS: u16 = 2;
/// Likewise in TDD.
pub const TDD_SHORT_PERIODS: u16 = 10;
/// The highest srs-ConfigIndex in FDD.
pub const LAST_FDD_INDEX: u16 = 636;
/// The highest srs-ConfigIndexAp in FDD.
pub const LAST_FDD_REQUEST_INDEX: u8 = 16;
const SHORTEST: u16 = 5;

pub(crate) const SRS_PAIR: Table = Table::list(
    "srs_pair",
    "Table 8.2-2: the two offsets of period 2 in TDD, as a bit for each",
    rules::SRS_PERIODIC,
    5,
    Axis::counting("index", TDD_SHORT_PERIODS as u32),
    &[0b00011, 0b00101, 0b00110, 0b01001, 0b01010, 0b10001, 0b10010, 0b01100, 0b10100, 0b11000],
)
.of(Values::Masks)
.needed_if(|it| it.srs && it.tdd);

/// The period of a biased index, if `count` is one of its instants.
fn period_at(biased: u16, count: u16) -> Option<u16> {
    let period = SHORTEST << (biased / SHORTEST).ilog2();
    (count % period == biased - period).then_some(period)
}

/// Whether `time` is an instant of this sr-ConfigIndex, whatever its direction.
pub(crate) fn is_sr_instant(index: u8, time: Time) -> bool {
    match index.checked_sub(FIRST_SHORT_PERIOD_SR) {
        None => period_at(u16::from(index) + SR_BIAS, time.count()).is_some(),
        Some(offset @ (0 | 1)) => time.subframe() % 2 == offset,
        Some(_) => true,
    }
}

/// n_SRS, if the symbol `k_srs` of the subframe `time` is an instant of this index (TS 36.211 5.5.3.2).
///
/// `switch_points` is N_SP; none in FDD.
pub(crate) fn srs_counter(
    index: u16,
    switch_points: Option<u16>,
    (time, k_srs): (Time, u8),
    probe: &mut impl Probe,
) -> Option<u16> {
    let short_periods = if switch_points.is_some() { TDD_SHORT_PERIODS } else { FDD_SHORT_PERIODS };
    if let Some(slow) = index.checked_sub(short_periods) {
        let period = period_at(slow + SHORTEST, 10 * time.sfn() + u16::from(k_srs))?;
        return Some(time.count() / period);
    }
    let Some(points) = switch_points else {
        return (u16::from(k_srs) % 2 == index).then_some(time.count() / 2);
    };
    let from_here = SRS_PAIR.read(index as u8, 0, probe) >> (k_srs % 5);
    let half = 2 * (points - 1) * u16::from(time.subframe() / 5);
    (from_here % 2 == 1).then_some(2 * points * time.sfn() + half + u16::from(from_here == 1))
}

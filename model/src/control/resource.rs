//! The PUCCH resource that follows from a reception (TS 36.213 10.1.2, 10.1.3).

use super::association::{self, ACK_DELAY, ACK_PLACE, ACK_WINDOW, EIMTA_PLACE, EIMTA_WINDOW};
use super::feedback::Survey;
use super::selection::Origin;
use super::window::Report;
use crate::config::BANDWIDTHS;
use crate::declare::{Axis, Domain, Probe, Table};
use crate::pusch_timing::FDD_DELAY;
use crate::{Resource, rules};

pub(crate) const CCE_BOUND: Table = Table::list(
    "cce_bound",
    "N_(c+1) = floor(N_RB * (12 c + 8) / 36), the CCEs up to OFDM symbol c",
    rules::PUCCH_RESOURCE,
    7,
    Axis { name: "n_rb", width: 7, domain: Domain::Set(BANDWIDTHS) },
    &const {
        let (mut bounds, mut cell) = ([0; BANDWIDTHS.len() * 4], 0);
        while cell < bounds.len() {
            bounds[cell] = (BANDWIDTHS[cell / 4] as usize * (12 * (cell % 4) + 8) / 36) as u8;
            cell += 1;
        }
        bounds
    },
)
.with_columns(Axis::counting("symbol", 4), 4)
.needed_if(|it| it.pucch && it.tdd);

impl Survey<'_> {
    /// The kind and the number of the resource.
    pub fn resource(&self, origin: Option<Origin>, probe: &mut impl Probe) -> (Resource, u16) {
        let Some(Origin { cell, report, is_next, is_second_list }) = origin else {
            return (Resource::None, 0);
        };
        if report.reception.sps {
            (Resource::SemiPersistent, is_next.into())
        } else if self.config.scheduler(cell) != 0 {
            (Resource::Listed, (report.reception.ari + 4 * u8::from(is_second_list)).into())
        } else {
            (
                Resource::Dynamic,
                self.region(report, probe) + u16::from(report.reception.n_cce + u8::from(is_next)),
            )
        }
    }

    /// What is added to the CCE of a DCI on the primary cell. TDD interleaves the subframes' CCEs.
    fn region(&self, report: &Report, probe: &mut impl Probe) -> u16 {
        let (cell, pucch) = (self.config.primary(), &self.config.pucch);
        // K^A of short processing time has one subframe, so its region is not interleaved.
        let ordinary =
            cell.frame().map_or(FDD_DELAY, |it| ACK_DELAY.read(it, report.subframe, &mut ()));
        if report.reception.spt && report.delay != ordinary {
            return pucch.nka_pucch_an;
        }
        let Some(own) = cell.frame() else { return pucch.n1_pucch_an };
        let is_added = cell.eimta && report.delay != ordinary;
        let (sizes, places, row, first) = if is_added {
            (EIMTA_WINDOW, EIMTA_PLACE, association::pair_of(cell), pucch.nka_pucch_an)
        } else {
            (ACK_WINDOW, ACK_PLACE, own, pucch.n1_pucch_an)
        };
        let size = sizes.read(row, self.air.subframe(), probe);
        let place = places.read(row, report.subframe, probe);

        let is_beyond =
            |symbol: &u8| report.reception.n_cce >= CCE_BOUND.read(cell.n_rb, *symbol, &mut ());
        let symbol = (0..3).filter(is_beyond).count() as u8;
        let lower = symbol.checked_sub(1).map_or(0, |it| CCE_BOUND.read(cell.n_rb, it, probe));
        let upper = CCE_BOUND.read(cell.n_rb, symbol, probe);
        let later = size.wrapping_sub(place + 1) % 16;
        (first + u16::from(later) * u16::from(lower) + u16::from(place) * u16::from(upper)) % 4096
    }
}

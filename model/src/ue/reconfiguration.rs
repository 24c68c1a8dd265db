//! What new settings, a jump in time and a MAC reset do to work in progress.

use super::{Model, ServingCell};
use crate::activation::Event as Activation;
use crate::declare::Probe;
use crate::hardware::Feature;
use crate::setup::Setup;
use crate::{Config, LEAD_SUBFRAMES, Time, pusch_timing};

impl Model {
    pub(crate) fn jump_observed(&mut self, time: Time, probe: &mut impl Probe) {
        self.now = time;
        self.has_untaken = false;
        self.engine.lookahead.age();
        self.adopt_next_config(true, probe);
    }

    #[cold]
    #[inline(never)]
    pub(super) fn adopt_next_config(&mut self, has_jumped: bool, probe: &mut impl Probe) {
        let config = self.next_config.take().unwrap_or(self.config);
        let old = std::mem::replace(&mut self.config, config);
        self.setups = std::array::from_fn(|index| Setup::of(&config, index));
        self.any_stti = Feature::ShortTti.is_used_by(&config);
        if config.sps != old.sps {
            self.schedule.cancel(probe);
            self.engine.job.active &= !self.engine.async_grant.pending.kind.is_semi_persistent();
        }
        if config.aul != old.aul {
            self.cells.iter_mut().for_each(|cell| cell.autonomous.cancel(probe));
        }
        let restarts = config.restarts(&old).map(|restarts| restarts || has_jumped);
        for (index, cell) in config.cells.iter().enumerate() {
            if restarts[index] {
                self.cells[index].state.handle(Activation::Restart, cell, probe);
                let ServingCell { state, bookings, short, channel, .. } = &mut self.cells[index];
                (*state, *bookings, *channel) = Default::default();
                (short.stti_state, short.sharing, short.skips) = Default::default();
                self.empty_cell(index, probe);
            } else if !cell.has_two_blocks() {
                self.cells[index].blocks[1] = Default::default();
            }
        }
        if restarts[0] {
            self.reset_mac(probe);
            self.control.released = false;
            self.progress = Default::default();
        }
        self.tidy(probe);
        self.choose_path();
    }

    fn choose_path(&mut self) {
        self.is_plain = Setup::is_plain(&self.config)
            && self.lead == LEAD_SUBFRAMES
            && !self.cells[0].bookings.is_busy();
    }

    /// Forgets the PDUs and grants of the cell `index`.
    pub(super) fn empty_cell(&mut self, index: usize, probe: &mut impl Probe) {
        self.cells[index].blocks = Default::default();
        self.forget_async_grants(index, probe);
        if usize::from(self.response.cell) == index {
            self.response.cancel(probe);
        }
    }

    /// TS 36.321 5.9. Only now can the lead time grow, since that leaves one subframe undecided.
    #[cold]
    pub(super) fn reset_mac(&mut self, probe: &mut impl Probe) {
        (0..Config::MOST_CELLS).for_each(|index| self.empty_cell(index, probe));
        self.schedule.cancel(probe);
        self.forget_control(probe);
        self.lead = pusch_timing::lead(&self.config);
        self.choose_path();
    }
}

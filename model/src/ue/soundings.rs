//! Decides the SRS of one subframe in every cell, and which PUSCH make way (TS 36.213 8.2).

use super::Model;
use super::signalling::Subframe;
use crate::cases::Case;
use crate::control::arbiter::{
    Event, FORMAT2, FULL_PUCCH, IN_GAP, MSG3, PRACH, PUSCH, REPEATING, TYPE1, WITHDRAWN,
};
use crate::control::sounding::{self, Instant};
use crate::declare::Probe;
use crate::frame::{self, SubframeKind};
use crate::{Config, Output, Shortened, Signal, Srs, SrsSet, Time, gap};

/// One cell's instants in a subframe.
#[derive(Clone, Copy, Default)]
struct Instants {
    /// Those of type 0, in the last two symbols.
    periodic: [Option<Instant>; 2],
    /// That of type 1, requested or not.
    reserved: Option<Instant>,
    is_requested: bool,
}

impl Model {
    /// Whether the UE can sound in the cell `index` at all.
    pub(super) fn can_sound(&self, index: usize) -> bool {
        let cell = &self.config.cells[index];
        cell.srs && cell.enabled && cell.uplink && self.is_active(index as u8)
    }

    fn instants(&self, index: usize, air: Time, probe: &mut impl Probe) -> Instants {
        if !self.can_sound(index) {
            return Instants::default();
        }
        let (cell, state) = (&self.config.cells[index], &self.cells[index].state);
        // A release spares the parameters of type 1 (TS 36.331 5.3.13).
        let periodic = cell
            .srs_config_index
            .filter(|_| !(self.control.released || cell.srs_single && state.srs_spent));
        let [first, last] =
            sounding::instants(cell, cell.srs_request_index.map(u16::from), air, probe);
        Instants {
            periodic: sounding::instants(cell, periodic, air, probe),
            reserved: first.or(last),
            is_requested: first.or(last).is_some() && state.srs_armed != SrsSet::None,
        }
    }

    /// Whether the cell's PUSCH leaves out its last symbol even if the UE does not sound there.
    fn is_punctured(&self, index: usize, air: Time, probe: &mut impl Probe) -> bool {
        let (cell, Some(pusch)) = (&self.config.cells[index], self.occupancy.sent[index]) else {
            return false;
        };
        let for_cell = sounding::is_cell_subframe(cell, air.subframe(), probe)
            && sounding::overlaps_band(cell, pusch.rb_start, pusch.n_rb, probe);
        let for_request = !pusch.msg3 && self.instants(index, air, &mut ()).reserved.is_some();
        if for_cell != for_request {
            probe.case(if for_cell { Case::ShortenedForCell } else { Case::ShortenedForRequest });
        }
        for_cell || for_request
    }

    /// Whether some PUSCH takes the last symbol, so that no cell can sound.
    fn is_last_symbol_taken(&self, air: Time) -> bool {
        (0..Config::MOST_CELLS).any(|index| {
            self.occupancy.sent[index].is_some()
                && !self.is_punctured(index, air, &mut ())
                && self.instants(index, air, &mut ()).periodic[1].is_none()
        })
    }

    /// Whether an SRS of type 1 is sent unless a PUCCH stops it.
    pub(super) fn will_answer_request(&self, air: Time) -> bool {
        let answers = |index: usize| {
            self.instants(index, air, &mut ()).is_requested
                && !self.is_withdrawn(&self.setups[index], air, &mut ())
                && !self.cells[index].state.prach_due
        };
        (0..Config::MOST_CELLS).any(answers)
            && !self.occupancy.has_msg3
            && !self.is_last_symbol_taken(air)
    }

    pub(super) fn sound(&mut self, subframe: &Subframe, probe: &mut impl Probe) {
        let (time, config) = (subframe.air, self.config);
        if !config.serving().any(|(_, cell)| cell.srs) {
            return;
        }
        let is_taken = self.is_last_symbol_taken(time);
        for (index, cell) in config.serving().filter(|(_, cell)| cell.srs) {
            let instants = self.instants(index, time, probe);
            let mut is_shortened = self.is_punctured(index, time, probe);
            for instant in instants.periodic.into_iter().flatten() {
                if !(cell.srs_single && self.cells[index].state.srs_spent) {
                    let srs = Srs { n_srs: instant.n_srs, k_srs: instant.k_srs, ..Srs::default() };
                    is_shortened |= self.offer_srs(
                        subframe,
                        index,
                        srs,
                        (is_taken, instants.is_requested),
                        probe,
                    );
                }
            }
            if let Some(Instant { k_srs, n_srs }) =
                instants.reserved.filter(|_| instants.is_requested)
            {
                let set = std::mem::replace(&mut self.cells[index].state.srs_armed, SrsSet::None);
                let srs = Srs { trigger: 1, set, k_srs, n_srs, ..Srs::default() };
                is_shortened |= self.offer_srs(subframe, index, srs, (is_taken, false), probe);
            }
            if is_shortened && self.occupancy.sent[index].is_some() {
                self.announcements.add(Output::Shortened(Shortened { cell: index as u8, time }));
            }
        }
    }

    /// Returns whether `srs` is sent.
    fn offer_srs(
        &mut self,
        subframe: &Subframe,
        index: usize,
        mut srs: Srs,
        (is_taken, is_outranked): (bool, bool),
        probe: &mut impl Probe,
    ) -> bool {
        let (setup, state, time) = (self.setups[index], self.cells[index].state, subframe.air);
        let (cell, is_last) = (&setup.cell, srs.k_srs == time.subframe());
        // Without a command, type 0 keeps out of every subframe that could be a downlink one.
        let is_in_doubt = srs.trigger == 0
            && cell.eimta
            && !state.has_pattern
            && frame::is_kind(
                cell.eimta_reference,
                time.subframe(),
                SubframeKind::Downlink,
                &mut (),
            );
        let has_pusch = self.occupancy.sent[index].is_some();
        let conditions = conditions! {
            TYPE1: is_outranked,
            IN_GAP: gap::effect(&setup, time, 0, &mut ()).silent,
            WITHDRAWN: self.is_withdrawn(&setup, time, &mut ()) || is_in_doubt && !has_pusch,
            REPEATING: self.occupancy.is_repeating,
            MSG3: self.occupancy.has_msg3,
            PRACH: state.prach_due,
            PUSCH: is_taken || !is_last && self.occupancy.sent.iter().any(Option::is_some),
            FORMAT2: subframe.has_format2(),
            FULL_PUCCH: subframe.format.is_some() && !(subframe.is_shortened && is_last),
        };
        if self
            .arbitrate(Event::Srs, conditions, subframe.dropped(Signal::Srs, setup.index), probe)
            .is_none()
        {
            return false;
        }
        if is_in_doubt {
            probe.case(Case::SoundedWithPusch);
        }
        if !is_last {
            probe.case(Case::FirstSymbol);
        }
        srs.antenna = sounding::antenna(cell, &srs, probe);
        self.cells[index].state.srs_spent |= cell.srs_single && srs.trigger == 0;
        self.announcements.add(Output::Srs(Srs { cell: setup.index, time, ..srs }));
        true
    }
}

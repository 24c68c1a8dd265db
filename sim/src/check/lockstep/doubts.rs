//! The parts of the model's state that may not be the device's.
//!
//! A time is the first subframe that is free of the doubt. The default doubts nothing.

use harqgen_model::Config;

use super::traits::Traits;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct CellDoubts {
    /// The grants that wait for their subframe.
    pub grants: u64,
    /// The synchronous PDUs. This ends when model and device have agreed for a PDU's life.
    pub buffers: u64,
    /// A bit for each named process of each block.
    pub processes: u32,
    /// Likewise, those whose last PHICH has no row. The model takes that for a NACK.
    pub unheard: u32,
    pub activity: bool,
    /// The delay of the activation that has ended that doubt, which outlasts a MAC reset.
    pub waking: u64,
    /// What an empty process keeps: its NDI, and a bundle's place in the round.
    pub leftovers: bool,
    /// The PDU of a response, which leaves such an NDI in force.
    pub response: u64,
    pub has_responded: bool,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Doubts {
    pub cells: [CellDoubts; Config::MOST_CELLS],
    /// Whether anything has been doubted since the last reset of the block.
    pub has_any: bool,
    /// The settings, which registers can change.
    pub settings: bool,
    /// The count of frames that numbers TDD processes.
    pub numbering: bool,
    pub pattern: u64,
    pub schedule: bool,
    /// Whether MAC has data, and the count of empty PDUs that follows from that.
    pub data: bool,
    pub empty_pdus: bool,
    pub autonomous: bool,
    /// The job of the repetition engine.
    pub engine: bool,
    /// The last subframe in which that may have been under way.
    pub engine_seen: u64,
    pub acks: u64,
    pub reports: u64,
    pub srs_requests: u64,
    pub srs_spent: bool,
    /// Whether a scheduling request is pending, and its counter and timer.
    pub request: bool,
    /// Its triggers. A PDU that is built while they are in doubt settles nothing.
    pub triggers: u64,
    /// Whether the resources for SR, CSI and SRS are released.
    pub release: bool,
    /// Whatever control information was announced before one of these was settled.
    pub control: u64,
}

pub(super) fn extend(until: &mut u64, time: u64) {
    *until = time.max(*until);
}

impl Doubts {
    /// Doubts the synchronous PDUs of a cell.
    pub fn unsettle(&mut self, traits: &Traits, index: usize, now: u64) {
        let cell = &mut self.cells[index];
        extend(&mut cell.buffers, now + traits.cells[index].life);
        (cell.processes, cell.leftovers, self.has_any) = (u32::MAX, true, true);
    }

    /// Doubts all that a grant for the cell can change.
    pub fn doubt_cell(&mut self, traits: &Traits, index: usize, now: u64) {
        let until = now + traits.cells[index].reach;
        extend(&mut self.cells[index].grants, until);
        self.unsettle(traits, index, until);
        if index == 0 {
            (self.schedule, self.engine) = (traits.config.sps.enabled, traits.has_engine);
            extend(&mut self.engine_seen, until);
        }
        self.autonomous |= index > 0;
    }

    pub fn doubt_cells(&mut self, traits: &Traits, now: u64) {
        for (index, _) in traits.config.serving() {
            self.doubt_cell(traits, index, now);
        }
    }

    pub fn doubt_acks(&mut self, traits: &Traits, now: u64) {
        extend(&mut self.acks, now + traits.ack_reach);
        self.has_any = true;
    }

    pub fn doubt_control(&mut self, traits: &Traits, now: u64) {
        self.doubt_acks(traits, now);
        extend(&mut self.reports, now + 5);
        extend(&mut self.triggers, now + 5);
        (self.request, self.release, self.srs_spent) = (true, true, true);
    }

    pub fn doubt_everything(&mut self, traits: &Traits, now: u64) {
        self.doubt_cells(traits, now);
        self.doubt_control(traits, now);
        extend(&mut self.pattern, now + traits.pattern_reach);
        (self.data, self.empty_pdus) = (true, true);
        for (index, cell) in self.cells.iter_mut().enumerate() {
            cell.activity = index > 0;
        }
    }

    /// Keeps only those that outlast a MAC reset (TS 36.321 5.9).
    pub fn reset_mac(&mut self) {
        let cells = self.cells.map(|it| CellDoubts {
            activity: it.activity,
            waking: it.waking,
            ..CellDoubts::default()
        });
        let Self { has_any, settings, numbering, pattern, data, srs_spent, .. } = *self;
        let lasting =
            Self { has_any, settings, numbering, pattern, data, srs_spent, ..Self::default() };
        *self = Self { cells, empty_pdus: data, ..lasting };
    }
}

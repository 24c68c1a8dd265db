//! The model's own steps, taken one at a time from any state, for a checker that knows the state
//! only in part. Not a stable interface.

use super::Model;
use super::transmission::Occasion;
use crate::activation::State as Activity;
use crate::entity::PendingGrant;
use crate::process::{Buffer, Process};
use crate::random_access::Response;
use crate::setup::Setup;
use crate::{
    Config, ConfigError, DropReason, Grant, Input, Output, Pusch, Rar, RejectReason, SearchSpace,
    Time, frame, gap, phich, pusch_timing,
};

/// A subframe in which a synchronous process can transmit.
#[derive(Debug, Clone, Copy)]
pub struct Opportunity {
    /// That process.
    pub process: u8,
    /// Subframes to its PHICH.
    pub phich_delay: u8,
    /// I_PHICH.
    pub i_phich: u8,
    /// Whether the scheduling cell has that PHICH.
    pub is_answered: bool,
}

/// What bears on an occasion beside the buffer and the grant.
#[derive(Debug, Clone, Copy, Default)]
pub struct Conditions {
    /// A gap covers the occasion.
    pub in_gap: bool,
    /// Its PHICH cannot be heard.
    pub misses_phich: bool,
    /// The physical layer sends nothing, and MAC does not know.
    pub suppression: Option<DropReason>,
    /// MAC has no data for a configured grant.
    pub no_data: bool,
}

/// One cell of a UE whose cells are all active, and which remembers nothing between calls.
#[derive(Debug, Clone)]
pub struct Trial {
    ue: Model,
    setup: Setup,
}

impl Trial {
    /// The cell `index` of `config`.
    pub fn new(config: Config, index: usize) -> Result<Self, ConfigError> {
        let mut ue = Model::new(config, Time::default())?;
        ue.cells.iter_mut().for_each(|cell| cell.state.activity = Activity::Active);
        Ok(Self { setup: ue.setups[index], ue })
    }

    /// What each subframe from SFN 0 on offers.
    pub fn opportunities(&self) -> impl Iterator<Item = Option<Opportunity>> + use<> {
        let (setup, mut state) = (self.setup, self.ue.cells[usize::from(self.setup.index)].state);
        (0..).map(Time::from_count).map(move |time| {
            let subframe = time.subframe();
            let is_open = frame::carries_pusch(&setup.cell, subframe, &mut ());
            let opportunity = is_open.then(|| Opportunity {
                process: state.process(&setup, time, 0, &mut ()) as u8,
                phich_delay: phich::delay(&setup, subframe, &mut ()),
                i_phich: phich::set(&setup, subframe, &mut ()),
                is_answered: setup.scheduler == setup.index || phich::exists(&setup, time, &mut ()),
            });
            if subframe == 9 {
                state.end_frame(&setup, time, &mut ());
            }
            opportunity
        })
    }

    /// What the gaps and the scheduling cell make of `opportunity` at `air`.
    #[inline]
    pub fn conditions(&self, air: Time, opportunity: Opportunity) -> Conditions {
        let gap = gap::effect(&self.setup, air, opportunity.phich_delay, &mut ());
        let misses_phich = gap.misses_phich || !opportunity.is_answered;
        Conditions { in_gap: gap.silent, misses_phich, ..Conditions::default() }
    }

    /// Whether a DCI in `space` has a UL index.
    #[inline]
    pub fn has_ul_index(&self, space: SearchSpace) -> bool {
        pusch_timing::has_ul_index(&self.setup, space)
    }

    /// Subframes to the PUSCH of a DCI that comes `now`, or to that of its UL index LSB.
    #[inline]
    pub fn grant_delay(&self, now: Time, lsb: bool) -> Option<u8> {
        pusch_timing::grant_delay(&self.setup, now.subframe(), lsb, &mut ())
    }

    /// Whether a UE with empty buffers takes `grant`, and if so whether that leaves a grant pending.
    pub fn admit(&mut self, now: Time, grant: Grant) -> Result<bool, RejectReason> {
        self.ue.now = now;
        self.ue.push(Input::Grant(grant)).map_err(|rejected| rejected.reason)?;
        let processes = &mut self.ue.cells[usize::from(grant.cell)].blocks[0];
        let filled = processes.iter_mut().filter(|process| process.pending.is_taken());
        Ok(filled.map(|process| process.pending = PendingGrant::default()).count() > 0)
    }

    /// Subframes to the PUSCH of a response that comes `now`, unless the UE refuses that.
    pub fn response_delay(&mut self, now: Time, rar: Rar) -> Option<u8> {
        self.ue.now = now;
        self.ue.push(Input::Rar(rar)).ok()?;
        let mut response: Response = std::mem::take(&mut self.ue.response);
        (crate::LEAD_SUBFRAMES..u8::MAX).find(|delay| {
            let uplink = frame::is_uplink(&self.setup.cell, (now.subframe() + delay) % 10, &mut ());
            response.tick(uplink, false, &mut ()).is_some()
        })
    }

    /// What a DCI 0 leaves for its occasion.
    pub fn pending(&self, grant: &Grant) -> PendingGrant {
        PendingGrant::of(grant, &self.setup, false, [true, false])[0]
    }

    /// Gives `buffer` its PHICH, and then takes it through its next occasion.
    pub fn serve(
        &mut self,
        (mut buffer, ack): (Buffer, bool),
        pending: &PendingGrant,
        conditions: Conditions,
    ) -> (Buffer, Option<Pusch>) {
        let (ue, mut setup) = (&mut self.ue, self.setup);
        (setup.scheduler, setup.is_signalling) = (setup.index, false);
        let is_uplink = |it: &Time| frame::is_uplink(&setup.cell, it.subframe(), &mut ());
        let time = (0..10).map(Time::from_count).find(is_uplink).unwrap_or_default();
        let Conditions { in_gap, misses_phich, suppression, no_data } = conditions;
        let occasion = Occasion {
            in_gap,
            misses_phich,
            suppression,
            ..ue.occasion(&setup, time, 0, false, &mut ())
        };
        buffer.feedback(ack, &mut ());
        *ue.process(occasion) = Process { buffer, ..Process::default() };
        ue.schedule.no_data = no_data;
        ue.announcements.clear();
        ue.serve(&setup, occasion, pending, &mut ());
        let pusch = ue.announcements.as_slice().iter().find_map(|output| match output {
            Output::Pusch(pusch) => Some(*pusch),
            _ => None,
        });
        (std::mem::take(ue.process(occasion)).buffer, pusch)
    }
}

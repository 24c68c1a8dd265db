//! The UE's uplink, one subframe at a time.

mod advice;
mod async_grants;
mod dispatch;
mod grants;
mod notices;
mod occasion;
mod plain;
pub mod queries;
mod reception;
mod reconfiguration;
mod signalling;
mod soundings;
mod spucch;
mod stti;
mod transmission;
pub mod trial;
mod waiting;

pub use grants::Target;
use stti::ShortLane;

use crate::activation::{Event as Activation, State as Activity};
use crate::asynchronous::MOST_PROCESSES;
use crate::asynchronous::autonomous::{AulShared, Autonomous};
use crate::asynchronous::grant_ext::{AsyncGrant, GrantExt};
use crate::asynchronous::grant_queue::{Bookings, Ring};
use crate::asynchronous::job::Engine;
use crate::asynchronous::laa::{Occupation, TRIGGERED_OFFSETS, Triggers};
use crate::asynchronous::narrowband::Wait;
use crate::asynchronous::short::{Progress, SUBSLOTS};
use crate::asynchronous::short_ack::{Carried, SttiAck};
use crate::cases::Case;
use crate::cell_state::CellState;
use crate::control::Control;
use crate::control::occupancy::{Occupancy, UciPusch};
use crate::control::window::Reception;
use crate::declare::Probe;
use crate::hardware::Feature;
use crate::output::Announcements;
use crate::process::Process;
use crate::random_access::Response;
use crate::setup::Setup;
use crate::sps::Schedule;
use crate::{
    Config, ConfigError, Grant, Input, LEAD_SUBFRAMES, Output, Rejected, Time, pusch_timing,
};

/// One cell's part of the UE.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ServingCell {
    pub state: CellState,
    /// The processes of each transport block.
    pub blocks: [[Process; MOST_PROCESSES]; 2],
    /// What it received, by time; `state` says which entries hold anything.
    history: [Reception; notices::HISTORY],
    pub bookings: Bookings,
    /// Its grants for subframes; `bookings` says which entries hold anything.
    pub async_grants: Ring,
    pub short: ShortLane,
    pub triggers: Triggers,
    /// The grants that wait for trigger B, by their k; `triggers` says which entries hold anything.
    held: [Grant; TRIGGERED_OFFSETS],
    pub channel: Occupation,
    pub autonomous: Autonomous,
}

impl ServingCell {
    /// Whether a PUSCH, a HARQ-ACK or a requested SRS may still follow, whatever its processes hold.
    fn is_busy(&self) -> bool {
        self.state.is_busy()
            || self.bookings.is_busy()
            || self.triggers.is_busy()
            || self.short.stti_state.is_busy()
    }
}

/// The uplink timing and HARQ of one UE.
#[derive(Debug, Clone)]
pub struct Model {
    config: Config,
    next_config: Option<Config>,
    pub(crate) setups: [Setup; Config::MOST_CELLS],
    /// Whether the configuration is plain, and has the lead time of such a one.
    is_plain: bool,
    /// Whether some cell has a short TTI.
    any_stti: bool,
    now: Time,
    pub(crate) lead: u8,
    pub(crate) cells: [ServingCell; Config::MOST_CELLS],
    pub(crate) response: Response,
    pub(crate) schedule: Schedule,
    pub(crate) control: Control,
    /// The asynchronous part of the configured grant.
    pub(crate) schedule_ext: GrantExt,
    pub(crate) engine: Engine,
    /// The wait of each NB-IoT process, and the grant that waits.
    pub(crate) waits: [Wait; 2],
    pub(crate) waiting: [AsyncGrant; 2],
    pub(crate) progress: Progress,
    /// The short PDSCH by the short TTI that acknowledges them; `progress` says which entries hold anything.
    stti_acks: Ring<SttiAck>,
    /// The HARQ-ACK of whole subframes, likewise.
    carried: Ring<Carried>,
    /// The short PUSCH that can carry control information in the short TTI being decided.
    stti_uci_pusch: Option<UciPusch>,
    pub(crate) aul_shared: AulShared,
    /// Whether a cell has drawn a start offset for the subframe being decided.
    has_drawn: bool,
    occupancy: Occupancy,
    announcements: Announcements,
    /// Whether those are of short strobes, and have not been returned.
    has_untaken: bool,
}

impl Model {
    /// A UE with empty buffers, in the subframe `start`.
    pub fn new(config: Config, start: Time) -> Result<Self, ConfigError> {
        config.validate()?;
        Ok(Self {
            config,
            next_config: None,
            setups: std::array::from_fn(|index| Setup::of(&config, index)),
            is_plain: Setup::is_plain(&config),
            any_stti: Feature::ShortTti.is_used_by(&config),
            now: start,
            lead: pusch_timing::lead(&config),
            cells: Default::default(),
            response: Response::default(),
            schedule: Schedule::default(),
            control: Control::default(),
            occupancy: Occupancy::default(),
            schedule_ext: GrantExt::default(),
            engine: Engine::default(),
            waits: Default::default(),
            waiting: Default::default(),
            progress: Progress::default(),
            stti_acks: Ring::default(),
            carried: Ring::default(),
            stti_uci_pusch: None,
            aul_shared: AulShared::default(),
            has_drawn: false,
            announcements: Announcements::new(),
            has_untaken: false,
        })
    }

    /// The current subframe.
    #[inline]
    pub fn now(&self) -> Time {
        self.now
    }

    /// How many subframes ahead a step decides: 4, or 3 with the features that need it.
    /// LAA cells have [`Ue::trigger_lead`](crate::Ue::trigger_lead) instead.
    pub fn lead(&self) -> u8 {
        self.lead
    }

    /// The configuration in force.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// Takes an event of the current subframe. A rejected one changes nothing.
    #[inline]
    pub fn push(&mut self, input: Input) -> Result<(), Rejected> {
        self.receive(input, &mut ())
    }

    /// Ends the current subframe, and returns what that settles for later ones.
    #[inline]
    pub fn step(&mut self) -> &[Output] {
        self.step_observed(&mut ())
    }

    /// What each [`Input::ShortStrobe`] since the last call has settled. If nobody asks for that,
    /// the next step returns it.
    pub fn take_settled(&mut self) -> &[Output] {
        if std::mem::take(&mut self.has_untaken) { self.announcements.as_slice() } else { &[] }
    }

    /// Moves to `time` without ending the current subframe, and resets MAC, as a handover does.
    pub fn jump(&mut self, time: Time) {
        self.jump_observed(time, &mut ());
    }

    /// Puts `config` in force from the next subframe.
    ///
    /// A PDU keeps the limit that it started with. A change to the primary cell, to bundling, to
    /// `ue` or to `short` resets MAC, one to a secondary cell empties that cell, and one to SPS or to
    /// `aul` clears that grant. Transmission modes, sounding and the PUCCH can change without
    /// any of that.
    pub fn reconfigure(&mut self, config: Config) -> Result<(), ConfigError> {
        config.validate()?;
        self.next_config = Some(config);
        Ok(())
    }

    /// Whether anything is outstanding. A configured or autonomous grant and periodic sounding do not count.
    pub fn is_busy(&self) -> bool {
        let mut processes = self.cells.iter().flat_map(|cell| cell.blocks.as_flattened());
        !processes.all(Process::is_idle)
            || self.response.is_waiting()
            || self.control.is_busy()
            || self.cells.iter().any(ServingCell::is_busy)
            || self.engine.job.is_busy()
            || self.waits.iter().any(Wait::is_busy)
            || self.progress.is_busy()
    }

    #[inline(always)]
    pub(crate) fn step_observed(&mut self, probe: &mut impl Probe) -> &[Output] {
        if self.is_plain {
            self.decide_plainly(probe);
        } else {
            self.step_cells(probe);
        }
        self.now = self.now.plus(1);
        if self.next_config.is_some() {
            self.adopt_next_config(false, probe);
        }
        self.announcements.as_slice()
    }

    #[inline(never)]
    fn step_cells(&mut self, probe: &mut impl Probe) {
        // With a shorter lead time, the subframe to decide is the one that was decided last.
        let wanted = pusch_timing::lead(&self.config);
        let lead = (wanted >= self.lead).then_some(self.lead);
        if lead.is_none() {
            probe.case(Case::LeadShortens);
            self.lead = wanted;
        }
        if !std::mem::take(&mut self.has_untaken) {
            self.announcements.clear();
        }
        if self.any_stti {
            self.pass_subslots(SUBSLOTS, probe);
        }
        if lead.is_some() && self.setups[0].is_signalling {
            self.decide_with_control(probe);
        } else {
            self.decide_cells(lead, probe);
        }
        if self.setups[0].is_signalling {
            self.promote();
            self.age();
        }
        self.age_async_grants(probe);
        for (setup, cell) in self.setups.iter().zip(&mut self.cells) {
            if cell.state.activity == Activity::Waking {
                cell.state.handle(Activation::Tick, &setup.cell, probe);
            }
            if self.now.subframe() == 9 && setup.cell.enabled && setup.cell.is_tdd() {
                cell.state.end_frame(setup, self.now, probe);
                cell.state.renew_pattern(&setup.cell, self.now, probe);
            }
        }
    }

    fn decide_cells(&mut self, lead: Option<u8>, probe: &mut impl Probe) {
        for index in 0..Config::MOST_CELLS {
            if self.config.cells[index].enabled {
                let setup = self.setups[index];
                let outcome = self.decide_ahead(&setup, lead, probe);
                if let Some(lead) = lead {
                    self.dispatch_subframe(&setup, setup.lead(lead), outcome, probe);
                }
            }
        }
    }

    fn decide_with_control(&mut self, probe: &mut impl Probe) {
        if self.lead == LEAD_SUBFRAMES {
            self.promote();
        }
        let (config, air) = (self.config, self.now.plus(self.lead));
        let survey = self.survey(&config, air, probe);
        self.occupancy = Occupancy::default();
        self.occupancy.is_repeating = survey.as_ref().is_some_and(|it| self.is_repeating(it));
        self.decide_cells(Some(self.lead), probe);
        self.conclude(air, survey.as_ref(), probe);
        self.occupancy.is_repeating = false;
    }

    /// Whether the cell `index` is in use. The primary cell always is.
    #[inline(always)]
    pub(crate) fn is_active(&self, index: u8) -> bool {
        let index = usize::from(index);
        index == 0 || self.cells[index].state.is_active(&self.config.cells[index])
    }

    /// Whether both the cell and the one that schedules it are.
    #[inline(always)]
    pub(crate) fn is_schedulable(&self, setup: &Setup) -> bool {
        self.is_active(setup.index) && self.is_active(setup.scheduler)
    }

    /// The ordinary process whose occasion is `delay` subframes from now.
    #[inline(always)]
    fn process_in(&self, setup: &Setup, delay: u8, probe: &mut impl Probe) -> usize {
        self.cells[usize::from(setup.index)].state.process(setup, self.now, delay, probe)
    }
}

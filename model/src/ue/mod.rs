//! The UE's uplink, one subframe at a time.

mod occasion;
mod reception;

use crate::bundling::{FIRST_BUNDLE, MOST_BUNDLES};
use crate::declare::Probe;
use crate::entity::GrantSlot;
use crate::frame::Numbering;
use crate::output::Announcements;
use crate::process::{Buffer, State};
use crate::random_access::Response;
use crate::sps::Schedule;
use crate::{Config, ConfigError, Input, Output, Rejected, Time, phich};

/// One HARQ process, with the grant that waits for its next occasion.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Process {
    pub buffer: Buffer,
    pub slot: GrantSlot,
}

/// The uplink timing and HARQ of one UE.
#[derive(Debug, Clone)]
pub struct Model {
    config: Config,
    next_config: Option<Config>,
    phich_resources: phich::Resources,
    now: Time,
    pub(crate) numbering: Numbering,
    pub(crate) processes: [Process; FIRST_BUNDLE + MOST_BUNDLES],
    pub(crate) response: Response,
    pub(crate) schedule: Schedule,
    announcements: Announcements,
}

impl Model {
    /// A UE with empty buffers, in the subframe `start`.
    pub fn new(config: Config, start: Time) -> Result<Self, ConfigError> {
        config.validate()?;
        Ok(Self {
            config,
            next_config: None,
            phich_resources: phich::Resources::of(&config.primary),
            now: start,
            numbering: Numbering::default(),
            processes: Default::default(),
            response: Response::default(),
            schedule: Schedule::default(),
            announcements: Announcements::new(),
        })
    }

    /// The current subframe.
    #[inline]
    pub fn now(&self) -> Time {
        self.now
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

    /// Moves to `time` without ending the current subframe, and resets MAC, as a handover does.
    pub fn jump(&mut self, time: Time) {
        self.jump_observed(time, &mut ());
    }

    /// Puts `config` in force from the next subframe.
    ///
    /// A PDU keeps the limit that it started with. A change to the cell or to bundling resets MAC,
    /// and one to SPS clears the configured grant.
    pub fn reconfigure(&mut self, config: Config) -> Result<(), ConfigError> {
        config.validate()?;
        self.next_config = Some(config);
        Ok(())
    }

    /// Whether no PDU, grant, response or PHICH is outstanding. A configured grant is none of these.
    pub fn is_idle(&self) -> bool {
        let at_rest = |it: &Process| it.buffer.state == State::Empty && !it.slot.is_taken();
        self.processes.iter().all(at_rest) && !self.response.is_waiting()
    }

    #[inline(always)]
    pub(crate) fn step_observed(&mut self, probe: &mut impl Probe) -> &[Output] {
        self.announcements.clear();
        self.decide_ahead(probe);
        self.now = self.now.plus(1);
        if self.config.primary.is_tdd() && self.now.subframe() == 0 {
            self.numbering = self.numbering.next_frame(&self.config.primary, probe);
        }
        if self.next_config.is_some() {
            self.adopt_next_config(probe);
        }
        self.announcements.as_slice()
    }

    pub(crate) fn jump_observed(&mut self, time: Time, probe: &mut impl Probe) {
        self.now = time;
        self.adopt_next_config(probe);
        self.restart(probe);
    }

    #[cold]
    fn adopt_next_config(&mut self, probe: &mut impl Probe) {
        let Some(config) = self.next_config.take() else { return };
        if config.sps != self.config.sps {
            self.schedule.cancel(probe);
        }
        if config.restarts(&self.config) {
            self.phich_resources = phich::Resources::of(&config.primary);
            self.restart(probe);
        }
        self.config = config;
    }

    fn restart(&mut self, probe: &mut impl Probe) {
        self.numbering = Numbering::default();
        self.reset_mac(probe);
    }

    /// TS 36.321 5.9.
    #[cold]
    fn reset_mac(&mut self, probe: &mut impl Probe) {
        self.processes = Default::default();
        self.response.cancel(probe);
        self.schedule.cancel(probe);
    }

    /// The ordinary process whose occasion is `delay` subframes from now.
    #[inline(always)]
    pub(crate) fn process_in(&self, delay: u8, probe: &mut impl Probe) -> usize {
        self.numbering.process(&self.config.primary, self.now, delay, probe)
    }
}

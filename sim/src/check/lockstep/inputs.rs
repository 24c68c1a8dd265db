//! What the inputs of a subframe put in doubt, and what they settle.

use harqgen_model::internal::{Feature, LEAD_SUBFRAMES, RELEASE_MCS, queries};
use harqgen_model::{Dci, Duplex, Grant, Input, RejectReason, Rnti};

use super::Lockstep;
use super::doubts::{Doubts, extend};
use super::traits::{PHICH_REACH, Traits};
use crate::check::completeness::Lack;
use crate::check::fields::{CELL, grant, rejected};
use crate::check::judge::Moment;
use crate::stimulus::Stimulus;
use crate::trace::Logged;
use crate::trace::kinds::{input, kind_of, output};

const LEAD: u64 = LEAD_SUBFRAMES as u64;

impl Lockstep<'_> {
    /// The model has taken them by now.
    pub(super) fn weigh_inputs(&mut self, moment: &Moment) {
        let now = moment.time;
        self.weigh_resets(moment);
        if self.profile.has_writes && self.model.block.ue().config() != &self.traits.config {
            self.traits = Traits::new(self.model.block.ue().config(), self.profile);
            if self.doubts.has_any || !self.profile.is_complete {
                self.doubts.doubt_everything(&self.traits, now + LEAD);
                // What was announced under the old settings cannot be weighed by the new ones.
                self.heard_from = (now + LEAD + 1, now + PHICH_REACH);
            }
        }
        if self.doubts.has_any || !self.profile.is_complete {
            moment
                .inputs
                .iter()
                .filter(|it| it.1.is_none())
                .for_each(|it| self.weigh_input(now, &it.0));
            moment
                .inputs
                .iter()
                .filter(|it| !it.1.is_none())
                .for_each(|it| self.doubt_input(now, it));
        } else if let Some(status) =
            moment.inputs.iter().rfind(|it| it.0.kind() == input::BUFFER_STATUS)
        {
            self.weigh_input(now, &status.0);
        }
        self.doubts.settings |= moment.is_lost && self.profile.has_writes;
        if moment.is_lost || self.doubts.settings {
            self.doubts.doubt_everything(&self.traits, now);
        }
        let Self { doubts, traits, profile, .. } = self;
        if !profile.has_input(input::PDSCH) {
            doubts.doubt_acks(traits, now);
        }
        if !profile.has_input(input::BUFFER_STATUS) {
            (doubts.data, doubts.empty_pdus) = (true, true);
        }
        if !profile.has_input(input::SR_REQUEST) {
            (doubts.request, doubts.triggers) = (true, u64::MAX);
        }
        if !profile.has_input(input::UPLINK_SETUP) {
            doubts.release |= self.model.block.is_released();
            doubts.srs_spent = true;
        }
    }

    fn weigh_resets(&mut self, moment: &Moment) {
        let (now, stimuli) = (moment.time, &self.subframe.stimuli);
        let is_mac_reset = |it: &Stimulus| matches!(*it, Stimulus::Word(word) if kind_of(word) == input::MAC_RESET);
        let is_reset = stimuli.contains(&Stimulus::Reset);
        if !is_reset && !stimuli.iter().any(is_mac_reset) {
            return;
        }
        if is_reset && now == self.first && self.profile.is_waveform {
            self.heard_from = (now, now);
        } else if self.doubts.has_any {
            self.heard_from =
                (now + LEAD, if is_reset && now == self.first { now } else { now + PHICH_REACH });
        }
        if is_reset {
            (self.doubts, self.has_no_data) = (Doubts::default(), false);
        } else {
            self.doubts.reset_mac();
            for (index, _) in self.traits.config.serving() {
                if now < self.doubts.cells[index].waking {
                    self.doubts.doubt_cell(&self.traits, index, now);
                }
            }
        }
    }

    fn was_refused(&self, cell: usize, reason: Option<RejectReason>) -> bool {
        self.observation.words.iter().any(|&word| {
            (kind_of(word), CELL.read(word) as usize) == (output::REJECTED, cell)
                && reason.is_none_or(|it| rejected::REASON.read(word) == it as u32)
        })
    }

    fn doubt_input(&mut self, now: u64, (row, lack): &(Logged, Lack)) {
        let Self { doubts, traits, .. } = self;
        let cell = Some(CELL.read(row.word) as usize).filter(|_| lack.lost & CELL.mask() == 0);
        let cells =
            traits.config.serving().map(|it| it.0).filter(|&it| cell.is_none_or(|cell| cell == it));
        match row.kind() {
            input::GRANT => cells.for_each(|cell| doubts.doubt_cell(traits, cell, now)),
            input::PHICH => cells.for_each(|cell| doubts.unsettle(traits, cell, now)),
            input::RAR => {
                doubts.doubt_cells(traits, now);
                doubts.cells.iter_mut().for_each(|cell| cell.has_responded = true);
            }
            input::PDSCH => doubts.doubt_acks(traits, now),
            input::PERIODIC_CSI => extend(&mut doubts.reports, now + LEAD + 1),
            _ => doubts.doubt_everything(traits, now),
        }
        doubts.has_any = true;
    }

    fn weigh_input(&mut self, now: u64, row: &Logged) {
        let index = CELL.read(row.word) as usize;
        let is_served = self.traits.config.cells.get(index).is_some_and(|cell| cell.enabled);
        let is_telling = is_served
            && match row.kind() {
                input::PHICH => false,
                // Most grants are synchronous and to the C-RNTI, and settle or doubt nothing.
                input::GRANT => {
                    self.traits.cells[index].is_named
                        || self.traits.cells[index].may_be_emptied
                        || now < self.doubts.cells[index].response
                        || grant::RNTI.read(row.word) != Rnti::Cell as u32
                }
                _ => true,
            };
        let Some(event) = is_telling.then(|| Input::from_word(row.word)).flatten() else { return };
        let is_refused = self.was_refused(index, None);
        let is_inactive = self.was_refused(index, Some(RejectReason::InactiveCell));
        let Self { doubts, traits, profile, .. } = self;
        let cell = traits.cells[index];
        match event {
            Input::Grant(grant) => self.weigh_grant(now, &grant, is_refused),
            Input::Rar(_) => {
                let own = &mut doubts.cells[index];
                own.has_responded = true;
                extend(&mut own.response, now + cell.reach + cell.life);
                // Another response may be waiting, and this one may overrule an activation.
                let mut cells = traits.config.serving().map(|(index, _)| doubts.cells[index]);
                if now < doubts.pattern && traits.pattern_reach > 0
                    || cells.any(|it| now < it.grants || it.activity)
                {
                    doubts.doubt_cells(traits, now);
                }
            }
            Input::Pdsch(_) => {
                // A PDSCH shows that its cell is active, unless the log tells of activations.
                let activities = [index, cell.scheduler].map(|it| (it > 0, doubts.cells[it]));
                let is_unsure = |(is_secondary, it): &(bool, super::doubts::CellDoubts)| {
                    *is_secondary
                        && (it.activity || now < it.grants || !profile.has_input(input::SCELL))
                };
                let may_differ = activities.iter().any(is_unsure)
                    && (is_inactive || profile.has_input(input::SCELL));
                let is_chained = traits.config.pucch.ack_repetition > 1
                    || traits.config.cells[index].short_processing_time;
                if may_differ || is_chained && now < doubts.acks {
                    doubts.doubt_acks(traits, now);
                }
            }
            Input::PeriodicCsi(_)
                if doubts.release && self.model.block.is_released() || now < doubts.control =>
            {
                extend(&mut doubts.reports, now + LEAD + 1);
            }
            Input::BufferStatus(status) => {
                self.has_no_data = status.empty;
                if std::mem::take(&mut doubts.data) && traits.config.aul.enabled {
                    doubts.autonomous = true;
                }
            }
            Input::Scell(_) if doubts.cells[index].activity && index > 0 => {
                doubts.cells[index].activity = false;
                let scheduled = traits.config.serving().map(|it| it.0);
                for other in
                    scheduled.filter(|&it| it == index || traits.cells[it].scheduler == index)
                {
                    doubts.doubt_cell(traits, other, now);
                    doubts.cells[other].waking = doubts.cells[other].grants;
                }
            }
            Input::UplinkSetup if doubts.release || doubts.srs_spent => {
                // Until now the model may have taken a request or a report otherwise than the device.
                doubts.request |= doubts.release;
                extend(&mut doubts.triggers, now + LEAD + 1);
                (doubts.release, doubts.srs_spent) = (false, false);
                extend(&mut doubts.control, now + LEAD + 1);
            }
            _ => {}
        }
    }

    fn weigh_grant(&mut self, now: u64, grant: &Grant, is_refused: bool) {
        let Self { doubts, traits, profile, .. } = self;
        let index = usize::from(grant.cell);
        let (cell, own, config) = (traits.cells[index], doubts.cells[index], &traits.config);
        if own.leftovers && now < own.response && cell.is_synchronous {
            doubts.unsettle(traits, index, now + cell.reach);
        }
        // These send nothing, or are refused, if the buffer is in a certain state.
        let is_conditional = grant.no_pdu
            || grant.no_pdu2
            || grant.rnti == Rnti::Temporary
            || grant.ndi && (grant.rnti.is_persistent() || grant.rnti == Rnti::Preconfigured)
            || matches!(grant.dci, Dci::Format70A | Dci::Format70B)
                && Feature::Mimo.is_used_by(config);
        let awaits_trigger = grant.trigger_a
            && config.cells[index].duplex == Duplex::Laa
            && !profile.has_input(input::LAA);
        let is_emptied = cell.may_be_emptied && is_refused;
        if cell.is_named && is_conditional && own.processes != 0 || awaits_trigger || is_emptied {
            doubts.doubt_cell(traits, index, now);
        }
        if !grant.rnti.is_persistent() || grant.ndi || index > 0 {
            return;
        }
        let is_confirmed_later = grant.mcs == RELEASE_MCS && config.sps.skip_uplink;
        let is_unsettled = |it: usize| {
            now < doubts.cells[it].buffers
                || doubts.cells[it].processes != 0 && traits.cells[it].is_named
        };
        let is_heard =
            !is_refused && now >= own.grants && now >= own.response && now >= doubts.pattern;
        let is_uplink_command =
            !matches!(grant.dci, Dci::Format1A | Dci::Format61A | Dci::Format61B | Dci::FormatN1);
        if is_confirmed_later && config.serving().any(|(it, _)| is_unsettled(it)) {
            doubts.doubt_cell(traits, 0, now);
        } else if doubts.schedule
            && is_heard
            && is_uplink_command
            && !is_confirmed_later
            && !cell.is_hidden
        {
            doubts.doubt_cell(traits, 0, now);
            (doubts.schedule, doubts.empty_pdus) = (false, doubts.data);
        }
    }

    pub(super) fn is_active(&self, cell: usize) -> bool {
        queries::is_active(self.model.block.ue(), cell)
    }
}

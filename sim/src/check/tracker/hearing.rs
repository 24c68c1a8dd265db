//! Files each input with the occasion or the process that it bears on.

use harqgen_model::internal::Word;
use harqgen_model::{Dci, Grant, Input, RejectReason, Rnti, SearchSpace, Time, UlIndex};

use super::Tracker;
use super::occasion::{Allocation, Occasion, Shape};
use crate::check::completeness::Lack;
use crate::check::fields::{CELL, grant, phich};
use crate::check::judge::Moment;
use crate::stimulus::Stimulus;
use crate::trace::Logged;
use crate::trace::kinds::input;

/// More subframes than any input lies ahead of its PUSCH.
pub(super) const AGENDA: usize = 64;
/// Subframes within which every FDD process has had an occasion since a reset began to act.
const FLUSH_REACH: u64 = 14;

/// The grants of one occasion.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub time: u64,
    pub grant: Option<Shape>,
    pub granted: Allocation,
    /// Whether a DCI of which too little is known may be for it.
    pub is_open: bool,
    /// Whether its response is for Msg3.
    pub response: Option<bool>,
    pub responded: Allocation,
}

impl Entry {
    pub fn is_granted(&self) -> bool {
        self.grant.is_some() || self.response.is_some()
    }

    /// The allocation that the occasion is granted, as far as that is certain.
    pub fn allocation(&self, occasion: &Occasion) -> Allocation {
        match (occasion.response, self.grant) {
            (None, _) => self.granted,
            (Some(_), Some(_)) if occasion.may_be_flushed => Allocation::default(),
            (Some(_), _) => self.responded,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Answer {
    Unheard,
    Heard(bool),
    /// The log has a PHICH that may be this one.
    Blurred,
}

impl Answer {
    pub fn ack(self) -> Option<bool> {
        if let Self::Heard(ack) = self { Some(ack) } else { None }
    }
}

impl Tracker<'_> {
    pub fn hear(&mut self, moment: &Moment) {
        let now = moment.time;
        let restarts = moment.events.iter().any(|(_, event)| event.stimulus == Stimulus::Reset);
        if moment.is_lost || restarts || moment.next != Some(now + 1) {
            self.begin(now);
        }
        if self.profile.hides_resets {
            self.flush(now);
        }
        for (row, lack) in &moment.inputs {
            let is_vague = lack.lost & CELL.mask() != 0;
            let is_own = is_vague || CELL.read(row.word) as usize == self.cell;
            match row.kind() {
                input::GRANT if is_own => self.hear_grant(moment, row, *lack),
                input::PHICH if is_own => self.hear_phich(now, row, *lack),
                input::RAR => self.hear_response(now, row, is_own, *lack),
                input::MAC_RESET | input::TA_EXPIRY => self.flush(now),
                _ => {}
            }
        }
    }

    pub(super) fn flush(&mut self, now: u64) {
        self.flushes_until = Some(now + FLUSH_REACH.max(self.reach.1));
    }

    fn entry(&mut self, time: u64) -> &mut Entry {
        let entry = &mut self.agenda[time as usize % AGENDA];
        if entry.time != time {
            *entry = Entry { time, ..Entry::default() };
        }
        entry
    }

    /// Grants differ in few fields, and unpacking them all takes longer than judging them.
    fn unpack(&mut self, word: Word) -> Option<Grant> {
        let varying =
            const { input::bits(input::GRANT, &["ndi", "mcs", "rb_start", "n_rb", "dmrs"]) };
        if self.last_grant.is_none_or(|(last, _)| (last ^ word) & !varying != 0) {
            let Input::Grant(dci) = Input::from_word(word)? else { return None };
            self.last_grant = Some((word, dci));
        }
        let (_, mut dci) = self.last_grant?;
        [dci.mcs, dci.rb_start, dci.n_rb, dci.dmrs] =
            [grant::MCS, grant::RB_START, grant::N_RB, grant::DMRS].map(|it| it.read(word) as u8);
        dci.ndi = grant::NDI.read(word) == 1;
        Some(dci)
    }

    fn hear_grant(&mut self, moment: &Moment, row: &Logged, lack: Lack) {
        let now = moment.time;
        let Some(dci) = self.unpack(row.word) else { return };
        let (trial, time) = (&mut self.explorer.trial, Time::from_count(now));
        let harmless = const {
            input::bits(input::GRANT, &["ndi", "mcs", "csi", "dmrs", "dai", "srs_request"])
        };
        let steering = grant::RNTI.mask() | grant::UL_INDEX.mask();
        let may_have_index = trial.has_ul_index(SearchSpace::UeSpecific);
        let is_uppts_report =
            self.config.cells[self.cell].uppts_pusch && row.get(grant::CSI) != Some(0);
        let unlogged = lack.unlogged & if may_have_index { steering } else { grant::RNTI.mask() };
        // A grant that is not in the log may have come first, and made the UE refuse this one.
        let is_open = moment.is_cut
            || moment.is_lost
            || lack.lost & !harmless != 0
            || unlogged != 0
            || dci.rnti.is_persistent()
            || dci.no_pdu && self.config.sps.skip_uplink
            || is_uppts_report;
        let index = if trial.has_ul_index(dci.space) { dci.ul_index } else { UlIndex::Msb };
        // Whether both PUSCH of a UL index are granted can depend on either of their processes.
        let is_plain = row.get(grant::CSI) == Some(0) && dci.rnti == Rnti::Cell;
        let is_open = is_open || index == UlIndex::Both && !is_plain;
        let is_taken = is_open
            || match trial.admit(time, dci) {
                Ok(is_filed) => is_filed && dci.dci == Dci::Format0,
                Err(reason) => reason == RejectReason::EmptyBuffer,
            };
        let wanted = [index != UlIndex::Lsb, index != UlIndex::Msb];
        let delays = [false, true].map(|lsb| {
            trial
                .grant_delay(time, lsb)
                .filter(|_| is_taken && (is_open || wanted[usize::from(lsb)]))
        });
        let times = delays.map(|delay| delay.map(|delay| now + u64::from(delay)));
        // Of two grants for one PUSCH the UE refuses one, and that may be for another PUSCH too.
        let is_contested = times.into_iter().flatten().any(|time| {
            let entry = self.entry(time);
            entry.grant.is_some() || entry.is_open
        });
        if is_contested && may_have_index {
            self.grants_until = Some(now + self.reach.0);
        }
        let is_blurred = index == UlIndex::Both && self.grants_until.is_some_and(|it| now <= it);
        for time in times.into_iter().flatten() {
            let entry = self.entry(time);
            entry.is_open |= is_open || is_contested || is_blurred;
            if !entry.is_open {
                entry.grant = Some(Shape::of(row, &dci));
                entry.granted = [grant::RB_START, grant::N_RB, grant::DMRS].map(|it| row.get(it));
            }
        }
    }

    fn hear_phich(&mut self, now: u64, row: &Logged, lack: Lack) {
        let set = row.get(phich::I_PHICH);
        let is_due = |due: Option<(u64, u8)>| {
            due.is_some_and(|(time, i_phich)| time == now && set.is_none_or(|it| it == i_phich))
        };
        let candidates = self.processes.iter().filter(|it| is_due(it.phich)).count();
        // A PUSCH from before the log may share its PHICH's subframe with one in UpPTS.
        let may_be_shared = self.config.cells[self.cell].uppts_pusch
            && self.responses_until.is_some_and(|it| now <= it);
        let is_clear = lack.is_none()
            && !may_be_shared
            && self.profile.has_input(input::PHICH)
            && candidates == 1
            && row.get(phich::SECOND) != Some(1);
        if row.get(phich::TB) == Some(1) {
            return;
        }
        for process in self.processes.iter_mut().filter(|it| is_due(it.phich)) {
            process.answer = match row.get(phich::ACK) {
                Some(ack) if is_clear && process.answer == Answer::Unheard => {
                    Answer::Heard(ack == 1)
                }
                _ => Answer::Blurred,
            };
        }
    }

    fn hear_response(&mut self, now: u64, row: &Logged, is_own: bool, lack: Lack) {
        // The UE refuses a response while another waits, for whichever cell that is.
        let longest = if self.config.serving().nth(1).is_none() { self.reach.1 } else { 30 };
        let is_first = self.last_response.replace(now).is_none_or(|last| last + longest < now);
        let (Some(Input::Rar(rar)), true) = (Input::from_word(row.word), is_own) else { return };
        let is_clear = lack.is_none()
            && is_first
            && self.profile.has_input(input::RAR)
            && !self.config.primary().eimta
            && self.responses_until.is_none_or(|until| until + longest < now + self.reach.1);
        if !is_clear {
            self.responses_until = Some(now + self.reach.1);
        } else if let Some(delay) = self.explorer.trial.response_delay(Time::from_count(now), rar) {
            let entry = self.entry(now + u64::from(delay));
            entry.response = Some(!rar.contention_free);
            entry.responded = [Some(rar.rb_start), Some(rar.n_rb), Some(0)];
        }
    }
}

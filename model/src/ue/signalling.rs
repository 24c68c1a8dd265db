//! Decides the control information of one subframe, around its PUSCH (TS 36.213 10.1).

use super::Model;
use crate::cases::Case;
use crate::control::arbiter::{self, Event, Way, *};
use crate::control::codebook::Bits;
use crate::control::feedback::{Company, Feedback, Survey};
use crate::control::occupancy::Occupancy;
use crate::control::window::Window;
use crate::control::{cadence, sounding};
use crate::declare::{Mask, Probe};
use crate::{
    Channel, Config, Csi, DropReason, Dropped, HarqAck, Output, PucchFormat, RandomAccess,
    Resource, Signal, Sr, Time, frame, gap,
};

/// The subframe being decided, as the primary cell has it, and what has been settled of it.
#[derive(Default)]
pub(super) struct Subframe {
    pub air: Time,
    in_gap: bool,
    is_withdrawn: bool,
    company: Company,
    /// The format of the PUCCH so far.
    pub format: Option<PucchFormat>,
    /// Whether a PUCCH of format 1 or 3 leaves out its last symbol.
    pub is_shortened: bool,
    has_ack: bool,
    takes_csi: bool,
}

impl Model {
    /// The windows that `air` acknowledges, if it can have a HARQ-ACK.
    pub(super) fn survey<'a>(
        &self,
        config: &'a Config,
        air: Time,
        probe: &mut impl Probe,
    ) -> Option<Survey<'a>> {
        if !config.pucch.enabled || !frame::is_uplink(config.primary(), air.subframe(), &mut ()) {
            return None;
        }
        let mut cells = [Window::default(); Config::MOST_CELLS];
        for (index, _) in config.serving() {
            let heard =
                |delay: u8| self.cells[index].reception(self.now, delay.checked_sub(self.lead)?);
            let falls_back = self.cells[index].bookings.normal_acks >> self.lead & 1 == 1;
            cells[index] = Window::of(config, index, (air, falls_back), heard, probe);
        }
        Some(Survey { config, air, cells })
    }

    /// Whether the subframe of `survey` has a repeated HARQ-ACK, be it the first (TS 36.213 10.2).
    pub(super) fn is_repeating(&self, survey: &Survey) -> bool {
        let would_send = survey.has_received() && !survey.cells[0].has_missed();
        self.control.repeats > 0 || self.config.pucch.ack_repetition > 1 && would_send
    }

    /// Settles everything but the PUSCH, which is decided.
    pub(super) fn conclude(&mut self, air: Time, survey: Option<&Survey>, probe: &mut impl Probe) {
        let (setup, pucch) = (self.setups[0], self.config.pucch);
        let mut subframe = Subframe {
            air,
            in_gap: gap::effect(&setup, air, 0, &mut ()).silent,
            is_withdrawn: self.is_withdrawn(&setup, air, &mut ()),
            is_shortened: pucch.ack_with_srs
                && sounding::is_cell_subframe(&setup.cell, air.subframe(), &mut ()),
            ..Subframe::default()
        };
        let mut gives_up = false;
        if pucch.enabled {
            gives_up = self.request(&mut subframe, survey.is_some(), probe);
            self.resume_held(&subframe, probe);
            if let Some(survey) = survey {
                self.acknowledge(&mut subframe, survey, probe);
            }
            self.announce_request(&mut subframe);
            self.report_csi(&mut subframe, probe);
        }
        self.sound(&subframe, probe);
        if gives_up {
            self.give_up_requesting(probe);
        }
    }

    /// Releases what dsr-TransMax releases.
    pub(super) fn give_up_requesting(&mut self, probe: &mut impl Probe) {
        self.schedule.cancel(probe);
        self.control.released = true;
    }

    /// Asks the arbiter about `signal`, and announces it if that is dropped.
    pub(super) fn arbitrate(
        &mut self,
        event: Event,
        conditions: Mask,
        dropped: Dropped,
        probe: &mut impl Probe,
    ) -> Option<Way> {
        let drop = |reason: &DropReason| {
            self.announcements.add(Output::Dropped(Dropped { reason: *reason, ..dropped }))
        };
        arbiter::rule_on(event, conditions, probe).inspect_err(drop).ok()
    }

    /// Returns whether MAC gives up requesting.
    fn request(
        &mut self,
        subframe: &mut Subframe,
        is_uplink: bool,
        probe: &mut impl Probe,
    ) -> bool {
        let (pucch, time) = (self.config.pucch, subframe.air);
        let is_instant = pucch.sr_config_index.is_some_and(|it| cadence::is_sr_instant(it, time));
        let is_occasion = self.control.reach(is_instant) && is_uplink && !subframe.is_withdrawn;
        subframe.company.sr_occasion = is_occasion;
        if self.occupancy.bars_request || self.config.short.sr_index.is_some() {
            return false;
        }
        let verdict = self.control.tick(
            &pucch,
            (pucch.sr_config_index.is_some(), is_occasion),
            subframe.in_gap,
            probe,
        );
        if verdict.starts_access {
            self.announcements.add(Output::RandomAccess(RandomAccess {
                cell: 0,
                time,
                exhausted: verdict.gives_up,
            }));
        }
        let conditions =
            conditions! { IN_GAP: subframe.in_gap, REPEATING: self.occupancy.is_repeating };
        subframe.company.sr = verdict.offers
            && self
                .arbitrate(Event::Sr, conditions, subframe.dropped(Signal::Sr, 0), probe)
                .is_some();
        verdict.gives_up
    }

    fn resume_held(&mut self, subframe: &Subframe, probe: &mut impl Probe) {
        let Some(pusch) = self.occupancy.held else { return };
        let dropped = Dropped {
            tb: pusch.tb,
            process: pusch.process,
            ..subframe.dropped(Signal::Pusch, pusch.cell)
        };
        match self.arbitrate(
            Event::HeldPusch,
            conditions! { POSITIVE: subframe.company.sr },
            dropped,
            probe,
        ) {
            Some(_) => self.announcements.add(Output::Pusch(pusch)),
            None => self.occupancy = Occupancy::default(),
        }
    }

    fn acknowledge(&mut self, subframe: &mut Subframe, survey: &Survey, probe: &mut impl Probe) {
        let (pucch, occupancy, repeats) = (self.config.pucch, self.occupancy, self.control.repeats);
        let dropped = subframe.dropped(Signal::HarqAck, 0);
        if repeats > 0 && survey.has_received() {
            self.arbitrate(Event::LateAck, 0, dropped, probe);
        }
        let uci_pusch = occupancy.uci_pusch().filter(|_| !pucch.simultaneous_pusch);
        let dai = uci_pusch.and_then(|it| it.dai).filter(|_| survey.is_tdd());
        let has_no_other_way = occupancy.uci_pusch().is_none() && !occupancy.has_msg3;
        if has_no_other_way && !occupancy.is_repeating {
            subframe.company.csi = self.control.csi_due;
        }
        let feedback = match uci_pusch {
            _ if repeats > 0 => self.repeat(probe),
            _ if !survey.is_due(dai) => return,
            Some(uci_pusch) => survey.on_pusch(uci_pusch.cell, dai, probe),
            None => survey.on_pucch(subframe.company, probe),
        };
        if repeats == 0 && occupancy.is_repeating {
            let (bits, control) = (survey.plain(), &mut self.control);
            (control.repeats, control.repeated_bits) = (pucch.ack_repetition - 1, bits.value as u8);
            control.repeated_pair = bits.count == 2;
            control.repeated_sps = survey.cells[0].assigned().next().is_none();
        } else if repeats == 0 && !survey.has_received() {
            probe.case(Case::AllMissed);
        }

        let conditions = conditions! {
            IN_GAP: subframe.in_gap,
            MSG3: occupancy.is_taken_by_msg3() && !pucch.simultaneous_pusch,
            OVERFLOWS: feedback.overflows,
            PUSCH: uci_pusch.is_some(),
            MUTE: feedback.is_mute,
        };
        let Some(way) = self.arbitrate(Event::HarqAck, conditions, dropped, probe) else { return };
        if way == Way::Own {
            (subframe.has_ack, subframe.takes_csi) = (true, feedback.takes_csi);
            subframe.format = Some(feedback.word.format);
        }
        if self.config.primary().has_short_tti() {
            self.carry(survey, &feedback.word, probe);
        }
        let shortened = subframe.is_pucch_shortened();
        self.announcements.add(Output::HarqAck(HarqAck {
            time: subframe.air,
            shortened,
            ..feedback.word
        }));
    }

    fn repeat(&mut self, probe: &mut impl Probe) -> Feedback {
        let control = &mut self.control;
        control.repeats -= 1;
        let bits = Bits {
            value: control.repeated_bits.into(),
            count: 1 + u8::from(control.repeated_pair),
        };
        let mut feedback = Feedback::of(bits);
        feedback.word.resource = Resource::Repetition;
        if control.repeated_sps {
            probe.case(Case::RepeatedOnSps);
            feedback.word.resource = Resource::SemiPersistent;
        }
        feedback
    }

    fn announce_request(&mut self, subframe: &mut Subframe) {
        if subframe.company.sr {
            let format = *subframe.format.get_or_insert(PucchFormat::Format1);
            let (time, shortened) = (subframe.air, subframe.is_pucch_shortened());
            let (sr_counter, ports) = (self.control.sr_counter, self.config.pucch.sr_ports);
            self.announcements.add(Output::Sr(Sr {
                time,
                format,
                shortened,
                sr_counter,
                ports,
                ..Sr::default()
            }));
        }
    }

    fn report_csi(&mut self, subframe: &mut Subframe, probe: &mut impl Probe) {
        if self.control.csi_due == 0 {
            return;
        }
        let (occupancy, time) = (self.occupancy, subframe.air);
        // Alone, it can have a PUCCH beside the PUSCH.
        let must_share = !self.config.pucch.simultaneous_pusch || subframe.has_ack;
        let meets_repetitions =
            occupancy.has_repetition && occupancy.uci_pusch().is_some_and(|it| it.cell == 0);
        let conditions = conditions! {
            IN_GAP: subframe.in_gap,
            WITHDRAWN: subframe.is_withdrawn,
            REPEATING: occupancy.is_repeating,
            REPEATED_PUSCH: meets_repetitions,
            APERIODIC: occupancy.uci_pusch().is_some_and(|it| it.has_csi),
            MSG3: must_share && occupancy.is_taken_by_msg3(),
            PUSCH: must_share && occupancy.uci_pusch().is_some(),
            JOINED: subframe.takes_csi,
            POSITIVE: subframe.company.sr,
            ACKING: subframe.has_ack,
            TYPE1: self.will_answer_request(time),
        };
        let word = match self.arbitrate(
            Event::PeriodicCsi,
            conditions,
            subframe.dropped(Signal::Csi, 0),
            probe,
        ) {
            None => return,
            Some(Way::Own) => Csi {
                time,
                format: *subframe.format.get_or_insert(PucchFormat::Format2),
                ..Csi::default()
            },
            Some(Way::Diverted) => {
                let cell = occupancy.uci_pusch().map_or(0, |it| it.cell);
                Csi { cell, time, channel: Channel::Pusch, format: PucchFormat::None }
            }
        };
        self.announcements.add(Output::Csi(word));
    }
}

impl Subframe {
    pub fn dropped(&self, signal: Signal, cell: u8) -> Dropped {
        Dropped { cell, time: self.air, signal, ..Dropped::default() }
    }

    /// Whether there is a PUCCH of format 2, 2a or 2b.
    pub fn has_format2(&self) -> bool {
        matches!(
            self.format,
            Some(PucchFormat::Format2 | PucchFormat::Format2a | PucchFormat::Format2b)
        )
    }

    fn is_pucch_shortened(&self) -> bool {
        self.is_shortened && self.format.is_some() && !self.has_format2()
    }
}

//! Decides the HARQ-ACK and the scheduling request of a slot or subslot (TS 36.213 7.3, 10.1).

use super::Model;
use super::transmission::Occasion;
use crate::admission::judge;
use crate::asynchronous::short::{self, Progress};
use crate::asynchronous::short_ack::{self, Carried, SttiAck};
use crate::cases::Case;
use crate::control::codebook::Bits;
use crate::control::feedback::Survey;
use crate::declare::Probe;
use crate::output::control::MOST_ACK_BITS;
use crate::setup::Setup;
use crate::{
    Assignment, Channel, DropReason, Dropped, HarqAck, Output, Pdsch, PucchFormat, RandomAccess,
    RejectReason, Resource, ShortTti, Signal, Sr, frame,
};

/// The scheduling request of one short TTI.
#[derive(Clone, Copy, Default)]
struct Request {
    is_occasion: bool,
    is_sent: bool,
}

impl Model {
    pub(super) fn receive_short_pdsch(
        &mut self,
        setup: &Setup,
        pdsch: &Pdsch,
        probe: &mut impl Probe,
    ) -> Result<(), RejectReason> {
        let (cell, index) = (&setup.cell, usize::from(setup.index));
        let Progress {
            now_subslot: subslot,
            stti_pdsch_cells: heard,
            stti_ack_mask: collected,
            ..
        } = self.progress;
        judge([(
            RejectReason::NotConfigured,
            !cell.has_short_tti() || !pdsch.is_possible_on(index),
        )])?;
        let delay = short::ack_delay(setup, self.now.subframe(), subslot, probe);
        judge([
            (RejectReason::InactiveCell, !self.is_active(setup.index)),
            (RejectReason::WrongSubframe, delay.is_none()),
            (RejectReason::Duplicate, heard >> index & 1 == 1),
        ])?;
        let delay = delay.unwrap_or_default();
        let ack = u8::from(pdsch.is_acknowledged());
        let is_open = collected >> delay & 1 == 1;
        let mut stti_ack = if is_open { self.stti_acks[delay] } else { SttiAck::default() };
        match cell.short_tti {
            ShortTti::SubslotSlot => {
                stti_ack.acks[index] |= ack << (short::ack_position(setup, subslot) % 3);
            }
            _ if is_open && cell.is_tdd() => stti_ack.acks[index] &= ack,
            _ => stti_ack.acks[index] |= ack,
        }
        if pdsch.assignment != Assignment::SemiPersistent {
            stti_ack.has_missed |=
                cell.frame().is_some_and(|config| config != 0) && pdsch.dai as u8 != stti_ack.count;
            stti_ack.count = (stti_ack.count + 1) % 4;
        }
        self.stti_acks[delay] = stti_ack;
        (self.progress.stti_ack_mask, self.progress.stti_pdsch_cells) =
            (collected | 1 << delay, heard | 1 << index);
        Ok(())
    }

    /// Keeps the HARQ-ACK `word` of a whole subframe, for a short TTI that may displace it.
    pub(super) fn carry(&mut self, survey: &Survey, word: &HarqAck, probe: &mut impl Probe) {
        self.carried[self.lead] = Carried::of(survey, word, probe);
        self.progress.subframe_ack_mask |= 1 << self.lead;
    }

    /// Settles the primary cell's short TTI, which is `ahead` subframes on, once every PUSCH is decided.
    pub(super) fn signal_in_stti(
        &mut self,
        setup: &Setup,
        (occasion, ahead): (Occasion, u8),
        has_own_pusch: bool,
        probe: &mut impl Probe,
    ) {
        let (lead, stti) = (short::lead(setup), occasion.slot.or(occasion.subslot).unwrap_or(0));
        let request = self.request_in_stti(setup, occasion, stti, probe);
        let stti_ack = (self.progress.stti_ack_mask >> lead & 1 == 1).then(|| self.stti_acks[lead]);
        // With simultaneous transmission, only a short PDSCH gives the SPUCCH a resource.
        let uci_pusch =
            self.stti_uci_pusch.filter(|_| !setup.pucch.simultaneous_pusch || stti_ack.is_none());
        let has_spucch = request.is_sent
            || uci_pusch.is_none() && stti_ack.is_some_and(|it| !it.has_missed && !occasion.in_gap);
        self.cancel_subframe(setup, occasion, has_own_pusch || has_spucch, probe);

        let is_sent = has_spucch || self.stti_uci_pusch.is_some();
        let due = (self.progress.subframe_ack_mask >> ahead & 1 == 1).then(|| self.carried[ahead]);
        // Unless 7.3 has it take the subframe's HARQ-ACK anyway, it must displace that.
        let takes_anyway =
            stti_ack.is_some() || uci_pusch.is_some() && !setup.pucch.simultaneous_pusch;
        let displaces = !setup.short.mixed_lengths
            || (has_own_pusch || has_spucch) && !due.is_some_and(|it| it.is_on_secondary);
        let takes = is_sent && (takes_anyway || displaces);
        let was_taken = self.progress.subframe_ack_taken && stti != 0;
        self.progress.subframe_ack_taken = was_taken || takes;
        let is_first = takes && !was_taken;
        let has_several = || self.config.serving().count() > 1;
        let codebook = || due.unwrap_or_default().codebook(&self.config, occasion.time.subframe());
        let carried = match due {
            // Behind its own HARQ-ACK the codebook is fixed, but for a later PUSCH with nothing to add.
            _ if stti_ack.is_some() && (is_first || uci_pusch.is_none() || due.is_some()) => {
                codebook()
            }
            Some(it) if is_first && (it.has_secondary || uci_pusch.is_some() && has_several()) => {
                codebook()
            }
            Some(it) if is_first => it.primary(),
            _ => Bits::default(),
        };
        let own = stti_ack.map_or(Bits::default(), |it| it.codebook(&self.config));
        for (holds, case) in [
            (carried.count > 0, Case::CarriedAck),
            (carried.count > 2, Case::CarriedCodebook),
            (
                carried.count > 0 && uci_pusch.is_some() && setup.pucch.simultaneous_pusch,
                Case::DisplacesBoth,
            ),
            (
                carried.count > 0 && uci_pusch.is_some_and(|it| it.cell > 0),
                Case::CarriedOnSecondary,
            ),
            (stti_ack.is_some_and(|it| it.has_missed), Case::ShortMissed),
        ] {
            holds.then(|| probe.case(case));
        }
        let pusch = uci_pusch.map(|it| it.cell);
        self.announce_in_stti(setup, occasion, (own.then(carried), pusch), (request, is_sent));
        self.progress.stti_ack_mask = self.progress.stti_ack_mask >> (lead + 1) << lead;
        self.progress.stti_pdsch_cells = 0;
        self.stti_acks.turn();
    }

    fn request_in_stti(
        &mut self,
        setup: &Setup,
        occasion: Occasion,
        stti: u8,
        probe: &mut impl Probe,
    ) -> Request {
        let Some(index) = setup.short.sr_index else { return Request::default() };
        let (tti, subframe) = (setup.cell.short_tti, occasion.time.subframe());
        let is_instant = short::is_sr_instant(tti, index, subframe * tti.stti_state() + stti);
        let is_occasion =
            self.control.reach(is_instant) && frame::is_uplink(&setup.cell, subframe, &mut ());
        if self.stti_uci_pusch.is_some() {
            return Request { is_occasion, is_sent: false };
        }
        let verdict = self.control.tick(&setup.pucch, (true, is_occasion), occasion.in_gap, probe);
        if verdict.starts_access {
            let (time, exhausted) = (occasion.time, verdict.gives_up);
            self.announcements.add(Output::RandomAccess(RandomAccess { cell: 0, time, exhausted }));
        }
        if verdict.gives_up {
            self.give_up_requesting(probe);
        }
        if verdict.offers && occasion.in_gap {
            self.drop_in_stti(occasion, Signal::Sr, DropReason::Gap);
        }
        Request { is_occasion, is_sent: verdict.offers && !occasion.in_gap }
    }

    fn drop_in_stti(&mut self, occasion: Occasion, signal: Signal, reason: DropReason) {
        let Occasion { time, slot, subslot, .. } = occasion;
        let dropped = Dropped { time, slot, subslot, signal, reason, ..Dropped::default() };
        self.announcements.add(Output::Dropped(dropped));
    }

    /// Announces the HARQ-ACK, which is on the PUSCH of the cell `pusch` if any, and then the request.
    fn announce_in_stti(
        &mut self,
        setup: &Setup,
        occasion: Occasion,
        (Bits { value: bits, count: bit_count }, pusch): (Bits, Option<u8>),
        (request, is_sent): (Request, bool),
    ) {
        let Occasion { time, slot, subslot, .. } = occasion;
        let format = short_ack::format(setup.cell.short_tti, bit_count, request.is_occasion);
        let mut word = HarqAck { time, slot, subslot, bits, bit_count, ..HarqAck::default() };
        if let Some(cell) = pusch {
            (word.cell, word.channel, word.format) = (cell, Channel::Pusch, PucchFormat::None);
        } else {
            (word.format, word.sr_bit) = (format, bit_count > 2 && request.is_occasion);
            word.resource =
                if bit_count <= 2 && request.is_sent { Resource::Sr } else { Resource::Spucch };
        }
        let veto = [
            (occasion.in_gap, DropReason::Gap),
            (!is_sent, DropReason::Dtx),
            (bit_count > MOST_ACK_BITS, DropReason::Overflow),
        ];
        match veto.into_iter().find(|(holds, _)| *holds) {
            _ if bit_count == 0 => {}
            Some((_, reason)) => self.drop_in_stti(occasion, Signal::HarqAck, reason),
            None => self.announcements.add(Output::HarqAck(word)),
        }
        if request.is_sent {
            let format = if bit_count > MOST_ACK_BITS { PucchFormat::Format1 } else { format };
            let (sr_counter, ports) = (self.control.sr_counter, setup.pucch.sr_ports);
            let sr = Sr { time, slot, subslot, format, sr_counter, ports, ..Sr::default() };
            self.announcements.add(Output::Sr(sr));
        }
    }
}

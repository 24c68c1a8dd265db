//! Ends each slot or subslot, and decides the one a short lead time later (TS 36.213 7.3, 8.0, 10.1).

use super::Model;
use super::dispatch::Tti;
use super::transmission::Occasion;
use crate::admission::judge;
use crate::asynchronous::agenda::Ring;
use crate::asynchronous::short::{self, Parts, Sharing, Skips, Tally};
use crate::cases::Case;
use crate::control::codebook::Bits;
use crate::control::feedback::Feedback;
use crate::declare::Probe;
use crate::setup::Setup;
use crate::{
    Assignment, Cancelled, Channel, DropReason, Dropped, Extent, HarqAck, Output, Pdsch,
    PucchFormat, RandomAccess, Rejection, Resource, ShortInterval, ShortStrobe, ShortTti, Signal,
    Sr, frame,
};

/// The primary cell's short TTI.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ShortLane {
    pub parts: Parts,
    pub sharing: Sharing,
    pub skips: Skips,
    pub orders: Ring,
    tallies: Ring<Tally>,
}

impl ShortLane {
    /// Moves on to the next subframe.
    pub fn age(&mut self) {
        (self.parts.subslot, self.parts.ended, self.parts.heard) = (0, 0, false);
        self.skips.age();
    }

    /// Forgets every HARQ-ACK.
    pub fn forget_reports(&mut self) {
        (self.parts.tallied, self.skips.carried) = (0, 0);
    }
}

impl Model {
    pub(super) fn receive_short_strobe(
        &mut self,
        setup: &Setup,
        strobe: ShortStrobe,
        probe: &mut impl Probe,
    ) -> Result<(), Rejection> {
        let tti = setup.cell.short_tti;
        judge([
            (Rejection::NotConfigured, tti == ShortTti::None),
            (Rejection::WrongSubframe, strobe.subslot <= self.short.parts.subslot),
        ])?;
        if !std::mem::replace(&mut self.has_untaken, true) {
            self.announcements.clear();
        }
        self.short.parts.subslot = strobe.subslot;
        self.short.parts.heard &= tti == ShortTti::Slot;
        self.end_parts(short::part_of(setup, strobe.subslot), probe);
        Ok(())
    }

    pub(super) fn receive_short_pdsch(
        &mut self,
        setup: &Setup,
        pdsch: &Pdsch,
        probe: &mut impl Probe,
    ) -> Result<(), Rejection> {
        let (cell, Parts { subslot, heard, tallied, .. }) = (&setup.cell, self.short.parts);
        let delay = short::ack_delay(setup, self.now.subframe(), subslot, probe)
            .ok_or(Rejection::WrongSubframe)?;
        judge([(Rejection::Duplicate, heard)])?;
        let ack = pdsch.ack || pdsch.assignment == Assignment::Release;
        let is_gathering = cell.short_tti == ShortTti::SubslotSlot;
        let blank = Tally { acks: (!is_gathering).into(), ..Tally::default() };
        let mut tally = if tallied >> delay & 1 == 1 { self.short.tallies[delay] } else { blank };
        if is_gathering {
            tally.acks |= u8::from(ack) << (short::ack_position(setup, subslot) % 3);
        } else {
            tally.acks &= u8::from(ack);
        }
        if pdsch.assignment != Assignment::SemiPersistent {
            tally.has_missed |=
                cell.frame().is_some_and(|config| config != 0) && pdsch.dai as u8 != tally.count;
            tally.count = (tally.count + 1) % 4;
        }
        self.short.tallies[delay] = tally;
        (self.short.parts.tallied, self.short.parts.heard) = (tallied | 1 << delay, true);
        Ok(())
    }

    /// Ends parts until `goal` of this subframe's have ended.
    pub(super) fn end_parts(&mut self, goal: u8, probe: &mut impl Probe) {
        while self.short.parts.ended < goal {
            self.decide_part(&{ self.setups[0] }, probe);
            let ShortLane { parts, skips, orders, tallies, .. } = &mut self.short;
            while let ahead = skips.doomed.trailing_zeros() as u8
                && ahead < self.lead
            {
                skips.doomed &= skips.doomed - 1;
                let (time, reason) = (self.now.plus(ahead), DropReason::Skipped);
                self.announcements.add(Output::Cancelled(Cancelled {
                    time,
                    reason,
                    ..Cancelled::default()
                }));
            }
            let lead = short::lead(&self.setups[0]);
            // The order just served stays in the mask, since the next may share its DMRS.
            parts.booked = parts.booked >> lead << (lead - 1);
            parts.tallied = parts.tallied >> (lead + 1) << lead;
            (parts.ended, parts.heard) = (parts.ended + 1, false);
            orders.turn();
            tallies.turn();
        }
    }

    fn decide_part(&mut self, setup: &Setup, probe: &mut impl Probe) {
        let (cell, lead, parts) = (&setup.cell, short::lead(setup), setup.cell.short_tti.parts());
        let (ahead, part) =
            ((self.short.parts.ended + lead) / parts, (self.short.parts.ended + lead) % parts);
        let time = self.now.plus(ahead);
        let is_uplink = frame::is_uplink(cell, time.subframe(), &mut ());
        let is_open = is_uplink || frame::is_uppts(cell, time.subframe()) && part == 1;
        let (slot, subslot) = if parts == 2 { (Some(part), None) } else { (None, Some(part)) };
        let occasion = Occasion {
            slot,
            subslot,
            suppression: None,
            ..self.occasion(setup, time, 0, false, &mut ())
        };

        let mut configured = None;
        if setup.sps.short_interval != ShortInterval::None && self.schedule.is_running() {
            configured = self.schedule.tick(setup, time.subframe(), probe).filter(|_| is_open);
            configured.inspect(|_| probe.case(Case::ShortSps));
        }
        let due = (self.short.parts.booked >> lead & 1 == 1).then(|| self.short.orders[lead]);
        let count = time.count() * u16::from(parts) + u16::from(part);
        let has_pusch =
            self.dispatch_tti(setup, Tti { occasion, count, is_open, due, configured }, probe);
        self.short.parts.cancelled &= part > 0;

        let position = time.subframe() * parts + part;
        let has_sr = self.request_in_part(setup, occasion, (position, is_uplink, has_pusch), probe);
        let tally = (self.short.parts.tallied >> lead & 1 == 1).then(|| self.short.tallies[lead]);
        let is_sent =
            has_pusch || has_sr || tally.is_some_and(|it| !it.has_missed && !occasion.in_gap);
        let is_first = is_sent && !std::mem::replace(&mut self.short.parts.cancelled, true);
        if is_first {
            let extent = if setup.short.mixed_lengths { Extent::Cell } else { Extent::All };
            self.announcements.add(Output::Cancelled(Cancelled {
                time,
                extent,
                ..Cancelled::default()
            }));
        }
        let entry = self.short.skips.carried >> (4 * ahead);
        let due = Bits { value: entry % 4, count: (entry >> 2) as u8 % 4 };
        // Behind its own HARQ-ACK the codebook is fixed, but for a later PUSCH with nothing to add.
        let is_on_pusch = has_pusch && !setup.pucch.simultaneous_pusch;
        let is_fixed = tally.is_some() && (is_first || !is_on_pusch || due.count > 0);
        let count = match (is_fixed, is_first) {
            (true, _) => short::subframe_bits(cell, time.subframe()),
            (_, true) => due.count,
            _ => 0,
        };
        let carried = match count {
            0 => Bits::default(),
            _ if subslot.is_some() => {
                Bits::of(&[due.value == if due.count == 2 { 0b11 } else { 1 }])
            }
            _ => Bits { value: due.value % (1 << count), count },
        };
        self.acknowledge_in_part(
            setup,
            occasion,
            (tally, carried),
            (has_pusch, has_sr, is_sent),
            probe,
        );
    }

    /// Returns whether a scheduling request is sent.
    fn request_in_part(
        &mut self,
        setup: &Setup,
        occasion: Occasion,
        (position, is_uplink, has_pusch): (u8, bool, bool),
        probe: &mut impl Probe,
    ) -> bool {
        let Some(index) = setup.short.sr_index else { return false };
        let is_instant =
            self.control.reach(short::is_sr_instant(setup.cell.short_tti, index, position));
        if has_pusch {
            return false;
        }
        let verdict = self.control.tick(
            &setup.pucch,
            (true, is_instant && is_uplink),
            occasion.in_gap,
            probe,
        );
        if verdict.starts_access {
            let (time, exhausted) = (occasion.time, verdict.gives_up);
            self.announcements.add(Output::RandomAccess(RandomAccess { cell: 0, time, exhausted }));
        }
        if verdict.gives_up {
            self.give_up_requesting(probe);
        }
        if verdict.offers && occasion.in_gap {
            self.drop_in_part(occasion, Signal::Sr, DropReason::Gap);
        }
        verdict.offers && !occasion.in_gap
    }

    fn drop_in_part(
        &mut self,
        Occasion { time, slot, subslot, .. }: Occasion,
        signal: Signal,
        reason: DropReason,
    ) {
        self.announcements.add(Output::Dropped(Dropped {
            time,
            slot,
            subslot,
            signal,
            reason,
            ..Dropped::default()
        }));
    }

    /// Announces the HARQ-ACK, which has the subframe's behind its own, and then the request.
    fn acknowledge_in_part(
        &mut self,
        setup: &Setup,
        occasion: Occasion,
        (tally, carried): (Option<Tally>, Bits),
        (has_pusch, has_sr, is_sent): (bool, bool, bool),
        probe: &mut impl Probe,
    ) {
        let Occasion { time, slot, subslot, .. } = occasion;
        let own_count = if setup.cell.short_tti == ShortTti::SubslotSlot { 3 } else { 1 };
        let own = tally.map_or(Bits::default(), |it| Bits {
            value: (it.acks * u8::from(!it.has_missed)).into(),
            count: own_count,
        });
        let bits = Bits {
            value: own.value | carried.value << own.count,
            count: own.count + carried.count,
        };
        for (holds, case) in [
            (carried.count > 0, Case::CarriedAck),
            (tally.is_some_and(|it| it.has_missed), Case::ShortMissed),
        ] {
            holds.then(|| probe.case(case));
        }
        let mut word =
            HarqAck { time, slot, subslot, resource: Resource::Short, ..Feedback::of(bits).word };
        if bits.count > 2 {
            (word.format, word.sr_bit) = (PucchFormat::Format3, has_sr);
        } else if has_sr {
            word.resource = Resource::Sr;
        }
        if has_pusch && !setup.pucch.simultaneous_pusch {
            (word.channel, word.format, word.resource) =
                (Channel::Pusch, PucchFormat::None, Resource::None);
        }
        match (bits.count, occasion.in_gap) {
            (0, _) => {}
            (_, true) => self.drop_in_part(occasion, Signal::HarqAck, DropReason::Gap),
            _ if !is_sent => self.drop_in_part(occasion, Signal::HarqAck, DropReason::Dtx),
            _ => self.announcements.add(Output::HarqAck(word)),
        }
        if has_sr {
            let format = if bits.count > 0 { word.format } else { PucchFormat::Format1 };
            let (sr_counter, ports) = (self.control.sr_counter, setup.pucch.sr_ports);
            self.announcements.add(Output::Sr(Sr {
                time,
                slot,
                subslot,
                format,
                sr_counter,
                ports,
                ..Sr::default()
            }));
        }
    }
}

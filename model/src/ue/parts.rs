//! Ends each slot or subslot, and decides the one a short lead time later (TS 36.213 7.3, 8.0, 10.1).

use super::Model;
use super::dispatch::Tti;
use super::transmission::Occasion;
use crate::admission::judge;
use crate::asynchronous::agenda::Ring;
use crate::asynchronous::short::{self, Parts, Progress, Sharing, Skips, Tally};
use crate::cases::Case;
use crate::control::codebook::Bits;
use crate::control::feedback::Feedback;
use crate::declare::Probe;
use crate::entity::GrantSlot;
use crate::hardware::Feature;
use crate::setup::Setup;
use crate::{
    Assignment, Cancelled, Channel, DropReason, Dropped, Extent, Grant, HarqAck, Output, Pdsch,
    PucchFormat, RandomAccess, Rejection, Resource, ShortInterval, ShortStrobe, ShortTti, Signal,
    Sr, frame,
};

/// A cell's short TTI.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ShortLane {
    pub parts: Parts,
    pub sharing: Sharing,
    pub skips: Skips,
    pub orders: Ring,
}

impl ShortLane {
    /// Whether a grant agrees with the one before it, if that has put its DMRS in its subslot.
    pub fn can_share(
        &self,
        grant: &Grant,
        slot: &GrantSlot,
        delay: u8,
        probe: &mut impl Probe,
    ) -> bool {
        if !self.sharing.shares || self.parts.booked >> (delay - 1) & 1 == 0 {
            return true;
        }
        probe.case(Case::SharedDmrs);
        self.sharing.admits(grant, slot.precoding)
    }
}

impl Model {
    pub(super) fn receive_short_strobe(
        &mut self,
        strobe: ShortStrobe,
        probe: &mut impl Probe,
    ) -> Result<(), Rejection> {
        let config = self.config;
        judge([
            (Rejection::NotConfigured, !Feature::ShortTti.is_used_by(&config)),
            (Rejection::WrongSubframe, strobe.subslot <= self.progress.subslot),
        ])?;
        if !std::mem::replace(&mut self.has_untaken, true) {
            self.announcements.clear();
        }
        self.progress.subslot = strobe.subslot;
        self.progress.heard &= config.primary().short_tti == ShortTti::Slot;
        for (index, _) in config.serving().filter(|(_, cell)| cell.has_short_tti()) {
            self.end_parts(index, short::part_of(&self.setups[index], strobe.subslot), probe);
        }
        Ok(())
    }

    pub(super) fn receive_short_pdsch(
        &mut self,
        setup: &Setup,
        pdsch: &Pdsch,
        probe: &mut impl Probe,
    ) -> Result<(), Rejection> {
        let (cell, Progress { subslot, heard, tallied, .. }) = (&setup.cell, self.progress);
        let delay = short::ack_delay(setup, self.now.subframe(), subslot, probe)
            .ok_or(Rejection::WrongSubframe)?;
        judge([(Rejection::Duplicate, heard)])?;
        let ack = pdsch.ack || pdsch.assignment == Assignment::Release;
        let is_gathering = cell.short_tti == ShortTti::SubslotSlot;
        let blank = Tally { acks: (!is_gathering).into(), ..Tally::default() };
        let mut tally = if tallied >> delay & 1 == 1 { self.tallies[delay] } else { blank };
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
        self.tallies[delay] = tally;
        (self.progress.tallied, self.progress.heard) = (tallied | 1 << delay, true);
        Ok(())
    }

    /// Ends parts of the cell `index` until `goal` of this subframe's have ended.
    pub(super) fn end_parts(&mut self, index: usize, goal: u8, probe: &mut impl Probe) {
        while self.cells[index].short.parts.ended < goal {
            let setup = self.setups[index];
            self.decide_part(&setup, probe);
            let ShortLane { parts, skips, orders, .. } = &mut self.cells[index].short;
            while let ahead = skips.doomed.trailing_zeros() as u8
                && ahead < self.lead
            {
                skips.doomed &= skips.doomed - 1;
                let (cell, time, reason) = (setup.index, self.now.plus(ahead), DropReason::Skipped);
                let cancelled = Cancelled { cell, time, reason, ..Cancelled::default() };
                self.announcements.add(Output::Cancelled(cancelled));
            }
            let lead = short::lead(&setup);
            // The order just served stays in the mask, since the next may share its DMRS.
            parts.booked = parts.booked >> lead << (lead - 1);
            parts.ended += 1;
            orders.turn();
            self.progress.tallied = self.progress.tallied >> (lead + 1) << lead;
            self.progress.heard = false;
            self.tallies.turn();
        }
    }

    fn decide_part(&mut self, setup: &Setup, probe: &mut impl Probe) {
        let (cell, lead, parts) = (&setup.cell, short::lead(setup), setup.cell.short_tti.parts());
        let lane = &self.cells[usize::from(setup.index)].short;
        let (ahead, part) = ((lane.parts.ended + lead) / parts, (lane.parts.ended + lead) % parts);
        let due = (lane.parts.booked >> lead & 1 == 1).then(|| lane.orders[lead]);
        let time = self.now.plus(ahead);
        let is_uplink = frame::is_uplink(cell, time.subframe(), &mut ());
        let is_open = is_uplink || frame::is_uppts(cell, time.subframe()) && part == 1;
        let (slot, subslot) = if parts == 2 { (Some(part), None) } else { (None, Some(part)) };
        let occasion = Occasion {
            slot,
            subslot,
            suppression: self.is_withdrawn(setup, time, probe).then_some(DropReason::Downlink),
            ..self.occasion(setup, time, 0, false, &mut ())
        };

        let mut configured = None;
        let is_persistent = setup.index == 0 && setup.sps.short_interval != ShortInterval::None;
        if is_persistent && self.schedule.is_running() {
            configured = self.schedule.tick(setup, time.subframe(), probe).filter(|_| is_open);
            configured.inspect(|_| probe.case(Case::ShortSps));
        }
        let count = time.count() * u16::from(parts) + u16::from(part);
        let has_pusch =
            self.dispatch_tti(setup, Tti { occasion, count, is_open, due, configured }, probe);

        let position = time.subframe() * parts + part;
        let has_sr = self.request_in_part(setup, occasion, (position, is_uplink, has_pusch), probe);
        let tally = (self.progress.tallied >> lead & 1 == 1).then(|| self.tallies[lead]);
        let is_sent =
            has_pusch || has_sr || tally.is_some_and(|it| !it.has_missed && !occasion.in_gap);
        let is_first = self.cancel_subframe(setup, occasion, is_sent, probe);
        let entry = self.progress.carried >> (short::CARRIED_BITS * u32::from(ahead));
        let due = Bits { value: entry % 4, count: (entry >> 2) as u8 % 4 };
        // A PUSCH that displaces both channels of its subframe takes the HARQ-ACK in any case (8.0).
        let displaces_both = is_first && entry >> 4 & 1 == 1;
        let is_on_pusch = has_pusch && (!setup.pucch.simultaneous_pusch || displaces_both);
        (is_on_pusch && setup.pucch.simultaneous_pusch).then(|| probe.case(Case::DisplacesBoth));
        // Behind its own HARQ-ACK the codebook is fixed, but for a later PUSCH with nothing to add.
        let is_fixed = tally.is_some() && (is_first || !is_on_pusch || due.count > 0);
        let count = match (is_fixed, is_first) {
            (true, _) => short::subframe_bits(cell, time.subframe()),
            (_, true) => due.count,
            _ => 0,
        };
        let carried = match count {
            0 => Bits::default(),
            _ if subslot.is_some() || setup.short.spatial_bundling => {
                (slot.is_some() && due.count == 2).then(|| probe.case(Case::BundledInSlot));
                Bits::of(&[due.value == if due.count == 2 { 0b11 } else { 1 }])
            }
            _ => Bits { value: due.value % (1 << count), count },
        };
        self.acknowledge_in_part(
            setup,
            occasion,
            (tally, carried),
            (is_on_pusch, has_sr, is_sent),
            probe,
        );
    }

    /// Takes back whatever is longer than a part that `is_sent`. Returns whether that is the first
    /// of its subframe.
    fn cancel_subframe(
        &mut self,
        setup: &Setup,
        Occasion { cell, time, slot, subslot, .. }: Occasion,
        is_sent: bool,
        probe: &mut impl Probe,
    ) -> bool {
        let parts = &mut self.cells[usize::from(cell)].short.parts;
        parts.cancelled &= slot.or(subslot) != Some(0);
        let is_first = is_sent && !std::mem::replace(&mut parts.cancelled, true);
        let is_alone = !setup.short.mixed_lengths;
        let has_slots = || self.config.serving().any(|(_, it)| it.short_tti.parts() == 2);
        let slot = subslot.filter(|_| is_sent && is_alone && has_slots()).map(|it| it / 3);
        if is_first || slot.is_some() {
            (cell > 0).then(|| probe.case(Case::ShortOnSecondary));
            slot.inspect(|_| probe.case(Case::SubslotOverSlot));
            let extent = if is_alone { Extent::All } else { Extent::Cell };
            let cancelled = Cancelled { cell, time, slot, extent, ..Cancelled::default() };
            self.announcements.add(Output::Cancelled(cancelled));
        }
        is_first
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
        (is_on_pusch, has_sr, is_sent): (bool, bool, bool),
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
        if is_on_pusch {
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

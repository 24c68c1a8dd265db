//! Finds which processes of a cell have the subframe being decided, and with which grants.

use super::Model;
use super::transmission::Occasion;
use crate::asynchronous::grant_ext::AsyncGrant;
use crate::bundling::{self, BUNDLE_SIZE, Claim, FIRST_BUNDLE};
use crate::cases::Case;
use crate::declare::Probe;
use crate::entity::{GrantKind, PendingGrant};
use crate::frame::SubframeKind;
use crate::setup::Setup;
use crate::{DropReason, LEAD_SUBFRAMES, ShortInterval, Time, frame, gap, phich, sps};

impl Model {
    /// Decides the synchronous PUSCH that is `lead` ahead. Without a lead, that was decided before.
    ///
    /// Returns the configured grant if an asynchronous process is to have it, and whether a PUSCH is sent.
    #[inline(always)]
    pub(super) fn decide_ahead(
        &mut self,
        setup: &Setup,
        lead: Option<u8>,
        probe: &mut impl Probe,
    ) -> (Option<PendingGrant>, bool) {
        let (cell, time) = (&setup.cell, self.now.plus(lead.unwrap_or(0)));
        let uplink = lead.is_some() && frame::is_uplink(cell, time.subframe(), probe);
        let (mut response, mut configured) = (None, None);
        if self.response.is_waiting() && self.response.cell == setup.index {
            response = self.response.tick(uplink, lead != Some(LEAD_SUBFRAMES), probe);
        }
        let Some(lead) = lead else { return (None, false) };
        let is_persistent = setup.sps.enabled && setup.sps.short_interval == ShortInterval::None;
        if is_persistent && setup.index == 0 && self.schedule.is_running() {
            // A short interval uses no special subframe (TS 36.321 5.10.2).
            let is_usable = uplink || !sps::is_short(&setup.sps);
            configured = self.schedule.tick(setup, time.subframe(), probe).filter(|_| is_usable);
        }
        let is_in_use = cell.uplink && self.is_active(setup.index);
        if !is_in_use || !uplink && !frame::is_uppts(cell, time.subframe()) {
            return (None, false);
        } else if !setup.is_synchronous {
            return (configured, false);
        }

        let address = self.process_in(setup, lead, probe);
        let granted = configured.take_if(|_| setup.has_asynchronous_sps);
        let claimed = self.is_claimed(setup, lead) || granted.is_some();
        if claimed && response.is_none() && self.supersedes(setup, lead, address) {
            probe.case(Case::Superseded);
            return (granted, false);
        }
        let configured = configured.filter(|_| !claimed);
        let occasion =
            Occasion { claimed, ..self.occasion(setup, time, address, response.is_some(), probe) };
        let mut pending = std::mem::take(&mut self.process(occasion).pending);
        if let Some(response) = response {
            self.overrule(occasion, &pending);
            pending = response;
            if setup.index > 0 {
                probe.case(Case::ResponseOnSecondary);
            }
        } else if pending.kind == GrantKind::Activation {
            let applied = self.schedule.apply_configured(
                &{ *setup },
                (pending, configured),
                time.subframe(),
                probe,
            );
            pending = applied.unwrap_or_default();
        } else if let Some(configured) = configured.filter(|_| !pending.is_taken()) {
            pending = configured;
        }

        let is_sent = if setup.cell.has_two_blocks() {
            self.serve_two_blocks(setup, occasion, pending, probe)
        } else if setup.mac.tti_bundling {
            self.serve_with_bundles(setup, occasion, pending, probe)
        } else {
            self.serve(setup, occasion, &pending, probe)
        };
        (granted, is_sent)
    }

    /// Whether the grant that is `lead` ahead takes over the process at `address`, whose occasion that is.
    fn supersedes(&self, setup: &Setup, lead: u8, address: usize) -> bool {
        let serving = &self.cells[usize::from(setup.index)];
        let AsyncGrant { pending, grant_ext } = &serving.async_grants[lead];
        serving.bookings.has(lead)
            && pending.kind == GrantKind::Dynamic
            && usize::from(grant_ext.process) == address
    }

    /// The occasion of the first block's ordinary process at `time`.
    #[inline(always)]
    pub(super) fn occasion(
        &self,
        setup: &Setup,
        time: Time,
        address: usize,
        is_response: bool,
        probe: &mut impl Probe,
    ) -> Occasion {
        let gap = gap::effect(setup, time, phich::delay(setup, time.subframe(), &mut ()), probe);
        probe.gap(gap.silent, gap.misses_phich);
        Occasion {
            time,
            cell: setup.index,
            tb: 0,
            process: address as u8,
            address,
            in_gap: gap.silent,
            suppression: self.suppression(setup, time, is_response, probe),
            misses_phich: gap.misses_phich,
            in_bundle: None,
            moved: false,
            taken: false,
            with_partner: false,
            claimed: false,
            slot: None,
            subslot: None,
        }
    }

    /// Why the physical layer sends no PUSCH in the subframe `time`, if so.
    #[inline(always)]
    pub(super) fn suppression(
        &self,
        setup: &Setup,
        time: Time,
        is_response: bool,
        probe: &mut impl Probe,
    ) -> Option<DropReason> {
        // The cell's own configuration places the PUSCH of a response (TS 36.213 6.1.1).
        if self.is_withdrawn(setup, time, probe) && !is_response {
            Some(DropReason::Downlink)
        } else {
            (setup.pucch.enabled && self.occupancy.is_repeating).then_some(DropReason::Repetition)
        }
    }

    /// Whether eIMTA has made `time` a downlink subframe.
    #[inline(always)]
    pub(super) fn is_withdrawn(&self, setup: &Setup, time: Time, probe: &mut impl Probe) -> bool {
        let is_downlink = |it| frame::is_kind(it, time.subframe(), SubframeKind::Downlink, probe);
        setup.cell.eimta
            && self.cells[usize::from(setup.index)]
                .state
                .frame(&setup.cell)
                .is_some_and(is_downlink)
    }

    /// Gives up the grant in `pending`, if it has one, for a random access response.
    fn overrule(&mut self, occasion: Occasion, pending: &PendingGrant) -> bool {
        let is_grant = pending.is_taken() && pending.kind != GrantKind::Disabled;
        if is_grant {
            self.announcements.add(occasion.dropped(DropReason::RandomAccess));
        }
        is_grant
    }

    /// Serves both blocks. They share the PUSCH only if one DCI has granted both.
    #[inline(never)]
    fn serve_two_blocks(
        &mut self,
        setup: &Setup,
        first: Occasion,
        pending: PendingGrant,
        probe: &mut impl Probe,
    ) -> bool {
        let second = Occasion { tb: 1, ..first };
        let partner = self.process(second);
        let mut second_grant = std::mem::take(&mut partner.pending);
        let with_partner = partner.buffer.paired
            && partner.buffer.owes_retransmission()
            && !second_grant.is_taken();
        let sent = self.serve(setup, Occasion { with_partner, ..first }, &pending, probe);

        if pending.kind == GrantKind::Response && self.overrule(second, &second_grant) {
            probe.case(Case::SecondBlockOverruled);
            second_grant = PendingGrant::default();
        }
        let with_partner =
            sent && pending.kind != GrantKind::CsiOnly && self.process(first).buffer.paired;
        let second = Occasion { with_partner, taken: sent && !with_partner, ..second };
        self.serve(setup, second, &second_grant, probe) | sent
    }

    /// Serves the ordinary process, which has Msg3 and CSI, and then every bundle's.
    #[inline(never)]
    fn serve_with_bundles(
        &mut self,
        setup: &Setup,
        ordinary: Occasion,
        pending: PendingGrant,
        probe: &mut impl Probe,
    ) -> bool {
        let (count, round) = bundling::shape(&setup.mac, &setup.cell, probe);
        let (is_bundled, ungranted) = (pending.kind.is_bundled(), PendingGrant::default());
        let mut taken =
            self.serve(setup, ordinary, if is_bundled { &ungranted } else { &pending }, probe);

        let buffers = self.cells[0].blocks[0][FIRST_BUNDLE..][..count].iter().map(|it| &it.buffer);
        let taker = bundling::allot(buffers, pending.kind).filter(|_| is_bundled);
        if is_bundled {
            probe.allotted(taker.map_or(Claim::Engaged, |(_, claim)| claim));
        }
        if is_bundled && taker.is_none() {
            self.announcements
                .add(Occasion { process: 0, ..ordinary }.dropped(DropReason::Collision));
        }
        for number in 0..count {
            let claim = taker.filter(|(taker, _)| *taker == number).map(|(_, claim)| claim);
            let (address, moved) = (FIRST_BUNDLE + number, claim > Some(Claim::InStep));
            let occasion = Occasion { process: number as u8, address, moved, taken, ..ordinary };
            let buffer = &mut self.process(occasion).buffer;
            let phase = if claim.is_some() { 0 } else { buffer.phase };
            buffer.phase = (phase + 1) % round;
            if phase < BUNDLE_SIZE {
                let occasion = Occasion { in_bundle: Some(phase), ..occasion };
                taken |= self.serve(
                    setup,
                    occasion,
                    if claim.is_some() { &pending } else { &ungranted },
                    probe,
                );
            }
        }
        taken
    }
}

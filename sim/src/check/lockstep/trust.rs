//! A signal can be judged only if all that bear on it are known to be the model's (TS 36.213 8.2, 10.1).

use harqgen_model::{AckMode, Channel, Duplex, PucchFormat, Signal};

use super::Lockstep;
use super::control::{has_weighed, of_kind};
use super::harq::Air;
use super::pairs::Pair;
use crate::check::fields::{harq_ack, pusch};
use crate::trace::kinds::{input, output};

/// How far the rows of one kind can be judged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trust {
    None,
    /// The device sends what the model does, or else nothing.
    AtMost,
    Full,
}

impl Trust {
    fn of(is_known: bool, is_certain: bool) -> Self {
        match (is_known, is_certain) {
            (false, _) => Self::None,
            (true, false) => Self::AtMost,
            (true, true) => Self::Full,
        }
    }
}

impl Lockstep<'_> {
    /// The trust in each kind of row.
    pub(super) fn trusts(
        &self,
        air: Air,
        pairs: &[Pair],
        is_instant: bool,
        now: u64,
    ) -> [Trust; output::COUNT] {
        let Self { doubts, traits, profile, .. } = self;
        let (config, pucch) = (&traits.config, &traits.config.pucch);
        let mut trusts = [Trust::None; output::COUNT];
        let has_pusch = of_kind(pairs, output::PUSCH).next().is_some();
        let is_patterned =
            traits.pattern_reach == 0 || now >= doubts.pattern && profile.has_input(input::EIMTA);
        let is_short_sure =
            air.is_sure && (config.short.sr_index.is_none() || doubts.cells[0].processes == 0);
        let hides_aperiodic = has_pusch
            && self.ignored[output::PUSCH] & const { output::bits(output::PUSCH, &["csi"]) } != 0;
        let is_released = doubts.release && self.released_until.is_some();
        let is_repeated = pucch.enabled && pucch.ack_repetition > 1 && now < doubts.acks;
        if !air.is_same
            || !is_patterned
            || now < doubts.control
            || is_repeated
            || doubts.settings
            || traits.has_short_tti && !is_short_sure
            || hides_aperiodic && traits.is_aggregated
        {
            return trusts;
        }
        let has_acks = !pucch.enabled || now >= doubts.acks;
        trusts[output::SR] = Trust::of(
            !doubts.request && !is_released && (has_acks || !traits.has_short_tti),
            !doubts.release,
        );
        let shows_requests = profile.has_output(output::SR)
            && of_kind(pairs, output::SR).all(|pair| pair.due.is_some() && pair.seen.is_some());
        let has_requests =
            !is_instant || !pucch.enabled || trusts[output::SR] == Trust::Full || shows_requests;

        let weighs_csi = has_weighed(pairs, output::CSI, Signal::Csi);
        let has_reports = !pucch.enabled
            || profile.has_input(input::PERIODIC_CSI)
                && now >= doubts.reports
                && !(doubts.release && (weighs_csi || is_released));
        let shows_no_report =
            of_kind(pairs, output::HARQ_ACK).filter_map(|pair| pair.seen).any(|(row, _)| {
                let plain = [PucchFormat::Format1a, PucchFormat::Format1b, PucchFormat::Selection];
                row.get(harq_ack::CHANNEL) == Some(Channel::Pusch as u8)
                    || plain.iter().any(|&it| row.get(harq_ack::FORMAT) == Some(it as u8))
            });
        let is_apart =
            !pucch.ack_with_csi && !pucch.format3_with_csi || shows_no_report && !weighs_csi;
        let has_sr_bit = doubts.release && is_instant && pucch.ack_mode == AckMode::Format3;
        let knows_acks = has_acks && has_requests && (has_reports || is_apart) && !has_sr_bit;
        trusts[output::HARQ_ACK] = Trust::of(knows_acks, true);

        let has_srs_requests = !traits.takes_srs_requests || now >= doubts.srs_requests;
        let is_spent = doubts.srs_spent && config.serving().any(|(_, cell)| cell.srs_single);
        let hides_prach = !profile.has_input(input::PRACH)
            && config.serving().any(|(_, it)| it.srs && it.duplex == Duplex::Tdd);
        let is_undisturbed =
            !traits.takes_srs_requests || !hides_prach && !is_spent && !doubts.release;
        trusts[output::CSI] = Trust::of(
            knows_acks && has_reports && has_srs_requests && is_undisturbed && !hides_aperiodic,
            true,
        );

        let hides_allocation = has_pusch
            && self.ignored[output::PUSCH] & (pusch::RB_START.mask() | pusch::N_RB.mask()) != 0;
        let has_secondaries =
            config.serving().skip(1).filter(|(_, cell)| cell.srs).all(|(index, _)| {
                !doubts.cells[index].activity
                    && !traits.cells[index].may_be_emptied
                    && now >= doubts.cells[index].grants
            });
        let knows_srs = has_acks
            && has_requests
            && has_srs_requests
            && has_secondaries
            && !is_spent
            && !is_released
            && !hides_allocation
            && (has_reports || !weighs_csi)
            && (trusts[output::CSI] == Trust::Full || !weighs_csi)
            && (knows_acks || !has_weighed(pairs, output::HARQ_ACK, Signal::HarqAck));
        trusts[output::SRS] = Trust::of(knows_srs, has_reports && !doubts.release && !hides_prach);

        let is_all_known = [output::SR, output::HARQ_ACK, output::CSI, output::SRS]
            .iter()
            .all(|&it| trusts[it] == Trust::Full);
        for kind in [output::RANDOM_ACCESS, output::SHORTENED, output::DROPPED] {
            trusts[kind] = Trust::of(is_all_known && air.is_sure, true);
        }
        trusts
    }
}

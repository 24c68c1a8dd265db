//! Judges the control information and the sounding of one subframe (TS 36.213 8.2, 10.1).
//!
//! Each signal is judged only if those that bear on it are known to be the model's.

use harqgen_model::internal::{Word, rules, trial};
use harqgen_model::{AckMode, Channel, Duplex, LEAD_SUBFRAMES, PucchFormat, Signal, Time};

use super::doubts::extend;
use super::harq::Air;
use super::pairs::Pair;
use super::{Lockstep, citing};
use crate::check::fields::{dropped, harq_ack, pusch};
use crate::check::findings::Findings;
use crate::check::judge::Moment;
use crate::trace::kinds::{input, output};

/// More subframes than a requested SRS can wait for its occasion.
const SRS_REACH: u64 = 16;
/// The fields of a scheduling request that depend on what shares its PUCCH.
const OF_COMPANY: Word = output::bits(output::SR, &["format", "shortened"]);

/// How far the rows of one kind can be judged.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trust {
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

fn of_kind(pairs: &[Pair], kind: usize) -> impl Iterator<Item = &Pair> + Clone {
    pairs.iter().filter(move |pair| pair.kind == kind)
}

/// Whether the model has sent or dropped `signal`.
fn has_weighed(pairs: &[Pair], kind: usize, signal: Signal) -> bool {
    let drops = of_kind(pairs, output::DROPPED).filter_map(|pair| pair.due);
    of_kind(pairs, kind).any(|pair| pair.due.is_some())
        || drops.map(|it| dropped::SIGNAL.read(it)).any(|it| it == signal as u32)
}

impl Lockstep<'_> {
    pub(super) fn weigh_control(
        &mut self,
        air: Air,
        pairs: &mut [Pair],
        moment: &mut Moment,
        findings: &mut Findings,
    ) {
        let now = moment.time;
        let is_whole = self.profile.is_complete && !self.doubts.has_any;
        let is_instant = self.traits.config.short.sr_index.is_some()
            || trial::is_sr_instant(&self.traits.config, Time::from_count(now));
        let mut trusts = [Trust::Full; output::COUNT];
        if !is_whole {
            self.learn_control(air, pairs, now);
            trusts = self.trusts(air, pairs, is_instant, now);
        }
        if trusts[output::HARQ_ACK] != Trust::Full {
            pairs
                .iter_mut()
                .filter(|it| it.kind == output::SR)
                .for_each(|it| it.difference &= !OF_COMPANY);
        }
        let order = [output::SR, output::HARQ_ACK, output::CSI, output::SRS];
        let rest = [output::RANDOM_ACCESS, output::SHORTENED, output::DROPPED];
        let mut differs = false;
        for kind in order.into_iter().chain(rest) {
            for pair in of_kind(pairs, kind).filter(|pair| !pair.is_harq) {
                let trust = if differs { Trust::None } else { trusts[kind] };
                match pair.seen {
                    _ if !self.profile.has_output(kind) => {}
                    Some((_, row)) if pair.agrees() && trust != Trust::None => {
                        moment.outputs[row].confirm()
                    }
                    Some((_, row))
                        if pair.due.is_none() && self.has_no_occasion(pair, pairs, is_instant) =>
                    {
                        let rule = if kind == output::SR {
                            rules::SR_OCCASION
                        } else {
                            rules::SRS_PERIODIC
                        };
                        findings.unexpected(&mut moment.outputs[row], rule);
                        differs = true;
                    }
                    _ if trust == Trust::None => {}
                    None if trust == Trust::AtMost => differs = true,
                    _ => {
                        citing::report(&self.traits.config, pair, &mut moment.outputs, findings);
                        self.doubts.doubt_control(&self.traits, now);
                        differs = true;
                    }
                }
            }
        }
        if !self.profile.is_complete || self.doubts.has_any {
            self.doubt_after(air, pairs, &trusts, is_instant, now);
        }
    }

    /// Whether the configuration alone rules the row out.
    fn has_no_occasion(&self, pair: &Pair, pairs: &[Pair], is_instant: bool) -> bool {
        let config = &self.traits.config;
        let is_periodic =
            pair.cell == 0 && !self.traits.takes_srs_requests && !config.primary().srs_single;
        let is_sounding = is_periodic && self.released_until.is_none();
        match pair.kind {
            _ if self.profile.has_writes || !self.profile.jumps.is_empty() => false,
            output::SR => !is_instant,
            output::SRS => {
                is_sounding
                    && !self.traits.is_aggregated
                    && !has_weighed(pairs, output::SRS, Signal::Srs)
            }
            _ => false,
        }
    }

    /// Takes what the subframe shows before it is judged.
    fn learn_control(&mut self, air: Air, pairs: &[Pair], now: u64) {
        let Self { doubts, traits, .. } = self;
        let is_periodic = |pair: &Pair| {
            let trigger = const { output::bits(output::SRS, &["trigger"]) };
            pair.due.is_some_and(|it| it & trigger == 0)
                && (pair.shows(trigger) || !traits.takes_srs_requests)
        };
        let needs_resources = |pair: &Pair| match pair.kind {
            output::SRS => is_periodic(pair),
            kind => kind == output::SR || kind == output::CSI,
        };
        let is_shown =
            pairs.iter().any(|it| it.due.is_some() && it.seen.is_some() && needs_resources(it));
        // What was lost in the last few subframes bears on those that are still to come.
        doubts.release &= !(is_shown && now >= doubts.reports);
        doubts.request |= !air.builds_alike || doubts.release && self.released_until.is_some();
        if air.has_built && air.builds_alike && now >= doubts.triggers && doubts.request {
            doubts.request = doubts.release && self.released_until.is_some();
            if traits.has_short_tti {
                extend(&mut doubts.control, now + u64::from(LEAD_SUBFRAMES) + 1);
            }
        }
        let is_unsure = |(index, _): (usize, _)| {
            let (cell, own) = (traits.cells[index], doubts.cells[index]);
            cell.is_hidden || cell.may_be_emptied || own.activity || now < own.grants
        };
        if now < doubts.acks
            || traits.config.serving().any(is_unsure)
            || now < doubts.pattern && traits.pattern_reach > 0
        {
            doubts.srs_requests = now + SRS_REACH;
        }
    }

    fn trusts(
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

    /// Doubts what may have gone otherwise in the device, unseen.
    fn doubt_after(
        &mut self,
        air: Air,
        pairs: &[Pair],
        trusts: &[Trust],
        is_instant: bool,
        now: u64,
    ) {
        let is_requested_alike = of_kind(pairs, output::SR).all(|pair| self.holds(pair));
        let Self { doubts, traits, .. } = self;
        let weighs_sr = has_weighed(pairs, output::SR, Signal::Sr);
        doubts.request |= !is_requested_alike
            || is_instant && !air.is_same
            || weighs_sr && trusts[output::SR] == Trust::None && now >= doubts.control;
        let gives_up = of_kind(pairs, output::RANDOM_ACCESS).next().is_some();
        if doubts.request && is_instant || gives_up && (doubts.request || doubts.release) {
            // dsr-TransMax may have been reached (TS 36.321 5.4.4).
            doubts.release = true;
        }
        if gives_up && doubts.release {
            doubts.request = true;
            if traits.config.sps.enabled {
                doubts.doubt_cell(traits, 0, now);
            }
        }
        doubts.srs_spent |= trusts[output::SRS] != Trust::Full && now >= doubts.control;
        // The device may have lost its configured grant with its resources, and not regain it with them.
        doubts.empty_pdus |= doubts.release && is_instant;
    }
}

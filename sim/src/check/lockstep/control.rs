//! Judges the control information and the sounding of one subframe (TS 36.213 8.2, 10.1).

use harqgen_model::internal::{LEAD_SUBFRAMES, Word, queries, rules};
use harqgen_model::{Channel, Signal, Time};

use super::doubts::extend;
use super::harq::Air;
use super::pairs::Pair;
use super::trust::Trust;
use super::{Lockstep, citing};
use crate::check::fields::{dropped, harq_ack};
use crate::check::findings::Findings;
use crate::check::judge::Moment;
use crate::trace::kinds::output;

/// More subframes than a requested SRS can wait for its occasion.
const SRS_REACH: u64 = 16;
/// The fields of a scheduling request that depend on what shares its PUCCH.
const OF_COMPANY: Word = output::bits(output::SR, &["format", "shortened"]);

pub(super) fn of_kind(pairs: &[Pair], kind: usize) -> impl Iterator<Item = &Pair> + Clone {
    pairs.iter().filter(move |pair| pair.kind == kind)
}

/// Whether the model has sent or dropped `signal`.
pub(super) fn has_weighed(pairs: &[Pair], kind: usize, signal: Signal) -> bool {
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
            || queries::is_sr_instant(&self.traits.config, Time::from_count(now));
        let mut trusts = [Trust::Full; output::COUNT];
        if !is_whole {
            self.learn_control(air, pairs, now);
            let is_same = air.is_same || self.shows_no_pusch(pairs);
            trusts = self.trusts(Air { is_same, ..air }, pairs, is_instant, now);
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
                let is_fixed = kind == output::SRS
                    && pair.due.is_some()
                    && pair.seen.is_some()
                    && self.sounds_periodically();
                let trust = match (differs, is_fixed) {
                    (true, _) => Trust::None,
                    (_, true) => Trust::Full,
                    _ => trusts[kind],
                };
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

    /// Whether the model has no PUSCH, and a HARQ-ACK on the PUCCH shows that the device has none.
    fn shows_no_pusch(&self, pairs: &[Pair]) -> bool {
        let mut acks = of_kind(pairs, output::HARQ_ACK).filter_map(|pair| pair.seen);
        !self.traits.config.pucch.simultaneous_pusch
            && of_kind(pairs, output::PUSCH).next().is_none()
            && acks.any(|(row, _)| row.get(harq_ack::CHANNEL) == Some(Channel::Pucch as u8))
    }

    fn is_steady(&self) -> bool {
        !self.profile.has_writes && self.profile.jumps.is_empty()
    }

    /// Whether the model weighs every SRS that the device can send, and the time alone shapes those.
    fn sounds_periodically(&self) -> bool {
        let traits = &self.traits;
        let is_periodic = !traits.takes_srs_requests && !traits.config.primary().srs_single;
        self.is_steady() && is_periodic && !traits.is_aggregated && self.released_until.is_none()
    }

    /// Whether the configuration alone rules the row out.
    fn has_no_occasion(&self, pair: &Pair, pairs: &[Pair], is_instant: bool) -> bool {
        match pair.kind {
            output::SR => self.is_steady() && !is_instant,
            output::SRS => {
                self.sounds_periodically() && !has_weighed(pairs, output::SRS, Signal::Srs)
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

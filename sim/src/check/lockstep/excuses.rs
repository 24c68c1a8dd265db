//! What the log lacks, and could make a cell's subframe differ although its state is known.

use harqgen_model::internal::Word;
use harqgen_model::{Cell, DropReason, ShortTti, Transmission};

use super::Lockstep;
use super::harq::{Air, Own, is_tx, process_bit};
use crate::check::fields::{CELL, could_start_msg3, dropped, phich, pusch};
use crate::check::judge::Moment;
use crate::trace::kinds::{input, output};

impl Lockstep<'_> {
    /// Whether the configured grant may be skipped or have ended without a row (TS 36.321 5.4.4, 5.10.2).
    pub(super) fn may_lose_schedule(&self) -> bool {
        let config = &self.traits.config;
        let can_request = config.pucch.enabled
            && config.pucch.sr_config_index.or(config.short.sr_index).is_some();
        self.doubts.empty_pdus || can_request && (self.doubts.request || self.doubts.release)
    }

    /// Whether something that the log lacks could make the device's subframe differ from the model's.
    pub(super) fn is_excused(
        &self,
        index: usize,
        own: Own,
        earlier: Air,
        is_soft: impl Fn(Word) -> bool,
        now: u64,
    ) -> bool {
        let Self { doubts, traits, profile, .. } = self;
        let (cell, unheard, config) =
            (traits.cells[index], doubts.cells[index].unheard, &traits.config);
        let (mut sent, mut drops) = (own.due(output::PUSCH), own.due(output::DROPPED));
        let is_unsure_of_control =
            config.pucch.enabled && (doubts.request || doubts.release || now < doubts.control);
        let is_unsure_of = |(other, it): (usize, &Cell)| {
            let is_known = self.is_timed(other, now)
                && doubts.cells[other].processes == 0
                && !traits.cells[other].may_be_emptied;
            other > index && it.short_tti != ShortTti::None && !is_known
        };
        let may_be_cancelled = traits.has_short_tti
            && (!earlier.is_sure
                || config.serving().any(is_unsure_of)
                || is_unsure_of_control
                || config.pucch.enabled && now < doubts.acks);
        let is_missing = own.of(output::PUSCH).any(|pair| pair.seen.is_none());
        let is_withheld = (cell.may_be_withheld || may_be_cancelled)
            && (is_missing || drops.clone().next().is_some())
            || cell.may_be_emptied && own.of(output::PHICH_DUE).any(|pair| !pair.agrees());
        let is_weighed_report = (is_unsure_of_control
            || config.pucch.enabled && traits.is_aggregated && doubts.has_any)
            && (sent.clone().any(|it| is_tx(it, Transmission::CsiOnly))
                || drops.clone().any(|it| dropped::REASON.read(it) == DropReason::Sr as u32));
        let is_acknowledged = unheard != 0
            && (config.mac.tti_bundling
                || drops
                    .clone()
                    .chain(sent.clone().filter(|&it| is_tx(it, Transmission::NonAdaptive)))
                    .any(|it| unheard & process_bit(it) != 0));
        let has_lapsed = index == 0
            && config.sps.enabled
            && self.may_lose_schedule()
            && own.of(output::PUSCH).any(|pair| {
                let is_new = |word| is_tx(word, Transmission::New);
                pair.due.is_some_and(|it| pusch::RNTI.read(it) == config.sps.rnti() as u32)
                    && !(pair.due.is_some_and(is_new)
                        && pair.seen.is_some_and(|(row, _)| {
                            row.get(pusch::TX).is_some() && is_new(row.word)
                        }))
            });
        let is_msg3 = !profile.has_input(input::RAR)
            && own
                .of(output::PUSCH)
                .any(|it| it.seen.is_some_and(|(row, _)| could_start_msg3(&row)))
            && sent.all(|it| is_tx(it, Transmission::NonAdaptive));
        is_withheld
            || is_weighed_report
            || is_acknowledged
            || has_lapsed
            || is_msg3
            || drops.any(is_soft)
    }

    /// Notes each PHICH that was due and has no row, until its process is seen again.
    pub(super) fn note_answers(
        &mut self,
        index: usize,
        own: Own,
        moment: &Moment,
        has_pusch: bool,
    ) {
        let Self { doubts, traits, profile, .. } = self;
        if profile.is_complete {
            return;
        }
        for word in own.due(output::PUSCH) {
            doubts.cells[index].unheard &= !process_bit(word);
        }
        let naming = [phich::TB, phich::I_PHICH, phich::SECOND];
        let due_fields = const {
            [
                output::field(output::PHICH_DUE, "tb"),
                output::field(output::PHICH_DUE, "i_phich"),
                output::field(output::PHICH_DUE, "second"),
            ]
        };
        for due in own.due(output::PHICH_DUE) {
            let answers = |word: Word| {
                CELL.read(word) as usize == index
                    && naming
                        .iter()
                        .zip(due_fields)
                        .all(|(field, own)| field.read(word) == own.read(due))
            };
            if !moment.inputs.iter().any(|(row, _)| row.kind() == input::PHICH && answers(row.word))
            {
                doubts.cells[index].unheard |= process_bit(due);
                if !has_pusch {
                    doubts.unsettle(traits, index, moment.time);
                }
            }
        }
    }
}

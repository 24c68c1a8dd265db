//! Learns from the device's PUSCH when the model has its grants and its PDUs.

use harqgen_model::internal::{Word, queries};
use harqgen_model::{Duplex, Transmission};

use super::Lockstep;
use super::doubts::extend;
use super::harq::{Own, is_tx};
use crate::check::fields::pusch;
use crate::check::judge::Moment;
use crate::trace::kinds::{input, output};

impl Lockstep<'_> {
    /// Whether the model has the device's grants, of every kind.
    pub(super) fn is_timed(&self, index: usize, now: u64) -> bool {
        let Self { doubts, traits, .. } = self;
        let (cell, config) = (traits.cells[index], &traits.config);
        let is_unsure = |it: usize| match traits.cells[it].may_be_emptied {
            true => !self.is_active(it),
            false => doubts.cells[it].activity,
        };
        let is_autonomous = config.aul.enabled && config.cells[index].duplex == Duplex::Laa;
        let is_repeated = config.pucch.enabled && config.pucch.ack_repetition > 1;
        !(cell.is_hidden
            || now < doubts.cells[index].grants
            || traits.pattern_reach > 0 && now < doubts.pattern
            || is_unsure(index)
            || is_unsure(cell.scheduler)
            || index == 0 && (doubts.schedule || doubts.engine)
            || is_autonomous && (doubts.autonomous || doubts.data)
            || is_repeated && now < doubts.acks)
    }

    /// Takes what a subframe shows while the grants are in doubt.
    pub(super) fn learn_timing(
        &mut self,
        index: usize,
        own: Own,
        differs: bool,
        is_silent: bool,
        moment: &Moment,
    ) {
        let (now, is_active) = (moment.time, self.is_active(index));
        let Self { doubts, traits, .. } = self;
        doubts.unsettle(traits, index, now);
        if differs {
            return doubts.doubt_cell(traits, index, now);
        }
        let is_clear = now >= doubts.cells[index].grants;
        let mut sent = own.of(output::PUSCH).filter(|pair| pair.agrees() && is_clear);
        if sent.clone().next().is_some() && is_active && doubts.cells[index].activity {
            doubts.cells[index].activity = false;
            extend(&mut doubts.cells[index].grants, now + traits.cells[index].reach);
        }
        if index > 0 || !doubts.engine {
            return;
        }
        let is_in_way = |kind| kind == input::PRACH || kind == input::RESERVED;
        if !is_silent
            || self.model.block.is_repeating()
            || moment.inputs.iter().any(|it| is_in_way(it.0.kind()))
        {
            extend(&mut doubts.engine_seen, now);
        }
        let launches = sent.any(|pair| {
            pair.shows(pusch::TX.mask())
                && pair.due.is_some_and(|it| {
                    pusch::ASYNCHRONOUS.read(it) == 1 && !is_tx(it, Transmission::NonAdaptive)
                })
                && pair.seen.is_some_and(|(row, _)| !is_tx(row.word, Transmission::NonAdaptive))
        });
        if launches || now > doubts.engine_seen + traits.longest_pause {
            doubts.engine = false;
            // The other process's grant was taken or refused while the engine was in doubt.
            if traits.config.ue.two_processes {
                extend(&mut doubts.cells[0].grants, now + traits.cells[0].reach);
            }
        }
    }

    /// Returns whether the model has the device's synchronous PDUs.
    pub(super) fn learn_buffers(
        &mut self,
        index: usize,
        own: Own,
        is_soft: impl Fn(Word) -> bool,
        has_pusch: bool,
        now: u64,
    ) -> bool {
        let has_schedule = index == 0 && queries::has_configured_grant(self.model.block.ue());
        let may_lapse = self.may_lose_schedule();
        let Self { doubts, traits, profile, .. } = self;
        let (cell, has_drop) = (traits.cells[index], own.due(output::DROPPED).next().is_some());
        let is_unsettled =
            |it: usize| now < doubts.cells[it].buffers && traits.cells[it].is_synchronous;
        let is_counting = self.has_no_data && (doubts.data || is_unsettled(0));
        if has_schedule && (is_counting || may_lapse && (has_drop || !has_pusch)) {
            doubts.doubt_cell(traits, 0, now);
            return false;
        } else if has_drop && cell.may_be_withheld && traits.has_engine && index == 0 {
            // The device may have ended its repetitions, and taken the grant that the model drops.
            doubts.doubt_cell(traits, 0, now);
            return false;
        } else if !cell.is_synchronous {
            return true;
        }
        let is_settled = !is_unsettled(index);
        let synchronous = own
            .of(output::PUSCH)
            .filter(|it| it.due.is_some_and(|it| pusch::ASYNCHRONOUS.read(it) == 0));
        let is_unclear = synchronous.clone().any(|pair| {
            let word = pair.due.unwrap_or_default();
            let is_shown = pair.shows(pusch::TX_NB.mask()) || is_tx(word, Transmission::CsiOnly);
            let is_fresh =
                is_tx(word, Transmission::New) && pair.agrees() && pair.shows(pusch::TX.mask());
            !is_settled && !is_shown
                || is_soft(word) && !is_fresh
                || cell.counts_frames && doubts.numbering
        });
        let hides_soft = own.due(output::DROPPED).any(&is_soft)
            || has_drop && cell.counts_frames && doubts.numbering;
        let is_blind =
            !profile.has_input(input::PHICH) || cell.may_be_emptied || !is_settled && !has_pusch;
        if is_unclear || hides_soft || is_blind {
            doubts.unsettle(traits, index, now);
            return false;
        } else if !is_settled && has_drop {
            // Whether a dropped PDU was new shows at its next occasions.
            extend(&mut doubts.cells[index].buffers, now + 2 * cell.round + 1);
        }
        is_settled
    }
}

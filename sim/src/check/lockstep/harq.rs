//! Judges the PUSCH, the PHICH and the flushes of one cell in one subframe.

use harqgen_model::internal::{Word, trial};
use harqgen_model::{DropReason, Duplex, Rnti, Transmission};

use super::doubts::extend;
use super::pairs::Pair;
use super::{Lockstep, citing};
use crate::check::fields::{CELL, could_start_msg3, dropped, phich, pusch};
use crate::check::findings::Findings;
use crate::check::judge::Moment;
use crate::check::labels::Labels;
use crate::trace::kinds::{input, output};

/// The fields of an asynchronous PUSCH that depend on what its buffer held.
const OF_BUFFER: Word = output::bits(output::PUSCH, &["tx", "mcs", "ndi", "msg3", "rnti", "csi"]);
/// Those of any PUSCH that bear on control information and sounding.
const OF_AIR: Word = output::bits(output::PUSCH, &["tx", "msg3", "rb_start", "n_rb"]);

/// What is known of the PUSCH of a subframe.
#[derive(Clone, Copy, Default)]
pub(super) struct Air {
    /// The device sent what the model did.
    pub is_same: bool,
    /// Its MAC also built a PDU just when the model's did.
    pub builds_alike: bool,
    /// Both have certainly built one.
    pub has_built: bool,
    /// No doubt bears on it.
    pub is_sure: bool,
    pub is_reported: bool,
}

impl Air {
    pub const SETTLED: Self = Self {
        is_same: true,
        builds_alike: true,
        has_built: false,
        is_sure: true,
        is_reported: false,
    };

    pub fn and(self, other: Self) -> Self {
        Self {
            is_same: self.is_same && other.is_same,
            builds_alike: self.builds_alike && other.builds_alike,
            has_built: self.has_built || other.has_built,
            is_sure: self.is_sure && other.is_sure,
            is_reported: self.is_reported || other.is_reported,
        }
    }
}

/// The bit of the block and the process that a word of the model names.
fn process_bit(word: Word) -> u32 {
    1 << (pusch::TB.read(word) * 16 + pusch::PROCESS.read(word) % 16)
}

fn is_tx(word: Word, tx: Transmission) -> bool {
    pusch::TX.read(word) == tx as u32
}

/// The pairs of one cell.
#[derive(Clone, Copy)]
pub(super) struct Own<'a>(&'a [Pair], usize);

impl<'a> Own<'a> {
    pub fn all(self) -> impl Iterator<Item = &'a Pair> + Clone {
        self.0.iter().filter(move |pair| pair.is_harq && pair.cell == self.1)
    }

    pub fn of(self, kind: usize) -> impl Iterator<Item = &'a Pair> + Clone {
        self.all().filter(move |pair| pair.kind == kind)
    }

    /// The model's words of this kind.
    pub fn due(self, kind: usize) -> impl Iterator<Item = Word> + Clone + 'a {
        self.of(kind).filter_map(|pair| pair.due)
    }
}

impl Lockstep<'_> {
    /// `earlier` is what is known of the cells before this one.
    pub(super) fn weigh_cell(
        &mut self,
        index: usize,
        earlier: Air,
        pairs: &mut [Pair],
        moment: &mut Moment,
        (labels, findings): (&mut Labels, &mut Findings),
    ) -> Air {
        let (now, cell) = (moment.time, self.traits.cells[index]);
        let unknown = if cell.is_named { self.doubts.cells[index].processes } else { 0 };
        let is_soft = |word: Word| unknown & process_bit(word) != 0;
        let mut is_softened = false;
        for pair in pairs.iter_mut().filter(|it| it.kind == output::PUSCH && it.cell == index) {
            if pair.due.is_some_and(|it| is_soft(it) && pusch::ASYNCHRONOUS.read(it) == 1) {
                is_softened |= pair.difference & OF_BUFFER != 0;
                pair.difference &= !OF_BUFFER;
            }
        }
        let own = Own(pairs, index);
        // A process of which nothing is known may have had a PDU to flush, or none to resend.
        let is_weighed =
            |pair: &&Pair| unknown == 0 || matches!(pair.kind, output::PUSCH | output::PHICH_DUE);
        let faults = own.all().filter(is_weighed).filter(|pair| !self.holds(pair));
        let fault = faults.min_by_key(|pair| pair.kind);
        let has_pusch = self.profile.has_output(output::PUSCH) && !moment.is_lost;
        let has_drop = own.due(output::DROPPED).next().is_some();
        let is_silent = has_pusch && own.of(output::PUSCH).next().is_none();
        let shows = |bits| {
            has_pusch
                && !is_softened
                && own.of(output::PUSCH).all(|it| it.agrees() && it.shows(bits))
        };

        if cell.is_used && !self.is_timed(index, now) {
            self.learn_timing(index, own, fault.is_some(), is_silent, moment);
            return Air { is_same: is_silent, ..Air::default() };
        }
        // The end of random access flushes Msg3 (TS 36.321 5.1.6).
        let may_be_flushed = !self.profile.has_input(input::MSG3_FLUSH)
            && own.due(output::PUSCH).any(|it| pusch::MSG3.read(it) == 1);
        let is_settled = !cell.is_used || self.learn_buffers(index, own, is_soft, has_pusch, now);
        if may_be_flushed {
            self.doubts.doubt_cell(&self.traits, index, now);
            return Air { is_same: shows(OF_AIR), ..Air::default() };
        }
        let is_excused = self.is_excused(index, own, earlier, is_soft, now);
        if let Some(fault) = fault {
            let is_reported = is_settled && !is_excused;
            if is_reported {
                citing::report(&self.traits.config, fault, &mut moment.outputs, findings);
            }
            if is_settled || is_excused || cell.is_named {
                self.doubts.doubt_cell(&self.traits, index, now);
            } else {
                self.doubts.unsettle(&self.traits, index, now);
            }
            return Air {
                is_reported: is_reported && fault.kind == output::PUSCH,
                ..Air::default()
            };
        }

        self.note_answers(index, own, moment, has_pusch);
        let mut has_built = false;
        for pair in own.all().filter(is_weighed) {
            let (Some(word), Some((_, row))) = (pair.due, pair.seen) else { continue };
            let is_pusch = pair.kind == output::PUSCH;
            let is_new = is_pusch
                && !is_softened
                && is_tx(word, Transmission::New)
                && pair.shows(pusch::TX.mask());
            let is_asynchronous = is_pusch && pusch::ASYNCHRONOUS.read(word) == 1;
            let doubts = &mut self.doubts.cells[index];
            let has_ndi = !doubts.has_responded || is_asynchronous && pair.shows(pusch::NDI.mask());
            has_built |= is_new;
            if is_new
                && has_ndi
                && pusch::RNTI.read(word) == Rnti::Cell as u32
                && !cell.may_be_emptied
            {
                doubts.processes &= !process_bit(word);
            }
            if is_settled {
                moment.outputs[row].confirm();
            }
            let is_labelled = is_pusch && !is_asynchronous && pusch::MSG3.read(word) == 0;
            let is_own_to_label = self.tracked >> index & 1 == 0 && !self.profile.is_waveform;
            if is_labelled
                && is_own_to_label
                && !is_tx(word, Transmission::CsiOnly)
                && !self.profile.has_writes
            {
                let process =
                    (index, pusch::TB.read(word) as usize, pusch::PROCESS.read(word) as usize);
                let is_resent =
                    is_settled && !is_tx(word, Transmission::New) && pusch::TX_NB.read(word) > 0;
                labels.note(process, is_resent, &mut moment.outputs[row], findings);
            }
        }
        let has_soft = own.all().filter_map(|pair| pair.due).any(is_soft);
        let is_sure = is_settled && !has_soft && (has_pusch || !is_excused);
        let is_same = is_sure || shows(OF_AIR);
        Air {
            is_same,
            builds_alike: is_sure || is_same && !has_drop,
            has_built,
            is_sure,
            is_reported: false,
        }
    }

    /// Whether the model has the device's grants, of every kind.
    fn is_timed(&self, index: usize, now: u64) -> bool {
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
    fn learn_timing(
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
    fn learn_buffers(
        &mut self,
        index: usize,
        own: Own,
        is_soft: impl Fn(Word) -> bool,
        has_pusch: bool,
        now: u64,
    ) -> bool {
        let has_schedule = index == 0 && trial::has_configured_grant(self.model.block.ue());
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

    /// Whether the configured grant may be skipped or have ended without a row (TS 36.321 5.4.4, 5.10.2).
    fn may_lose_schedule(&self) -> bool {
        let config = &self.traits.config;
        let can_request = config.pucch.enabled
            && config.pucch.sr_config_index.or(config.short.sr_index).is_some();
        self.doubts.empty_pdus || can_request && (self.doubts.request || self.doubts.release)
    }

    /// Whether something that the log lacks could make the device's subframe differ from the model's.
    fn is_excused(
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
        let may_be_cancelled = traits.has_short_tti
            && (!earlier.is_sure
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
                pair.due.is_some_and(|it| pusch::RNTI.read(it) == Rnti::SemiPersistent as u32)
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
    fn note_answers(&mut self, index: usize, own: Own, moment: &Moment, has_pusch: bool) {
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

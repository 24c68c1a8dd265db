//! Judges the PUSCH, the PHICH and the flushes of one cell in one subframe.

use harqgen_model::internal::Word;
use harqgen_model::{Rnti, Transmission};

use super::pairs::Pair;
use super::{Lockstep, citing};
use crate::check::fields::pusch;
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
pub(super) fn process_bit(word: Word) -> u32 {
    1 << (pusch::TB.read(word) * 16 + pusch::PROCESS.read(word) % 16)
}

pub(super) fn is_tx(word: Word, tx: Transmission) -> bool {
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
            && (own.due(output::PUSCH).any(|it| pusch::MSG3.read(it) == 1)
                || has_drop && now < self.doubts.cells[index].response);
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
}

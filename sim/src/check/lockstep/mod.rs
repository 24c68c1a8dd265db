//! Runs the model beside the device, and judges the rows that no doubt bears on.

mod citing;
mod control;
mod doubts;
mod excuses;
mod harq;
mod inputs;
mod learning;
mod packing;
mod pairs;
mod traits;
mod trust;

use harqgen_codegen::Design;
use harqgen_model::internal::{Coded, LEAD_SUBFRAMES, Word, queries};
use harqgen_model::{Config, RejectReason, Time};

use super::fields::{CELL, dropped, pusch, rejected};
use super::findings::Findings;
use super::judge::Moment;
use super::labels::Labels;
use super::profile::Profile;
use crate::engine::{Observation, Reference};
use crate::run::lead_in;
use crate::stimulus::{Stimulus, Subframe};
use crate::trace::kinds::{input, kind_of, output};
use crate::trace::{arrange, settle};
use doubts::Doubts;
use packing::Packer;
use pairs::{Pair, Pairs};
use traits::Traits;

/// More subframes than any word is announced ahead. The SFN cycle is a multiple of it.
const AGENDA: usize = 32;

pub(super) struct Lockstep<'a> {
    profile: &'a Profile,
    traits: Traits,
    doubts: Doubts,
    model: Reference,
    subframe: Subframe,
    observation: Observation,
    /// The model's words, by their air time.
    agenda: [Vec<Word>; AGENDA],
    pairs: Pairs,
    packer: Packer,
    /// For each kind of output, the bits that are not compared.
    ignored: [Word; output::COUNT],
    /// A bit for each cell whose process numbers the tracker compares.
    tracked: u8,
    /// Whether the log has so little that the model would learn nothing from it.
    is_idle: bool,
    first: u64,
    has_started: bool,
    /// The first subframes whose rows, and whose PHICH, were announced after a reset or new settings.
    heard_from: (u64, u64),
    /// What the last `buffer_status` said.
    has_no_data: bool,
    /// The last subframe that the model may have decided without resources for SR, CSI and SRS.
    released_until: Option<u64>,
}

impl<'a> Lockstep<'a> {
    pub fn new(
        design: &Design,
        profile: &'a Profile,
        mut ignored: [Word; output::COUNT],
        tracked: u8,
    ) -> Self {
        ignored.iter_mut().for_each(|bits| *bits |= pusch::TIME.mask());
        if !profile.is_waveform {
            // The UE draws it at random (TS 36.213 8.0).
            ignored[output::PUSCH] |= output::bits(output::PUSCH, &["start_offset"]);
        }
        let traits = Traits::new(design.config(), profile);
        let has_ndi = profile.fields(input::GRANT) & input::bits(input::GRANT, &["ndi"]) != 0;
        Self {
            profile,
            is_idle: !has_ndi && !traits.has_control && !profile.has_writes || profile.hides_resets,
            traits,
            doubts: Doubts::default(),
            model: Reference::new(design, ()),
            subframe: Subframe::default(),
            observation: Observation::default(),
            agenda: Default::default(),
            pairs: Pairs::default(),
            packer: Packer::default(),
            ignored,
            tracked,
            first: 0,
            has_started: false,
            heard_from: (0, 0),
            has_no_data: false,
            released_until: None,
        }
    }

    pub fn begin(&mut self, time: u64) {
        self.first = time;
        if !self.profile.starts_from_reset {
            self.doubts.doubt_everything(&self.traits, time);
            self.doubts.numbering = true;
        }
        if !self.profile.is_waveform {
            lead_in(&self.traits.config, time).for_each(|early| self.step(early.time, early.next));
        }
        if !self.profile.starts_from_reset {
            self.heard_from.0 = time + u64::from(LEAD_SUBFRAMES);
        }
    }

    pub fn doubt_cell(&mut self, cell: usize, time: u64) {
        self.doubts.doubt_cell(&self.traits, cell, time);
    }

    fn step(&mut self, time: u64, next: u64) {
        (self.subframe.time, self.subframe.next) = (time, next);
        let Self { model, subframe, observation: Observation { words, .. }, packer, .. } = self;
        let is_usual = subframe.stimuli.iter().all(|it| matches!(it, Stimulus::Word(_)));
        if is_usual && self.has_started {
            words.clear();
            for stimulus in &subframe.stimuli {
                let Stimulus::Word(word) = *stimulus else { continue };
                model.block.push(word, &mut (), |it| words.push(packer.pack(it)));
            }
            words.extend(
                model
                    .block
                    .strobe(Time::from_count(next), &mut ())
                    .iter()
                    .map(|it| packer.pack(it)),
            );
        } else {
            self.model.step(&self.subframe, &mut self.observation);
            self.has_started = true;
        }
        for &word in &self.observation.words {
            let air = Time::from_code(pusch::TIME.read(word)).unwrap_or_default();
            self.agenda[usize::from(air.count()) % AGENDA].push(word);
        }
    }

    /// Returns a bit for each cell whose PUSCH it has reported.
    pub fn judge(
        &mut self,
        moment: &mut Moment,
        labels: &mut Labels,
        findings: &mut Findings,
    ) -> u8 {
        if self.is_idle {
            return 0;
        }
        let now = moment.time;
        self.subframe.stimuli.clear();
        arrange(&mut moment.events, |event| self.subframe.stimuli.push(event.stimulus));
        self.observation.words.clear();
        if let Some(next) = moment.next {
            let evicts = self.traits.config.mac.tti_bundling
                && self.doubts.cells[0].leftovers
                && queries::would_evict_bundle(self.model.block.ue());
            self.step(now, next);
            // Which bundle loses its PDU depends on numbers that are the device's own.
            if evicts && self.observation.words.iter().any(|&it| is_new_or_dropped(it)) {
                self.doubts.unsettle(&self.traits, 0, now + u64::from(LEAD_SUBFRAMES));
            }
        }
        if self.model.block.is_released() {
            self.released_until = Some(now + u64::from(LEAD_SUBFRAMES) + 1);
        }
        self.released_until.take_if(|until| *until < now);
        self.weigh_inputs(moment);

        let mut due = std::mem::take(&mut self.agenda[now as usize % AGENDA]);
        settle(&mut due);
        let mut pairs = std::mem::take(&mut self.pairs);
        let mut faulted = 0;
        if now >= self.heard_from.0 {
            pairs.form(&due, &moment.outputs, |word| self.compared(word));
            if now < self.heard_from.1 {
                pairs.all.retain(|pair| pair.kind != output::PHICH_DUE);
            }
            faulted = self.weigh_outputs(&mut pairs.all, moment, labels, findings);
        }
        due.clear();
        (self.agenda[now as usize % AGENDA], self.pairs) = (due, pairs);
        faulted
    }

    fn compared(&self, word: Word) -> Word {
        let kind = kind_of(word);
        let is_relabelled = match kind {
            _ if self.profile.is_waveform => false,
            output::PUSCH => pusch::ASYNCHRONOUS.read(word) == 0,
            output::PHICH_DUE | output::FLUSH | output::DROPPED => {
                self.traits.cells.get(CELL.read(word) as usize).is_some_and(|it| it.is_synchronous)
            }
            _ => false,
        };
        !(self.ignored[kind] | if is_relabelled { pusch::PROCESS.mask() } else { 0 })
    }

    /// Whether the log has what the model has, or else lacks that kind of row altogether.
    fn holds(&self, pair: &Pair) -> bool {
        pair.agrees() || !self.profile.has_output(pair.kind)
    }

    fn weigh_outputs(
        &mut self,
        pairs: &mut [Pair],
        moment: &mut Moment,
        labels: &mut Labels,
        findings: &mut Findings,
    ) -> u8 {
        let now = moment.time;
        let is_vague = |pair: &Pair| {
            let is_shared = matches!(pair.kind, output::HARQ_ACK | output::CSI | output::REJECTED);
            pair.seen.is_some()
                && (self.traits.is_aggregated && !is_shared && !pair.shows(CELL.mask())
                    || pair.kind == output::DROPPED && !pair.shows(dropped::SIGNAL.mask()))
        };
        let is_cut = |pair: &Pair| moment.is_cut && pair.seen.is_none() && !self.holds(pair);
        let is_whole = self.profile.is_complete && !self.doubts.has_any;
        if !is_whole && pairs.iter().any(is_vague) && !pairs.iter().all(|it| self.holds(it))
            || pairs.iter().any(is_cut)
        {
            self.doubts.doubt_cells(&self.traits, now);
            self.doubts.doubt_control(&self.traits, now);
            return 0;
        }
        self.weigh_refusals(pairs, is_whole, moment, findings);
        let (mut air, mut faulted) = (harq::Air::SETTLED, 0);
        // A cell that new settings have removed still has what was announced for it.
        let is_changing = is_whole && self.profile.has_writes;
        let enabled = self.traits.config.cells.each_ref().map(|cell| cell.enabled || is_changing);
        for cell in (0..Config::MOST_CELLS).filter(|&cell| enabled[cell]) {
            let outcome = self.weigh_cell(cell, air, pairs, moment, (labels, findings));
            (air, faulted) = (air.and(outcome), faulted | u8::from(outcome.is_reported) << cell);
        }
        let is_foreign = |pair: &&Pair| {
            let is_served = self.traits.config.cells.get(pair.cell).is_some_and(|it| it.enabled);
            pair.is_harq && pair.due.is_none() && !is_served && !self.profile.has_writes
        };
        for pair in pairs.iter().filter(is_foreign) {
            citing::report(&self.traits.config, pair, &mut moment.outputs, findings);
        }
        if self.traits.has_control || self.profile.has_writes {
            self.weigh_control(air, pairs, moment, findings);
        }
        faulted
    }

    /// A refusal is judged only while nothing is in doubt. Otherwise it shows what else may differ.
    fn weigh_refusals(
        &mut self,
        pairs: &[Pair],
        is_whole: bool,
        moment: &mut Moment,
        findings: &mut Findings,
    ) {
        let mut is_sure = is_whole;
        for pair in pairs.iter().filter(|pair| pair.kind == output::REJECTED) {
            let word = pair.due.or(pair.seen.map(|(row, _)| row.word)).unwrap_or_default();
            if let (Some((_, row)), true) = (pair.seen, pair.agrees() && is_sure) {
                moment.outputs[row].confirm();
            }
            if self.holds(pair)
                || !is_sure && rejected::REASON.read(word) == RejectReason::PhichNotDue as u32
            {
                continue;
            } else if std::mem::take(&mut is_sure) {
                citing::report(&self.traits.config, pair, &mut moment.outputs, findings);
            }
            self.doubts.doubt_cells(&self.traits, moment.time);
            self.doubts.doubt_acks(&self.traits, moment.time);
        }
    }
}

fn is_new_or_dropped(word: Word) -> bool {
    match kind_of(word) {
        output::PUSCH => pusch::TX_NB.read(word) == 0,
        kind => kind == output::DROPPED,
    }
}

//! Counts the points of the plan, but only in subframes that the RTL agreed with.

use std::collections::{BTreeMap, HashMap};

use harqgen_model::internal::{
    Block, CSI_ONLY_MAX_RB, Case, Claim, Errors, Form, Hardware, Machine, PROCESS, Probe, Record,
    SPS, is_uppts,
};
use harqgen_model::{
    AckMode, Cell, Channel, Config, DropReason, Duplex, Input, Output, Pusch, RejectReason, Signal,
    Transmission,
};

use super::async_grants;
use super::control::{self, Cross};
use super::plan::{Bin, FDD, plan};
use crate::cosim::Watcher;
use crate::engine::Observation;
use crate::stimulus::{Stimulus, Subframe};

/// A retransmission this soon after the wrap has its previous occasion before it.
const SHORTEST_ROUND_TRIP: u16 = 8;

/// Counts the points that a co-simulation hits.
#[derive(Debug, Default)]
pub struct Recorder {
    counts: HashMap<Bin, u64>,
    /// The hits of the subframe that is not yet compared.
    pending: Vec<Bin>,
    /// How many of them belong to inputs that were already judged.
    judged: usize,
    silent: bool,
    misses_phich: bool,
    /// The configuration in force in this subframe, and whether work was outstanding at its start.
    before: Option<(Config, bool)>,
}

impl Probe for Recorder {
    fn cell(&mut self, table: &'static str, row: u8, column: u8) {
        self.pending.push(Bin::Cell(table, row, column));
    }

    fn transition(&mut self, machine: &'static str, index: u8, from: u8) {
        self.pending.push(Bin::Transition(machine, index, from));
    }

    fn gap(&mut self, silent: bool, misses_phich: bool) {
        (self.silent, self.misses_phich) = (silent, misses_phich);
    }

    fn allotted(&mut self, claim: Claim) {
        self.pending.push(Bin::Allotted(claim));
    }

    fn case(&mut self, case: Case) {
        self.pending.push(Bin::Case(case));
    }

    fn reported(&mut self, channel: Channel, form: Form, mode: AckMode) {
        self.pending.push(Bin::Control(Cross::Reported(channel, form, mode)));
    }

    fn judged(&mut self, refusal: Option<RejectReason>) {
        // The tables lead to these refusals; the others make them irrelevant.
        if !matches!(
            refusal,
            None | Some(
                RejectReason::WrongSubframe
                    | RejectReason::NotConfigured
                    | RejectReason::Incompatible
            )
        ) {
            self.pending.truncate(self.judged);
        }
        self.judged = self.pending.len();
    }
}

impl Watcher for Recorder {
    fn agreed(&mut self, subframe: &Subframe, seen: &Observation, block: &Block) {
        let after = *block.ue().config();
        if let Some((config, was_busy)) = self.before.replace((after, block.ue().is_busy())) {
            if subframe.has(Stimulus::Reset) {
                self.pending.extend(was_busy.then_some(Bin::Reset));
            } else {
                self.note_outputs(&config, seen);
                self.note_stimuli(&config, subframe, seen);
                if self.took(&SPS, "implicit_release") {
                    self.pending.push(Bin::ImplicitRelease(config.sps.implicit_release_after));
                }
                if was_busy && config != after {
                    let tables = config.to_words().into_iter().zip(after.to_words()).enumerate();
                    let changed = tables.filter(|(_, (old, new))| old != new);
                    self.pending.extend(changed.map(|(table, _)| Bin::Reconfigured(table)));
                }
            }
        }
        let errors =
            Errors::LAYOUT.fields.iter().filter(|field| field.read(seen.errors.into()) == 1);
        for bin in self.pending.drain(..).chain(errors.map(|field| Bin::Error(field.name))) {
            *self.counts.entry(bin).or_default() += 1;
        }
        self.judged = 0;
    }
}

impl Recorder {
    /// The count of each point that was hit, by the point's id.
    pub fn hits(&self) -> BTreeMap<String, u64> {
        plan()
            .iter()
            .filter_map(|point| Some((point.id(), *self.counts.get(&point.bin)?)))
            .collect()
    }

    fn note_stimuli(&mut self, config: &Config, subframe: &Subframe, seen: &Observation) {
        let is_rejection = |&word| matches!(Output::from_word(word), Some(Output::Rejected(_)));
        let is_clean = !seen.words.iter().any(is_rejection);
        let is_indexed =
            frame_of(config.primary()) == 0 && is_clean && config.serving().count() == 1;
        let is_phich = |it: &&Stimulus| matches!(it, Stimulus::Word(word) if matches!(Input::from_word(*word), Some(Input::Phich(_))));
        let is_one_block =
            config.serving().count() == 1 && config.primary().ul_transmission_mode == 1;
        let has_two_phich = subframe.stimuli.iter().filter(is_phich).count() == 2;
        self.pending.extend(
            (is_clean && has_two_phich && is_one_block && frame_of(config.primary()) == 1)
                .then_some(Bin::SecondPhich),
        );
        for stimulus in &subframe.stimuli {
            self.pending.extend(match *stimulus {
                Stimulus::Read { address } => Some(Bin::Read(address)),
                Stimulus::Write { address, .. } => Some(Bin::Written(address)),
                Stimulus::Word(word) => match Input::from_word(word) {
                    Some(Input::Grant(grant)) if is_indexed => Some(Bin::Index(grant.ul_index)),
                    _ => None,
                },
                _ => None,
            });
        }
    }

    fn note_outputs(&mut self, config: &Config, seen: &Observation) {
        // Only then do the transitions of a subframe all belong to the process that is dropped.
        let is_one_process =
            config.serving().count() == 1 && config.primary().ul_transmission_mode == 1;
        let mut sent = None;
        for output in seen.words.iter().filter_map(|&word| Output::from_word(word)) {
            self.pending.extend(async_grants::hits(config, &output));
            match output {
                Output::Pusch(pusch) if pusch.asynchronous => {}
                Output::Cancelled(cancelled) => self.pending.push(Bin::Dropped(cancelled.reason)),
                Output::Pusch(pusch) => self.note_pusch(config, sent.insert(pusch)),
                Output::PhichDue(due) => {
                    self.pending.push(Bin::Phich(
                        config.cells[usize::from(due.scheduled_by)].cp,
                        due.i_phich,
                        due.n_seq,
                    ));
                }
                Output::Rejected(rejected) => self.pending.push(Bin::Rejected(rejected.reason)),
                Output::Dropped(dropped) => {
                    self.pending.push(Bin::Dropped(dropped.reason));
                    if (dropped.signal, dropped.reason) == (Signal::Pusch, DropReason::Gap)
                        && is_one_process
                        && !has_async(config)
                    {
                        self.pending.push(Bin::InGap(self.requested()));
                    }
                }
                Output::Flush(flush) => {
                    self.pending.push(Bin::Flushed(flush.reason));
                    let is_its_own = |it: &Pusch| {
                        (it.cell, it.tb, it.process) == (flush.cell, flush.tb, flush.process)
                            && !config.mac.tti_bundling
                    };
                    if let Some(Pusch { tx, tx_nb, msg3, .. }) = sent.filter(is_its_own) {
                        let limit =
                            if msg3 { Bin::Msg3Limit(tx_nb + 1) } else { Bin::Limit(tx_nb + 1) };
                        self.pending.push(Bin::AtLimit(tx));
                        self.pending.extend((tx != Transmission::CsiOnly).then_some(limit));
                    }
                }
                _ => self.pending.extend(control::hits(config, &output)),
            }
        }
    }

    fn note_pusch(&mut self, config: &Config, pusch: &Pusch) {
        let cell = &config.cells[usize::from(pusch.cell)];
        let (tx, frame, count) = (pusch.tx, frame_of(cell), pusch.time.count());
        let hits = [
            (true, Bin::OnBlock(tx, pusch.cell, pusch.tb)),
            (tx == Transmission::CsiOnly && pusch.n_rb > CSI_ONLY_MAX_RB, Bin::WideCsi),
            (true, Bin::InFrame(tx, frame)),
            (true, Bin::WithRv(tx, pusch.rv)),
            (pusch.csi, Bin::WithCsi(tx)),
            (is_uppts(cell, pusch.time.subframe()), Bin::InUpPts(tx, frame)),
            (config.mac.tti_bundling && !pusch.msg3, Bin::Bundled(tx, frame)),
            (pusch.rnti.is_persistent(), Bin::OnSps(tx, config.mac.tti_bundling)),
            (
                count < harqgen_model::internal::LEAD_SUBFRAMES.into(),
                Bin::AcrossWrap(tx, cell.duplex),
            ),
            (count < SHORTEST_ROUND_TRIP && pusch.tx_nb > 0, Bin::ChainAcrossWrap(frame)),
            (self.misses_phich && !pusch.msg3, Bin::PhichInGap(tx)),
            (pusch.msg3, Bin::Msg3(tx)),
            (pusch.msg3 && self.silent, Bin::Msg3InGap(tx)),
            (pusch.msg3 && self.misses_phich, Bin::Msg3PhichInGap(tx)),
        ];
        self.pending.extend(hits.into_iter().filter(|(holds, _)| *holds).map(|(_, bin)| bin));
    }

    /// What this subframe's occasion would have sent, judged by the transition that asked for it.
    fn requested(&self) -> Transmission {
        let kinds = [
            ("new_pdu", Transmission::New),
            ("adaptive", Transmission::Adaptive),
            ("non_adaptive", Transmission::NonAdaptive),
            ("non_adaptive_rv0", Transmission::NonAdaptive),
        ];
        kinds
            .into_iter()
            .find(|(name, _)| self.took(&PROCESS, name))
            .map_or(Transmission::CsiOnly, |(_, tx)| tx)
    }

    /// Whether `machine` took the transition `name` in this subframe.
    fn took(&self, machine: &Machine, name: &str) -> bool {
        self.pending.iter().any(|bin| {
            matches!(*bin, Bin::Transition(it, index, _)
                if it == machine.name && machine.transitions[usize::from(index)].name == name)
        })
    }
}

fn frame_of(cell: &Cell) -> u8 {
    if cell.duplex == Duplex::Tdd { cell.tdd_config } else { FDD }
}

fn has_async(config: &Config) -> bool {
    Hardware::new(true, Config::MOST_CELLS, |feature| feature.is_used_by(config)).has_async()
}

//! Functional coverage. Its points come from the model's declarations, and count only in
//! subframes that the RTL agreed with.

use std::collections::{BTreeMap, HashMap};

use harqgen_model::internal::{
    Access, Block, CHECKS, Errors, MACHINES, PROCESS, Probe, REGISTERS, Record, Rule, TABLES, rules,
};
use harqgen_model::{
    Config, CyclicPrefix, DropReason, Duplex, FlushReason, Input, Mac, Output, Pusch, Rejection,
    Transmission, UlIndex,
};

use crate::cosim::Watcher;
use crate::engine::Observation;
use crate::stimulus::{Stimulus, Subframe};

/// FDD, after the seven TDD configurations.
const FDD: u8 = 7;
/// A retransmission this soon after the wrap has its previous occasion before it.
const SHORTEST_ROUND_TRIP: u16 = 8;

/// Something that must be seen to happen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Bin {
    Cell(&'static str, u8, u8),
    Transition(&'static str, u8, u8),
    InFrame(Transmission, u8),
    AcrossWrap(Transmission, Duplex),
    ChainAcrossWrap(u8),
    InGap(Transmission),
    PhichInGap(Transmission),
    AtLimit(Transmission),
    WithRv(Transmission, u8),
    WithCsi(Transmission),
    Msg3(Transmission),
    Msg3InGap(Transmission),
    Msg3PhichInGap(Transmission),
    Limit(u8),
    Msg3Limit(u8),
    Index(UlIndex),
    Phich(CyclicPrefix, u8, u8),
    Rejected(Rejection),
    Dropped(DropReason),
    Flushed(FlushReason),
    Error(&'static str),
    Read(u16),
    Written(u16),
    Reconfigured(&'static str),
    Reset,
}

/// One point of the plan.
#[derive(Debug, Clone)]
pub struct Point {
    /// The table, machine or cross that it belongs to.
    pub group: String,
    /// Its name within the group.
    pub name: String,
    /// The rule that it exercises.
    pub rule: Rule,
    bin: Bin,
}

impl Point {
    /// Its name among all points.
    pub fn id(&self) -> String {
        format!("{}: {}", self.group, self.name)
    }
}

fn frame_name(frame: u8) -> String {
    if frame == FDD { "fdd".to_owned() } else { format!("tdd {frame}") }
}

/// Every point that the sign-off must hit.
pub fn plan() -> Vec<Point> {
    let mut points = Vec::new();
    let mut add = |group: &str, name: String, rule, bin| {
        points.push(Point { group: group.to_owned(), name, rule, bin });
    };
    for table in TABLES {
        for (row, column, _) in table.filled() {
            let second = table.columns.map(|axis| format!(", {} {column}", axis.name));
            let name = format!("{} {row}{}", table.rows.name, second.unwrap_or_default());
            add(
                &format!("table {}", table.name),
                name,
                table.rule,
                Bin::Cell(table.name, row, column),
            );
        }
    }
    for machine in MACHINES {
        for (transition, index) in machine.transitions.iter().zip(0..) {
            for (state, from) in
                machine.states.iter().zip(0..).filter(|(_, it)| transition.leaves(usize::from(*it)))
            {
                let name = format!("{} from {}", transition.name, state.name);
                add(
                    &format!("machine {}", machine.name),
                    name,
                    transition.rule,
                    Bin::Transition(machine.name, index, from),
                );
            }
        }
    }
    add_transmission_crosses(&mut add);
    add_other_crosses(&mut add);
    points
}

fn add_transmission_crosses(add: &mut impl FnMut(&str, String, Rule, Bin)) {
    for &tx in Transmission::ALL {
        for frame in 0..=FDD {
            add(
                "kind in each frame structure",
                format!("{tx}, {}", frame_name(frame)),
                rules::FRAME,
                Bin::InFrame(tx, frame),
            );
        }
        for &duplex in Duplex::ALL {
            add(
                "kind across the SFN wrap",
                format!("{tx}, {duplex}"),
                rules::NUMBERING,
                Bin::AcrossWrap(tx, duplex),
            );
        }
        add("kind in a gap", tx.to_string(), rules::GAP_PATTERN, Bin::InGap(tx));
        add("kind at the limit", tx.to_string(), rules::LIMIT, Bin::AtLimit(tx));
        if tx != Transmission::NonAdaptive {
            add("kind with CSI", tx.to_string(), rules::CSI_ONLY, Bin::WithCsi(tx));
        }
        if tx == Transmission::CsiOnly {
            continue;
        }
        add(
            "kind with its PHICH in a gap",
            tx.to_string(),
            rules::GAP_PATTERN,
            Bin::PhichInGap(tx),
        );
        add("Msg3", tx.to_string(), rules::MSG3_TIMING, Bin::Msg3(tx));
        add("Msg3", format!("{tx} in a gap"), rules::GAP, Bin::Msg3InGap(tx));
        add("Msg3", format!("{tx} with its PHICH in a gap"), rules::GAP, Bin::Msg3PhichInGap(tx));
        for rv in 0..if tx == Transmission::New { 1 } else { 4 } {
            add(
                "kind with each RV",
                format!("{tx}, RV {rv}"),
                rules::RV_FROM_MCS,
                Bin::WithRv(tx, rv),
            );
        }
    }
    for frame in 0..=FDD {
        add(
            "retransmission across the SFN wrap",
            frame_name(frame),
            rules::NUMBERING,
            Bin::ChainAcrossWrap(frame),
        );
    }
}

fn add_other_crosses(add: &mut impl FnMut(&str, String, Rule, Bin)) {
    for (field, bin) in Mac::LAYOUT.fields.iter().zip([Bin::Limit, Bin::Msg3Limit]) {
        for limit in (0..32).filter(|&limit| field.domain.contains(u32::from(limit))) {
            add(
                "last occasion of each limit",
                format!("{} {limit}", field.name),
                rules::LIMIT,
                bin(limit),
            );
        }
    }
    for &index in &UlIndex::ALL[1..] {
        add("UL index", index.to_string(), rules::UL_INDEX, Bin::Index(index));
    }
    for &cp in CyclicPrefix::ALL {
        let sequences = if cp == CyclicPrefix::Normal { 8 } else { 4 };
        for (set, n_seq) in (0..2).flat_map(|set| (0..sequences).map(move |n_seq| (set, n_seq))) {
            let name = format!("{cp}, I_PHICH {set}, sequence {n_seq}");
            add("PHICH resource", name, rules::PHICH_RESOURCE, Bin::Phich(cp, set, n_seq));
        }
    }
    for &(reason, rule) in CHECKS {
        add("rejection", reason.to_string(), rule, Bin::Rejected(reason));
    }
    for &reason in DropReason::ALL {
        add("dropped PUSCH", reason.to_string(), rules::GRANT_CONFLICT, Bin::Dropped(reason));
    }
    for &reason in FlushReason::ALL {
        add("flush", reason.to_string(), rules::LIMIT, Bin::Flushed(reason));
    }
    for field in Errors::LAYOUT.fields {
        add("error", field.name.to_owned(), rules::INTERFACE, Bin::Error(field.name));
    }
    for register in REGISTERS {
        let name = register.name;
        add("register", format!("read {name}"), rules::INTERFACE, Bin::Read(register.address));
        add("register", format!("write {name}"), rules::INTERFACE, Bin::Written(register.address));
        if register.access == Access::Staged {
            add(
                "with work outstanding",
                format!("new {name}"),
                rules::INTERFACE,
                Bin::Reconfigured(name),
            );
        }
    }
    add("with work outstanding", "reset".to_owned(), rules::INTERFACE, Bin::Reset);
}

/// Counts the points that a co-simulation hits.
#[derive(Debug, Default)]
pub struct Recorder {
    counts: HashMap<Bin, u64>,
    /// The hits of the subframe that is not yet compared.
    pending: Vec<Bin>,
    /// How many of them belong to inputs that were already judged.
    judged: usize,
    silent: bool,
    deaf: bool,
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

    fn gap(&mut self, silent: bool, deaf: bool) {
        (self.silent, self.deaf) = (silent, deaf);
    }

    fn judged(&mut self, refusal: Option<Rejection>) {
        // The tables alone decide that a subframe is wrong; other refusals make them irrelevant.
        if refusal.is_some_and(|reason| reason != Rejection::WrongSubframe) {
            self.pending.truncate(self.judged);
        }
        self.judged = self.pending.len();
    }
}

impl Watcher for Recorder {
    fn agreed(&mut self, subframe: &Subframe, seen: &Observation, block: &Block) {
        let after = *block.ue().config();
        if let Some((config, was_busy)) = self.before.replace((after, !block.ue().is_idle())) {
            if subframe.has(Stimulus::Reset) {
                self.pending.extend(was_busy.then_some(Bin::Reset));
            } else {
                self.note_outputs(&config, seen);
                self.note_stimuli(&config, subframe, seen);
                let changes =
                    Config::LAYOUTS.iter().zip(config.to_words().into_iter().zip(after.to_words()));
                let changed = changes.filter(|(_, (old, new))| was_busy && old != new);
                self.pending.extend(changed.map(|(layout, _)| Bin::Reconfigured(layout.name)));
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
    /// The count of each point that was hit, by [`Point::id`].
    pub fn hits(&self) -> BTreeMap<String, u64> {
        plan()
            .iter()
            .filter_map(|point| Some((point.id(), *self.counts.get(&point.bin)?)))
            .collect()
    }

    fn note_stimuli(&mut self, config: &Config, subframe: &Subframe, seen: &Observation) {
        let is_rejection = |&word| matches!(Output::from_word(word), Some(Output::Rejected(_)));
        let is_indexed = frame_of(config) == 0 && !seen.words.iter().any(is_rejection);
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
        let mut sent = None;
        for output in seen.words.iter().filter_map(|&word| Output::from_word(word)) {
            match output {
                Output::Pusch(pusch) => self.note_pusch(config, sent.insert(pusch)),
                Output::PhichDue(due) => {
                    self.pending.push(Bin::Phich(config.primary.cp, due.i_phich, due.n_seq));
                }
                Output::Rejected(rejected) => self.pending.push(Bin::Rejected(rejected.reason)),
                Output::Dropped(dropped) => {
                    self.pending.push(Bin::Dropped(dropped.reason));
                    if dropped.reason == DropReason::Gap {
                        self.pending.push(Bin::InGap(self.requested()));
                    }
                }
                Output::Flush(flush) => {
                    self.pending.push(Bin::Flushed(flush.reason));
                    if let Some(Pusch { tx, tx_nb, msg3, .. }) = sent {
                        let limit =
                            if msg3 { Bin::Msg3Limit(tx_nb + 1) } else { Bin::Limit(tx_nb + 1) };
                        self.pending.push(Bin::AtLimit(tx));
                        self.pending.extend((tx != Transmission::CsiOnly).then_some(limit));
                    }
                }
                _ => {}
            }
        }
    }

    fn note_pusch(&mut self, config: &Config, pusch: &Pusch) {
        let (tx, frame, count) = (pusch.tx, frame_of(config), pusch.time.count());
        let hits = [
            (true, Bin::InFrame(tx, frame)),
            (true, Bin::WithRv(tx, pusch.rv)),
            (pusch.csi, Bin::WithCsi(tx)),
            (
                count < harqgen_model::LEAD_SUBFRAMES.into(),
                Bin::AcrossWrap(tx, config.primary.duplex),
            ),
            (count < SHORTEST_ROUND_TRIP && pusch.tx_nb > 0, Bin::ChainAcrossWrap(frame)),
            (self.deaf && !pusch.msg3, Bin::PhichInGap(tx)),
            (pusch.msg3, Bin::Msg3(tx)),
            (pusch.msg3 && self.silent, Bin::Msg3InGap(tx)),
            (pusch.msg3 && self.deaf, Bin::Msg3PhichInGap(tx)),
        ];
        self.pending.extend(hits.into_iter().filter(|(holds, _)| *holds).map(|(_, bin)| bin));
    }

    /// What this subframe's occasion would have sent, judged by the transition that asked for it.
    fn requested(&self) -> Transmission {
        let kind = |bin: &Bin| match *bin {
            Bin::Transition(machine, index, _) if machine == PROCESS.name => {
                match PROCESS.transitions[usize::from(index)].name {
                    "new_pdu" => Some(Transmission::New),
                    "adaptive" => Some(Transmission::Adaptive),
                    "non_adaptive" => Some(Transmission::NonAdaptive),
                    _ => None,
                }
            }
            _ => None,
        };
        self.pending.iter().find_map(kind).unwrap_or(Transmission::CsiOnly)
    }
}

fn frame_of(config: &Config) -> u8 {
    if config.primary.duplex == Duplex::Tdd { config.primary.tdd_config } else { FDD }
}

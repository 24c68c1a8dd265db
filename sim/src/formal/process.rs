//! Compares one HARQ process with the model in every reachable control state, for every input.
//!
//! The control state is the FSM state, NDI, CURRENT_IRV, CURRENT_TX_NB, the limit and the Msg3
//! flag, with SPS and bundling off. The allocation, which the process only copies, is random in each comparison.

use std::collections::HashSet;

use fastrand::Rng;
use harqgen_codegen::internal::{InputPins, OutputPins, PROCESS_CONTROLS, process_bench};
use harqgen_model::internal::{
    Block, Buffer, DebugWord, GrantKind, HIGHEST_SIZING_MCS, Hardware, LEAD_SUBFRAMES,
    PendingGrant, Record, Word,
};
use harqgen_model::{Config, Input, Mac, Output, Phich, Time};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::rtl::{Device, Flavor, Instance, Simulator, Sources};

/// The subframe in which the occasion of process 0 is decided, and that occasion.
const NOW: u64 = 20;
const AIR: u64 = NOW + LEAD_SUBFRAMES as u64;
/// Whether a gap covers the PUSCH and the PHICH, and a gap offset that makes it so.
const GAPS: [(bool, bool, u8); 4] =
    [(false, false, 0), (true, false, 20), (false, true, 26), (true, true, 24)];

/// The result of the comparison.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProcessCheck {
    /// Reachable control states, summed over the pairs of limits.
    pub states: u64,
    /// Pairs of a state and an input.
    pub transitions: u64,
    /// The first pair in which the two differ.
    pub difference: Option<String>,
}

#[derive(Debug, Clone, Copy)]
enum Step {
    /// An occasion with this grant, and this entry of `GAPS`.
    Occasion(PendingGrant, usize),
    Input(Input),
}

fn all_steps(has_gaps: bool) -> Vec<Step> {
    let mut grants = Vec::new();
    for &kind in GrantKind::ALL {
        for flags in 0..16 {
            for mcs in [0].into_iter().chain(HIGHEST_SIZING_MCS..32) {
                let mut pending = PendingGrant::default();
                [pending.ndi, pending.no_pdu, pending.csi, pending.msg3] =
                    [1, 2, 4, 8].map(|bit| flags & bit != 0);
                (pending.kind, pending.mcs) = (kind, mcs);
                let can_occur = match kind {
                    GrantKind::Ungranted => pending == PendingGrant::default(),
                    GrantKind::Response => !pending.ndi && !pending.no_pdu && mcs == 0,
                    GrantKind::Dynamic | GrantKind::RetxOnly | GrantKind::CsiOnly => !pending.msg3,
                    // These need SPS or mode 2, which the bench leaves off.
                    _ => false,
                };
                grants.extend(can_occur.then_some(pending));
            }
        }
    }
    let phich = |ack| {
        let mut phich = Phich::default();
        phich.ack = ack;
        Input::Phich(phich)
    };
    let inputs = [phich(true), phich(false), Input::TaExpiry, Input::Msg3Flush].map(Step::Input);
    let occasions = grants.into_iter().flat_map(|pending| {
        (0..if has_gaps { GAPS.len() } else { 1 }).map(move |gap| Step::Occasion(pending, gap))
    });
    occasions.chain(inputs).collect()
}

/// The model and the RTL under one pair of limits.
struct Pair {
    /// One model for each entry of `GAPS`.
    models: Vec<Block>,
    rtl: Instance,
    pins: InputPins,
}

impl Pair {
    fn new(simulator: Simulator, mac: Mac) -> Self {
        let model = |(_, _, offset)| {
            let mut config = Config::default();
            (config.mac, config.gap.enabled, config.gap.offset) = (mac, true, offset);
            Block::new(Hardware::default(), config, Time::from_count(NOW))
                .expect("the limits come from their own domains")
        };
        let air = Time::from_count(AIR);
        let (sfn_i, subframe_i, pwdata_i) =
            (air.sfn().into(), air.subframe().into(), mac.pack() as u32);
        let pins =
            InputPins { sfn_i, subframe_i, pwdata_i, out_ready_i: 1, ..InputPins::default() };
        Self { models: GAPS.map(model).into(), rtl: simulator.start(1), pins }
    }

    fn model(&self, buffer: Buffer, step: Step) -> (Word, Vec<Word>) {
        let (pending, gap) = if let Step::Occasion(pending, gap) = step {
            (pending, gap)
        } else {
            Default::default()
        };
        let mut block = self.models[gap].clone();
        block.force_process(0, buffer, pending);
        let mut words = Vec::new();
        if let Step::Input(input) = step {
            // A PHICH that is not due is refused, and the process must then not move either.
            block.push(input.to_word(), &mut (), |_| {});
        } else {
            let outputs = block.strobe(Time::from_count(NOW + 1), &mut ()).iter();
            words.extend(
                outputs.filter(|it| !matches!(it, Output::PhichDue(_))).map(Output::to_word),
            );
        }
        (
            block.debug_word(DebugWord::Process { cell: 0, tb: 0, number: 0 })
                & Buffer::LAYOUT.mask(),
            words,
        )
    }

    fn rtl(&mut self, buffer: Buffer, step: Step) -> Result<(Word, Vec<Word>), String> {
        let bit = |name| match PROCESS_CONTROLS.iter().position(|it| *it == name) {
            None if str::is_empty(name) => 0,
            place => 1 << place.expect("the bench has each control that a step names"),
        };
        let when = |name, holds| bit(name) * u32::from(holds);
        let (pending, conditions, steps): (_, _, &[_]) = match step {
            Step::Occasion(pending, gap) => {
                let gaps = when("gap_at_pusch", GAPS[gap].0) | when("gap_at_phich", GAPS[gap].1);
                // Each word leaves the output register before the next step.
                (
                    pending.pack(),
                    gaps,
                    &["load_ctx", "run_entity", "", "attempt_tx", "", "end_occasion", ""],
                )
            }
            Step::Input(Input::Phich(phich)) => {
                (0, when("phich_ack", phich.ack), &["load_ctx", "apply_word", ""])
            }
            Step::Input(input) => (
                0,
                when("is_ta_expiry", input == Input::TaExpiry),
                &["load_ctx", "discard_pdu", ""],
            ),
        };
        self.pins.in_data_i = pending << 64 | buffer.pack();
        let (mut outputs, mut words) = (OutputPins::default(), Vec::new());
        for (index, name) in steps.iter().enumerate() {
            (self.pins.paddr_i, self.pins.rst_ni) = (conditions | bit(name), (index > 0).into());
            self.rtl.clock(&self.pins, &mut outputs)?;
            words.extend((index > 0 && outputs.out_valid_o != 0).then_some(outputs.out_data_o));
        }
        Ok((outputs.dbg_data_o, words))
    }

    fn explore(mut self, steps: &[Step]) -> ProcessCheck {
        let mut rng = Rng::with_seed(1);
        let (mut known, mut unvisited) =
            (HashSet::from([Buffer::default()]), vec![Buffer::default()]);
        let mut check = ProcessCheck::default();
        while let Some(mut buffer) = unvisited.pop() {
            check.states += 1;
            for mut step in steps.iter().copied() {
                (buffer.rb_start, buffer.n_rb) = (rng.u8(..128), rng.u8(..128));
                (buffer.mcs, buffer.dmrs) = (rng.u8(..32), rng.u8(..8));
                if let Step::Occasion(pending, _) = &mut step {
                    (pending.rb_start, pending.n_rb, pending.dmrs) =
                        (rng.u8(..128), rng.u8(..128), rng.u8(..8));
                }
                let (expected, actual) = (self.model(buffer, step), self.rtl(buffer, step));
                if actual.as_ref() != Ok(&expected) {
                    check.difference = Some(format!(
                        "from {buffer:?} on {step:?}, the state and the words are {expected:x?} in the model and {actual:x?} in the RTL"
                    ));
                    return check;
                }
                check.transitions += 1;
                let mut next = Buffer::unpack(expected.0).unwrap_or_default();
                (next.rb_start, next.n_rb, next.mcs, next.dmrs) = (0, 0, 0, 0);
                unvisited.extend(known.insert(next).then_some(next));
            }
        }
        check
    }
}

/// Pairs of limits in which every value of each limit occurs.
fn limits() -> Vec<Mac> {
    let values =
        |index: usize| (0..32).filter(move |&code| Mac::LAYOUT.fields[index].domain.contains(code));
    let pair = |(ordinary, msg3)| {
        let mut mac = Mac::default();
        (mac.max_harq_tx, mac.max_harq_msg3_tx) = (ordinary as u8, msg3 as u8);
        mac
    };
    values(0).zip(values(1).rev().cycle()).map(pair).collect()
}

/// Compares the HARQ process of `sources` with the model. A block without synchronous HARQ has no
/// such states.
pub fn compare_process(sources: &Sources) -> Result<ProcessCheck> {
    if !sources.design.hardware().lte {
        return Ok(ProcessCheck::default());
    }
    let mut bench = Sources { design: sources.design.made_programmable(), ..sources.clone() };
    *bench.top_file()? = process_bench(&sources.design).into_bytes();
    let simulator = Simulator::build(&bench, Flavor::default())?;
    let steps = all_steps(sources.design.has_gaps());
    let checks: Vec<_> =
        limits().into_par_iter().map(|mac| Pair::new(simulator, mac).explore(&steps)).collect();
    Ok(checks.into_iter().fold(ProcessCheck::default(), |all, one| ProcessCheck {
        states: all.states + one.states,
        transitions: all.transitions + one.transitions,
        difference: all.difference.or(one.difference),
    }))
}

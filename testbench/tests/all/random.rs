//! Random stimulus: what it holds, and that every block of the matrix follows the model on it.

use std::collections::BTreeSet;

use harqgen_codegen::Design;
use harqgen_model::Output;
use harqgen_model::internal::debug_words;
use harqgen_sim::cosim::{Outcome, lockstep};
use harqgen_sim::engine::{Observation, Reference};
use harqgen_sim::regress::matrix;
use harqgen_sim::rtl::{Driver, Simulator, Sources};
use harqgen_sim::stimulus::{Random, Source, Stimulus, Timeline};
use harqgen_testbench::committed_design;
use rayon::prelude::*;

use crate::engines::{FDD, design, quick_matrix};
use crate::faults::{BRIEF, plant};

fn cosimulate(sources: &Sources, subframes: u64) -> Outcome {
    let (design, simulator) = (&sources.design, Simulator::build(sources, BRIEF).unwrap());
    let mut driver = Driver::new(simulator.start(7), design.hardware(), Some(7));
    lockstep(design, &mut driver, (Source::Random(subframes), 7), (), |_| {}).unwrap()
}

/// `sources` as Yosys understands them. It sizes some expressions otherwise than Verilator does.
fn as_yosys_reads(sources: &Sources) -> Sources {
    let (work, top) = (tempfile::tempdir().unwrap(), sources.design.top());
    let script = format!(
        "hierarchy -top {top}; proc -norom; memory -nomap -nordff; opt_clean; write_verilog -noattr read.v"
    );
    sources.run_yosys(work.path(), &script).unwrap();
    let mut read = Sources { order: Vec::new(), files: Default::default(), ..sources.clone() };
    read.push("read.v".to_owned(), std::fs::read(work.path().join("read.v")).unwrap());
    read
}

fn expect_agreement(blocks: &[(String, Design)], subframes: u64, prepare: fn(Sources) -> Sources) {
    blocks.par_iter().with_max_len(1).for_each(|(name, design)| {
        let outcome = cosimulate(&prepare(Sources::generated(design)), subframes);
        assert_eq!((outcome.mismatch, outcome.subframes), (None, subframes), "{name}");
        // TDD configuration 5 has only one uplink subframe in ten.
        assert!(outcome.words > subframes / 40, "{name} gave only {} words", outcome.words);
    });
}

#[test]
fn the_quick_blocks_agree_with_the_model_and_keep_their_assertions() {
    expect_agreement(&quick_matrix(), 4000, Sources::with_assertions);
}

#[test]
#[ignore = "make test-matrix"]
fn every_block_of_the_matrix_agrees_with_the_model_and_keeps_its_assertions() {
    expect_agreement(&matrix(), 10_000, Sources::with_assertions);
}

#[test]
#[ignore = "make test-matrix"]
fn blocks_of_the_matrix_agree_with_the_model_as_yosys_reads_them() {
    // The sign-off's mutation does the same for its blocks. These have the combinations that those lack.
    let names = ["short-control", "repetitions-eimta", "repetitions-pucch", "tdd"];
    let mut blocks = matrix();
    blocks.retain(|(name, _)| names.iter().any(|it| *name == format!("programmable-{it}")));
    assert_eq!(blocks.len(), names.len());
    expect_agreement(&blocks, 6000, |sources| as_yosys_reads(&sources));

    // Yosys 0.23 gives this cast the width of its operand, since it stands in a concatenation.
    let design = design(&format!("{FDD}short_tti = 'subslot'"));
    let cast = "{stti_ahead_o, air_stti_o} = {ahead, in_subslots_o ? 3'(sum - 4'd6 * 4'(ahead)) : 3'(sum[0])}; //";
    let planted =
        plant(&design, "stti_timebase", "stti_ahead_o = ahead;\n  assign air_stti_o =", cast);
    assert_eq!(cosimulate(&planted, 2000).mismatch, None);
    assert!(cosimulate(&as_yosys_reads(&planted), 2000).mismatch.is_some());
}

#[test]
fn a_seed_decides_the_stimulus() {
    let events = |seed| Random::new(&committed_design(), seed, 2000).collect::<Vec<_>>();
    assert_eq!(events(3), events(3));
    assert_ne!(events(3), events(4));
}

#[test]
fn the_stimulus_is_mostly_legal_and_crosses_the_wrap() {
    let design = committed_design();
    let mut timeline = Timeline::new(Random::new(&design, 1, 50_000).map(Ok)).unwrap();
    let (mut model, mut seen) = (Reference::new(&design, ()), Observation::default());
    let (mut calm_subframes, mut wraps, mut settings) = (0, 0, BTreeSet::new());
    while let Some(subframe) = timeline.advance().unwrap().filter(|it| it.since_end.is_none()) {
        model.step(subframe, &mut seen);
        let has_words = subframe.stimuli.iter().any(|it| matches!(it, Stimulus::Word(_)));
        let is_rejection = |&word| matches!(Output::from_word(word), Some(Output::Rejected(_)));
        calm_subframes +=
            i32::from(has_words) * if seen.words.iter().any(is_rejection) { -1 } else { 1 };
        wraps += u32::from(subframe.next == subframe.time + 1 && subframe.next % 10_240 == 0);
        settings.insert(model.block.ue().config().to_words());
    }
    assert!(
        calm_subframes > 0 && wraps >= 5 && settings.len() > 100,
        "{calm_subframes} {wraps} {}",
        settings.len()
    );
}

#[test]
fn the_debug_words_show_outstanding_work_exactly_when_the_model_has_any() {
    let (design, mut reasons) = (committed_design(), BTreeSet::new());
    for seed in 1..5 {
        let mut timeline = Timeline::new(Random::new(&design, seed, 5000).map(Ok)).unwrap();
        let (mut model, mut seen) = (Reference::new(&design, ()), Observation::default());
        while let Some(subframe) = timeline.advance().unwrap().filter(|it| it.since_end.is_none()) {
            model.step(subframe, &mut seen);
            let block = &model.block;
            let busy = debug_words(design.hardware()).find(|it| it.is_busy(block.debug_word(*it)));
            assert_eq!(busy.is_some(), block.ue().is_busy(), "{busy:?} at {}", subframe.time);
            reasons.insert(busy.map(|it| it.halves()[0].name));
        }
    }
    assert!(reasons.contains(&None) && reasons.len() > 6, "{reasons:?}");
}

//! Random stimulus: what it holds, and that every block of the matrix follows the model on it.

use std::collections::BTreeSet;

use harqgen_codegen::Design;
use harqgen_model::Output;
use harqgen_sim::cosim::{Source, lockstep};
use harqgen_sim::engine::{Observation, Reference};
use harqgen_sim::regress::matrix;
use harqgen_sim::rtl::{Driver, Simulator, Sources};
use harqgen_sim::stimulus::{Random, Stimulus, Timeline};
use harqgen_testbench::committed_design;
use rayon::prelude::*;

use crate::engines::quick_matrix;
use crate::faults::BRIEF;

fn expect_agreement(blocks: &[(String, Design)], subframes: u64) {
    blocks.par_iter().with_max_len(1).for_each(|(name, design)| {
        let sources = Sources::generated(design).with_assertions();
        let simulator = Simulator::build(&sources, BRIEF).unwrap();
        let mut driver = Driver::new(simulator.start(7), design.hardware(), Some(7));
        let outcome =
            lockstep(design, &mut driver, (Source::Random(subframes), 7), (), |_| {}).unwrap();
        assert_eq!((outcome.mismatch, outcome.subframes), (None, subframes), "{name}");
        // TDD configuration 5 has only one uplink subframe in ten.
        assert!(outcome.words > subframes / 40, "{name} gave only {} words", outcome.words);
    });
}

#[test]
fn the_quick_blocks_agree_with_the_model_and_keep_their_assertions() {
    expect_agreement(&quick_matrix(), 4000);
}

#[test]
#[ignore = "make test-matrix"]
fn every_block_of_the_matrix_agrees_with_the_model_and_keeps_its_assertions() {
    expect_agreement(&matrix(), 10_000);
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

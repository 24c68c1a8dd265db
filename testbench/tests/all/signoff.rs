//! A quick cut of each check of the sign-off, and a planted fault for each.

use harqgen_codegen::Design;
use harqgen_sim::formal::{self, Status};
use harqgen_sim::four_state;
use harqgen_sim::mutation::{Effort, Fate, Mutant, Mutation, mutate};
use harqgen_sim::regress::{self, Plan, Shard};
use harqgen_sim::report::SignOff;
use harqgen_sim::rtl::Sources;
use harqgen_testbench::{checkout, committed_design};

use crate::faults::plant;

fn smallest() -> Design {
    Design::load(checkout("examples/fixed_fdd.toml")).unwrap()
}

#[test]
fn the_smallest_block_is_proved_without_bound() {
    let proofs =
        formal::prove(&Sources::generated(&smallest()), formal::DEFAULT_SECONDS, |_, _| {})
            .unwrap();
    assert!(proofs.passed(), "{proofs:#?}");
    assert!(proofs.properties.len() >= 20 && proofs.process.states > 5000, "{proofs}");
}

fn status_of(name: &str, sources: &Sources, seconds: u32) -> Status {
    formal::prove_one(sources, name, seconds).unwrap()
}

#[test]
fn a_broken_assertion_fails_its_proof() {
    let forgetful = plant(&smallest(), "errors", "raised | (errors_q & ~cleared)", "raised");
    assert!(matches!(status_of("errors_are_sticky", &forgetful, 100), Status::Failed { .. }));
}

#[test]
fn a_fault_too_deep_to_find_gives_a_bounded_result_and_never_a_proof() {
    let late_leak = "logic [31:0] age_q = 0;\n  always_ff @(posedge clk_i) age_q <= age_q + 1;\n  \
                     assign error_o = &age_q ? 16'd0 : 16'(errors_q);";
    let sources = plant(&smallest(), "errors", "assign error_o = 16'(errors_q);", late_leak);
    assert!(matches!(status_of("errors_are_sticky", &sources, 1), Status::Bounded { .. }));
}

#[test]
fn a_cover_that_cannot_happen_is_not_reached() {
    let mute = plant(&smallest(), "encoder", "|| flush_i ||", "||");
    assert_eq!(status_of("reaches_flush", &mute, 1), Status::Unreached);
    assert!(matches!(status_of("reaches_dropped", &mute, 1), Status::Reached { .. }));
}

#[test]
fn the_process_comparison_finds_a_fault_in_one_deep_state() {
    let rare = "if (send_pdu_o && !(buffer_q.tx_nb == 5'd26 && buffer_q.irv == 2'd1 && buffer_q.ndi)) buffer_q.irv";
    let check = formal::compare_process(&plant(
        &smallest(),
        "process",
        "if (send_pdu_o) buffer_q.irv",
        rare,
    ))
    .unwrap();
    assert!(check.difference.is_some_and(|it| it.contains("tx_nb: 25, limit: 28")));
}

#[test]
fn no_output_is_x_after_a_reset() {
    for design in [committed_design(), smallest()] {
        let replay = four_state::replay(&Sources::generated(&design), 400).unwrap();
        assert!(replay.failure.is_none() && replay.clocks > 5000, "{replay:?}");
    }
}

#[test]
fn an_x_that_two_states_hide_is_found() {
    // Whatever the register holds, this is 0 to a two-state simulator.
    let leak = "logic never_reset;\n  always_ff @(posedge clk_i) never_reset <= never_reset;\n  \
                assign irq_o = |errors_q || (never_reset && !never_reset);";
    let replay =
        four_state::replay(&plant(&smallest(), "errors", "assign irq_o = |errors_q;", leak), 20)
            .unwrap();
    assert_eq!(replay.failure.as_deref(), Some("irq_o is x in clock 1, not 0"));
}

#[test]
fn most_mutants_die_and_a_feeble_regression_misses_the_target() {
    let sources = Sources::generated(&smallest());
    let effort = Effort { mutants: 24, seed: 1, subframes: 20_000, seconds: 2 };
    let thorough = mutate(&sources, effort, |_| {}).unwrap();
    assert_eq!(thorough.mutants.len(), 24);
    assert!(
        thorough.with(Fate::Killed).count() >= 12 && thorough.with(Fate::Survived).count() <= 3,
        "{thorough:#?}"
    );
    assert!(
        thorough.mutants.iter().all(|mutant| mutant.place.starts_with("harq_")),
        "{thorough:#?}"
    );

    let feeble = mutate(&sources, Effort { subframes: 1, seconds: 1, ..effort }, |_| {}).unwrap();
    assert!(!feeble.passed(), "{feeble}");
    // What the long run killed differs, so no proof may call it equivalent.
    let mut pairs = thorough.mutants.iter().zip(&feeble.mutants);
    assert!(pairs.all(|(long, short)| long.fate != Fate::Killed || short.fate != Fate::Equivalent));
}

#[test]
fn the_mutants_of_all_blocks_are_held_to_the_target_together() {
    let block = |killed, survived| {
        let fates = [vec![Fate::Killed; killed], vec![Fate::Survived; survived]].concat();
        let mutant = |fate| Mutant { place: String::new(), change: String::new(), fate };
        Mutation { effort: Effort::default(), mutants: fates.into_iter().map(mutant).collect() }
    };
    let plan =
        Plan { seeds: 1, subframes: 16, only: vec!["fixed-fdd-gaps".to_owned()], subject: None };
    let out = tempfile::tempdir().unwrap();
    let mut report = regress::run(&plan, Shard::WHOLE, out.path(), false, |_, _| {}).unwrap();
    for (survived, passes) in [(4, true), (5, false)] {
        let mutation =
            [("a".to_owned(), block(49, 1)), ("b".to_owned(), block(46, survived))].into();
        report.signoff = Some(SignOff { mutation, ..SignOff::default() });
        let checks = report.checks().into_iter().filter(|it| it.name.starts_with("mutation"));
        let verdicts: Vec<_> = checks.map(|it| (it.is_gate, it.passed)).collect();
        assert_eq!(verdicts, [(true, passes), (false, true), (false, false)]);
    }
}

#[test]
fn coverage_grows_with_the_stimulus_and_a_shortfall_fails_the_signoff() {
    let report = |subframes| {
        let plan = Plan {
            seeds: 1,
            subframes,
            only: vec!["programmable-uplink".to_owned()],
            subject: None,
        };
        regress::run(&plan, Shard::WHOLE, tempfile::tempdir().unwrap().path(), false, |_, _| {})
            .unwrap()
    };
    let (mut short, long) = (report(20), report(50_000));
    for ((name, few), (_, many)) in short.metrics().into_iter().zip(long.metrics()) {
        // The plan has the points of every feature, and this block has a third of them. Its words
        // and registers have the bits of the features that it lacks.
        let (ceiling, floor) = match name {
            "functional" => (10.0, 30.0),
            "toggle" => (80.0, 88.0),
            _ => (80.0, 95.0),
        };
        assert!(few.percent() < ceiling && many.percent() > floor, "{name}: {few}; {many}");
    }
    assert!(short.passed());
    short.signoff = Some(SignOff::default());
    assert!(!short.passed());
}

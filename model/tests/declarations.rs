//! The declarations are consistent, and the checks on them can fail.

use harqgen_model::internal::{
    CHECKS, Domain, Hardware, KIND, Layout, MACHINES, Machine, PROCESS, REGISTERS, Register,
    SEQUENCER, SIGNALLING, TABLES, Transition, debug_words,
};
use harqgen_model::{Config, Input, Output, RejectReason};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn no_guards_overlap_and_every_state_is_reachable() {
    for machine in MACHINES.iter().chain([&SEQUENCER, &SIGNALLING]) {
        assert_eq!(machine.faults(), [""; 0], "{}", machine.name);
    }
}

fn process_with(edit: impl Fn(&mut Vec<Transition>)) -> Vec<String> {
    let mut transitions = PROCESS.transitions.to_vec();
    edit(&mut transitions);
    Machine { transitions: transitions.leak(), ..PROCESS }.faults()
}

#[test]
fn an_overlap_is_found() {
    let faults = process_with(|all| {
        all.iter_mut().filter(|it| it.name == "nack").for_each(|it| it.unless = 0)
    });
    assert_eq!(faults, ["ack overlaps nack"]);
}

#[test]
fn an_unreachable_state_is_found() {
    let faults = process_with(|all| all.retain(|it| !it.name.ends_with("_after_pusch")));
    assert_eq!(faults, ["closing is unreachable"]);
}

#[test]
fn fields_do_not_overlap_and_hold_their_values() {
    let events = Input::LAYOUTS.iter().chain(Output::LAYOUTS).map(|it| (*it, KIND.mask()));
    let others = REGISTERS
        .iter()
        .map(|it| it.layout)
        .chain(debug_words(Hardware::largest()).flat_map(|it| it.halves()));
    for (Layout { name, fields, default, .. }, mut taken) in events.chain(others.map(|it| (it, 0)))
    {
        for field in fields {
            assert!(
                field.mask().trailing_zeros() >= u128::BITS - taken.leading_zeros(),
                "{name}.{}",
                field.name
            );
            taken |= field.mask();
            assert!(field.domain.contains(field.read(default())), "{name}.{}", field.name);
            let too_wide = (1 << field.width..256).find(|&code| field.domain.contains(code));
            assert!(too_wide.is_none() || field.domain == Domain::Time, "{name}.{}", field.name);
        }
    }
}

#[test]
fn each_setting_lies_in_one_register() {
    for field in Config::LAYOUTS.iter().flat_map(|it| it.fields) {
        let shows = |it: &&Register| it.fields(Hardware::largest()).any(|it| it.doc == field.doc);
        assert_eq!(REGISTERS.iter().filter(shows).count(), 1, "{}", field.name);
        assert_eq!(field.lsb / 32, field.msb() / 32, "{}", field.name);
    }
}

#[test]
fn table_values_fit_their_roms() {
    for table in TABLES {
        assert!(
            table.filled().all(|(_, _, value)| u32::from(value) < 1 << table.width),
            "{}",
            table.name
        );
    }
}

#[test]
fn every_rejection_has_one_check() {
    for reason in RejectReason::ALL {
        assert_eq!(CHECKS.iter().filter(|(it, _)| it == reason).count(), 1, "{reason}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 5000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn an_input_word_survives_unpacking_but_for_its_spare_bits(kind in 0..Input::LAYOUTS.len(), a: u128, b: u128) {
        let word = KIND.write(a & b, kind as u32);
        let layout = &Input::LAYOUTS[kind];
        let is_legal = layout.fields.iter().all(|field| field.domain.contains(field.read(word)));
        let expected = is_legal.then(|| word & (layout.mask() | KIND.mask()));
        prop_assert_eq!(Input::from_word(word).map(|input| input.to_word()), expected);
    }
}

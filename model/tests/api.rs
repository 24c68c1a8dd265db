//! The public interface, as a program would use it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use harqgen_model::{
    Config, Duplex, Grant, Input, Model, Output, Pdsch, Phich, Rar, RejectReason, Time,
};

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: both methods only pass their arguments on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: likewise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn fdd() -> Model {
    Model::new(Config::default(), Time::from_count(0)).unwrap()
}

#[test]
fn stepping_never_allocates() {
    let mut signalling = Config::default();
    (signalling.pucch.enabled, signalling.pucch.sr_config_index) = (true, Some(157));
    (signalling.cells[0].srs, signalling.cells[0].srs_config_index) = (true, Some(0));
    let mut ues = [fdd(), Model::new(signalling, Time::default()).unwrap()];
    let (mut outputs, before) = (0, ALLOCATIONS.get());
    let inputs = [
        Input::Pdsch(Pdsch::default()),
        Input::SrRequest,
        Input::Grant(Grant::default()),
        Input::Phich(Phich::default()),
        Input::Rar(Rar::default()),
        Input::Msg3Flush,
    ];
    for input in inputs.into_iter().cycle().take(20_000) {
        for ue in &mut ues {
            outputs += usize::from(ue.push(input).is_err()) + ue.step().len();
        }
    }
    assert!(outputs > 10_000);
    assert_eq!(ALLOCATIONS.get(), before);
}

#[test]
fn a_field_beyond_its_range_is_refused_and_not_truncated() {
    let (mut ue, mut grant) = (fdd(), Grant::default());
    for spoil in
        [|it: &mut Grant| it.mcs = 32, |it: &mut Grant| (it.rb_start, it.n_rb) = (255, 255)]
    {
        spoil(&mut grant);
        assert_eq!(ue.push(Input::Grant(grant)).unwrap_err().reason, RejectReason::Malformed);
        assert!(!ue.is_busy());
    }
}

#[test]
fn an_illegal_configuration_is_refused_with_its_cause() {
    let mut config = Config::default();
    config.mac.max_harq_tx = 9;
    assert!(
        Model::new(config, Time::default())
            .unwrap_err()
            .to_string()
            .starts_with("mac.max_harq_tx is out of range; it can be 1, 2,")
    );
    (config.mac.max_harq_tx, config.gap.offset) = (8, 40);
    assert!(
        fdd()
            .reconfigure(config)
            .unwrap_err()
            .to_string()
            .starts_with("gap.offset conflicts with gap.period")
    );
}

#[test]
fn a_jump_and_a_new_cell_each_reset_mac() {
    let mut tdd = Config::default();
    tdd.cells[0].duplex = Duplex::Tdd;
    let mut ue = fdd();
    ue.push(Input::Grant(Grant::default())).unwrap();
    ue.jump(Time::from_count(5));
    assert!(!ue.is_busy() && ue.now().count() == 5);

    ue.push(Input::Grant(Grant::default())).unwrap();
    ue.reconfigure(tdd).unwrap();
    assert_eq!(ue.config().cells[0].duplex, Duplex::Fdd);
    assert!(matches!(ue.step(), [Output::Pusch(_), Output::PhichDue(_)]));
    assert!(!ue.is_busy() && *ue.config() == tdd);
}

#[test]
fn events_serialise_with_the_names_of_a_trace() {
    let input = serde_json::from_str(r#"{"event": "grant", "mcs": 7, "ul_index": "10"}"#).unwrap();
    let mut ue = fdd();
    ue.push(input).unwrap();
    let json = serde_json::to_value(ue.step()[0]).unwrap();
    assert_eq!([&json["event"], &json["tx"]], ["pusch", "new"]);
    assert_eq!([&json["time"], &json["mcs"]], [4, 7]);
}

#[test]
fn an_output_word_has_its_documented_bits() {
    let mut ue = Model::new(Config::default(), Time::new(1023, 9).unwrap()).unwrap();
    let mut grant = Grant::default();
    (grant.rb_start, grant.n_rb, grant.mcs) = (0x14, 6, 0xA);
    ue.push(Input::Grant(grant)).unwrap();
    // One layer of rank 1; mcs, n_rb, rb_start; process 3; SFN 0, subframe 3; kind 0.
    assert_eq!(ue.step()[0].to_word(), 0x24_0A_06_14 << 64 | 3 << 32 | 0x0003 << 16);
}

#[test]
fn a_serde_form_may_leave_out_the_last_cells() {
    let config: Config = serde_json::from_str(r#"{"cells": [{"duplex": "tdd"}]}"#).unwrap();
    assert_eq!(config.cells.map(|it| it.enabled), [true, false, false, false, false]);
    assert_eq!(config.cells[0].duplex, Duplex::Tdd);
    assert_eq!(
        serde_json::from_str::<Config>(&serde_json::to_string(&config).unwrap()).unwrap(),
        config
    );
    assert!(serde_json::from_str::<Config>(r#"{"cells": [{}, {}, {}, {}, {}, {}]}"#).is_err());
}

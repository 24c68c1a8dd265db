//! Every checker fails on a planted fault.

use harqgen_codegen::Design;
use harqgen_codegen::internal::Assertions;
use harqgen_sim::cosim::{Mismatch, lockstep, lockstep_ahead};
use harqgen_sim::engine::{Engine, Observation};
use harqgen_sim::rtl::{Driver, Flavor, Simulator, Sources};
use harqgen_sim::stimulus::{Random, Source, Timeline};
use rayon::prelude::*;

use crate::engines::FDD;

const SUBFRAMES: u64 = 30_000;
pub const BRIEF: Flavor =
    Flavor { waves: None, coverage: false, toggles: false, mutants: false, brief: true };

/// The features and the cells of a block. The smaller it is, the sooner it is built.
type Subject = (&'static str, u8);

const PLAIN: Subject = ("", 1);
const TDD: Subject = ("'tdd'", 1);
const SCHEDULED: Subject = ("'bundling', 'sps'", 1);
const CELLS: Subject = ("'eimta'", 2);
const SIGNALLING: Subject = ("'pucch', 'srs'", 1);
const REPEATING: Subject = ("'tdd', 'repetitions'", 1);
const SHORT: Subject = ("'short_tti'", 1);
const NARROWBAND: Subject = ("'nb_iot'", 1);
const UNLICENSED: Subject = ("'laa'", 2);

fn design((features, cells): Subject) -> Design {
    crate::engines::design(&format!("[hardware]\nfeatures = [{features}]\ncells = {cells}\n{FDD}"))
}

/// A module, a piece of its text, and what to put in its place.
type Edit = (&'static str, &'static str, &'static str);

/// The generated sources with the first `old` in `module` replaced.
pub fn plant(design: &Design, module: &str, old: &str, new: &str) -> Sources {
    let mut sources = Sources::generated(design);
    let bytes = sources.files.get_mut(&format!("harq_{module}.sv")).unwrap();
    let text = String::from_utf8_lossy(bytes).into_owned();
    assert!(text.contains(old), "{module} has no `{old}`");
    *bytes = text.replacen(old, new, 1).into_bytes();
    sources
}

fn mismatch((module, old, new): Edit) -> Mismatch {
    let design = design(TDD);
    let simulator = Simulator::build(&plant(&design, module, old, new), BRIEF).unwrap();
    let mut driver = Driver::new(simulator.start(1), design.hardware(), Some(1));
    let outcome =
        lockstep(&design, &mut driver, (Source::Random(SUBFRAMES), 1), (), |_| {}).unwrap();
    let mut driver = Driver::new(simulator.start(1), design.hardware(), Some(1));
    let ahead =
        lockstep_ahead(&design, &mut driver, (Source::Random(SUBFRAMES), 1), |_| {}).unwrap();
    assert_eq!((ahead.subframes, &ahead.mismatch), (outcome.subframes, &outcome.mismatch));
    outcome.mismatch.unwrap_or_else(|| panic!("`{new}` in {module} went unnoticed"))
}

#[test]
fn a_changed_rom_entry_is_caught() {
    let found = mismatch((
        "phich_delay_rom",
        "{3'd6, 4'd8}: delay_o = 3'd7",
        "{3'd6, 4'd8}: delay_o = 3'd6",
    ));
    assert_eq!(found.field, "phich_due.time");
    assert_eq!(
        (&found.model[found.model.len() - 2..], &found.rtl[found.rtl.len() - 2..]),
        (".5", ".4")
    );
}

#[test]
fn a_changed_transition_is_caught() {
    let ack = "not flush it (TS 36.321 5.4.2.2).\n        state_o = harq_pkg::PROCESS_SUSPENDED;";
    let found = mismatch(("process_fsm", ack, "\nstate_o = harq_pkg::PROCESS_EMPTY;"));
    // It shows in the state, or at once if a grant resumes the process in the same subframe.
    let seen = (found.field.rsplit('.').next().unwrap(), found.model.as_str(), found.rtl.as_str());
    let is_expected = match seen {
        ("state", "suspended", "empty") | ("tx", "adaptive", "new") => true,
        // MAC had no new PDU for that grant.
        ("output event", model, "nothing") => model.contains(" tx=adaptive "),
        _ => false,
    };
    assert!(is_expected, "{found}");
}

#[test]
fn a_changed_counter_is_caught() {
    let found = mismatch((
        "process",
        "if (inc_tx_nb) buffer_q.tx_nb <= buffer_q.tx_nb + 5'd1",
        "if (inc_tx_nb) buffer_q.tx_nb <= buffer_q.tx_nb + 5'd2",
    ));
    assert!(found.field.ends_with(".tx_nb"), "{found}");
    assert_eq!((found.model.as_str(), found.rtl.as_str()), ("1", "2"));
}

#[test]
fn each_port_is_watched() {
    let faults: [(Edit, &str); 9] = [
        (
            ("encoder", "end else if (out_ready_i) begin", "end else begin"),
            "out_valid_o under back-pressure",
        ),
        (("phich", "bits_left_q == 3'd0", "1'b0"), "idle_o"),
        (("debug", "dbg_valid_o <= seq_idle_i", "dbg_valid_o <= 1'b1"), "dbg_valid_o during"),
        (("debug", "if (!seq_idle_i)", "if (1'b0)"), "dbg_data_o without"),
        (("errors", "|(errors_q & errors_enabled_i)", "|errors_q"), "irq_o"),
        (("errors", "errors_q & ~errors_to_clear_i", "errors_q"), "error."),
        (("registers", "16'h4851", "16'h4852"), "prdata_o"),
        (("registers", "pwrite_i ? writable : mapped", "mapped"), "pslverr_o"),
        // Only random contents at power-up can show this one.
        (("rar", "held_rar_n_rb_o <= '0;", ""), "response.n_rb"),
    ];
    faults.into_par_iter().for_each(|(edit, field)| {
        let found = mismatch(edit);
        assert!(found.field.starts_with(field), "{edit:?}: {found}");
    });
}

const LIMIT_IGNORED: Edit = ("process", "buffer_q.tx_nb + 5'd1 == buffer_q.limit", "1'b0");
const ANY_SUBFRAME: Edit = ("frame_structure", "air_kind == harq_pkg::SUBFRAME_UPLINK", "1'b1");
const RELEASE_MISCODED: Edit = ("sps_fsm", "ST_LEAVING  =", "ST_LEAVING = '1, ST_UNUSED =");
const WRITE_LOST: Edit = (
    "process_memory",
    "<= {pending_wdata_i, buffer_i}",
    "<= {pending_wdata_i, buffer_i[38:12], 5'd31, buffer_i[6:0]}",
);

/// For each assertion, a fault that breaks it.
const BREAKERS: &[(&str, Subject, Edit)] = &[
    (
        "address_is_legal",
        SCHEDULED,
        ("process_memory", "process_addr_o == 4'd11", "process_addr_o == 4'd12"),
    ),
    (
        "work_is_orderly",
        PLAIN,
        (
            "sequencer_fsm",
            "actions.attempt_tx = 1'b1;",
            "{actions.attempt_tx, actions.latch_air_time} = '1;",
        ),
    ),
    ("lead_time_holds", PLAIN, ("encoder", "    air_time_i,", "air_time_i ^ 14'h100,")),
    ("pusch_in_uplink", TDD, ANY_SUBFRAME),
    ("pusch_in_active_cell", CELLS, ("encoder", "    cell_index_i,", "3'd0,")),
    (
        "pusch_heeds_pattern",
        CELLS,
        ("eimta", "eimta_downlink_o = cell_eimta_i", "eimta_downlink_o = 1'b0"),
    ),
    ("memory_is_cleared", PLAIN, ("process_memory", "store_ctx_i || clear_entry_i", "store_ctx_i")),
    (
        "load_follows_read",
        PLAIN,
        (
            "sequencer_fsm",
            "state_d = ST_FETCH;\n        actions.select_process",
            "state_d = ST_LOAD;\n        actions.select_process",
        ),
    ),
    ("memory_is_faithful", PLAIN, WRITE_LOST),
    ("memory_keeps_soundness", PLAIN, WRITE_LOST),
    ("datapath_keeps_soundness", PLAIN, LIMIT_IGNORED),
    ("process_is_sound", PLAIN, LIMIT_IGNORED),
    ("limit_holds", PLAIN, LIMIT_IGNORED),
    (
        "occasions_are_counted",
        PLAIN,
        (
            "process",
            "if (inc_tx_nb) buffer_q.tx_nb <= buffer_q.tx_nb + 5'd1",
            "if (inc_tx_nb) buffer_q.tx_nb <= buffer_q.tx_nb + 5'd2",
        ),
    ),
    ("one_pusch_per_tti", SCHEDULED, ("process", "air_taken_i || ", "")),
    (
        "word_keeps_its_kind",
        REPEATING,
        ("async_timing", "word_is_async_o = ", "word_is_async_o = filing_q ? 1'b0 : "),
    ),
    ("async_in_uplink", REPEATING, ANY_SUBFRAME),
    (
        "async_is_alone",
        REPEATING,
        ("async_dispatch", "async_work_due_o = !is_done_q &&", "async_work_due_o ="),
    ),
    (
        "repetitions_are_bounded",
        REPEATING,
        ("repetition_engine", "11'(repetitions - 12'd1)", "11'(repetitions)"),
    ),
    (
        "uplink_gap_is_silent",
        NARROWBAND,
        ("repetition_engine", "job_in_gap_o || is_misplaced", "is_misplaced"),
    ),
    (
        "sequencer_state_is_legal",
        SCHEDULED,
        ("sequencer_fsm", "    ST_NEXT_SUBFRAME ", "ST_NEXT_SUBFRAME = '1 "),
    ),
    ("response_state_is_legal", PLAIN, ("rar_fsm", "harq_pkg::RAR_DELAYED", "3'd7")),
    ("aul_grant_state_is_legal", UNLICENSED, RELEASE_MISCODED),
    ("schedule_state_is_legal", SCHEDULED, RELEASE_MISCODED),
    (
        "signalling_state_is_legal",
        SIGNALLING,
        ("signalling_fsm", "    ST_SHORTEN ", "ST_SHORTEN = '1 "),
    ),
    (
        "pucch_avoids_pusch",
        SIGNALLING,
        ("uci_pusch", "pusch_bars_sr_o <= 1'b1", "pusch_bars_sr_o <= 1'b0"),
    ),
    (
        "one_pucch_per_tti",
        SIGNALLING,
        ("pucch", "sr_format_o = pucch_has_ack_o", "sr_format_o = 1'b0"),
    ),
    ("uci_rides_a_pusch", SIGNALLING, ("ack_assembly", "3'd0 : uci_pusch_cell_i", "3'd0 : 3'd1")),
    (
        "uci_heeds_gaps",
        SIGNALLING,
        ("uci_arbiter", "gap_at_pusch_i : primary_in_gap_i", "gap_at_pusch_i : 1'b0"),
    ),
    ("repetition_is_alone", SIGNALLING, ("process", "(ack_repeating_i && !buffer_q.msg3)", "1'b0")),
    (
        "srs_yields",
        SIGNALLING,
        ("uci_arbiter", "assign full_pucch =", "assign full_pucch = 1'b0 &&"),
    ),
    ("signalling_work_ends", SIGNALLING, ("srs_antenna", "bits_left_q == 4'd0", "1'b0")),
    (
        "signalling_stretches_are_few",
        SIGNALLING,
        ("srs_select", "srs_is_aperiodic_o = candidate_q[1]", "srs_is_aperiodic_o = 1'b0"),
    ),
    ("no_overflow", PLAIN, ("encoder", "output_free_o = !out_valid_o", "output_free_o = 1'b1")),
    ("output_holds", PLAIN, ("encoder", "end else if (out_ready_i) begin", "end else begin")),
    (
        "strobe_is_served",
        PLAIN,
        (
            "sequencer_fsm",
            "state_d = ST_NEXT_SUBFRAME;",
            "if (word_offered_i) state_d = ST_NEXT_SUBFRAME;",
        ),
    ),
    ("strobe_work_ends", PLAIN, ("phich", "bits_left_q == 3'd0", "1'b0")),
    ("word_work_ends", PLAIN, ("sequencer_fsm", "state_d = ST_CHECK_WORD;", "")),
    ("walk_moves_on", PLAIN, ("sequencer_fsm", "state_d = ST_DISCARD;", "")),
    ("stretches_are_few", CELLS, ("cell_select", "more_cells_o <=", "more_cells_o <= 1'b1 ||")),
    ("stti_moves_on", SHORT, ("stti_timebase", "now_subslot_o + 3'd1", "now_subslot_o")),
    (
        "overrun_is_flagged",
        PLAIN,
        ("timebase", "(strobe_pending_o || (word_offered_o", "((word_offered_o"),
    ),
    ("errors_are_sticky", PLAIN, ("errors", "raised | (errors_q & ~errors_to_clear_i)", "raised")),
];

/// The first assertion to fail when only `name` is on, and neither scoreboard nor driver stops the run.
fn first_to_fire(name: &str, subject: Subject, (module, old, new): Edit) -> Option<String> {
    let design = design(subject);
    let mut sources = plant(&design, module, old, new).with_assertions();
    let bytes = sources.files.get_mut("harq_assertions.sv").unwrap();
    let others_off = String::from_utf8_lossy(bytes).replace(": assert (", ": cover (");
    *bytes = others_off
        .replace(&format!(" {name}: cover ("), &format!(" {name}: assert ("))
        .into_bytes();
    let simulator = Simulator::build(&sources, BRIEF).unwrap();
    // One short run may never turn on the feature that has the fault.
    for seed in 1..=4 {
        let mut driver = Driver::new(simulator.start(1), design.hardware(), Some(1));
        let mut timeline = Timeline::new(Random::new(&design, seed, SUBFRAMES).map(Ok)).unwrap();
        while let Some(subframe) = timeline.advance().unwrap().filter(|it| it.since_end.is_none()) {
            let fault = driver.run(subframe, &mut Observation::default()).err();
            if let Some(name) = fault.as_ref().and_then(|it| it.subject.strip_prefix("assertion "))
            {
                return Some(name.to_owned());
            }
        }
    }
    None
}

#[test]
fn each_assertion_fires_on_a_planted_fault() {
    let properties = Assertions::of(&harqgen_testbench::committed_design()).properties();
    let assertions: Vec<_> =
        properties.iter().filter(|it| !it.is_cover).map(|it| it.name.as_str()).collect();
    assert_eq!(assertions, BREAKERS.iter().map(|(name, ..)| *name).collect::<Vec<_>>());
    let is_silent = |&&(name, subject, edit): &&(&str, _, _)| {
        first_to_fire(name, subject, edit).as_deref() != Some(name)
    };
    let silent: Vec<_> = BREAKERS.par_iter().with_max_len(1).filter(is_silent).collect();
    assert!(silent.is_empty(), "{silent:?}");
}

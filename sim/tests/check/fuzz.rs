//! No damaged file makes a reader or a judge panic, and each refusal says what to do.

use harqgen_codegen::Design;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::features;
use crate::log::{Table, check_bytes};

const SRSUE: &str = include_str!("../../../examples/srsue.log");
const PIECES: [&str; 30] = [
    "",
    ",",
    "\n",
    "\r",
    "\"",
    ";",
    " ",
    "#",
    "0",
    "1",
    "7",
    "31",
    "110",
    "255",
    "10239",
    "-1",
    "D",
    "99999999999999999999",
    "\u{feff}",
    "é",
    "\0",
    "[",
    "]",
    "=",
    "(",
    "{",
    "x",
    "$end",
    "pusch",
    "unlogged",
];

/// Two subframes of a block that takes a grant and answers it.
fn waveform() -> String {
    let ports = "clk_i:1 rst_ni:1 tti_i:1 sfn_i:10 subframe_i:4 in_valid_i:1 in_ready_o:1 \
        in_data_i:128 out_valid_o:1 out_ready_i:1 out_data_o:128";
    let mut text = "$timescale 1ns $end\n$scope module dut $end\n".to_owned();
    for (port, code) in ports.split(' ').zip('a'..) {
        let (name, width) = port.split_once(':').unwrap();
        text += &format!("$var wire {width} {code} {name} $end\n");
    }
    text += "$upscope $end\n$enddefinitions $end\n";
    let (grant, pusch) = (1u128 << 24 | 1, 1u128 << 72 | 4 << 32 | 4 << 16 | 1 << 90 | 1 << 92);
    let clocks = [
        "0b 0c b0 d b0 e 0f 1g 0i 1j".to_owned(),
        "1b 1c".to_owned(),
        format!("0c 1f b{grant:b} h"),
        "0f 1c b1 e".to_owned(),
        format!("0c 1i b{pusch:b} k"),
        "0i".to_owned(),
    ];
    for (changes, time) in clocks.iter().zip((0..).step_by(10)) {
        text += &format!("#{time}\n0a\n{changes}\n#{}\n1a\n", time + 5);
    }
    text
}

fn survives(design: &Design, sample: &str, cases: u32) {
    check_bytes(design, sample.as_bytes(), false).unwrap_or_else(|error| panic!("{error}"));
    let edits = prop::collection::vec((any::<Index>(), 0..6usize, select(&PIECES[..])), 1..5);
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&(edits, any::<bool>()), |(edits, is_complete)| {
        let mut bytes = sample.as_bytes().to_vec();
        for (place, length, piece) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), piece.bytes());
        }
        if let Err(error) = check_bytes(design, &bytes, is_complete) {
            prop_assert!(error.to_string().contains("\n  help: "), "{error}");
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn damaged_traces() {
    for (_, design) in features::all() {
        survives(&design, &Table::of_run(&design, 3, 40).to_csv(), 6);
    }
    survives(&Design::default(), include_str!("../../../examples/device.csv"), 300);
    let objects = "{\"time\":1,\"event\":\"unlogged\",\"length\":2}\n{\"time\":7,\"event\":\"harq_ack\",\"bits\":\"1 D\"}";
    survives(&Design::default(), objects, 200);
}

#[test]
fn damaged_srsue_logs() {
    survives(&Design::default(), SRSUE, 400);
}

#[test]
fn damaged_waveforms() {
    survives(&Design::default(), &waveform(), 400);
}

/// Any legal value in any cell, so that the judges see rows that no UE would write.
#[test]
fn scrambled_logs() {
    let rng = &mut fastrand::Rng::with_seed(5);
    for (name, design) in features::all() {
        let mut table = Table::of_run(&design, 5, 150);
        for _ in 0..150 {
            let row = rng.usize(..table.rows.len());
            match rng.u8(..4) {
                0 => table.set(row, "cell", rng.u8(..8)),
                1 if table.rows[row].is_output => table.set(row, "process", rng.u8(..32)),
                2 if table.rows[row].is_output => table.set(row, "tb", 1),
                _ => table.rows.insert(row, table.rows[row].clone()),
            }
        }
        table.check(&design, false);
        assert!(table.check(&design, true).1.violations > 0, "{name}");
    }
}

//! The answers of srsRAN and OpenAirInterface, as corrected by the standard.

use std::collections::BTreeMap;

use harqgen_testbench::checkout;

use crate::engines::{FDD, Row, number, parse_csv, run, select, tdd};

/// Frames in which to try each row: an ordinary one, and the last before the SFN wrap.
const FRAME_STARTS: [u64; 2] = [500, 10_230];
const ONCE: &str = "[mac]\nmax_harq_tx = 1\n";

pub fn load(name: &str, expected_rows: usize) -> Vec<Row> {
    let path = checkout(&format!("testbench/vectors/{name}.csv"));
    let rows = parse_csv(&std::fs::read_to_string(path).unwrap());
    assert_eq!(rows.len(), expected_rows);
    rows
}

pub fn cell(row: &Row) -> String {
    if row["duplex"] == "fdd" { FDD.to_owned() } else { tdd(&row["tdd_config"]) }
}

/// The row of a grant whose PUSCH is at `time`, found in the vectors.
fn grant_for(like: &Row, time: u64) -> String {
    let fits = |row: &Row| {
        let usable = row["tdd_config"] == like["tdd_config"] && row["ul_index"] != "11";
        usable && (number(row, "grant_subframe") + number(row, "expected_k")) % 10 == time % 10
    };
    let row = load("grant_to_pusch", 39).into_iter().find(fits).unwrap();
    format!(
        "time,event,ul_index,ack,i_phich\n{},grant,{},,\n",
        time - number(&row, "expected_k"),
        row["ul_index"]
    )
}

#[test]
fn grants_schedule_the_expected_subframes() {
    for (row, start) in
        load("grant_to_pusch", 39).iter().flat_map(|row| FRAME_STARTS.map(|it| (row, it)))
    {
        let time = start + number(row, "grant_subframe");
        let trace = format!("time,event,ul_index\n{time},grant,{}\n", row["ul_index"]);
        let later = |k: &str| (time + k.parse::<u64>().unwrap()).to_string();
        let expected: Vec<_> = row["expected_k"].split(' ').map(later).collect();
        assert_eq!(select(&run(&(cell(row) + ONCE), &trace), "pusch", "time"), expected, "{row:?}");
    }
}

#[test]
fn no_other_tdd_subframe_takes_a_grant() {
    let rows = load("grant_to_pusch", 39);
    for (config, subframe) in (0..7).flat_map(|config| (0..10).map(move |it| (config, it))) {
        let is_listed = |row: &Row| {
            row["tdd_config"] == format!("{config}") && number(row, "grant_subframe") == subframe
        };
        let output = run(&tdd(config), &format!("time,event\n{subframe},grant\n"));
        let is_refused =
            select(&output, "rejected", "reason") == ["wrong_subframe"] && output.len() == 1;
        assert_eq!(
            is_refused,
            !rows.iter().any(is_listed),
            "configuration {config}, subframe {subframe}"
        );
    }
}

#[test]
fn each_pusch_is_answered_in_the_expected_subframe() {
    for (row, start) in
        load("pusch_to_phich", 33).iter().flat_map(|row| FRAME_STARTS.map(|it| (row, it)))
    {
        let time = start + number(row, "pusch_subframe");
        let output = run(&(cell(row) + ONCE), &grant_for(row, time));
        let expected = format!("{} {}", time + number(row, "expected_k"), row["i_phich"]);
        assert_eq!(select(&output, "phich_due", "time i_phich"), [expected], "{row:?}");
    }
}

#[test]
fn each_nack_causes_the_expected_retransmission() {
    let answers = load("pusch_to_phich", 33);
    for (row, start) in
        load("phich_to_pusch", 33).iter().flat_map(|row| FRAME_STARTS.map(|it| (row, it)))
    {
        let time = start + number(row, "phich_subframe");
        let is_answered_now = |it: &&Row| {
            (&it["tdd_config"], &it["i_phich"]) == (&row["tdd_config"], &row["i_phich"])
                && (number(it, "pusch_subframe") + number(it, "expected_k")) % 10 == time % 10
        };
        let first = time - number(answers.iter().find(is_answered_now).unwrap(), "expected_k");
        for (ack, expected) in
            [(0, vec![first, time + number(row, "expected_k")]), (1, vec![first])]
        {
            let trace =
                format!("{}{time},phich,,{ack},{}\n", grant_for(row, first), row["i_phich"]);
            let output = run(&(cell(row) + "[mac]\nmax_harq_tx = 2"), &trace);
            let expected: Vec<_> = expected.iter().map(u64::to_string).collect();
            assert_eq!(select(&output, "pusch", "time"), expected, "{row:?}");
            assert_eq!(select(&output, "rejected", "reason"), [""; 0], "{row:?}");
        }
    }
}

#[test]
fn phich_groups_and_sequences_are_as_expected() {
    let mut by_cell = BTreeMap::<_, Vec<_>>::new();
    for row in load("phich_resource", 1700) {
        let settings = format!(
            "n_rb = {}\nphich_ng = '{}'\ncp = '{}'\n",
            row["n_rb_dl"], row["ng"], row["cp"]
        );
        by_cell.entry(settings).or_default().push(row);
    }
    for (settings, rows) in by_cell {
        // In configuration 0, subframe 0's MSB gives a PUSCH in 4 (I_PHICH 1), its LSB one in 7.
        let mut trace = "time,event,ul_index,rb_start,dmrs\n".to_owned();
        for (row, frame) in rows.iter().zip(0..) {
            let index = if row["i_phich"] == "1" { "10" } else { "01" };
            trace +=
                &format!("{},grant,{index},{},{}\n", 10 * frame, row["lowest_prb"], row["n_dmrs"]);
        }
        let resource = |row: &Row| {
            format!("{} {} {}", row["i_phich"], row["expected_n_group"], row["expected_n_seq"])
        };
        let output = run(&(tdd(0) + &settings + ONCE), &trace);
        let expected: Vec<_> = rows.iter().map(resource).collect();
        assert_eq!(select(&output, "phich_due", "i_phich n_group n_seq"), expected, "{settings}");
    }
}

/// The output for the grants and PHICH of `rows`, which start at `start`, up to the last PUSCH.
fn replay(rows: &[(u64, &Row)]) -> Vec<Row> {
    let mut trace = "time,event,ndi,mcs,n_rb,ack\n".to_owned();
    for (time, row) in rows {
        trace.extend(
            (row["grant"] == "1")
                .then(|| format!("{time},grant,{},{},10,\n", row["ndi"], row["mcs"])),
        );
        trace.extend(
            (!row["phich"].is_empty()).then(|| format!("{time},phich,,,,{}\n", row["phich"])),
        );
    }
    let (end, last) = rows[rows.len() - 1];
    crate::engines::run_until(
        &format!("{FDD}[mac]\nmax_harq_tx = {}", last["max_harq_tx"]),
        &trace,
        Some(end + 4),
    )
}

fn time_in_cycle(row: &Row) -> u64 {
    10 * number(row, "sfn") + number(row, "subframe")
}

#[test]
fn fdd_harq_runs_match_srsran() {
    for limit in [1, 2, 4, 5, 8] {
        let rows = load(&format!("ul_harq_fdd_max{limit}"), 2000);
        let timed: Vec<_> = (time_in_cycle(&rows[0])..).zip(&rows).collect();
        let sent = timed.iter().filter(|(_, row)| row["tx"] != "none");
        let pusch = |(time, row): &(u64, &Row)| {
            format!("{} {} {} {}", time + 4, row["process"], row["tx"], row["rv"])
        };
        let output = replay(&timed);
        assert_eq!(
            select(&output, "pusch", "time process tx rv"),
            sent.map(pusch).collect::<Vec<_>>()
        );
        assert_eq!(select(&output, "rejected", "time"), [""; 0]);
    }
}

#[test]
fn cases_that_srsran_gets_wrong_follow_the_standard() {
    for rows in load("ul_harq_fdd_differences", 16).chunk_by(|a, b| a["case"] == b["case"]) {
        let timed: Vec<_> = rows.iter().map(|row| (time_in_cycle(row), row)).collect();
        let sent = timed.iter().filter(|(_, row)| row["expected_tx"] != "none");
        let pusch = |(time, row): &(u64, &Row)| {
            format!("{} {} {}", time + 4, row["expected_tx"], row["expected_rv"])
        };
        let expected: Vec<_> = sent.map(pusch).collect();
        assert_eq!(select(&replay(&timed), "pusch", "time tx rv"), expected, "{}", rows[0]["case"]);
    }
}

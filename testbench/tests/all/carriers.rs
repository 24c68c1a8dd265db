//! Carrier aggregation and eIMTA: every pair of frame structures, through what the UE does.

use crate::engines::{FDD, Row, direction, number, run, select, tdd, times};
use crate::vectors::load;

const TWICE: &str = "[mac]\nmax_harq_tx = 2\n";
/// The last frame before the SFN wrap.
const FRAME: u64 = 10_230;

fn of_config(rows: &[Row], config: u64) -> impl Iterator<Item = &Row> {
    rows.iter().filter(move |row| row["tdd_config"] == config.to_string())
}

/// The sets of PHICH groups that a cell has at `time`: one for each PUSCH that it answers then.
fn phich_sets(answers: &[Row], config: Option<u64>, time: u64) -> u64 {
    let is_then =
        |row: &&Row| (number(row, "pusch_subframe") + number(row, "expected_k")) % 10 == time % 10;
    config.map_or(1, |config| of_config(answers, config).filter(is_then).count() as u64)
}

/// Checks a TDD cell of configuration `own` that must be timed by `reference`.
fn expect_timing(scheduler: Option<u64>, own: u64, reference: u64) {
    let (grants, answers) = (load("grant_to_pusch", 39), load("pusch_to_phich", 33));
    let settings =
        format!("{TWICE}{}{}scheduled_by = 0", scheduler.map_or(FDD.to_owned(), tdd), tdd(own));
    for (n, index) in (0..10).flat_map(|n| [(n, "10"), (n, "01")]) {
        let fits = |row: &&Row| {
            number(row, "grant_subframe") == n && [index, ""].contains(&row["ul_index"].as_str())
        };
        let air = of_config(&grants, reference)
            .find(fits)
            .map(|row| FRAME + n + number(row, "expected_k"));
        let is_heard = scheduler.is_none_or(|config| direction(config, n) != 'U');
        let output =
            run(&settings, &format!("time,event,cell,ul_index\n{},grant,1,{index}\n", FRAME + n));
        let case = format!("{scheduler:?} schedules {own} in subframe {n}, index {index}");
        let Some(air) = air.filter(|&air| is_heard && direction(own, air) == 'U') else {
            assert_eq!(select(&output, "rejected", "reason"), ["wrong_subframe"], "{case}");
            continue;
        };
        let answer = of_config(&answers, reference)
            .find(|row| number(row, "pusch_subframe") == air % 10)
            .unwrap();
        let (phich, set) = (air + number(answer, "expected_k"), number(answer, "i_phich"));
        // Silence is a NACK, but a PHICH that does not exist is an ACK.
        let exists = set < phich_sets(&answers, scheduler, phich);
        let due = select(&output, "phich_due", "time cell scheduled_by");
        assert_eq!(due.first(), exists.then_some(&format!("{phich} 1 0")), "{case}");
        let sent = times(&output, "pusch");
        assert_eq!((sent[0], sent.len()), (air, 1 + usize::from(exists)), "{case}");
    }
}

#[test]
fn table_8_0a_times_every_pair_of_configurations() {
    let mut rows = load("reference_configs", 122);
    rows.retain(|row| row["table"] == "8-0A");
    assert_eq!(rows.len(), 49);
    for row in rows {
        let [other, own, reference] =
            ["other_config", "cell_config", "reference_config"].map(|it| number(&row, it));
        expect_timing(Some(other), own, reference);
    }
}

#[test]
fn a_tdd_cell_scheduled_from_fdd_keeps_its_own_timing() {
    (0..7).for_each(|config| expect_timing(None, config, config));
}

#[test]
fn an_fdd_cell_scheduled_from_tdd_recurs_every_frame() {
    let answers = load("pusch_to_phich", 33);
    for (config, n) in (0..7).flat_map(|config| (0..10).map(move |n| (config, n))) {
        let settings = format!("{TWICE}{}{FDD}scheduled_by = 0", tdd(config));
        let output = run(&settings, &format!("time,event,cell\n{},grant,1\n", FRAME + n));
        let (air, is_answered) = (FRAME + n + 4, phich_sets(&answers, Some(config), n) > 0);
        let (sent, due) = match (direction(config, n), is_answered) {
            ('U', _) => (vec![], vec![]),
            (_, false) => (vec![air], vec![]),
            (_, true) => (vec![air, air + 10], vec![air + 6, air + 16]),
        };
        let seen = (times(&output, "pusch"), times(&output, "phich_due"));
        assert_eq!(seen, (sent, due), "configuration {config}, subframe {n}");
    }
}

#[test]
fn a_pattern_takes_away_exactly_its_downlink_subframes() {
    let is_within =
        |outer, inner| (0..10).all(|n| direction(inner, n) != 'U' || direction(outer, n) == 'U');
    let grants: String = (FRAME - 30..FRAME - 10)
        .map(|time| format!("{time},grant,10,\n{time},grant,01,\n"))
        .collect();
    for (own, pattern) in (0..7).flat_map(|own| (0..7).map(move |pattern| (own, pattern))) {
        // Every process is filled and never answered. The command governs the frame after the wrap.
        let trace =
            format!("time,event,ul_index,tdd_config\n{grants}{},eimta,,{pattern}\n", FRAME + 5);
        let output = run(&format!("{}eimta = true\n[mac]\nmax_harq_tx = 28", tdd(own)), &trace);
        let is_refused =
            select(&output, "rejected", "reason").contains(&"illegal_pattern".to_owned());
        assert_eq!(is_refused, !is_within(own, pattern), "{own} to {pattern}");
        let config_at =
            |time| if time / 10 == FRAME / 10 + 1 && !is_refused { pattern } else { own };
        let span = FRAME..FRAME + 30;
        let expected: Vec<_> =
            span.clone().filter(|&time| direction(config_at(time), time) == 'U').collect();
        let sent: Vec<_> =
            times(&output, "pusch").into_iter().filter(|it| span.contains(it)).collect();
        assert_eq!(sent, expected, "{own} to {pattern}");
    }
}

//! Every cell of the tables for UpPTS and bundling, through what the UE does.

use crate::engines::{number, run, select, tdd, times};
use crate::vectors::load;

/// Configuration, subframe and value of each cell of `table`.
pub fn cells(table: &str) -> Vec<[u64; 3]> {
    let rows = load("spec_tables", 300).into_iter().filter(|row| row["table"] == table);
    let cells: Vec<_> =
        rows.map(|row| ["tdd_config", "n", "value"].map(|it| number(&row, it))).collect();
    assert!(cells.len() > 10, "{table}");
    cells
}

fn value(table: &str, config: u64, n: u64) -> u64 {
    cells(table).iter().find(|cell| cell[..2] == [config, n]).unwrap()[2]
}

#[test]
fn table_8_2g_times_grants_with_pusch_in_uppts() {
    let cells = cells("8-2g");
    for (config, n) in (0..7).flat_map(|config| (0..10).map(move |n| (config, n))) {
        let settings = tdd(config) + "uppts_pusch = true\n[mac]\nmax_harq_tx = 1";
        let output = run(&settings, &format!("time,event\n{},grant\n", 10_230 + n));
        let expected =
            cells.iter().filter(|cell| cell[..2] == [config, n]).map(|cell| 10_230 + n + cell[2]);
        assert_eq!(
            times(&output, "pusch"),
            expected.collect::<Vec<_>>(),
            "configuration {config}, subframe {n}"
        );
    }
}

/// Checks that a PHICH at `phich` decides whether the PDU of `grant` is sent again at `again`.
fn expect_feedback_to_govern(settings: &str, grant: &str, phich: u64, again: u64) {
    for ack in [0, 1] {
        let trace = format!("time,event,ul_index,ack\n{grant},\n{phich},phich,,{ack}\n");
        let output = run(settings, &trace);
        assert_eq!(times(&output, "phich_due")[0], phich, "{settings}\n{trace}");
        let next = times(&output, "pusch").into_iter().find(|&time| time > phich);
        assert_eq!(next, (ack == 0).then_some(again), "{settings}\n{trace}");
    }
}

#[test]
fn table_8_2h_times_the_phich_that_governs_each_pusch() {
    for [config, n, l] in cells("8-2h") {
        let settings = tdd(config) + "uppts_pusch = true";
        expect_feedback_to_govern(
            &settings,
            &format!("{n},grant,"),
            10 + n + l,
            10 + n + value("8-2g", config, n),
        );
    }
}

#[test]
fn table_8_2a_times_the_phich_that_governs_each_bundle() {
    for [config, n, l] in cells("8-2a") {
        let uppts = matches!(config, 2 | 3);
        let settings = format!(
            "{}uppts_pusch = {uppts}\n[mac]\ntti_bundling = true\nmax_harq_tx = 8",
            tdd(config)
        );
        let (phich, again) =
            (100 + n - l, 100 + n + value(if uppts { "8-2g" } else { "8-2" }, config, n));
        // Of all earlier grants, at least one has its bundle answered then and sent again then.
        let leads_there = |grant: &String| {
            let output = run(&settings, &format!("time,event,ul_index\n{grant}\n"));
            let is_first_set =
                select(&output, "phich_due", "time i_phich").first() == Some(&format!("{phich} 0"));
            is_first_set && times(&output, "pusch").get(4) == Some(&again)
        };
        let mut grants =
            (70..95).flat_map(|time| ["10", "01"].map(|index| format!("{time},grant,{index}")));
        let grant = grants
            .find(leads_there)
            .unwrap_or_else(|| panic!("configuration {config}, subframe {n}"));
        expect_feedback_to_govern(&settings, &grant, phich, again);
    }
}

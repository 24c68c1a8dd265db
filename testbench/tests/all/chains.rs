//! Invariants that follow from the tables of TS 36.213 8.0 and 9.1.2 taken together.

use std::collections::{BTreeSet, HashMap};

use crate::engines::{FDD, number, run, tdd};

/// The round trip of a PUSCH in `subframe`.
fn round_trip(config: Option<u8>, subframe: u64) -> u64 {
    match (config, subframe) {
        (None, _) => 8,
        (Some(0), 4 | 9) | (Some(6), 4) => 13,
        (Some(6), 8) => 14,
        (Some(0 | 6), _) => 11,
        _ => 10,
    }
}

#[test]
fn processes_recur_as_the_tables_imply_across_the_wrap() {
    let tdd_cells = (0..).map(Some).zip([7, 4, 2, 3, 2, 1, 6]);
    for (config, process_count) in tdd_cells.chain([(None, 8)]) {
        // Fill every process shortly before the wrap, and never answer.
        let grants: String = (10_130..10_150).map(|time| format!("{time},grant,11\n")).collect();
        let late_grants = "10131,grant,01\n10136,grant,01\n".repeat(usize::from(config == Some(0)));
        let mut rows: Vec<_> = grants.lines().chain(late_grants.lines()).collect();
        rows.sort_unstable();
        let cell = config.map_or(FDD.to_owned(), tdd) + "[mac]\nmax_harq_tx = 28";
        let output = run(&cell, &format!("time,event,ul_index\n{}", rows.join("\n")));

        let (mut last_time, mut crossed) = (HashMap::new(), BTreeSet::new());
        for pusch in output.iter().filter(|row| row["event"] == "pusch") {
            let (time, process) = (number(pusch, "time"), number(pusch, "process"));
            if let Some(last) = last_time.insert(process, time) {
                assert_eq!(time - last, round_trip(config, last % 10), "{config:?}: {pusch:?}");
                crossed.extend((last < 10_240 && time >= 10_240).then_some(process));
            }
        }
        assert_eq!(crossed, (0..process_count).collect(), "configuration {config:?}");
    }
}

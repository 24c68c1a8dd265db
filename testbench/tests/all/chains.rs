//! Invariants that follow from the tables of TS 36.213 8.0 and 9.1.2 taken together.

use std::collections::{BTreeSet, HashMap};

use crate::engines::{FDD, number, run, tdd};

/// The round trip of a PUSCH in `subframe`.
fn round_trip(config: Option<u8>, subframe: u64) -> u64 {
    match (config, subframe) {
        (None, _) => 8,
        (_, 1 | 6) => 10,
        (Some(0), 4 | 9) | (Some(6), 4) => 13,
        (Some(6), 8) => 14,
        (Some(0 | 6), _) => 11,
        _ => 10,
    }
}

#[test]
fn processes_recur_as_the_tables_imply_across_the_wrap() {
    expect_chains(1, "0,first");
}

#[test]
fn mode_2_doubles_the_processes() {
    expect_chains(2, "4,both");
}

/// `format` holds the cells `dci` and `blocks` of each grant.
fn expect_chains(mode: u64, format: &str) {
    let with_counts = |uppts, counts: [u64; 7]| {
        (0..).zip(counts).map(move |(config, count)| (Some(config), uppts, count))
    };
    // Tables 8-1 and 8-1a.
    let tdd_cells =
        with_counts(false, [7, 4, 2, 3, 2, 1, 6]).chain(with_counts(true, [9, 6, 4, 4, 3, 2, 8]));
    for (config, uppts, process_count) in tdd_cells.chain([(None, false, 8)]) {
        // Fill every process shortly before the wrap, and never answer.
        let grants: String = (10_130..10_160)
            .map(|time| format!("{time},grant,10,{format}\n{time},grant,01,{format}\n"))
            .collect();
        let cell = format!(
            "{}uppts_pusch = {uppts}\nul_transmission_mode = {mode}\n[mac]\nmax_harq_tx = 28",
            config.map_or(FDD.to_owned(), tdd)
        );
        let output = run(&cell, &format!("time,event,ul_index,dci,blocks\n{grants}"));

        let (mut last_time, mut crossed) = (HashMap::new(), BTreeSet::new());
        for pusch in output.iter().filter(|row| row["event"] == "pusch") {
            let (time, process) =
                (number(pusch, "time"), (number(pusch, "tb"), number(pusch, "process")));
            if let Some(last) = last_time.insert(process, time) {
                assert_eq!(time - last, round_trip(config, last % 10), "{config:?}: {pusch:?}");
                crossed.extend((last < 10_240 && time >= 10_240).then_some(process));
            }
        }
        let expected =
            (0..mode).flat_map(|tb| (0..process_count).map(move |process| (tb, process)));
        assert_eq!(crossed, expected.collect(), "configuration {config:?}");
    }
}

/// The subframe in which a bundle recurs that started in `subframe` of frame 0.
fn next_bundle(config: u8, subframe: u64) -> u64 {
    match (config, subframe) {
        (0 | 6, 2) => 24,
        (0 | 6, 3 | 4) => subframe + 24,
        (0, 7) => 29,
        (0, 8 | 9) | (6, 7 | 8) => subframe + 24 + u64::from(config == 6),
        _ => subframe + 20,
    }
}

/// The start of each bundle, by process, when every subframe has a grant for a while.
fn bundle_starts(config: &str, first_grant: u64) -> HashMap<u64, Vec<u64>> {
    let grant = |time| format!("{time},grant,10\n{time},grant,01\n");
    let grants: String = (first_grant..first_grant + 40).map(grant).collect();
    let config = format!("{config}max_harq_tx = 28\ntti_bundling = true");
    let mut starts = HashMap::<_, Vec<_>>::new();
    for row in run(&config, &format!("time,event,ul_index\n{grants}")) {
        if row["event"] == "pusch" && number(&row, "tx_nb").is_multiple_of(4) {
            starts.entry(number(&row, "process")).or_default().push(number(&row, "time"));
        }
    }
    starts
}

#[test]
fn bundles_recur_as_the_tables_imply_across_the_wrap() {
    for first_grant in 10_180..10_190 {
        for (enhanced, count, round_trip) in [(false, 4, 16), (true, 3, 12)] {
            let starts =
                bundle_starts(&format!("{FDD}[mac]\ne_harq_pattern = {enhanced}\n"), first_grant);
            assert_eq!(starts.len(), count);
            for times in starts.values() {
                assert_eq!(
                    *times,
                    (0..7).map(|round| times[0] + round * round_trip).collect::<Vec<_>>()
                );
            }
        }
        // Tables 8-1 and 8-1a.
        for (config, uppts, count) in
            [(0, false, 3), (1, false, 2), (6, false, 3), (2, true, 2), (3, true, 2)]
        {
            let starts = bundle_starts(
                &format!("{}uppts_pusch = {uppts}\n[mac]\n", tdd(config)),
                first_grant,
            );
            assert_eq!(starts.len(), count, "configuration {config}");
            for times in starts.values() {
                assert!(times.len() == 7 && times[6] > 10_240, "configuration {config}: {times:?}");
                for pair in times.windows(2) {
                    assert_eq!(
                        pair[1],
                        pair[0] / 10 * 10 + next_bundle(config, pair[0] % 10),
                        "configuration {config}"
                    );
                }
            }
        }
    }
}

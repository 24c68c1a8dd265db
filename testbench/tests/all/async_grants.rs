//! Every cell of the tables of asynchronous HARQ, and its longest transmissions.

use harqgen_codegen::Design;
use harqgen_testbench::checkout;

use crate::engines::{FDD, direction, run, run_file, select, tdd, times};
use crate::tables::cells;

/// Each grant comes in the frame before the SFN wrap.
const LAST_FRAME: u64 = 10_230;

fn expect_subframes(table: &str, settings: &str) {
    let cells = cells(table);
    for (config, n) in (0..7).flat_map(|config| (0..10).map(move |n| (config, n))) {
        let output =
            run(&(tdd(config) + settings), &format!("time,event\n{},grant\n", LAST_FRAME + n));
        let cell = cells.iter().find(|cell| cell[..2] == [config, n]);
        let expected = Vec::from_iter(cell.map(|cell| format!("{} 1", LAST_FRAME + n + cell[2])));
        assert_eq!(
            select(&output, "pusch", "time asynchronous"),
            expected,
            "{table}: {config}, {n}"
        );
        assert_eq!(
            times(&output, "rejected").len(),
            usize::from(cell.is_none()),
            "{table}: {config}, {n}"
        );
    }
}

#[test]
fn tables_8_2i_and_8_2j_time_grants_with_short_processing_time() {
    expect_subframes("8-2i", "short_processing_time = true");
    expect_subframes("8-2j", "short_processing_time = true\nuppts_pusch = true");
}

fn expect_slots(table: &str, settings: &str) {
    let cells = cells(table);
    for (config, n) in (0..7).flat_map(|config| (0..20).map(move |n| (config, n))) {
        let trace = format!("time,slot,event,dci\n{},{},grant,7-0A\n", LAST_FRAME + n / 2, n % 2);
        let output = run(&format!("{}short_tti = 'slot'\n{settings}", tdd(config)), &trace);
        let slot = cells.iter().find(|cell| cell[..2] == [config, n]).map(|cell| n + cell[2]);
        let expected =
            Vec::from_iter(slot.map(|slot| format!("{} {}", LAST_FRAME + slot / 2, slot % 2)));
        assert_eq!(select(&output, "pusch", "time slot"), expected, "{table}: {config}, {n}");
        assert_eq!(
            times(&output, "rejected").len(),
            usize::from(slot.is_none()),
            "{table}: {config}, {n}"
        );
    }
}

#[test]
fn tables_8_2m_8_2n_and_8_2p_time_grants_for_slots() {
    expect_slots("8-2m", "special_subframe = 4");
    expect_slots("8-2n", "special_subframe = 9");
    expect_slots("8-2p", "uppts_pusch = true");
}

#[test]
fn table_8_2q_numbers_the_process_of_a_dci_0_beside_dci_0c() {
    let (ranks, process_counts) = (cells("8-2q"), [7, 4, 2, 3, 2, 1, 6]);
    for config in 0..7 {
        let mut trace = "time,event,space,ul_index\n".to_owned();
        for time in
            (LAST_FRAME - 30..LAST_FRAME + 30).filter(|&time| direction(config, time) != 'U')
        {
            trace += &format!("{time},grant,common,10\n");
            // Only the LSB reaches subframes 3 and 8 of configuration 0.
            if config == 0 && time % 5 == 1 {
                trace += &format!("{time},grant,common,01\n");
            }
        }
        let output = run(&(tdd(config) + "pusch_enhancements = true"), &trace);
        let row: Vec<_> = ranks.iter().filter(|cell| cell[0] == config).collect();
        let sent = times(&output, "pusch");
        let process = |time: &u64| {
            let rank = row.iter().find(|cell| cell[1] == time % 10).unwrap()[2];
            ((rank + row.len() as u64 * (time / 10 % 1024)) % process_counts[config as usize])
                .to_string()
        };
        assert_eq!(
            select(&output, "pusch", "process"),
            sent.iter().map(process).collect::<Vec<_>>()
        );
        assert!(row.iter().all(|cell| sent.iter().any(|time| time % 10 == cell[1])), "{config}");
    }
}

/// The first subframe and the length of each run of consecutive `times`.
fn runs(times: &[u64]) -> Vec<(u64, usize)> {
    times.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run.len())).collect()
}

#[test]
fn the_gaps_of_mode_b_take_their_subframes_out_of_2048_repetitions() {
    let settings =
        format!("[ue]\nclass = 'ce_mode_b'\nmax_repetitions = 2048\nul_gaps = true\n{FDD}");
    let output = run(&settings, "time,event,dci,i_rep\n9000,grant,6-0B,7\n");
    // Six whole periods of 256 and 40, then 256 and 16 (TS 36.211 5.3.4).
    let expected: Vec<_> = (0..7).map(|period| (9004 + 296 * period, 256)).collect();
    assert_eq!(runs(&times(&output, "pusch")), expected);
    assert_eq!(times(&output, "dropped").len(), 2048 - 7 * 256);
    // Each RV lasts four subframes that start at a multiple of 4 (TS 36.213 8.6.1).
    let rv = |time: &u64| ["0", "2", "3", "1"][((time - 9004) / 4 % 4) as usize];
    assert_eq!(
        select(&output, "pusch", "rv"),
        times(&output, "pusch").iter().map(rv).collect::<Vec<_>>()
    );
}

#[test]
fn an_npusch_outlasts_an_sfn_cycle() {
    let settings = format!("[ue]\nclass = 'nb_iot'\n{FDD}");
    // 128 repetitions of 10 units of 8 ms, and 40 ms after each 256 (TS 36.211 10.1.3.6).
    let output = run(&settings, "time,event,dci,i_rep,i_ru,i_sc\n100,grant,N0,7,7,0\n");
    let expected: Vec<_> = (0..40).map(|period| (109 + 296 * period, 256)).collect();
    assert_eq!(runs(&times(&output, "pusch")), expected);
    // With one tone the RV alternates from repetition to repetition (TS 36.213 16.5.1.2).
    let expected: Vec<_> =
        (0..128 * 80).map(|sent| format!("{} {}", sent / 80, sent / 80 % 2 * 2)).collect();
    assert_eq!(select(&output, "pusch", "repetition rv"), expected);
}

#[test]
fn each_family_has_an_example_that_sends_asynchronously() {
    for family in ["spt", "short_tti", "enhancements", "laa", "lte_m", "nb_iot"] {
        let design = Design::load(checkout(&format!("examples/{family}.toml"))).unwrap();
        let output = run_file(&design, &checkout(&format!("examples/{family}.csv")), None);
        assert!(select(&output, "pusch", "asynchronous").contains(&"1".to_owned()), "{family}");
        assert!(times(&output, "rejected").is_empty(), "{family}");
    }
}

#[test]
fn a_block_for_lte_m_or_nb_iot_has_no_synchronous_harq() {
    for family in ["lte_m", "nb_iot"] {
        for file in Design::load(checkout(&format!("examples/{family}.toml"))).unwrap().render() {
            let is_synchronous =
                ["phich_groups", "PROCESS_NACKED", "buffer_q.limit", "rar_fsm", "ST_ATTEMPT"];
            let found = is_synchronous
                .iter()
                .find(|it| file.path.ends_with(".sv") && file.text.contains(**it));
            assert_eq!(found, None, "{family}: {}", file.path);
        }
    }
}

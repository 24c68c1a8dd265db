//! When HARQ-ACK is sent and what it holds, against the association sets and srsRAN's answers.

use std::collections::BTreeMap;

use crate::engines::{FDD, Row, direction, number, run, run_until, select, tdd, times};
use crate::tables::cells;
use crate::vectors::{cell, load};

const CYCLE: u64 = 10_240;
const FORMAT3: &str = "[pucch]\nack_mode = 'format3'\n";

fn numbers(list: &str) -> Vec<u64> {
    list.split_whitespace().map(|it| it.parse().unwrap()).collect()
}

#[test]
fn each_downlink_subframe_is_acknowledged_in_its_set() {
    for row in load("dl_association", 33) {
        for (place, k) in numbers(&row["expected_k"]).into_iter().enumerate() {
            // With CCE 0, the resource is the place in K times the 22 CCEs of one symbol.
            for time in [500, CYCLE].map(|frame| frame + number(&row, "ul_subframe")) {
                let trace = format!("time,event,ack\n{},pdsch,1\n", time - k);
                let output = run(&(cell(&row) + "[pucch]"), &trace);
                let expected = format!("{time} 1 {}", 22 * place);
                assert_eq!(select(&output, "harq_ack", "time bits n_pucch"), [expected], "{row:?}");
            }
        }
    }
}

/// Subframes from each of `subframes` of `cell` to the one HARQ-ACK of a lone PDSCH there.
fn delays(settings: &str, cell: u64, subframes: &[u64], each_frame: &str) -> Vec<u64> {
    let sent: Vec<_> = subframes.iter().map(|it| CYCLE - 50 + 11 * it).collect();
    let pdsch = sent.iter().map(|&time| (time, format!("pdsch,{cell},1,,")));
    let output = run(settings, &trace_of(pdsch, each_frame));
    let acks = select(&output, "harq_ack", "bits");
    assert_eq!(acks.len(), sent.len(), "{settings}");
    assert!(acks.iter().all(|bits| bits.matches('1').count() == 1), "{settings}: {acks:?}");
    times(&output, "harq_ack").iter().zip(&sent).map(|(ack, pdsch)| ack - pdsch).collect()
}

/// A trace of `rows`, and of `each_frame` at the start of every frame that has any.
fn trace_of(rows: impl Iterator<Item = (u64, String)>, each_frame: &str) -> String {
    let mut rows: Vec<_> = rows.collect();
    let starts: Vec<_> = rows.iter().map(|(time, _)| time / 10 * 10).collect();
    rows.extend(starts.into_iter().map(|time| (time, each_frame.to_owned())));
    rows.sort();
    let lines: String = rows.iter().map(|(time, row)| format!("{time},{row}\n")).collect();
    format!("time,event,cell,ack,dai,tdd_config\n{lines}")
}

const NOTHING: &str = "idle,,,,";

fn downlink_subframes(config: Option<u64>) -> Vec<u64> {
    (0..10).filter(|&it| config.is_none_or(|config| direction(config, it) != 'U')).collect()
}

/// Fills every downlink subframe of these cells for three frames, and counts the ACKs.
fn assert_each_is_acknowledged_once(settings: &str, configs: &[Option<u64>], each_frame: &str) {
    let mut rows = Vec::new();
    for (cell, &config) in (0..).zip(configs) {
        let subframes = downlink_subframes(config);
        let delays = delays(settings, cell, &subframes, each_frame);
        let mut counts = BTreeMap::new();
        for frame in (CYCLE - 30..CYCLE + 30).step_by(10) {
            for (time, delay) in subframes.iter().map(|it| frame + it).zip(&delays) {
                let count = counts.entry(time + delay).or_insert(0);
                if (CYCLE - 10..CYCLE + 20).contains(&(time + delay)) {
                    rows.push((time, format!("pdsch,{cell},1,{},", *count % 4 + 1)));
                    *count += 1;
                }
            }
        }
    }
    let output = run(settings, &trace_of(rows.iter().cloned(), each_frame));
    let bits = select(&output, "harq_ack", "bits").join(" ");
    assert_eq!(bits, vec!["1"; rows.len()].join(" "), "{settings}");
}

#[test]
fn every_downlink_subframe_is_acknowledged_exactly_once() {
    let frames = || (0..7).map(Some).chain([None]);
    let settings = |config: Option<u64>| config.map_or(FDD.to_owned(), tdd);
    for primary in frames() {
        let first = format!("{FORMAT3}{}", settings(primary));
        assert_each_is_acknowledged_once(&first, &[primary], NOTHING);
        for second in frames() {
            assert_each_is_acknowledged_once(
                &(first.clone() + &settings(second)),
                &[primary, second],
                NOTHING,
            );
        }
    }
    // The pairs of Table 10.1.3.1-1A, with every flexible subframe turned into a downlink one.
    for (reference, owns) in [(2, "0 1 2 6"), (4, "0 1 3 4 6"), (5, "0 1 2 3 4 5 6")] {
        for own in numbers(owns) {
            let settings =
                format!("{FORMAT3}{}eimta = true\neimta_reference = {reference}", tdd(own));
            assert_each_is_acknowledged_once(
                &settings,
                &[Some(reference)],
                &format!("eimta,,,,{reference}"),
            );
        }
    }
}

#[test]
fn table_10_2_1_times_every_pair_of_configurations() {
    let sets = load("dl_association", 33);
    let delay = |config: &str, subframe: u64| {
        let rows = sets.iter().filter(|row| row["tdd_config"] == config);
        let mut pairs = rows.flat_map(|row| {
            numbers(&row["expected_dl_subframes"]).into_iter().zip(numbers(&row["expected_k"]))
        });
        pairs.find(|(it, _)| *it == subframe).unwrap().1
    };
    let rows: Vec<_> =
        load("reference_configs", 122).into_iter().filter(|row| row["table"] == "10.2-1").collect();
    assert_eq!(rows.len(), 73);
    for row in rows {
        let (primary, own) = (number(&row, "other_config"), number(&row, "cell_config"));
        // Set 1 holds however the cell is scheduled.
        let schedulers = [&[0, 1][..], &[1], &[1], &[0], &[0]][number(&row, "set") as usize - 1];
        for &scheduler in schedulers {
            let settings =
                format!("{FORMAT3}{}{}scheduled_by = {scheduler}", tdd(primary), tdd(own));
            let mut subframes = downlink_subframes(Some(own));
            subframes.retain(|&it| scheduler == 1 || direction(primary, it) != 'U');
            let expected: Vec<_> =
                subframes.iter().map(|&it| delay(&row["reference_config"], it)).collect();
            assert_eq!(delays(&settings, 1, &subframes, NOTHING), expected, "{row:?}");
        }
    }
}

#[test]
fn table_7_3_y_times_the_grant_whose_dai_counts() {
    for [config, n, k] in cells("7.3-Y") {
        let settings = format!("{}[pucch]\n[mac]\nmax_harq_tx = 1", tdd(config));
        let output = run(&settings, &format!("time,event,dai\n{},grant,1\n", CYCLE + n - k));
        // The one assignment was missed, so it is a NACK, and N_bundled is 2 above the DAI.
        let expected = format!("{} pusch 0 3", CYCLE + n);
        assert_eq!(select(&output, "harq_ack", "time channel bits n_bundled"), [expected]);
    }
}

/// The rows that bring about the case `row` in the uplink subframe `time`.
fn case_rows(row: &Row, time: u64, grant_delays: &[[u64; 3]]) -> Vec<(u64, String)> {
    let config = number(row, "tdd_config");
    let grant = |air: u64, dai: &str| {
        let [.., k] = grant_delays.iter().find(|it| it[..2] == [config, air % 10]).unwrap();
        (air - k, format!("grant,{dai},,"))
    };
    let mut rows = vec![(time - 23, "time_jump,,,".to_owned()), (time, "idle,,,".to_owned())];
    rows.extend(match row["channel"].as_str() {
        "pucch_sr" => Some((time - 4, "sr_request,,,".to_owned())),
        "pusch_grant" => Some(grant(time, &row["ul_dai"])),
        "pusch_no_grant" => {
            // A retransmission, one round of the processes of Table 8-1 after its grant's PUSCH.
            let mut earlier = (0..time).rev().filter(|&it| direction(config, it) == 'U');
            Some(grant(earlier.nth([7, 4, 2, 3, 2, 1, 6][config as usize] - 1).unwrap(), "4"))
        }
        _ => None,
    });
    let item = |column: &str, index: usize| row[column].split(' ').nth(index).unwrap_or("");
    for (index, k) in numbers(&row["k_set"]).into_iter().enumerate() {
        let [dai, first, second] = ["dl_dai", "ack_cw0", "ack_cw1"].map(|it| item(it, index));
        rows.extend((dai != "-").then(|| (time - k, format!("pdsch,{dai},{first},{second}"))));
    }
    rows.sort();
    rows
}

#[test]
fn tdd_bits_are_as_expected() {
    let (vectors, grant_delays) = (load("tdd_harq_ack", 2500), cells("7.3-Y"));
    let mut groups: BTreeMap<String, Vec<&Row>> = BTreeMap::new();
    for row in &vectors {
        let mode = if row["codewords"] == "2" { 3 } else { 1 };
        let pucch = format!("[pucch]\nack_mode = '{}'\nsr_config_index = 157", row["mode"]);
        let settings = format!("{}dl_transmission_mode = {mode}\n{pucch}", tdd(&row["tdd_config"]));
        groups.entry(settings).or_default().push(row);
    }
    for (settings, cases) in groups {
        // Each case has an SFN cycle of its own, and every other one lies across the wrap.
        let time_of = |index: u64, row: &Row| {
            CYCLE * (index + 1) + 500 * (index % 2) + number(row, "ul_subframe")
        };
        let timed: Vec<_> =
            (0..).zip(cases).map(|(index, row)| (time_of(index, row), row)).collect();
        let rows = timed.iter().flat_map(|&(time, row)| case_rows(row, time, &grant_delays));
        let lines: String = rows.map(|(time, row)| format!("{time},{row}\n")).collect();
        let until = timed.last().map(|(time, _)| *time);
        let output = run_until(&settings, &format!("time,event,dai,ack,ack2\n{lines}"), until);

        let acks = select(&output, "harq_ack", "time channel bits n_bundled");
        let expected =
            timed.iter().filter(|(_, row)| !row["expected_bits"].is_empty()).map(|(time, row)| {
                let channel = &row["channel"][..5];
                format!("{time} {channel} {} {}", row["expected_bits"], row["expected_n_bundled"])
            });
        assert_eq!(acks, expected.collect::<Vec<_>>(), "{settings}");
        assert!(times(&output, "rejected").is_empty(), "{settings}");
    }
}

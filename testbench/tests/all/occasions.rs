//! When a scheduling request and an SRS can be sent, for every index, across the SFN wrap.

use std::collections::BTreeSet;

use crate::engines::{FDD, Row, direction, number, run_until, select, tdd, times};
use crate::vectors::load;

const CYCLE: u64 = 10_240;

/// A cell in which every value of k_SRS is a symbol.
fn sounding_cell(row: &Row) -> String {
    if row["duplex"] == "fdd" { FDD.to_owned() } else { tdd(0) }
}

#[test]
fn every_sr_index_has_its_period_and_offset() {
    for row in load("sr_occasions", 158) {
        let (period, offset) = (number(&row, "expected_period"), number(&row, "expected_offset"));
        let (first, last) = (CYCLE - period.max(10), CYCLE + period.max(10));
        // In TDD only uplink subframes count.
        for config in [None, Some(number(&row, "sr_config_index") % 7)] {
            let cell = config.map_or(FDD.to_owned(), tdd);
            let settings = format!("{cell}[pucch]\nsr_config_index = {}", row["sr_config_index"]);
            let output = run_until(
                &settings,
                &format!("time,event\n{},sr_request\n", first - 4),
                Some(last),
            );
            let is_uplink = |time: &u64| config.is_none_or(|it| direction(it, *time) == 'U');
            let expected: Vec<_> =
                (first..=last).filter(|it| it % period == offset).filter(is_uplink).collect();
            assert_eq!(times(&output, "sr"), expected, "{settings}");
        }
    }
}

#[test]
fn every_srs_index_has_its_period_and_offsets() {
    for row in load("srs_ue_occasions", 1282) {
        let offsets: Vec<u64> =
            row["expected_offsets"].split(' ').map(|it| it.parse().unwrap()).collect();
        let period = if offsets.len() == 2 { 5 } else { number(&row, "expected_period") };
        // From the last occasion before the wrap to the first after it.
        let (first, last) = (CYCLE + offsets[0] - period - 2, CYCLE + offsets[0] + 6);
        let settings =
            format!("{}srs_config_index = {}", sounding_cell(&row), row["srs_config_index"]);
        let output = run_until(&settings, &format!("time,event\n{first},idle\n"), Some(last));

        // In TDD, k_SRS 0 and 5 are the first symbol of the next subframe's UpPTS (Table 8.2-3).
        let air = |count: u64| count + u64::from(row["duplex"] == "tdd" && count.is_multiple_of(5));
        let counts = (first - 1..=last)
            .filter(|it| offsets.contains(&(it % period)) && (first..=last).contains(&air(*it)));
        let expected: Vec<_> = counts.map(|it| format!("{} {}", air(it), it % 10)).collect();
        assert!(expected.len() >= 2);
        assert_eq!(select(&output, "srs", "time k_srs"), expected, "{row:?}");
    }
}

#[test]
fn every_cell_configuration_has_its_subframes() {
    for row in load("srs_cell_subframes", 29) {
        let cell = format!(
            "{}srs_subframe_config = {}\n",
            sounding_cell(&row),
            row["srs_subframe_config"]
        );
        let expected: BTreeSet<u64> =
            row["expected_subframes"].split(' ').map(|it| it.parse().unwrap()).collect();
        let subframes = |output: &[Row], event| {
            times(output, event).iter().map(|it| it % 10).collect::<BTreeSet<_>>()
        };

        // Five cells try every offset of period 5, and sound only in the cell's subframes.
        let lowest = if row["duplex"] == "fdd" { 2 } else { 10 };
        let cells: String = (lowest..lowest + 5)
            .map(|index| format!("{cell}srs_config_index = {index}\n"))
            .collect();
        let output =
            run_until(&cells, &format!("time,event\n{},idle\n", CYCLE - 5), Some(CYCLE + 4));
        assert_eq!(subframes(&output, "srs"), expected, "{row:?}");

        // There, a PUSCH over the whole band makes way.
        let grants: String =
            (CYCLE - 10..CYCLE + 10).map(|time| format!("{time},grant,100,11\n")).collect();
        let output =
            run_until(&cell, &format!("time,event,n_rb,ul_index\n{grants}"), Some(CYCLE + 10));
        assert_eq!(
            subframes(&output, "shortened"),
            &subframes(&output, "pusch") & &expected,
            "{row:?}"
        );
    }
}

//! Logs of real devices. Some have no licence, so they are not in the repository.

use std::io::Write;
use std::path::{Path, PathBuf};

use harqgen_codegen::Design;

use crate::log::{Table, check_bytes};

fn load(name: &str) -> Option<(Design, String)> {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/traces");
    let logs = std::env::var_os("HARQGEN_DEVICE_LOGS").map_or(beside, PathBuf::from);
    let Ok(text) = std::fs::read_to_string(logs.join(format!("{name}.csv"))) else {
        // Written past the test harness, which would hide it.
        let note = "set HARQGEN_DEVICE_LOGS to the folder that has it";
        return writeln!(std::io::stderr(), "SKIPPED {name}: {note}").ok().and(None);
    };
    Some((Design::load(logs.join(format!("{name}.toml"))).unwrap(), text))
}

#[test]
fn the_handsets_have_no_violation() {
    for name in
        ["handset_log", "handset_replay", "handset_pusch_a", "handset_pusch_b", "handset_pusch_c"]
    {
        let Some((design, text)) = load(name) else { return };
        let (violations, summary) = check_bytes(&design, text.as_bytes(), false).unwrap();
        assert_eq!(violations, [], "{name}");
        assert_eq!(summary.confirmed + summary.not_judged, text.matches(",pusch,").count() as u64);
        assert!(summary.confirmed > 0, "{name}");
    }
}

#[test]
fn srsue_sends_three_wrong_versions() {
    let Some((design, text)) = load("srsue_log") else { return };
    let (violations, _) = check_bytes(&design, text.as_bytes(), false).unwrap();
    let found = violations
        .iter()
        .map(|it| format!("{} {} {} {}", it.time, it.expected, it.seen, it.rule.clause));
    let expected = [(7637, 2), (7645, 3), (7653, 1)]
        .map(|(time, rv)| format!("{time} pusch rv=0 pusch rv={rv} TS 36.213 8.6.1"));
    assert_eq!(found.collect::<Vec<_>>(), expected);
}

#[test]
fn a_fault_in_any_retransmission_of_the_handset_is_found_at_its_subframe() {
    let Some((design, text)) = load("handset_log") else { return };
    let mut whole = Table::default();
    whole.add(&text, |event| event == "pusch");
    let kinds = whole.kinds();
    let is_granted = |time| kinds["grant"].iter().any(|&row| whole.rows[row].time + 4 == time);
    let resent =
        kinds["pusch"].iter().filter(|&&row| whole.get(row, "tx_nb").is_some_and(|it| it != "0"));
    assert_eq!(resent.clone().count(), 16 + 123);
    for &row in resent {
        let time = whole.rows[row].time;
        let found = |edit: &dyn Fn(&mut Table)| {
            let mut table = whole.clone();
            edit(&mut table);
            table.rows.retain(|it| it.time.abs_diff(time) < 200);
            table.rows.sort_by_key(|it| it.time);
            let violations = table.check(&design, false).0;
            violations.into_iter().map(|it| (it.time, it.reason)).collect::<Vec<_>>()
        };
        let missing = [(time, "missing pusch".to_owned())];
        assert_eq!(found(&|table| drop(table.rows.remove(row))), missing);
        assert_eq!(found(&|table| table.rows[row].time += 1), missing, "late");
        // The log has no I_MCS, so an adaptive retransmission may have any RV.
        if !is_granted(time) {
            let wrong = (whole.get(row, "rv").unwrap().parse::<u8>().unwrap() + 1) % 4;
            assert_eq!(
                found(&|table| table.set(row, "rv", wrong)),
                [(time, "wrong rv".to_owned())]
            );
        }
    }
}

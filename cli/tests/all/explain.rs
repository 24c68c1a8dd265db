//! `harqgen explain`. The times come from the clauses that each test names.

use crate::workspace::{FDD, Workspace, checkout};

fn explain(config: &str, trace: &str, time: u64) -> String {
    let work = Workspace::new();
    work.write("a.toml", config);
    work.write("a.csv", trace);
    work.shell(&format!("harqgen explain a.toml a.csv --at {time}")).expect(0).out
}

/// The paragraph whose first line holds `subject`.
#[track_caller]
fn paragraph<'a>(text: &'a str, subject: &str) -> &'a str {
    let is_about = |it: &&str| it.lines().next().is_some_and(|line| line.contains(subject));
    text.split("\n\n").find(is_about).unwrap_or_else(|| panic!("no `{subject}` in:\n{text}"))
}

/// The time, the event and the line of each cause.
fn causes(paragraph: &str) -> Vec<String> {
    let rows = paragraph.lines().filter_map(|line| line.trim_start().strip_prefix("<- "));
    let summary = |row: &str| {
        let line = row.find(" (line").map_or("", |start| &row[start..=row.find(')').unwrap()]);
        row.split(' ').take(2).collect::<Vec<_>>().join(" ") + line
    };
    rows.map(summary).collect()
}

/// TS 36.213 8.0 and 9.1.2: each step takes 4 subframes.
#[test]
fn a_retransmission_leads_back_to_its_grant() {
    let trace = "time,event,ndi,ack\n# a comment\n100,grant,1,\n101,grant,1,\n108,phich,,0\n";
    let text = explain(FDD, trace, 112);
    let resent = paragraph(&text, "112 pusch process=0 tx=non_adaptive rv=2");
    assert_eq!(
        causes(resent),
        ["108 phich (line 5)", "108 phich_due", "104 pusch", "100 grant (line 3)"]
    );
    for clause in ["36.321 5.4.2.2", "36.213 9.1.2", "36.321 5.4.2.1", "36.213 8.0"] {
        assert!(resent.contains(clause), "{clause} is not in:\n{resent}");
    }
    assert!(explain(FDD, trace, 113).contains("no row for it, so it counts as a NACK"));
}

/// Configuration 0: the LSB means n+7; subframe 7 is answered 4 later, and recurs at 18.
#[test]
fn both_pusch_of_a_ul_index_have_the_one_grant() {
    let config = "[[cell]]\nduplex = 'tdd'\ntdd_config = 0\n";
    let trace = "time,event,ul_index\n0,grant,11\n";
    assert_eq!(causes(&explain(config, trace, 4)), ["0 grant (line 2)"]);
    assert_eq!(
        causes(&explain(config, trace, 18)),
        ["11 phich_due", "7 pusch", "0 grant (line 2)"]
    );
    assert!(explain(config, trace, 5).contains("this is a downlink subframe\n     TS 36.211 4.2"));
}

/// MCS 31 is RV 3, which a NACK would have given too: only the kind of transmission differs.
#[test]
fn an_adaptive_retransmission_has_its_grant_and_its_past() {
    let text = explain(FDD, "time,event,ndi,mcs\n0,grant,1,5\n16,grant,1,31\n", 20);
    assert_eq!(
        causes(paragraph(&text, "tx=adaptive rv=3"))[..3],
        ["16 grant (line 3)", "16 phich_due", "12 pusch"]
    );
}

#[test]
fn silence_is_traced_to_an_ack_a_reset_or_a_rejected_grant() {
    let cause = |rows: &str, time| {
        let text = explain(FDD, &format!("time,event,ack,rb_start\n{rows}"), time);
        causes(paragraph(&text, "no pusch")).into_iter().next()
    };
    assert_eq!(cause("0,grant,,\n8,phich,1,\n", 20).unwrap(), "8 phich (line 3)");
    assert_eq!(cause("0,grant,,\n6,mac_reset,,\n", 12).unwrap(), "6 mac_reset (line 3)");
    assert_eq!(cause("0,grant,,100\n", 4).unwrap(), "0 grant (line 2)");
    assert_eq!(cause("0,grant,,\n", 5), None);
}

/// TS 36.321 5.4.2.2: the gap takes 2 to 7, so the PDU of 4 first goes out at 12, with RV 0.
#[test]
fn a_gap_is_in_the_chain() {
    let config = format!("[gap]\nperiod = 40\noffset = 2\n{FDD}");
    let text = explain(&config, "time,event\n0,grant\n", 12);
    let resent = paragraph(&text, "tx=non_adaptive rv=0");
    assert_eq!(causes(resent), ["4 dropped", "0 grant (line 2)"]);
    assert!(resent.contains("a gap silences the PUSCH"), "{resent}");
}

/// TS 36.213 6.1.1: a response at 0 and a grant at 2 both mean 6, and the response wins.
#[test]
fn a_conflict_names_both_sides() {
    let text = explain(FDD, "time,event\n0,rar\n2,grant\n", 6);
    assert_eq!(causes(paragraph(&text, "6 pusch")), ["0 rar (line 2)"]);
    assert_eq!(causes(paragraph(&text, "6 dropped")), ["2 grant (line 3)", "0 rar (line 2)"]);
}

/// TS 36.321 5.10.2: the second activation recurs at 35 + 20 N.
#[test]
fn a_configured_grant_leads_to_the_latest_activation() {
    let config = format!("[mac]\nmax_harq_tx = 1\n[sps]\nenabled = true\ninterval = '20'\n{FDD}");
    let text = explain(&config, "time,event,rnti,mcs\n11,grant,sps,1\n31,grant,sps,2\n", 2035);
    assert_eq!(causes(paragraph(&text, "2035 pusch")), ["31 grant (line 3)"]);
}

/// TS 36.213 4.3: the cell is in use from 8. Its two blocks and the primary cell meet in 16.
#[test]
fn each_cell_has_its_own_causes_and_clauses() {
    let config = format!("{FDD}{FDD}ul_transmission_mode = 2\nactivated = false\n");
    let trace = "time,event,cell,active,dci,tb\n0,scell,1,1,,\n4,grant,0,,,\n\
                 12,grant,1,,4,1\n12,grant,1,,4,0\n";
    let text = explain(&config, trace, 16);
    let (primary, secondary) = (paragraph(&text, "pusch process"), paragraph(&text, "tb=1"));
    assert_eq!(causes(primary), ["12 phich_due", "8 pusch", "4 grant (line 3)"]);
    assert_eq!(causes(secondary), ["12 grant (lines 4 and 5)", "0 scell (line 2)"]);
    assert!(secondary.contains("starts a new PDU") && !secondary.contains("After a NACK"));
}

/// Table 10.1.3.1-1, configuration 2: subframe 2 answers n-8, n-7, n-4 and n-6, but not n-3.
#[test]
fn a_harq_ack_has_each_pdsch_of_its_window() {
    let config = "[pucch]\nack_mode = 'multiplexing'\n[[cell]]\nduplex = 'tdd'\ntdd_config = 2\n";
    let text = explain(config, "time,event,ack,dai\n4,pdsch,1,1\n8,pdsch,1,2\n9,pdsch,1,1\n", 12);
    assert_eq!(causes(paragraph(&text, "harq_ack")), ["8 pdsch (line 3)", "4 pdsch (line 2)"]);
}

/// Each row names an example, a time, a row there, the line of its grant, and a phrase of its rule.
#[test]
fn each_asynchronous_family_cites_its_own_timing() {
    let families = [
        ("spt", 3, "3 pusch", 2, "short processing time"),
        ("short_tti", 4, "pusch subslot=2", 3, "X_p subslots"),
        ("short_tti", 4, "4 cancelled", 3, "A short TTI cancels"),
        ("enhancements", 8, "8 pusch", 2, "Table 8-2k"),
        ("laa", 6, "6 pusch", 2, "n+l+k"),
        ("lte_m", 5, "5 pusch", 2, "Tables 8-2b and 8-2c"),
        ("lte_m", 19, "19 dropped", 3, "An explicit ACK"),
        ("nb_iot", 10, "10 pusch", 2, "Table 16.5.1-1"),
    ];
    for (name, time, subject, line, phrase) in families {
        let read = |ending| {
            std::fs::read_to_string(checkout(&format!("examples/{name}.{ending}"))).unwrap()
        };
        let text = explain(&read("toml"), &read("csv"), time);
        let own = paragraph(&text, subject);
        assert!(causes(own).last().unwrap().ends_with(&format!("grant (line {line})")), "{own}");
        assert!(own.lines().any(|it| it.contains("TS 36.213") && it.contains(phrase)), "{own}");
        assert!(name != "nb_iot" || !own.contains("8-2b"), "{own}");
        assert!(!own.contains("4 subframes later in FDD"), "{own}");
    }
}

#[test]
fn a_time_outside_the_trace_is_refused() {
    let work = Workspace::new();
    work.write("a.csv", "time,event\n100,grant\n");
    work.write("empty.csv", "time,event\n");
    for (arguments, message) in [
        ("a.csv --at 99", "a.csv: time 99 is before the first row, which is at 100"),
        ("a.csv --at 18446744073709551615", "long after the last row, which is at 100"),
        ("empty.csv --at 0", "empty.csv: it has no input events"),
    ] {
        let refused = work.shell(&format!("harqgen explain a.toml {arguments}")).expect(2);
        assert!(refused.err.contains(message) && refused.out.is_empty(), "{}", refused.err);
    }
}

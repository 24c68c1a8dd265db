//! `run`.

use crate::workspace::{FDD, Workspace};

fn with_trace(trace: &str) -> Workspace {
    let work = Workspace::new();
    work.write("t.csv", trace);
    work
}

#[test]
fn both_engines_print_the_same_bytes_on_programmable_and_fixed_blocks() {
    let work = with_trace(
        "time,event,ul_index,ack\n10235,grant,11,\n10236,rar,,\n10237,grant,,\n10245,phich,,1\n",
    );
    for programmable in [true, false] {
        work.write("a.toml", format!("[hardware]\nprogrammable = {programmable}\n[[cell]]\nduplex = 'tdd'\ntdd_config = 0"));
        let model = work.shell("harqgen run a.toml t.csv").expect(0).out;
        assert!(
            model.contains("\n10239,1023,9,pusch,") && model.contains("\n10242,0,2,pusch,"),
            "{model}"
        );
        assert_eq!(work.shell("harqgen run a.toml t.csv --engine rtl").expect(0).out, model);
    }
}

#[test]
fn a_run_ends_when_nothing_is_outstanding_or_after_until() {
    let work = with_trace("time,event\n0,grant\n");
    let times = |options| {
        work.shell(&format!("harqgen run a.toml t.csv {options} | cut -d, -f1 | xargs")).out
    };
    assert_eq!(times(""), "time 4 8 12 16 20 24 28 32 36 36 40\n");
    assert_eq!(times("--until 12"), "time 4 8 12\n");
    assert_eq!(times("--until 11"), "time 4 8\n");
    assert_eq!(times("--until 999999999999"), times(""));
}

#[test]
fn a_configured_grant_runs_until_the_given_time_and_never_for_ever() {
    let work = with_trace("time,event,rnti\n0,grant,sps\n");
    work.write("a.toml", format!("{FDD}[mac]\nmax_harq_tx = 1\n[sps]\ninterval = 20"));
    let times = |options| {
        work.shell(&format!(
            "harqgen run a.toml t.csv {options} | grep pusch | cut -d, -f1 | xargs"
        ))
        .out
    };
    assert_eq!([times(""), times("--until 70")], ["4\n", "4 24 44 64\n"]);
}

#[test]
fn the_order_of_rows_within_a_subframe_does_not_matter() {
    let mut rows =
        ["8,grant,0,3", "8,grant,1,7", "8,phich,,", "8,rar,,2", "8,msg3_flush,,", "8,rar,,9"];
    let mut outputs = Vec::new();
    for _ in 0..rows.len() {
        rows.rotate_left(1);
        rows.swap(1, 4);
        let work = with_trace(&format!("time,event,ndi,mcs\n0,grant,1,1\n{}", rows.join("\n")));
        outputs.push(work.shell("harqgen run a.toml t.csv").expect(0).out);
    }
    assert!(outputs[0].contains("duplicate") && outputs.iter().all(|it| *it == outputs[0]));
}

#[test]
fn json_lines_go_in_through_a_pipe_and_come_out() {
    let command = r#"echo '{"sfn": 1, "subframe": 2, "event": "phich", "ack": true}' | harqgen run a.toml - --format jsonl"#;
    let expected =
        r#"{"time":12,"sfn":1,"subframe":2,"event":"rejected","cell":0,"reason":"phich_not_due"}"#;
    assert_eq!(Workspace::new().shell(command).expect(0).out.trim(), expected);
}

#[test]
fn a_misspelt_column_is_ignored_with_a_warning() {
    let finished =
        with_trace("time,event,mcss\n0,grant,9\n").shell("harqgen run a.toml t.csv").expect(0);
    assert!(
        finished
            .err
            .contains("t.csv:1: the unknown column `mcss` is ignored\n  help: did you mean `mcs`?")
    );
}

#[test]
fn a_comment_that_could_be_a_row_is_skipped_with_a_warning() {
    let work = with_trace("note,time,event\n# remark\n#1,0,grant\n");
    let said = work.shell("harqgen run a.toml t.csv").expect(0).err;
    assert!(said.contains("warning: t.csv:3: the line starts with #"), "{said}");
}

#[test]
fn a_full_disk_is_an_error_and_a_closed_pipe_is_not() {
    let grants: String = (0..5000).map(|time| format!("{time},grant\n")).collect();
    let work = with_trace(&format!("time,event\n{grants}"));
    assert!(
        work.shell("harqgen run a.toml t.csv > /dev/full")
            .expect(2)
            .err
            .contains("standard output")
    );
    assert!(!work.shell("harqgen run a.toml t.csv | head -1").err.contains("error"));
}

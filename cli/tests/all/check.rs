//! `harqgen check`.

use crate::workspace::{FDD, Workspace, checkout};

const FINDINGS: &str = "cut -d, -f1,6-8";

fn with_examples() -> Workspace {
    let work = Workspace::new();
    std::os::unix::fs::symlink(checkout("examples"), work.path("examples")).unwrap();
    work
}

#[test]
fn violations_go_to_standard_output_and_the_summary_to_standard_error() {
    let finished = with_examples().shell("harqgen check a.toml examples/device.csv").expect(1);
    assert_eq!(
        finished.out,
        "time,sfn,subframe,event,cell,reason,expected,seen,clause,line\n\
         140,14,0,violation,0,wrong rv,pusch rv=3,pusch rv=1,TS 36.321 5.4.2.2,8\n\
         162,16,2,violation,0,missing pusch,pusch tx=non_adaptive rv=2 tx_nb=1,nothing,TS 36.321 5.4.2.2,\n"
    );
    assert_eq!(finished.err, "failed: 2 violations; 3 rows confirmed, 0 not judged, 8 inputs\n");
}

#[test]
fn a_log_with_nothing_to_judge_is_not_a_pass() {
    let work = with_examples();
    let err = work.shell("harqgen check a.toml examples/fdd.csv").expect(2).err;
    assert!(err.contains("nothing could be judged") && err.contains("`pusch` rows"), "{err}");
    work.write("t.csv", "time,event\n5,pusch\n");
    let err = work.shell("harqgen check a.toml t.csv").expect(2).err;
    assert!(err.contains("0 rows confirmed, 1 not judged"), "{err}");
}

/// A reset at 110 would explain the missing retransmission at 112, but not RV 1 after RV 0.
#[test]
fn an_event_that_is_declared_unlogged_excuses_only_what_it_could_cause() {
    let work = Workspace::new();
    let rows = "80,idle,,,\n100,grant,,,\n104,pusch,,0,0\n108,phich,0,,\n\
                116,grant,,,\n120,pusch,,0,0\n124,phich,0,,\n128,pusch,,1,1\n130,idle,,,";
    work.write("t.csv", format!("time,event,ack,rv,tx_nb\n{rows}\n"));
    let times = |options| {
        work.shell(&format!("harqgen check a.toml t.csv {options} | cut -d, -f1 | xargs")).out
    };
    assert_eq!(times("--unlogged mac_reset"), "time 128\n");
    assert_eq!(times(""), "time 112 128\n");
}

/// Once the log has `grant` and `rar` rows, each new PUSCH needs one, even those long before it.
#[test]
fn what_a_long_log_first_records_at_its_end_bears_on_all_of_it() {
    let work = Workspace::new();
    let row = |time| format!("{time},pusch,{}\n", if time == 18_000 { "1,3" } else { "0,0" });
    let log = format!("time,event,rv,tx_nb\n{}", (0..20_000).map(row).collect::<String>());
    let first_times = |log: &str| {
        work.write("t.csv", log);
        work.shell("harqgen check a.toml t.csv | cut -d, -f1 | sed -n 2,3p | xargs").out
    };
    assert_eq!(first_times(&log), "18000\n");
    let times = first_times(&format!("{log}20000,rar,,\n20000,grant,,\n"));
    assert!(times.split(' ').next().unwrap().parse::<u32>().unwrap() < 100, "{times}");
    work.write("t.csv", format!("{log}20000,pusch,9,0\n"));
    assert_eq!(work.shell("harqgen check a.toml t.csv").expect(2).out, "");
}

#[test]
fn a_device_may_number_its_processes_anew_but_not_within_a_pdu() {
    let work = Workspace::new();
    let log = "time,event,process,tx_nb\n0,pusch,3,0\n8,pusch,3,1\n96,pusch,6,0\n104,pusch,6,1\n";
    work.write("t.csv", log);
    work.shell("harqgen check a.toml t.csv").expect(0);
    work.edit("t.csv", "104,pusch,6", "104,pusch,3");
    let out = work.shell(&format!("harqgen check a.toml t.csv | {FINDINGS}")).out;
    assert!(
        out.ends_with("\n104,wrong process,pusch process=6 as at 96,pusch process=3\n"),
        "{out}"
    );
}

#[test]
fn a_late_npusch_is_one_violation() {
    let work = with_examples();
    // One subframe, 9 after its DCI (TS 36.213 16.5.1).
    work.write("t.csv", "time,event,dci,i_sc\n0,grant,N0,18\n9,pusch,,\n20,idle,,\n");
    let command = "harqgen check examples/nb_iot.toml t.csv --complete";
    work.shell(command).expect(0);
    work.edit("t.csv", "9,pusch", "10,pusch");
    let out = work.shell(command).expect(1).out;
    assert_eq!(out.lines().count(), 2, "{out}");
    assert!(out.contains("\n9,0,9,violation,0,missing pusch,") && out.contains("16.5.1"), "{out}");
}

#[test]
fn control_information_is_judged_without_any_grant_or_pusch() {
    let work = Workspace::new();
    work.write("a.toml", format!("[pucch]\nsr_config_index = 0\n{FDD}srs_config_index = 7\n"));
    let rows =
        "0,idle,,,\n20,srs,,,\n22,pdsch,1,,\n26,harq_ack,,pucch,1\n30,srs,,,\n35,sr,,,\n50,idle,,,";
    let log = format!("time,event,ack,channel,bits\n{rows}\n");
    work.write("t.csv", &log);
    work.shell("harqgen check a.toml t.csv").expect(0);
    for (old, new, finding) in [
        ("pucch,1", "pucch,0", "26,wrong bits,harq_ack bits=1,harq_ack bits=0"),
        ("30,srs", "31,srs", "31,unexpected srs,nothing,srs"),
        ("35,sr", "36,sr", "36,unexpected sr,nothing,sr"),
    ] {
        work.write("t.csv", log.replace(old, new));
        let out = work.shell(&format!("harqgen check a.toml t.csv | {FINDINGS}")).out;
        assert_eq!(out.lines().skip(1).collect::<Vec<_>>(), [finding]);
    }
}

#[test]
fn logs_as_people_save_them_give_the_same_result() {
    let work = with_examples();
    for name in ["device.csv", "srsue.log"] {
        let clean = work.read(&format!("examples/{name}"));
        let expected = work.shell(&format!("harqgen check a.toml examples/{name}")).expect(1).out;
        let utf16 = [0xFEFF].into_iter().chain(clean.encode_utf16()).flat_map(u16::to_le_bytes);
        let mut files =
            vec![utf16.collect(), format!("\u{feff}{}", clean.replace('\n', "\r\n")).into_bytes()];
        if name == "device.csv" {
            files.push(clean.replace(',', " ; ").to_uppercase().into_bytes());
            files.push(
                clean
                    .replace(",2,1,", ",\"2.0\",0x1,")
                    .replace("phich,,0", "phich,,NACK")
                    .into_bytes(),
            );
        }
        for file in files {
            work.write("saved", file);
            assert_eq!(work.shell("harqgen check a.toml - < saved").expect(1).out, expected);
        }
    }
}

#[test]
fn an_srsue_log_is_read_across_the_wrap_and_out_of_order() {
    let finished = with_examples().shell("harqgen check a.toml examples/srsue.log").expect(1);
    let row = "\n10250,1,0,violation,0,wrong rv,pusch rv=0,pusch rv=3,TS 36.213 8.6.1,14\n";
    assert!(finished.out.ends_with(row), "{}", finished.out);
    assert!(finished.err.contains("1 violation; 2 rows confirmed"), "{}", finished.err);
}

#[test]
fn bad_input_names_the_line_the_cause_and_the_remedy() {
    let work = with_examples();
    let srsue = work.read("examples/srsue.log");
    for (text, message) in [
        ("time,event,rv\n4,pusch,0\n12,pusch,4\n", "t:3: rv cannot be `4`\n  help: use 0 to 3"),
        ("time,event,bits\n4,harq_ack,10\n", "t:2: bits cannot be `10`\n  help: give 1, 0 or D"),
        ("time,event\n9,pusch\n4,grant\n", "t:3: time 4 comes after time 9\n  help: sort"),
        ("[{\"time\": 4, \"event\": \"pusch\"}]", "t:1: it is one JSON array\n  help: write each"),
        ("time,event\n9,unlogged\n", "t:2: the row has no length\n  help: give a whole number"),
        (&srsue.replace("riv=720", "riv=9999"), "t:4: riv 9999 does not fit 100 resource blocks"),
        (&srsue.replace("hi=0", "hi=x"), "t:8: hi cannot be `x`\n  help: give the log as srsUE"),
        ("$date today $end\n$enddefinitions $end\n", "t: no scope has the block's ports\n  help:"),
    ] {
        work.write("t", text);
        let finished = work.shell("harqgen check a.toml t").expect(2);
        assert!(finished.err.contains(message), "{}", finished.err);
        assert_eq!(finished.out, "");
    }
}

#[test]
fn the_waveform_of_a_block_with_features_and_changing_settings_passes() {
    let work = Workspace::new();
    work.write(
        "a.toml",
        format!("[hardware]\nfeatures = ['tdd', 'sps', 'pucch', 'short_tti']\n{FDD}"),
    );
    work.shell("harqgen cosim a.toml --subframes 500 --waves run.fst").expect(0);
    let err = work.shell("harqgen check a.toml run.fst").expect(0).err;
    assert!(err.starts_with("passed: no violation"), "{err}");
}

#[test]
fn the_waveform_of_the_block_passes_and_one_with_other_settings_fails() {
    let work = with_examples();
    work.write("short.toml", format!("[mac]\nmax_harq_tx = 2\n{FDD}"));
    for waves in ["run.vcd", "run.fst"] {
        work.shell(&format!("harqgen cosim a.toml --subframes 600 --waves {waves}")).expect(0);
        let err = work.shell(&format!("harqgen check a.toml {waves}")).expect(0).err;
        assert!(err.starts_with("passed: no violation"), "{err}");
    }
    work.shell("harqgen cosim a.toml examples/fdd.csv --waves run.vcd").expect(0);
    let passed = work.shell("harqgen check a.toml run.vcd").expect(0).err;
    assert_eq!(
        work.shell("tr '\\n' '\\r' < run.vcd | harqgen check a.toml -").expect(0).err,
        passed
    );
    let out = work.shell(&format!("harqgen check short.toml run.vcd | {FINDINGS}")).out;
    assert_eq!(out.lines().nth(1), Some("12,missing flush,flush reason=limit,nothing"), "{out}");
    let err = work.shell("harqgen check a.toml run.vcd --scope tb").expect(2).err;
    assert!(err.contains("`tb` is not a block") && err.contains("give --scope"), "{err}");
}

#[test]
fn the_register_writes_behind_axi4_lite_are_read_or_missed_aloud() {
    let work = Workspace::new();
    work.write("axi.toml", format!("[hardware]\nbus = 'axi4_lite'\n{FDD}"));
    work.write(
        "limit.csv",
        "time,event,address,value\n0,write,0x100,0x402\n0,write,0x8,1\n2,grant,,\n",
    );
    work.shell("harqgen cosim axi.toml limit.csv --waves run.vcd").expect(0);
    // With the reset's limit of 5, the flush after two transmissions would be a violation.
    let err = work.shell("harqgen check axi.toml run.vcd").expect(0).err;
    assert!(err.starts_with("passed: no violation"), "{err}");
    let err =
        work.shell("sed 's/ pwdata / hidden /' run.vcd | harqgen check axi.toml -").expect(2).err;
    assert!(err.contains("does not show the register writes"), "{err}");
}

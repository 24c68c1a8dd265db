//! Bad input is exit 2, with file, line, cause and remedy, and with nothing written.

use crate::workspace::{FDD, Workspace};

fn refusals(file: &str, command: &str, cases: &[String]) -> String {
    let work = Workspace::new();
    let refusal = |case: &String| {
        work.write(file, case);
        let finished = work.shell(command).expect(2);
        assert!(finished.out.is_empty() && !work.path("rtl").exists(), "{case}");
        finished.err
    };
    cases.iter().map(refusal).collect::<Vec<_>>().join("\n")
}

#[test]
fn configurations() {
    let tdd = "[[cell]]\nduplex = \"tdd\"\n";
    let cases = [
        String::new(),
        "[[cell]]\nduplex = fdd".to_owned(),
        "duplex = \"fdd\"".to_owned(),
        "[[cell]]\nduplex = \"laa\"".to_owned(),
        tdd.to_owned(),
        format!("{tdd}tdd_config = 7"),
        format!("{tdd}tdd_config = 1\ncp = \"extended\"\nspecial_subframe = 8"),
        format!("{tdd}tdd_config = 1\nspecial_subframe = 9\n[ue]\nrelease = 10"),
        format!("{tdd}tdd_config = 1\n[hardware]\nfeatures = []"),
        format!("{FDD}tdd_config = 1"),
        format!("{FDD}n_rb = 99"),
        format!("{FDD}n_rb = [6]"),
        FDD.repeat(6),
        format!("{FDD}{FDD}[hardware]\ncells = 1"),
        format!("{FDD}{FDD}[ue]\nrelease = 9"),
        format!("{FDD}{tdd}tdd_config = 1\n[ue]\nrelease = 11"),
        format!("{FDD}{FDD}[mac]\ntti_bundling = true"),
        format!("{FDD}{FDD}scheduled_by = 2"),
        format!("{FDD}{FDD}scheduled_by = 0\n{FDD}scheduled_by = 1"),
        format!("{FDD}{FDD}eimta = true"),
        format!("{tdd}tdd_config = 3\neimta = true\neimta_reference = 2"),
        format!("{FDD}[mac]\nmax_harq_tx = 9"),
        format!("{FDD}[mac]\nmax_harq_tx = -1"),
        format!("{FDD}[mac]\nmax_harq_txs = 4"),
        format!("{FDD}ul_transmission_mode = 2\n[mac]\ntti_bundling = true"),
        format!("{tdd}tdd_config = 4\n[mac]\ntti_bundling = true"),
        format!("{tdd}tdd_config = 1\nuppts_pusch = true\n[mac]\ntti_bundling = true"),
        format!("{tdd}tdd_config = 1\n[mac]\ntti_bundling = true\n[sps]"),
        format!("{tdd}tdd_config = 1\nuppts_pusch = true\nspecial_subframe = 7"),
        format!("{tdd}tdd_config = 1\nuppts_pusch = true\n[ue]\nrelease = 13"),
        format!("{FDD}uppts_pusch = true"),
        format!("{FDD}[mac]\ne_harq_pattern = true"),
        format!("{FDD}[sps]\ninterval = 5"),
        format!("{FDD}[sps]\n[hardware]\nfeatures = [\"bundling\"]"),
        format!("{FDD}[gap]\nperiod = 40\noffset = 40"),
        format!("{FDD}[gaps]"),
        format!("{FDD}short_tti = \"symbol\""),
        format!("{FDD}[hardware]\nname = \"a; endmodule\\n\""),
        format!("{FDD}[hardware]\nname = \"../up\""),
        format!("{FDD}[hardware]\nfeatures = [\"ttd\"]"),
    ];
    insta::assert_snapshot!(refusals("a.toml", "harqgen generate a.toml -o rtl", &cases));
}

#[test]
fn uplink_control() {
    let tdd = |config| format!("[[cell]]\nduplex = \"tdd\"\ntdd_config = {config}\n");
    let mode = |name| format!("[pucch]\nack_mode = \"{name}\"\n");
    let cases = [
        format!("{FDD}[pucch]\nsr_config_index = 158"),
        FDD.to_owned() + &mode("multiplexing"),
        tdd(5) + &mode("multiplexing"),
        tdd(2) + FDD + &mode("channel_selection"),
        FDD.repeat(2) + "[pucch]",
        FDD.repeat(3) + &mode("channel_selection"),
        tdd(2) + &tdd(3) + &tdd(2) + &mode("format3"),
        tdd(0) + "eimta = true\n[pucch]",
        FDD.to_owned() + &mode("format3") + "ack_repetition = 2",
        FDD.to_owned() + &mode("format3") + "[ue]\nrelease = 9",
        format!("{FDD}srs_config_index = 637"),
        tdd(0) + "srs_config_index = 645",
        tdd(0) + "srs_request_index = 0",
        tdd(0) + "srs_subframe_config = 14",
        format!("{FDD}n_rb = 6\nsrs_bandwidth_config = 0"),
    ];
    insta::assert_snapshot!(refusals("a.toml", "harqgen generate a.toml -o rtl", &cases));
}

#[test]
fn signals_that_cannot_be_sent_give_a_warning() {
    let work = Workspace::new();
    let warnings = |settings: &str| {
        work.write("a.toml", settings);
        let notes = work.shell("harqgen generate a.toml -o rtl").expect(0).err;
        notes.lines().filter(|line| line.starts_with("warning")).collect::<String>()
    };
    // Index 3 sounds in subframes 1 and 6; configuration 1 keeps the even ones, and 4 just those.
    let partly_lost = warnings(&format!("{FDD}srs_config_index = 3\nsrs_subframe_config = 1"));
    assert!(
        partly_lost.contains("a.toml") && partly_lost.contains("in subframes 1;"),
        "{partly_lost}"
    );
    assert_eq!(warnings(&format!("{FDD}srs_config_index = 3\nsrs_subframe_config = 4")), "");

    // Configuration 2 has windows of 4 subframes, and each FDD cell adds 5.
    let primary = "[pucch]\nack_mode = 'format3'\n[[cell]]\nduplex = 'tdd'\ntdd_config = 2\n";
    assert!(warnings(&(primary.to_owned() + &FDD.repeat(4))).contains("can have 24 bits"));
    assert_eq!(warnings(&(primary.to_owned() + &FDD.repeat(3))), "");
}

#[test]
fn traces() {
    let rows = [
        "9,grant,32,",
        "9,grant,1.5,",
        "9,grant,,12",
        "9,grnat,,",
        "9,,,",
        "9,rar,16,",
        "3,grant,,",
        ",grant,,",
        "-9,grant,,",
        "#N/A,grant,,",
        "99999999999,grant,,",
        "9,grant,1,10,7",
        "9,\"grant,,",
        "9,write,,",
    ];
    let after_a_good_row = rows.map(|row| format!("time,event,mcs,ul_index\n5,grant,,\n{row}\n"));
    let files = [
        String::new(),
        "5,grant\n".to_owned(),
        "event,mcs\ngrant,1\n".to_owned(),
        "time,event,mcs,MCS\n".to_owned(),
        "time,sfn,subframe,event\n15,1,6,grant\n".to_owned(),
        "time,event,slot\n1,grant,1\n".to_owned(),
        "{\"time\": 1, \"event\": \"grant\"}\n{\"time\": 2,\n".to_owned(),
        r#"{"time": 1, "event": "grant", "time": 6}"#.to_owned(),
        format!("time,event\n{}", "1,idle\n".repeat(5000)),
        format!("time,event\n{}", "x".repeat(100_000)),
    ];
    insta::assert_snapshot!(refusals(
        "t.csv",
        "harqgen run a.toml t.csv",
        &[&after_a_good_row[..], &files].concat()
    ));
}

#[test]
fn paths_and_options() {
    let work = Workspace::new();
    work.write("empty.csv", "time,event\n");
    work.write("lists/harq.f", "// sources\n+incdir+x\n");
    let commands = [
        "generate missing.toml -o rtl",
        "generate a.toml -o a.toml",
        "run a.toml .",
        "cosim a.toml empty.csv",
        "cosim a.toml --rtl nowhere",
        "cosim a.toml --rtl lists",
        "cosim a.toml --waves lists",
        "cosim a.toml --subframes 0",
        "regress --shard 0/2",
        "regress --only nr",
        "regress --merge lists",
    ];
    let said = commands.map(|command| work.shell(&format!("harqgen {command}")).expect(2).err);
    insta::assert_snapshot!(said.join("\n"));
}

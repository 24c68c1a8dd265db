//! `regress`: its reports, its shards, and what it does when jobs fail or vanish.

use serde_json::Value;

use crate::workspace::Workspace;

const REGRESS: &str = "harqgen regress --config a.toml --seeds 5 --subframes 1000";
const REPORTS: [&str; 3] = ["report.json", "report.html", "junit.xml"];

fn statuses(work: &Workspace, directory: &str) -> String {
    let report: Value =
        serde_json::from_str(&work.read(&format!("{directory}/report.json"))).unwrap();
    let jobs = report["jobs"].as_array().unwrap().iter();
    jobs.map(|job| job["status"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn shards_merge_into_the_report_of_one_run() {
    let work = Workspace::new();
    work.shell(&format!("{REGRESS} --out whole")).expect(0);
    for shard in 1..=3 {
        work.shell(&format!("{REGRESS} --shard {shard}/3 --out s{shard}")).expect(0);
        work.shell(&format!("{REGRESS} --shard {shard}/3 --out shared")).expect(0);
    }
    assert_eq!(statuses(&work, "s2"), "elsewhere passed elsewhere elsewhere passed");
    assert!(work.read("s2/report.html").contains(">incomplete<"));
    work.shell("harqgen regress --merge s3 s1 s2 --out merged").expect(0);
    for name in REPORTS {
        work.shell(&format!("cmp whole/{name} merged/{name} && cmp whole/{name} shared/{name}"))
            .expect(0);
    }

    work.shell("harqgen regress --merge s1 s3 never-started --out merged").expect(1);
    assert_eq!(statuses(&work, "merged"), "passed lost passed passed lost");
    assert!(work.read("merged/junit.xml").contains("errors=\"2\""));
    work.shell("harqgen regress --config a.toml --seeds 1 --subframes 10 --out other").expect(0);
    assert!(
        work.shell("harqgen regress --merge s1 other --out mixed")
            .expect(2)
            .err
            .contains("differs")
    );
}

#[test]
fn a_failure_carries_its_evidence_into_a_merged_report_and_text_stays_text() {
    let work = Workspace::new();
    work.generate_faulty("<b>&rtl");
    work.shell("harqgen regress --config a.toml --rtl '<b>&rtl' --seeds 2 --shard 2/2 --out shard")
        .expect(1);
    work.shell("harqgen regress --merge shard --out out").expect(1);
    assert_eq!(statuses(&work, "out"), "lost failed");

    let report: Value = serde_json::from_str(&work.read("out/report.json")).unwrap();
    let command = report["jobs"][1]["evidence"]["command"].as_str().unwrap();
    assert!(work.shell(&format!("cd out && {command}")).expect(1).out.contains("mismatch at time"));
    for name in ["out/report.html", "out/junit.xml"] {
        assert!(
            work.read(name).contains("&#60;b&#62;&#38;rtl") && !work.read(name).contains("<b>&rtl"),
            "{name}"
        );
    }
}

#[test]
fn an_interrupted_run_keeps_what_had_finished_and_can_be_resumed() {
    let work = Workspace::new();
    let long = "harqgen regress --config a.toml --seeds 40 --subframes 2000 --out out";
    let wait = "until grep -qs '\"passed\"' out/report.json || ! kill -0 $!; do sleep 0.01; done";
    work.shell(&format!("{long} & {wait}; kill -KILL $!; wait"));
    let before = statuses(&work, "out");
    assert!(before.contains("passed") && before.contains("lost"), "{before}");

    let finished = work.shell("stat -c '%n %y' out/results/*.json").out;
    work.shell(&format!("{long} --resume")).expect(0);
    assert!(!statuses(&work, "out").contains("lost"));
    let all = work.shell("stat -c '%n %y' out/results/*.json").out;
    assert!(finished.lines().all(|line| all.contains(line)), "a finished job was run again");
}

/// Stands in for Slurm, and loses the second task. `make test-slurm` runs the real one.
const FORGETFUL_SBATCH: &str = r#"#!/bin/sh
[ "$1" = --version ] && exit 0
for script; do :; done
echo 42
for task in 1 3; do SLURM_ARRAY_TASK_ID=$task sh "$script" >/dev/null; done
"#;

#[test]
fn a_task_that_slurm_loses_is_lost_even_if_it_passed_before() {
    let work = Workspace::new();
    work.write("bin/sbatch", FORGETFUL_SBATCH);
    work.shell(&format!("chmod +x bin/sbatch && {REGRESS} --out \"it's out\"")).expect(0);
    let said = work.shell(&format!("{REGRESS} --slurm --tasks 3 --out \"it's out\"")).expect(1).out;
    assert_eq!(statuses(&work, "it's out"), "passed lost passed passed lost");
    assert!(said.contains("MISSED regression: 3 of 5 jobs passed, 2 lost"), "{said}");

    work.write("bin/sbatch", "#!/bin/sh\necho 'invalid partition' >&2; exit 1");
    assert!(work.shell(&format!("{REGRESS} --slurm")).expect(2).err.contains("invalid partition"));
}

//! `harqgen chart`. The tests read the picture back: which mark is in which column, and the arrows.

use crate::workspace::{FDD, Workspace, checkout};

fn attribute(element: &str, name: &str) -> u64 {
    let rest = element.split_once(&format!(" {name}=\"")).unwrap().1;
    rest.split('"').next().unwrap().parse().unwrap()
}

/// A chart that starts at 0 and has no folds.
struct Picture(String);

impl Picture {
    fn of(config: &str, trace: Option<&str>) -> Self {
        let work = Workspace::new();
        work.write("a.toml", config);
        work.write("a.csv", trace.unwrap_or_default());
        work.shell(&format!("harqgen chart a.toml {} -o a.svg", trace.map_or("", |_| "a.csv")))
            .expect(0);
        Self(work.read("a.svg"))
    }

    fn elements(&self, class: &str) -> impl Iterator<Item = &str> + use<'_> {
        let class = format!(" class=\"{class}\"");
        self.0.lines().filter(move |line| line.contains(&class))
    }

    /// The column that `x` lies in, by the lines that are drawn between columns.
    fn time(&self, x: u64) -> u64 {
        let lines = self.elements("column").chain(self.elements("frame"));
        lines.filter(|line| attribute(line, "x1") <= x).count() as u64 - 1
    }

    /// The times of the marks of a class. Those of the legend have no title.
    fn marks(&self, class: &str) -> Vec<u64> {
        let marks = self.elements(&format!("mark {class}")).filter(|it| it.contains("<title>"));
        marks.map(|mark| self.time(attribute(mark, "x"))).collect()
    }

    fn arrows(&self) -> Vec<(u64, u64)> {
        let ends = |it| (self.time(attribute(it, "x1") - 1), self.time(attribute(it, "x2")));
        let mut arrows: Vec<_> = self.elements("arrow").map(ends).collect();
        arrows.sort_unstable();
        arrows
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        let texts = self.0.lines().filter_map(|line| line.strip_prefix("<text"));
        texts.map(|text| text.split(['>', '<']).nth(1).unwrap())
    }
}

fn tdd(configuration: usize) -> String {
    format!("[[cell]]\nduplex = 'tdd'\ntdd_config = {configuration}\n")
}

/// Table 4.2-2 of TS 36.211; Tables 8-2 (3:4, 8:4) and 9.1.2-1 (2:6, 7:6) of TS 36.213.
#[test]
fn without_a_trace_each_process_is_granted_and_resent() {
    let picture = Picture::of(&tdd(2), None);
    let directions: String = picture.texts().filter(|it| ["D", "S", "U"].contains(it)).collect();
    assert!(directions.starts_with("DSUDDDSUDDDSUDD"), "{directions}");
    assert_eq!(picture.marks("new"), [7, 12]);
    assert_eq!(picture.marks("nack"), [13, 18]);
    assert_eq!(picture.marks("non-adaptive"), [17, 22]);
    assert_eq!(
        picture.arrows(),
        [(3, 7), (7, 13), (8, 12), (12, 18), (13, 17), (17, 23), (18, 22), (22, 28)]
    );
}

/// TS 36.213 8.0: n+3 with short processing time. 16.5.1: n+9, or n+17 with I_Delay 1.
#[test]
fn an_asynchronous_grant_has_an_arrow_to_its_first_subframe() {
    for (name, starts, arrows) in
        [("spt", [3, 14], [(0, 3), (6, 9)]), ("nb_iot", [9, 20], [(0, 9), (3, 20)])]
    {
        let read = |ending| {
            std::fs::read_to_string(checkout(&format!("examples/{name}.{ending}"))).unwrap()
        };
        let picture = Picture::of(&read("toml"), Some(&read("csv")));
        assert_eq!(picture.marks("new"), starts, "{name}");
        assert_eq!(picture.arrows()[..2], arrows, "{name}");
    }
}

/// TS 36.213 8.0 and Table 8-1.
#[test]
fn there_is_a_lane_for_each_process() {
    let others = [
        (FDD.to_owned(), 8),
        (format!("[mac]\ntti_bundling = true\n{FDD}"), 4),
        (format!("{FDD}{FDD}ul_transmission_mode = 2\n"), 8 + 16),
    ];
    for (config, processes) in (0..).map(tdd).zip([7, 4, 2, 3, 2, 1, 6]).chain(others) {
        let picture = Picture::of(&config, None);
        let lanes = picture.texts().filter(|text| text.starts_with("process "));
        assert_eq!((lanes.count(), picture.marks("new").len()), (processes, processes), "{config}");
    }
}

/// The gap covers 10 to 15 and takes the uplink of 16 (TS 36.133 8.1.2.1). The occasion in 12
/// counts, so 20 is the last of three (TS 36.321 5.4.2.2).
#[test]
fn gaps_drops_flushes_and_rejections_are_shown() {
    let config = format!("[mac]\nmax_harq_tx = 3\n[gap]\nperiod = 40\noffset = 10\n{FDD}");
    let picture = Picture::of(&config, Some("time,event\n0,grant\n3,phich\n8,phich\n"));
    let columns = picture.elements("gap").filter(|it| attribute(it, "height") > 20);
    let gap: Vec<_> = columns.map(|it| picture.time(attribute(it, "x"))).collect();
    assert_eq!(gap, [10, 11, 12, 13, 14, 15, 16]);
    let marks = ["rejected", "dropped", "flush", "unanswered"].map(|class| picture.marks(class));
    assert_eq!(marks, [[3], [12], [20], [24]]);
    assert_eq!(picture.arrows(), [(0, 4), (4, 8), (8, 12), (12, 20), (20, 24)]);
    assert!(picture.texts().any(|it| it.contains("(line 3) is rejected: phich_not_due")));
}

#[test]
fn a_violation_is_marked_and_its_words_stay_text() {
    let trace = "sfn,subframe,event,reason,clause\n0,0,grant,,\n0,8,phich,,\n\
                 0,4,violation,</text><script>x & \u{1}y,TS 36.213 8.0\n";
    let picture = Picture::of(FDD, Some(trace));
    assert_eq!(picture.marks("violation"), [4]);
    let note = "At 4: &#60;/text&#62;&#60;script&#62;x &#38; \u{fffd}y (TS 36.213 8.0)";
    assert!(picture.texts().any(|text| text == note), "{}", picture.0);
    assert!(!picture.0.contains("<script"));
}

#[test]
fn a_long_trace_gets_a_window() {
    let work = Workspace::new();
    let grants: String = (1000..3000).map(|time| format!("{time},grant\n")).collect();
    work.write("a.csv", format!("time,event\n{grants}"));
    work.write("faulty.csv", format!("time,event\n{grants}2000,violation\n2900,violation\n"));
    for (arguments, summary) in [
        ("a.csv", "1000 to 1079; the run goes on, see --from 1080"),
        ("a.csv --from 2500", "2500 to 2579"),
        ("a.csv --to 2500", "2421 to 2500"),
        ("a.csv --from 1100 --to 1300", "1100 to 1300"),
        ("faulty.csv", "1960 to 2039, with 1 of 2 violations"),
    ] {
        let drawn = work.shell(&format!("harqgen chart a.toml {arguments} -o a.svg")).expect(0);
        assert!(drawn.err.contains(summary) && drawn.out.is_empty(), "{}", drawn.err);
    }
}

#[test]
fn a_long_pause_takes_one_column() {
    let config = format!("[mac]\nmax_harq_tx = 1\n{FDD}");
    let picture = Picture::of(&config, Some("time,event\n0,grant\n5000,grant\n"));
    // 0 to 8, two more, the fold, two before 5000, and four to its PUSCH.
    assert_eq!(picture.marks("new"), [4, 9 + 2 + 1 + 2 + 4]);
    assert!(picture.texts().any(|text| text == "5000 (500)"));
}

#[test]
fn bad_input_leaves_the_old_file_alone() {
    let work = Workspace::new();
    work.write("a.svg", "old");
    work.write("a.csv", "time,event\n100,grant\n");
    work.write("bad.csv", "time,event\n100,grant\nsoon,violation\n");
    for (arguments, message) in [
        ("bad.csv -o a.svg", "bad.csv:3: time cannot be `soon`"),
        ("a.csv --from 9 --to 5 -o a.svg", "--to 5 is before --from 9"),
        ("a.csv --from 0 --to 10240 -o a.svg", "over 10240 subframes"),
        ("a.csv --to 99 -o a.svg", "a.csv: time 99 is before the first row"),
        ("a.csv --from 18446744073709551615 -o a.svg", "long after the last row"),
        ("-o a.csv", "a.csv: a chart is an SVG file"),
    ] {
        let refused = work.shell(&format!("harqgen chart a.toml {arguments}")).expect(2);
        assert!(refused.err.contains(message), "{}", refused.err);
        assert_eq!(work.read("a.svg"), "old");
    }
}

#[test]
fn the_chart_in_the_manual_is_current() {
    let work = Workspace::new();
    std::os::unix::fs::symlink(checkout("examples"), work.path("examples")).unwrap();
    let drawn = work.shell("harqgen chart examples/tdd1.toml examples/tdd1.csv -o -").expect(0);
    let committed = std::fs::read_to_string(checkout("docs/chart.svg")).unwrap();
    assert!(drawn.out == committed, "docs/chart.svg is stale; run `make docs`");
}

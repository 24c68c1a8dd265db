//! A wrong row among those of a random run is found at its own subframe, and once.

use fastrand::Rng;
use harqgen_codegen::Design;

use crate::features;
use crate::log::Table;

/// For each kind of row, a column in which to plant a fault.
const TARGETS: [(&str, &str); 6] = [
    ("pusch", "rv"),
    ("pusch", "n_rb"),
    ("phich_due", "n_seq"),
    ("harq_ack", "bits"),
    ("sr", "sr_counter"),
    ("srs", "n_srs"),
];

/// Plants a fault in a row that has `column`, and returns the row's time.
fn plant(table: &mut Table, (kind, column): (&str, &str), rng: &mut Rng) -> Option<u64> {
    let mut rows = table.kinds().remove(kind)?;
    rows.retain(|&row| table.get(row, column).is_some_and(|cell| !cell.starts_with('D')));
    let row = rng.choice(rows)?;
    let cell = table.get(row, column)?;
    let wrong = match cell.split_once(' ') {
        Some((first, rest)) => format!("{} {rest}", u8::from(first == "0")),
        None if column == "n_rb" => (cell.parse::<u32>().unwrap() % 100 + 1).to_string(),
        None => (cell.parse::<u32>().unwrap() ^ 1).to_string(),
    };
    table.set(row, column, wrong);
    Some(table.rows[row].time)
}

fn findings(table: &Table, design: &Design, is_complete: bool) -> Vec<(u64, String)> {
    table.check(design, is_complete).0.into_iter().map(|it| (it.time, it.reason)).collect()
}

#[test]
fn each_wrong_or_missing_row_of_a_complete_log_is_found() {
    let (rng, mut planted) = (&mut Rng::with_seed(1), [0; TARGETS.len()]);
    for (name, design) in features::all() {
        let whole = Table::of_run(&design, 7, 300);
        for ((kind, column), count) in TARGETS.into_iter().zip(&mut planted) {
            let mut table = whole.clone();
            let Some(time) = plant(&mut table, (kind, column), rng) else { continue };
            assert_eq!(
                findings(&table, &design, true),
                [(time, format!("wrong {column}"))],
                "{name}"
            );
            *count += 1;

            let (mut table, rows) = (whole.clone(), whole.kinds().remove(kind).unwrap());
            if rows.len() > 1 {
                let time = table.rows.remove(rows[rng.usize(..rows.len() - 1)]).time;
                assert_eq!(
                    findings(&table, &design, true),
                    [(time, format!("missing {kind}"))],
                    "{name}"
                );
            }
        }
    }
    assert_eq!(planted[1], features::all().len());
    assert!(planted.iter().all(|&count| count >= 3), "{planted:?}");
}

/// The checker has to learn the state from the log, so it judges only some of the rows.
#[test]
fn faults_are_found_in_a_log_that_starts_anywhere() {
    let (rng, mut found) = (&mut Rng::with_seed(2), [0; TARGETS.len()]);
    for (name, design) in features::all() {
        // One NPUSCH whose grant precedes the log may outlast a shorter run.
        let subframes = if design.hardware().nb_iot { 6000 } else { 1500 };
        let mut whole = Table::of_run(&design, 11, subframes);
        whole.rows.drain(..20);
        let summary = whole.check(&design, false).1;

        // That cell's processes turn with each frame, so only a reset would tell their numbers.
        assert!(summary.confirmed > 0 || name == "tdd0_spt", "{name}");
        for (target, count) in TARGETS.into_iter().zip(&mut found).filter(|(_, count)| **count < 3)
        {
            let mut table = whole.clone();
            let Some(time) = plant(&mut table, target, rng) else { continue };
            let findings = findings(&table, &design, false);
            assert!(findings.len() <= 1, "{name}: {findings:?}");
            *count += usize::from(findings == [(time, format!("wrong {}", target.1))]);
        }
    }

    assert!(found.iter().all(|&count| count > 0), "{found:?}");
}

//! Whatever is hidden of a run of the model, what is left has no violation.

use fastrand::Rng;
use harqgen_codegen::Design;
use harqgen_sim::check::Options;

use crate::features;
use crate::log::{Row, Table, check_with};

const SUBFRAMES: u64 = 400;
/// What happens at the block's pins, rather than to the UE; and the raw form of any input. A short
/// strobe says where the rows after it lie, as their `subslot` would.
const OF_THE_PINS: [&str; 5] = ["word", "write", "reset", "time_jump", "short_strobe"];
/// Columns that say where a row lies, or that its event cannot do without.
const PLACING: [&str; 8] =
    ["order", "slot", "subslot", "word", "address", "value", "lanes", "length"];

/// `HARQGEN_CHECK_SEEDS` asks for a longer search, which also hides every kind of row in turn.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("HARQGEN_CHECK_SEEDS").map_or(1, |count| count.parse().unwrap())
}

fn is_thorough() -> bool {
    seeds().count() > 1
}

fn hide_cells(table: &mut Table, rng: &mut Rng) {
    let (per_mille, is_outputs_only) = ([1, 3, 30, 300][rng.usize(..4)], rng.u8(..3) == 0);
    let is_placing: Vec<_> = table.header.iter().map(|it| PLACING.contains(&it.as_str())).collect();
    for row in table.rows.iter_mut().filter(|row| row.is_output || !is_outputs_only) {
        row.cells.retain(|(place, _)| is_placing[*place] || rng.u32(..1000) >= per_mille);
    }
}

fn hide_stretch(table: &mut Table, rng: &mut Rng) {
    let (start, length) = (rng.choice(&table.rows).map_or(0, |row| row.time), rng.u64(1..40));
    let keeps_outputs = rng.bool();
    let is_kept = |row: &Row| keeps_outputs && row.is_output || row.event == "unlogged";
    table.rows.retain(|row| !(start..start + length).contains(&row.time) || is_kept(row));
    let index = table.rows.partition_point(|row| row.time < start);
    let marker =
        Row { time: start, event: "unlogged".to_owned(), is_output: false, cells: Vec::new() };
    table.rows.insert(index, marker);
    table.set(index, "length", length);
}

/// Each partial version of `whole`, after what it hides.
fn versions(whole: &Table, rng: &mut Rng) -> Vec<(String, Table)> {
    let mut kinds: Vec<_> = whole.kinds().into_keys().collect();
    kinds.retain(|kind| !OF_THE_PINS.contains(&kind.as_str()));
    if !is_thorough() {
        rng.shuffle(&mut kinds);
        kinds.truncate(4);
    }
    let mut versions = vec![("nothing".to_owned(), whole.clone())];
    let mut add = |name: String, hide: &mut dyn FnMut(&mut Table, &mut Rng)| {
        let mut table = whole.clone();
        table.rows.drain(..rng.usize(..=table.rows.len() / 4));
        hide(&mut table, rng);
        versions.push((name, table));
    };

    for kind in kinds {
        add(kind.clone(), &mut |table, _| table.rows.retain(|row| row.event != kind));
    }
    for _ in 0..1 + u8::from(is_thorough()) {
        add("cells".to_owned(), &mut hide_cells);
        add("stretches".to_owned(), &mut |table, rng| {
            (0..2).for_each(|_| hide_stretch(table, rng))
        });
    }
    add("cells, a stretch and outputs".to_owned(), &mut |table, rng| {
        hide_cells(table, rng);
        hide_stretch(table, rng);
        table.rows.retain(|row| !["dropped", "flush", "rejected"].contains(&row.event.as_str()));
    });
    versions
}

/// The first violation of `table`, which is then kept under `name`.
fn false_alarm(name: &str, table: &Table, design: &Design) -> Option<String> {
    // These must be declared, as `--unlogged` does, unless Msg3 shows that there were responses.
    let has_msg3 = (0..table.rows.len()).any(|row| table.get(row, "msg3") == Some("1"));
    let options = Options {
        hides_resets: name.ends_with("mac_reset") || name.ends_with("ta_expiry"),
        hides_responses: name.ends_with("rar") && !has_msg3,
        ..Options::default()
    };
    let (violations, _) = check_with(design, table.to_csv().as_bytes(), &options).unwrap();
    let first = violations.into_iter().next()?;
    let path = format!("{}/{name}.csv", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, table.to_csv()).unwrap();
    Some(format!("{path}: {} {}: {}, not {}", first.time, first.reason, first.seen, first.expected))
}

fn false_alarms(name: &str, design: &Design, seed: u64) -> Vec<String> {
    let whole = Table::of_run(design, seed, SUBFRAMES);
    let mut alarms = Vec::new();
    for (hidden, table) in versions(&whole, &mut Rng::with_seed(seed)) {
        alarms.extend(false_alarm(&format!("{name}_{seed}_{hidden}"), &table, design));
    }
    alarms
}

#[test]
fn no_partial_run_of_any_feature_has_a_violation() {
    let mut alarms = Vec::new();
    for ((name, design), first) in features::all().into_iter().zip((0..).step_by(1000)) {
        alarms.extend(seeds().flat_map(|seed| false_alarms(name, &design, first + seed)));
    }
    assert!(alarms.is_empty(), "{}", alarms.join("\n"));
}

#[test]
fn every_row_of_a_complete_run_is_confirmed() {
    for (name, design) in features::all().into_iter().chain([("all", features::programmable())]) {
        for seed in seeds() {
            let table = Table::of_run(&design, seed, if name == "all" { 4000 } else { SUBFRAMES });
            let (violations, summary) = table.check(&design, true);
            assert_eq!(violations.first(), None, "{name}, seed {seed}");
            let outputs = table.rows.iter().filter(|row| row.is_output).count() as u64;
            assert_eq!(
                (summary.confirmed, summary.not_judged),
                (outputs, 0),
                "{name}, seed {seed}"
            );
        }
    }
}

#[test]
fn no_run_with_changing_settings_has_a_violation() {
    let design = features::programmable();
    for seed in seeds() {
        let (mut table, rng) = (Table::of_run(&design, seed, 3000), &mut Rng::with_seed(seed));
        hide_cells(&mut table, rng);
        assert_eq!(false_alarm(&format!("all_{seed}"), &table, &design), None);
    }
}

#[test]
fn an_unlogged_downlink_may_have_ended_an_npusch() {
    let text = "[hardware]\nprogrammable = false\n[ue]\nclass = 'nb_iot'\npur = true\n[[cell]]\nduplex = 'fdd'";
    let design = Design::parse(text, "nb_iot").unwrap();
    let mut table = Table::of_run(&design, 1, 20_000);
    let is_ended = |row: usize| table.get(row, "reason") == Some("half_duplex");
    assert!((0..table.rows.len()).any(is_ended) && table.kinds().contains_key("prach"));
    table.rows.retain(|row| !["downlink", "dropped"].contains(&row.event.as_str()));
    assert_eq!(false_alarm("nb_iot_downlink", &table, &design), None);
}

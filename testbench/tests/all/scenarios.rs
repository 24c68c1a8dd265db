//! The directed scenarios, whose results were worked out from the standard's text.

use harqgen_model::internal::RULES;
use harqgen_sim::coverage::EVIDENCE;
use harqgen_testbench::checkout;
use serde::Deserialize;

use crate::engines::{Row, parse_csv, run_until};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Scenario {
    name: String,
    rules: Vec<String>,
    /// How the expected rows follow from the clause.
    working: String,
    config: String,
    trace: String,
    until: Option<u64>,
    /// The kinds of row that `expect` lists in full.
    compare: Vec<String>,
    expect: String,
}

fn scenarios() -> Vec<Scenario> {
    #[derive(Deserialize)]
    struct File {
        scenario: Vec<Scenario>,
    }
    let files = std::fs::read_dir(checkout("testbench/scenarios")).unwrap();
    let read = |entry: std::fs::DirEntry| {
        toml::from_str::<File>(&std::fs::read_to_string(entry.path()).unwrap())
    };
    files.flat_map(|entry| read(entry.unwrap()).unwrap().scenario).collect()
}

#[test]
fn every_scenario_gives_its_expected_rows_on_both_engines() {
    let mut failures = Vec::new();
    for scenario in scenarios() {
        let columns: Vec<_> = scenario.expect.trim().lines().next().unwrap().split(',').collect();
        let line =
            |row: &Row| columns.iter().map(|it| row[*it].as_str()).collect::<Vec<_>>().join(",");
        let output = run_until(&scenario.config, &scenario.trace, scenario.until);
        let actual: Vec<_> = output
            .iter()
            .filter(|row| scenario.compare.contains(&row["event"]))
            .map(line)
            .collect();
        let expected: Vec<_> = parse_csv(&scenario.expect).iter().map(line).collect();
        if actual != expected {
            let Scenario { name, working, .. } = &scenario;
            failures.push(format!("{name}: {working}\nexpected {expected:?}\n  actual {actual:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn every_rule_has_a_scenario_and_every_scenario_a_rule() {
    let scenarios = scenarios();
    for rule in RULES {
        assert!(scenarios.iter().any(|it| it.rules.iter().any(|id| id == rule.id)), "{}", rule.id);
    }
    for scenario in &scenarios {
        let is_known = |id: &String| RULES.iter().any(|rule| rule.id == id);
        assert!(
            !scenario.rules.is_empty() && scenario.rules.iter().all(is_known),
            "{}",
            scenario.name
        );
    }
}

#[test]
fn the_report_names_every_rule_and_only_tests_that_exist() {
    assert_eq!(EVIDENCE.iter().map(|it| it.rule).collect::<Vec<_>>(), RULES);
    for test in EVIDENCE.iter().flat_map(|it| it.tests) {
        let (file, function) = test.split_once("::").unwrap();
        let source =
            std::fs::read_to_string(checkout(&format!("testbench/tests/all/{file}.rs"))).unwrap();
        assert!(source.contains(&format!("#[test]\nfn {function}()")), "{test}");
    }
}

//! Files of version 0.1 open whole. Those in `testbench/stored/` are never edited.

use harqgen_codegen::Design;
use harqgen_sim::report::Report;
use harqgen_testbench::checkout;
use serde_json::Value;

use crate::engines::{parse_csv, run_file};

fn text(name: &str) -> String {
    std::fs::read_to_string(checkout("testbench/stored/0.1").join(name)).unwrap()
}

#[test]
fn a_stored_configuration_and_trace_give_the_stored_results() {
    let cases = [
        ("config.toml", "trace.csv", "results.csv"),
        ("config.toml", "trace.jsonl", "results.csv"),
        ("aggregated.toml", "aggregated.csv", "aggregated_results.csv"),
    ];
    for (config, trace, results) in cases {
        let (design, expected) =
            (Design::parse(&text(config), config).unwrap(), parse_csv(&text(results)));
        let actual = run_file(&design, &checkout("testbench/stored/0.1").join(trace), None);
        assert_eq!(actual.len(), expected.len());
        for (new, old) in actual.iter().zip(&expected) {
            assert!(old.iter().all(|(column, cell)| new[column] == *cell), "{new:?} was {old:?}");
        }
    }
}

/// Whether `new` has everything that `old` has.
fn keeps(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().all(|(key, it)| new.get(key).is_some_and(|new| keeps(new, it)))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| keeps(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn a_stored_report_loses_nothing() {
    let report: Report = serde_json::from_str(&text("report.json")).unwrap();
    assert!(keeps(
        &serde_json::to_value(report).unwrap(),
        &serde_json::from_str(&text("report.json")).unwrap()
    ));
}

//! Seven seconds of a real handset. The log has no licence, so it is not in the repository.

use std::io::Write;

use harqgen_codegen::Design;
use harqgen_testbench::checkout;

use crate::engines::{Row, parse_csv, run_file, select};

#[test]
fn both_engines_reproduce_the_handset() {
    let logs =
        std::env::var_os("HARQGEN_DEVICE_LOGS").map_or(checkout("../shared/traces"), Into::into);
    let trace = logs.join("handset_replay.csv");
    if !trace.exists() {
        // Written past the test harness, which would hide it.
        let note = "SKIPPED the handset's log: set HARQGEN_DEVICE_LOGS to the folder that has it";
        return writeln!(std::io::stderr(), "{note}").unwrap();
    }
    let logged = parse_csv(&std::fs::read_to_string(&trace).unwrap());
    let output = run_file(&Design::load(logs.join("handset_replay.toml")).unwrap(), &trace, None);

    let columns = "time rb_start n_rb rv tx_nb";
    assert_eq!(select(&logged, "pusch", columns).len(), 1414);
    assert_eq!(select(&output, "pusch", columns), select(&logged, "pusch", columns));
    assert_eq!(select(&output, "phich_due", "time"), select(&logged, "phich", "time"));
    let count = |tx: &str| output.iter().filter(|row: &&Row| row["tx"] == tx).count();
    assert_eq!(["new", "adaptive", "non_adaptive", "csi_only"].map(count), [1262, 16, 123, 13]);
    assert_eq!(select(&output, "rejected", "time"), [""; 0]);
}

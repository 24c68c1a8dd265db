//! The block in `rtl/`, as it is on disk.

use harqgen_sim::cosim::lockstep;
use harqgen_sim::rtl::Driver;
use harqgen_sim::stimulus::Source;
use harqgen_testbench::{Recorded, checkout, committed_block, committed_design};
use verilated::RandomMode;

#[test]
fn it_is_what_the_generator_writes_today() {
    let files = committed_design().render();
    for file in &files {
        let on_disk = std::fs::read_to_string(checkout("rtl").join(&file.path)).unwrap_or_default();
        assert!(on_disk == file.text, "rtl/{} is stale; run `make rtl`", file.path);
    }
    let count = |directory| std::fs::read_dir(checkout(directory)).unwrap().count();
    // Beside them lie the manifest and the folder dv.
    assert_eq!(count("rtl") + count("rtl/dv"), files.len() + 2, "rtl/ has a stray file");
}

#[test]
fn it_agrees_with_the_model_on_random_stimulus() {
    let design = committed_design();
    for seed in 1..=2 {
        let mut driver = Driver::new(committed_block(seed), design.hardware(), Some(seed.into()));
        let outcome =
            lockstep(&design, &mut driver, (Source::Random(20_000), seed.into()), (), |_| {})
                .unwrap();
        assert_eq!((outcome.mismatch, outcome.subframes), (None, 20_000));
    }
}

#[test]
fn it_comes_up_from_any_register_contents_under_the_verilated_crate() {
    assert!(verilated::product_version().to_string_lossy().starts_with("5."));
    let (design, work) = (committed_design(), tempfile::tempdir().unwrap());
    let waveform = work.path().join("run.vcd");
    for contents in [RandomMode::AllZeros, RandomMode::AllBits, RandomMode::Randomize] {
        let mut driver =
            Driver::new(Recorded::start(contents, &waveform).unwrap(), design.hardware(), Some(1));
        let outcome = lockstep(&design, &mut driver, (Source::Random(500), 1), (), |_| {}).unwrap();
        assert_eq!((outcome.mismatch, outcome.subframes), (None, 500), "{contents:?}");
        let last_time = format!("\n#{}\n", 10 * driver.clocks);
        drop(driver);
        let text = std::fs::read_to_string(&waveform).unwrap();
        assert!(text.contains(" out_data_o [127:0] ") && text.contains(&last_time));
    }
}

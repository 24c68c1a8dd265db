//! Traces as people save them, and as harqgen writes them.

use std::path::Path;

use harqgen_sim::Result;
use harqgen_sim::stimulus::{Event, Random, Stimulus};
use harqgen_sim::trace::{Format, TraceFile, TraceWriter};
use harqgen_testbench::committed_design;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const CLEAN: &str = "time,event,ndi,mcs,ul_index,ack\n0,grant,1,5,01,\n8,phich,,,,1\n8,grant,0,29,11,\n8,mac_reset,,,,\n";

fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<Event>> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    TraceFile::open(file.path(), committed_design().hardware())?.events()?.collect()
}

#[test]
fn saved_variants_read_as_the_clean_file_does() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let texts = [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', ";").replace(";5;", ";5,0;"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " , ").to_uppercase(),
        CLEAN
            .replace("grant", "\"grant\"")
            .replace(",,,,1", ",,,,ACK")
            .replace(",1,5,01", ",TRUE,5.0,1"),
        format!(
            "Uplink log, lab 2\n\n# a comment\n{}",
            CLEAN.replace("\n8,phich", "\n,,,,,\n\n8,phich")
        ),
        CLEAN.replace('\n', ",\"a, b\"\n"),
        CLEAN.replace("8,phich,,,,1\n", "")
            + "time,event,ndi,mcs,ul_index,ack\n8,phich,,,,1\n4,pusch,,,,",
        CLEAN.replace("time,", "sfn,subframe,").replace("\n0,", "\n0,0,").replace("\n8,", "\n0,8,"),
    ];
    let encodings = [
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        [b"# caf\xe9\n", CLEAN.as_bytes()].concat(),
    ];
    let clean = read(CLEAN).unwrap();
    assert_eq!(clean.iter().map(|event| event.time).collect::<Vec<_>>(), [0, 8, 8, 8]);
    for bytes in texts.map(String::into_bytes).into_iter().chain(encodings) {
        assert_eq!(read(&bytes).unwrap(), clean, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn sfn_and_subframe_unwrap_by_row_order() {
    let events =
        read("sfn,subframe,event\n1023,9,idle\n0,0,idle\n0,0,idle\n1023,0,idle\n3,1,idle\n")
            .unwrap();
    assert_eq!(
        events.iter().map(|event| event.time).collect::<Vec<_>>(),
        [10_239, 10_240, 10_240, 20_470, 20_511]
    );
}

#[test]
fn the_rows_of_two_blocks_are_one_dci_in_either_order() {
    let header = "time,event,dci,tb,mcs,ndi,n_rb,csi\n";
    let (first, second) = ("0,grant,4,0,7,1,6,\n", "0,grant,4,1,9,0,6,1\n");
    let whole =
        read("time,event,dci,blocks,mcs,ndi,mcs2,n_rb,csi\n0,grant,4,both,7,1,9,6,1").unwrap();
    assert_eq!(read(format!("{header}{first}{second}")).unwrap(), whole);
    assert_eq!(read(format!("{header}{second}{first}")).unwrap(), whole);
    assert_eq!(read(format!("{header}{first}0,grant,4,1,9,0,5,")).unwrap().len(), 2);
}

#[test]
fn written_stimulus_reads_back_exactly() {
    let events: Vec<_> = Random::new(&committed_design(), 5, 20_000).collect();
    let without_marks = |events: Vec<Event>| {
        let plain = |it: Event| {
            if it.stimulus == Stimulus::Mark {
                Event { stimulus: Stimulus::Word(0), ..it }
            } else {
                it
            }
        };
        events.into_iter().map(plain).collect::<Vec<_>>()
    };
    for format in [Format::Csv, Format::JsonLines] {
        let mut bytes = Vec::new();
        TraceWriter::stimulus(
            &mut bytes,
            Path::new("memory"),
            format,
            events.iter().copied().map(Ok),
        )
        .unwrap();
        assert!(read(bytes).unwrap() == without_marks(events.clone()), "{format:?}");
    }
}

fn damaged(text: &str, edits: &[(prop::sample::Index, u8)]) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for (place, byte) in edits {
        *place.get_mut(&mut bytes) = *byte;
    }
    bytes
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 1000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_trace_is_read_in_order_or_refused_with_a_remedy(edits in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..5)) {
        match read(damaged(CLEAN, &edits)) {
            Ok(events) => prop_assert!(events.is_sorted_by_key(|event| event.time)),
            Err(error) => prop_assert!(error.to_string().contains("\n  help: ")),
        }
    }

    #[test]
    fn a_damaged_configuration_is_legal_or_refused_with_its_line(edits in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4)) {
        let text = "[mac]\nmax_harq_tx = 5\n[gap]\noffset = 39\n[[cell]]\nduplex = 'tdd'\ntdd_config = 1\n";
        match harqgen_codegen::Design::parse(&String::from_utf8_lossy(&damaged(text, &edits)), "a.toml") {
            Ok(design) => prop_assert!(design.config().validate().is_ok()),
            Err(error) => prop_assert!(error.to_string().starts_with("a.toml:")),
        }
    }
}

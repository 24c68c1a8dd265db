//! The registers, errors and words, against the addresses and bits that the manual gives.

use crate::engines::{FDD, Row, run, run_until, select};

const ALL: &str = "[hardware]\nfeatures = ['all']\ncells = 5\n[[cell]]\nduplex = 'fdd'\n";
const HEADER: &str = "time,event,address,value,lanes\n";

fn play(rows: &str) -> Vec<Row> {
    run(ALL, &format!("{HEADER}{rows}"))
}

#[test]
fn registers_have_their_documented_reset_values() {
    let addresses =
        ["0x0", "0x4", "0x8", "0xc", "0x10", "0x100", "0x104", "0x108", "0x200", "0x204", "0x304"];
    let output = play(&addresses.map(|address| format!("0,read,{address}\n")).concat());
    let values = [
        "0x48510001",
        "0x7fff05",
        "0x0",
        "0x0",
        "0xf",
        "0x405",
        "0x2860",
        "0x60200",
        "0x50648700",
        "0x40012107",
        "0x40012106",
    ];
    assert_eq!(select(&output, "register", "value"), values);
}

#[test]
fn a_write_changes_only_its_byte_lanes_and_no_spare_bit() {
    let output = play("0,write,0x100,0xffffffff,2\n0,read,0x100\n");
    assert_eq!(select(&output, "register", "value"), ["0xf05"]);
}

#[test]
fn unmapped_addresses_and_constants_are_bus_errors() {
    let output = play("0,read,0x14\n1,write,0x0,1\n2,read,0x101\n3,read,0x0\n");
    assert_eq!(select(&output, "error", "time reason"), ["0 bus", "1 bus", "2 bus"]);
}

#[test]
fn settings_come_into_force_together_at_the_next_subframe() {
    // TDD configuration 1 and one transmission, staged at 0 and applied at 10.
    let rows = "0,write,0x200,0x50648711\n0,write,0x100,0x401\n2,grant\n10,write,0x8,1\n10,read,0x8\n\
                11,read,0x8\n11,grant\n12,grant\n";
    let output = play(rows);
    assert_eq!(select(&output, "register", "time value"), ["10 0x1", "11 0x0"]);
    // The FDD retransmission at 14 was decided at 10. The new cell resets MAC, so none follows.
    assert_eq!(select(&output, "pusch", "time tx"), ["6 new", "14 non_adaptive", "17 new"]);
    assert_eq!(select(&output, "rejected", "time reason"), ["12 wrong_subframe"]);
}

#[test]
fn a_request_made_while_a_strobe_is_served_waits_for_the_next_strobe() {
    // The request comes just after the strobe that opens 1, so the limit of 1 holds from 2.
    let output = play("0,write,0x100,0x401\n0,late_apply\n1,grant\n2,grant\n");
    assert_eq!(select(&output, "flush", "time process"), ["6 6", "37 5"]);
}

#[test]
fn a_pdu_keeps_the_limit_that_it_started_with() {
    let output = play("0,grant\n1,write,0x100,0x401\n1,write,0x8,1\n2,grant\n");
    assert_eq!(select(&output, "flush", "time process"), ["6 6", "36 4"]);
}

#[test]
fn illegal_settings_raise_an_error_and_leave_the_old_ones() {
    let illegal = [
        ("0x100", "0x409"),      // maxHARQ-Tx 9
        ("0x100", "0x005"),      // maxHARQ-Msg3Tx 0
        ("0x104", "0x282861"),   // gap offset 40 in a period of 40
        ("0x200", "0x50648771"), // TDD configuration 7
        ("0x200", "0x50649811"), // special subframe 8 with the extended cyclic prefix
        ("0x200", "0x5064a711"), // PUSCH in the UpPTS of special subframe 7
        ("0x100", "0x20405"),    // the enhanced pattern without bundling
        ("0x108", "0x201"),      // an SPS interval of 1 without skipping
        ("0x200", "0x50078700"), // 7 resource blocks
        ("0x200", "0x51648700"), // eIMTA in FDD
        ("0x200", "0x21648731"), // eIMTA in configuration 3, whose subframe 7 the reference 2 needs
        ("0x204", "0x40012106"), // no primary cell
        ("0x204", "0x40012137"), // a primary cell that cell 1 schedules
        ("0x244", "0x40012157"), // a cell that the absent cell 2 schedules
        ("0x204", "0x40012307"), // transmission mode 3
    ];
    for (address, value) in illegal {
        let output = play(&format!("0,write,{address},{value}\n0,write,0x8,1\n2,grant\n"));
        assert_eq!(select(&output, "error", "time reason"), ["0 bad_config"], "{address} {value}");
        assert_eq!(select(&output, "pusch", "time"), ["6", "14", "22", "30", "38"]);
    }
}

#[test]
fn a_cell_can_be_added_and_a_mode_changed_without_a_mac_reset() {
    // Cell 1 is TDD with eIMTA, so the lead time shortens too. Cell 0 goes to mode 2.
    let rows = "0,grant\n5,write,0x240,0x51648711\n5,write,0x244,0x40012107\n5,write,0x204,0x40012207\n5,write,0x8,1\n";
    let output = play(rows);
    assert_eq!(select(&output, "pusch", "time tx_nb"), ["4 0", "12 1", "20 2", "28 3", "36 4"]);
    assert_eq!(select(&output, "error", "reason"), [""; 0]);
}

#[test]
fn errors_stick_until_their_own_bit_is_cleared() {
    let rows = "0,double_strobe\n1,bad_strobe\n5,read,0xc\n6,write,0xc,1\n6,read,0xc\n7,late_word\n8,read,0xc\n";
    let output = play(rows);
    assert_eq!(select(&output, "error", "time reason"), ["0 overrun", "1 bad_time", "7 overrun"]);
    assert_eq!(select(&output, "register", "value"), ["0x5", "0x4", "0x5"]);
}

#[test]
fn a_jump_in_time_or_a_reset_ends_all_retransmissions() {
    let output = play("0,grant\n1,idle\n500,time_jump\n500,grant\n502,reset\n");
    assert_eq!(select(&output, "pusch", "time"), ["4", "504"]);
    assert_eq!(select(&output, "error", "time reason"), ["1 time_jump"]);
}

#[test]
fn words_have_their_documented_bits() {
    // A grant: kind 1, rb_start 20, n_rb 6, mcs 10, dmrs 3, ndi 1, and every spare bit above 87.
    let grant = "0xffffffffff0000000001006a06140001";
    // Then an unknown kind, and a grant of no resource blocks.
    let trace = format!("time,event,word\n0,word,{grant}\n1,word,0x3f\n2,word,0x1\n");
    let output = run_until(FDD, &trace, Some(4));
    assert_eq!(select(&output, "pusch", "time rb_start n_rb mcs dmrs"), ["4 20 6 10 3"]);
    assert_eq!(select(&output, "rejected", "time reason"), ["1 malformed", "2 malformed"]);
}

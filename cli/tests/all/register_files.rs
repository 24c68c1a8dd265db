//! What `generate` says about the registers, against the model's register port.

use std::collections::BTreeMap;
use std::fmt::Write;

use harqgen_codegen::Design;
use harqgen_model::internal::Block;
use harqgen_model::{Config, Time};

use crate::consumers::rdl_fields;
use crate::workspace::Workspace;

const CONFIG: &str = "[hardware]\nfeatures = ['all']\ncells = 3\n[mac]\nmax_harq_tx = 7\n\
    [gap]\nperiod = 80\noffset = 66\n[pucch]\nack_mode = 'format3'\nsr_config_index = 2\n\
    [[cell]]\nduplex = 'tdd'\ntdd_config = 1\nphich_ng = '1/2'\n\
    [[cell]]\nduplex = 'fdd'\nn_rb = 50\n";
const GCC: &str = "gcc -std=c99 -Wall -Wextra -pedantic -Werror -I rtl -o program program.c";

fn generated() -> (Workspace, Design) {
    let work = Workspace::new();
    work.write("a.toml", CONFIG);
    work.shell("harqgen generate a.toml -o rtl").expect(0);
    (work, Design::parse(CONFIG, "a.toml").unwrap())
}

fn block(design: &Design, config: Config) -> Block {
    Block::new(design.hardware(), config, Time::from_count(0)).unwrap()
}

/// What software can find out about one address.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Behaviour {
    reset: u32,
    after_ones: u32,
    then_after_zeros: u32,
}

/// `fields` has a line for each: register, field, access, address, mask and reset value.
fn described(fields: &str) -> BTreeMap<u16, Behaviour> {
    let mut registers = BTreeMap::<_, Behaviour>::new();
    for line in fields.lines() {
        let [_, _, access, numbers @ ..] = &line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let [address, mask, reset] = [0, 1, 2].map(|it| numbers[it].parse::<u32>().unwrap());
        let reset = reset << mask.trailing_zeros();
        let (after_ones, then_after_zeros) = match *access {
            "r" => (reset, reset),
            "rw" => (mask, 0),
            "woset" => (mask, mask),
            "woclr" => (0, 0),
            other => panic!("{other}"),
        };
        let register = registers.entry(address as u16).or_default();
        register.reset |= reset;
        register.after_ones |= after_ones;
        register.then_after_zeros |= then_after_zeros;
    }
    registers
}

/// The addresses at which the block does not do what `fields` say.
fn wrong_addresses(design: &Design, fields: &str) -> Vec<u16> {
    let (described, mut block) = (described(fields), block(design, *design.config()));
    let is_wrong = |&address: &u16| {
        let first = block.read(address);
        let [after_ones, then_after_zeros] = [u32::MAX, 0].map(|value| {
            block.write(address, value, 0xF);
            block.read(address).data
        });
        let found = Behaviour { reset: first.data, after_ones, then_after_zeros };
        described
            .get(&address)
            .map_or(found != Behaviour::default(), |it| first.error || found != *it)
    };
    (0..0x1000).filter(is_wrong).collect()
}

fn compile_rdl(work: &Workspace) -> String {
    work.shell(&format!("{} rtl/harq.rdl", rdl_fields())).expect(0).out
}

fn run_c(work: &Workspace, statements: &str) -> String {
    let head = "#include <stdio.h>\n#include \"harq_regs.h\"\n#include \"harq_regs.h\"";
    work.write("program.c", format!("{head}\nint main(void) {{\n{statements}\n}}\n"));
    work.shell(&format!("{GCC} && ./program")).expect(0).out
}

/// The same lines as `fields`, with the numbers that the header's macros give.
fn fields_in_header(work: &Workspace, fields: &str) -> String {
    let (mut statements, header) = (String::new(), work.read("rtl/harq_regs.h"));
    for line in fields.lines() {
        let [register, field, access, ..] = line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let (kind, cell) = match register.strip_prefix("CELL") {
            Some(rest) => (format!("HARQ_CELL{}", &rest[1..]), format!("({})", &rest[..1])),
            None => (format!("HARQ_{register}"), String::new()),
        };
        let (mut mask, mut shift) =
            (format!("{kind}_{field}_MASK"), format!("{kind}_{field}_SHIFT"));
        if header.contains(&format!("{kind}_{field}_PRESENT ")) {
            (mask, shift) =
                (format!("({mask} | {kind}_{field}_PRESENT)"), format!("({shift} - 1)"));
        }
        let numbers =
            format!("{kind}_ADDR{cell}, {mask}, (HARQ_{register}_RESET & {mask}) >> {shift}");
        writeln!(statements, "printf(\"{register} {field} {access} %u %u %u\\n\", {numbers});")
            .unwrap();
    }
    run_c(work, &statements)
}

#[test]
fn the_systemrdl_describes_every_address() {
    let (work, design) = generated();
    let fields = compile_rdl(&work);
    assert_eq!(wrong_addresses(&design, &fields), [0; 0]);
    for (field, value) in
        [("MAC MAX_HARQ_TX ", " 7"), ("GAP OFFSET ", " 66"), ("CELL1 N_RB ", " 50")]
    {
        assert!(fields.lines().any(|it| it.starts_with(field) && it.ends_with(value)), "{field}");
    }

    work.edit("rtl/harq.rdl", "woset", "woclr");
    work.edit("rtl/harq.rdl", "] = 66;", "] = 67;");
    work.edit("rtl/harq.rdl", "MAC @ 0x100", "MAC @ 0x0FC");
    assert_eq!(wrong_addresses(&design, &compile_rdl(&work)), [0x008, 0x0FC, 0x100, 0x104]);
}

#[test]
fn the_header_describes_every_address() {
    let (work, design) = generated();
    let fields = compile_rdl(&work);
    assert_eq!(wrong_addresses(&design, &fields_in_header(&work, &fields)), [0; 0]);
    let is_half = "(HARQ_CELL0_RESET & HARQ_CELL_PHICH_NG_MASK) >> HARQ_CELL_PHICH_NG_SHIFT \
        == HARQ_CELL_PHICH_NG_1_2";
    assert_eq!(run_c(&work, &format!("printf(\"%u %d\", HARQ_CELLS, {is_half});")), "3 1");
    let index = "3u << HARQ_PUCCH_SR_SR_CONFIG_INDEX_SHIFT | HARQ_PUCCH_SR_SR_CONFIG_INDEX_PRESENT";
    assert_eq!(run_c(&work, &format!("printf(\"%u\", {index});")), "7");

    work.edit("rtl/harq_regs.h", "MAX_HARQ_TX_SHIFT 0u", "MAX_HARQ_TX_SHIFT 1u");
    work.edit("rtl/harq_regs.h", "GAP_ENABLED_MASK 0x0", "GAP_ENABLED_MASK 0x8");
    work.edit("rtl/harq_regs.h", "CELL1_RESET 0x5032", "CELL1_RESET 0x5033");
    assert_eq!(wrong_addresses(&design, &fields_in_header(&work, &fields)), [0x100, 0x104, 0x240]);
}

#[test]
fn the_listed_writes_put_the_configuration_in_force() {
    let (work, design) = generated();
    let printed = run_c(
        &work,
        "const unsigned writes[][2] = HARQ_CONFIG_WRITES;\n\
         for (size_t i = 0; i < sizeof writes / sizeof *writes; i++)\n\
         printf(\"| %#x | %#010x |\\n\", writes[i][0], writes[i][1]);",
    );
    let writes_in = |text: &str| -> Vec<[u32; 2]> {
        let number = |cell: &str| u32::from_str_radix(cell.trim().trim_start_matches("0x"), 16);
        let rows = text.lines().filter(|line| line.starts_with("| 0x"));
        rows.map(|row| [1, 2].map(|it| number(row.split('|').nth(it).unwrap()).unwrap())).collect()
    };
    let configure = |writes: &[[u32; 2]]| {
        let mut block = block(&design, Config::default());
        assert!(
            writes.iter().all(|&[address, value]| !block.write(address as u16, value, 0xF).error)
        );
        block.strobe(Time::from_count(1), &mut ());
        *block.ue().config()
    };
    let writes = writes_in(&printed);
    assert_eq!(writes, writes_in(&work.read("rtl/harq.md")));
    assert_eq!(configure(&writes), *design.config());
    assert_ne!(configure(&writes[1..]), *design.config());
    assert_ne!(configure(&writes[..writes.len() - 1]), *design.config());
}

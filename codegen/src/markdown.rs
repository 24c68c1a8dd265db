//! The block's interface as Markdown tables, for its datasheet and for the manual's reference.

use harqgen_model::internal::{
    Access, CELL_STRIDE, Domain, Field, Hardware, Layout, REGISTERS, Register, Word, debug_words,
};
use harqgen_model::{Input, Output};

use crate::Design;
use crate::ports::{Port, all_ports, ports_in};

const CLOCK: &str = "The clock; everything happens on its rising edge.";

/// A table after an empty line. The cells of `head` and of each row are joined by ` | `.
pub fn markdown_table(head: &str, rows: impl IntoIterator<Item = String>) -> String {
    let rule = "---|".repeat(head.split('|').count());
    let rows: String = rows.into_iter().map(|row| format!("| {row} |\n")).collect();
    format!("\n| {head} |\n|{rule}\n{rows}")
}

pub(crate) fn values(domain: Domain) -> String {
    match domain {
        Domain::Choice(names) => {
            let each = names.iter().enumerate();
            let each = each.map(|(code, it)| format!("{code} `{}`: {}", it.name, it.doc));
            each.collect::<Vec<_>>().join("<br>")
        }
        Domain::Optional(low, high) => {
            format!("{low} to {high}, above a lowest bit of 1; 0 for none")
        }
        domain => domain.describe(),
    }
}

/// The section of one word or register, whose `fields` lie `offset` bits up.
fn section(title: &str, doc: &str, fields: &[Field], offset: u32, default: Option<Word>) -> String {
    let row = |field: &Field| {
        let (msb, lsb) = (field.msb() + offset, field.lsb + offset);
        let bits = if msb == lsb { lsb.to_string() } else { format!("{msb}:{lsb}") };
        let default = default.map(|word| format!(" | {}", field.domain.spell(field.read(word))));
        let (values, default) = (values(field.domain), default.unwrap_or_default());
        format!("{bits} | `{}` | {} | {values}{default}", field.name, field.doc)
    };
    let head = format!("Bits | Field | Meaning | Values{}", default.map_or("", |_| " | Default"));
    let table = (!fields.is_empty()).then(|| markdown_table(&head, fields.iter().map(row)));
    format!("\n### {title}\n\n{doc}\n{}", table.unwrap_or_default())
}

fn kept_fields(layout: &Layout, hardware: Hardware) -> Vec<Field> {
    layout.fields.iter().filter(|field| hardware.keeps(layout.name, field.name)).copied().collect()
}

pub(crate) fn ports(hardware: Hardware) -> String {
    let row =
        |port: &Port| format!("`{}` | {} | {}", port.name, port.width, port.doc_in(&hardware));
    let rows = [format!("`clk_i` | 1 | {CLOCK}")].into_iter().chain(ports_in(hardware).map(row));
    format!("\n## Ports\n{}", markdown_table("Port | Bits | Meaning", rows))
}

fn ports_of_any_block() -> String {
    let row = |port: &Port| {
        let only = port.condition().unwrap_or_default();
        format!("`{}` | {} | {only} | {}", port.name, port.width, port.doc)
    };
    let rows = [format!("`clk_i` | 1 |  | {CLOCK}")].into_iter().chain(all_ports().map(row));
    format!("\n## Ports\n{}", markdown_table("Port | Bits | Only if | Meaning", rows))
}

pub(crate) fn words(hardware: Hardware) -> String {
    let word = |(kind, layout): (usize, &Layout), default| {
        let title = format!("`{}`, kind {kind}", layout.name);
        section(&title, layout.doc, &kept_fields(layout, hardware), 0, default)
    };
    let inputs = Input::LAYOUTS.iter().enumerate().map(|it| word(it, Some((it.1.default)())));
    let outputs = Output::LAYOUTS.iter().enumerate().filter(|it| hardware.announces(it.1.name));
    let stream =
        |title, words: String| format!("\n## {title} words\n\nBits 5:0 hold the kind.\n{words}");
    stream("Input", inputs.collect())
        + &stream("Output", outputs.map(|it| word(it, None)).collect())
}

fn access(access: Access) -> &'static str {
    match access {
        Access::ReadOnly => "read only",
        Access::ReadWrite => "read and write",
        Access::Staged => "staged",
        Access::WriteOneToSet => "write 1 to set",
        Access::WriteOneToClear => "write 1 to clear",
    }
}

/// `remark` is a further sentence for the introduction.
pub(crate) fn registers(design: &Design, remark: &str) -> String {
    let register = |it: &Register| {
        let title = format!("`{}` at {:#05x}, {}", it.name, it.address, access(it.access));
        let fields: Vec<_> = it.fields(design.hardware).collect();
        let reset = it.reset_value(design.hardware, &design.config, 0);
        let doc = if fields.is_empty() { "It reads 0 in this block." } else { it.layout.doc };
        section(&title, doc, &fields, 0, Some(reset.into()))
    };
    format!(
        "\n## Registers\n\nThe fields of the settings are also the keys of the tables in a \
         configuration. Those of cell n\nlie {CELL_STRIDE:#x} times n above those of the first. \
         {remark}\n{}",
        REGISTERS.iter().map(register).collect::<String>()
    )
}

pub(crate) fn debug_port(hardware: Hardware) -> String {
    let places = [
        (
            true,
            "A process is at 0x40 times its cell, plus 0x20 times its block, plus its number; bundles count from 8.",
        ),
        (
            hardware.pucch,
            "A reception is at 0xa00, plus 0x10 times its cell, plus its age in subframes.",
        ),
        (
            hardware.has_async(),
            "A queued grant is at 0x400, plus 0x40 times its cell, plus the subframes until it is due, or 0x20 plus the\nslots or subslots until then or its NB-IoT process.",
        ),
        (
            hardware.aggregates(),
            "Where a word has several addresses otherwise, they are those of the cells.",
        ),
    ];
    let mut text = "\n## Debug words\n\nLater versions keep `buffer` and `timing`, and may change the others.\n".to_owned();
    text.extend(places.iter().filter(|it| it.0).map(|it| format!("{}\n", it.1)));
    let words: Vec<_> = debug_words(hardware).collect();
    for group in words.chunk_by(|a, b| a.halves()[0].name == b.halves()[0].name) {
        let (first, last) = (group[0].address(), group[group.len() - 1].address());
        let until = if first == last { String::new() } else { format!(" to {last:#05x}") };
        for (layout, offset) in group[0].halves().iter().zip([0, 64]) {
            let fields = kept_fields(layout, hardware);
            if !fields.is_empty() {
                let title = format!("`{}` at {first:#05x}{until}", layout.name);
                text += &section(&title, layout.doc, &fields, offset, None);
            }
        }
    }
    text
}

/// The ports of any block, and the words and registers of `design`, which has one cell in use.
pub fn interface_reference(design: &Design) -> String {
    let registers = registers(design, "In a cell without a table, `enabled` resets to 0.");
    [ports_of_any_block(), words(design.hardware), registers, debug_port(design.hardware)].concat()
}

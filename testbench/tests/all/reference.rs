//! `docs/reference.md` is written from the declarations. It is also the record of every bit
//! position, so a change to an interface shows as a change to that page.

use harqgen_codegen::internal::{Assertions, InputPins, OutputPins, Port};
use harqgen_model::internal::{
    Domain, EXCLUSIONS, Exclusion, Field, Hardware, REGISTERS, Subject, Test, debug_words,
};
use harqgen_model::{Input, Output};
use harqgen_sim::coverage::EVIDENCE;
use harqgen_testbench::{checkout, committed_design};

fn table(head: &str, rows: impl IntoIterator<Item = String>) -> String {
    let rule = "---|".repeat(head.split('|').count());
    format!(
        "\n| {head} |\n|{rule}\n{}",
        rows.into_iter().map(|row| format!("| {row} |\n")).collect::<String>()
    )
}

fn fields(
    title: &str,
    (doc, fields): (&str, &[Field]),
    offset: u32,
    defaults: Option<u128>,
) -> String {
    let row = |field: &Field| {
        let (msb, lsb) = (field.msb() + offset, field.lsb + offset);
        let bits = if msb == lsb { lsb.to_string() } else { format!("{msb}:{lsb}") };
        let values = match field.domain {
            Domain::Choice(names) => {
                let each = names
                    .iter()
                    .enumerate()
                    .map(|(code, it)| format!("{code} `{}`: {}", it.name, it.doc));
                each.collect::<Vec<_>>().join("<br>")
            }
            Domain::Optional(low, high) => {
                format!("{low} to {high}, above a lowest bit of 1; 0 for none")
            }
            domain => domain.describe(),
        };
        let default = defaults.map(|word| format!(" | {}", field.domain.spell(field.read(word))));
        format!(
            "{bits} | `{}` | {} | {values}{}",
            field.name,
            field.doc,
            default.unwrap_or_default()
        )
    };
    let head = format!(
        "Bits | Field | Meaning | Values{}",
        if defaults.is_some() { " | Default" } else { "" }
    );
    let body = if fields.is_empty() { String::new() } else { table(&head, fields.iter().map(row)) };
    format!("\n### {title}\n\n{doc}\n{body}")
}

fn ports() -> String {
    let row = |port: &Port| {
        let has =
            |programmable| port.is_in(&Hardware { programmable, ..committed_design().hardware() });
        let only = if !has(true) {
            "fixed"
        } else if !has(false) {
            "programmable"
        } else {
            ""
        };
        format!("`{}` | {} | {only} | {}", port.name, port.width, port.doc)
    };
    let clock = "`clk_i` | 1 |  | The clock; everything happens on its rising edge.".to_owned();
    table(
        "Port | Bits | Only if | Meaning",
        [clock].into_iter().chain(InputPins::PORTS.iter().chain(OutputPins::PORTS).map(row)),
    )
}

fn exclusion(exclusion: &Exclusion) -> String {
    let condition = |test: &Test| {
        let ((table, name), spell) = (test.key(), |&code: &u32| test.field.domain.spell(code));
        let owner = if table == "cell" && test.word(1) == test.word(0) {
            "the primary cell's "
        } else {
            ""
        };
        let text = match test.subject {
            Subject::Changed => format!("{owner}`{table}.{name}`"),
            Subject::Among(codes) => format!(
                "{owner}`{table}.{name}` {}",
                codes.iter().map(spell).collect::<Vec<_>>().join(" or ")
            ),
            Subject::Above(limit) => format!("`{table}.{name}` beyond {}", spell(&limit)),
            Subject::Secondary => "a secondary cell".to_owned(),
        };
        if test.is_negated { format!("not {text}") } else { text }
    };
    let conditions: Vec<_> = exclusion.tests.iter().map(condition).collect();
    format!("{} | {} | {}", conditions.join("; "), exclusion.demand, exclusion.clause)
}

fn page() -> String {
    let design = committed_design();
    let mut page = "# Reference\n\n`make docs` writes this page from the model's declarations. Bits that are not listed\n\
                    are spare: write 0, and ignore them when reading.\n\n## Ports\n".to_owned() + &ports();
    for (title, layouts) in [("Input", Input::LAYOUTS), ("Output", Output::LAYOUTS)] {
        page += &format!("\n## {title} words\n\nBits 5:0 hold the kind.\n");
        for (kind, layout) in layouts.iter().enumerate() {
            let defaults = (title == "Input").then(layout.default);
            page += &fields(
                &format!("`{}`, kind {kind}", layout.name),
                (layout.doc, layout.fields),
                0,
                defaults,
            );
        }
    }
    page += "\n## Registers\n\nThe fields of the settings are also the keys of the tables in a configuration. Those of cell n\n\
             lie 0x40 times n above those of the first. In all but the first, `enabled` resets to 0.\n";
    for register in REGISTERS {
        let title =
            format!("`{}` at {:#05x}, {:?}", register.name, register.address, register.access);
        page += &fields(
            &title,
            (register.layout.doc, &register.fields(design.hardware()).collect::<Vec<_>>()),
            0,
            Some(register.reset_value(design.hardware(), design.config(), 0).into()),
        );
    }
    page += "\n## Debug words\n\nA process is at 0x40 times its cell, plus 0x20 times its block, plus its number; bundles count from 8.\nA reception is at 0xa00, plus 0x10 times its cell, plus its age in subframes.\nAn order is at 0x400, plus 0x40 times its cell, plus the subframes until it is due, or 0x20 plus the\nslots or subslots until then or its NB-IoT process.\n";
    let words: Vec<_> = debug_words(design.hardware()).collect();
    for group in words.chunk_by(|a, b| a.halves()[0].name == b.halves()[0].name) {
        let (first, last) = (group[0].address(), group[group.len() - 1].address());
        let place = if first == last {
            format!("{first:#05x}")
        } else {
            format!("{first:#05x} to {last:#05x}")
        };
        for (layout, offset) in
            group[0].halves().iter().zip([0, 64]).filter(|(it, _)| !it.fields.is_empty())
        {
            page += &fields(
                &format!("`{}` at {place}", layout.name),
                (layout.doc, layout.fields),
                offset,
                None,
            );
        }
    }
    page += "\n## Exclusions\n\nNo cell may meet all conditions of a row. A key alone means that it differs from its default.\n";
    page += &table("Conditions | Why | Clause", EXCLUSIONS.iter().map(exclusion));
    let assertions = Assertions::of(&design).properties().into_iter().filter(|it| !it.is_cover);
    page += "\n## Assertions\n";
    page += &table("Label | Claim", assertions.map(|it| format!("`{}` | {}", it.name, it.doc)));
    let rule = |it: &harqgen_sim::coverage::RuleEvidence| {
        format!(
            "{} | `{}` | {} | {}",
            it.rule.clause,
            it.rule.id,
            it.rule.text,
            it.outside.unwrap_or("nothing")
        )
    };
    page + "\n## Clauses\n"
        + &table("Clause | Rule | Says | Confirmed outside by", EVIDENCE.iter().map(rule))
}

#[test]
fn the_reference_page_is_current() {
    let path = checkout("docs/reference.md");
    if std::env::var_os("HARQGEN_WRITE_DOCS").is_some() {
        std::fs::write(&path, page()).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == page(),
        "docs/reference.md is stale; run `make docs`"
    );
}

//! `docs/reference.md` is written from the declarations. It is also the record of every bit
//! position, so a change to an interface shows as a change to that page.

use harqgen_codegen::internal::{Assertions, interface_reference, markdown_table as table};
use harqgen_model::internal::{EXCLUSIONS, Exclusion, Subject, Test};
use harqgen_sim::coverage::EVIDENCE;
use harqgen_testbench::{checkout, committed_design};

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
                    are spare: write 0, and ignore them when reading.\n".to_owned();
    page += &interface_reference(&design);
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

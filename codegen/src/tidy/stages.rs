//! Registers that take a new value in every clock get the suffix `_q`, and neighbours share a block.

use super::{is_in_name, push_renamed, with_members};

const STAGE: &str = "  always_ff @(posedge clk_i) ";

/// The start of the assignment in `line`, if that is a stage.
fn stage(line: &str) -> Option<&str> {
    line.strip_prefix(STAGE).filter(|it| *it != "begin")
}

fn named(source: &str) -> String {
    let targets = source.lines().filter_map(|line| Some(stage(line)?.split_once(" <=")?.0));
    let targets = targets.flat_map(|it| it.split(|letter| !is_in_name(letter)));
    let plain = targets.filter(|it| !(it.is_empty() || it.ends_with("_o") || it.ends_with("_q")));
    let names: Vec<_> = plain.map(|name| (name, format!("{name}_q"))).collect();
    let names: Vec<_> = names.iter().map(|(old, new)| (*old, new.as_str())).collect();
    let mut text = String::with_capacity(source.len());
    for (line, is_member) in with_members(source) {
        match is_member {
            true => text.extend([line, "\n"]),
            false => push_renamed(&mut text, line, &names),
        }
    }
    text
}

pub(super) fn gathered(source: &str) -> String {
    if source.lines().all(|line| stage(line).is_none()) {
        return source.to_owned();
    }
    let source = named(source);
    let lines: Vec<_> = source.lines().collect();
    let statements: Vec<_> =
        lines.split_inclusive(|it| it.ends_with(';') || it.is_empty()).collect();
    let is_stage = |lines: &[&str]| stage(lines[0]).is_some();
    let mut text = String::with_capacity(source.len());
    for run in statements.chunk_by(|a, b| is_stage(a) && is_stage(b)) {
        let is_block = run.len() > 1;
        if is_block {
            text.extend([STAGE, "begin\n"]);
        }
        for line in run.iter().copied().flatten() {
            match stage(line).filter(|_| is_block) {
                Some(assignment) => text.extend(["    ", assignment, "\n"]),
                None => text.extend([line, "\n"]),
            }
        }
        if is_block {
            text += "  end\n";
        }
    }
    text
}

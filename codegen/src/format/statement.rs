//! Finds where a statement ends, and puts it on lines.

use super::expression::{self, depth_after, outside_brackets};
use super::{COLUMNS, push_line, split_comment};

/// The indent of a statement's further lines, and of what is inside a block.
const CONTINUATION: usize = 4;
const BLOCK: usize = 2;

/// Whether `code` opens a list with an item on each line: ports, parameters or members.
fn opens_list(code: &str) -> bool {
    let is_call = code.contains(": assert (") || code.contains(": cover (") || code.contains('=');
    code.starts_with("typedef ")
        || code.ends_with(" #(")
        || code.ends_with(" (") && !is_call && !code.starts_with("if ")
}

/// The lines of the first statement, and those of each `else` that follows it.
pub(super) fn first_chain<'a>(mut lines: &'a [&'a str]) -> Vec<&'a [&'a str]> {
    let mut chain = Vec::new();
    while chain.is_empty()
        || lines.first().is_some_and(|it| it.trim_ascii_start().starts_with("else "))
    {
        chain.extend(lines.split_off(..length(lines)));
    }
    chain
}

/// How many of `lines` the first statement has.
fn length(lines: &[&str]) -> usize {
    let first = split_comment(lines[0]).0;
    if first.is_empty() || opens_list(first) {
        return 1;
    }
    let mut depth = 0;
    let last = lines.iter().map(|line| split_comment(line).0).position(|code| {
        depth = depth_after(code, depth);
        let is_open = code.is_empty() || code.ends_with(['=', '&', '|', '^', '?', ':', '+', '-']);
        depth <= 0 && !is_open
    });
    last.map_or(lines.len(), |last| last + 1)
}

/// The statement of `lines` on one.
pub(super) fn joined(lines: &[&str]) -> String {
    lines.iter().map(|it| it.trim_ascii_start()).filter(|it| !it.is_empty()).fold(
        String::new(),
        |all, line| {
            let is_tight =
                all.is_empty() || all.ends_with(['(', '{']) || line.starts_with([')', '}']);
            all + if is_tight { "" } else { " " } + line
        },
    )
}

/// The event control or the condition that `code` begins with, and the statement behind it.
fn guarded(code: &str) -> Option<(&str, &str)> {
    let heads = ["always_ff @(", "if (", "else if (", "else "];
    let start = heads.iter().find(|it| code.starts_with(*it))?.len() - 1;
    let length =
        if code[start..].starts_with('(') { outside_brackets(&code[start..]).nth(1)? } else { 0 };
    let (head, body) = code.split_at(start + length);
    body.ends_with(';').then_some((head, body.trim_ascii_start()))
}

/// `code` up to its assignment operator, and the value.
fn assigned(code: &str) -> Option<(&str, &str)> {
    let operator = |at: usize| [" = ", " <= "].into_iter().find(|it| code[at..].starts_with(it));
    let end = outside_brackets(code).find_map(|at| Some(at + operator(at)?.len()))?;
    Some((&code[..end - 1], &code[end..]))
}

/// The labels of `code` and its assignment, if it is an arm of a `case`.
fn arm(code: &str) -> Option<(&str, &str)> {
    let colon = assigned(code)?.0.find(": ")?;
    Some((&code[..=colon], &code[colon + 2..]))
}

/// Adds a statement with its `else` branches. If one of them needs a block, each gets one.
pub(super) fn push_chain(text: &mut String, indent: usize, branches: &[String]) {
    let is_long = branches.iter().any(|code| indent + code.len() > COLUMNS);
    let blocks: Option<Vec<_>> =
        branches.iter().map(|it| guarded(it).filter(|_| is_long)).collect();
    let Some(blocks) = blocks else {
        return branches.iter().for_each(|code| push(text, indent, code));
    };
    for (head, body) in blocks {
        let end = if head.starts_with("else") { "end " } else { "" };
        push(text, indent, &format!("{end}{head} begin"));
        push_chain(text, indent + BLOCK, &[body.to_owned()]);
    }
    push_line(text, indent, "end");
}

/// Adds `code`, which is one statement or a piece of one.
pub(super) fn push(text: &mut String, indent: usize, code: &str) {
    let further = indent + CONTINUATION;
    if indent + code.len() <= COLUMNS {
        push_line(text, indent, code);
    } else if let Some((labels, body)) = arm(code) {
        expression::push(text, indent, indent, labels);
        push(text, indent + BLOCK, body);
    } else if let Some((target, value)) = assigned(code).filter(|_| code.ends_with(';')) {
        if let Some((before, terms)) = expression::concatenation(value) {
            expression::push(text, indent, indent, &format!("{target} {before}{{"));
            expression::push(text, indent + BLOCK, indent + BLOCK, terms);
            push_line(text, indent, "};");
        } else {
            expression::push(text, indent, further, target);
            expression::push(text, further, further, value);
        }
    } else if let Some((label, claim)) = code.split_once(": assert (") {
        push_line(text, indent, &format!("{label}: assert ("));
        expression::push(text, further, further, claim);
    } else {
        expression::push(text, indent, further, code);
    }
}

//! Lines up ports, declarations, connections and the items of enums in columns.

use super::{
    COLUMNS, indent_of, push_code, push_comment, push_line, spaces, split_comment, statement,
};

#[derive(PartialEq)]
enum Kind {
    Port,
    Declaration,
    Connection,
    Item,
}

struct Row<'a> {
    kind: Kind,
    /// A type and its names, or a port and its net.
    cells: (&'a str, &'a str),
    comment: &'a str,
}

fn row(line: &str) -> Option<Row<'_>> {
    let (code, comment) = split_comment(line);
    let (kind, end) = if code.starts_with('.') {
        (Kind::Connection, code.find('(')?)
    } else if code.starts_with("logic ") && code.ends_with(';') {
        let is_vector = code.starts_with("logic [");
        (Kind::Declaration, if is_vector { code.find(']')? + 1 } else { "logic".len() })
    } else if indent_of(line) == 2 && (code.starts_with("input ") || code.starts_with("output ")) {
        (Kind::Port, code.rfind(' ')?)
    } else {
        return None;
    };
    Some(Row {
        kind,
        cells: (code[..end].trim_ascii_end(), code[end..].trim_ascii_start()),
        comment,
    })
}

/// How many of the first `lines` make a table. A module's ports are one, with all between them.
pub(super) fn length(lines: &[&str]) -> usize {
    let Some(Row { kind, .. }) = row(lines[0]) else { return 0 };
    let belongs = |line: &&&str| match kind {
        Kind::Port => **line != ");",
        _ => row(line).is_some_and(|it| it.kind == kind),
    };
    lines.iter().take_while(belongs).count()
}

pub(super) fn push(text: &mut String, lines: &[&str]) {
    push_rows(text, lines, lines.iter().map(|it| row(it)).collect());
}

/// Adds the enum that `lines` begin with, but for its end, and returns how many lines that has.
pub(super) fn push_enum(text: &mut String, lines: &[&str]) -> usize {
    let count = lines.iter().take_while(|it| !it.starts_with("  }")).count();
    let items = lines[1..count].iter().map(|line| {
        let (code, comment) = split_comment(line);
        let (name, value) = code.split_once(' ').unwrap_or((code, ""));
        let cells = (name, value.trim_ascii_start());
        (!code.is_empty()).then_some(Row { kind: Kind::Item, cells, comment })
    });
    push_line(text, 0, lines[0]);
    push_rows(text, &lines[1..count], items.collect());
    count
}

fn push_rows(text: &mut String, lines: &[&str], rows: Vec<Option<Row>>) {
    let indent = indent_of(lines[0]);
    let left = rows.iter().flatten().map(|it| it.cells.0.len()).max().unwrap_or(0);
    let commented = rows.iter().flatten().filter(|it| !it.comment.is_empty());
    let right = commented.map(|it| it.cells.1.len()).max().unwrap_or(0);
    let column = indent + left + right + 3;
    // Where several comments of declarations are too long, all go above.
    let is_cramped = |it: &Row| {
        it.kind == Kind::Declaration
            && !it.comment.is_empty()
            && column + it.comment.len() > COLUMNS
    };
    let are_above = rows.iter().flatten().filter(|it| is_cramped(it)).count() > 1;
    for (line, row) in lines.iter().zip(rows) {
        match row {
            Some(Row { cells: (first, second), comment, .. }) => {
                // A row leaves its columns if it fits only without them.
                let fits = |width: usize| indent + width + 1 + second.len() <= COLUMNS;
                let gap = if !fits(left) && fits(first.len()) { 1 } else { left + 1 - first.len() };
                let code = [first, spaces(gap), second].concat();
                // A comment leaves its column if it fits only without that, and else goes above.
                let starts = [column, indent + code.len() + 2];
                let start = starts.into_iter().find(|it| it + comment.len() <= COLUMNS);
                if let Some(start) = start.filter(|_| !comment.is_empty() && !are_above) {
                    let gap = spaces(start - indent - code.len());
                    push_line(text, indent, &[&code, gap, comment].concat());
                } else {
                    push_comment(text, indent, &[comment][..usize::from(!comment.is_empty())]);
                    statement::push(text, indent, code.trim_ascii_end());
                }
            }
            None if line.is_empty() => text.push('\n'),
            None => push_code(text, indent, line.trim_ascii_start()),
        }
    }
}

/// Adds the terms of a concatenation, which have a line and a comment each.
pub(super) fn push_terms(text: &mut String, lines: &[&str]) {
    let longest = lines.iter().map(|it| split_comment(it).0.len()).max().unwrap_or(0);
    for line in lines {
        let (code, comment) = split_comment(line);
        push_code(
            text,
            indent_of(line),
            &[code, spaces(longest + 2 - code.len()), comment].concat(),
        );
    }
}

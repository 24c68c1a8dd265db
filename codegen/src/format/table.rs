//! Lines up ports, declarations, connections and the items of enums in columns.

use super::{COLUMNS, indent_of, push_code, push_comment, spaces, split_comment, statement};

/// A comment goes on below itself if it has this many columns, and else above its row.
const NARROWEST_COMMENT: usize = 24;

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

/// Whether `code` is a state, or a name in capitals with its value.
fn is_enum_item(code: &str) -> bool {
    let is_capital = |it: char| it.is_ascii_uppercase() || it.is_ascii_digit() || it == '_';
    code.starts_with("ST_")
        || code.split_once(" = ").is_some_and(|it| it.0.trim_end().chars().all(is_capital))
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
    } else if indent_of(line) == 4 && is_enum_item(code) {
        (Kind::Item, code.find(' ').unwrap_or(code.len()))
    } else {
        return None;
    };
    Some(Row {
        kind,
        cells: (code[..end].trim_ascii_end(), code[end..].trim_ascii_start()),
        comment,
    })
}

/// How many of the first `lines` make a table. A module's ports are one, with all between them,
/// and so are an enum's items.
pub(super) fn length(lines: &[&str]) -> usize {
    let Some(Row { kind, .. }) = row(lines[0]) else { return 0 };
    let belongs = |line: &&&str| match kind {
        Kind::Port => **line != ");",
        Kind::Item => !line.starts_with("  }"),
        _ => row(line).is_some_and(|it| it.kind == kind),
    };
    lines.iter().take_while(belongs).count()
}

pub(super) fn push(text: &mut String, lines: &[&str]) {
    let (indent, rows) = (indent_of(lines[0]), lines.iter().map(|it| row(it)).collect::<Vec<_>>());
    let left = rows.iter().flatten().map(|it| it.cells.0.len()).max().unwrap_or(0);
    let commented = rows.iter().flatten().filter(|it| !it.comment.is_empty());
    let right = commented.map(|it| it.cells.1.len()).max().unwrap_or(0);
    let column = indent + left + right + 3;
    for (line, row) in lines.iter().zip(rows) {
        match row {
            Some(Row { cells: (first, second), comment, .. }) => {
                let code = [first, spaces(left + 1 - first.len()), second].concat();
                if comment.is_empty() {
                    statement::push(text, indent, &code);
                } else if column + comment.len().min(NARROWEST_COMMENT) <= COLUMNS {
                    let start = text.len();
                    push_comment(text, column, &[comment]);
                    text.replace_range(start + indent..start + indent + code.len(), &code);
                } else {
                    push_comment(text, indent, &[comment]);
                    statement::push(text, indent, &code);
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

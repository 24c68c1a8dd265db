//! Breaks an expression at its weakest operators, so that the lines show its structure.

use super::{COLUMNS, push_line, spaces};

/// The operators after which a line may end, weakest first (IEEE 1800 Table 11-2).
const OPERATORS: [&[&str]; 12] = [
    &[", "],
    &[" : "],
    &[" ? "],
    &[" || "],
    &[" && "],
    &[" | "],
    &[" ^ "],
    &[" & "],
    &[" == ", " != "],
    &[" < ", " <= ", " > ", " >= "],
    &[" << ", " >> "],
    &[" + ", " - "],
];

fn step(letter: u8) -> i32 {
    i32::from(matches!(letter, b'(' | b'{' | b'['))
        - i32::from(matches!(letter, b')' | b'}' | b']'))
}

/// How many brackets are open after `code`, if `depth` were before it.
pub(super) fn depth_after(code: &str, depth: i32) -> i32 {
    code.bytes().map(step).sum::<i32>() + depth
}

/// The places in `code` before which every bracket is closed.
pub(crate) fn outside_brackets(code: &str) -> impl Iterator<Item = usize> {
    let depths =
        code.bytes().scan(0, |depth, it| Some(std::mem::replace(depth, *depth + step(it))));
    depths.enumerate().filter(|&(_, depth)| depth <= 0).map(|(at, _)| at)
}

/// The unary operators before the concatenation that `value;` is, and its terms.
pub(super) fn concatenation(value: &str) -> Option<(&str, &str)> {
    let (before, terms) = value.strip_suffix("};")?.split_once('{')?;
    let is_one = outside_brackets(&value[before.len()..]).count() == 2;
    (is_one && before.bytes().all(|it| b"^|&~!".contains(&it))).then_some((before, terms))
}

/// The operands of the weakest operator outside brackets, each with the operator after it.
fn operands(code: &str) -> Option<Vec<&str>> {
    let is_gap = |&at: &usize| matches!(code.as_bytes()[at], b' ' | b',');
    let gaps: Vec<_> = outside_brackets(code).filter(is_gap).collect();
    OPERATORS.iter().find_map(|operators| {
        let end = |at: usize| {
            operators.iter().find(|it| code[at..].starts_with(*it)).map(|it| at + it.len())
        };
        let ends: Vec<_> = gaps.iter().copied().filter_map(end).chain([code.len()]).collect();
        let starts = [0].into_iter().chain(ends.iter().copied());
        (ends.len() > 1).then(|| {
            starts.zip(&ends).map(|(start, &end)| code[start..end].trim_ascii_end()).collect()
        })
    })
}

/// `operands` on as few lines as they fit on, from the column `start`.
fn filled(operands: &[&str], start: usize, indent: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for operand in operands {
        let column = if lines.len() > 1 { indent } else { start };
        match lines.last_mut() {
            Some(line) if column + line.len() + operand.len() < COLUMNS => {
                line.extend([" ", operand])
            }
            _ => lines.push((*operand).to_owned()),
        }
    }
    lines
}

/// `code` as lines, of which the first begins in the column `start` and the others have `indent`.
fn laid_out(code: &str, start: usize, indent: usize) -> String {
    if start + code.len() <= COLUMNS {
        return code.to_owned();
    }
    let Some(operands) = operands(code) else {
        // The longest bracket takes the break, and its lines begin where it opens.
        let places: Vec<_> = outside_brackets(code).chain([code.len()]).collect();
        let bracket =
            places.windows(2).max_by_key(|it| it[1] - it[0]).filter(|it| it[1] - it[0] > 2);
        return bracket.map_or(code.to_owned(), |bracket| {
            let (head, rest) = code.split_at(bracket[0] + 1);
            let column = start + head.len();
            if column <= COLUMNS / 2 {
                format!("{head}{}", laid_out(rest, column, column))
            } else {
                let column = indent.max(start) + if indent > start { 0 } else { 4 };
                format!("{head}\n{}{}", spaces(column), laid_out(rest, column, column))
            }
        });
    };
    // A list flows on, as do two lines of a sum. Other operands get a line each.
    let lines = filled(&operands, start, indent);
    let is_list =
        operands[0].ends_with(',') || operands.iter().all(|it| it.split(' ').count() <= 2);
    let is_short = lines.len() == 2 && lines.iter().all(|it| indent + it.len() <= COLUMNS);
    let is_choice = operands[0].ends_with(':');
    let lines = if !is_choice && (is_list || is_short) {
        lines.iter().map(String::as_str).collect()
    } else {
        operands
    };

    let laid = lines.iter().enumerate().map(|(index, line)| {
        let column = if index == 0 { start } else { indent };
        let margin = if index == 0 { String::new() } else { ["\n", spaces(column)].concat() };
        margin + &laid_out(line, column, column + 2)
    });
    laid.collect()
}

/// Adds `code`, from the column `start` on. Further lines have `indent`.
pub(super) fn push(text: &mut String, start: usize, indent: usize, code: &str) {
    push_line(text, start, &laid_out(code, start, indent));
}

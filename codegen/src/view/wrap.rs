//! Tidies generated SystemVerilog, whose line breaks and parentheses suit the largest block.

const COLUMNS: usize = 100;
/// Where a line of code may end, best first.
const BREAKS: [&[&str]; 4] = [&[" :"], &[" ||", " ?"], &[" &&", ","], &[" =", " <=", " |", " +"]];

/// The end of the best first part of `code`. One in the first half is a last resort.
fn break_in(code: &str, indent: usize) -> Option<usize> {
    let last_of = |marks: &[&str]| {
        let ends = marks.iter().filter_map(|mark| {
            code[..=COLUMNS].rfind(&format!("{mark} ")).map(|start| start + mark.len())
        });
        ends.max().filter(|&end| end > indent + 4)
    };
    let ends = BREAKS.map(last_of).into_iter().flatten();
    ends.clone().find(|&end| end > COLUMNS / 2).or(ends.max())
}

fn push_line(text: &mut String, line: &str, continuation: usize) {
    let indent = line.len() - line.trim_start().len();
    let (code, comment) = line.split_at(line.find("//").unwrap_or(line.len()));
    if line.len() > COLUMNS && !comment.is_empty() && !code.trim().is_empty() {
        *text += &format!("{:indent$}{comment}\n", "");
        push_line(text, code.trim_end(), continuation);
    } else if line.len() > COLUMNS
        && code.trim().is_empty()
        && let Some(end) = line[..=COLUMNS].rfind(' ')
    {
        let lead = ["// needs:", "// free:"]
            .into_iter()
            .find(|it| comment.starts_with(it))
            .unwrap_or("//");
        *text += &format!("{}\n", &line[..end]);
        push_line(text, &format!("{code}{lead}{}", &line[end..]), continuation);
    } else if let Some(end) = (code.len() > COLUMNS).then(|| break_in(code, indent)).flatten() {
        *text += &format!("{}\n", &code[..end]);
        push_line(text, &format!("{:continuation$}{}", "", code[end..].trim_start()), continuation);
    } else {
        *text += line;
        text.push('\n');
    }
}

/// `line` without the parentheses around a lone name, unless they are those of a call or a keyword.
fn without_idle_parentheses(line: &str) -> String {
    let (mut text, mut rest) = (String::new(), line);
    while let Some((before, after)) = rest.split_once('(') {
        text += before;
        let (inner, later) = after.split_once(')').unwrap_or_default();
        let name = inner.strip_prefix('!').filter(|_| !text.ends_with('!')).unwrap_or(inner);
        let is_name =
            !name.is_empty() && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
        let is_operand = text.trim_end().chars().last().is_none_or(|it| "=&|?:!(".contains(it));
        let (kept, left) = if is_name && is_operand && !text.contains("//") {
            (inner, later)
        } else {
            ("(", after)
        };
        text += kept;
        rest = left;
    }
    text + rest
}

/// The lines of `source`, where an assignment of two or three that fits on one is joined.
fn tidy_lines(source: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for line in source.lines() {
        lines.push(without_idle_parentheses(line.trim_end()));
        let earlier = lines.len().saturating_sub(3)..lines.len() - 1;
        let Some(first) =
            earlier.rev().find(|&it| lines[it].ends_with(" =") || lines[it].ends_with(" <="))
        else {
            continue;
        };
        let rest = lines[first + 1..].iter().map(|it| it.trim_start());
        let joined = rest.fold(lines[first].clone(), |all, it| all + " " + it);
        let is_one = joined.matches(';').count() == 1 && joined.matches('?').count() <= 1;
        if line.ends_with(';') && is_one && joined.len() <= COLUMNS && !joined.contains("//") {
            lines.truncate(first);
            lines.push(joined);
        }
    }
    lines
}

/// `source` within 100 columns, as far as its operators allow.
pub(crate) fn wrap(source: &str) -> String {
    let (mut text, mut is_continued, mut brace) = (String::new(), false, None);
    for line in &tidy_lines(source) {
        let (code, mut indent) = (line.trim_start(), line.len() - line.trim_start().len());
        // A concatenation of several lines is written without knowing how deep it stands.
        if let Some(outer) = brace {
            indent = if code.starts_with('}') { outer } else { outer + 2 };
        }
        if code.ends_with('{') || code.starts_with('}') {
            brace = code.ends_with('{').then_some(indent);
        }
        if code.is_empty() && text.ends_with("\n\n") {
            continue;
        }
        let line = &if code.is_empty() { String::new() } else { format!("{:indent$}{code}", "") };
        push_line(&mut text, line, if is_continued { indent } else { indent + 4 });
        is_continued = line.ends_with(['=', '&', '|', ':', '?']);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::wrap;

    #[test]
    fn only_idle_parentheses_and_line_breaks_go() {
        assert_eq!(wrap("assign a =\n    (b) || !(c) || !(!d);"), "assign a = b || !c || !(!d);\n");
        for kept in ["if (a) b <= f(c) + 3'(d);  // (e)", ".port (wire),", "a = (b || c) && d;"] {
            assert_eq!(wrap(kept).trim_end(), kept);
        }
    }
}

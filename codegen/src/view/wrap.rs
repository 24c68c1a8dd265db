//! Breaks the lines of generated SystemVerilog that come out too long.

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

/// `source` within 100 columns, as far as its operators allow.
pub(crate) fn wrap(source: &str) -> String {
    let (mut text, mut is_continued, mut brace) = (String::new(), false, None);
    for line in source.lines().map(str::trim_end) {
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

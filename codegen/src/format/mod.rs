//! Lays out generated SystemVerilog. A template cannot, since the length of a statement depends on
//! the block's features and name.

mod expression;
mod statement;
mod table;

pub(crate) use expression::outside_brackets;
use memchr::memchr_iter;

const COLUMNS: usize = 100;
/// The lists of a proof, which keep their label on every line.
const DIRECTIVES: [&str; 3] = ["// needs:", "// free:", "// given:"];

/// The code of `line` without its indent, and its comment.
pub(crate) fn split_comment(line: &str) -> (&str, &str) {
    let comment = memchr_iter(b'/', line.as_bytes()).find(|&start| line[start..].starts_with("//"));
    let (code, comment) = line.split_at(comment.unwrap_or(line.len()));
    (code.trim_ascii(), comment)
}

fn indent_of(line: &str) -> usize {
    line.len() - line.trim_ascii_start().len()
}

/// `count` spaces, or a line of them. Padding by `format!` would take a tenth of `generate`'s time.
fn spaces(count: usize) -> &'static str {
    const LINE: &str = match str::from_utf8(&[b' '; COLUMNS]) {
        Ok(line) => line,
        Err(_) => unreachable!(),
    };
    &LINE[..count.min(COLUMNS)]
}

fn push_line(text: &mut String, indent: usize, line: &str) {
    *text += spaces(indent);
    *text += line;
    text.push('\n');
}

/// Adds a paragraph of comments. What overflows a line of prose joins the next.
fn push_comment(text: &mut String, indent: usize, lines: &[&str]) {
    let [comment, later @ ..] = lines else { return };
    let lead_of =
        |line: &str| DIRECTIVES.into_iter().find(|it| line.starts_with(it)).unwrap_or("//");
    // A clause stays in one piece, and a number with the word before it.
    let last_gap = |line: &str| {
        let clause =
            line.rfind(" (TS ").filter(|&it| it > COLUMNS / 2 && !line[it..].contains(") "));
        clause.or(line.rmatch_indices(' ').map(|it| it.0).find(|&it| {
            !line[..it].ends_with("TS")
                && !comment[it + 1..].starts_with(|it: char| it.is_ascii_digit())
        }))
    };
    let lead = lead_of(comment);
    let Some(end) =
        comment.get(..=COLUMNS - indent).and_then(last_gap).filter(|&it| it > lead.len())
    else {
        push_line(text, indent, comment);
        return push_comment(text, indent, later);
    };
    let is_prose = |line: &str| lead_of(line) == "//" && line != "//" && !line.starts_with("//  ");
    let goes_on = lead == "//" && later.first().is_some_and(|next| is_prose(next));
    // No word is left alone on the last line.
    let is_orphan = !goes_on && lead == "//" && !comment[end + 1..].contains(' ');
    let end = last_gap(&comment[..end]).filter(|&it| is_orphan && it > lead.len()).unwrap_or(end);
    push_line(text, indent, &comment[..end]);
    let (next, later) = later.split_at(goes_on.into());
    let rest = format!("{lead}{}{}", &comment[end..], next.first().map_or("", |it| &it[2..]));
    push_comment(text, indent, &[&[rest.as_str()], later].concat());
}

/// A comment that does not fit behind its code goes above it.
fn push_code(text: &mut String, indent: usize, line: &str) {
    let (code, comment) = split_comment(line);
    if !comment.is_empty() && indent + line.len() <= COLUMNS {
        return push_line(text, indent, line);
    } else if !comment.is_empty() {
        push_comment(text, indent, &[comment]);
    }
    if !code.is_empty() {
        statement::push(text, indent, code);
    }
}

/// Adds the first statement of `lines`, and returns how many that has.
fn push_statement(text: &mut String, lines: &[&str]) -> usize {
    let chain = statement::first_chain(lines);
    let lines = &lines[..chain.iter().map(|it| it.len()).sum()];
    if let [first, terms @ .., last] = lines
        && first.ends_with('{')
        && terms.iter().all(|it| it.contains("//"))
    {
        push_code(text, indent_of(first), first.trim_ascii_start());
        table::push_terms(text, terms);
        push_line(text, 0, last);
    } else if lines.iter().any(|it| it.contains("//")) {
        // A comment belongs to its line, so these lines stay apart.
        let filled = lines.iter().filter(|it| !it.is_empty());
        filled.for_each(|it| push_code(text, indent_of(it), it.trim_ascii_start()));
    } else {
        let branches: Vec<_> = chain.into_iter().map(statement::joined).collect();
        statement::push_chain(text, indent_of(lines[0]), &branches);
    }
    lines.len()
}

/// `source` within 100 columns, as far as its operators allow.
pub(crate) fn format(source: &str) -> String {
    let lines: Vec<_> = source.lines().map(str::trim_ascii_end).collect();
    let (mut text, mut rest) = (String::with_capacity(source.len()), &lines[..]);
    while let [line, ..] = rest {
        let (indent, rows) = (indent_of(line), table::length(rest));
        let comments: Vec<_> = rest
            .iter()
            .map(|it| it.trim_ascii_start())
            .take_while(|it| it.starts_with("//"))
            .collect();
        let taken = if line.is_empty() {
            text.extend((!text.ends_with("\n\n")).then_some('\n'));
            1
        } else if !comments.is_empty() {
            push_comment(&mut text, indent, &comments);
            comments.len()
        } else if line.starts_with("  typedef enum ") {
            table::push_enum(&mut text, rest)
        } else if rows > 0 {
            table::push(&mut text, &rest[..rows]);
            rows
        } else {
            push_statement(&mut text, rest)
        };
        rest = &rest[taken..];
    }
    text
}

#[cfg(test)]
mod tests {
    use super::format;
    use crate::view::Module;
    use crate::{Design, render};

    /// `text`, where a `~` stands for 30 letters.
    fn stretched(text: &str) -> String {
        text.replace('~', &"x".repeat(30)) + "\n"
    }

    fn assert_layout(source: &str, expected: &str) {
        assert_eq!(format(&stretched(source)), stretched(expected));
        assert_eq!(format(&stretched(expected)), stretched(expected));
    }

    #[test]
    fn what_fits_on_one_line_is_joined() {
        assert_layout("assign a =\n    b ||\n    (c &&\n d);", "assign a = b || (c && d);");
        assert_layout("assign a = {\n  b, c\n};", "assign a = {b, c};");
    }

    #[test]
    fn a_line_breaks_at_its_weakest_operator() {
        assert_layout(
            "assign a = ~ && (~ || ~) && ~;",
            "assign a =\n    ~ &&\n    (~ || ~) &&\n    ~;",
        );
        assert_layout(
            "assign a = ~ ? (b ? ~ : c) : d || e ? ~ : ~;",
            "assign a =\n    ~ ? (b ? ~ : c) :\n    d || e ? ~ :\n    ~;",
        );
        assert_layout("assign a = !(~ || ~ || ~);", "assign a =\n    !(~ || ~ ||\n      ~);");
        assert_layout("assign a = {~, ~, ~};", "assign a = {\n  ~, ~, ~\n};");
    }

    #[test]
    fn a_statement_that_leaves_the_line_of_its_condition_gets_a_block() {
        assert_layout(
            "if (~ <= ~) ~ <= c;\nelse d <= e;",
            "if (~ <= ~) begin\n  ~ <= c;\nend else begin\n  d <= e;\nend",
        );
    }

    #[test]
    fn comments_stay_with_their_code() {
        assert_layout("a = b ? c :  // Why.\n    d;", "a = b ? c :  // Why.\n    d;");
        assert_layout("  ~ = ~;  // ~ and so on", "  // ~ and so on\n  ~ = ~;");
        assert_layout("// ~ ~ ~ and so\n// on.", "// ~ ~ ~ and\n// so on.");
        assert_layout("// ~ ~ ~ and so\n//\n// On.", "// ~ ~ ~\n// and so\n//\n// On.");
        assert_layout("// needs: ~ ~ ~", "// needs: ~ ~\n// needs: ~");
    }

    #[test]
    fn only_the_layout_of_a_block_changes() {
        let letters = |source: &str| -> String {
            let code = source.lines().map(|line| super::split_comment(line).0);
            code.flat_map(str::split_whitespace)
                .filter(|it| !["begin", "end"].contains(it))
                .collect()
        };
        let all =
            "[hardware]\nname = 'ST'\nfeatures = ['all']\ncells = 5\n[[cell]]\nduplex = 'fdd'";
        let design = Design::parse(all, "").unwrap();
        let children = render::children(&render::view_of(&design));
        for Module { name, source } in children.modules.iter().chain(&children.hierarchy.subsystems)
        {
            let text = format(source);
            assert_eq!(letters(&text), letters(source), "{name}");
            assert!(text.ends_with("\nendmodule\n"), "{name}");
        }
    }

    #[test]
    fn tables_line_up() {
        assert_layout(
            "logic    a;\n\nlogic [1:0] b;\nlogic c;",
            "logic a;\n\nlogic [1:0] b;\nlogic       c;",
        );
        assert_layout("a = {\n  bc, // 1\n  d // 0\n};", "a = {\n  bc,  // 1\n  d    // 0\n};");
        assert_eq!(
            format(&stretched("logic a;  // ~ ~ ~ and so on")),
            stretched("// ~ ~ ~ and\n// so on\nlogic a;")
        );
        assert_layout("logic a; // ~ ~\nlogic ~; // b", "logic a;  // ~ ~\nlogic ~;  // b");
        assert_layout(
            "  typedef enum logic {\n    A = 0, // a\n\n    // Then\n    BC = 1\n  } e;",
            "  typedef enum logic {\n    A  = 0,  // a\n\n    // Then\n    BC = 1\n  } e;",
        );
        assert_layout("  .ab(c),\n  .d(e)", "  .ab (c),\n  .d  (e)");
        assert_layout(
            "  input  logic [127:0] a_i,  // A.\n  output logic bc_o // B.",
            "  input  logic [127:0] a_i,  // A.\n  output logic         bc_o  // B.",
        );
    }
}

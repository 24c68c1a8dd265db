//! Removes what one template for every block leaves behind in a particular one.
//!
//! A template names each step of its logic. Without some feature a step can be a mere copy or a
//! constant, and with several cells it can be a register. No pass here changes any logic.

mod aliases;
mod lone_cell;
mod stages;
mod ties;

use crate::format::split_comment;
pub(crate) use lone_cell::with_lone_cell;
pub(crate) use ties::{Tie, take_ties};

/// `source` without its aliases, and with its pipeline stages named and gathered.
pub(crate) fn tidy(source: &str) -> String {
    stages::gathered(&aliases::removed(source))
}

pub(crate) fn is_in_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

pub(crate) fn is_port(name: &str) -> bool {
    name.ends_with("_i") || name.ends_with("_o")
}

/// The target and the value of `line`, if that is a whole continuous assignment.
fn assignment(line: &str) -> Option<(&str, &str)> {
    line.trim_ascii_start().strip_prefix("assign ")?.strip_suffix(';')?.split_once(" = ")
}

fn is_comment(line: &str) -> bool {
    line.trim_ascii_start().starts_with("//")
}

/// The lines of `source`, each with whether it declares members of a struct.
fn with_members(source: &str) -> impl Iterator<Item = (&str, bool)> {
    source.lines().scan(false, |is_inside, line| {
        *is_inside = line.starts_with("  typedef ") || *is_inside && !line.starts_with("  }");
        Some((line, *is_inside))
    })
}

/// Adds `line`, with each signal under the new name that `names` may have for it.
fn push_renamed(text: &mut String, line: &str, names: &[(&str, &str)]) {
    let code = &line.as_bytes()[..line.len() - split_comment(line).1.len()];
    let (mut start, mut copied) = (0, 0);
    for word in code.split(|&it| !is_in_name(it.into())) {
        if let Some((old, new)) = names.iter().find(|it| it.0.as_bytes() == word)
            && !line[..start].ends_with(['.', ':', '\''])
        {
            text.extend([&line[copied..start], new]);
            copied = start + old.len();
        }
        start += word.len() + 1;
    }
    text.extend([&line[copied..], "\n"]);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_tidied(source: &[&str], expected: &[&str]) {
        assert_eq!(tidy(&source.join("\n")).lines().collect::<Vec<_>>(), expected);
    }

    #[test]
    fn a_copy_gives_way_to_what_it_copies() {
        assert_tidied(
            &[
                "  logic [1:0] a, b, c;",
                "  assign a = b;",
                "  assign b = x_i;",
                "  assign c = a + s.a;  // a",
                "  assign y_o = c;",
                "  assign z_o = c;",
            ],
            &["  assign y_o = x_i + s.a;  // a", "  assign z_o = y_o;"],
        );
    }

    #[test]
    fn a_copy_stays_if_it_is_explained_or_is_of_another_type() {
        for source in [
            ["  logic a;", "  // Why.", "  assign a = x_i;"],
            ["  // Why.", "  logic a;", "  assign a = x_i;"],
            ["  grant_ext_t terms;", "  logic [7:0] a;", "  assign a = terms;"],
            ["  logic a_q;", "", "  assign a_o = a_q;"],
            ["  logic unused_a;", "", "  assign unused_a = x_i;"],
        ] {
            assert_tidied(&source, &source);
        }
    }

    #[test]
    fn a_constant_takes_the_place_of_its_wire_only_in_a_connection_or_a_listing() {
        let source = |usage| ["  logic a;", "  assign a = 1'b1;", usage];
        assert_tidied(&source("    .a_i(a),"), &["    .a_i(1'b1),"]);
        assert_tidied(&source("    a,  // [0] a"), &["    1'b1,  // [0] a"]);
        assert_tidied(&source("  assign y_o = a && x_i;"), &source("  assign y_o = a && x_i;"));
    }

    #[test]
    fn only_the_ports_of_a_lone_cell_are_renamed() {
        assert_eq!(
            with_lone_cell(
                "own_a_o = cells_b_i[1] + own_c + cell0_b_i; .own_d_i(shown_cells_i, all_tdd_i)"
            ),
            "pcell_a_o = pcell_b_i[1] + own_c + pcell_b_i; .own_d_i(shown_cells_i, is_tdd_i)"
        );
    }

    #[test]
    fn the_fields_of_a_lone_cell_become_inputs() {
        assert_eq!(
            with_lone_cell("a = staged.cp && staged_q.cp && settings.srs;  // Its settings. Yes."),
            "a = staged_cell_cp_i && staged_q.cp && cell_srs_i;  // Its settings. Yes."
        );
    }

    #[test]
    fn stages_are_named_as_registers_and_share_a_block() {
        assert_tidied(
            &[
                "  logic a, b;",
                "  always_ff @(posedge clk_i) {a, b} <= x_i;",
                "  always_ff @(posedge clk_i) y_o <=",
                "      a <= b;",
            ],
            &[
                "  logic a_q, b_q;",
                "  always_ff @(posedge clk_i) begin",
                "    {a_q, b_q} <= x_i;",
                "    y_o <=",
                "      a_q <= b_q;",
                "  end",
            ],
        );
    }

    #[test]
    fn only_a_constant_that_its_module_neither_reads_nor_explains_is_tied() {
        let ports = |names: &str| -> String {
            names.split(' ').map(|it| format!("  output logic {it}_o,\n")).collect()
        };
        let rest = "  assign b_o = 1'b0;\n  assign c_o = !b_o;\n  // Why.\n  assign d_o = 1'b1;\n";
        let source = format!("{});\n  assign a_o = 1'b1;\n{rest}", ports("a b c d"));
        let (left, ties) = take_ties("m", &source, |_| false);
        assert_eq!(
            ties,
            [Tie {
                module: "m".into(),
                logic: "logic".into(),
                wire: "a".into(),
                value: "1'b1".into()
            }]
        );
        assert_eq!(left, Some(format!("{});\n{rest}", ports("b c d"))));
        assert_eq!(take_ties("m", &source, |port| port == "a_o"), (Some(source), Vec::new()));
        assert_eq!(
            take_ties("m", &(ports("a") + ");\n  assign a_o = a_pkg::B;"), |_| false).0,
            None
        );
    }
}

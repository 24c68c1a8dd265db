//! Makes the coverage counters in Verilator's C++ cheap, without changing what they count.

use std::collections::{BTreeMap, BTreeSet};

use askama::Template;

const ROOT: &str = "vlSelf->";
/// In the name of the copy that Verilator keeps of a signal's last value.
const LAST_VALUE: &str = "__Vtogcov";

/// Verilator counts atomically, which one thread does not need, at five times the cost.
fn without_atomic(line: &str) -> String {
    match line.strip_suffix(".fetch_add(1, std::memory_order_relaxed);") {
        Some(counter) => format!("++reinterpret_cast<uint32_t&>({counter});\n"),
        None => format!("{line}\n"),
    }
}

/// The variables, or words of them, that `check` watches; none if one is local to its function.
fn watched(check: &str) -> Option<BTreeSet<String>> {
    let is_in_name = |it: char| it.is_ascii_alphanumeric() || "_->".contains(it);
    let mut variables = BTreeSet::new();
    let mut rest = check;
    while let Some(start) = rest.find(is_in_name) {
        let length = rest[start..].find(|it| !is_in_name(it))?;
        let (name, after) = rest[start..].split_at(length);
        let index = after.trim_start().strip_prefix('[').and_then(|it| it.split_once("U]"));
        let word = index.map(|(it, _)| it).filter(|it| it.parse::<u32>().is_ok());
        if name.starts_with(ROOT) && !name.contains(LAST_VALUE) {
            variables.insert(word.map_or(name.to_owned(), |word| format!("{name}[{word}]")));
        } else if name.contains("__") && !name.contains("->") {
            return None;
        }
        rest = after;
    }
    Some(variables)
}

/// The checks for toggles, by the variables that they watch.
///
/// Verilator tests every bit of the block in every clock, which takes fifty times as long as the
/// clock itself. Here a bit is tested only when its word has changed.
#[derive(Default, Template)]
#[template(path = "toggles.cpp.j2", escape = "none")]
pub(super) struct Toggles {
    checks: BTreeMap<BTreeSet<String>, BTreeSet<String>>,
}

impl Toggles {
    /// One of Verilator's files, with plain counters and without the checks that this can make.
    pub fn take_from(&mut self, text: &str) -> String {
        let (mut kept, mut statement) = (String::new(), String::new());
        for line in text.lines() {
            let is_in_if = !statement.is_empty() || line.starts_with("    if (");
            (if is_in_if { &mut statement } else { &mut kept }).push_str(&without_atomic(line));
            if is_in_if && (line == "    }" || line == "}") {
                let is_check =
                    statement.contains(LAST_VALUE) && statement.matches(';').count() == 2;
                match watched(&statement).filter(|_| is_check) {
                    Some(variables) => {
                        let check = statement.split_whitespace().collect::<Vec<_>>().join(" ");
                        self.checks.entry(variables).or_default().insert(check);
                    }
                    None => kept.push_str(&statement),
                }
                statement.clear();
            }
        }
        kept + &statement
    }

    fn variable_count(&self) -> usize {
        self.checks.keys().map(BTreeSet::len).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(operand: &str) -> String {
        format!(
            "    if ((2U & ({operand}\n       ^ vlSelf->top__DOT____Vtogcov__a))) {{\n        \
             vlSymsp->__Vcoverage[7].fetch_add(1, std::memory_order_relaxed);\n        \
             vlSelf->top__DOT____Vtogcov__a = {operand};\n    }}\n"
        )
    }

    #[test]
    fn a_check_moves_behind_the_word_that_it_watches() {
        let (mut toggles, check) = (Toggles::default(), check("vlSelf->top__DOT__a[3U]"));
        assert_eq!(
            toggles.take_from(&format!("before;\n{check}{check}after;")),
            "before;\nafter;\n"
        );
        let groups: Vec<_> =
            toggles.checks.iter().map(|(key, it)| (key.first(), it.len())).collect();
        assert_eq!(groups, [(Some(&"vlSelf->top__DOT__a[3]".to_owned()), 1)]);
    }

    #[test]
    fn a_check_of_a_local_variable_stays_and_counts() {
        let mut toggles = Toggles::default();
        let kept = toggles.take_from(&check("top__DOT__a"));
        assert!(kept.contains("++reinterpret_cast<uint32_t&>(        vlSymsp->__Vcoverage[7]);"));
        assert!(toggles.checks.is_empty());
    }
}

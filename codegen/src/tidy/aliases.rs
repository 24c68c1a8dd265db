//! A wire that only copies a signal gives way to that, and one that only feeds an output to the output.
//! So does a constant that is only a port's value, or a field of a word.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ties::is_constant;
use super::{assignment, is_comment, is_in_name, is_port, push_renamed, with_members};
use crate::format::split_comment;

/// The type and the names of `line`, if that declares plain signals and has no comment.
fn declaration(line: &str) -> Option<(&str, &str)> {
    let rest = line.trim_ascii_start().strip_prefix("logic ")?.strip_suffix(';')?;
    let names = rest.strip_prefix('[').map_or(Some(rest), |it| Some(it.split_once("] ")?.1))?;
    Some((&line[..line.len() - names.len() - 1], names.trim_ascii_start()))
}

/// Whether the one use of `name` is a whole connection, or a whole line of a concatenation.
fn is_only_passed_on(name: &str, lines: &[(&str, bool)]) -> bool {
    let mentions = lines.iter().filter(|it| it.0.contains(name)).map(|it| split_comment(it.0).0);
    let mentions = mentions.filter(|code| code.split(|it| !is_in_name(it)).any(|it| it == name));
    let is_own =
        |code: &str| code.starts_with("logic ") || assignment(code).is_some_and(|it| it.0 == name);
    match Vec::from_iter(mentions.filter(|it| !is_own(it)).map(|it| it.trim_end_matches(',')))[..] {
        [code] => code == name || code.starts_with('.') && code.ends_with(&format!("({name})")),
        _ => false,
    }
}

/// What takes the place of each alias, and the numbers of the lines that assign them.
fn aliases<'a>(lines: &[(&'a str, bool)]) -> (Vec<(&'a str, &'a str)>, Vec<usize>) {
    let is_explained = |number: usize| number > 0 && is_comment(lines[number - 1].0);
    let (mut locals, mut spare, mut copies) =
        (FxHashSet::default(), FxHashSet::default(), Vec::new());
    for (number, &(line, is_member)) in lines.iter().enumerate() {
        if let Some((_, names)) = declaration(line).filter(|_| !is_member) {
            locals.extend(names.split(", "));
            let is_kept = is_explained(number) && !names.contains(',');
            spare.extend(names.split(", ").filter(|it| !is_kept && !it.starts_with("unused")));
        } else if let Some(copy) = assignment(line).filter(|it| !it.1.contains([' ', '[', '!'])) {
            copies.extend((!is_explained(number)).then_some((number, copy)));
        }
    }
    let is_plain = |name: &str| name.chars().all(is_in_name);
    copies.retain(|&(_, (name, value))| match is_constant(value) {
        true => spare.contains(name) && is_only_passed_on(name, lines),
        false => is_plain(value) && (is_port(value) || locals.contains(value)),
    });

    let (inward, outward): (Vec<_>, _) = copies.into_iter().partition(|it| spare.contains(it.1.0));
    let mut names: FxHashMap<_, _> = inward.iter().map(|it| it.1).collect();
    let mut numbers: Vec<_> = inward.iter().map(|it| it.0).collect();
    let origin = |names: &FxHashMap<_, _>, name| {
        std::iter::successors(Some(name), |it| names.get(it).copied()).last().unwrap_or(name)
    };
    for (number, (output, value)) in outward {
        let wire: &str = origin(&names, value);
        if is_port(output) && is_plain(output) && spare.contains(wire) && !wire.ends_with("_q") {
            names.insert(wire, output);
            numbers.push(number);
        }
    }
    (names.keys().map(|&alias| (alias, origin(&names, alias))).collect(), numbers)
}

pub(super) fn removed(source: &str) -> String {
    let lines: Vec<_> = with_members(source).collect();
    let (names, numbers) = aliases(&lines);
    if names.is_empty() {
        return source.to_owned();
    }
    let mut text = String::with_capacity(source.len());
    for (number, &(line, is_member)) in lines.iter().enumerate() {
        if is_member {
            text.extend([line, "\n"]);
        } else if let Some((logic, declared)) = declaration(line) {
            let left: Vec<_> = declared
                .split(", ")
                .filter(|it| names.iter().all(|alias| alias.0 != *it))
                .collect();
            if !left.is_empty() {
                text.extend([logic, &left.join(", "), ";\n"]);
            }
        } else if !numbers.contains(&number) {
            push_renamed(&mut text, line, &names);
        }
    }
    text
}

//! An output that is a constant or a copy of another port leaves its module. The inputs that it fed are
//! tied to that constant or wire.

use super::{assignment, is_comment, is_in_name, is_port};
use crate::view::port_in;

/// A wire that is a constant or another wire in this block.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Tie {
    /// The module that would drive it.
    pub module: String,
    pub logic: String,
    pub wire: String,
    /// The constant, or the port that has the other wire.
    pub value: String,
}

pub(super) fn is_constant(value: &str) -> bool {
    let Some((before, name)) = value.split_once('\'').or(value.split_once("::")) else {
        return false;
    };
    // Icarus takes a `'0` in a port connection for one bit.
    let is_number = before.parse::<u32>().is_ok();
    (is_number || before.ends_with("_pkg") && before.chars().all(is_in_name))
        && name.chars().all(is_in_name)
}

/// Whether `value` is a port with a wire of the same name.
fn is_wire(value: &str) -> bool {
    let is_of_cells = value.starts_with("cell0_") || value.starts_with("cells_");
    is_port(value) && value.chars().all(is_in_name) && !is_of_cells
}

/// The `source` of `module` without such outputs, unless it is left with none, and their ties.
///
/// An assignment that has a comment of its own stays, as does one with a port that `is_kept`.
pub(crate) fn take_ties(
    module: &str,
    source: &str,
    is_kept: impl Fn(&str) -> bool,
) -> (Option<String>, Vec<Tie>) {
    let lines: Vec<_> = source.lines().collect();
    let (mut ties, mut taken) = (Vec::new(), Vec::new());
    for (number, line) in lines.iter().enumerate().skip(1) {
        let is_plain = |value| is_constant(value) || is_wire(value) && !is_kept(value);
        let Some((port, value)) = assignment(line).filter(|it| is_plain(it.1)) else { continue };
        let mentions = || source.split(|it| !is_in_name(it)).filter(|&it| it == port).count();
        let Some(wire) = port.strip_suffix("_o") else { continue };
        if is_kept(port) || is_comment(lines[number - 1]) || mentions() != 2 {
            continue;
        }
        let mut ports = lines.iter().enumerate().filter_map(|(at, it)| Some((at, port_in(it)?)));
        if let Some((at, (logic, _))) = ports.find(|it| it.1.1 == port) {
            ties.push(Tie {
                module: module.to_owned(),
                logic: logic.to_owned(),
                wire: wire.to_owned(),
                value: value.to_owned(),
            });
            taken.extend([at, number]);
        }
    }
    if ties.is_empty() {
        return (Some(source.to_owned()), ties);
    }
    let left = lines.iter().enumerate().filter(|it| !taken.contains(&it.0));
    let text: String = left.flat_map(|(_, line)| [line, "\n"]).collect();
    (text.contains("  output ").then_some(text), ties)
}

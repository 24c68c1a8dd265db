//! Port lists. A template declares only its outputs; each `x_i` that it uses becomes an input.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::subsystems::group_of;
use super::{BlockView, Netlist, logic};
use crate::format::split_comment;
use crate::ports::ports_in;
use crate::tidy::{Tie, is_port};

/// The inputs from one source have a heading if they are this many.
const HEADED_INPUTS: usize = 5;

/// The inputs that a block offers to its modules, by name.
pub(crate) struct Inputs(FxHashMap<String, Input>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Input {
    /// The rank and the heading of its source's group, unless that is a port of the block.
    source: Option<(usize, &'static str)>,
    place: usize,
    line: String,
}

/// The type and the name in a line such as `input logic [6:0] rb_start_i, // comment`.
pub(crate) fn port_in(line: &str) -> Option<(&str, &str)> {
    let declaration = split_comment(line).0.trim_end_matches(',');
    let rest = declaration.strip_prefix("input ").or(declaration.strip_prefix("output "))?;
    let (logic, name) = rest.trim().rsplit_once(' ')?;
    Some((logic.trim_end(), name))
}

/// The lines of `source` up to the end of its port list.
pub(super) fn head_of(source: &str) -> impl Iterator<Item = &str> {
    source.lines().take_while(|line| *line != ");")
}

pub(super) fn top_level_ports(b: &BlockView) -> impl Iterator<Item = (&'static str, u32)> {
    [("clk_i", 1)].into_iter().chain(ports_in(b.hardware).map(|port| (port.name, port.width)))
}

/// The names of ports that `source` uses, except those of its own instances.
pub(crate) fn port_names_in(source: &str) -> impl Iterator<Item = &str> {
    // What stands before a parenthesis is a call, or the port of an instance.
    let names = source.lines().map(|line| split_comment(line).0).flat_map(|code| {
        let is_part = |letter: &u8| letter.is_ascii_alphanumeric() || matches!(letter, b'_' | b'(');
        let words = code.as_bytes().split(move |it| !is_part(it));
        words.filter(|word| matches!(word.last(), Some(b'i' | b'o'))).flat_map(str::from_utf8)
    });
    let names = names.map(|word| word.rsplit_once('(').map_or(word, |(_, argument)| argument));
    names.filter(|name| is_port(name) || name.ends_with("_ni"))
}

impl Inputs {
    /// The ports of the block `b`, the wires of `netlist` and those of `ties`.
    pub fn of(netlist: &Netlist, ties: &[Tie], b: &BlockView) -> Self {
        let mut inputs = Self(FxHashMap::default());
        for (port, width) in top_level_ports(b) {
            inputs.add(None, &logic(width), port.to_owned());
        }
        let wires = netlist.instances.iter().flat_map(|instance| {
            instance.wires.iter().map(|it| (instance.module.as_str(), &it.logic, &it.name))
        });
        for (module, logic, wire) in
            wires.chain(ties.iter().map(|it| (&*it.module, &it.logic, &it.wire)))
        {
            let source = group_of(module);
            inputs.add(source, logic, format!("{wire}_i"));
            if let Some(name) = wire.strip_prefix("cells_") {
                let slice = b.one_cell_of(logic);
                inputs.add(source, &slice, format!("own_{name}_i"));
                inputs.add(source, &slice, format!("cell0_{name}_i"));
            }
        }
        inputs
    }

    fn add(&mut self, source: Option<(usize, &'static str)>, logic: &str, port: String) {
        let place = self.0.len();
        let input = |port: &_| Input { source, place, line: format!("  input  {logic} {port},\n") };
        self.0.entry(port).or_insert_with_key(input);
    }

    /// `source` with an input for each of these that it uses and does not declare.
    pub fn declare_in(&self, source: &str) -> String {
        let mut wanted: BTreeSet<_> =
            port_names_in(source).filter_map(|it| self.0.get(it)).collect();
        for declared in head_of(source).filter_map(|line| self.0.get(port_in(line)?.1)) {
            wanted.remove(declared);
        }
        let (head, rest) = source.split_once(" (\n").expect("every module has a port list");
        let (mut text, wanted) = (format!("{head} (\n"), Vec::from_iter(wanted));
        let groups = wanted.chunk_by(|a, b| a.source == b.source);
        let (headed, others): (Vec<_>, Vec<_>) = groups.partition(|it| {
            it[0].source.is_some() && (HEADED_INPUTS..wanted.len()).contains(&it.len())
        });
        text.extend(others.concat().iter().map(|it| it.line.as_str()));
        for group in &headed {
            let gap = if text.ends_with("(\n") { "" } else { "\n" };
            text.extend([gap, "  // ", group[0].source.unwrap_or_default().1, "\n"]);
            text.extend(group.iter().map(|it| it.line.as_str()));
        }
        text.extend((!headed.is_empty()).then_some("\n"));
        let end = head_of(rest).map(|line| line.len() + 1).sum();
        let (outputs, body) = rest.split_at(end);
        text += outputs;
        text.truncate(text.trim_end().len());
        // Which port is the last depends on the features, so a template may end each with a comma.
        let start = text.rfind('\n').map_or(0, |it| it + 1);
        if let (code, Some(comma)) = (split_comment(&text[start..]).0, text[start..].find(','))
            && code.ends_with(',')
        {
            text.remove(start + comma);
        }
        text + "\n" + body
    }
}

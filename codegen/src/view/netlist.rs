//! Wires the block from the names in its modules.
//!
//! An output `x_o` drives every `x_i` through the wire `x`, and a port with the name of a top-level
//! port is that port. A template declares only its outputs; each `x_i` that it uses becomes an input.
//! A module with the parameter `CELL` exists once for each cell, where `own_x` is that cell's slice of
//! the vector `cells_x`. In any module `cell0_x` is the primary cell's slice.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::layout::braced;
use super::{BlockView, logic};
use crate::format::split_comment;
use crate::ports::ports_in;
use crate::tidy::Tie;

/// A child of the top module.
#[derive(Clone)]
pub(crate) struct Module {
    /// Its name after the block's prefix.
    pub name: &'static str,
    pub source: String,
}

pub(crate) struct Netlist<'a> {
    pub instances: Vec<Instance>,
    b: &'a BlockView<'a>,
    ties: Vec<Tie>,
}

/// By its name, the place of each possible input in a port list, and the line that declares it.
pub(crate) struct Inputs(HashMap<String, (usize, String)>);

pub(crate) struct Instance {
    pub module: &'static str,
    pub is_per_cell: bool,
    /// The type and the name of each wire that it drives.
    pub wires: Vec<(String, String)>,
    /// Likewise for each that it reads.
    reads: Vec<(String, String)>,
    /// Each port, and what it is connected to.
    pub connections: Vec<(String, String)>,
}

/// The type and the name in a line such as `input logic [6:0] rb_start_i, // comment`.
pub(crate) fn port_in(line: &str) -> Option<(&str, &str)> {
    let declaration = split_comment(line).0.trim_end_matches(',');
    let rest = declaration.strip_prefix("input ").or(declaration.strip_prefix("output "))?;
    let (logic, name) = rest.trim().rsplit_once(' ')?;
    Some((logic.trim_end(), name))
}

fn ports_of(source: &str) -> impl Iterator<Item = (&str, &str)> {
    source.lines().take_while(|line| *line != ");").filter_map(port_in)
}

fn top_level_ports(b: &BlockView) -> impl Iterator<Item = (&'static str, u32)> {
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
    names.filter(|name| name.ends_with("_i") || name.ends_with("_o") || name.ends_with("_ni"))
}

impl Inputs {
    /// `source` with an input for each of these that it uses and does not declare.
    pub fn declare_in(&self, source: &str) -> String {
        let mut wanted: BTreeSet<_> =
            port_names_in(source).filter_map(|it| self.0.get(it)).collect();
        for declared in ports_of(source).filter_map(|(_, port)| self.0.get(port)) {
            wanted.remove(declared);
        }
        let lines: String = wanted.into_iter().map(|(_, line)| line.as_str()).collect();
        let (head, rest) = source.split_once(" (\n").expect("every module has a port list");
        let mut text = format!("{head} (\n{lines}{rest}");
        // Which port is the last depends on the features, so a template may end each with a comma.
        let ports = &text[..text.find("\n);").expect("every port list ends")];
        let start = ports.rfind('\n').map_or(0, |it| it + 1);
        if let (code, Some(comma)) = (split_comment(&ports[start..]).0, ports[start..].find(','))
            && code.ends_with(',')
        {
            text.remove(start + comma);
        }
        text
    }

    fn add(&mut self, logic: &str, port: String) {
        let place = self.0.len();
        self.0
            .entry(port)
            .or_insert_with_key(|port| (place, format!("  input  {logic} {port},\n")));
    }
}

impl<'a> Netlist<'a> {
    /// The netlist of `modules` in the block `b`, which has these constants.
    pub fn of(modules: &[Module], ties: &[Tie], b: &'a BlockView<'a>) -> Self {
        let outer: &HashSet<_> = &top_level_ports(b).map(|(name, _)| name).collect();
        let instances = modules.iter().map(|it| Instance::of(it, b, outer).tied_to(ties));
        Self { instances: instances.collect(), b, ties: ties.to_vec() }
    }

    /// The inputs that it offers to a module.
    pub fn inputs(&self) -> Inputs {
        let mut inputs = Inputs(HashMap::new());
        for (port, width) in top_level_ports(self.b) {
            inputs.add(&logic(width), port.to_owned());
        }
        let wires =
            self.instances.iter().flat_map(|it| &it.wires).map(|(logic, wire)| (logic, wire));
        for (logic, wire) in wires.chain(self.ties.iter().map(|it| (&it.logic, &it.wire))) {
            inputs.add(logic, format!("{wire}_i"));
            if let Some(name) = wire.strip_prefix("cells_") {
                let slice = self.b.one_cell_of(logic);
                inputs.add(&slice, format!("own_{name}_i"));
                inputs.add(&slice, format!("cell0_{name}_i"));
            }
        }
        inputs
    }

    fn wires(&self, side: fn(&Instance) -> &[(String, String)]) -> BTreeMap<&String, &String> {
        self.instances.iter().flat_map(side).map(|(logic, name)| (name, logic)).collect()
    }

    /// The type and the name of each wire that is read and not driven.
    pub fn undriven(&self) -> Vec<(String, String)> {
        let (driven, read) = (self.wires(|it| &it.wires), self.wires(|it| &it.reads));
        let undriven = read.into_iter().filter(|(name, _)| !driven.contains_key(name));
        undriven.map(|(name, logic)| (logic.clone(), name.clone())).collect()
    }

    /// The wires that are driven and not read, as one concatenation, if there are any.
    pub fn unread(&self) -> Option<String> {
        let (driven, read) = (self.wires(|it| &it.wires), self.wires(|it| &it.reads));
        let unread: Vec<_> =
            driven.into_keys().filter(|it| !read.contains_key(it)).cloned().collect();
        (!unread.is_empty()).then(|| braced(&unread))
    }
}

impl Instance {
    /// `outer` has the ports of the top module.
    fn of(module: &Module, b: &BlockView, outer: &HashSet<&str>) -> Self {
        let (mut wires, mut reads, mut connections) = (Vec::new(), Vec::new(), Vec::new());
        for (logic, port) in ports_of(&module.source) {
            let (bare, nets) = match port.split_at(port.len() - 2) {
                (bare, "_o") => (bare, &mut wires),
                (bare, _) => (bare, &mut reads),
            };
            let net = if outer.contains(port) {
                port.to_owned()
            } else if let Some(name) = bare.strip_prefix("own_") {
                nets.push((b.all_cells_of(logic), format!("cells_{name}")));
                b.slice(&format!("cells_{name}"), logic, "index")
            } else if let Some(name) = bare.strip_prefix("cell0_") {
                // With several cells this leaves the rest of the vector unread.
                nets.extend((!b.aggregates).then(|| (logic.to_owned(), format!("cells_{name}"))));
                b.slice(&format!("cells_{name}"), logic, "0")
            } else {
                nets.push((logic.to_owned(), bare.to_owned()));
                bare.to_owned()
            };
            connections.push((port.to_owned(), net));
        }
        let is_per_cell = module.source.contains("parameter logic [2:0] CELL");
        Self { module: module.name, is_per_cell, wires, reads, connections }
    }

    fn tied_to(mut self, ties: &[Tie]) -> Self {
        for Tie { wire, value, .. } in ties {
            self.reads.retain(|it| it.1 != *wire);
            let nets = self.connections.iter_mut().map(|it| &mut it.1);
            nets.filter(|net| *net == wire).for_each(|net| net.clone_from(value));
        }
        self
    }
}

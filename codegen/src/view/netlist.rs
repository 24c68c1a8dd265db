//! Wires the block from the names in its modules.
//!
//! An output `x_o` drives every `x_i` through the wire `x`, and a port with the name of a top-level
//! port is that port. A template declares only its outputs; each `x_i` that it uses becomes an input.
//! A module with the parameter `CELL` exists once for each cell, where `own_x` means `cell0_x` and
//! so on.

use std::collections::{BTreeMap, BTreeSet};

use super::layout::braced;
use super::logic;
use crate::ports::{InputPins, OutputPins, Port};

/// The name of a module after the block's prefix, and its source.
pub(crate) type Module = (&'static str, String);

pub(crate) struct Netlist {
    pub instances: Vec<Instance>,
}

pub(crate) struct Instance {
    pub module: &'static str,
    pub name: String,
    pub cell: Option<usize>,
    /// The type and the name of each wire that it drives.
    pub wires: Vec<(String, String)>,
    /// Likewise for each that it reads.
    reads: Vec<(String, String)>,
    /// Each port, padded, and what it is connected to.
    pub connections: Vec<(String, String)>,
}

/// The type and the name in a line such as `input logic [6:0] rb_start_i, // comment`.
fn port_in(line: &str) -> Option<(String, &str)> {
    let declaration = code_of(line).trim().trim_end_matches(',');
    let rest = declaration.strip_prefix("input ").or(declaration.strip_prefix("output "))?;
    let (logic, name) = rest.trim().rsplit_once(' ')?;
    Some((format!("{:13}", logic.trim_end()), name))
}

fn code_of(line: &str) -> &str {
    line.split("//").next().unwrap_or(line)
}

fn ports_of(source: &str) -> impl Iterator<Item = (String, &str)> {
    source.lines().take_while(|line| *line != ");").filter_map(port_in)
}

fn top_level_ports() -> impl Iterator<Item = (&'static str, u32)> {
    let ports = InputPins::PORTS.iter().chain(OutputPins::PORTS);
    [("clk_i", 1)].into_iter().chain(ports.map(|&Port { name, width, .. }| (name, width)))
}

/// The names that `source` uses, except those of the ports of its own instances.
fn names_in(source: &str) -> BTreeSet<&str> {
    let is_part = |letter: char| letter.is_ascii_alphanumeric() || "_.(".contains(letter);
    let words = source.lines().flat_map(|line| code_of(line).split(move |it| !is_part(it)));
    let calls = words.flat_map(|word| word.split_inclusive('('));
    calls.filter(|word| !word.ends_with('(')).map(|word| word.trim_start_matches('.')).collect()
}

impl Netlist {
    /// The netlist of `modules` in a block of `cells` cells.
    pub fn of(modules: &[Module], cells: usize) -> Self {
        let instances = modules.iter().flat_map(|(module, source)| {
            let is_per_cell = source.contains("parameter logic [2:0] CELL");
            let copies = 0..if is_per_cell { cells } else { 1 };
            copies.map(move |cell| Instance::of(module, source, is_per_cell.then_some(cell)))
        });
        Self { instances: instances.collect() }
    }

    /// `source` with an input for each signal of this netlist that it uses and does not declare.
    pub fn with_inputs(&self, source: &str) -> String {
        let mut wanted = names_in(source);
        ports_of(source).for_each(|(_, port)| _ = wanted.remove(port));
        let mut lines = String::new();
        let mut declare = |logic: &str, port: &str| {
            if wanted.remove(port) {
                lines += &format!("  input  {} {port},\n", format_args!("{logic:12}"));
            }
        };
        top_level_ports().for_each(|(port, width)| declare(&logic(width), port));
        for (logic, wire) in self.instances.iter().flat_map(|instance| &instance.wires) {
            declare(logic.trim_end(), &format!("{wire}_i"));
            declare(logic.trim_end(), &format!("{}_i", wire.replace("cell0_", "own_")));
        }
        let (head, rest) = source.split_once(" (\n").expect("every module has a port list");
        let mut text = format!("{head} (\n{lines}{rest}");
        // Which port is the last depends on the features, so a template may end each with a comma.
        let end = text.find(",\n);");
        end.into_iter().for_each(|comma| _ = text.remove(comma));
        text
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
    fn of(module: &'static str, source: &str, cell: Option<usize>) -> Self {
        let number = cell.map(|cell| cell.to_string()).unwrap_or_default();
        let name = module.replace("cell_", &format!("cell{number}_"));
        let (mut wires, mut reads, mut connections) = (Vec::new(), Vec::new(), Vec::new());
        let longest = ports_of(source).map(|(_, port)| port.len()).max().unwrap_or(0);
        for (logic, port) in ports_of(source) {
            let mut net = port.to_owned();
            if top_level_ports().all(|(name, _)| name != port) {
                net.truncate(port.len() - 2);
                if let Some(rest) = net.strip_prefix("own_") {
                    net = format!("cell{number}_{rest}");
                }
                let nets = if port.ends_with("_o") { &mut wires } else { &mut reads };
                nets.push((logic, net.clone()));
            }
            connections.push((format!("{port:longest$}"), net));
        }
        Self { module, name, cell, wires, reads, connections }
    }
}

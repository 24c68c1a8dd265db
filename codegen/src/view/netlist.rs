//! Wires modules together by the names of their ports.
//!
//! An output `x_o` drives every `x_i` through the wire `x`, and a port with the name of a top-level
//! port is that port. A module with the parameter `CELL` exists once for each cell, where `own_x` is
//! that cell's slice of the vector `cells_x`. In any module `cell0_x` is the primary cell's slice.
//! A block of one cell has `pcell_x` for all three.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::BlockView;
use super::inputs::{head_of, port_in, top_level_ports};
use super::layout::braced;
use super::subsystems::group_of;
use crate::halves::map_in_halves;
use crate::tidy::Tie;

/// A module that is wired by name.
#[derive(Clone)]
pub(crate) struct Module {
    /// Its name after the block's prefix.
    pub name: String,
    pub source: String,
}

/// The inside of a module that has nothing but instances.
pub(crate) struct Netlist {
    pub instances: Vec<Instance>,
}

#[derive(Clone)]
pub(crate) struct Wire {
    pub logic: String,
    pub name: String,
}

pub(crate) struct Instance {
    pub module: String,
    /// The outputs of the enclosing module that it drives, unless that is the top one.
    pub outputs: Vec<Wire>,
    pub is_per_cell: bool,
    /// The wires that it drives.
    pub wires: Vec<Wire>,
    pub connections: Vec<Connection>,
}

pub(crate) struct Connection {
    pub port: String,
    /// A wire, a port of the enclosing module or a constant.
    pub net: String,
    /// The cell's part of that.
    pub slice: String,
    /// The type of the whole net.
    pub logic: String,
    pub(super) is_wire: bool,
}

impl Connection {
    pub(super) fn is_input(&self) -> bool {
        !self.port.ends_with("_o")
    }
}

impl Netlist {
    /// The netlist of `modules` in the block `b`, which has these `ties`.
    pub fn of(modules: &[Module], ties: &[Tie], b: &BlockView) -> Self {
        let outer: &FxHashSet<_> = &top_level_ports(b).map(|(name, _)| name).collect();
        Self { instances: map_in_halves(modules, |it| Instance::of(it, b, outer).tied_to(ties)) }
    }

    /// The same inside a subsystem, which has an output for each wire that `is_read_outside`.
    pub(super) fn enclosed(mut self, is_read_outside: impl Fn(&str) -> bool) -> Self {
        let driven: FxHashSet<_> = self.wires().map(|it| it.name.clone()).collect();
        for instance in &mut self.instances {
            for it in &mut instance.connections {
                if !it.is_wire && !it.is_input() {
                    let (logic, name) = (it.logic.clone(), it.net.clone());
                    instance.outputs.push(Wire { logic, name });
                } else if it.is_wire && driven.contains(&it.net) {
                    it.net += if is_read_outside(&it.net) { "_o" } else { "" };
                } else if it.is_wire && it.port.starts_with("cell0_") {
                    (it.net, it.slice) = (it.port.clone(), String::new());
                } else if it.is_wire {
                    it.net += "_i";
                }
            }
            let exported = instance.wires.extract_if(.., |it| is_read_outside(&it.name));
            instance.outputs.extend(exported.map(|it| Wire { name: it.name + "_o", ..it }));
        }
        self
    }

    /// Its instances by group, each with a heading unless all are of one.
    pub fn sections(&self) -> Vec<(Option<&'static str>, &[Instance])> {
        let heading = |it: &Instance| group_of(&it.module).map(|(_, heading)| heading);
        let sections = self.instances.chunk_by(|a, b| heading(a) == heading(b));
        sections
            .map(|it| (heading(&it[0]).filter(|_| it.len() < self.instances.len()), it))
            .collect()
    }

    /// The wires that it declares.
    pub fn wires(&self) -> impl Iterator<Item = &Wire> {
        self.instances.iter().flat_map(|it| &it.wires)
    }

    fn inputs(&self) -> impl Iterator<Item = &Connection> {
        self.instances
            .iter()
            .flat_map(|it| &it.connections)
            .filter(|it| it.is_wire && it.is_input())
    }

    /// The name and the type of each wire that is read and not driven.
    pub fn undriven(&self) -> BTreeMap<String, String> {
        let driven: FxHashSet<_> = self.wires().map(|it| &it.name).collect();
        let undriven = self.inputs().filter(|it| !driven.contains(&it.net));
        undriven.map(|it| (it.net.clone(), it.logic.clone())).collect()
    }

    /// The wires that are not read whole, as one concatenation, if there are any. Those that the
    /// assertions of `b` read come first, and then the others.
    pub fn unread(&self, b: &BlockView) -> [Option<String>; 2] {
        let whole = self.inputs().filter(|it| !it.port.starts_with("cell0_"));
        let read: FxHashSet<_> = whole.map(|it| &it.net).collect();
        let unread = self.wires().map(|it| &it.name).filter(|it| !read.contains(it)).cloned();
        let (observed, others): (Vec<_>, _) = unread.partition(|it| b.is_read(it));
        [observed, others].map(|names| (!names.is_empty()).then(|| braced(&names)))
    }
}

impl Instance {
    /// `outer` has the ports of the top module.
    fn of(module: &Module, b: &BlockView, outer: &FxHashSet<&str>) -> Self {
        let (mut wires, mut connections) = (Vec::new(), Vec::new());
        for line in head_of(&module.source) {
            let Some((logic, port)) = port_in(line) else { continue };
            let (bare, is_wire) = (&port[..port.len() - 2], !outer.contains(port));
            let of_cell = |prefix, index| Some((bare.strip_prefix(prefix)?, index));
            let (net, slice, logic) = match of_cell("own_", "index").or(of_cell("cell0_", "0")) {
                Some((name, index)) => {
                    (format!("cells_{name}"), b.slice("", logic, index), b.all_cells_of(logic))
                }
                None => (if is_wire { bare } else { port }.into(), String::new(), logic.into()),
            };
            let connection = Connection { port: port.to_owned(), net, slice, logic, is_wire };
            if is_wire && !connection.is_input() {
                wires.push(Wire { logic: connection.logic.clone(), name: connection.net.clone() });
            }
            connections.push(connection);
        }
        Self {
            module: module.name.clone(),
            outputs: Vec::new(),
            is_per_cell: head_of(&module.source)
                .any(|it| it.contains("parameter logic [2:0] CELL")),
            wires,
            connections,
        }
    }

    fn tied_to(mut self, ties: &[Tie]) -> Self {
        for connection in &mut self.connections {
            while let Some(tie) = ties.iter().find(|it| it.wire == connection.net) {
                let wire = tie.value.strip_suffix("_i").or(tie.value.strip_suffix("_o"));
                connection.net = wire.unwrap_or(&tie.value).to_owned();
                connection.is_wire = wire.is_some();
                connection.slice.clear();
            }
        }
        self
    }
}

//! Wires the top module from the port lists of its children.
//!
//! A child's output `x_o` drives every input `x_i` through the wire `x`. A child's port that has
//! the name of a top-level port is that port. So adding a signal touches only its two ends.

use std::collections::BTreeSet;

use crate::ports::{InputPins, OutputPins};

pub(crate) struct Netlist {
    pub instances: Vec<Instance>,
}

pub(crate) struct Instance {
    pub module: &'static str,
    /// The type and the name of each wire that it drives.
    pub wires: Vec<(String, String)>,
    /// Likewise for each that it reads.
    reads: Vec<(String, String)>,
    /// Each port, padded, and what it is connected to.
    pub connections: Vec<(String, String)>,
}

/// The type and the name in a line such as `input logic [6:0] rb_start_i, // comment`.
fn port_in(line: &str) -> Option<(String, &str)> {
    let declaration = line.split("//").next()?.trim().trim_end_matches(',');
    let rest = declaration.strip_prefix("input ").or(declaration.strip_prefix("output "))?;
    let (logic, name) = rest.trim().rsplit_once(' ')?;
    Some((format!("{:13}", logic.trim_end()), name))
}

fn is_top_level(port: &str) -> bool {
    port == "clk_i" || InputPins::PORTS.iter().chain(OutputPins::PORTS).any(|it| it.name == port)
}

impl Netlist {
    /// The type and the name of each wire that is read and not driven.
    pub fn undriven(&self) -> Vec<(String, String)> {
        let driven: BTreeSet<_> =
            self.instances.iter().flat_map(|it| &it.wires).map(|(_, name)| name).collect();
        let read: BTreeSet<_> = self.instances.iter().flat_map(|it| &it.reads).collect();
        read.into_iter().filter(|(_, name)| !driven.contains(name)).cloned().collect()
    }

    /// `children` holds the name and the source of each module.
    pub fn of(children: &[(&'static str, String)]) -> Self {
        let instance = |(module, source): &(&'static str, String)| {
            let ports: Vec<_> =
                source.lines().take_while(|line| *line != ");").filter_map(port_in).collect();
            let longest = ports.iter().map(|(_, port)| port.len()).max().unwrap_or(0);
            let mut instance =
                Instance { module, wires: Vec::new(), reads: Vec::new(), connections: Vec::new() };
            for (logic, port) in ports {
                let net = if is_top_level(port) { port } else { &port[..port.len() - 2] };
                if net != port {
                    let is_output = port.ends_with("_o");
                    let nets = if is_output { &mut instance.wires } else { &mut instance.reads };
                    nets.push((logic, net.to_owned()));
                }
                instance.connections.push((format!("{port:longest$}"), net.to_owned()));
            }
            instance
        };
        Self { instances: children.iter().map(instance).collect() }
    }
}

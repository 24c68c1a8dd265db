//! A netlist, as Yosys writes it in JSON.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::unintelligible;
use crate::Result;

#[derive(Default, Deserialize)]
pub(super) struct Netlist {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
pub(super) struct Module {
    attributes: BTreeMap<String, IgnoredAny>,
    pub ports: BTreeMap<String, IgnoredAny>,
    pub cells: BTreeMap<String, Cell>,
    #[serde(rename = "netnames")]
    pub wires: BTreeMap<String, Wire>,
}

#[derive(Deserialize)]
pub(super) struct Cell {
    #[serde(rename = "type")]
    kind: String,
    connections: BTreeMap<String, Vec<Bit>>,
}

#[derive(Deserialize)]
pub(super) struct Wire {
    pub bits: Vec<Bit>,
    /// The index of its first bit.
    #[serde(default)]
    pub offset: i64,
}

#[derive(Deserialize, Clone, Copy, PartialEq, Eq, Hash)]
#[serde(untagged)]
pub(super) enum Bit {
    Net(u64),
    Constant(char),
}

impl Netlist {
    pub fn read(directory: &Path, name: &str) -> Result<Self> {
        serde_json::from_str(&super::read(directory, name)?)
            .map_err(|error| unintelligible("Yosys", error))
    }

    pub fn module(&self, name: &str) -> Result<&Module> {
        self.modules.get(name).ok_or_else(|| unintelligible("Yosys", format!("{name} is missing")))
    }

    /// Whether `name` is a module of the design, and not a cell of the target.
    pub fn defines(&self, name: &str) -> bool {
        self.modules.get(name).is_some_and(|module| {
            !["blackbox", "whitebox"].iter().any(|it| module.attributes.contains_key(*it))
        })
    }
}

impl Module {
    pub fn cell_types(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.values().map(|cell| cell.kind.as_str())
    }
}

impl Cell {
    /// What a port of one bit is connected to.
    pub fn pin(&self, port: &str) -> Option<Bit> {
        self.connections.get(port)?.first().copied()
    }
}

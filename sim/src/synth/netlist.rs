//! A netlist, as Yosys writes it in JSON.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::{RTL, unintelligible};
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
    attributes: CellAttributes,
    connections: BTreeMap<String, Vec<Bit>>,
}

#[derive(Deserialize)]
struct CellAttributes {
    /// Spans such as `file:144.18-144.52`, between bars.
    #[serde(default)]
    src: String,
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
    /// `file:line` of the RTL's operator that it is made from. Only arithmetic keeps that.
    pub fn origin(&self) -> Option<&str> {
        self.attributes.src.split('|').find_map(|span| {
            let (start, end) =
                span.strip_prefix(RTL)?.trim_start_matches("/./").rsplit_once('-')?;
            let (place, _column) = start.rsplit_once('.')?;
            let (_, line) = place.rsplit_once(':')?;
            // The instances above it are listed too, and take several lines each.
            (end.split('.').next() == Some(line) && line != "0").then_some(place)
        })
    }

    /// What a port of one bit is connected to.
    pub fn pin(&self, port: &str) -> Option<Bit> {
        self.connections.get(port)?.first().copied()
    }
}

//! Counts a netlist's cells in the units of its target.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;

use super::netlist::Netlist;
use crate::Result;

/// An amount of each unit. The first unit is the one that modules are ranked by.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Area(pub Vec<(&'static str, u64)>);

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<_> = self.0.iter().map(|(unit, count)| format!("{count} {unit}")).collect();
        f.write_str(&parts.join(", "))
    }
}

/// All instances of one module, without the modules inside them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ModuleArea {
    /// The module's name in the RTL.
    pub name: String,
    /// How often the block has it.
    pub instances: u64,
    /// Their sum.
    pub area: Area,
}

/// What a cell counts for, by the start of its type's name.
type Weights = Vec<(String, u64)>;

/// The units of a target.
#[derive(Default)]
pub(super) struct Scale(Vec<(&'static str, Weights)>);

impl Scale {
    pub fn with<'a>(
        mut self,
        unit: &'static str,
        weights: impl IntoIterator<Item = (&'a str, u64)>,
    ) -> Self {
        let weights = weights.into_iter().map(|(start, weight)| (start.to_owned(), weight));
        self.0.push((unit, weights.collect()));
        self
    }

    pub fn area<'a>(&self, cell_types: impl Iterator<Item = &'a str> + Clone) -> Area {
        let total = |weights: &Weights| {
            let entry = |kind: &str| weights.iter().find(|(start, _)| kind.starts_with(start));
            cell_types.clone().filter_map(entry).map(|(_, weight)| weight).sum()
        };
        Area(self.0.iter().map(|(unit, weights)| (*unit, total(weights))).collect())
    }

    /// The modules under `top` in a netlist that has kept its hierarchy, largest first.
    pub fn modules(&self, netlist: &Netlist, top: &str) -> Result<Vec<ModuleArea>> {
        let mut found = BTreeMap::<&str, (u64, Vec<&str>)>::new();
        let mut to_visit = vec![top];
        while let Some(name) = to_visit.pop() {
            let (children, cells): (Vec<_>, Vec<_>) =
                netlist.module(name)?.cell_types().partition(|it| netlist.defines(it));
            let (instances, all_cells) = found.entry(without_parameters(name)).or_default();
            *instances += 1;
            all_cells.extend(cells);
            to_visit.extend(children);
        }
        let mut modules = Vec::new();
        for (name, (instances, cells)) in found {
            let area = self.area(cells.iter().copied());
            modules.push(ModuleArea { name: name.to_owned(), instances, area });
        }
        modules.sort_by_key(|module| Reverse(module.area.0[0].1));
        Ok(modules)
    }
}

/// Yosys calls a module with parameters `$paramod\name\CELL=...`.
fn without_parameters(name: &str) -> &str {
    name.split('\\').nth(1).unwrap_or(name)
}

//! What the package holds: the constants and the functions that the modules use.

use harqgen_model::internal::{GrantKind, Hardware};
use rustc_hash::FxHashSet;

use super::BlockView;
use super::constants::{Constant, ConstantGroup, all_groups};
use crate::tidy::is_in_name;

pub(crate) struct PackageView<'a> {
    /// The names that the modules take from it.
    used: FxHashSet<&'a str>,
    pub groups: Vec<ConstantGroup>,
    /// The name, the description and the members of each set of grants.
    pub grant_sets: Vec<(&'static str, &'static str, Vec<String>)>,
}

/// The constants and the functions that `source` takes from the package.
pub(crate) fn package_names_in(source: &str) -> impl Iterator<Item = &str> {
    source.split("::").skip(1).filter_map(|rest| rest.split(|it| !is_in_name(it)).next())
}

impl<'a> PackageView<'a> {
    /// The package for `sources`. Lint would flag any parameter that they do not name.
    pub fn of(sources: impl Iterator<Item = &'a str>, b: &BlockView) -> Self {
        let used: FxHashSet<&str> = sources.flat_map(package_names_in).collect();
        let sets = GrantKind::SETS.into_iter().filter(|set| used.contains(set.name));
        let grant_sets: Vec<_> =
            sets.map(|set| (set.name, set.doc, members(set.has, &b.hardware))).collect();
        let naming: Vec<_> = b
            .words_with_a_cell()
            .iter()
            .map(|(word, _)| format!("IN_{}", word.to_uppercase()))
            .collect();
        let members = grant_sets.iter().flat_map(|(.., members)| members);
        let mut wanted: FxHashSet<_> = naming.iter().chain(members).cloned().collect();
        // A constant can be defined by an earlier one.
        let keep_used = |mut group: ConstantGroup| {
            let is_used = |it: &Constant| used.contains(&*it.name) || wanted.contains(&it.name);
            group.constants.iter().find(|it| is_used(it))?;
            group.constants.retain(|it| group.enumeration.is_some() || is_used(it));
            wanted.extend(group.constants.iter().map(|it| it.value.clone()));
            Some(group)
        };
        let mut groups: Vec<_> = all_groups(b).into_iter().rev().filter_map(keep_used).collect();
        groups.reverse();
        Self { groups, used, grant_sets }
    }

    /// Whether some module calls `function`.
    pub fn calls(&self, function: &str) -> bool {
        self.used.contains(function)
    }
}

/// The constants of the grants that a set `has`, as far as `hardware` can see them.
fn members(has: fn(GrantKind) -> bool, hardware: &Hardware) -> Vec<String> {
    let names = GrantKind::ALL.iter().filter(|&&kind| has(kind)).map(GrantKind::to_string);
    names
        .filter(|it| hardware.can_raise(it))
        .map(|it| format!("GRANT_{}", it.to_uppercase()))
        .collect()
}

//! With one cell, its own slice of a vector, the primary cell's and the whole are one wire. So are
//! its settings and those of the cell that schedules it.

use super::{is_in_name, is_port};

const PREFIXES: [&str; 3] = ["own_", "cell0_", "cells_"];

/// Inputs, and those that have the same value.
const SYNONYMS: [(&str, &str); 7] = [
    ("sched_is_tdd_i", "is_tdd_i"),
    ("all_tdd_i", "is_tdd_i"),
    ("sched_tdd_config_i", "cell_tdd_config_i"),
    ("sched_special_subframe_i", "cell_special_subframe_i"),
    ("sched_cp_i", "cell_cp_i"),
    ("sched_phich_ng_i", "cell_phich_ng_i"),
    ("sched_n_rb_i", "cell_n_rb_i"),
];

/// `source` with one name for each such port.
pub(crate) fn with_lone_cell(source: &str) -> String {
    let mut text = String::with_capacity(source.len());
    for piece in source.split_inclusive(|it| !is_in_name(it)) {
        let name = piece.trim_end_matches(|it| !is_in_name(it));
        // The port of an instance is followed by its connection.
        let is_own = is_port(name) && !piece.ends_with('(');
        match PREFIXES.iter().find_map(|it| piece.strip_prefix(it)).filter(|_| is_own) {
            Some(rest) => text.extend(["pcell_", rest]),
            None => {
                let synonym = SYNONYMS.iter().find(|it| is_own && it.0 == name);
                text.extend([synonym.map_or(name, |it| it.1), &piece[name.len()..]]);
            }
        }
    }
    text
}

//! With one cell, its own slice of a vector, the primary cell's and the whole are one wire. So are
//! its settings and those of the cell that schedules it, and they come field by field.

use super::{is_in_name, is_port};

const PREFIXES: [&str; 3] = ["own_", "cell0_", "cells_"];

/// The structs of settings, and what the inputs that take the place of their fields begin with.
const STRUCTS: [(&str, &str); 3] =
    [("settings.", "cell_"), ("primary.", "cell_"), ("staged.", "staged_cell_")];

/// Inputs, and those that have the same value.
const SYNONYMS: [(&str, &str); 9] = [
    ("sched_is_tdd_i", "is_tdd_i"),
    ("all_tdd_i", "is_tdd_i"),
    ("ul_ref_config_i", "cell_tdd_config_i"),
    ("sched_tdd_config_i", "cell_tdd_config_i"),
    ("sched_special_subframe_i", "cell_special_subframe_i"),
    ("sched_cp_i", "cell_cp_i"),
    ("sched_phich_ng_i", "cell_phich_ng_i"),
    ("sched_n_rb_i", "cell_n_rb_i"),
    ("cell_can_sound_i", "pcell_can_sound_i"),
];

/// `source` with one name for each such port.
pub(crate) fn with_lone_cell(source: &str) -> String {
    let mut text = String::with_capacity(source.len());
    let mut pieces = source.split_inclusive(|it| !is_in_name(it)).peekable();
    while let Some(piece) = pieces.next() {
        let name = piece.trim_end_matches(|it| !is_in_name(it));
        // The port of an instance is followed by its connection.
        let is_own = is_port(name) && !piece.ends_with('(');
        if let Some((_, prefix)) = STRUCTS.iter().find(|it| it.0 == piece)
            && let Some(member) = pieces.next_if(|it| it.starts_with(is_in_name))
        {
            let field = member.trim_end_matches(|it| !is_in_name(it));
            text.extend([prefix, field, "_i", &member[field.len()..]]);
        } else if let Some(rest) = PREFIXES.iter().find_map(|it| piece.strip_prefix(it))
            && is_own
        {
            text.extend(["pcell_", rest]);
        } else {
            let synonym = SYNONYMS.iter().find(|it| is_own && it.0 == name);
            text.extend([synonym.map_or(name, |it| it.1), &piece[name.len()..]]);
        }
    }
    text
}

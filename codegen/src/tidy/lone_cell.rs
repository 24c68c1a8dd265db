//! With one cell, its own slice of a vector, the primary cell's and the whole are one wire.

use super::is_in_name;

const PREFIXES: [&str; 3] = ["own_", "cell0_", "cells_"];

/// `source` with each such port named `pcell_x`.
pub(crate) fn with_lone_cell(source: &str) -> String {
    let mut text = String::with_capacity(source.len());
    for piece in source.split_inclusive(|it| !is_in_name(it)) {
        let name = piece.trim_end_matches(|it| !is_in_name(it));
        let is_port = name.ends_with("_i") || name.ends_with("_o");
        // The port of an instance is followed by its connection.
        let is_own = is_port && !piece.ends_with('(');
        match PREFIXES.iter().find_map(|it| piece.strip_prefix(it)).filter(|_| is_own) {
            Some(rest) => text.extend(["pcell_", rest]),
            None => text += piece,
        }
    }
    text
}

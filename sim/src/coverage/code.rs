//! Reads Verilator's line and toggle coverage.
//!
//! Points are named by module and by text or signal, never by line number, so that those of
//! different blocks can be merged.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::rtl::Sources;
use crate::{Error, Result};

/// Verilator counts every change of a bit, so it takes two to have seen both directions.
const CHANGES_PER_TOGGLE: u64 = 2;

/// Whether each point of the RTL was covered.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct CodeCounts {
    /// Branches and blocks, as `module: text (kind)`.
    pub lines: BTreeMap<String, bool>,
    /// Bits, as `module: signal[bit]`.
    pub toggles: BTreeMap<String, bool>,
}

impl CodeCounts {
    /// Adds the points of `other`. A point is covered if either covered it.
    pub fn merge(&mut self, other: &Self) {
        for (ours, theirs) in [(&mut self.lines, &other.lines), (&mut self.toggles, &other.toggles)]
        {
            for (name, covered) in theirs {
                *ours.entry(name.clone()).or_default() |= covered;
            }
        }
    }
}

/// The text of line `number`, after the label of the `case` arm that it is in, and with its rank if
/// earlier lines there have the same text.
fn line_name(source: &str, number: usize) -> String {
    let lines: Vec<_> = source
        .lines()
        .map(|line| line.split("//").next().unwrap_or(line).trim())
        .take(number)
        .collect();
    let arm = lines.iter().rposition(|line| line.ends_with(": begin") || *line == "endcase");
    let scope = &lines[arm.unwrap_or(0)..];
    let text = scope.last().copied().unwrap_or_default();
    let label = scope.first().and_then(|it| it.strip_suffix(": begin")).filter(|_| scope.len() > 1);
    let name = label.map_or(text.to_owned(), |label| format!("{label} / {text}"));
    match scope.iter().filter(|line| **line == text).count() {
        0 | 1 => name,
        rank => format!("{name} #{rank}"),
    }
}

/// Reads the file that a simulator of `sources` wrote. The assertions' own code is left out.
pub fn read_code_coverage(path: &Path, sources: &Sources) -> Result<CodeCounts> {
    let text = std::fs::read_to_string(path).map_err(Error::reading(path))?;
    let prefix = format!("{}_", sources.design.name());
    let mut counts = CodeCounts::default();
    for (keys, count) in text.lines().filter_map(|line| line.strip_prefix("C '")?.rsplit_once("' "))
    {
        let keys: BTreeMap<_, _> =
            keys.split('\u{1}').filter_map(|it| it.split_once('\u{2}')).collect();
        let key = |name| keys.get(name).copied().unwrap_or_default();
        if key("h").contains("u_assertions") {
            continue;
        }
        let file = key("f").trim_start_matches("./");
        let module = file.strip_prefix(&prefix).unwrap_or(file).trim_end_matches(".sv");
        let count: u64 = count.trim().parse().unwrap_or(0);
        if key("page").starts_with("v_toggle") {
            *counts.toggles.entry(format!("{module}: {}", key("o"))).or_default() |=
                count >= CHANGES_PER_TOGGLE;
        } else {
            let source =
                sources.files.get(file).map(|it| String::from_utf8_lossy(it)).unwrap_or_default();
            let line = line_name(&source, key("l").parse().unwrap_or(0));
            *counts.lines.entry(format!("{module}: {line} ({})", key("o"))).or_default() |=
                count > 0;
        }
    }
    Ok(counts)
}

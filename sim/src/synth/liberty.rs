//! The Liberty file of the OSU 0.18 um cells.

use std::path::PathBuf;

use crate::{Error, Result};

const DEBIAN_PATH: &str = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";
const VARIABLE: &str = "HARQGEN_OSU018";

pub(super) fn read() -> Result<String> {
    let chosen = std::env::var_os(VARIABLE).filter(|it| !it.is_empty());
    let path = chosen.map_or(DEBIAN_PATH.into(), PathBuf::from);
    let refuse = |cause: String| {
        let remedy = format!(
            "on Debian, `apt-get install qflow-tech-osu018`; \
             elsewhere, set {VARIABLE} to the path of osu018_stdcells.lib"
        );
        Error::new(cause, remedy).in_file(&path)
    };
    let library = std::fs::read_to_string(&path)
        .map_err(|error| refuse(format!("cannot read the cell library: {error}")))?;
    if areas(&library).is_empty() {
        return Err(refuse("it has no cells".to_owned()));
    }
    Ok(library)
}

/// Each cell, and its area in square micrometres.
pub(super) fn areas(library: &str) -> Vec<(&str, u64)> {
    library.split("\ncell (").skip(1).filter_map(area_of).collect()
}

fn area_of(cell: &str) -> Option<(&str, u64)> {
    let (name, body) = cell.split_once(')')?;
    let (area, _) = body.split_once("area :")?.1.split_once(';')?;
    Some((name, area.trim().parse().ok()?))
}

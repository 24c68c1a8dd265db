//! Settings that are legal, but can hardly be meant.

use std::fmt;

use harqgen_model::internal::{
    CAPACITY, Feature, Layout, SHARED_TABLES, Word, lost_subframes, most_subframes,
};
use harqgen_model::{Cell, Config};

use crate::error::Error;

/// Something in a configuration that is legal, but can hardly be meant.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning(Error);

impl Warning {
    /// What is odd.
    pub fn reason(&self) -> &str {
        self.0.reason()
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        self.0.remedy()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

pub(crate) fn warnings(config: &Config) -> Vec<Warning> {
    overflow(config)
        .into_iter()
        .chain(short_sounding(config))
        .chain(lost_sounding(config))
        .chain(switched_off(config))
        .map(Warning)
        .collect()
}

/// The settings that would have an effect, were their feature on.
fn switched_off(config: &Config) -> Vec<Error> {
    let warning = |what: &str, switch: &str| {
        Error::new(
            format!("{what} has no effect, since {switch} is false"),
            format!("set {switch} to true"),
        )
    };
    let idle_key = |(layout, word): (&Layout, Word)| {
        layout.field("enabled").filter(|switch| switch.read(word) == 0)?;
        let changed =
            layout.fields.iter().find(|it| it.read(word) != it.read((layout.default)()))?;
        Some(warning(
            &format!("{}.{}", layout.name, changed.name),
            &format!("{}.enabled", layout.name),
        ))
    };
    let is_silent = |(_, cell): (usize, &Cell)| {
        !cell.srs && (cell.srs_config_index.is_some() || cell.srs_request_index.is_some())
    };
    let shared = Config::LAYOUTS.iter().zip(config.to_words()).take(SHARED_TABLES);
    let sounding = config.serving().any(is_silent).then(|| warning("an SRS index", "cell.srs"));
    sounding.into_iter().chain(shared.filter_map(idle_key)).collect()
}

fn overflow(config: &Config) -> Option<Error> {
    let bits = most_subframes(config);
    let cause = format!(
        "a HARQ-ACK of these cells can have {bits} bits, but format 3 carries {CAPACITY}, so it would be dropped (TS 36.213 10.1.3A)"
    );
    (config.pucch.enabled && bits > CAPACITY)
        .then(|| Error::new(cause, "use fewer FDD cells, or schedule them from the primary cell"))
}

/// Sounding is decided before the short TTI that ends its subframe.
fn short_sounding(config: &Config) -> Option<Error> {
    let is_used = |feature: Feature| feature.is_used_by(config);
    (is_used(Feature::Srs) && is_used(Feature::ShortTti)).then(|| {
        Error::new(
            "an SRS is announced even if a short TTI of its cell has the same symbol (TS 36.213 8.2)",
            "let the PHY shorten that TTI, or drop the SRS",
        )
    })
}

/// The occasions of the UE's SRS should lie in the cell's subframes (TS 36.213 8.2).
fn lost_sounding(config: &Config) -> Vec<Error> {
    let mut warnings = Vec::new();
    for (number, cell) in config.serving().filter(|(_, cell)| cell.srs) {
        let request_index = cell.srs_request_index.map(u16::from);
        for (key, index) in
            [("srs_config_index", cell.srs_config_index), ("srs_request_index", request_index)]
        {
            let Some(index) = index else { continue };
            let (lost, ever_sounds) = lost_subframes(cell, index);
            let numbers: Vec<_> = lost.iter().map(u8::to_string).collect();
            let fault = match (lost.is_empty(), ever_sounds) {
                (true, true) => continue,
                (true, false) => "has no occasion in an uplink subframe or UpPTS".to_owned(),
                (false, _) => format!(
                    "has occasions outside cell.srs_subframe_config, in subframes {}",
                    numbers.join(", ")
                ),
            };
            let cause = format!(
                "cell.{key} = {index} of cell {number} {fault}; no SRS is sent there (TS 36.213 8.2)"
            );
            warnings.push(Error::new(
                cause,
                "choose an index whose offset is one of the cell's subframes",
            ));
        }
    }
    warnings
}

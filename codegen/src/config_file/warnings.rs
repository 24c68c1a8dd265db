//! Settings that are legal, but can hardly be meant.

use harqgen_model::internal::{CAPACITY, lost_subframes, most_subframes};
use harqgen_model::{Cell, Config};

use crate::error::Error;

pub(crate) fn warnings(config: &Config) -> Vec<Error> {
    overflow(config).into_iter().chain(lost_sounding(config)).chain(switched_off(config)).collect()
}

/// The indices that would give occasions, were their feature on.
fn switched_off(config: &Config) -> Vec<Error> {
    let is_silent = |cell: &Cell| {
        !cell.srs && (cell.srs_config_index.is_some() || cell.srs_request_index.is_some())
    };
    let cases = [
        (config.serving().any(|(_, cell)| is_silent(cell)), "an SRS index", "cell.srs"),
        (
            !config.pucch.enabled && config.pucch.sr_config_index.is_some(),
            "pucch.sr_config_index",
            "pucch.enabled",
        ),
    ];
    let warning = |(_, index, switch)| {
        Error::new(
            format!("{index} has no effect, since {switch} is false"),
            format!("set {switch} to true"),
        )
    };
    cases.into_iter().filter(|it| it.0).map(warning).collect()
}

fn overflow(config: &Config) -> Option<Error> {
    let bits = most_subframes(config);
    let cause = format!(
        "a HARQ-ACK of these cells can have {bits} bits, but format 3 carries {CAPACITY}, so it would be dropped (TS 36.213 10.1.3A)"
    );
    (config.pucch.enabled && bits > CAPACITY)
        .then(|| Error::new(cause, "use fewer FDD cells, or schedule them from the primary cell"))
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

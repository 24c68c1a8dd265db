//! One kind of coverage, measured against its target.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

/// Points that cannot be covered, for one reason.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exclusion {
    /// Why not.
    pub reason: String,
    /// The points.
    pub points: Vec<String>,
}

/// The points of one kind of coverage.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Metric {
    /// The share to reach, in per cent.
    pub target: f64,
    /// The number of points that were hit.
    pub covered: usize,
    /// Points that were not hit, and have no excuse.
    pub missed: Vec<String>,
    /// Points that were not hit, and cannot be.
    pub excluded: Vec<Exclusion>,
}

impl Metric {
    pub(super) fn of<'a>(
        target: f64,
        points: impl Iterator<Item = (&'a String, bool)>,
        exclusion: fn(&str) -> Option<&'static str>,
    ) -> Self {
        let (mut covered, mut missed, mut excluded) = (0, Vec::new(), BTreeMap::<_, Vec<_>>::new());
        for (name, is_hit) in points {
            match (!is_hit).then(|| exclusion(name)) {
                None => covered += 1,
                Some(None) => missed.push(name.clone()),
                Some(Some(reason)) => excluded.entry(reason).or_default().push(name.clone()),
            }
        }
        let excluded = excluded
            .into_iter()
            .map(|(reason, points)| Exclusion { reason: reason.to_owned(), points });
        Self { target, covered, missed, excluded: excluded.collect() }
    }

    /// The share of the coverable points that were hit, in per cent. With no points it is 0.
    pub fn percent(&self) -> f64 {
        100.0 * self.covered as f64 / (self.covered + self.missed.len()).max(1) as f64
    }

    /// Whether it meets its target.
    pub fn passed(&self) -> bool {
        self.percent() >= self.target
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Rounded down, so that a miss never reads as 100%.
        let percent = (self.percent() * 10.0).floor() / 10.0;
        let excluded: usize = self.excluded.iter().map(|it| it.points.len()).sum();
        let (covered, total) = (self.covered, self.covered + self.missed.len());
        write!(
            f,
            "{percent:.1}% ({covered} of {total}, {excluded} excluded; target {}%)",
            self.target
        )
    }
}

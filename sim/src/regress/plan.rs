//! What a regression runs.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use harqgen_codegen::Design;
use harqgen_codegen::internal::{digest, quoted};
use serde::{Deserialize, Serialize};

use super::matrix;
use crate::rtl::Sources;
use crate::{Error, Result};

/// The blocks that have the most to cover: how much shorter their jobs are, and whether their first
/// seed counts toggles. Between them, those that do have every feature.
const MAJOR_BLOCKS: [(&str, u64, bool); 11] = [
    (OWN_BLOCK, 1, true),
    ("programmable-all", 4, false),
    ("programmable-control", 1, false),
    ("programmable-control-2-cells", 1, true),
    ("programmable-control-5-cells", 8, true),
    ("programmable-uplink-2-cells", 1, true),
    ("programmable-asynchronous-2-cells", 1, true),
    ("programmable-laa-3-cells", 3, true),
    ("programmable-short-control", 1, true),
    ("programmable-iot", 1, true),
    ("programmable-repetitions-eimta", 1, false),
];
/// The jobs of the others are this much shorter.
const MINOR_DIVISOR: u64 = 16;
const OWN_BLOCK: &str = "config";

/// The user's own block, in place of the matrix.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Subject {
    /// Its configuration file.
    pub config: PathBuf,
    /// Its sources, unless they are to be generated.
    pub rtl: Option<PathBuf>,
}

/// Everything that decides the jobs.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Plan {
    /// The number of seeds for each block.
    pub seeds: u64,
    /// The length of each job of the user's own block, and of the longest in the matrix.
    pub subframes: u64,
    /// If not empty, only the blocks whose names contain one of these.
    pub only: Vec<String>,
    /// The user's own block.
    pub subject: Option<Subject>,
}

/// One co-simulation.
#[derive(Debug, Clone)]
pub struct Job {
    /// The name of its block.
    pub block: String,
    /// Its seed.
    pub seed: u64,
    /// Its length.
    pub subframes: u64,
    pub(super) counts_toggles: bool,
    pub(super) sources: Arc<Sources>,
    /// A hash of the design and the sources.
    pub(super) block_digest: String,
    pub(super) rtl_directory: Option<PathBuf>,
}

impl Job {
    /// Its name, which is also a file name.
    pub fn name(&self) -> String {
        format!("{}-seed{}", self.block, self.seed)
    }

    /// Its block's configuration.
    pub fn design(&self) -> &Design {
        &self.sources.design
    }
}

impl Plan {
    /// The jobs, in a fixed order.
    pub fn jobs(&self) -> Result<Vec<Job>> {
        let mut blocks = match &self.subject {
            Some(subject) => vec![(OWN_BLOCK.to_owned(), Design::load(&subject.config)?)],
            None => matrix(),
        };
        if let Some(unknown) =
            self.only.iter().find(|it| !blocks.iter().any(|(name, _)| name.contains(*it)))
        {
            let names: Vec<_> = blocks.iter().map(|(name, _)| name.as_str()).collect();
            let cause = format!("no block's name contains {}", quoted(unknown));
            return Err(Error::new(cause, format!("the blocks are {}", names.join(", "))));
        }
        blocks.retain(|(name, _)| {
            self.only.is_empty() || self.only.iter().any(|it| name.contains(it))
        });

        let rtl_directory = self.subject.as_ref().and_then(|subject| subject.rtl.clone());
        let mut jobs = Vec::new();
        for (block, design) in blocks {
            let sources =
                Arc::new(Sources::of(&design, rtl_directory.as_deref())?.with_assertions());
            let block_digest = digest((design.to_toml() + &sources.digest()).as_bytes());
            let major = MAJOR_BLOCKS.into_iter().find(|(name, ..)| *name == block);
            let (_, divisor, has_toggles) = major.unwrap_or(("", MINOR_DIVISOR, false));
            let subframes = self.subframes.div_ceil(divisor);
            jobs.extend((1..=self.seeds).map(|seed| Job {
                block: block.clone(),
                seed,
                subframes,
                counts_toggles: has_toggles && seed == 1,
                block_digest: block_digest.clone(),
                sources: Arc::clone(&sources),
                rtl_directory: rtl_directory.clone(),
            }));
        }
        Ok(jobs)
    }
}

/// Every `count`th job, from job number `number`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// All jobs.
    pub const WHOLE: Self = Self { number: 1, count: 1 };

    /// Whether it has the job at `index`.
    pub fn has(self, index: usize) -> bool {
        index % self.count + 1 == self.number
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers =
            text.split_once('/').and_then(|(it, of)| Some((it.parse().ok()?, of.parse().ok()?)));
        match numbers {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("write I/N with I from 1 to N, such as 2/8"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_major_blocks_are_in_the_matrix() {
        let matrix = matrix();
        for (name, ..) in MAJOR_BLOCKS.into_iter().filter(|it| it.0 != OWN_BLOCK) {
            assert!(matrix.iter().any(|it| it.0 == name), "{name}");
        }
    }
}

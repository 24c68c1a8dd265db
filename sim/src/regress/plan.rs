//! What a regression runs.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use harqgen_codegen::Design;
use harqgen_codegen::internal::quoted;
use serde::{Deserialize, Serialize};

use crate::rtl::Sources;
use crate::{Error, Result};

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
    /// The length of each job.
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
    pub(super) sources: Arc<Sources>,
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

/// The name and the design of each block: programmable and fixed, features alone and together.
pub fn matrix() -> Vec<(String, Design)> {
    const FIXED: &str = "[hardware]\nprogrammable = false\n";
    const FDD: &str = "[[cell]]\nduplex = 'fdd'\n";
    let tdd = |config| format!("[[cell]]\nduplex = 'tdd'\ntdd_config = {config}\n");
    // What each fixed TDD block has beside its configuration, so that they differ in all else too.
    let tdd_settings = [
        "phich_ng = '2'\n[gap]\nperiod = 40\noffset = 38",
        "cp = 'extended'\nspecial_subframe = 4\nn_rb = 6",
        "n_rb = 15\nphich_ng = '1/2'\n[mac]\nmax_harq_tx = 28\nmax_harq_msg3_tx = 1",
        "special_subframe = 5\n[gap]\nperiod = 80\noffset = 79\nlength = 3",
        "n_rb = 25\nphich_ng = '1/6'\n[mac]\nmax_harq_tx = 1\nmax_harq_msg3_tx = 8",
        "n_rb = 50\nspecial_subframe = 10",
        "n_rb = 75\ncp = 'extended'\n[gap]\nperiod = 40\noffset = 2",
    ];
    let mut blocks = vec![
        ("programmable-all".to_owned(), format!("[hardware]\nfeatures = ['all']\n{FDD}")),
        ("programmable-tdd".to_owned(), tdd(0)),
        ("programmable-fdd".to_owned(), FDD.to_owned()),
        ("programmable-bundling".to_owned(), format!("{FDD}[mac]\ntti_bundling = true")),
        ("programmable-sps".to_owned(), format!("{FDD}[sps]")),
        ("programmable-uppts".to_owned(), format!("{}uppts_pusch = true", tdd(6))),
        (
            "fixed-voice".to_owned(),
            format!(
                "{FIXED}{FDD}[mac]\ntti_bundling = true\ne_harq_pattern = true\nmax_harq_tx = 12\n[sps]"
            ),
        ),
        (
            "fixed-uppts-bundling".to_owned(),
            format!(
                "{FIXED}{}uppts_pusch = true\n[mac]\ntti_bundling = true\nmax_harq_tx = 8",
                tdd(2)
            ),
        ),
        ("fixed-fdd".to_owned(), format!("{FIXED}{FDD}")),
        ("fixed-fdd-gaps".to_owned(), format!("{FIXED}{FDD}[gap]\nperiod = 80\noffset = 66")),
    ];
    for (config, settings) in tdd_settings.iter().enumerate() {
        blocks.push((format!("fixed-tdd{config}"), format!("{FIXED}{}{settings}", tdd(config))));
    }
    let parse = |(name, text): (String, String)| {
        let design = Design::parse(&text, &name).expect("the matrix holds legal configurations");
        (name, design)
    };
    blocks.into_iter().map(parse).collect()
}

impl Plan {
    /// The jobs, in a fixed order.
    pub fn jobs(&self) -> Result<Vec<Job>> {
        let mut blocks = match &self.subject {
            Some(subject) => vec![("config".to_owned(), Design::load(&subject.config)?)],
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
            jobs.extend((1..=self.seeds).map(|seed| Job {
                block: block.clone(),
                seed,
                subframes: self.subframes,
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

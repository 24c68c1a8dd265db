//! The plan and the finished jobs in an output directory.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use harqgen_codegen::internal::{digest, write_atomically};
use serde::{Deserialize, Serialize};

use super::job::{JobResult, evidence_directory};
use super::{Job, Plan};
use crate::{Error, Result};

const PLAN_FILE: &str = "plan.json";

#[derive(Serialize, Deserialize)]
struct Stamped {
    /// Ties the result to the program, the sources and the job that gave it.
    fingerprint: String,
    result: JobResult,
}

pub(super) struct Store {
    directory: PathBuf,
    /// The digest of this program, which holds the model and the stimulus.
    program: &'static str,
}

fn json(value: &impl Serialize, path: &Path) -> Result<Vec<u8>> {
    serde_json::to_vec(value).map_err(|error| Error::writing(path)(error.into()))
}

fn ignore_absence(result: std::io::Result<()>) -> std::io::Result<()> {
    result.or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

impl Store {
    fn at(directory: &Path) -> Result<Self> {
        static PROGRAM: OnceLock<String> = OnceLock::new();
        let program = match PROGRAM.get() {
            Some(program) => program,
            None => {
                let bytes = std::env::current_exe().and_then(fs::read);
                let bytes = bytes.map_err(Error::reading(Path::new("harqgen")))?;
                PROGRAM.get_or_init(|| digest(&bytes))
            }
        };
        Ok(Self { directory: directory.to_owned(), program })
    }

    pub fn create(directory: &Path, plan: &Plan) -> Result<Self> {
        let path = directory.join(PLAN_FILE);
        write_atomically(&path, &json(plan, &path)?)?;
        Self::at(directory)
    }

    /// The plan that the directories share, and their stores.
    ///
    /// A shard that never started has left no plan, or no directory; its jobs are simply lost.
    pub fn open_all(directories: &[PathBuf]) -> Result<(Plan, Vec<Self>)> {
        let (mut shared, mut stores) = (None, Vec::new());
        for directory in directories.iter().filter(|it| it.join(PLAN_FILE).exists()) {
            let path = directory.join(PLAN_FILE);
            let plan: Plan = serde_json::from_slice(
                &fs::read(&path).map_err(Error::reading(&path))?,
            )
            .map_err(|error| {
                Error::new(format!("not a plan: {error}"), "run the shard again")
                    .at(&path, error.line() as u64)
            })?;
            if *shared.get_or_insert_with(|| plan.clone()) != plan {
                let remedy =
                    "run every shard with the same --seeds, --subframes, --only and --config";
                return Err(
                    Error::new("it differs from the first directory's plan", remedy).in_file(&path)
                );
            }
            stores.push(Self::at(directory)?);
        }
        let remedy = "give the --out directories of `harqgen regress --shard`";
        let plan =
            shared.ok_or(Error::new(format!("no directory to merge has a {PLAN_FILE}"), remedy))?;
        Ok((plan, stores))
    }

    fn path(&self, job: &Job) -> PathBuf {
        self.directory.join("results").join(job.name() + ".json")
    }

    fn fingerprint(&self, job: &Job) -> String {
        let Job { block_digest, seed, subframes, .. } = job;
        digest(format!("{} {block_digest} {seed} {subframes}", self.program).as_bytes())
    }

    /// The result of `job`, unless it is missing, damaged or of something else.
    pub fn load(&self, job: &Job) -> Option<JobResult> {
        let stamped: Stamped = serde_json::from_slice(&fs::read(self.path(job)).ok()?).ok()?;
        (stamped.fingerprint == self.fingerprint(job)).then_some(stamped.result)
    }

    pub fn save(&self, job: &Job, result: &JobResult) -> Result<()> {
        let (path, stamped) = (
            self.path(job),
            Stamped { fingerprint: self.fingerprint(job), result: result.clone() },
        );
        write_atomically(&path, &json(&stamped, &path)?)
    }

    pub fn forget(&self, job: &Job) -> Result<()> {
        ignore_absence(fs::remove_file(self.path(job))).map_err(Error::writing(&self.directory))
    }

    /// Takes over the result of `job`, with its evidence, from `other`.
    pub fn adopt(&self, other: &Self, job: &Job, result: &JobResult) -> Result<()> {
        let evidence = evidence_directory(job);
        let files =
            fs::read_dir(other.directory.join(&evidence)).ok().filter(|_| result.failure.is_some());
        for file in files.into_iter().flatten().flatten() {
            let bytes = fs::read(file.path()).map_err(Error::reading(&file.path()))?;
            write_atomically(&self.directory.join(&evidence).join(file.file_name()), &bytes)?;
        }
        self.save(job, result)
    }
}

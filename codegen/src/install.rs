//! Puts generated files in place without destroying anybody's work.
//!
//! A manifest beside the files holds the digest of each as it was written. A file may be replaced
//! only while it still has that digest.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::error::{Error, Result};
use crate::halves::map_in_halves;
use crate::pending_file::write_atomically;
use crate::render::File;

const MANIFEST_FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Manifest {
    harqgen_manifest: u32,
    sha256: BTreeMap<String, String>,
}

/// Which files may be replaced.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overwrite {
    /// Those that harqgen wrote, and that nobody has edited since.
    #[default]
    Own,
    /// Any that are in the way.
    Anything,
}

/// What [`Design::generate`](crate::Design::generate) did.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generated {
    /// The number of files that the block has.
    pub files: usize,
    /// The files of an earlier run that it no longer has, and that were removed.
    pub removed: Vec<PathBuf>,
}

/// The SHA-256 of `bytes`, in hexadecimal.
pub fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// What stands at a path.
#[derive(PartialEq)]
enum Occupant {
    Nothing,
    File { digest: String },
    Link,
}

fn occupant(path: &Path) -> Result<Occupant> {
    match fs::symlink_metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Occupant::Nothing),
        Err(error) => Err(Error::writing(path)(error)),
        Ok(metadata) if metadata.is_symlink() => Ok(Occupant::Link),
        Ok(metadata) if metadata.is_file() => {
            Ok(Occupant::File { digest: digest(&fs::read(path).map_err(Error::reading(path))?) })
        }
        Ok(_) => {
            Err(Error::new("it is in the way, and is not a file", "move it away").in_file(path))
        }
    }
}

fn refusal(path: &Path, cause: &str, others: usize) -> Error {
    let others =
        if others == 0 { String::new() } else { format!(" ({others} more are in the way)") };
    let remedy = "nothing was written; move it away, choose another directory, or allow it to be replaced, \
        with --force or `Overwrite::Anything`";
    Error::new(format!("{cause}{others}"), remedy).in_file(path)
}

/// The digests of the last run, by path.
fn previous_digests(manifest: &Path, force: bool) -> Result<BTreeMap<String, String>> {
    if occupant(manifest)? == Occupant::Nothing {
        return Ok(BTreeMap::new());
    }
    let parsed =
        fs::read(manifest).ok().and_then(|it| serde_json::from_slice::<Manifest>(&it).ok());
    match parsed.filter(|it| it.harqgen_manifest == MANIFEST_FORMAT) {
        Some(Manifest { mut sha256, .. }) => {
            let is_plain = |part: Component| matches!(part, Component::Normal(_));
            sha256.retain(|path, _| Path::new(path).components().all(is_plain));
            Ok(sha256)
        }
        None if force => Ok(BTreeMap::new()),
        None => Err(refusal(manifest, "it is not a manifest that this harqgen can read", 0)),
    }
}

pub(crate) fn install(
    name: &str,
    files: &[File],
    directory: &Path,
    overwrite: Overwrite,
) -> Result<Generated> {
    let force = overwrite == Overwrite::Anything;
    let is_new = !directory.exists();
    if !is_new && !directory.is_dir() {
        let error = Error::new("it exists, and is not a directory", "give a directory after -o");
        return Err(error.in_file(directory));
    }
    let manifest_path = directory.join(format!("{name}.manifest.json"));
    let previous = previous_digests(&manifest_path, force)?;
    let digests = map_in_halves(files, |file| (file.path.clone(), digest(file.text.as_bytes())));
    let sha256 = BTreeMap::from_iter(digests);

    let (mut changed, mut in_the_way) = (Vec::new(), Vec::new());
    for file in files {
        let found = if is_new { Occupant::Nothing } else { occupant(&directory.join(&file.path))? };
        match found {
            Occupant::File { digest } if digest == sha256[&file.path] => continue,
            Occupant::File { digest } if previous.get(&file.path) == Some(&digest) => {}
            Occupant::Nothing => {}
            _ => in_the_way.push(&file.path),
        }
        changed.push(file);
    }
    if let [first, others @ ..] = &in_the_way[..]
        && !force
    {
        let cause = if previous.contains_key(*first) {
            "it was edited or replaced after harqgen wrote it"
        } else {
            "it exists, and harqgen did not write it"
        };
        return Err(refusal(&directory.join(first), cause, others.len()));
    }

    match directory.parent().zip(directory.file_name()).filter(|_| is_new) {
        Some((parent, name)) => create_whole(&changed, &Path::new(".").join(parent), name.as_ref()),
        None => move_into_place(&changed, directory),
    }
    .map_err(Error::writing(directory))?;
    // Files that the design no longer has go too, unless they were edited.
    let mut removed = Vec::new();
    for (path, digest) in previous.into_iter().filter(|(path, _)| !sha256.contains_key(path)) {
        let path = directory.join(path);
        if occupant(&path).is_ok_and(|found| found == Occupant::File { digest }) {
            fs::remove_file(&path).map_err(Error::writing(&path))?;
            removed.push(path);
        }
    }
    let manifest = Manifest { harqgen_manifest: MANIFEST_FORMAT, sha256 };
    let json = serde_json::to_string_pretty(&manifest).expect("a map of strings is valid JSON");
    write_atomically(&manifest_path, (json + "\n").as_bytes())?;
    Ok(Generated { files: files.len(), removed })
}

fn aside_in(directory: &Path) -> std::io::Result<tempfile::TempDir> {
    tempfile::Builder::new().prefix(".harqgen-").tempdir_in(directory)
}

fn create_folders(files: &[&File], directory: &Path) -> std::io::Result<()> {
    let folders: BTreeSet<_> = files.iter().filter_map(|it| Path::new(&it.path).parent()).collect();
    folders.into_iter().try_for_each(|folder| fs::create_dir_all(directory.join(folder)))
}

/// Fills the new directory `name` aside, so that it appears in `parent` whole or not at all.
fn create_whole(files: &[&File], parent: &Path, name: &Path) -> std::io::Result<()> {
    fs::create_dir_all(parent)?;
    let aside = aside_in(parent)?;
    let block = aside.path().join(name);
    create_folders(files, &block)?;
    let written = map_in_halves(files, |file| fs::write(block.join(&file.path), &file.text));
    written.into_iter().collect::<std::io::Result<()>>()?;
    fs::rename(block, parent.join(name))
}

/// Writes every file aside first, so that a full disk leaves the old block whole.
fn move_into_place(files: &[&File], directory: &Path) -> std::io::Result<()> {
    fs::create_dir_all(directory)?;
    let aside = aside_in(directory)?;
    create_folders(files, directory)?;
    for (index, file) in files.iter().enumerate() {
        fs::write(aside.path().join(index.to_string()), &file.text)?;
    }
    for (index, file) in files.iter().enumerate() {
        fs::rename(aside.path().join(index.to_string()), directory.join(&file.path))?;
    }
    Ok(())
}

//! The SystemVerilog of one block, generated or taken from a directory.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use harqgen_codegen::Design;
use harqgen_codegen::internal::{Assertions, digest, quoted};

use crate::tool::yosys_on;
use crate::{Error, Result};

/// The sources of a block, held in memory so that they can be hashed and compiled anywhere.
#[derive(Debug, Clone)]
pub struct Sources {
    /// The design whose ports they have.
    pub design: Design,
    /// The names of the files to compile, in order.
    pub order: Vec<String>,
    /// The contents of those files, and of any that they may include.
    pub files: BTreeMap<String, Vec<u8>>,
}

impl Sources {
    /// The block as `generate` would write it.
    pub fn generated(design: &Design) -> Self {
        let sources = design.sources();
        let order = sources.iter().map(|file| file.path.clone()).collect();
        let files = sources.into_iter().map(|file| (file.path, file.text.into_bytes())).collect();
        Self { design: design.clone(), order, files }
    }

    /// The files that the file list in `directory` names, as they are.
    fn from_directory(design: &Design, directory: &Path) -> Result<Self> {
        let list_path = directory.join(design.file_list());
        let list = fs::read(&list_path).map_err(|error| {
            let remedy = "give a directory that `harqgen generate` wrote for this hardware.name";
            Error::new(format!("cannot read it: {error}"), remedy).in_file(&list_path)
        })?;
        let mut sources =
            Self { design: design.clone(), order: Vec::new(), files: BTreeMap::new() };
        for (line, number) in String::from_utf8_lossy(&list).lines().zip(1..) {
            let entry = line.trim_start_matches('\u{feff}').trim();
            if entry.is_empty() || entry.starts_with("//") || entry.starts_with('#') {
                continue;
            }
            let refuse = |cause: String| {
                let remedy = "list each source once, relative to this directory, and no options";
                Error::new(format!("{} {cause}", quoted(entry)), remedy).at(&list_path, number)
            };
            let path = directory.join(entry);
            let text =
                fs::read(&path).map_err(|error| refuse(format!("cannot be read: {error}")))?;
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            if sources.files.insert(name.clone(), text).is_some() {
                return Err(refuse("has the same file name as an earlier source".to_owned()));
            }
            sources.order.push(name);
        }
        sources.add_headers(directory)?;
        Ok(sources)
    }

    fn add_headers(&mut self, directory: &Path) -> Result<()> {
        for entry in fs::read_dir(directory).map_err(Error::reading(directory))?.flatten() {
            let path = entry.path();
            if path.extension().is_some_and(|extension| extension == "svh" || extension == "vh") {
                let text = fs::read(&path).map_err(Error::reading(&path))?;
                self.files.entry(entry.file_name().to_string_lossy().into_owned()).or_insert(text);
            }
        }
        Ok(())
    }

    /// Those in `directory` if there is one, or else generated ones.
    pub fn of(design: &Design, directory: Option<&Path>) -> Result<Self> {
        directory.map_or_else(|| Ok(Self::generated(design)), |it| Self::from_directory(design, it))
    }

    /// The same sources, with the design's assertions bound to the top module.
    #[must_use]
    pub fn with_assertions(mut self) -> Self {
        let Assertions { module, bind, .. } = Assertions::of(&self.design);
        self.push(module.path, module.text);
        self.push(bind.path, bind.text);
        self
    }

    /// The text of the file that defines the top module.
    pub(crate) fn top_file(&mut self) -> Result<&mut Vec<u8>> {
        let name = format!("{}.sv", self.design.top());
        self.files.get_mut(&name).ok_or_else(|| {
            Error::new(format!("the file list has no {name}"), "keep the top module in that file")
        })
    }

    /// A hash of the files and their order.
    pub(crate) fn digest(&self) -> String {
        let files: Vec<_> = self.files.iter().map(|(name, text)| (name, digest(text))).collect();
        digest(format!("{files:?}{:?}", self.order).as_bytes())
    }

    /// Adds a file to the end of the order.
    pub fn push(&mut self, name: String, text: impl Into<Vec<u8>>) {
        self.files.insert(name.clone(), text.into());
        self.order.push(name);
    }

    /// Writes the files into `directory`, and returns the arguments that name them in order.
    pub fn write_to(&self, directory: &Path) -> Result<Vec<String>> {
        for (name, text) in &self.files {
            let path = directory.join(name);
            fs::write(&path, text).map_err(Error::writing(&path))?;
        }
        // The prefix keeps a name from being taken for an option.
        Ok(self.order.iter().map(|name| format!("./{name}")).collect())
    }

    /// Runs Yosys in `directory` on the files, with `script` after they are read.
    pub fn run_yosys(&self, directory: &Path, script: &str) -> Result<()> {
        yosys_on(directory, "verilog -sv -formal", &self.write_to(directory)?, script)
    }
}

//! A block to generate: its name, its hardware options and its radio configuration.

use std::path::Path;

use harqgen_model::internal::Hardware;
use harqgen_model::{Cell, Config, Duplex};

use crate::error::{Error, Result};
use crate::install::Generated;
use crate::render::File;
use crate::{Overwrite, Warning, config_file, install, render};

/// The contents of a configuration file, checked.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Design {
    pub(crate) name: String,
    pub(crate) hardware: Hardware,
    pub(crate) config: Config,
}

impl Design {
    /// Reads a configuration file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        config_file::load(path.as_ref())
    }

    /// Reads a configuration from `text`. Messages name `origin` as its file.
    ///
    /// ```
    /// let error = harqgen_codegen::Design::parse("[[cell]]\nduplex = 'fd'", "a.toml").unwrap_err();
    /// assert_eq!((error.file(), error.line()), (Some("a.toml".as_ref()), Some(2)));
    /// assert!(error.reason().contains("duplex") && error.remedy().contains("fdd"));
    ///
    /// let text = "hardware.features = ['sps']\nsps.repetitions = 2\n[[cell]]\nduplex = 'fdd'";
    /// let error = harqgen_codegen::Design::parse(text, "a.toml").unwrap_err();
    /// assert!(error.reason().ends_with("which sps.repetitions needs"));
    /// ```
    pub fn parse(text: &str, origin: impl AsRef<Path>) -> Result<Self> {
        config_file::parse(text, origin.as_ref())
    }

    /// The prefix of every module and file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of the top module.
    pub fn top(&self) -> String {
        format!("{}_top", self.name)
    }

    /// The name of the file that lists the design sources.
    pub fn file_list(&self) -> String {
        format!("{}.f", self.name)
    }

    /// The radio configuration; in a programmable block, that after a reset.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The same block with other settings, unless they are illegal or need what it lacks.
    ///
    /// ```
    /// let design = harqgen_codegen::Design::default();
    /// let mut config = *design.config();
    /// config.mac.max_harq_tx = 8;
    /// assert_eq!(design.with_config(config)?.config().mac.max_harq_tx, 8);
    ///
    /// config.cells[0].tdd_config = 3;
    /// let changed = design.with_config(config)?;
    /// assert_eq!(harqgen_codegen::Design::parse(&changed.to_toml(), "harq.toml")?, changed);
    ///
    /// config.sps.enabled = true;
    /// assert!(design.with_config(config).unwrap_err().reason().contains("sps"));
    /// # Ok::<(), harqgen_codegen::Error>(())
    /// ```
    pub fn with_config(&self, mut config: Config) -> Result<Self> {
        config.validate().map_err(|error| Error::new(error.to_string(), "change that setting"))?;
        if let Some(feature) = self.hardware.lacking(&config) {
            let cause = format!("the settings need the feature {feature}, which the block lacks");
            return Err(Error::new(cause, "add it to hardware.features"));
        } else if let Some((cell, _)) = config.serving().find(|it| it.0 >= self.hardware.cells) {
            return Err(Error::new(
                format!("the block has no cell {cell}"),
                "raise hardware.cells",
            ));
        }
        // A file cannot give another cell a TDD configuration, and the design must stay writable.
        for cell in config.cells.iter_mut().filter(|cell| cell.duplex != Duplex::Tdd) {
            cell.tdd_config = Cell::default().tdd_config;
        }
        Ok(Self { config, ..self.clone() })
    }

    /// Settings that are legal, but can hardly be meant.
    pub fn warnings(&self) -> Vec<Warning> {
        config_file::warnings(&self.config)
    }

    /// A commented configuration file that describes this design.
    pub fn to_toml(&self) -> String {
        config_file::write(self)
    }

    /// Every file of the block. The same design always gives the same bytes.
    pub fn render(&self) -> Vec<File> {
        render::block(self)
    }

    /// Writes the block into `directory`, or nothing if a file is in the way that `overwrite` spares.
    pub fn generate(&self, directory: impl AsRef<Path>, overwrite: Overwrite) -> Result<Generated> {
        install::install(&self.name, &self.render(), directory.as_ref(), overwrite)
    }
}

#[doc(hidden)]
impl Design {
    /// What the block is built with.
    pub fn hardware(&self) -> Hardware {
        self.hardware
    }

    /// Whether the block can have measurement gaps.
    pub fn has_gaps(&self) -> bool {
        let Hardware { programmable, lte, lte_m, .. } = self.hardware;
        programmable && (lte || lte_m) || self.config.gap.enabled
    }

    /// The modules between the top one and those that have any logic.
    pub fn subsystems(&self) -> Vec<String> {
        let subsystems = render::children(&render::view_of(self)).hierarchy.subsystems;
        subsystems.iter().map(|it| format!("{}_{}", self.name, it.name)).collect()
    }

    /// The design sources alone, in order.
    pub fn sources(&self) -> Vec<File> {
        render::design_sources(self)
    }

    /// The same design with an APB4 port.
    #[must_use]
    pub fn made_programmable(&self) -> Self {
        Self {
            hardware: Hardware { programmable: true, axi4_lite: false, ..self.hardware },
            ..self.clone()
        }
    }

    /// The C++ that puts the verilated block behind a C interface.
    pub fn shim(&self) -> String {
        render::shim(self)
    }
}

impl Default for Design {
    /// A programmable FDD block named `harq`.
    fn default() -> Self {
        let hardware = Hardware::default();
        Self { name: "harq".to_owned(), hardware, config: Config::default() }
    }
}

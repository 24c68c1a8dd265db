//! A scratch directory with the libraries, and the sources that use them.

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

pub const FIXED: &str =
    "[hardware]\nname = 'fixed'\nprogrammable = false\n[[cell]]\nduplex = 'fdd'\n";

pub struct Workspace(tempfile::TempDir);

impl Workspace {
    pub fn new() -> Self {
        let work = Self(tempfile::tempdir().unwrap());
        for folder in ["include", "sv", "examples", "tests"] {
            symlink(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), work.path(folder)).unwrap();
        }
        // Cargo puts the libraries beside this test.
        symlink(env::current_exe().unwrap().parent().unwrap(), work.path("lib")).unwrap();
        fs::write(work.path("fixed.toml"), FIXED).unwrap();
        work
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Whether a shell command succeeds, and all that it prints.
    pub fn attempt(&self, command: &str) -> (bool, String) {
        let mut shell = Command::new("sh");
        // A failed assertion aborts, and Cargo's flags and search path are not a user's.
        shell.args(["-c", &format!("ulimit -c 0; {command}")]).current_dir(&self.0);
        let output = shell.env_remove("CXXFLAGS").env_remove("LD_LIBRARY_PATH").output().unwrap();
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        (output.status.success(), said)
    }

    /// What a command prints that must succeed.
    #[track_caller]
    pub fn run(&self, command: &str) -> String {
        let (passed, said) = self.attempt(command);
        assert!(passed, "{command}\n{said}");
        said
    }
}

//! A scratch directory in which to run the program.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const FDD: &str = "[[cell]]\nduplex = \"fdd\"\n";
pub const PROGRAM: &str = env!("CARGO_BIN_EXE_harqgen");

pub struct Workspace(tempfile::TempDir);

#[derive(Debug)]
pub struct Finished {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Finished {
    #[track_caller]
    pub fn expect(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        self
    }
}

pub fn checkout(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(relative)
}

impl Workspace {
    /// It starts with an FDD configuration in `a.toml`.
    pub fn new() -> Self {
        let workspace = Self(tempfile::tempdir().unwrap());
        workspace.write("a.toml", FDD);
        workspace
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} has no `{old}`");
        self.write(name, text.replacen(old, new, 1));
    }

    /// Runs a shell command, with the program and the workspace's `bin` first on the PATH.
    pub fn shell(&self, command: &str) -> Finished {
        let program_directory = Path::new(PROGRAM).parent().unwrap().display();
        let path = format!(
            "{}:{program_directory}:{}",
            self.path("bin").display(),
            std::env::var("PATH").unwrap()
        );
        let output = Command::new("sh")
            .args(["-c", command])
            .env("PATH", path)
            .current_dir(&self.0)
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Finished {
            code: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    /// Generates `a.toml` into `directory`, with a counter that counts in twos.
    pub fn generate_faulty(&self, directory: &str) {
        self.shell(&format!("harqgen generate a.toml -o '{directory}'")).expect(0);
        self.edit(
            &format!("{directory}/harq_process.sv"),
            "buffer_q.tx_nb <= buffer_q.tx_nb + 5'd1",
            "buffer_q.tx_nb <= buffer_q.tx_nb + 5'd2",
        );
    }
}

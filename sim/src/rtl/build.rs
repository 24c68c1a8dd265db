//! Compiles sources into a shared library, cached by the hash of all that goes into it.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use harqgen_codegen::internal::{digest, staged_wrapper};

use super::Sources;
use super::counters::Toggles;
use crate::tool::{CXX, VERILATOR};
use crate::{Error, Result};

/// The shim takes over what Verilator's runtime would print or abort on.
const PRELUDE: &str = "#define VL_USER_STOP\n#define VL_USER_FINISH\n#define VL_USER_FATAL\n\
    #define VL_PRINTF harqgen_printf\nint harqgen_printf(const char* format, ...);\n\
    #include \"verilated.h\"\n";
/// The assertions and the wrapper are no part of the block.
const COVERAGE_SCOPE: &str = "`verilator_config\ncoverage_off -file \"*_assertions.sv\"\n\
    coverage_off -file \"*_staged.sv\"\n";
const CXX_FLAGS: [&str; 5] =
    ["-std=gnu++17", "-fPIC", "-fno-semantic-interposition", "-faligned-new", "-w"];
const COUNT_TOGGLES: &str = "-DHARQGEN_TOGGLES";
const INCLUDE_PRELUDE: [&str; 2] = ["-include", "prelude.h"];

/// The format of a waveform.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Waves {
    /// Value change dump.
    Vcd,
    /// GTKWave's compressed format.
    Fst,
}

impl Waves {
    /// The format that the extension of `path` asks for.
    pub fn of(path: &Path) -> Self {
        let is_fst = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("fst"));
        if is_fst { Self::Fst } else { Self::Vcd }
    }
}

/// What a simulator can do beyond simulating.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Flavor {
    /// Write a waveform.
    pub waves: Option<Waves>,
    /// Count line coverage.
    pub coverage: bool,
    /// Count toggles too, which takes several times as long to build and to run.
    pub toggles: bool,
    /// Switch mutants on through the top module's `mutant_i`.
    pub mutants: bool,
    /// Compile quickly and simulate slowly, for a run that will be short.
    pub brief: bool,
}

/// What a flavor adds to the options of Verilator and the compiler, and to the runtime.
#[derive(Debug)]
struct Recipe {
    verilator: Vec<&'static str>,
    compiler: Vec<&'static str>,
    runtime: Vec<&'static str>,
    libraries: Vec<&'static str>,
    optimisation: &'static str,
}

impl Flavor {
    fn recipe(self) -> Recipe {
        let mut recipe = Recipe {
            // Every register and memory starts with random contents.
            verilator: vec!["--x-assign", "unique", "--x-initial", "unique", "-O3"],
            compiler: Vec::new(),
            runtime: vec!["verilated", "verilated_threads"],
            libraries: vec!["-pthread"],
            optimisation: if self.brief {
                "-O0"
            } else if self.coverage || self.mutants {
                // These run no slower for it, and compile in less than half the time.
                "-O1"
            } else {
                "-O2"
            },
        };
        let mut add = |verilator: &[_], compiler: &[_], runtime: &[_]| {
            recipe.verilator.extend(verilator);
            recipe.compiler.extend(compiler);
            recipe.runtime.extend(runtime);
        };
        match self.waves {
            Some(Waves::Vcd) => add(&["--trace"], &["-DVM_TRACE=1"], &["verilated_vcd_c"]),
            Some(Waves::Fst) => {
                add(&["--trace-fst"], &["-DVM_TRACE=1", "-DVM_TRACE_FST=1"], &["verilated_fst_c"]);
            }
            None => add(&[], &["-DHARQGEN_STAGED"], &[]),
        }
        if self.coverage {
            add(&["--coverage-line", "coverage.vlt"], &["-DVM_COVERAGE=1"], &["verilated_cov"]);
        }
        if self.toggles {
            add(&["--coverage-toggle"], &[COUNT_TOGGLES], &[]);
        }
        if self.mutants {
            add(&["-DHARQGEN_MUTANTS"], &["-DHARQGEN_MUTANTS"], &[]);
        } else {
            // Not for mutants: Yosys marks its multiplexers one-hot, and that check would kill some.
            add(&["--assert"], &[], &[]);
        }
        recipe.libraries.extend((self.waves == Some(Waves::Fst)).then_some("-lz"));
        recipe
    }
}

/// Verilator, the compiler, and the directory that holds what these two have built.
struct Toolchain {
    includes: PathBuf,
    cache: PathBuf,
}

fn cache_root() -> Result<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
    let root = variable("HARQGEN_CACHE")
        .or_else(|| Some(variable("XDG_CACHE_HOME")?.join("harqgen")))
        .or_else(|| Some(std::env::home_dir()?.join(".cache/harqgen")));
    root.and_then(|root| std::path::absolute(root).ok()).ok_or_else(|| {
        Error::new(
            "there is no home directory for the build cache",
            "set HARQGEN_CACHE to a directory",
        )
    })
}

/// Where Verilator is installed, and a hash of its version and the compiler's. Asking is slow.
fn installation() -> Result<&'static (String, String)> {
    static ANSWERS: OnceLock<(String, String)> = OnceLock::new();
    if let Some(answers) = ANSWERS.get() {
        return Ok(answers);
    }
    let here = Path::new("/");
    let verilator = VERILATOR.run(here, ["--version"])?;
    let root = VERILATOR.run(here, ["--getenv", "VERILATOR_ROOT"])?;
    let identity =
        format!("{verilator}{root}{}{PRELUDE}{CXX_FLAGS:?}", CXX.run(here, ["--version"])?);
    Ok(ANSWERS.get_or_init(|| (root, digest(identity.as_bytes()))))
}

impl Toolchain {
    fn find() -> Result<Self> {
        let (root, identity) = installation()?;
        let cache = cache_root()?.join(&identity[..16]);
        fs::create_dir_all(&cache).map_err(|error| {
            let remedy = "set HARQGEN_CACHE to a directory that you can write";
            Error::new(format!("cannot make the build cache: {error}"), remedy).in_file(&cache)
        })?;
        Ok(Self { includes: Path::new(root.trim()).join("include"), cache })
    }

    /// The cached file `name`. If it is missing, `make` leaves it as `out` in a fresh directory.
    fn cached(&self, name: &str, make: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
        let path = self.cache.join(name);
        if path.exists() {
            return Ok(path);
        }
        let failed = Error::writing(&self.cache);
        // Another thread or process may be building the same file; wait for it instead.
        let lock = fs::File::create(path.with_extension("lock")).map_err(&failed)?;
        if lock.lock().is_ok() && path.exists() {
            return Ok(path);
        }
        let work = tempfile::tempdir_in(&self.cache).map_err(&failed)?;
        fs::write(work.path().join("prelude.h"), PRELUDE).map_err(&failed)?;
        make(work.path())?;
        fs::rename(work.path().join("out"), &path).map_err(&failed)?;
        Ok(path)
    }

    fn compile(&self, work: &Path, flags: &[&str], source: &Path, object: &str) -> Result<()> {
        let mut arguments: Vec<OsString> = CXX_FLAGS.iter().chain(flags).map(Into::into).collect();
        for directory in [&self.includes, &self.includes.join("vltstd"), Path::new("obj")] {
            arguments.extend(["-I".into(), directory.into()]);
        }
        arguments.extend(["-c".into(), source.into(), "-o".into(), object.into()]);
        CXX.run(work, arguments).map(drop)
    }

    /// The prelude, compiled: parsing Verilator's headers costs as much as a small design does.
    fn precompiled(&self, flags: &[&str]) -> Result<PathBuf> {
        let name = format!("{}.gch", &digest(format!("{flags:?}").as_bytes())[..16]);
        let flags = [flags, &["-x", "c++-header"]].concat();
        self.cached(&name, |work| self.compile(work, &flags, Path::new("prelude.h"), "out"))
    }

    /// The objects of Verilator's runtime, which all blocks share.
    fn runtime(&self, recipe: &Recipe) -> Result<Vec<PathBuf>> {
        let object = |name| {
            let source = self.includes.join(format!("{name}.cpp"));
            let flags = [&["-O1"][..], &INCLUDE_PRELUDE].concat();
            self.cached(&format!("{name}.o"), |work| self.compile(work, &flags, &source, "out"))
        };
        recipe.runtime.iter().map(object).collect()
    }

    fn build(&self, work: &Path, sources: &Sources, top: &str, recipe: &Recipe) -> Result<()> {
        let files = sources.write_to(work)?;
        let fixed =
            ["--cc", "--prefix", "Vdut", "--Mdir", "obj", "-Wno-fatal", "-Wno-lint", "--no-timing"];
        fs::write(work.join("coverage.vlt"), COVERAGE_SCOPE).map_err(Error::writing(work))?;
        let options = fixed.into_iter().chain(recipe.verilator.iter().copied());
        VERILATOR.run(
            work,
            options.chain(["--top-module", top]).chain(files.iter().map(String::as_str)),
        )?;

        // Two translation units, of which only one is worth optimising.
        let headers = work.join("prelude.h.gch");
        fs::create_dir(&headers).map_err(Error::writing(work))?;
        let (mut every_clock, mut at_start) = (sources.design.shim(), String::new());
        let mut toggles = Toggles::default();
        for entry in fs::read_dir(work.join("obj")).map_err(Error::reading(work))?.flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let is_slow = name.contains("Slow") || name.contains("Syms");
            if name.ends_with(".cpp") {
                let text = fs::read_to_string(entry.path()).map_err(Error::reading(work))?;
                // What is checked at the start is checked in every clock too, unless it is constant.
                if is_slow {
                    at_start += &Toggles::default().take_from(&text);
                } else {
                    every_clock += &toggles.take_from(&text);
                }
            }
        }
        every_clock.extend(recipe.compiler.contains(&COUNT_TOGGLES).then(|| toggles.to_string()));
        let unit = |name: &str, text: &str, optimisation| {
            let source = work.join(format!("{name}.cpp"));
            fs::write(&source, text).map_err(Error::writing(&source))?;
            let flags = [&recipe.compiler[..], &[optimisation]].concat();
            // The compiler takes whichever of these suits its flags, or else the plain header.
            std::os::unix::fs::symlink(self.precompiled(&flags)?, headers.join(name))
                .map_err(Error::writing(work))?;
            self.compile(
                work,
                &[&flags[..], &INCLUDE_PRELUDE].concat(),
                &source,
                &format!("{name}.o"),
            )
        };
        let runtime = std::thread::scope(|scope| {
            let runtime = scope.spawn(|| self.runtime(recipe));
            let slow = scope.spawn(|| unit("at_start", &at_start, "-O0"));
            unit("every_clock", &every_clock, recipe.optimisation)?;
            slow.join().expect("compiling does not panic")?;
            runtime.join().expect("compiling does not panic")
        })?;

        let head = ["-shared", "-Wl,-Bsymbolic", "-o", "out", "every_clock.o", "at_start.o"];
        let objects = head.into_iter().map(PathBuf::from).chain(runtime);
        CXX.run(work, objects.chain(recipe.libraries.iter().map(PathBuf::from))).map(drop)
    }
}

/// The shared library that simulates `sources`.
pub(super) fn library(sources: &Sources, flavor: Flavor) -> Result<PathBuf> {
    let (toolchain, recipe) = (Toolchain::find()?, flavor.recipe());
    let (mut sources, mut top) = (sources.clone(), sources.design.top());
    // A waveform must show the pins as they are driven.
    if flavor.waves.is_none() {
        top = format!("{}_staged", sources.design.name());
        sources.push(format!("{top}.sv"), staged_wrapper(&sources.design));
    }
    let identity = format!("{}{recipe:?}{}", sources.digest(), sources.design.shim());
    let name = format!("{}.so", &digest(identity.as_bytes())[..32]);
    toolchain.cached(&name, |work| toolchain.build(work, &sources, &top, &recipe))
}

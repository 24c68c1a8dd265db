//! A simulated block behind the generated C shim, whether that is loaded or linked.

use std::ffi::{CStr, CString, c_char, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr;

use harqgen_codegen::internal::{InputPins, OutputPins};
use libloading::Library;

use super::{Flavor, Sources, build};
use crate::{Error, Result};

/// Anything that has the block's pins.
pub trait Device {
    /// Applies `inputs`, samples `outputs`, and gives a rising clock edge.
    ///
    /// The error says why the simulation stopped, as after a failed assertion.
    fn clock(&mut self, inputs: &InputPins, outputs: &mut OutputPins) -> Result<(), String>;
}

pub use harqgen_codegen::internal::MOST_SWITCHES;

/// One bit for each mutant of a simulator.
pub type Switches = bitvec::BitArr!(for MOST_SWITCHES, in u32);

/// The argument of the shim's `harqgen_open`.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct Options {
    /// Decides the contents of the registers before the reset.
    pub seed: u32,
    /// The mutants to switch on.
    pub mutants: Switches,
    /// Where to write a waveform, or null.
    pub waves_path: *const c_char,
    /// A `VerilatedVcdC` of the caller's, or null.
    pub callers_waves: *mut c_void,
}

/// The functions of the shim.
#[derive(Debug, Clone, Copy)]
pub struct Shim {
    /// `harqgen_open`.
    pub open: unsafe extern "C" fn(*const Options) -> *mut c_void,
    /// `harqgen_clock`.
    pub clock:
        unsafe extern "C" fn(*mut c_void, *const InputPins, *mut OutputPins) -> *const c_char,
    /// `harqgen_close`.
    pub close: unsafe extern "C" fn(*mut c_void, *const c_char),
}

/// One running copy of a block.
pub struct Instance {
    shim: Shim,
    handle: *mut c_void,
    coverage_path: Option<CString>,
}

fn c_path(path: &Path) -> CString {
    CString::new(path.as_os_str().as_bytes()).unwrap_or_default()
}

impl Instance {
    /// Starts a copy.
    ///
    /// # Safety
    ///
    /// `shim` must be the functions of a generated shim that stays loaded. The pointers in
    /// `options` must be null or valid, and `callers_waves` must outlive the instance.
    pub unsafe fn open(shim: Shim, options: &Options) -> Self {
        // SAFETY: the caller vouches for both.
        Self { shim, handle: unsafe { (shim.open)(options) }, coverage_path: None }
    }

    /// Ends the run, and writes Verilator's coverage counts to `path`.
    pub fn write_coverage(mut self, path: &Path) {
        self.coverage_path = Some(c_path(path));
    }
}

impl Device for Instance {
    fn clock(&mut self, inputs: &InputPins, outputs: &mut OutputPins) -> Result<(), String> {
        // SAFETY: the handle is open, and the shim's structs are rendered from these same pins.
        let failure = unsafe { (self.shim.clock)(self.handle, inputs, outputs) };
        if failure.is_null() {
            return Ok(());
        }
        // SAFETY: the shim keeps this string until the next call.
        Err(unsafe { CStr::from_ptr(failure) }.to_string_lossy().trim().to_owned())
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        let coverage_path = self.coverage_path.as_deref().map_or(ptr::null(), CStr::as_ptr);
        // SAFETY: the handle is open, and is never used again.
        unsafe { (self.shim.close)(self.handle, coverage_path) }
    }
}

/// A compiled block, from which any number of instances can be started.
#[derive(Debug, Clone, Copy)]
pub struct Simulator {
    shim: Shim,
}

impl Simulator {
    /// Compiles `sources`, or finds them in the cache, and loads the result.
    pub fn build(sources: &Sources, flavor: Flavor) -> Result<Self> {
        let path = build::library(sources, flavor)?;
        let load = || {
            // SAFETY: the library is the shim that was just built, and `Shim` has its signatures.
            // It is never unloaded, since Verilator's runtime has thread-local destructors.
            unsafe {
                let library = Box::leak(Box::new(Library::new(&path)?));
                Ok(Shim {
                    open: *library.get("harqgen_open")?,
                    clock: *library.get("harqgen_clock")?,
                    close: *library.get("harqgen_close")?,
                })
            }
        };
        load().map(|shim| Self { shim }).map_err(|error: libloading::Error| {
            let remedy = "delete it, or set HARQGEN_CACHE to a directory that allows execution";
            Error::new(format!("cannot load the simulator: {error}"), remedy).in_file(&path)
        })
    }

    /// Starts an instance whose registers hold what `seed` decides.
    pub fn start(&self, seed: u64) -> Instance {
        self.start_with(seed, None)
    }

    /// The same with a waveform, if the flavor has them.
    pub fn start_with(&self, seed: u64, waves: Option<&Path>) -> Instance {
        self.open(seed, Switches::ZERO, waves)
    }

    /// The same with these mutants switched on.
    pub(crate) fn start_mutated(&self, seed: u64, mutants: Switches) -> Instance {
        self.open(seed, mutants, None)
    }

    fn open(&self, seed: u64, mutants: Switches, waves: Option<&Path>) -> Instance {
        let waves = waves.map(c_path);
        let waves_path = waves.as_deref().map_or(ptr::null(), CStr::as_ptr);
        let options =
            Options { seed: seed as u32, mutants, waves_path, callers_waves: ptr::null_mut() };
        // SAFETY: the shim stays loaded, and the path outlives the call that reads it.
        unsafe { Instance::open(self.shim, &options) }
    }
}

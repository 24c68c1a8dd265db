//! The committed `rtl/`, linked statically against the runtime of the `verilated` crate.

use std::ffi::{c_char, c_void};
use std::path::{Path, PathBuf};
use std::ptr;
use std::sync::{Mutex, MutexGuard, PoisonError};

use harqgen_codegen::Design;
use harqgen_codegen::internal::{InputPins, OutputPins};
use harqgen_sim::rtl::{Device, Instance, Options, Shim};
use verilated::RandomMode;
use verilated::vcd::Vcd;

unsafe extern "C" {
    safe fn harqgen_enter_default_context();
    fn harqgen_open(options: *const Options) -> *mut c_void;
    fn harqgen_clock(
        handle: *mut c_void,
        inputs: *const InputPins,
        outputs: *mut OutputPins,
    ) -> *const c_char;
    fn harqgen_close(handle: *mut c_void, coverage_path: *const c_char);
}

const SHIM: Shim = Shim { open: harqgen_open, clock: harqgen_clock, close: harqgen_close };
const CLOCK_PERIOD_NS: u64 = 10;

/// The path `relative` to the top of the checkout.
pub fn checkout(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(relative)
}

/// The design that `rtl/` was generated from.
pub fn committed_design() -> Design {
    Design::load(checkout("examples/programmable.toml")).expect("the example is legal")
}

fn open(seed: u32, callers_waves: *mut c_void) -> Instance {
    let options =
        Options { seed, mutants: Default::default(), waves_path: ptr::null(), callers_waves };
    // SAFETY: the shim is linked in, and `Recorded` drops its instance before its waveform.
    unsafe { Instance::open(SHIM, &options) }
}

/// A copy of the committed block, whose registers hold what `seed` decides.
pub fn committed_block(seed: u32) -> Instance {
    open(seed, ptr::null_mut())
}

/// The committed block under the `verilated` crate's control, writing a waveform.
pub struct Recorded {
    instance: Instance,
    waves: Vcd,
    nanoseconds: u64,
    /// The crate knows only Verilator's one default context.
    _context: MutexGuard<'static, ()>,
}

impl Recorded {
    /// Starts the block with its registers filled as `contents` says.
    pub fn start(contents: RandomMode, waveform: &Path) -> std::io::Result<Self> {
        static DEFAULT_CONTEXT: Mutex<()> = Mutex::new(());
        let context = DEFAULT_CONTEXT.lock().unwrap_or_else(PoisonError::into_inner);
        harqgen_enter_default_context();
        verilated::set_rand_reset(contents);
        verilated::trace_ever_on(true);
        let waves = Vcd::default();
        let mut recorded =
            Self { instance: open(1, waves.0.cast()), waves, nanoseconds: 0, _context: context };
        recorded.waves.open(waveform)?;
        Ok(recorded)
    }
}

impl Device for Recorded {
    fn clock(&mut self, inputs: &InputPins, outputs: &mut OutputPins) -> Result<(), String> {
        self.instance.clock(inputs, outputs)?;
        self.nanoseconds += CLOCK_PERIOD_NS;
        self.waves.dump(self.nanoseconds);
        if verilated::got_finish() { Err("$finish".to_owned()) } else { Ok(()) }
    }
}

//! The register map, and what reads and writes do.

use crate::declare::{Field, Layout, Record};
use crate::hardware::Hardware;
use crate::{Cell, Config, Gap, Mac, Sps};

/// The width of a register address, which counts bytes.
pub const ADDRESS_BITS: u32 = 12;
const IDENTITY_ADDRESS: u16 = 0x000;
const FEATURES_ADDRESS: u16 = 0x004;
/// The address of the control register.
pub const CONTROL_ADDRESS: u16 = 0x008;
/// The address of the sticky errors.
pub const ERROR_ADDRESS: u16 = 0x00C;
const IRQ_ENABLE_ADDRESS: u16 = 0x010;
/// The addresses of the settings, in the order of [`Config::to_words`].
pub const SETTING_ADDRESSES: [u16; 4] = [0x100, 0x104, 0x108, 0x200];

record! {
    /// Identifies the block.
    pub struct Identity = "identity" {
        /// The revision of the register map.
        revision: u8 = 1, [0, 8];
        /// The letter Q.
        mark_low: u8 = b'Q', [16, 8];
        /// The letter H.
        mark_high: u8 = b'H', [24, 8];
    }
}

record! {
    /// What the block was built with.
    pub struct Features = "features" {
        /// The number of cells.
        cells: u8 = 1, [0, 3];
        /// Whether it can run TDD.
        tdd: bool = false, [8, 1];
        /// Whether it can bundle.
        bundling: bool = false, [9, 1];
        /// Whether it has semi-persistent scheduling.
        sps: bool = false, [10, 1];
        /// Whether it can send in UpPTS.
        uppts: bool = false, [11, 1];
    }
}

record! {
    /// Puts the settings in force.
    pub struct Control = "control" {
        /// Write 1 to adopt the settings with the next strobe; reads 1 until its work is done.
        apply: bool = false, [0, 1];
    }
}

record! {
    /// One bit for each error.
    pub struct Errors = "errors" {
        /// A strobe came before the last one was served, or while an input word was waiting.
        overrun: bool = false, [0, 1];
        /// A strobe did not name the next subframe, so MAC was reset.
        time_jump: bool = false, [1, 1];
        /// A strobe named a subframe above 9, and was ignored.
        bad_time: bool = false, [2, 1];
        /// The settings to apply are illegal, or need a missing feature; the old ones stay.
        bad_config: bool = false, [3, 1];
    }
}

/// How a register answers the bus.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// A constant. Writing it is a bus error.
    ReadOnly,
    /// Holds what was written.
    ReadWrite,
    /// Holds what was written, which counts only once it is applied.
    Staged,
    /// Writing 1 sets a bit, and the block clears it.
    WriteOneToSet,
    /// The block sets a bit, and writing 1 clears it.
    WriteOneToClear,
}

/// One 32-bit register.
#[derive(Debug, Clone, Copy)]
pub struct Register {
    /// Its name.
    pub name: &'static str,
    /// Its byte address.
    pub address: u16,
    /// How it answers.
    pub access: Access,
    /// Its fields.
    pub layout: Layout,
}

const fn register(name: &'static str, address: u16, access: Access, layout: Layout) -> Register {
    Register { name, address, access, layout }
}

/// The register map. Every other address is a bus error.
pub const REGISTERS: &[Register] = &[
    register("identity", IDENTITY_ADDRESS, Access::ReadOnly, Identity::LAYOUT),
    register("features", FEATURES_ADDRESS, Access::ReadOnly, Features::LAYOUT),
    register("control", CONTROL_ADDRESS, Access::WriteOneToSet, Control::LAYOUT),
    register("error", ERROR_ADDRESS, Access::WriteOneToClear, Errors::LAYOUT),
    register("irq_enable", IRQ_ENABLE_ADDRESS, Access::ReadWrite, Errors::LAYOUT),
    register("mac", SETTING_ADDRESSES[0], Access::Staged, Mac::LAYOUT),
    register("gap", SETTING_ADDRESSES[1], Access::Staged, Gap::LAYOUT),
    register("sps", SETTING_ADDRESSES[2], Access::Staged, Sps::LAYOUT),
    register("cell", SETTING_ADDRESSES[3], Access::Staged, Cell::LAYOUT),
];

impl Register {
    /// The fields that `hardware` stores. The others read 0.
    pub fn fields(&self, hardware: Hardware) -> impl Iterator<Item = &'static Field> {
        let name = self.name;
        self.layout.fields.iter().filter(move |field| hardware.keeps(name, field.name))
    }

    /// The bits that `hardware` stores.
    pub fn mask(&self, hardware: Hardware) -> u32 {
        self.fields(hardware).fold(0, |mask, field| mask | field.mask() as u32)
    }

    /// Its value after a reset.
    pub fn reset_value(&self, hardware: Hardware, config: &Config) -> u32 {
        let Hardware { tdd, bundling, sps, uppts, .. } = hardware;
        let value = match (self.address, setting_index(self.address)) {
            (_, Some(index)) => config.to_words()[index],
            (FEATURES_ADDRESS, _) => Features { cells: 1, tdd, bundling, sps, uppts }.pack() as u32,
            (IRQ_ENABLE_ADDRESS, _) => u32::MAX,
            _ => (self.layout.default)() as u32,
        };
        value & self.mask(hardware)
    }
}

fn setting_index(address: u16) -> Option<usize> {
    SETTING_ADDRESSES.iter().position(|&setting| setting == address)
}

fn position(address: u16) -> Option<usize> {
    REGISTERS.iter().position(|register| register.address == address)
}

/// The answer to one bus transfer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct BusReply {
    /// What was read; 0 for a write.
    pub data: u32,
    /// Whether the transfer was refused.
    pub error: bool,
}

const REFUSED: BusReply = BusReply { data: 0, error: true };

#[derive(Debug, Clone)]
pub(super) struct RegisterFile {
    hardware: Hardware,
    config_at_reset: Config,
    /// By position in [`REGISTERS`], except for the errors.
    values: [u32; REGISTERS.len()],
    pub errors: Errors,
}

impl RegisterFile {
    pub fn new(hardware: Hardware, config: Config) -> Self {
        let values = std::array::from_fn(|index| REGISTERS[index].reset_value(hardware, &config));
        Self { hardware, config_at_reset: config, values, errors: Errors::default() }
    }

    /// The configuration at reset, with defaults for the fields that the hardware does not keep.
    pub fn settings_at_reset(&self) -> Config {
        self.staged().unwrap_or(self.config_at_reset)
    }

    fn value(&self, address: u16) -> u32 {
        position(address).map_or(0, |index| self.values[index])
    }

    fn staged(&self) -> Option<Config> {
        let word = |address| {
            let register = position(address).map(|index| &REGISTERS[index]);
            let defaults =
                register.map_or(0, |it| (it.layout.default)() as u32 & !it.mask(self.hardware));
            self.value(address) | defaults
        };
        Config::from_words(SETTING_ADDRESSES.map(word))
            .filter(|config| self.hardware.can_run(config))
    }

    /// Ends a request to apply the settings, if there is one, and gives them if the block can.
    pub fn take_request(&mut self) -> Option<Option<Config>> {
        let control = &mut self.values[position(CONTROL_ADDRESS)?];
        (std::mem::take(control) != 0).then(|| self.staged())
    }

    pub fn interrupt(&self) -> bool {
        self.errors.pack() as u32 & self.value(IRQ_ENABLE_ADDRESS) != 0
    }

    pub fn read(&self, address: u16) -> BusReply {
        match position(address).filter(|_| self.hardware.programmable) {
            None => REFUSED,
            Some(_) if address == ERROR_ADDRESS => {
                BusReply { data: self.errors.pack() as u32, error: false }
            }
            Some(index) => BusReply { data: self.values[index], error: false },
        }
    }

    /// A fixed block has pins that act as a write to the errors, and no other register.
    pub fn write(&mut self, address: u16, value: u32, lanes: u8) -> BusReply {
        let reachable = self.hardware.programmable || address == ERROR_ADDRESS;
        let Some(index) = position(address).filter(|_| reachable) else { return REFUSED };
        let register = &REGISTERS[index];
        let lane_bytes = std::array::from_fn(|lane| 0xFF * (lanes >> lane & 1));
        let mask = u32::from_le_bytes(lane_bytes) & register.mask(self.hardware);
        let stored = &mut self.values[index];
        match register.access {
            Access::ReadOnly => return REFUSED,
            Access::ReadWrite | Access::Staged => *stored = *stored & !mask | value & mask,
            Access::WriteOneToSet => *stored |= value & mask,
            Access::WriteOneToClear => {
                let kept = self.errors.pack() & !u128::from(value & mask);
                self.errors = Errors::unpack(kept).unwrap_or_default();
            }
        }
        BusReply::default()
    }
}

//! The register map, and what reads and writes do.

use crate::config::SettingWords;
use crate::declare::{Field, Layout, Record, Word};
use crate::hardware::{Feature, Hardware};
use crate::{Aul, Cell, Config, Gap, Mac, Pucch, Short, Sps, Ue};

/// The width of a register address, which counts bytes.
pub const ADDRESS_BITS: u32 = 12;
const IDENTITY_ADDRESS: u16 = 0x000;
const FEATURES_ADDRESS: u16 = 0x004;
/// The address of the control register.
pub const CONTROL_ADDRESS: u16 = 0x008;
/// The address of the sticky errors.
pub const ERROR_ADDRESS: u16 = 0x00C;
const IRQ_ENABLE_ADDRESS: u16 = 0x010;
/// Bytes from a register of one cell to the same register of the next.
pub const CELL_STRIDE: u16 = 0x40;

record! {
    /// Identifies the block.
    pub struct Identity = "identity" {
        /// The revision of the register map.
        revision: u8 = 1, [0, 8];
        /// The letters HQ, the first highest.
        mark: u16 = u16::from_be_bytes(*b"HQ"), [16, 16];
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
        /// Whether it has transmission mode 2.
        mimo: bool = false, [12, 1];
        /// Whether it has eIMTA.
        eimta: bool = false, [13, 1];
        /// Whether it has HARQ-ACK and scheduling requests.
        pucch: bool = false, [14, 1];
        /// Whether it has sounding.
        srs: bool = false, [15, 1];
        /// Whether it has synchronous HARQ.
        lte: bool = false, [16, 1];
        /// Whether it has short processing time.
        short_processing_time: bool = false, [17, 1];
        /// Whether it has short TTI.
        short_tti: bool = false, [18, 1];
        /// Whether it has DCI 0C and repetitions of SPS.
        repetitions: bool = false, [19, 1];
        /// Whether it has LAA.
        laa: bool = false, [20, 1];
        /// Whether it has LTE-M.
        lte_m: bool = false, [21, 1];
        /// Whether it has NB-IoT.
        nb_iot: bool = false, [22, 1];
    }
}

record! {
    /// Puts the settings in force.
    pub struct Control = "apply" {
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
    /// Its byte address; the first cell's, if each cell has one.
    pub address: u16,
    /// How it answers.
    pub access: Access,
    /// The fields that it shows 32 bits of.
    pub layout: Layout,
    /// The lowest of those bits.
    lsb: u32,
}

const fn register(name: &'static str, address: u16, access: Access, layout: Layout) -> Register {
    Register { name, address, access, layout, lsb: 0 }
}

/// Register number `part` of the settings that start at `base`.
const fn setting(name: &'static str, base: u16, part: u16, layout: Layout) -> Register {
    Register { lsb: 32 * part as u32, ..register(name, base + 4 * part, Access::Staged, layout) }
}

/// The register map. Every other address is a bus error.
pub const REGISTERS: &[Register] = &[
    register("identity", IDENTITY_ADDRESS, Access::ReadOnly, Identity::LAYOUT),
    register("features", FEATURES_ADDRESS, Access::ReadOnly, Features::LAYOUT),
    register("control", CONTROL_ADDRESS, Access::WriteOneToSet, Control::LAYOUT),
    register("error", ERROR_ADDRESS, Access::WriteOneToClear, Errors::LAYOUT),
    register("irq_enable", IRQ_ENABLE_ADDRESS, Access::ReadWrite, Errors::LAYOUT),
    setting("mac", 0x100, 0, Mac::LAYOUT),
    setting("gap", 0x104, 0, Gap::LAYOUT),
    setting("sps", 0x108, 0, Sps::LAYOUT),
    setting("sps_repetitions", 0x108, 1, Sps::LAYOUT),
    setting("pucch", 0x110, 0, Pucch::LAYOUT),
    setting("pucch_sr", 0x110, 1, Pucch::LAYOUT),
    setting("pucch_added", 0x110, 2, Pucch::LAYOUT),
    setting("ue", 0x120, 0, Ue::LAYOUT),
    setting("ue_subframes", 0x120, 1, Ue::LAYOUT),
    setting("ue_later_subframes", 0x120, 2, Ue::LAYOUT),
    setting("short", 0x130, 0, Short::LAYOUT),
    setting("aul", 0x140, 0, Aul::LAYOUT),
    setting("aul_offsets", 0x140, 1, Aul::LAYOUT),
    setting("aul_subframes", 0x140, 2, Aul::LAYOUT),
    setting("aul_later_subframes", 0x140, 3, Aul::LAYOUT),
    setting("cell", 0x200, 0, Cell::LAYOUT),
    setting("cell_modes", 0x200, 1, Cell::LAYOUT),
    setting("cell_srs", 0x200, 2, Cell::LAYOUT),
    setting("cell_srs_request", 0x200, 3, Cell::LAYOUT),
];

impl Register {
    /// Whether each cell has one.
    pub fn is_per_cell(&self) -> bool {
        self.layout.name == Cell::LAYOUT.name
    }

    /// The fields that `hardware` stores, at their bits in the register. The others read 0.
    pub fn fields(&self, hardware: Hardware) -> impl Iterator<Item = Field> {
        let shown = self.layout.fields.iter().filter(|field| field.lsb / 32 == self.lsb / 32);
        let kept = shown.filter(move |field| hardware.keeps(self.layout.name, field.name));
        kept.map(|field| Field { lsb: field.lsb % 32, ..*field })
    }

    /// The bits that `hardware` stores.
    pub fn mask(&self, hardware: Hardware) -> u32 {
        self.fields(hardware).fold(0, |mask, field| mask | field.mask() as u32)
    }

    /// Which of [`Config::to_words`] it shows for `cell`, if it holds settings.
    fn table(&self, cell: usize) -> Option<usize> {
        Some(Config::LAYOUTS.iter().position(|it| it.name == self.layout.name)? + cell)
    }

    /// Its value after a reset; that of `cell`, if each cell has one.
    pub fn reset_value(&self, hardware: Hardware, config: &Config, cell: usize) -> u32 {
        let word = match (self.address, self.table(cell)) {
            (_, Some(table)) => config.to_words()[table],
            (FEATURES_ADDRESS, _) => {
                // The flags are in the order of the features.
                let flags = Feature::ALL.iter().zip(&Features::LAYOUT.fields[1..]);
                let word = Features { cells: hardware.cells as u8, ..Features::default() }.pack();
                flags.fold(word, |word, (&feature, flag)| {
                    flag.write(word, hardware.has(feature).into())
                })
            }
            (IRQ_ENABLE_ADDRESS, _) => Word::MAX,
            _ => (self.layout.default)(),
        };
        (word >> self.lsb) as u32 & self.mask(hardware)
    }
}

/// The address of every register that `hardware` has, the register, and its cell.
pub fn register_map(hardware: Hardware) -> impl Iterator<Item = (u16, &'static Register, usize)> {
    REGISTERS.iter().flat_map(move |register| {
        let cells = 0..if register.is_per_cell() { hardware.cells } else { 1 };
        cells.map(move |cell| (register.address + CELL_STRIDE * cell as u16, register, cell))
    })
}

/// The bits of a register that the byte `lanes` select.
pub fn lane_mask(lanes: u8) -> u32 {
    u32::from_le_bytes(std::array::from_fn(|lane| 0xFF * (lanes >> lane & 1)))
}

/// The address and the value of each write that stages `words`.
pub fn setting_writes(hardware: Hardware, words: SettingWords) -> impl Iterator<Item = (u16, u32)> {
    register_map(hardware).filter_map(move |(address, register, cell)| {
        Some((address, (words[register.table(cell)?] >> register.lsb) as u32))
    })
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
    /// What was written, with the defaults of the fields and the cells that the hardware lacks.
    staged: SettingWords,
    irq_enable: u32,
    is_requested: bool,
    pub errors: Errors,
}

impl RegisterFile {
    pub fn new(hardware: Hardware, config: Config) -> Self {
        let mut file = Self {
            hardware,
            staged: Config::default().to_words(),
            irq_enable: Errors::LAYOUT.mask() as u32,
            is_requested: false,
            errors: Errors::default(),
        };
        for (address, value) in setting_writes(hardware, config.to_words()) {
            file.store(address, value, 0xF);
        }
        file
    }

    /// The staged settings, if the block can run them.
    pub fn staged(&self) -> Option<Config> {
        Config::from_words(self.staged).filter(|config| self.hardware.can_run(config))
    }

    /// Ends a request to apply the settings, if there is one, and gives them if the block can.
    pub fn take_request(&mut self) -> Option<Option<Config>> {
        std::mem::take(&mut self.is_requested).then(|| self.staged())
    }

    pub fn interrupt(&self) -> bool {
        self.errors.pack() as u32 & self.irq_enable != 0
    }

    fn find(&self, address: u16) -> Option<(&'static Register, usize)> {
        let mut map = register_map(self.hardware);
        map.find(|(it, ..)| *it == address).map(|(_, register, cell)| (register, cell))
    }

    pub fn read(&self, address: u16) -> BusReply {
        let found = self.find(address).filter(|_| self.hardware.programmable);
        let Some((register, cell)) = found else { return REFUSED };
        let data = match (address, register.table(cell)) {
            (_, Some(table)) => (self.staged[table] >> register.lsb) as u32,
            (CONTROL_ADDRESS, _) => self.is_requested.into(),
            (ERROR_ADDRESS, _) => self.errors.pack() as u32,
            (IRQ_ENABLE_ADDRESS, _) => self.irq_enable,
            _ => register.reset_value(self.hardware, &Config::default(), cell),
        };
        BusReply { data: data & register.mask(self.hardware), error: false }
    }

    /// A fixed block has pins that act as a write to the errors, and no other register.
    pub fn write(&mut self, address: u16, value: u32, lanes: u8) -> BusReply {
        let is_reachable = self.hardware.programmable || address == ERROR_ADDRESS;
        if is_reachable { self.store(address, value, lanes) } else { REFUSED }
    }

    fn store(&mut self, address: u16, value: u32, lanes: u8) -> BusReply {
        let Some((register, cell)) = self.find(address) else { return REFUSED };
        let mask = lane_mask(lanes) & register.mask(self.hardware);
        match (register.access, register.table(cell)) {
            (_, Some(table)) => {
                let [mask, value] = [mask, value].map(|bits| Word::from(bits) << register.lsb);
                self.staged[table] = self.staged[table] & !mask | value & mask;
            }
            (Access::ReadWrite, _) => self.irq_enable = self.irq_enable & !mask | value & mask,
            (Access::WriteOneToSet, _) => self.is_requested |= value & mask != 0,
            (Access::WriteOneToClear, _) => {
                let kept = self.errors.pack() & !Word::from(value & mask);
                self.errors = Errors::unpack(kept).unwrap_or_default();
            }
            (Access::ReadOnly | Access::Staged, None) => return REFUSED,
        }
        BusReply::default()
    }
}

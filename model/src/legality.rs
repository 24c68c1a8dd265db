//! Which DCI is monitored where, and what it is for (TS 36.213 Tables 8-3 to 8-10).

use crate::declare::{__, Axis, Coded, Probe, Table, Values};
use crate::setup::Setup;
use crate::{Cell, Class, ControlChannel, Dci, Grant, Rnti, SearchSpace, ShortInterval, rules};

choice! {
    /// What a DCI is for.
    pub enum Purpose {
        /// Nothing: no table has it.
        Illegal = "illegal",
        /// A PUSCH on one antenna port (8.0.1).
        SinglePort = "single_port",
        /// A PUSCH with closed-loop spatial multiplexing (8.0.2).
        Spatial = "spatial",
        /// An order to start random access.
        PdcchOrder = "pdcch_order",
        /// Power control.
        Power = "power",
    }
}

// The places where a DCI can be found, one bit each. The NPDCCH shares those of the MPDCCH.
const COMMON: u8 = 1;
const UE: u8 = 2;
const E_UE: u8 = 4;
const M_TYPE0: u8 = 8;
const M_TYPE2: u8 = 16;
const M_UE: u8 = 32;
const S_UE: u8 = 64;

// The transmission modes, whose numbers are one bit each.
const MODE_1: u8 = 1;
const MODE_2: u8 = 2;
const BOTH: u8 = MODE_1 | MODE_2;

/// The tables, by RNTI: formats, places, modes and purpose.
const COMBINATIONS: &[(Rnti, &[Dci], u8, u8, Purpose)] = {
    use Dci::*;
    use Purpose::{PdcchOrder, Power, SinglePort, Spatial};
    use Rnti::*;
    &[
        // Tables 8-3 to 8-3C, and 8-6A
        (Cell, &[Format0], COMMON | UE | E_UE, BOTH, SinglePort),
        (Cell, &[Format0A, Format0B, Format0C], UE | E_UE, BOTH, SinglePort),
        (Cell, &[Format4, Format4A, Format4B], UE | E_UE, MODE_2, Spatial),
        (Cell, &[Format70A], UE | S_UE, MODE_1, SinglePort),
        (Cell, &[Format70B], UE | S_UE, MODE_2, Spatial),
        (Cell, &[Format60A], M_TYPE0 | M_TYPE2 | M_UE, MODE_1, SinglePort),
        (Cell, &[Format60B], M_TYPE2 | M_UE, MODE_1, SinglePort),
        // Tables 8-4 to 8-4B
        (Cell, &[Format1A], COMMON | UE | E_UE, BOTH, PdcchOrder),
        (Cell, &[Format61A], M_TYPE0 | M_UE, BOTH, PdcchOrder),
        (Cell, &[Format61B], M_UE, BOTH, PdcchOrder),
        // Tables 8-5 to 8-5C
        (SemiPersistent, &[Format0], COMMON | UE | E_UE, BOTH, SinglePort),
        (SemiPersistent, &[Format70A], UE | S_UE, MODE_1, SinglePort),
        (SemiPersistent, &[Format70B], UE | S_UE, MODE_2, SinglePort),
        (SemiPersistent, &[Format60A], M_TYPE0 | M_UE, MODE_1, SinglePort),
        (Vehicular, &[Format0], COMMON | UE | E_UE, BOTH, SinglePort),
        (Vehicular, &[Format70A], UE, MODE_1, SinglePort),
        (Vehicular, &[Format70B], UE, MODE_2, SinglePort),
        // Tables 8-6 and 8-6A
        (Temporary, &[Format0], COMMON, BOTH, SinglePort),
        (Temporary, &[Format60A, Format60B], M_TYPE2, BOTH, SinglePort),
        // Tables 8-7 to 8-8B
        (TpcPucch, &[Format3, Format3A], COMMON | M_TYPE0, BOTH, Power),
        (TpcPusch, &[Format3, Format3A], COMMON | M_TYPE0, BOTH, Power),
        (SrsTpc, &[Format3B], COMMON, BOTH, Power),
        // Table 8-9, whose mode 1 can go with either mode of the cell
        (Autonomous, &[Format0A], UE | E_UE, BOTH, SinglePort),
        (Autonomous, &[Format4A], UE | E_UE, MODE_2, Spatial),
        // Table 8-10
        (Preconfigured, &[Format60A, Format60B], M_UE, MODE_1, SinglePort),
        // Tables 16.5.1-2 to 16.5.1-6
        (Cell, &[FormatN0], M_TYPE2 | M_UE, MODE_1, SinglePort),
        (Cell, &[FormatN1], M_UE, MODE_1, PdcchOrder),
        (Temporary, &[FormatN0], M_TYPE2, MODE_1, SinglePort),
        (SemiPersistent, &[FormatN0], M_UE, MODE_1, SinglePort),
        (Preconfigured, &[FormatN0], M_UE, MODE_1, SinglePort),
    ]
};

const RNTIS: usize = Rnti::ALL.len();

/// The places, the modes and the purpose of each format and RNTI.
const COLUMNS: [[u8; Dci::ALL.len() * RNTIS]; 3] = {
    let (mut columns, mut row) = ([[__; Dci::ALL.len() * RNTIS]; 3], 0);
    while row < COMBINATIONS.len() {
        let (rnti, mut formats, places, modes, purpose) = COMBINATIONS[row];
        while let [format, others @ ..] = formats {
            let cell = *format as usize * RNTIS + rnti as usize;
            (columns[0][cell], columns[1][cell], columns[2][cell]) = (places, modes, purpose as u8);
            formats = others;
        }
        row += 1;
    }
    columns
};

const fn by_format(
    name: &'static str,
    doc: &'static str,
    width: u32,
    cells: &'static [u8],
) -> Table {
    let formats = Axis::choosing("dci", 5, Dci::NAMES);
    Table::list(name, doc, rules::DCI_LEGALITY, width, formats, cells)
        .with_columns(Axis::choosing("rnti", 4, Rnti::NAMES), RNTIS)
        .in_rom("dci", "Tables 8-3 to 8-10 and 16.5.1-2 to 16.5.1-6, by DCI format and RNTI")
}

/// Where each format may come with each RNTI.
pub const DCI_SPACES: Table = by_format(
    "dci_spaces",
    "Allowed search spaces. Bit 0: PDCCH common; 1: PDCCH UE-specific; 2: EPDCCH; 3, 4, 5: type 0, type 2 and UE-specific of the MPDCCH or NPDCCH; 6: SPDCCH",
    7,
    &COLUMNS[0],
)
.of(Values::Masks);
pub(crate) const DCI_MODES: Table = by_format(
    "dci_modes",
    "Allowed transmission modes. Bit 0: mode 1; bit 1: mode 2",
    2,
    &COLUMNS[1],
)
.of(Values::Masks);
pub(crate) const DCI_PURPOSE: Table =
    by_format("dci_purpose", "What a DCI is for", 3, &COLUMNS[2]).of(Values::Codes(Purpose::NAMES));

/// The bit of each search space in [`DCI_SPACES`].
pub const SPACE_BIT: Table = Table::list(
    "space_bit",
    "The bit that stands for a search space in the table of DCIs",
    rules::DCI_LEGALITY,
    7,
    Axis::choosing("control", 3, ControlChannel::NAMES),
    [
        [UE, COMMON, __, __],
        [E_UE, __, __, __],
        [M_UE, __, M_TYPE0, M_TYPE2],
        [S_UE, __, __, __],
        [M_UE, __, __, M_TYPE2],
    ]
    .as_flattened(),
)
.with_columns(Axis::choosing("space", 3, SearchSpace::NAMES), SearchSpace::ALL.len())
.of(Values::Masks);

/// What the DCI is for, in a cell that has the transmission mode of `setup`.
#[inline(always)]
pub(crate) fn purpose(grant: &Grant, setup: &Setup, probe: &mut impl Probe) -> Purpose {
    let (dci, rnti) = (grant.dci as u8, grant.rnti as u8);
    let place = SPACE_BIT.read(grant.control as u8, grant.space as u8, probe);
    let cell = &setup.cell;
    let is_short = cell.has_short_tti() && matches!(grant.dci, Dci::Format70A | Dci::Format70B);
    let mode = if is_short { cell.short_mode() } else { cell.ul_transmission_mode };
    let is_monitored = DCI_SPACES.read(dci, rnti, probe) & place != 0
        && DCI_MODES.read(dci, rnti, probe) & mode != 0
        && (grant.control == ControlChannel::Npdcch) == matches!(grant.dci, Dci::FormatN0 | Dci::FormatN1)
        // Only the primary cell has a common search space, and that has no carrier indicator.
        && (setup.index == 0 || grant.space == SearchSpace::UeSpecific);
    let purpose = Purpose::from_code(DCI_PURPOSE.read(dci, rnti, probe).into());
    purpose.filter(|_| is_monitored).unwrap_or(Purpose::Illegal)
}

/// Whether the UE has what a DCI of the tables needs: its format, its channel and its RNTI.
#[inline(always)]
pub(crate) fn is_configured(grant: &Grant, setup: &Setup) -> bool {
    use Dci::*;
    let (cell, class) = (&setup.cell, setup.ue.class);
    let (is_licensed, is_own) =
        (class == Class::Lte && !cell.is_laa(), grant.space == SearchSpace::UeSpecific);
    let has_format = match grant.dci {
        // Beside DCI 0C no clause gives a DCI 4 its process.
        Format0 | Format4 => is_licensed && !(cell.pusch_enhancements && is_own),
        Format0A | Format0B | Format4A | Format4B => cell.is_laa(),
        Format0C => cell.pusch_enhancements,
        Format70A | Format70B => cell.has_short_tti(),
        Format60B | Format61B => class == Class::CeModeB,
        FormatN0 | FormatN1 => class == Class::NbIot,
        _ if grant.control == ControlChannel::Mpdcch => class == Class::CeModeA,
        _ => class == Class::Lte,
    };
    let has_rnti = match grant.rnti {
        Rnti::SemiPersistent | Rnti::Vehicular => {
            let is_short = matches!(grant.dci, Format70A | Format70B);
            setup.sps.enabled
                && grant.rnti == setup.sps.rnti()
                && setup.index == 0
                && is_short == (setup.sps.short_interval != ShortInterval::None)
                && (is_short || !grant.is_in_spt_place(cell))
        }
        Rnti::Autonomous => {
            setup.aul.enabled && setup.aul.has_two_blocks() == (grant.dci == Format4A)
        }
        Rnti::Preconfigured => setup.ue.pur,
        _ => true,
    };
    has_format && has_rnti && cell.uplink
}

impl Grant {
    /// Whether it came where short processing time applies (TS 36.213 8.0).
    #[inline(always)]
    pub(crate) fn is_in_spt_place(&self, cell: &Cell) -> bool {
        cell.short_processing_time
            && self.space == SearchSpace::UeSpecific
            && self.control == ControlChannel::Pdcch
    }

    /// The grant as a text means it that gives only the fields for which `is_given` holds.
    ///
    /// Its control channel is the only one that can carry the format, or else the PDCCH. Its search
    /// space is the UE's own, unless the RNTI is never sent there (Tables 8-6 to 8-8B).
    #[doc(hidden)]
    #[must_use]
    pub fn completed(self, is_given: impl Fn(&str) -> bool) -> Self {
        let control = match self.dci {
            _ if is_given("control") => self.control,
            Dci::Format60A | Dci::Format60B | Dci::Format61A | Dci::Format61B => {
                ControlChannel::Mpdcch
            }
            Dci::FormatN0 | Dci::FormatN1 => ControlChannel::Npdcch,
            _ => ControlChannel::Pdcch,
        };
        let is_iot = matches!(control, ControlChannel::Mpdcch | ControlChannel::Npdcch);
        let space = match self.rnti {
            _ if is_given("space") => self.space,
            Rnti::Temporary if is_iot => SearchSpace::Type2,
            Rnti::TpcPucch | Rnti::TpcPusch if is_iot => SearchSpace::Type0,
            Rnti::Temporary | Rnti::TpcPucch | Rnti::TpcPusch | Rnti::SrsTpc => SearchSpace::Common,
            _ => SearchSpace::UeSpecific,
        };
        Self { control, space, ..self }
    }
}

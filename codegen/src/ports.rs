//! The ports of the top module, declared once for the RTL, the C shim and the Rust driver.

use harqgen_model::internal::{ADDRESS_BITS, DEBUG_ADDRESS_BITS, Hardware, Word};

/// Which blocks have a port.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Presence {
    Always,
    Programmable,
    Fixed,
}

/// A port of the top module, other than the clock.
#[derive(Debug, Clone, Copy)]
pub struct Port {
    /// Its name.
    pub name: &'static str,
    /// What it carries.
    pub doc: &'static str,
    /// Its number of bits.
    pub width: u32,
    presence: Presence,
}

impl Port {
    /// Whether a block with this hardware has the port.
    pub fn is_in(&self, hardware: &Hardware) -> bool {
        match self.presence {
            Presence::Always => true,
            Presence::Programmable => hardware.programmable,
            Presence::Fixed => !hardware.programmable,
        }
    }
}

macro_rules! pins {
    (
        #[doc = $doc:literal]
        $name:ident { $(#[doc = $port_doc:literal] $port:ident: $type:ty, $width:expr, $presence:ident;)+ }
    ) => {
        #[doc = $doc]
        #[repr(C)]
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
        pub struct $name { $(#[doc = $port_doc] pub $port: $type,)+ }

        impl $name {
            /// The ports, in the order of the fields.
            pub const PORTS: &[Port] = &[$(Port {
                name: stringify!($port),
                doc: $port_doc.trim_ascii(),
                width: $width,
                presence: Presence::$presence,
            }),+];

            /// The pins with the value that `value` gives for each port.
            pub fn from_values(value: impl Fn(&Port) -> Word) -> Self {
                let mut values = Self::PORTS.iter().map(value);
                Self { $($port: values.next().unwrap_or(0) as $type,)+ }
            }

            /// The value of each port.
            pub fn values(&self) -> impl Iterator<Item = (&'static Port, Word)> + use<> {
                Self::PORTS.iter().zip([$(Word::from(self.$port)),+])
            }
        }
    };
}

pins! {
    /// The levels of the inputs during one clock.
    InputPins {
        /// Asynchronous reset, active low.
        rst_ni: u32, 1, Always;
        /// High for one clock to end a subframe and open the next.
        tti_i: u32, 1, Always;
        /// The SFN of the subframe that the strobe opens.
        sfn_i: u32, 10, Always;
        /// Its subframe number.
        subframe_i: u32, 4, Always;
        /// An input word is offered.
        in_valid_i: u32, 1, Always;
        /// The input word.
        in_data_i: Word, Word::BITS, Always;
        /// The output word can be taken.
        out_ready_i: u32, 1, Always;
        /// The debug word to show in the next clock.
        dbg_addr_i: u32, DEBUG_ADDRESS_BITS, Always;
        /// A high bit clears that bit of error_o.
        error_clear_i: u32, 16, Fixed;
        /// APB4 select.
        psel_i: u32, 1, Programmable;
        /// APB4 access phase.
        penable_i: u32, 1, Programmable;
        /// APB4 direction.
        pwrite_i: u32, 1, Programmable;
        /// APB4 byte address.
        paddr_i: u32, ADDRESS_BITS, Programmable;
        /// APB4 write data.
        pwdata_i: u32, 32, Programmable;
        /// APB4 byte lanes.
        pstrb_i: u32, 4, Programmable;
        /// APB4 protection, which is ignored.
        pprot_i: u32, 3, Programmable;
    }
}

pins! {
    /// The levels of the outputs just before a rising clock edge.
    OutputPins {
        /// An offered input word is taken in this clock.
        in_ready_o: u32, 1, Always;
        /// An output word is offered, and stays until it is taken.
        out_valid_o: u32, 1, Always;
        /// The output word.
        out_data_o: Word, Word::BITS, Always;
        /// Every word and strobe taken is done with, and no output word is left.
        idle_o: u32, 1, Always;
        /// The sequencer rested in the last clock, so dbg_data_o holds.
        dbg_valid_o: u32, 1, Always;
        /// The debug word.
        dbg_data_o: Word, Word::BITS, Always;
        /// The sticky errors.
        error_o: u32, 16, Always;
        /// An enabled error is set.
        irq_o: u32, 1, Always;
        /// APB4 ready, which is always high.
        pready_o: u32, 1, Programmable;
        /// APB4 read data.
        prdata_o: u32, 32, Programmable;
        /// APB4 error: no such register, or a write to a constant.
        pslverr_o: u32, 1, Programmable;
    }
}

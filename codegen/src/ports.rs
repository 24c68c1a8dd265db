//! The ports of the top module, declared once for the RTL, the C shim and the Rust driver.

use harqgen_model::internal::{ADDRESS_BITS, DEBUG_ADDRESS_BITS, Hardware, Word};

/// Which blocks have a port.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Presence {
    Always,
    Fixed,
    Apb,
    Axi,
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
            Presence::Fixed => !hardware.programmable,
            Presence::Apb => hardware.programmable && !hardware.axi4_lite,
            Presence::Axi => hardware.programmable && hardware.axi4_lite,
        }
    }

    /// What it carries in a block with this hardware.
    pub(crate) fn doc_in(&self, hardware: &Hardware) -> &'static str {
        match (self.name, hardware.synchronous_reset) {
            ("rst_ni", true) => "Synchronous reset, active low.",
            ("rst_ni", false) => "Asynchronous reset, active low.",
            ("irq_o", _) if !hardware.programmable => "An error is set.",
            _ => self.doc,
        }
    }

    /// The blocks that have it, unless all do.
    pub(crate) fn condition(&self) -> Option<&'static str> {
        match self.presence {
            Presence::Always => None,
            Presence::Fixed => Some("fixed"),
            Presence::Apb => Some("APB4"),
            Presence::Axi => Some("AXI4-Lite"),
        }
    }
}

/// Every port that some block has, inputs first.
pub(crate) fn all_ports() -> impl Iterator<Item = &'static Port> {
    InputPins::PORTS.iter().chain(OutputPins::PORTS)
}

/// Those of a block with this hardware.
pub(crate) fn ports_in(hardware: Hardware) -> impl Iterator<Item = &'static Port> {
    all_ports().filter(move |port| port.is_in(&hardware))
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
        /// Reset, active low: asynchronous, unless the block is built with a synchronous one.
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
        psel_i: u32, 1, Apb;
        /// APB4 access phase.
        penable_i: u32, 1, Apb;
        /// APB4 direction.
        pwrite_i: u32, 1, Apb;
        /// APB4 byte address.
        paddr_i: u32, ADDRESS_BITS, Apb;
        /// APB4 write data.
        pwdata_i: u32, 32, Apb;
        /// APB4 byte lanes.
        pstrb_i: u32, 4, Apb;
        /// APB4 protection, which is ignored.
        pprot_i: u32, 3, Apb;
        /// A write address is offered.
        axi_awvalid_i: u32, 1, Axi;
        /// Its byte address, a multiple of 4.
        axi_awaddr_i: u32, ADDRESS_BITS, Axi;
        /// Its protection, which is ignored.
        axi_awprot_i: u32, 3, Axi;
        /// Write data is offered.
        axi_wvalid_i: u32, 1, Axi;
        /// The write data.
        axi_wdata_i: u32, 32, Axi;
        /// Its byte lanes.
        axi_wstrb_i: u32, 4, Axi;
        /// A write response can be taken.
        axi_bready_i: u32, 1, Axi;
        /// A read address is offered.
        axi_arvalid_i: u32, 1, Axi;
        /// Its byte address, a multiple of 4.
        axi_araddr_i: u32, ADDRESS_BITS, Axi;
        /// Its protection, which is ignored.
        axi_arprot_i: u32, 3, Axi;
        /// Read data can be taken.
        axi_rready_i: u32, 1, Axi;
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
        /// The sequencer was idle in the last clock, so dbg_data_o holds.
        dbg_valid_o: u32, 1, Always;
        /// The debug word, or else 0.
        dbg_data_o: Word, Word::BITS, Always;
        /// The sticky errors.
        error_o: u32, 16, Always;
        /// An enabled error is set.
        irq_o: u32, 1, Always;
        /// APB4 ready, which is always high.
        pready_o: u32, 1, Apb;
        /// APB4 read data.
        prdata_o: u32, 32, Apb;
        /// APB4 error: no such register, or a write to a constant.
        pslverr_o: u32, 1, Apb;
        /// The write address is taken in this clock.
        axi_awready_o: u32, 1, Axi;
        /// The write data is taken in this clock.
        axi_wready_o: u32, 1, Axi;
        /// A write response is offered.
        axi_bvalid_o: u32, 1, Axi;
        /// OKAY, or SLVERR: no such register, or a constant.
        axi_bresp_o: u32, 2, Axi;
        /// The read address is taken in this clock.
        axi_arready_o: u32, 1, Axi;
        /// Read data is offered.
        axi_rvalid_o: u32, 1, Axi;
        /// The read data.
        axi_rdata_o: u32, 32, Axi;
        /// OKAY, or SLVERR: no such register.
        axi_rresp_o: u32, 2, Axi;
    }
}

//! Kinds of event and their fields by name, looked up when the crate is compiled.

use harqgen_model::internal::{Field, KIND, Layout, Word};

/// The kind of `word`, as an index into its stream's layouts.
pub(crate) fn kind_of(word: Word) -> usize {
    KIND.read(word) as usize
}

const fn is_same(one: &str, other: &str) -> bool {
    let (one, other, mut index) = (one.as_bytes(), other.as_bytes(), 0);
    while index < one.len() && index < other.len() && one[index] == other[index] {
        index += 1;
    }
    index == one.len() && index == other.len()
}

const fn kind(layouts: &[Layout], name: &str) -> usize {
    let mut index = 0;
    while !is_same(layouts[index].name, name) {
        index += 1;
    }
    index
}

const fn field(layout: &Layout, name: &str) -> Field {
    let mut index = 0;
    while !is_same(layout.fields[index].name, name) {
        index += 1;
    }
    layout.fields[index]
}

macro_rules! stream {
    ($module:ident, $events:ty, $($constant:ident $name:literal)+) => {
        pub(crate) mod $module {
            use harqgen_model::internal::{Field, Word};

            $(pub const $constant: usize = super::kind(<$events>::LAYOUTS, $name);)+
            pub const COUNT: usize = <$events>::LAYOUTS.len();

            pub const fn field(kind: usize, name: &str) -> Field {
                super::field(&<$events>::LAYOUTS[kind], name)
            }

            /// The bits of these fields.
            pub const fn bits(kind: usize, names: &[&str]) -> Word {
                match names {
                    [] => 0,
                    [name, others @ ..] => field(kind, name).mask() | bits(kind, others),
                }
            }
        }
    };
}

stream! { input, harqgen_model::Input,
    GRANT "grant" PHICH "phich" RAR "rar" MAC_RESET "mac_reset" TA_EXPIRY "ta_expiry"
    MSG3_FLUSH "msg3_flush" BUFFER_STATUS "buffer_status" SCELL "scell" EIMTA "eimta" PDSCH "pdsch"
    SR_REQUEST "sr_request" PERIODIC_CSI "periodic_csi" PRACH "prach" UPLINK_SETUP "uplink_setup"
    SHORT_STROBE "short_strobe" FEEDBACK "feedback" LAA "laa" LBT "lbt" DOWNLINK "downlink"
    RESERVED "reserved" MPDCCH "mpdcch"
}

stream! { output, harqgen_model::Output,
    PUSCH "pusch" PHICH_DUE "phich_due" FLUSH "flush" DROPPED "dropped" REJECTED "rejected"
    HARQ_ACK "harq_ack" SR "sr" CSI "csi" SRS "srs" SHORTENED "shortened"
    RANDOM_ACCESS "random_access" CANCELLED "cancelled"
}

//! The fields that the judges look at, and how a row is put in words.

use harqgen_model::internal::{Field, Word};
use harqgen_model::{Output, Transmission};

use crate::trace::kinds::{input, kind_of, output};
use crate::trace::{Logged, Row};

macro_rules! fields {
    ($($module:ident $stream:ident $kind:ident { $($constant:ident $name:literal)+ })+) => {$(
        pub(super) mod $module {
            use crate::trace::kinds::$stream;

            $(pub const $constant: super::Field = $stream::field($stream::$kind, $name);)+
        }
    )+};
}

fields! {
    grant input GRANT {
        NDI "ndi" MCS "mcs" CSI "csi" RB_START "rb_start" N_RB "n_rb" DMRS "dmrs" RNTI "rnti"
        DCI "dci" UL_INDEX "ul_index" BLOCKS "blocks" FURTHER "further" SUB_PRB "sub_prb"
    }
    phich input PHICH { TB "tb" ACK "ack" I_PHICH "i_phich" SECOND "second" }
    pusch output PUSCH {
        TB "tb" PROCESS "process" TX "tx" RV "rv" TX_NB "tx_nb" MSG3 "msg3" RNTI "rnti"
        RB_START "rb_start" N_RB "n_rb" DMRS "dmrs" NDI "ndi" ASYNCHRONOUS "asynchronous"
        TIME "time" MCS "mcs"
    }
    dropped output DROPPED { REASON "reason" SIGNAL "signal" }
    rejected output REJECTED { REASON "reason" }
    harq_ack output HARQ_ACK { CHANNEL "channel" FORMAT "format" }
}

/// Every word that concerns a cell names it here.
pub(super) const CELL: Field = output::field(output::PUSCH, "cell");

/// Whether a `pusch` row could be the first that a random access response grants (TS 36.213 6.1.1, 9.1.2).
pub(super) fn could_start_msg3(row: &Logged) -> bool {
    let zeros = [pusch::RV, pusch::TX_NB, pusch::DMRS, CELL];
    zeros.into_iter().all(|field| row.get(field).is_none_or(|code| code == 0))
        && row.get(pusch::TX).is_none_or(|tx| tx == Transmission::New as u8)
        && row
            .get(pusch::MCS)
            .is_none_or(|mcs| mcs < 1 << const { input::field(input::RAR, "mcs").width })
}

pub(super) fn event_name(word: Word) -> &'static str {
    Output::LAYOUTS[kind_of(word)].name
}

/// The fields of an output word that have any of `bits`.
pub(super) fn fields_in(word: Word, bits: Word) -> impl Iterator<Item = &'static Field> {
    Output::LAYOUTS[kind_of(word)].fields.iter().filter(move |field| field.mask() & bits != 0)
}

/// An output word with those of its cells that have any of `bits`, as in `pusch rv=2 tx_nb=1`.
pub(super) fn in_words(word: Word, bits: Word) -> String {
    let folded = const { output::bits(output::HARQ_ACK, &["bit_count", "dtx"]) };
    let shows_acks = kind_of(word) == output::HARQ_ACK && bits & folded != 0;
    let mut text = event_name(word).to_owned();
    for (column, value) in Row::of_output(word, 0).cells {
        if fields_in(word, bits).any(|it| it.name == column) || shows_acks && column == "bits" {
            text += &format!(" {column}={value}");
        }
    }
    text
}

/// A row as far as it tells one transmission from another.
pub(super) fn in_brief(row: &Logged) -> String {
    let telling =
        ["tx", "rv", "tx_nb", "repetition", "slot", "subslot", "bits", "reason", "signal"];
    let fields = fields_in(row.word, row.known).filter(|it| telling.contains(&it.name));
    in_words(row.word, fields.fold(0, |bits, field| bits | field.mask()))
}

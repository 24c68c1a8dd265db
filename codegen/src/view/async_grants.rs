//! The sizes and expressions that only asynchronous HARQ needs.

use harqgen_model::internal::sr_ranges;

use super::layout::FieldView;
use super::{BlockView, LayoutView, bits_for};

/// The fields that a grant for LAA lacks, and those for which 0 does as well once it has been accepted.
pub(super) const UNHELD: [&str; 16] = [
    "oversized",
    "i_rep",
    "i_delay",
    "i_ru",
    "i_sc",
    "sub_prb",
    "reservation",
    "dmrs_pattern",
    "tpc",
    "ul_index",
    "srs_request",
    "wide_csi",
    "rnti",
    "space",
    "control",
    "trigger_a",
];

/// The ranges of SR indices, the name of the short TTI, and that of the table.
type SrRanges<'a> = (Vec<(u8, u8)>, &'a str, &'a str);

impl BlockView<'_> {
    /// The bits of a place in a ring of the queue.
    pub fn ring_bits(&self) -> usize {
        match (self.laa, self.books_subframes || self.short_tti) {
            (true, _) => 5,
            (_, true) => 4,
            _ => 1,
        }
    }

    /// The rings of the queue: one for each cell's subframes, and one for its short TTI or for NB-IoT.
    pub fn queue_rings(&self) -> usize {
        let aside = if self.short_tti { self.cells } else { self.nb_iot.into() };
        usize::from(self.books_subframes) * self.cells + aside
    }

    /// The width of an address in the queue.
    pub fn queue_width(&self) -> usize {
        let rings = self.queue_rings();
        self.ring_bits() + if rings > 1 { bits_for(rings) as usize } else { 0 }
    }

    /// The records that the cells keep in banks.
    pub fn own_records(&self) -> impl Iterator<Item = &LayoutView> {
        let short = [&self.stti_state, &self.sharing, &self.skips].map(|it| (it, self.short_tti));
        let laa = [&self.triggers, &self.occupation, &self.aul_grant, &self.aul_retx]
            .map(|it| (it, self.laa));
        short.into_iter().chain(laa).filter_map(|(it, is_there)| is_there.then_some(it))
    }

    /// Whether a slot or subslot has its own value for `field` of the output `word`, other than 0.
    pub fn is_set_in_stti(&self, word: &LayoutView, field: &FieldView) -> bool {
        let of_acks = ["cell", "channel", "format", "resource", "bits", "bit_count", "sr_bit"];
        word.name == "harq_ack" && of_acks.contains(&field.name)
            || (word.name, field.name) == ("sr", "format")
    }

    /// For slots and for subslots: the first index and the period of each range of SR indices,
    /// with the name of the short TTI and that of the table.
    pub fn sr_ranges(&self) -> [SrRanges<'_>; 2] {
        let [slots, subslots] = sr_ranges();
        [(slots, "slot", "10.1.5-1A"), (subslots, "subslot", "10.1.5-1B")]
    }
}

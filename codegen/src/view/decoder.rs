//! The input words, with the fields that the block reads or checks.

use super::BlockView;
use super::layout::{FieldView, LayoutView, braced, runs};

pub(crate) struct DecodedWord<'a> {
    pub name: &'static str,
    pub doc: &'static str,
    /// Whether some module asks for words of this kind.
    pub is_read: bool,
    /// The fields that some module reads, each with its wire.
    pub outputs: Vec<(String, &'a FieldView)>,
    /// The others, as far as they can hold an illegal code.
    pub checked: Vec<(String, &'a FieldView)>,
    /// The conditions under which all are legal.
    pub demands: Vec<String>,
}

impl DecodedWord<'_> {
    /// Whether the block does more with it than to check it.
    pub fn is_used(&self) -> bool {
        self.is_read || !self.outputs.is_empty()
    }
}

impl BlockView<'_> {
    fn decode<'l>(&self, word: &'l LayoutView) -> DecodedWord<'l> {
        let mut decoded = DecodedWord {
            name: word.name,
            doc: word.doc,
            is_read: self.is_read(&format!("is_{}", word.name)),
            outputs: Vec::new(),
            checked: Vec::new(),
            demands: Vec::new(),
        };
        for field in &word.fields {
            let wire = word.wire(field);
            let is_output = self.is_read(&wire);
            let demands =
                field.demands(&if is_output { format!("{wire}_o") } else { wire.clone() });
            if is_output {
                decoded.outputs.push((wire, field));
            } else if !demands.is_empty() {
                decoded.checked.push((wire, field));
            }
            decoded.demands.extend(demands);
        }
        decoded
    }

    /// The words that the decoder has anything to say of, with those that it only checks last.
    pub fn decoded_words(&self) -> Vec<DecodedWord<'_>> {
        let words = self.inputs.iter().map(|word| self.decode(word));
        let mut words: Vec<_> = words.filter(|it| it.is_used() || !it.checked.is_empty()).collect();
        words.sort_by_key(|it| !it.is_used());
        words
    }

    /// The words that the block accepts and does nothing for.
    pub fn ignored_words(&self) -> Vec<String> {
        let has_effect = |word: &LayoutView| {
            ["idle", "msg3_flush"].contains(&word.name)
                || self.decode(word).is_used()
                || self.unsupported_words().contains(&word.name)
        };
        let ignored = self.inputs.iter().enumerate().filter(|(_, word)| !has_effect(word));
        ignored.map(|(kind, word)| format!("{} ({kind})", word.name)).collect()
    }

    /// The words that are only for features which the block lacks.
    pub fn unsupported_words(&self) -> Vec<&'static str> {
        let words = [
            ("eimta", self.eimta),
            ("periodic_csi", self.signals),
            ("prach", self.signals || self.iot),
            ("short_strobe", self.short_tti),
            ("feedback", self.has_async),
            ("laa", self.laa),
            ("lbt", self.laa),
            ("downlink", self.iot),
            ("reserved", self.iot),
            ("mpdcch", self.lte_m),
        ];
        words
            .into_iter()
            .filter_map(|(word, is_supported)| (!is_supported).then_some(word))
            .collect()
    }

    /// The words that name a cell, each with that field. All have it in the same bits.
    pub fn words_with_a_cell(&self) -> Vec<(&'static str, &FieldView)> {
        let cell = |word: &'_ LayoutView| word.fields.iter().position(|it| it.name == "cell");
        self.inputs.iter().filter_map(|word| Some((word.name, &word.fields[cell(word)?]))).collect()
    }

    /// The slices of `signal` that the decoder does not use. It keeps the kind apart.
    pub fn spare_input_bits(&self, signal: &str) -> String {
        let fields =
            self.decoded_words().into_iter().flat_map(|it| [it.outputs, it.checked].concat());
        let fields =
            fields.map(|it| it.1).chain(self.words_with_a_cell().into_iter().map(|it| it.1));
        braced(&runs(signal, !fields.fold(0, |used, it| used | it.field.mask())))
    }
}

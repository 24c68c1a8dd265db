//! Packs the model's commonest outputs by patching the last of their kind.
//!
//! Packing every field of each takes a third of the time that judging a subframe does.

use harqgen_model::internal::{Coded, Word};
use harqgen_model::{Output, PhichDue, Pusch};

use crate::trace::Logged;
use crate::trace::kinds::output;

#[derive(Default)]
pub(super) struct Packer {
    pusch: Option<(Pusch, Word)>,
    phich: Option<(PhichDue, Word)>,
}

/// The word of `$new`, if it differs from `$last` in no other fields than these.
macro_rules! patched {
    ($last:expr, $new:ident, $kind:ident: $($field:ident)+) => {
        $last.and_then(|(mut last, word)| {
            let mut packed = Logged::whole(word);
            $(
                last.$field = $new.$field;
                packed.set(const { &output::field(output::$kind, stringify!($field)) }, $new.$field.code());
            )+
            (last == $new).then_some(packed.word)
        })
    };
}

impl Packer {
    pub fn pack(&mut self, output: &Output) -> Word {
        match *output {
            Output::Pusch(new) => {
                patched!(self.pusch, new, PUSCH: cell time process tx rv tx_nb rb_start n_rb mcs dmrs)
                    .unwrap_or_else(|| self.pusch.insert((new, output.to_word())).1)
            }
            Output::PhichDue(new) => {
                patched!(self.phich, new, PHICH_DUE: cell time process n_group n_seq)
                    .unwrap_or_else(|| self.phich.insert((new, output.to_word())).1)
            }
            _ => output.to_word(),
        }
    }
}

//! A trace shows what is on the air, so a word `cancelled` turns those it takes back into `dropped`.

use harqgen_model::internal::Word;
use harqgen_model::{Cancelled, Dropped, Output, Signal};

use super::kinds::{kind_of, output};

fn cancellation(word: Word) -> Option<Cancelled> {
    (kind_of(word) == output::CANCELLED).then_some(())?;
    let Output::Cancelled(cancelled) = Output::from_word(word)? else { return None };
    Some(cancelled)
}

/// Leaves of the words of one air time what is on the air.
pub(crate) fn settle(words: &mut Vec<Word>) {
    while let Some((place, cancelled)) =
        words.iter().enumerate().find_map(|(place, &word)| Some((place, cancellation(word)?)))
    {
        words.remove(place);
        words.retain_mut(|word| {
            match Output::from_word(*word).filter(|it| cancelled.takes_back(it)) {
                Some(output) => {
                    dropped(&output, &cancelled).map(|it| *word = it.to_word()).is_some()
                }
                None => true,
            }
        });
    }
}

/// What stands in the place of `output`, if that is a signal of its own.
fn dropped(output: &Output, cancelled: &Cancelled) -> Option<Output> {
    let mut dropped = Dropped::default();
    (dropped.cell, dropped.time, dropped.reason) =
        (output.cell(), cancelled.time, cancelled.reason);
    dropped.signal = match output {
        Output::Pusch(pusch) => {
            (dropped.slot, dropped.tb, dropped.process) = (pusch.slot, pusch.tb, pusch.process);
            Signal::Pusch
        }
        Output::HarqAck(_) => Signal::HarqAck,
        Output::Sr(_) => Signal::Sr,
        Output::Csi(_) => Signal::Csi,
        Output::Srs(_) => Signal::Srs,
        _ => return None,
    };
    Some(Output::Dropped(dropped))
}

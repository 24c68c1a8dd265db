//! Reports a row that differs from the model's, with the rule that it breaks.

use harqgen_model::Config;

use super::pairs::Pair;
use crate::check::fields::{event_name, fields_in, in_brief, in_words};
use crate::check::findings::{Findings, Seen};
use crate::citation::rule;
use crate::trace::Logged;

pub(super) fn report(config: &Config, pair: &Pair, rows: &mut [Seen], findings: &mut Findings) {
    match (pair.due, pair.seen) {
        (Some(due), Some((row, index))) => {
            let field =
                fields_in(due, pair.difference).next().map_or(event_name(due), |it| it.name);
            let field = if matches!(field, "bit_count" | "dtx") { "bits" } else { field };
            // The cells that the row lacks are filled in, since they decide which others are shown.
            let logged = row.word & row.known | due & !row.known;
            let mut texts = [due, logged].map(|word| in_words(word, pair.difference));
            if texts[0] == texts[1] {
                texts = [due, logged].map(|word| format!("{} {word:#x}", event_name(word)));
            }
            findings.wrong(&mut rows[index], field, texts, rule(config, due, field));
        }
        (Some(due), None) => {
            let row = Logged::whole(due);
            findings.missing(row, in_brief(&row), rule(config, due, ""));
        }
        (None, Some((row, index))) => {
            findings.unexpected(&mut rows[index], rule(config, row.word, ""))
        }
        (None, None) => {}
    }
}

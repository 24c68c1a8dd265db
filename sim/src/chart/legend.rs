//! What each look is called, in the style sheet and to the reader.

use std::collections::BTreeSet;

use super::scene::{Look, Mark, Subject};

/// One kind of mark.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub look: Look,
    pub meaning: &'static str,
    pub label: String,
}

impl Look {
    pub fn class(self) -> &'static str {
        self.names().0
    }

    /// Its class, and its meaning unless that is the event's name.
    fn names(self) -> (&'static str, Option<&'static str>) {
        match self {
            Self::Input => ("input", None),
            Self::New => ("new", Some("new PUSCH")),
            Self::Adaptive => ("adaptive", Some("adaptive retransmission")),
            Self::NonAdaptive => ("non-adaptive", Some("non-adaptive retransmission")),
            Self::Signal => ("signal", None),
            Self::Ack => ("ack", Some("ACK")),
            Self::Nack => ("nack", Some("NACK")),
            Self::Unanswered => ("unanswered", Some("PHICH without a row")),
            Self::Flush => ("flush", None),
            Self::Dropped => ("dropped", None),
            Self::Rejected => ("rejected", Some("rejected")),
            Self::Violation => ("violation", None),
        }
    }
}

/// The kinds among `marks`, but for those that their lane's name explains.
pub fn keys<'a>(marks: impl Iterator<Item = &'a Mark>) -> BTreeSet<Key> {
    let key = |mark: &Mark| {
        let is_lettered =
            mark.look.is_downlink() || matches!(mark.look, Look::Flush | Look::Signal);
        Key {
            look: mark.look,
            meaning: mark.look.names().1.unwrap_or(mark.event),
            label: if is_lettered { mark.label.clone() } else { String::new() },
        }
    };
    let needs_key =
        |mark: &&Mark| matches!(mark.lane.subject, Subject::Process(_)) || mark.note.is_some();
    marks.filter(needs_key).map(key).collect()
}

//! HARQ-ACK with a place for each assignment: format 3, and what follows it on a PUSCH (TS 36.213 7.3).

use super::feedback::Survey;
use super::window::Window;

/// The most bits of format 3 without spatial bundling, if every cell is TDD (TS 36.212 5.2.3.1).
pub const TDD_CAPACITY: u8 = 20;
/// The most bits of HARQ-ACK that format 3 can carry at all.
pub const CAPACITY: u8 = 21;
/// The most bits of format 3 together with SR and CSI.
pub const JOINT_CAPACITY: u8 = 22;

/// Bits, the first lowest.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Bits {
    pub value: u32,
    pub count: u8,
}

impl Bits {
    pub fn of(bits: &[bool]) -> Self {
        let value = bits.iter().rev().fold(0, |value, &bit| value << 1 | u32::from(bit));
        Self { value, count: bits.len() as u8 }
    }

    /// These, and `later` behind them. Bits beyond 32 are counted and lost.
    pub fn then(self, later: Self) -> Self {
        let value = self.value | later.value.unbounded_shl(self.count.into());
        Self { value, count: self.count + later.count }
    }
}

impl Survey<'_> {
    /// B_c, the subframes that a cell reports on. `dai` is that of the PUSCH's grant.
    fn span(&self, window: &Window, dai: Option<u8>) -> u8 {
        let Some(dai) = dai else { return window.size };
        let most = self.windows().map(|(_, it)| it.received()).max().unwrap_or(0);
        let wraps = window.is_long || self.windows().any(|(_, it)| it.is_longest);
        let span = if wraps { dai + most.saturating_sub(dai).next_multiple_of(4) } else { dai };
        if self.is_mixed() { span.min(window.size) } else { span }
    }

    /// The codebook, with or without spatial bundling.
    pub fn codebook(&self, dai: Option<u8>, is_bundled: bool) -> Bits {
        let mut book = Bits::default();
        for (cell, window) in self.windows() {
            let width = 1 + u8::from(cell.has_two_codewords() && !is_bundled);
            let (count, mut bits, mut persistent) = (width * self.span(window, dai), 0u32, None);
            for report in window.reports() {
                let reception = &report.reception;
                if reception.sps && window.has_dai {
                    persistent = Some(reception.ack);
                } else if width * report.ordinal <= count {
                    let both = Bits::of(&[reception.ack, reception.second(false)]).value;
                    let own = if width == 2 { both } else { reception.is_whole().into() };
                    bits |= own << (width * (report.ordinal - 1));
                }
            }
            if let (Some(ack), Some(last)) = (persistent, count.checked_sub(1)) {
                bits = bits & !(1 << last) | u32::from(ack) << last;
            }
            book = book.then(Bits { value: bits, count });
        }
        book
    }
}

//! Air time: system frame number and subframe (TS 36.211 4).

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::ParseError;
use crate::declare::{Coded, Domain};

const SUBFRAME_BITS: u16 = 4;
const SUBFRAME_MASK: u16 = (1 << SUBFRAME_BITS) - 1;
const FRAMES: u16 = 1024;

/// A subframe of the SFN cycle. It wraps, so it has no order; see [`Time::since`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
#[serde(try_from = "Count", into = "Count")]
pub struct Time {
    /// SFN above subframe, as in the event words.
    packed: u16,
}

impl Time {
    /// Subframes in one SFN cycle.
    pub const CYCLE: u16 = FRAMES * 10;

    /// The given subframe, unless `sfn` exceeds 1023 or `subframe` exceeds 9.
    pub const fn new(sfn: u16, subframe: u8) -> Option<Self> {
        if sfn < FRAMES && subframe < 10 {
            Some(Self { packed: sfn << SUBFRAME_BITS | subframe as u16 })
        } else {
            None
        }
    }

    /// The time `count` subframes after subframe 0 of SFN 0.
    pub const fn from_count(count: u64) -> Self {
        let count = (count % Self::CYCLE as u64) as u16;
        Self { packed: (count / 10) << SUBFRAME_BITS | (count % 10) }
    }

    /// The system frame number, 0 to 1023.
    pub const fn sfn(self) -> u16 {
        self.packed >> SUBFRAME_BITS
    }

    /// The subframe number, 0 to 9.
    pub const fn subframe(self) -> u8 {
        (self.packed & SUBFRAME_MASK) as u8
    }

    /// 10 × SFN + subframe.
    pub const fn count(self) -> u16 {
        self.sfn() * 10 + self.subframe() as u16
    }

    /// How many subframes it takes to get from `earlier` to this time, 0 to 10239.
    pub const fn since(self, earlier: Self) -> u16 {
        (self.count() + Self::CYCLE - earlier.count()) % Self::CYCLE
    }

    /// The time this many subframes later, across the SFN wrap.
    #[must_use]
    pub const fn after(self, subframes: u16) -> Self {
        Self::from_count(self.count() as u64 + subframes as u64)
    }

    /// A number that is [`Time::count`] modulo 8, and cheaper to find.
    #[inline(always)]
    pub(crate) const fn count_mod_8(self) -> usize {
        (self.packed + 2 * self.sfn()) as usize
    }

    /// The time at most 10 subframes later.
    pub(crate) const fn plus(self, subframes: u8) -> Self {
        debug_assert!(subframes <= 10);
        let unused_codes = if self.subframe() + subframes >= 10 { 6 } else { 0 };
        let packed = self.packed + subframes as u16 + unused_codes;
        Self { packed: packed % (FRAMES << SUBFRAME_BITS) }
    }
}

impl Coded for Time {
    const DOMAIN: Option<Domain> = Some(Domain::Time);

    fn code(self) -> u32 {
        self.packed.into()
    }

    fn from_code(code: u32) -> Option<Self> {
        let packed = u16::try_from(code).ok()?;
        Self::new(packed >> SUBFRAME_BITS, (packed & SUBFRAME_MASK) as u8)
    }
}

/// The serde form of a time.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct Count(u16);

impl From<Time> for Count {
    fn from(time: Time) -> Self {
        Self(time.count())
    }
}

impl TryFrom<Count> for Time {
    type Error = &'static str;

    fn try_from(Count(count): Count) -> Result<Self, Self::Error> {
        if count < Self::CYCLE {
            Ok(Self::from_count(count.into()))
        } else {
            Err("10 * SFN + subframe must be below 10240")
        }
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.sfn(), self.subframe())
    }
}

impl std::str::FromStr for Time {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let time =
            |(sfn, subframe): (&str, &str)| Self::new(sfn.parse().ok()?, subframe.parse().ok()?);
        text.split_once('.').and_then(time).ok_or(ParseError(Domain::Time))
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addition_and_difference_wrap_in_every_subframe() {
        for count in 0..10240 {
            let time = Time::from_count(count);
            assert_eq!(u64::from(time.sfn()) * 10 + u64::from(time.subframe()), count);
            for step in 0..=10 {
                let later = time.plus(step);
                assert_eq!(u64::from(later.count()), (count + u64::from(step)) % 10240);
                assert_eq!(later.since(time), u16::from(step));
            }
        }
    }

    #[test]
    fn times_outside_the_cycle_cannot_be_made() {
        assert_eq!(Time::new(1024, 0), None);
        assert_eq!(Time::new(0, 10), None);
        assert_eq!(Time::from_code(0xA), None);
        assert!(Time::try_from(Count(10240)).is_err());
    }
}

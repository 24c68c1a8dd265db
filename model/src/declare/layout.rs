//! Bit layouts of event words, registers and state.

use bitvec::{field::BitField, order::Lsb0, view::BitView};

use super::Named;

/// An event word, a debug word, or the registers of one table of settings.
pub type Word = u128;

/// The values that a field may hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Domain {
    /// False or true.
    Flag,
    /// Every number from the first to the second.
    Range(u32, u32),
    /// No value, coded as 0, or such a number above a bit that is 1.
    Optional(u32, u32),
    /// The listed numbers.
    Set(&'static [u8]),
    /// Names, coded by position.
    Choice(&'static [Named]),
    /// An SFN above a 4-bit subframe number.
    Time,
}

impl Domain {
    /// Whether `code` is one of the values.
    #[inline(always)]
    pub fn contains(self, code: u32) -> bool {
        match self {
            Self::Flag => code <= 1,
            Self::Range(low, high) => (low..=high).contains(&code),
            Self::Optional(low, high) => {
                code == 0 || code & 1 == 1 && (low..=high).contains(&(code >> 1))
            }
            Self::Set(values) => values.iter().any(|&value| u32::from(value) == code),
            Self::Choice(names) => (code as usize) < names.len(),
            Self::Time => crate::Time::from_code(code).is_some(),
        }
    }

    /// `code` as files spell it.
    pub fn spell(self, code: u32) -> String {
        match (self, crate::Time::from_code(code)) {
            (Self::Choice(names), _) if self.contains(code) => names[code as usize].name.to_owned(),
            (Self::Time, Some(time)) => time.to_string(),
            (Self::Optional(..), _) if code == 0 => "none".to_owned(),
            (Self::Optional(..), _) => (code >> 1).to_string(),
            _ => code.to_string(),
        }
    }

    /// The values, for messages and manuals.
    pub fn describe(self) -> String {
        let list = |items: Vec<String>| items.join(", ");
        match self {
            Self::Flag => "0 or 1".to_owned(),
            Self::Range(low, high) | Self::Optional(low, high) => format!("{low} to {high}"),
            Self::Set(values) => list(values.iter().map(u8::to_string).collect()),
            Self::Choice(names) => list(names.iter().map(|named| named.name.to_owned()).collect()),
            Self::Time => "16 * SFN + subframe".to_owned(),
        }
    }
}

/// A type that can be a field.
pub trait Coded: Copy {
    /// The type's own values; numbers have none and take the field's.
    const DOMAIN: Option<Domain>;

    /// The value's bits.
    fn code(self) -> u32;

    /// The value with these bits, if there is one.
    fn from_code(code: u32) -> Option<Self>;
}

impl Coded for bool {
    const DOMAIN: Option<Domain> = Some(Domain::Flag);

    fn code(self) -> u32 {
        self.into()
    }

    fn from_code(code: u32) -> Option<Self> {
        (code <= 1).then_some(code == 1)
    }
}

impl Coded for u8 {
    const DOMAIN: Option<Domain> = None;

    fn code(self) -> u32 {
        self.into()
    }

    fn from_code(code: u32) -> Option<Self> {
        code.try_into().ok()
    }
}

impl Coded for u16 {
    const DOMAIN: Option<Domain> = None;

    fn code(self) -> u32 {
        self.into()
    }

    fn from_code(code: u32) -> Option<Self> {
        code.try_into().ok()
    }
}

impl Coded for u32 {
    const DOMAIN: Option<Domain> = None;

    fn code(self) -> u32 {
        self
    }

    fn from_code(code: u32) -> Option<Self> {
        Some(code)
    }
}

impl<T: Coded> Coded for Option<T> {
    const DOMAIN: Option<Domain> = None;

    fn code(self) -> u32 {
        self.map_or(0, |value| value.code() << 1 | 1)
    }

    fn from_code(code: u32) -> Option<Self> {
        if code & 1 == 1 { T::from_code(code >> 1).map(Some) } else { (code == 0).then_some(None) }
    }
}

/// One field of a word. It lies within one 64-bit half.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Field {
    /// The name in Rust, RTL, traces and configurations.
    pub name: &'static str,
    /// What it means.
    pub doc: &'static str,
    /// Its lowest bit.
    pub lsb: u32,
    /// Its number of bits.
    pub width: u32,
    /// Its legal values.
    pub domain: Domain,
}

impl Field {
    pub(crate) const fn new(named: Named, lsb: u32, width: u32, domain: Option<Domain>) -> Self {
        assert!(lsb % 64 + width <= 64);
        let domain = match domain {
            Some(domain) => domain,
            None => Domain::Range(0, (1 << width) - 1),
        };
        Self { name: named.name, doc: named.doc.trim_ascii(), lsb, width, domain }
    }

    /// The field's highest bit.
    pub const fn msb(&self) -> u32 {
        self.lsb + self.width - 1
    }

    /// A word with only the field's bits set.
    pub const fn mask(&self) -> Word {
        ((1 << self.width) - 1) << self.lsb
    }

    /// The field's bits in `word`.
    #[inline(always)]
    pub fn read(&self, word: Word) -> u32 {
        (word >> self.lsb) as u32 & self.ones()
    }

    /// `word` with the low bits of `code` in this field.
    #[inline(always)]
    #[must_use]
    pub fn write(&self, word: Word, code: u32) -> Word {
        word & !self.mask() | Word::from(code & self.ones()) << self.lsb
    }

    #[inline(always)]
    fn ones(&self) -> u32 {
        ((1u64 << self.width) - 1) as u32
    }
}

/// The stream word that has each of `codes` in its field, and zeros elsewhere.
pub(crate) fn stream_word<'a>(codes: impl IntoIterator<Item = (&'a Field, u32)>) -> Word {
    let mut halves = [0u64; 2];
    let bits = halves.view_bits_mut::<Lsb0>();
    for (field, code) in codes.into_iter().filter(|&(_, code)| code != 0) {
        bits[field.lsb as usize..=field.msb() as usize].store_le(code);
    }
    Word::from(halves[1]) << 64 | Word::from(halves[0])
}

/// The fields of one kind of word. Bits outside them are spare.
#[derive(Debug, Clone, Copy)]
pub struct Layout {
    /// The name of the event, register or state.
    pub name: &'static str,
    /// What it is.
    pub doc: &'static str,
    /// Its fields, lowest first.
    pub fields: &'static [Field],
    /// The word with every field at its default.
    pub default: fn() -> Word,
}

impl Layout {
    /// A layout without fields.
    pub(crate) const fn bare(name: &'static str, doc: &'static str) -> Self {
        Self { name, doc: doc.trim_ascii(), fields: &[], default: || 0 }
    }

    /// The field of that name.
    pub fn field(&self, name: &str) -> Option<&'static Field> {
        self.fields.iter().find(|field| field.name == name)
    }

    /// A word with the bits of every field set.
    pub fn mask(&self) -> Word {
        self.fields.iter().fold(0, |mask, field| mask | field.mask())
    }

    /// The number of bits up to the top of the highest field.
    pub fn width(&self) -> u32 {
        Word::BITS - self.mask().leading_zeros()
    }
}

/// A struct with a bit layout.
pub trait Record: Sized {
    /// Where its fields lie.
    const LAYOUT: Layout;

    /// Each field and its code.
    fn codes(&self) -> impl IntoIterator<Item = (&'static Field, u32)>;

    /// The fields as bits. Settings and state are packed so often that this is done with constant shifts.
    fn pack(&self) -> Word;

    /// The struct in `word`, unless a field is outside its domain. Spare bits are ignored.
    fn unpack(word: Word) -> Option<Self>;

    /// Whether every field is within its domain.
    fn is_legal(&self) -> bool;

    /// The first that is not.
    fn illegal_field(&self) -> Option<&'static Field> {
        self.codes().into_iter().find(|(field, code)| !field.domain.contains(*code)).map(|it| it.0)
    }
}

/// Declares an enum whose values are coded by position and spelled as given.
macro_rules! choice {
    (
        $(#[$meta:meta])*
        pub enum $name:ident { $($(#[doc = $doc:literal])+ $variant:ident = $text:literal,)+ }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        pub enum $name { $($(#[doc = $doc])+ #[serde(rename = $text)] $variant,)+ }

        impl $name {
            #[doc(hidden)]
            pub const ALL: &[Self] = &[$(Self::$variant),+];
            #[doc(hidden)]
            pub const NAMES: &[$crate::declare::Named] = &[
                $($crate::declare::Named { name: $text, doc: concat!($($doc),+).trim_ascii() }),+
            ];
        }

        impl $crate::declare::Coded for $name {
            const DOMAIN: Option<$crate::declare::Domain> =
                Some($crate::declare::Domain::Choice(Self::NAMES));

            #[inline]
            fn code(self) -> u32 {
                self as u32
            }

            #[inline]
            fn from_code(code: u32) -> Option<Self> {
                Self::ALL.get(code as usize).copied()
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::ParseError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let code = Self::NAMES.iter().position(|it| it.name == text);
                code.map(|code| Self::ALL[code]).ok_or($crate::ParseError($crate::declare::Domain::Choice(Self::NAMES)))
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(Self::NAMES[*self as usize].name)
            }
        }
    };
}

/// Declares a struct and its layout: `name: type = default, [lowest bit, width] in domain;`.
macro_rules! record {
    (
        $(#[doc = $doc:literal])+
        pub struct $name:ident = $text:literal {$(
            $(#[doc = $field_doc:literal])+
            $field:ident: $type:ty = $default:expr, [$lsb:expr, $width:expr] $(in $domain:expr)?;
        )+}
    ) => {
        $(#[doc = $doc])+
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct $name { $($(#[doc = $field_doc])+ pub $field: $type,)+ }

        impl Default for $name {
            #[inline]
            fn default() -> Self {
                Self { $($field: $default,)+ }
            }
        }

        const _: () = {
            use $crate::declare::{Coded, Field, Layout, Named, Record, Word};

            struct Fields { $($field: Field,)+ }
            const FIELDS: Fields = Fields {$(
                $field: Field::new(
                    Named { name: stringify!($field), doc: concat!($($field_doc),+) },
                    $lsb,
                    $width,
                    [$(Some($domain),)? <$type>::DOMAIN][0],
                ),
            )+};

            #[doc(hidden)]
            impl Record for $name {
                const LAYOUT: Layout = Layout {
                    name: $text,
                    doc: concat!($($doc),+).trim_ascii(),
                    fields: &[$(FIELDS.$field),+],
                    default: || Self::default().pack(),
                };

                fn codes(&self) -> impl IntoIterator<Item = (&'static Field, u32)> {
                    [$((const { &FIELDS.$field }, self.$field.code())),+]
                }

                fn pack(&self) -> Word {
                    0 $(| const { &FIELDS.$field }.write(0, self.$field.code()))+
                }

                fn unpack(word: Word) -> Option<Self> {
                    let record = Self { $($field: Coded::from_code(FIELDS.$field.read(word))?,)+ };
                    record.is_legal().then_some(record)
                }

                // Each domain is a constant, so the fields whose type allows nothing else cost nothing.
                #[inline(always)]
                fn is_legal(&self) -> bool {
                    $(const { FIELDS.$field.domain }.contains(self.$field.code()))&+
                }
            }
        };
    };
}

/// Declares the events of one stream. Their kinds are coded by position in the low bits.
macro_rules! events {
    (
        $(#[$meta:meta])*
        pub enum $name:ident {
            $($(#[doc = $doc:literal])+ $variant:ident $(($record:ty))? $(= $text:literal)?,)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[serde(tag = "event", rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum $name { $($(#[doc = $doc])+ $variant $(($record))?,)+ }

        const _: () = {
            use $crate::block::KIND;
            use $crate::declare::{Layout, Record, stream_word};

            enum Kind { $($variant,)+ }

            impl $name {
                #[doc(hidden)]
                pub const LAYOUTS: &[Layout] = &[
                    $(events!(@layout concat!($($doc),+), $($record)? $(= $text)?)),+
                ];

                /// The event as a word of the block's stream. A field keeps only its own bits.
                pub fn to_word(&self) -> u128 {
                    match self {$(
                        events!(@pattern $variant, fields, $($record)?) => {
                            KIND.write(0, Kind::$variant as u32) $(| stream_word(<$record>::codes(fields)))?
                        }
                    )+}
                }

                /// The event in `word`, unless its kind or a field has no meaning.
                pub fn from_word(word: u128) -> Option<Self> {
                    let kind = KIND.read(word);
                    $(if kind == Kind::$variant as u32 {
                        return Some(Self::$variant $((<$record>::unpack(word)?))?);
                    })+
                    None
                }
            }
        };
    };
    (@layout $doc:expr, = $text:literal) => { Layout::bare($text, $doc) };
    (@layout $doc:expr, $record:ty) => { <$record>::LAYOUT };
    (@pattern $variant:ident, $binding:ident,) => { Self::$variant };
    (@pattern $variant:ident, $binding:ident, $record:ty) => { Self::$variant($binding) };
}

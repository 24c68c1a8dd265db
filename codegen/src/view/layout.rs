//! Words and state as slices and concatenations.

use std::borrow::Borrow;
use std::sync::Arc;

use harqgen_model::internal::{Domain, Field, Hardware, KIND, Layout, Word, is_live_setting};

use super::constants::name_of;
use super::{literal, logic};
use crate::format::outside_brackets;

pub(crate) struct FieldView {
    pub name: &'static str,
    pub doc: &'static str,
    pub logic: String,
    /// Its bits within the word, such as `[22:16]`.
    pub range: String,
    pub(super) field: Field,
    package: Arc<str>,
}

/// `code` as the constant that `package` has for it, or else as a literal.
pub(super) fn code(package: &str, domain: Domain, width: u32, code: u32) -> String {
    if let Domain::Optional(..) = domain
        && code > 0
    {
        return format!("{{{}, 1'b1}}", literal(width - 1, code >> 1));
    }
    let name = if let Domain::Choice(names) = domain { name_of(names, code) } else { None };
    // A wide field that is all ones is a bitmap.
    let number = || match code == (1 << width) - 1 && width >= 7 {
        true => format!("{width}'h{code:X}"),
        false => literal(width, code),
    };
    name.map_or_else(number, |name| format!("{package}::{name}"))
}

const MOST_FIELDS_IN_A_LINE: usize = 4;

/// A field, some of its bits unless all are meant, and where those lie in the word.
type Part<'a> = (&'a FieldView, String, String);

impl FieldView {
    pub(super) fn of(field: &Field, package: &Arc<str>) -> Self {
        let (range, package) = (range(field.msb(), field.lsb), package.clone());
        Self {
            name: field.name,
            doc: field.doc,
            logic: logic(field.width),
            range,
            field: *field,
            package,
        }
    }

    /// Its name in a struct, where some would be SystemVerilog's own words.
    pub fn member(&self) -> &'static str {
        match self.name {
            "process" => "harq_process",
            "cell" => "cell_index",
            "class" => "ue_class",
            name => name,
        }
    }

    /// The part of it that lies in the byte `lane`, if any.
    fn part_in(&self, lane: u32) -> Option<Part<'_>> {
        let (msb, lsb) = (self.field.msb(), self.field.lsb);
        let (high, low) = (msb.min(8 * lane + 7), lsb.max(8 * lane));
        let part = (high.checked_sub(low)? < msb - lsb).then(|| range(high - lsb, low - lsb));
        Some((self, part.unwrap_or_default(), range(high, low)))
    }

    /// Whether it is a setting of a cell that can change without restarting that.
    pub fn is_live(&self) -> bool {
        is_live_setting(self.name)
    }

    fn code(&self, value: u32) -> String {
        code(&self.package, self.field.domain, self.field.width, value)
    }

    /// Its value in `word`.
    pub fn value_in(&self, word: &Word) -> String {
        self.code(self.field.read(*word))
    }

    /// The conditions under which `signal` holds a legal value; none if every value is.
    pub(super) fn demands(&self, signal: &str) -> Vec<String> {
        let width = self.field.width;
        let within = |low: u32, high: u32| {
            let floor = match low {
                0 => None,
                1 if high + 1 == 1 << width => Some(format!("{signal} != '0")),
                _ => Some(format!("{signal} >= {}", literal(width, low))),
            };
            let ceiling = format!("{signal} <= {}", self.code(high));
            floor.into_iter().chain((high + 1 < 1 << width).then_some(ceiling)).collect()
        };
        match self.field.domain {
            Domain::Flag | Domain::Time => Vec::new(),
            Domain::Range(low @ 1.., high) if high == low + 1 => {
                vec![grouped(
                    &[low, high].map(|it| format!("{signal} == {}", self.code(it))),
                    " || ",
                )]
            }
            Domain::Range(low, high) => within(low, high),
            Domain::Optional(low, high) => {
                let (absent, value) =
                    (literal(width, 0), format!("{signal}{}", range(width - 1, 1)));
                let floor = (low > 0).then(|| format!("{value} >= {}", literal(width - 1, low)));
                let ceiling = format!("{value} <= {}", literal(width - 1, high));
                let bounds =
                    floor.into_iter().chain((high + 1 < 1 << (width - 1)).then_some(ceiling));
                let present: Vec<_> = [format!("{signal}[0]")].into_iter().chain(bounds).collect();
                vec![grouped(&[format!("{signal} == {absent}"), grouped(&present, " && ")], " || ")]
            }
            Domain::Choice(names) => within(0, names.len() as u32 - 1),
            Domain::Set(values) => {
                // The bits that are 0 in every value, and the runs of values that differ above those
                let zeros = values.iter().fold(0, |any, it| any | it).trailing_zeros();
                let runs = values.chunk_by(|low, high| high - low == 1 << zeros);
                let terms = runs.flat_map(|run| match *run {
                    [low, _, _, .., high] => {
                        let aligned =
                            (zeros > 0).then(|| format!("{signal}{} == '0", range(zeros - 1, 0)));
                        let bounds = within(low.into(), u32::from(high) + (1 << zeros) - 1);
                        vec![grouped(
                            &aligned.into_iter().chain(bounds).collect::<Vec<_>>(),
                            " && ",
                        )]
                    }
                    _ => run
                        .iter()
                        .map(|&it| format!("{signal} == {}", literal(width, it.into())))
                        .collect(),
                });
                vec![grouped(&terms.collect::<Vec<_>>(), " || ")]
            }
        }
    }
}

pub(crate) struct LayoutView {
    pub name: &'static str,
    pub doc: &'static str,
    pub fields: Vec<FieldView>,
    pub width: u32,
    mask: Word,
}

impl LayoutView {
    /// The fields of `layout` that `hardware` keeps.
    pub fn of(layout: &Layout, hardware: &Hardware, package: &Arc<str>) -> Self {
        let kept = layout.fields.iter().filter(|field| hardware.keeps(layout.name, field.name));
        Self::with(layout.name, layout.doc, kept.map(|it| FieldView::of(it, package)).collect())
    }

    /// The same as `name`, without the fields that `names` has.
    pub fn without(mut self, names: &[&str], name: &'static str) -> Self {
        self.fields.retain(|field| !names.contains(&field.name));
        Self::with(name, self.doc, self.fields)
    }

    pub(super) fn with(name: &'static str, doc: &'static str, fields: Vec<FieldView>) -> Self {
        let mask = fields.iter().fold(0, |mask, it| mask | it.field.mask());
        Self { name, doc, fields, width: Word::BITS - mask.leading_zeros(), mask }
    }

    /// Each byte lane that has any of its fields, with their parts there.
    pub fn lanes(&self) -> Vec<(u32, Vec<Part<'_>>)> {
        let parts =
            |lane| (lane, self.fields.iter().filter_map(|it| it.part_in(lane)).collect::<Vec<_>>());
        (0..4).map(parts).filter(|(_, parts)| !parts.is_empty()).collect()
    }

    fn struct_with(&self, comment: impl Fn(&FieldView) -> String) -> String {
        let member = |it: &FieldView| format!("    {} {};{}\n", it.logic, it.member(), comment(it));
        let members: String = self.fields.iter().rev().map(member).collect();
        format!("typedef struct packed {{\n{members}  }} {}_t;", self.name)
    }

    /// The fields as a packed struct, which has no spare bits.
    pub fn typedef(&self) -> String {
        self.struct_with(|_| String::new())
    }

    /// The same for a module that only reads what the module `owner` packs.
    pub fn typedef_from(&self, owner: &str) -> String {
        let block = self.fields[0].package.trim_end_matches("pkg");
        format!("// Must match the layout in {block}{owner}.\n  {}", self.typedef())
    }

    /// The same with the meaning of each field, for the module that owns it.
    pub fn explained_typedef(&self) -> String {
        self.struct_with(|it| format!("  // {}", it.doc))
    }

    /// The type of a port that carries that struct.
    pub fn packed_logic(&self) -> String {
        format!("logic [{}-1:0]", self.named_width())
    }

    /// The package's constant for the width of that struct.
    pub fn named_width(&self) -> String {
        format!("{}::{}", self.fields[0].package, self.width_name())
    }

    pub(super) fn width_name(&self) -> String {
        format!("{}_W", self.name.to_ascii_uppercase())
    }

    /// Whether that struct is laid out as the word is.
    pub fn is_dense(&self) -> bool {
        self.packed_width() == self.width
    }

    /// The width of that struct.
    pub fn packed_width(&self) -> u32 {
        self.mask.count_ones()
    }

    /// The package's constant for the lowest bit of each field in that struct, and its value.
    pub(super) fn offsets(&self) -> impl Iterator<Item = (String, u32)> {
        self.fields.iter().scan(0, |lsb, it| {
            let name = format!("{}_{}_LSB", self.name, it.name).to_ascii_uppercase();
            Some((name, std::mem::replace(lsb, *lsb + it.field.width)))
        })
    }

    /// The fields `names` of the word `signal`, side by side.
    pub fn slices(&self, signal: &str, names: &[&str]) -> String {
        let fields = names.iter().flat_map(|name| self.fields.iter().find(|it| it.name == *name));
        braced(&fields.map(|it| format!("{signal}{}", it.range)).collect::<Vec<_>>())
    }

    /// The bits of the field `name` in that struct, for a checker: the package has only what the design uses.
    pub fn packed_bits(&self, name: &str) -> askama::Result<String> {
        let (it, (_, lsb)) = self.offset_of(name)?;
        Ok(range(lsb + it.field.width - 1, lsb))
    }

    fn offset_of(&self, name: &str) -> askama::Result<(&FieldView, (String, u32))> {
        self.fields
            .iter()
            .zip(self.offsets())
            .find(|it| it.0.name == name)
            .ok_or(askama::Error::Fmt)
    }

    /// The same by the package's constant.
    pub fn packed_range(&self, name: &str) -> askama::Result<String> {
        let (it, (lsb, _)) = self.offset_of(name)?;
        Ok(match it.field.width {
            1 => format!("[{}::{lsb}]", it.package),
            width => format!("[{}::{lsb}+:{width}]", it.package),
        })
    }

    /// That struct, from the signals that `pattern` names.
    pub fn packed(&self, pattern: &str) -> String {
        braced(&self.fields.iter().rev().map(|it| self.signal(pattern, it)).collect::<Vec<_>>())
    }

    /// The same with a field and its bits in each line, if there are many.
    pub fn packed_by_line(&self, pattern: &str) -> String {
        if self.fields.len() <= MOST_FIELDS_IN_A_LINE {
            return self.packed(pattern);
        }
        let parts = self.fields.iter().zip(self.offsets());
        let parts =
            parts.map(|(it, (_, lsb))| (Field { lsb, ..it.field }, self.signal(pattern, it)));
        listing(parts.collect(), self.packed_width(), |_| "")
    }

    /// The type of a signal that holds every field.
    pub fn logic(&self) -> String {
        logic(self.width)
    }

    /// A word of `width` bits, from the signals that `pattern` names.
    pub fn concat(&self, pattern: &str, width: impl Borrow<u32>) -> String {
        concatenation(self.parts(pattern).collect(), *width.borrow())
    }

    /// The same with a field and its bits in each line.
    pub fn listed(&self, pattern: &str, width: impl Borrow<u32>) -> String {
        listing(self.parts(pattern).collect(), *width.borrow(), |_| "")
    }

    /// The constant `register`, with a field and its bits and name in each line.
    pub fn listed_values(&self, register: impl Borrow<Word>) -> String {
        let value = |it: &FieldView| match it.field.width {
            width @ 16.. => format!("{width}'h{:X}", it.field.read(*register.borrow())),
            _ => it.value_in(register.borrow()),
        };
        let values = self.fields.iter().map(|it| (it.field, value(it)));
        listing(values.collect(), u32::BITS, |bits| self.name_at(bits))
    }

    fn name_at(&self, bits: &str) -> &'static str {
        self.fields.iter().find(|it| it.range == bits).map_or("", |it| it.name)
    }

    /// An output word, from such signals and the constant of its kind. Each line names its field.
    pub fn output_event(&self, pattern: &str, package: &str) -> String {
        let kind = format!("{package}::OUT_{}", self.name.to_ascii_uppercase());
        let name = |bits: &str| self.name_at(bits);
        listing([(KIND, kind)].into_iter().chain(self.parts(pattern)).collect(), Word::BITS, name)
    }

    /// The wire that has `field`: both names, which share a word that ends one and begins the other.
    pub fn wire(&self, field: &FieldView) -> String {
        let shared =
            field.name.split_once('_').filter(|it| self.name.rsplit('_').next() == Some(it.0));
        format!("{}_{}", self.name, shared.map_or(field.name, |(_, rest)| rest))
    }

    /// `pattern` with `@` as the layout's name and `*` as the field's.
    fn signal(&self, pattern: &str, field: &FieldView) -> String {
        let pattern = pattern.replace(".*", &format!(".{}", field.member()));
        let pattern = pattern.replace("@_*", &self.wire(field));
        pattern.replace('@', self.name).replace('*', field.name)
    }

    fn parts(&self, pattern: &str) -> impl Iterator<Item = (Field, String)> {
        self.fields.iter().map(move |it| (it.field, self.signal(pattern, it)))
    }

    /// Whether any field can hold a code outside its range.
    pub fn has_illegal_codes(&self) -> bool {
        self.legal("*") != "1'b1"
    }

    /// Whether any field can be absent.
    pub fn has_optional_fields(&self) -> bool {
        self.fields.iter().any(|it| matches!(it.field.domain, Domain::Optional(..)))
    }

    /// The condition that all such signals hold legal values.
    pub fn legal(&self, pattern: &str) -> String {
        let demands = |it: &FieldView| it.demands(&self.signal(pattern, it));
        let each = self.fields.iter().map(demands).filter(|it| !it.is_empty());
        let all: Vec<_> = each.map(|it| grouped(&it, " && ")).collect();
        if all.is_empty() { "1'b1".to_owned() } else { ungrouped(&all.join(" && ")).to_owned() }
    }
}

/// `terms` as one operand.
pub(super) fn grouped(terms: &[String], operator: &str) -> String {
    if let [only] = terms { only.clone() } else { format!("({})", terms.join(operator)) }
}

/// The operand `term` as a whole expression.
pub(super) fn ungrouped(term: &str) -> &str {
    let inner = term.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
    inner.filter(|_| outside_brackets(term).count() == 1).unwrap_or(term)
}

fn range(msb: u32, lsb: u32) -> String {
    if msb == lsb { format!("[{lsb}]") } else { format!("[{msb}:{lsb}]") }
}

/// `parts`, which come lowest first, from the top down and with zeros around them, each with its bits.
fn filled(parts: Vec<(Field, String)>, width: u32) -> Vec<(String, String)> {
    let (mut terms, mut next) = (Vec::new(), 0);
    let zeros =
        |lsb: u32, end: u32| (end > lsb).then(|| (literal(end - lsb, 0), range(end - 1, lsb)));
    for (field, signal) in parts {
        terms.extend(zeros(next, field.lsb));
        terms.push((signal, range(field.msb(), field.lsb)));
        next = field.msb() + 1;
    }
    terms.extend(zeros(next, width));
    terms.reverse();
    terms
}

fn concatenation(parts: Vec<(Field, String)>, width: u32) -> String {
    braced(&filled(parts, width).into_iter().map(|it| it.0).collect::<Vec<_>>())
}

/// A concatenation with a line for each part, whose comment has its bits and the `name` for those.
fn listing<'a>(parts: Vec<(Field, String)>, width: u32, name: impl Fn(&str) -> &'a str) -> String {
    let terms = filled(parts, width);
    let line = |(index, (term, bits)): (usize, &(String, String))| {
        let comma = if index + 1 < terms.len() { "," } else { "" };
        format!("    {term}{comma}  // {bits} {}\n", name(bits))
    };
    format!("{{\n{}  }}", terms.iter().enumerate().map(line).collect::<String>())
}

/// The runs of bits of `signal` that `mask` selects, highest first.
pub(super) fn runs(signal: &str, mut mask: Word) -> Vec<String> {
    let mut terms = Vec::new();
    while mask != 0 {
        let msb = mask.ilog2();
        let lsb = msb + 1 - (mask << mask.leading_zeros()).leading_ones();
        terms.push(format!("{signal}{}", range(msb, lsb)));
        mask &= (1 << lsb) - 1;
    }
    terms
}

pub(super) fn braced(terms: &[String]) -> String {
    let line = terms.join(", ");
    if terms.len() == 1 && !line.contains([' ', '!', '~']) { line } else { format!("{{{line}}}") }
}

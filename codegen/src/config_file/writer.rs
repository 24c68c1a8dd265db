//! Writes a design as a commented configuration file.

use askama::Template;
use harqgen_model::internal::{Domain, Feature, Field, Layout, Record, SHARED_TABLES, Word};
use harqgen_model::{Cell, Config, Duplex};

use super::{interface, toml_values};
use crate::Design;
use crate::render::text_of;

#[derive(Template)]
#[template(path = "config.toml.j2", escape = "none")]
struct ConfigFile<'a> {
    design: &'a Design,
    /// The features that the block has, quoted.
    features: Vec<String>,
    /// Whether it is the design that `init` prints, whose features should follow any edit.
    is_initial: bool,
    /// Those that it could have.
    choices: String,
    reset: &'static str,
    bus: &'static str,
    tables: Vec<Table>,
}

struct Table {
    header: String,
    doc: &'static str,
    settings: Vec<Setting>,
}

struct Setting {
    doc: &'static str,
    values: String,
    line: String,
}

pub(crate) fn write(design: &Design) -> String {
    let (words, absent) = (design.config.to_words(), Config::default().to_words());
    let last =
        (0..words.len()).rfind(|&it| words[it] != absent[it]).unwrap_or(0).max(SHARED_TABLES);
    let layouts = Config::LAYOUTS.iter().zip(words).take(last + 1);
    let mut tables: Vec<_> = layouts.map(|(layout, word)| table(layout, word)).collect();
    // The cells have the only keys without a default, so they come first.
    tables.rotate_left(SHARED_TABLES);
    let present = Feature::ALL.iter().filter(|&&feature| design.hardware.has(feature));
    let features = present.map(|feature| format!("\"{feature}\"")).collect();
    let choices = toml_values(Domain::Choice(Feature::NAMES));
    let (reset, bus) = interface::names(&design.hardware);
    let is_initial = *design == Design::default();
    text_of(&ConfigFile { design, features, is_initial, choices, reset, bus, tables })
}

fn table(layout: &Layout, word: Word) -> Table {
    let setting = |field: &Field| {
        let code = field.read(word);
        let value = match field.domain {
            Domain::Flag => (code == 1).to_string(),
            Domain::Choice(_) => format!("\"{}\"", field.domain.spell(code)),
            Domain::Optional(low, _) if code == 0 => low.to_string(),
            _ => field.domain.spell(code),
        };
        // FDD forbids the first, and a default for the second follows uppts_pusch.
        let is_remark = matches!(field.name, "tdd_config" | "special_subframe")
            && Cell::unpack(word).is_some_and(|cell| cell.duplex != Duplex::Tdd)
            && code == field.read((layout.default)())
            || matches!(field.domain, Domain::Optional(..)) && code == 0;
        let line = format!("{}{} = {value}", if is_remark { "# " } else { "" }, field.name);
        Setting { doc: field.doc, values: toml_values(field.domain), line }
    };
    let header = match layout.name {
        "cell" => "[[cell]]".to_owned(),
        name => format!("[{name}]"),
    };
    Table { header, doc: layout.doc, settings: layout.fields.iter().map(setting).collect() }
}

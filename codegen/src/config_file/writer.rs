//! Writes a design as a commented configuration file.

use askama::Template;
use harqgen_model::internal::{Domain, Feature, Field, Layout};
use harqgen_model::{Config, Duplex};

use super::toml_values;
use crate::Design;
use crate::render::text_of;

#[derive(Template)]
#[template(path = "config.toml.j2", escape = "none")]
struct ConfigFile<'a> {
    design: &'a Design,
    /// The features that the block has, quoted.
    features: Vec<String>,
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
    let layouts = Config::LAYOUTS.iter().zip(design.config.to_words());
    let tables = layouts.map(|(layout, word)| table(layout, word, &design.config)).collect();
    let present = Feature::ALL.iter().filter(|&&feature| design.hardware.has(feature));
    let features = present.map(|feature| format!("\"{feature}\"")).collect();
    text_of(&ConfigFile { design, features, tables })
}

fn table(layout: &Layout, word: u32, config: &Config) -> Table {
    let setting = |field: &Field| {
        let code = field.read(word.into());
        let value = match field.domain {
            Domain::Flag => (code == 1).to_string(),
            Domain::Choice(_) => format!("\"{}\"", field.domain.spell(code)),
            _ => code.to_string(),
        };
        // FDD forbids the first, and a default for the second follows uppts_pusch.
        let is_remark = matches!(field.name, "tdd_config" | "special_subframe")
            && config.primary.duplex != Duplex::Tdd
            && code == field.read((layout.default)());
        let line = format!("{}{} = {value}", if is_remark { "# " } else { "" }, field.name);
        Setting { doc: field.doc, values: toml_values(field.domain), line }
    };
    let header = match layout.name {
        "cell" => "[[cell]]".to_owned(),
        name => format!("[{name}]"),
    };
    Table { header, doc: layout.doc, settings: layout.fields.iter().map(setting).collect() }
}

//! The TOML configuration file.

mod document;
mod interface;
mod release;
mod warnings;
mod writer;

use std::io::Read;
use std::path::Path;

use harqgen_model::internal::{
    Domain, Feature, Field, Hardware, Layout, Named, Record, SHARED_TABLES, UPPTS_SPECIAL_SUBFRAME,
    Word,
};
use harqgen_model::{Cell, Config, Duplex};

use crate::Design;
use crate::error::{Error, Result};
use crate::text::{open_text, quoted, suggestion};
use document::{Document, Section};
pub use warnings::Warning;
pub(crate) use warnings::warnings;
pub(crate) use writer::write;

const LARGEST_FILE: u64 = 1 << 20;
const LONGEST_NAME: usize = 32;

pub(crate) fn load(path: &Path) -> Result<Design> {
    let mut bytes = Vec::new();
    open_text(path)?
        .take(LARGEST_FILE + 1)
        .read_to_end(&mut bytes)
        .map_err(Error::reading(path))?;
    if bytes.len() as u64 > LARGEST_FILE {
        let remedy = "give the TOML configuration here; `harqgen init` prints one";
        return Err(
            Error::new("it is over 1 MiB, too large for a configuration", remedy).in_file(path)
        );
    }
    parse(&String::from_utf8_lossy(&bytes), path)
}

pub(crate) fn parse(text: &str, origin: &Path) -> Result<Design> {
    let document = Document::parse(text, origin)?;
    document
        .expect_tables(&["hardware", "ue", "mac", "gap", "sps", "pucch", "short", "aul", "cell"])?;
    let config = radio_config(&document)?;
    release::check(&document, &config)?;

    let section = document.section("hardware")?;
    section.expect_keys(vec!["name", "programmable", "features", "cells", "reset", "bus"])?;
    let hardware =
        hardware(&section, &config, document.sections("cell", Config::MOST_CELLS)?.len())?;
    Ok(Design { name: name(&section)?, hardware: interface::choose(&section, hardware)?, config })
}

fn radio_config(document: &Document) -> Result<Config> {
    let cells = document.sections("cell", Config::MOST_CELLS)?;
    let mut words = Config::default().to_words();
    for (index, layout) in Config::LAYOUTS.iter().enumerate().take(SHARED_TABLES + cells.len()) {
        words[index] = match index.checked_sub(SHARED_TABLES) {
            None => settings(&document.section(layout.name)?, layout)?,
            Some(cell) => settings(&cells[cell], layout)?,
        };
    }
    let mut config =
        Config::from_words(words).expect("each setting was checked against its domain");
    let Config { gap, sps, pucch, aul, .. } = &mut config;
    for (table, enabled) in [
        ("gap", &mut gap.enabled),
        ("sps", &mut sps.enabled),
        ("pucch", &mut pucch.enabled),
        ("aul", &mut aul.enabled),
    ] {
        let section = document.section(table)?;
        *enabled |= section.is_present() && !section.has("enabled");
    }
    for (section, cell) in cells.iter().zip(&mut config.cells) {
        if cell.uppts_pusch && !section.has("special_subframe") {
            cell.special_subframe = UPPTS_SPECIAL_SUBFRAME;
        }
        let is_sounding = |field: &Field| field.name.starts_with("srs_") && section.has(field.name);
        cell.srs |= !section.has("srs") && Cell::LAYOUT.fields.iter().any(is_sounding);
        check_duplex(section, cell)?;
    }

    if let Err(error) = config.validate() {
        let (keys, cell) = error.conflict().unwrap_or_default();
        let remedy = match keys {
            [("cell", "duplex"), ("cell", "enabled")] => "put an FDD or TDD cell first",
            _ => "change one of the two",
        };
        return Err(document.blame(&keys, cell, Error::new(error.to_string(), remedy)));
    }
    Ok(config)
}

fn settings(section: &Section, layout: &Layout) -> Result<Word> {
    let release = (layout.name == "ue").then_some("release");
    section.expect_keys(layout.fields.iter().map(|field| field.name).chain(release).collect())?;
    let mut word = (layout.default)();
    for field in layout.fields {
        let code = section.code_of(field.name, field.domain, field.doc, layout.doc)?;
        word = code.map_or(word, |code| field.write(word, code));
    }
    Ok(word)
}

fn check_duplex(cell: &Section, settings: &Cell) -> Result<()> {
    let tdd = settings.duplex == Duplex::Tdd;
    let (key, cause, remedy) = if !cell.has("duplex") {
        (
            "duplex",
            "cell.duplex is missing",
            "add a [[cell]] table with duplex = \"fdd\" or \"tdd\"",
        )
    } else if tdd && !cell.has("tdd_config") {
        ("duplex", "cell.tdd_config is missing from a TDD cell (TS 36.211 4.2)", "add it: 0 to 6")
    } else if !tdd && cell.has("tdd_config") {
        let cause =
            "cell.tdd_config conflicts with a cell.duplex other than \"tdd\" (TS 36.211 4.2)";
        ("tdd_config", cause, "remove it, or set duplex = \"tdd\"")
    } else {
        return Ok(());
    };
    Err(cell.blame(key, Error::new(cause, remedy)))
}

/// `tables` is the number of `[[cell]]` tables.
fn hardware(section: &Section, config: &Config, tables: usize) -> Result<Hardware> {
    let programmable = section.code("programmable", Domain::Flag)?.is_none_or(|code| code == 1);
    let most = Config::MOST_CELLS as u32;
    let cells = section.code("cells", Domain::Range(1, most))?.map_or(tables, |it| it as usize);
    if cells < tables {
        let cause = format!("hardware.cells is {cells}, but there are {tables} [[cell]] tables");
        return Err(section.blame("cells", Error::new(cause, "raise it, or remove it")));
    }
    let Some(listed) = section.list("features")? else {
        return Ok(Hardware::new(programmable, cells, |feature| feature.is_used_by(config)));
    };
    let known = || Feature::NAMES.iter().map(|it| it.name).chain(["all"]);
    if let Some(unknown) =
        listed.iter().find(|name| !known().any(|it| it.eq_ignore_ascii_case(name)))
    {
        let cause = format!("hardware.features has no {}", quoted(unknown));
        return Err(section.blame("features", Error::new(cause, suggestion(unknown, known()))));
    }
    let is_listed = |name: &str| listed.iter().any(|it| it.eq_ignore_ascii_case(name));
    let is_lte = |it: Feature| it == Feature::Lte && it.is_used_by(config);
    let hardware = Hardware::new(programmable, cells, |it| {
        is_listed("all") || is_listed(&it.to_string()) || is_lte(it)
    });
    let Some(lacking) = hardware.lacking(config) else {
        return Ok(hardware);
    };
    let (table, key) = lacking.switch_in(config).unwrap_or_default();
    let cause = format!("hardware.features lacks \"{lacking}\", which {table}.{key} needs");
    Err(section.blame("features", Error::new(cause, "add it, or remove the list")))
}

fn name(hardware: &Section) -> Result<String> {
    let Some(name) = hardware.text("name")? else { return Ok(Design::default().name) };
    let is_identifier = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    if is_identifier && name.len() <= LONGEST_NAME {
        return Ok(name);
    }
    let cause = format!("hardware.name = {} is not a usable identifier", quoted(&name));
    let remedy =
        format!("use a letter, then letters, digits or `_`: at most {LONGEST_NAME} characters");
    Err(hardware.blame("name", Error::new(cause, remedy)))
}

/// The values of `domain` as TOML spells them.
fn toml_values(domain: Domain) -> String {
    match domain {
        Domain::Flag => "true or false".to_owned(),
        Domain::Choice(names) => {
            let quote = |Named { name, .. }: &Named| format!("\"{name}\"");
            names.iter().map(quote).collect::<Vec<_>>().join(", ")
        }
        _ => domain.describe(),
    }
}

//! The TOML configuration file.

mod document;
mod writer;

use std::io::Read;
use std::path::Path;

use harqgen_model::internal::{
    Domain, Feature, Hardware, Key, Layout, Named, UPPTS_SPECIAL_SUBFRAME,
};
use harqgen_model::{Config, CyclicPrefix, Duplex};

use crate::Design;
use crate::error::{Error, Result};
use crate::text::{open_text, quoted, suggestion};
use document::{Document, Section};
pub(crate) use writer::write;

const LARGEST_FILE: u64 = 1 << 20;
const LONGEST_NAME: usize = 32;
const RELEASES: Domain = Domain::Range(8, 16);

/// Keys of features that this version lacks, each with the value that turns its feature off.
const RESERVED: &[(Key, Option<&str>)] = &[
    (("hardware", "cells"), Some("1")),
    (("ue", "class"), Some("lte")),
    (("cell", "scheduled_by"), Some("0")),
    (("cell", "ul_transmission_mode"), Some("1")),
    (("cell", "dl_transmission_mode"), Some("1")),
    (("cell", "short_processing_time"), Some("false")),
    (("cell", "short_tti"), None),
    (("cell", "srs_subframe_config"), None),
    (("cell", "srs_config_index"), None),
];

/// A setting that came after Release 8.
struct Newcomer {
    key: Key,
    release: u32,
    clause: &'static str,
    is_used: fn(&Config) -> bool,
}

const NEWCOMERS: &[Newcomer] = &[
    Newcomer {
        key: ("mac", "e_harq_pattern"),
        release: 12,
        clause: "TS 36.331 6.3.2",
        is_used: |config| config.mac.e_harq_pattern,
    },
    Newcomer {
        key: ("cell", "uppts_pusch"),
        release: 14,
        clause: "TS 36.331 6.3.2",
        is_used: |config| config.primary.uppts_pusch,
    },
    Newcomer {
        key: ("sps", "skip_uplink"),
        release: 14,
        clause: "TS 36.331 6.3.2",
        is_used: |config| config.sps.skip_uplink,
    },
    Newcomer {
        key: ("sps", "fixed_rv"),
        release: 14,
        clause: "TS 36.331 6.3.2",
        is_used: |config| config.sps.fixed_rv,
    },
    Newcomer {
        key: ("cell", "special_subframe"),
        release: 14,
        clause: "TS 36.211 4.2",
        is_used: |config| config.primary.special_subframe == 10,
    },
    Newcomer {
        key: ("cell", "special_subframe"),
        release: 11,
        clause: "TS 36.211 4.2",
        is_used: |config| {
            let cell = &config.primary;
            let added = if cell.cp == CyclicPrefix::Extended { 7 } else { 9 };
            cell.duplex == Duplex::Tdd && cell.special_subframe == added
        },
    },
    Newcomer {
        key: ("gap", "length"),
        release: 14,
        clause: "TS 36.133 8.1.2.1",
        is_used: |config| config.gap.length == 3,
    },
];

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
    document.refuse_table("pucch", "HARQ-ACK and scheduling requests")?;
    document.expect_tables(&["hardware", "ue", "mac", "gap", "sps", "cell"])?;
    let config = radio_config(&document)?;
    check_release(&document, &config)?;

    let section = document.section("hardware")?;
    expect_keys(&section, ["name", "programmable", "features"])?;
    Ok(Design { name: name(&section)?, hardware: hardware(&section, &config)?, config })
}

/// Refuses unknown keys, and reserved keys that ask for their feature.
fn expect_keys<'a>(section: &Section, known: impl IntoIterator<Item = &'a str>) -> Result<()> {
    let reserved = RESERVED.iter().filter(|((table, _), _)| *table == section.name);
    for ((_, key), off) in reserved.clone() {
        let Some(value) = section.text(key)? else { continue };
        if !off.is_some_and(|off| off.eq_ignore_ascii_case(&value)) {
            let cause = format!("{}.{key} = {} is not supported", section.name, quoted(&value));
            let remedy = off.map_or("remove it".to_owned(), |off| format!("set it to {off}"));
            return Err(section.blame(key, Error::new(cause, remedy)));
        }
    }
    section.expect_keys(known.into_iter().chain(reserved.map(|((_, key), _)| *key)).collect())
}

fn radio_config(document: &Document) -> Result<Config> {
    let mut words = [0; Config::LAYOUTS.len()];
    for (word, layout) in words.iter_mut().zip(&Config::LAYOUTS) {
        *word = settings(&document.section(layout.name)?, layout)?;
    }
    let mut config =
        Config::from_words(words).expect("each setting was checked against its domain");
    for (table, enabled) in [("gap", &mut config.gap.enabled), ("sps", &mut config.sps.enabled)] {
        let section = document.section(table)?;
        *enabled |= section.is_present() && !section.has("enabled");
    }
    let cell = document.section("cell")?;
    if config.primary.uppts_pusch && !cell.has("special_subframe") {
        config.primary.special_subframe = UPPTS_SPECIAL_SUBFRAME;
    }
    check_duplex(&cell, &config)?;

    if let Err(error) = config.validate() {
        let keys = error.constraint().map_or(&[][..], |constraint| &constraint.keys);
        return Err(document.blame(keys, Error::new(error.to_string(), "change one of the two")));
    }
    Ok(config)
}

fn settings(section: &Section, layout: &Layout) -> Result<u32> {
    expect_keys(section, layout.fields.iter().map(|field| field.name))?;
    let mut word = (layout.default)();
    for field in layout.fields {
        let code = section.code_of(field.name, field.domain, field.doc, layout.doc)?;
        word = code.map_or(word, |code| field.write(word, code));
    }
    Ok(word as u32)
}

fn check_duplex(cell: &Section, config: &Config) -> Result<()> {
    let tdd = config.primary.duplex == Duplex::Tdd;
    let (key, cause, remedy) = if !cell.has("duplex") {
        (
            "duplex",
            "cell.duplex is missing",
            "add a [[cell]] table with duplex = \"fdd\" or \"tdd\"",
        )
    } else if tdd && !cell.has("tdd_config") {
        ("duplex", "cell.tdd_config is missing from a TDD cell (TS 36.211 4.2)", "add it: 0 to 6")
    } else if !tdd && cell.has("tdd_config") {
        let cause = "cell.tdd_config conflicts with cell.duplex = \"fdd\" (TS 36.211 4.2)";
        ("tdd_config", cause, "remove it, or set duplex = \"tdd\"")
    } else {
        return Ok(());
    };
    Err(cell.blame(key, Error::new(cause, remedy)))
}

fn check_release(document: &Document, config: &Config) -> Result<()> {
    let section = document.section("ue")?;
    expect_keys(&section, ["release"])?;
    let Some(release) = section.code("release", RELEASES)? else { return Ok(()) };
    // A default is not the user's choice, so it is never held against the release.
    let is_set = |(table, key)| document.section(table).is_ok_and(|section| section.has(key));
    let is_too_new =
        |it: &&Newcomer| release < it.release && is_set(it.key) && (it.is_used)(config);
    let Some(newcomer) = NEWCOMERS.iter().find(is_too_new) else { return Ok(()) };
    let Newcomer { key: (table, key), release: needed, clause, .. } = newcomer;
    let cause = format!(
        "this {table}.{key} needs Release {needed}, but ue.release is {release} ({clause})"
    );
    let remedy = format!("raise ue.release to {needed}, or choose another {key}");
    Err(document.blame(&[newcomer.key, ("ue", "release")], Error::new(cause, remedy)))
}

fn hardware(section: &Section, config: &Config) -> Result<Hardware> {
    let programmable = section.code("programmable", Domain::Flag)?.is_none_or(|code| code == 1);
    let Some(listed) = section.list("features")? else {
        return Ok(Hardware::new(programmable, |feature| feature.is_used_by(config)));
    };
    let known = || Feature::NAMES.iter().map(|it| it.name).chain(["all"]);
    if let Some(unknown) =
        listed.iter().find(|name| !known().any(|it| it.eq_ignore_ascii_case(name)))
    {
        let cause = format!("hardware.features has no {}", quoted(unknown));
        return Err(section.blame("features", Error::new(cause, suggestion(unknown, known()))));
    }
    let is_listed = |name: &str| listed.iter().any(|it| it.eq_ignore_ascii_case(name));
    let hardware = Hardware::new(programmable, |it| is_listed("all") || is_listed(&it.to_string()));
    let Some(lacking) = Feature::ALL.iter().find(|it| it.is_used_by(config) && !hardware.has(**it))
    else {
        return Ok(hardware);
    };
    let (table, key) = lacking.switch();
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

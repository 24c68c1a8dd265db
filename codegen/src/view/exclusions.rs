//! The model's exclusions as conditions on the staged settings, less what the block rules out.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use harqgen_model::internal::{
    Domain, EXCLUSIONS, Exclusion, SHARED_TABLES, SettingWords, Subject, Test,
};
use harqgen_model::{Class, Config, Duplex};

use super::BlockView;
use super::layout::{grouped, ungrouped};
use super::registers::is_idle_switch;

/// More values than this are the labels of a `case`.
const MOST_COMPARISONS: usize = 4;

static DEFAULT_WORDS: LazyLock<SettingWords> = LazyLock::new(|| Config::default().to_words());

/// The exclusions of one name, as far as the block's settings can break them.
pub(crate) struct Clash {
    pub name: &'static str,
    /// The settings, the demand and its clause.
    pub comment: String,
    pub condition: String,
    /// The long lists of values that the condition tests.
    pub lists: Vec<List>,
}

/// A flag that is high while a setting has one of many values.
pub(crate) struct List {
    pub flag: String,
    pub signal: String,
    pub labels: String,
}

impl BlockView<'_> {
    /// The codes that the block can run with in the setting of `test`, unless it can with all.
    fn possible_codes(&self, test: &Test) -> Option<Vec<u32>> {
        let (table, name) = test.key();
        let options = match (table, name) {
            _ if !self.hardware.keeps(table, name)
                || is_idle_switch((table, name), &self.hardware) =>
            {
                vec![(test.default_code(), true)]
            }
            ("ue", "class") => vec![
                (Class::Lte as u32, self.lte),
                (Class::CeModeA as u32, self.lte_m),
                (Class::CeModeB as u32, self.lte_m),
                (Class::NbIot as u32, self.nb_iot),
            ],
            ("cell", "duplex") => {
                vec![
                    (Duplex::Fdd as u32, true),
                    (Duplex::Tdd as u32, self.tdd),
                    (Duplex::Laa as u32, self.laa),
                ]
            }
            _ => return None,
        };
        Some(options.into_iter().filter_map(|(code, is_there)| is_there.then_some(code)).collect())
    }

    /// The answer of `test`, if the block can have only one.
    fn fixed_answer(&self, test: &Test) -> Option<bool> {
        if let Subject::Secondary = test.subject {
            return (!self.aggregates).then_some(test.is_negated);
        }
        let answer = |code| {
            let mut words = *DEFAULT_WORDS;
            words[test.table] = test.field.write(words[test.table], code);
            test.holds(&words, 0)
        };
        let codes = self.possible_codes(test)?;
        let first = answer(codes[0]);
        codes.into_iter().all(|code| answer(code) == first).then_some(first)
    }

    /// The tests of `exclusion` that can go either way, unless the block cannot break it.
    fn open_tests<'e>(&self, exclusion: &'e Exclusion) -> Option<Vec<&'e Test>> {
        let tests = exclusion.tests.iter().map(|test| (test, self.fixed_answer(test)));
        let open: Vec<_> = tests.clone().filter(|it| it.1.is_none()).map(|it| it.0).collect();
        // A lone cell cannot differ from the primary one.
        let is_denied = |test: &&Test| {
            let mut opposite = open.iter().filter(|it| it.is_of_primary != test.is_of_primary);
            opposite.any(|it| self.term(it) == self.term(&test.negated()))
        };
        (tests.clone().all(|it| it.1 != Some(false)) && !open.iter().any(is_denied)).then_some(open)
    }

    /// Those of each exclusion that is, or is not, about a cell.
    fn open_exclusions(&self, of_cells: bool) -> impl Iterator<Item = (&Exclusion, Vec<&Test>)> {
        let open = EXCLUSIONS.iter().filter_map(|it| Some((it, self.open_tests(it)?)));
        open.filter(move |(_, tests)| tests.iter().any(|it| it.table >= SHARED_TABLES) == of_cells)
    }

    /// The list that `test` needs, if it asks for one of many values of a shared setting.
    fn list(&self, test: &Test) -> Option<List> {
        let (Subject::Among(codes), (table, name)) = (test.subject, test.key()) else {
            return None;
        };
        let labels = codes.iter().map(|&it| self.code(test.field.domain, test.field.width, it));
        (codes.len() > MOST_COMPARISONS && test.table < SHARED_TABLES).then(|| List {
            flag: format!("{table}_{name}_is_listed"),
            signal: format!("staged_{table}_{name}_i"),
            labels: labels.collect::<Vec<_>>().join(", "),
        })
    }

    /// The condition that `test` holds. A cell's settings are the struct `staged`, or `primary`.
    fn term(&self, test: &Test) -> String {
        let sign = if test.is_negated { "!" } else { "" };
        if let Some(list) = self.list(test) {
            return format!("{sign}{}", list.flag);
        }
        match (test.key(), test.subject) {
            (_, Subject::Secondary) => format!("{sign}IS_SECONDARY"),
            (("ue", "class"), _) => format!("{sign}{}", class_name(test)),
            (("cell", name), _) if test.is_of_primary && self.aggregates => {
                self.condition(test, &format!("primary.{name}"))
            }
            (("cell", "duplex"), Subject::Among(&[code])) if code == Duplex::Tdd as u32 => {
                format!("{sign}is_tdd")
            }
            (("cell", name), _) => self.condition(test, &format!("staged.{name}")),
            ((table, name), _) => self.condition(test, &format!("staged_{table}_{name}_i")),
        }
    }

    /// What the staged settings of each cell, or else the shared ones, must not meet.
    pub fn clashes(&self, of_cells: bool) -> Vec<Clash> {
        let mut groups: Vec<Vec<(&Exclusion, Vec<&Test>)>> = Vec::new();
        for open in self.open_exclusions(of_cells) {
            match groups.iter_mut().find(|it| it[0].0.name == open.0.name) {
                Some(group) => group.push(open),
                None => groups.push(vec![open]),
            }
        }
        groups.iter().map(|it| self.clash(it)).collect()
    }

    /// The exclusions of one name, each with its open tests.
    fn clash(&self, group: &[(&Exclusion, Vec<&Test>)]) -> Clash {
        let &Exclusion { name, demand, clause, .. } = group[0].0;
        let mut keys: Vec<_> = group.iter().map(|it| it.0.tests[0].key()).collect();
        keys.dedup();
        let demand = demand.replace(" it", if keys.len() > 1 { " these" } else { " this" });
        let demand = demand[..1].to_uppercase() + &demand[1..];
        let lists: Vec<_> =
            group.iter().flat_map(|it| &it.1).filter_map(|it| self.list(it)).collect();
        let demand = if lists.is_empty() { &demand } else { "No other value is defined" };
        let source = if clause.starts_with("TS ") { clause } else { "a limit of this block" };
        let terms = |tests: &[&Test]| tests.iter().map(|it| self.term(it)).collect();
        Clash {
            name,
            comment: format!("{demand} ({source})"),
            condition: factored(&group.iter().map(|it| terms(&it.1)).collect::<Vec<_>>()),
            lists,
        }
    }

    /// The kinds of UE that those ask for: a name, and the condition on the staged class.
    pub fn class_traits(&self, of_cells: bool) -> BTreeMap<&'static str, String> {
        let tests = self.open_exclusions(of_cells).flat_map(|(_, tests)| tests);
        let condition =
            |&test: &Test| self.condition(&Test { is_negated: false, ..test }, "staged_ue_class_i");
        let classes = tests.filter(|it| it.key() == ("ue", "class"));
        classes.map(|it| (class_name(it), ungrouped(&condition(it)).to_owned())).collect()
    }

    fn condition(&self, test: &Test, signal: &str) -> String {
        let width = test.field.width;
        let compared = |operators: [&str; 2], code: u32| {
            let operator = operators[usize::from(test.is_negated)];
            match test.field.domain {
                Domain::Flag => {
                    format!("{}{signal}", if (operator == "==") == (code == 1) { "" } else { "!" })
                }
                domain => format!("{signal} {operator} {}", self.code(domain, width, code)),
            }
        };
        match test.subject {
            Subject::Above(0) => compared(["!=", "=="], 0),
            Subject::Above(limit) => compared([">", "<="], limit),
            Subject::Among([code]) => compared(["==", "!="], *code),
            Subject::Among(codes) => {
                let terms: Vec<_> =
                    codes.iter().map(|&code| compared(["==", "!="], code)).collect();
                if test.is_negated {
                    terms.join(" && ")
                } else {
                    format!("({})", terms.join(" || "))
                }
            }
            Subject::Changed | Subject::Secondary => compared(["!=", "=="], test.default_code()),
        }
    }
}

/// The condition that all terms of some case hold, with those that the cases share taken out.
fn factored(cases: &[Vec<String>]) -> String {
    let is_shared = |term: &&String| cases.iter().all(|it| it.contains(term));
    let own = cases.iter().map(|it| it.iter().filter(|it| !is_shared(it)).cloned().collect());
    let own: Vec<Vec<_>> = own.collect();
    let mut terms: Vec<_> = cases[0].iter().filter(is_shared).cloned().collect();
    if own.iter().all(|it| !it.is_empty()) {
        terms.push(grouped(&own.iter().map(|it| grouped(it, " && ")).collect::<Vec<_>>(), " || "));
    }
    ungrouped(&terms.join(" && ")).to_owned()
}

/// A name for the classes of UE that `test` asks for.
fn class_name(test: &Test) -> &'static str {
    match test.subject {
        Subject::Among([_, _]) => "is_lte_m",
        Subject::Among(&[code]) if code == Class::CeModeA as u32 => "is_mode_a",
        Subject::Among(&[code]) if code == Class::CeModeB as u32 => "is_mode_b",
        Subject::Among(_) => "is_nb_iot",
        _ => "is_iot",
    }
}

//! The model's exclusions as conditions on the staged settings, less what the block rules out.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use harqgen_model::internal::{
    Domain, EXCLUSIONS, Exclusion, SHARED_TABLES, SettingWords, Subject, Test,
};
use harqgen_model::{Class, Config, Duplex};

use super::BlockView;
use super::layout::{is_idle_switch, ungrouped};

static DEFAULT_WORDS: LazyLock<SettingWords> = LazyLock::new(|| Config::default().to_words());

/// Exclusions with one demand, which the block's settings can break.
pub(crate) struct Breaches {
    /// The settings to blame, the demand and its clause.
    pub comment: String,
    /// The number and the condition of each.
    pub conditions: Vec<(usize, String)>,
}

impl Breaches {
    pub fn last_number(&self) -> usize {
        self.conditions[self.conditions.len() - 1].0
    }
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

    /// The exclusions that the block can break, each with the tests that can go either way.
    fn open_exclusions(&self) -> impl Iterator<Item = (&Exclusion, Vec<&Test>)> {
        EXCLUSIONS.iter().filter_map(|exclusion| {
            let mut tests = exclusion.tests.iter().map(|test| (test, self.fixed_answer(test)));
            let open = tests.clone().filter_map(|(test, answer)| answer.is_none().then_some(test));
            tests.all(|(_, answer)| answer != Some(false)).then(|| (exclusion, open.collect()))
        })
    }

    /// The condition that `tests` all hold for some cell.
    fn breach(&self, tests: &[&Test]) -> String {
        let (of_cells, shared): (Vec<&Test>, _) = tests.iter().partition(|it| is_of_a_cell(it));
        let (of_primary, own): (Vec<_>, _) = of_cells.into_iter().partition(|it| it.is_of_primary);
        let mask = |test: &Test, not: &str| {
            let (wire, is_negated) = match test.subject {
                Subject::Secondary => ("PRIMARY".to_owned(), !test.is_negated),
                _ => (format!("cells_{}_i", trait_name(test)), test.is_negated),
            };
            format!("{}{wire}", if is_negated { not } else { "" })
        };
        let mut terms: Vec<_> = shared
            .into_iter()
            .map(|test| match test.key() {
                ("ue", "class") => {
                    format!("{}{}", if test.is_negated { "!" } else { "" }, class_name(test))
                }
                (table, name) => self.condition(test, &format!("staged_{table}_{name}_i")),
            })
            .collect();
        if self.aggregates {
            let masks = own.iter().map(|test| format!(" & {}", mask(test, "~")));
            terms.extend(
                (!own.is_empty())
                    .then(|| format!("|(cells_serving_i{})", masks.collect::<String>())),
            );
            terms.extend(of_primary.iter().map(|test| format!("|(PRIMARY & {})", mask(test, "~"))));
        } else {
            terms.extend(own.iter().chain(&of_primary).map(|test| mask(test, "!")));
        }
        terms.join(" && ")
    }

    /// Each condition that the staged settings must not meet.
    pub fn breaches(&self) -> Vec<Breaches> {
        let breach = |(number, (exclusion, tests)): (usize, (&Exclusion, Vec<&Test>))| {
            let Exclusion { demand, clause, .. } = exclusion;
            let source = if clause.starts_with("TS ") { clause } else { "a limit of this block" };
            let (table, name) = exclusion.tests[0].key();
            let setting = format!("{}.{name}", table.to_uppercase());
            (setting, format!("{demand} ({source})"), (number, self.breach(&tests)))
        };
        let all: Vec<_> = self.open_exclusions().enumerate().map(breach).collect();
        let group = |alike: &[(String, String, (usize, String))]| {
            let mut settings: Vec<_> = alike.iter().map(|it| it.0.as_str()).collect();
            settings.dedup();
            let conditions = alike.iter().map(|it| it.2.clone()).collect();
            Breaches { comment: format!("{}: {}", settings.join(", "), alike[0].1), conditions }
        };
        all.chunk_by(|a, b| a.1 == b.1).map(group).collect()
    }

    /// Whether any of them needs the mask of the primary cell.
    pub fn breaches_name_the_primary(&self) -> bool {
        let mut tests = self.open_exclusions().flat_map(|(_, tests)| tests);
        self.aggregates
            && tests.any(|it| it.is_of_primary || matches!(it.subject, Subject::Secondary))
    }

    /// The kinds of UE that those ask for: a name, and the condition on the staged class.
    pub fn class_traits(&self) -> BTreeMap<String, String> {
        let tests = self.affirmed_tests().filter(|it| it.key() == ("ue", "class"));
        tests
            .map(|it| {
                (class_name(&it), ungrouped(&self.condition(&it, "staged_ue_class_i")).to_owned())
            })
            .collect()
    }

    fn affirmed_tests(&self) -> impl Iterator<Item = Test> {
        let tests = self.open_exclusions().flat_map(|(_, tests)| tests);
        tests.map(|it| if it.is_negated { it.negated() } else { *it })
    }

    /// What they ask of each cell: a name, and the condition on the struct `staged_q`.
    pub fn cell_traits(&self) -> BTreeMap<String, String> {
        self.affirmed_tests()
            .filter(|it| is_of_a_cell(it) && !matches!(it.subject, Subject::Secondary))
            .map(|it| {
                let condition = self.condition(&it, &format!("staged_q.{}", it.field.name));
                (trait_name(&it), ungrouped(&condition).to_owned())
            })
            .collect()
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

fn is_of_a_cell(test: &Test) -> bool {
    test.table >= SHARED_TABLES
}

/// A name for the classes of UE that `test` asks for.
fn class_name(test: &Test) -> String {
    match trait_name(test).as_str() {
        "with_class" => "is_iot".to_owned(),
        "with_class_ce_mode_a_or_ce_mode_b" => "is_lte_m".to_owned(),
        name => name.replace("with_class", "is"),
    }
}

/// A name for what `test` asks of a cell, such as `with_duplex_tdd`.
fn trait_name(test: &Test) -> String {
    let spelled = |code: &u32| test.field.domain.spell(*code);
    let values = match test.subject {
        Subject::Among(codes) => {
            format!("_{}", codes.iter().map(spelled).collect::<Vec<_>>().join("_or_"))
        }
        Subject::Above(code) => format!("_above_{}", spelled(&code)),
        Subject::Changed | Subject::Secondary => String::new(),
    };
    format!("with_{}{values}", test.field.name)
}

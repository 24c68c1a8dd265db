//! The model's exclusions as conditions on the staged settings, less what the block rules out.

use std::sync::LazyLock;

use harqgen_model::internal::{
    Domain, EXCLUSIONS, Exclusion, SHARED_TABLES, SettingWords, Subject, Test,
};
use harqgen_model::{Class, Config, Duplex};

use super::layout::is_idle_switch;
use super::{BlockView, literal};

static DEFAULT_WORDS: LazyLock<SettingWords> = LazyLock::new(|| Config::default().to_words());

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

    /// The answer of `test` for `cell`, if the block can have only one.
    fn fixed_answer(&self, test: &Test, cell: usize) -> Option<bool> {
        let answer = |code| {
            let mut words = *DEFAULT_WORDS;
            words[test.word(cell)] = test.field.write(words[test.word(cell)], code);
            test.holds(&words, cell)
        };
        let codes = if let Subject::Secondary = test.subject {
            vec![0]
        } else {
            self.possible_codes(test)?
        };
        let first = answer(codes[0]);
        codes.into_iter().all(|code| answer(code) == first).then_some(first)
    }

    /// The terms whose AND says that `cell` breaks `exclusion`, if it can.
    fn breach(&self, exclusion: &Exclusion, cell: usize) -> Option<Vec<String>> {
        let mut terms = Vec::from_iter((cell > 0).then(|| format!("staged{cell}.enabled")));
        for test in exclusion.tests {
            match self.fixed_answer(test, cell) {
                Some(holds) => holds.then_some(())?,
                None => terms.push(condition(test, cell, &self.pkg)),
            }
        }
        Some(terms)
    }

    /// Each condition that the staged settings must not meet.
    pub fn exclusions(&self) -> Vec<String> {
        let mut conditions = Vec::new();
        for exclusion in EXCLUSIONS {
            let primary = self.breach(exclusion, 0);
            // Most do not depend on the cell, so that the primary one answers for all.
            let is_own = |terms: &Vec<String>| primary.as_deref() != Some(&terms[1..]);
            let others =
                (1..self.cells).filter_map(|cell| self.breach(exclusion, cell)).filter(is_own);
            conditions
                .extend(primary.clone().into_iter().chain(others).map(|terms| terms.join(" && ")));
        }
        conditions
    }
}

fn condition(test: &Test, cell: usize, package: &str) -> String {
    let ((table, name), width) = (test.key(), test.field.width);
    let signal = match test.word(cell).checked_sub(SHARED_TABLES) {
        Some(cell) => format!("staged{cell}.{name}"),
        None => format!("{table}_{name}_q"),
    };
    let compared = |operators: [&str; 2], code: u32| {
        let operator = operators[usize::from(test.is_negated)];
        match test.field.domain {
            Domain::Flag => {
                format!("{}{signal}", if (operator == "==") == (code == 1) { "" } else { "!" })
            }
            // The package has constants for these.
            Domain::Choice(names) if ["class", "duplex", "short_tti"].contains(&name) => {
                let constant = format!("{name}_{}", names[code as usize].name).to_uppercase();
                format!("{signal} {operator} {package}::{constant}")
            }
            _ => format!("{signal} {operator} {}", literal(width, code)),
        }
    };
    match test.subject {
        Subject::Above(limit) => compared([">", "<="], limit),
        Subject::Among([code]) => compared(["==", "!="], *code),
        Subject::Among(codes) => {
            let terms: Vec<_> = codes.iter().map(|&code| compared(["==", "!="], code)).collect();
            format!("({})", terms.join(if test.is_negated { " && " } else { " || " }))
        }
        Subject::Changed | Subject::Secondary => compared(["!=", "=="], test.default_code()),
    }
}

//! Writes a report as JSON, HTML and JUnit XML.

use std::collections::BTreeMap;
use std::path::Path;

use askama::Template;
use harqgen_codegen::internal::write_atomically;

use super::{Check, JobStatus, Report};
use crate::mutation::Fate;
use crate::{Error, Result};

#[derive(Template)]
#[template(path = "report.html.j2", escape = "html")]
struct Html<'a> {
    report: &'a Report,
}

#[derive(Template)]
#[template(path = "junit.xml.j2", escape = "html")]
struct JUnit<'a> {
    report: &'a Report,
    /// The gates other than the jobs, which are test cases of their own.
    gates: Vec<Check>,
}

impl Html<'_> {
    /// The name and the count of each functional point, by group.
    fn groups(&self) -> BTreeMap<&str, Vec<(&str, u64)>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (id, &count) in &self.report.hits {
            let (group, name) = id.split_once(": ").unwrap_or((id, ""));
            groups.entry(group).or_default().push((name, count));
        }
        groups
    }

    fn hit(&self, points: &[(&str, u64)]) -> usize {
        points.iter().filter(|(_, count)| *count > 0).count()
    }
}

impl JUnit<'_> {
    fn failures(&self) -> usize {
        self.report.count(JobStatus::Failed) + self.gates.iter().filter(|gate| !gate.passed).count()
    }
}

fn printable(text: String) -> String {
    text.chars()
        .map(|letter| if letter == '\n' { letter } else { crate::printable(letter) })
        .collect()
}

impl Report {
    /// Writes `report.json`, `report.html` and `junit.xml` into `directory`.
    pub fn write(&self, directory: &Path) -> Result<()> {
        let gates = self.checks().into_iter().skip(1).filter(|check| check.is_gate).collect();
        let texts = [
            ("report.json", serde_json::to_string_pretty(self).map_err(std::io::Error::other)),
            ("report.html", Html { report: self }.render().map_err(std::io::Error::other)),
            (
                "junit.xml",
                JUnit { report: self, gates }
                    .render()
                    .map(printable)
                    .map_err(std::io::Error::other),
            ),
        ];
        texts.into_iter().try_for_each(|(name, text)| {
            let path = directory.join(name);
            write_atomically(&path, (text.map_err(Error::writing(&path))? + "\n").as_bytes())
        })
    }
}

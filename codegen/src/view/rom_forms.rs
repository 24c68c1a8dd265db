//! The ways to write the cells of a table.

use harqgen_model::internal::{Axis, Domain, Table, Values};

use super::rom::{axes, bundled, domain_of, value};
use super::{BlockView, literal};

/// The most columns that a picture has room for.
const WIDEST_PICTURE: u8 = 20;
/// With more runs than this, a row is shorter as a list.
const MOST_RUNS: usize = 4;

/// A row's key, a column's key and a value.
type Cell = (u8, u8, u8);

pub(crate) enum RomForm {
    /// The labels and the value of each arm of a `case`, row by row.
    Cells(Vec<Vec<(String, String)>>),
    /// The label and the bits of each row.
    Bitmap { length: u8, rows: Vec<(String, String)> },
    /// An expression for each of two long rows.
    Ranges(Vec<String>),
}

fn rows_of(cells: &[Cell]) -> impl Iterator<Item = &[Cell]> {
    cells.chunk_by(|a, b| a.0 == b.0)
}

/// The number of columns, if they count from 0.
fn grid_width(table: &Table) -> Option<u8> {
    match table.columns?.domain {
        Domain::Range(0, last) => Some(last as u8 + 1),
        _ => None,
    }
}

impl RomForm {
    /// The shortest form of `cells`, which are those of `table` that the block `b` can read.
    pub(super) fn of(table: &Table, cells: &[Cell], b: &BlockView) -> Self {
        let Some(length) = grid_width(table) else {
            return Self::Cells(vec![arms(table, cells, b)]);
        };
        if table.is_bitmap() {
            let row = |row: &[Cell]| {
                let bits = row.iter().fold(0, |all, it| all | u32::from(it.2) << it.1);
                let label = literal(table.rows.width, row[0].0.into());
                (label, format!("{length}'b{bits:00$b}", usize::from(length)))
            };
            return Self::Bitmap { length, rows: rows_of(cells).map(row).collect() };
        }
        let is_long = table.rows.width == 1 && length > WIDEST_PICTURE;
        match rows_of(cells).map(|row| ranges(table, row).filter(|_| is_long)).collect() {
            Some(rows) => Self::Ranges(rows),
            None => Self::Cells(rows_of(cells).map(|row| arms(table, row, b)).collect()),
        }
    }
}

/// The arms for `cells`, of which those of one value share one.
fn arms(table: &Table, cells: &[Cell], b: &BlockView) -> Vec<(String, String)> {
    let axes: Vec<_> = axes(table).map(|it| Axis { domain: domain_of(it), ..it }).collect();
    let label = |&(row, column, _): &Cell| {
        let keys = axes.iter().zip([row, column]);
        let keys = keys.map(|(axis, key)| b.code(axis.domain, axis.width, key.into()));
        bundled(&keys.collect::<Vec<_>>())
    };
    // Where both keys have names, an arm for each cell reads as the standard's table does.
    let shares_arms = cells.first().is_some_and(|it| label(it).matches("::").count() < 2);
    let mut arms: Vec<(u8, Vec<String>)> = Vec::new();
    for cell in cells {
        match arms.iter_mut().find(|it| it.0 == cell.2 && shares_arms) {
            Some((_, labels)) => labels.push(label(cell)),
            None => arms.push((cell.2, vec![label(cell)])),
        }
    }
    arms.iter().map(|(it, labels)| (labels.join(", "), value(table, *it, b))).collect()
}

/// `row` as a chain of comparisons, if it has no holes and few runs: of one value, or counting from 0.
fn ranges(table: &Table, row: &[Cell]) -> Option<String> {
    let (key, width) = (table.columns?, table.width);
    let step = row.get(1)?.2.checked_sub(row[0].2).filter(|&it| it <= 1)?;
    let runs: Vec<_> = row.chunk_by(|a, b| b.2 == a.2 + step).collect();
    let is_dense = row.iter().zip(0..).all(|(cell, column)| cell.1 == column);
    let counts_from_0 = step == 0 || runs.iter().all(|run| run[0].2 == 0);
    let link = |run: &&[Cell]| {
        let ((_, first, start), name) = (run[0], key.name);
        let value = match first {
            _ if step == 0 || run.len() == 1 => literal(width, start.into()),
            0 => format!("{width}'({name}_i)"),
            _ => format!("{width}'({name}_i - {})", literal(key.width, first.into())),
        };
        let end = literal(key.width, u32::from(first) + run.len() as u32);
        format!("{name}_i < {end} ? {value} : ")
    };
    // A last run of zeros is what every other key gives.
    let links =
        runs.iter().filter(|run| run.len() > 1 || run[0].2 != 0 || run[0] != row[row.len() - 1]);
    (is_dense && counts_from_0 && runs.len() <= MOST_RUNS)
        .then(|| links.map(link).collect::<String>() + &literal(width, 0))
}

/// A line with the columns' keys, and one for each row. Names are shown by their initials.
pub(super) fn picture(table: &Table, cells: &[Cell]) -> Option<Vec<String>> {
    let length = grid_width(table).filter(|it| (7..=WIDEST_PICTURE).contains(it))?;
    let spell = |value: u8| match table.values {
        Values::Numbers => Some(value.to_string()),
        Values::Codes(names) => Some(names[usize::from(value)].name[..1].to_uppercase()),
        Values::Masks => None,
    };
    let line = |head: &str, entries: Vec<String>| {
        let width = table.rows.name.len().max(table.columns.map_or(0, |it| it.name.len())) + 3;
        entries.iter().fold(format!("{head:width$}"), |line, it| format!("{line}{it:>3}"))
    };
    let row = |row: &[Cell]| {
        let entry = |column| {
            row.iter().find(|it| it.1 == column).map_or(Some("-".into()), |it| spell(it.2))
        };
        let head = format!("{} {}", table.rows.name, row[0].0);
        Some(line(&head, (0..length).map(entry).collect::<Option<_>>()?))
    };
    let head = line(table.columns?.name, (0..length).map(|it| it.to_string()).collect());
    let is_numbered = matches!(domain_of(table.rows), Domain::Range(..));
    let lines = [Some(head)].into_iter().chain(rows_of(cells).map(row));
    lines.collect::<Option<Vec<_>>>().filter(|it| is_numbered && it.len() > 2)
}

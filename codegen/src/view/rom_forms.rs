//! The ways to write the cells of a table.

use harqgen_model::internal::{Axis, Domain, Table, Values, repetitions_of};

use super::layout::braced;
use super::rom::{axes, domain_of, short_name, value};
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
    Ranges([String; 2]),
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
    /// The shortest form of `cells`, which are those of the first of `tables` that the block `b` can read.
    pub(super) fn of(tables: &[Table], cells: &[Cell], b: &BlockView) -> Self {
        let table = &tables[0];
        let Some(length) = grid_width(table) else {
            return Self::Cells(vec![arms(tables, cells, b)]);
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
        let ranges = rows_of(cells).map(|row| ranges(table, row)).collect::<Option<Vec<_>>>();
        match ranges.and_then(|rows| rows.try_into().ok()).filter(|_| is_long) {
            Some(rows) => Self::Ranges(rows),
            None => Self::Cells(rows_of(cells).map(|row| arms(tables, row, b)).collect()),
        }
    }
}

/// The arms for `cells`, of which those of one value share one.
fn arms(tables: &[Table], cells: &[Cell], b: &BlockView) -> Vec<(String, String)> {
    let axes: Vec<_> = axes(&tables[0]).map(|it| Axis { domain: domain_of(it), ..it }).collect();
    let label = |&(row, column, _): &Cell| {
        let keys = axes.iter().zip([row, column]);
        let keys = keys.map(|(axis, key)| b.code(axis.domain, axis.width, key.into()));
        braced(&keys.collect::<Vec<_>>())
    };
    // Where both keys have names, an arm for each cell reads as the standard's table does.
    let shares_arms = cells.first().is_some_and(|it| label(it).matches("::").count() < 2);
    let mut arms: Vec<(String, String)> = Vec::new();
    for cell in cells {
        let values = tables.iter().map(|table| {
            let code = table.read(cell.0, cell.1, &mut ());
            let short = short_name(table, code).filter(|_| tables.len() > 1);
            short.unwrap_or_else(|| value(table, code, b))
        });
        let values = braced(&values.collect::<Vec<_>>());
        match arms.iter_mut().find(|it| it.1 == values && shares_arms) {
            Some((labels, _)) => *labels += &format!(", {}", label(cell)),
            None => arms.push((label(cell), values)),
        }
    }
    arms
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

/// A line with the columns' keys, and one for each row. A name shows as its initial, and a level as
/// its repetitions.
pub(super) fn picture(table: &Table, cells: &[Cell]) -> Option<Vec<String>> {
    let length = grid_width(table).filter(|it| (4..=WIDEST_PICTURE).contains(it))?;
    let spell = |value: u8| match table.values {
        Values::Numbers => Some(value.to_string()),
        Values::Levels => Some(repetitions_of(value).to_string()),
        Values::Codes(names) => Some(names[usize::from(value)].name[..1].to_uppercase()),
        Values::Masks => None,
    };
    let mut grid = vec![(
        table.columns?.name.to_owned(),
        Vec::from_iter((0..length).map(|it| it.to_string())),
    )];
    for row in rows_of(cells) {
        let entry = |column| {
            row.iter().find(|it| it.1 == column).map_or(Some("-".into()), |it| spell(it.2))
        };
        let head = format!("{} {}", table.rows.name, domain_of(table.rows).spell(row[0].0.into()));
        grid.push((head, (0..length).map(entry).collect::<Option<_>>()?));
    }
    let left = grid.iter().map(|it| it.0.len()).max()?;
    let width = grid.iter().flat_map(|it| &it.1).map(|it| it.len() + 1).max()?.max(3);
    let line = |(head, entries): &(String, Vec<String>)| {
        entries.iter().fold(format!("{head:left$} "), |line, it| format!("{line}{it:>width$}"))
    };
    (grid.len() > 3).then(|| grid.iter().map(line).collect())
}

#[cfg(test)]
mod tests {
    use super::super::roms;

    fn picture(name: &str) -> Vec<String> {
        let table = &roms().find(|it| it[0].name == name).unwrap()[0];
        super::picture(table, &Vec::from_iter(table.filled())).unwrap()
    }

    /// TS 36.211 Table 4.2-2, and TS 36.213 Tables 8-2 and 8-2b.
    #[test]
    fn a_picture_has_the_rows_of_the_standard() {
        assert_eq!(picture("subframe_kind")[0], "subframe       0  1  2  3  4  5  6  7  8  9");
        assert_eq!(picture("subframe_kind")[4], "tdd_config 3   D  S  U  U  U  D  D  D  D  D");
        assert_eq!(picture("grant_delay")[7], "tdd_config 6   7  7  -  -  -  7  7  -  -  5");
        assert_eq!(picture("mode_a_level")[3], "max_repetitions 32     1  4 16 32");
    }
}

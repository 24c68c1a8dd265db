//! Gives a scene its coordinates, in pixels.

use std::collections::{BTreeMap, BTreeSet};

use askama::Template;
use harqgen_model::internal::SubframeKind;
use harqgen_model::{Duplex, Time};

use super::axis::Axis;
use super::legend;
use super::scene::{Lane, Look, Mark, Scene, Subject};
use crate::history::History;

const MARGIN: usize = 12;
/// Where the first column starts.
const LEFT: usize = 132;
const COLUMN: usize = 26;
/// Where the rows of frames and subframes start.
const TOP: usize = 36;
const ROW: usize = 20;
const MARK_HEIGHT: usize = 16;
/// What a letter takes, at most on average, in the fonts that viewers pick.
const LETTER: usize = 7;
const NARROWEST: usize = 760;
const MOST_NOTES: usize = 40;
const LONGEST_TEXT: usize = 400;

#[derive(Clone, Copy, Default)]
struct Area {
    x: usize,
    y: usize,
    width: usize,
    height: usize,
}

struct Text {
    class: &'static str,
    x: usize,
    y: usize,
    text: String,
}

struct Shape {
    class: &'static str,
    area: Area,
    radius: usize,
    label: Text,
    details: String,
}

struct Line {
    from: (usize, usize),
    to: (usize, usize),
}

#[derive(Template, Default)]
#[template(path = "chart.svg.j2", escape = "html")]
pub struct Drawing {
    title: String,
    width: usize,
    height: usize,
    /// Backgrounds, each after its class.
    bands: Vec<(&'static str, Area)>,
    rulings: Vec<(&'static str, Line)>,
    texts: Vec<Text>,
    arrows: Vec<Line>,
    shapes: Vec<Shape>,
}

/// The user's text without what XML cannot hold, and of a length that can be drawn.
fn printable(text: &str) -> String {
    let letters = text.chars().map(crate::printable);
    let rest = text.chars().nth(LONGEST_TEXT).map(|_| '…');
    letters.take(LONGEST_TEXT).chain(rest).collect()
}

fn left_of(column: usize) -> usize {
    LEFT + column * COLUMN
}

impl Shape {
    fn new(look: Look, area: Area, label: &str, details: &str) -> Self {
        let is_narrow = area.width < COLUMN - 4;
        let shown = label.strip_prefix("rv").filter(|_| is_narrow).unwrap_or(label);
        let label = Text {
            class: if shown.len() > 3 { "small" } else { "" },
            x: area.x + area.width / 2,
            y: area.y + 12,
            text: shown.to_owned(),
        };
        let radius = if look.is_downlink() { MARK_HEIGHT / 2 } else { 2 };
        Self { class: look.class(), area, radius, label, details: printable(details) }
    }
}

impl Drawing {
    pub fn new(title: &str, history: &History, scene: &Scene, axis: &Axis) -> Self {
        let title = printable(title);
        let right = left_of(axis.columns.len());
        let width = (right + 3 * MARGIN).max(NARROWEST).max(title.chars().count() * (LETTER + 3));
        let mut drawing = Self { title, width, height: TOP + 2 * ROW, ..Self::default() };
        let tops = drawing.add_lanes(history, scene, axis);
        drawing.add_columns(history, scene, axis);

        let is_shown = |mark: &Mark| mark.first <= axis.last() && mark.last >= axis.first();
        let areas = areas(scene, axis, &tops, is_shown);
        let mut notes = Vec::new();
        for (mark, &area) in scene.marks.iter().zip(&areas).filter(|(mark, _)| is_shown(mark)) {
            notes.extend(mark.note.iter().map(|note| (mark.look, note)));
            let number = mark.note.as_ref().map(|_| notes.len().to_string());
            let label = number.as_ref().unwrap_or(&mark.label);
            drawing.shapes.push(Shape::new(mark.look, area, label, &mark.details));
        }
        for &(tail, head) in &scene.arrows {
            let marks = [tail, head].map(|it| &scene.marks[it]);
            let is_measured = marks[0].lane == marks[1].lane && marks.into_iter().all(is_shown);
            let delay = is_measured.then(|| marks[1].first.saturating_sub(marks[0].last));
            drawing.add_arrow(areas[tail], areas[head], delay);
        }
        drawing.add_legend(scene.marks.iter().filter(|mark| is_shown(mark)));
        drawing.add_notes(&notes);
        drawing.height += MARGIN;
        drawing
    }

    fn add_text(&mut self, class: &'static str, x: usize, top: usize, text: impl Into<String>) {
        self.texts.push(Text { class, x, y: top + 14, text: text.into() });
    }

    /// Stacks the lanes under the heading of their cell, and returns the top of each.
    fn add_lanes(
        &mut self,
        history: &History,
        scene: &Scene,
        axis: &Axis,
    ) -> BTreeMap<Lane, usize> {
        let lanes: BTreeSet<_> = scene.marks.iter().map(|mark| mark.lane).collect();
        let config = &history.step_near(axis.first()).config;
        let configured = config.serving().map(|(cell, _)| Some(cell as u64));
        let cells: BTreeSet<_> = lanes.iter().map(|lane| lane.cell).chain(configured).collect();
        let has_two_blocks = |cell| {
            let is_second = |it: &Lane| matches!(it.subject, Subject::Process(it) if it.tb > 0);
            lanes.iter().any(|lane| lane.cell == cell && is_second(lane))
        };
        let (mut tops, right) = (BTreeMap::new(), left_of(axis.columns.len()));
        for cell in cells {
            if let Some(cell) = cell {
                self.add_cell_heading(history, cell as usize, axis);
            }
            for &lane in lanes.iter().filter(|lane| lane.cell == cell) {
                let (name, height) = match lane.subject {
                    Subject::Process(it) if has_two_blocks(cell) => {
                        (format!("process {}, tb {}", it.number, it.tb), 2 * ROW + 4)
                    }
                    Subject::Process(it) => (format!("process {}", it.number), 2 * ROW + 4),
                    Subject::Input(name) | Subject::Output(name) => (name.to_owned(), ROW + 4),
                    Subject::Rejected => ("rejected".to_owned(), ROW + 4),
                    Subject::Violations => ("violation".to_owned(), ROW + 4),
                };
                tops.insert(lane, self.height);
                self.add_text("", MARGIN + 8, self.height + (height - ROW) / 2, name);
                self.height += height;
                let line = Line { from: (MARGIN, self.height), to: (right, self.height) };
                self.rulings.push(("lane", line));
            }
        }
        tops
    }

    fn add_cell_heading(&mut self, history: &History, cell: usize, axis: &Axis) {
        let (y, settings) = (self.height, history.step_near(axis.first()).config.cells.get(cell));
        let name = match settings.filter(|it| it.enabled) {
            Some(it) if it.duplex == Duplex::Tdd => format!("Cell {cell}: TDD {}", it.tdd_config),
            Some(it) => format!("Cell {cell}: {}", it.duplex.to_string().to_uppercase()),
            None => format!("Cell {cell}"),
        };
        let width = left_of(axis.columns.len()) - MARGIN;
        self.bands.push(("heading", Area { x: MARGIN, y, width, height: ROW }));
        self.add_text("strong", MARGIN + 4, y, name);
        for (index, column) in axis.columns.iter().enumerate().filter(|(_, it)| !it.is_fold()) {
            let (class, letter) = match history.direction(cell, column.first) {
                Some(SubframeKind::Downlink) => ("downlink", "D"),
                Some(SubframeKind::Special) => ("special", "S"),
                Some(SubframeKind::Uplink) => ("uplink", "U"),
                None => continue,
            };
            self.bands.push((class, Area { x: left_of(index), y, width: COLUMN, height: ROW }));
            self.add_text("middle", left_of(index) + COLUMN / 2, y, letter);
        }
        self.height += ROW;
    }

    /// The time scale, and what runs through all lanes: frames, gaps, folds and violations.
    fn add_columns(&mut self, history: &History, scene: &Scene, axis: &Axis) {
        self.add_text("faint", MARGIN + 4, TOP, "time (SFN)");
        self.add_text("faint", MARGIN + 4, TOP + ROW, "subframe");
        let violations = scene.marks.iter().filter(|mark| mark.look == Look::Violation);
        let violated: BTreeSet<_> = violations.map(|mark| mark.first).collect();
        let (bottom, mut labelled_to) = (self.height, 0);
        for (index, column) in axis.columns.iter().enumerate() {
            let (x, time) = (left_of(index), column.first);
            let area = Area { x, y: TOP + ROW, width: COLUMN, height: bottom - TOP - ROW };
            let is_frame = time % 10 == 0 && !column.is_fold();
            let (class, top) = if is_frame { ("frame", TOP) } else { ("column", TOP + 2 * ROW) };
            self.rulings.push((class, Line { from: (x, top), to: (x, bottom) }));
            if column.is_fold() {
                self.bands.push(("fold", area));
                self.add_text("middle", x + COLUMN / 2, TOP + ROW, "…");
                continue;
            }
            self.add_text("middle", x + COLUMN / 2, TOP + ROW, (time % 10).to_string());
            self.bands.extend(history.is_in_gap(time).then_some(("gap", area)));
            self.bands.extend(violated.contains(&time).then_some(("violated", area)));

            let label = format!("{time} ({})", Time::from_count(time).sfn());
            let end = x + label.len() * LETTER + 4;
            let resumes = index == 0 || axis.columns[index - 1].is_fold();
            let has_room = end <= left_of(index + 10 - (time % 10) as usize);
            if (is_frame || resumes && has_room) && x >= labelled_to {
                self.add_text("", x + 4, TOP, label);
                (labelled_to, self.width) = (end, self.width.max(end + 4));
            }
        }
        let right = left_of(axis.columns.len());
        self.rulings.push(("column", Line { from: (right, TOP + 2 * ROW), to: (right, bottom) }));
    }

    /// From one mark's side to the other's, unless they touch, as the subframes of a bundle do.
    fn add_arrow(&mut self, tail: Area, head: Area, delay: Option<u64>) {
        let from = (tail.x + tail.width, tail.y + MARK_HEIGHT / 2);
        let to = (head.x, head.y + MARK_HEIGHT / 2);
        if to.0 > from.0 + COLUMN / 2 {
            self.arrows.push(Line { from, to });
            let (x, y) = (from.0.midpoint(to.0), from.1.midpoint(to.1) - 5);
            self.texts.extend(delay.map(|it| Text {
                class: "delay",
                x,
                y,
                text: format!("+{it}"),
            }));
        }
    }

    fn add_legend<'a>(&mut self, marks: impl Iterator<Item = &'a Mark>) {
        self.height += MARGIN;
        let mut x = MARGIN;
        for key in legend::keys(marks) {
            let area = self.add_key(&mut x, key.meaning);
            self.shapes.push(Shape::new(key.look, area, &key.label, ""));
        }
        for (class, meaning) in [("gap", "measurement gap"), ("fold", "subframes left out")] {
            if self.bands.iter().any(|(used, _)| *used == class) {
                let area = self.add_key(&mut x, meaning);
                self.bands.push((class, area));
            }
        }
        self.height += ROW;
    }

    /// Writes `meaning` at `x` or on a new line, and returns the place for its sample.
    fn add_key(&mut self, x: &mut usize, meaning: &str) -> Area {
        let width = COLUMN + meaning.len() * (LETTER - 1) + 2 * MARGIN;
        if *x + width > self.width {
            (*x, self.height) = (MARGIN, self.height + ROW + 2);
        }
        let area = Area { x: *x, y: self.height + 2, width: COLUMN - 4, height: MARK_HEIGHT };
        self.add_text("", *x + COLUMN + 2, self.height, meaning);
        *x += width;
        area
    }

    /// Lists the notes by number. Of too many, all violations come first.
    fn add_notes(&mut self, notes: &[(Look, &String)]) {
        let mut listed: Vec<_> = notes.iter().zip(1..).collect();
        listed.sort_by_key(|((look, _), _)| *look != Look::Violation);
        listed.truncate(MOST_NOTES);
        listed.sort_by_key(|(_, number): &(_, usize)| *number);
        self.height += if notes.is_empty() { 0 } else { MARGIN / 2 };
        let room = (self.width - 2 * MARGIN - COLUMN) / LETTER;
        for ((look, note), number) in listed {
            let area =
                Area { x: MARGIN, y: self.height + 2, width: COLUMN - 4, height: MARK_HEIGHT };
            self.shapes.push(Shape::new(*look, area, &number.to_string(), ""));
            for line in wrapped(&printable(note), room) {
                self.add_text("", MARGIN + COLUMN + 2, self.height, line);
                self.height += ROW;
            }
        }
        if notes.len() > MOST_NOTES {
            let rest = format!("{} more: point at a mark for its row", notes.len() - MOST_NOTES);
            self.add_text("faint", MARGIN, self.height, rest);
            self.height += ROW;
        }
    }
}

/// Where each mark goes. Those that meet share their column; those outside shrink to the edge.
fn areas(
    scene: &Scene,
    axis: &Axis,
    tops: &BTreeMap<Lane, usize>,
    is_shown: impl Fn(&Mark) -> bool,
) -> Vec<Area> {
    let top_of = |mark: &Mark| {
        // A process has its PUSCH on a line of its own, below the rest.
        let is_upper = mark.look.is_downlink() || mark.look == Look::Flush;
        let is_lower = matches!(mark.lane.subject, Subject::Process(_)) && !is_upper;
        tops[&mark.lane] + 4 + if is_lower { ROW } else { 0 }
    };
    let place_of = |mark: &Mark| (top_of(mark), axis.index(mark.first));
    let mut sharers = BTreeMap::<_, Vec<usize>>::new();
    for (index, mark) in scene.marks.iter().enumerate().filter(|(_, mark)| is_shown(mark)) {
        sharers.entry(place_of(mark)).or_default().push(index);
    }
    let area = |(index, mark): (usize, &Mark)| {
        let ((y, column), height) = (place_of(mark), MARK_HEIGHT);
        if !is_shown(mark) {
            let x = if mark.first < axis.first() { LEFT } else { left_of(axis.columns.len()) };
            return Area { x, y, width: 0, height };
        }
        let sharers = &sharers[&(y, column)];
        let room = if sharers.len() == 1 { COLUMN - 4 } else { COLUMN };
        let before = sharers.partition_point(|&other| other < index) * room / sharers.len();
        let width = (room / sharers.len()).max(1) + (axis.index(mark.last) - column) * COLUMN;
        Area { x: left_of(column) + (COLUMN - room) / 2 + before, y, width, height }
    };
    scene.marks.iter().enumerate().map(area).collect()
}

/// `text` in lines of at most `room` letters, broken at spaces where it has any.
fn wrapped(text: &str, room: usize) -> Vec<String> {
    let (mut lines, mut rest) = (Vec::new(), text);
    while let Some((limit, _)) = rest.char_indices().nth(room) {
        let (line, tail) = rest.split_at(rest[..limit].rfind(' ').map_or(limit, |space| space + 1));
        lines.push(line.trim_end().to_owned());
        rest = tail;
    }
    lines.push(rest.to_owned());
    lines
}

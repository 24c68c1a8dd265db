//! The HARQ timing diagram, as SVG.

mod axis;
mod drawing;
mod legend;
mod sample;
mod scene;

use askama::Template;
use harqgen_codegen::Design;
use harqgen_model::Time;

use crate::history::{End, History};
use crate::trace::{TraceFile, Violation};
use crate::{Error, Result};
use axis::Axis;
use drawing::Drawing;
use scene::Scene;

/// The most subframes in a chart.
const LONGEST_WINDOW: u64 = Time::CYCLE as u64;
/// The most columns of a chart whose window is not given in full.
const USUAL_COLUMNS: usize = 80;
/// Subframes that are shown before the first violation.
const RUN_UP: u64 = 40;

/// What to draw.
pub struct Request<'a> {
    /// The heading.
    pub title: &'a str,
    /// The inputs. Without them, each process gets a grant, a NACK and an ACK.
    pub trace: Option<&'a TraceFile>,
    /// Findings to mark, in any order.
    pub violations: &'a [Violation],
    /// The first subframe; by default the first row's, or one shortly before the first violation.
    pub from: Option<u64>,
    /// The last subframe; by default the end of the run, or as much as is easy to read.
    pub to: Option<u64>,
}

/// A finished chart.
pub struct Chart {
    /// The file's contents.
    pub svg: String,
    /// Its first subframe.
    pub from: u64,
    /// Its last subframe.
    pub to: u64,
    /// Where the run goes on after that, if it does.
    pub sequel: Option<u64>,
    /// How many of the violations it shows.
    pub violations: usize,
}

/// Runs the model, and draws what it does.
pub fn draw(design: &Design, request: &Request) -> Result<Chart> {
    let (from, end) = window(request)?;
    let history = match request.trace {
        Some(trace) => History::of_trace(design, trace, from, end)?,
        None => History::of_events(design, sample::events(design).into_iter().map(Ok), from, end)??,
    };
    if let Some(to) = request.to {
        let place = |error: Error| request.trace.iter().fold(error, |it, at| it.in_file(at.name()));
        history.require_start_by(to).map_err(place)?;
    }
    // Only a violation draws the window out before the first row.
    let early = request.violations.iter().map(|it| it.time).filter(|&time| time >= from);
    let earliest = early.fold(history.start, u64::min);
    let from = from.max(earliest).max(history.start.saturating_sub(LONGEST_WINDOW - 1));

    let announced = history.entries.iter().map(|entry| entry.row.time);
    let last = announced.filter(|_| history.is_complete).fold(history.last_time(), u64::max);
    let to = request.to.unwrap_or(last.max(from));
    let mut axis = Axis::new(from, to, Scene::new(&history, request.violations, from, to).times());
    if request.to.is_none() {
        axis.truncate(USUAL_COLUMNS);
    }
    let (is_cut, to) = (!history.is_complete || axis.last() < last, axis.last());

    let sequel = is_cut.then(|| history.step_near(to).subframe.next.max(to + 1));

    let scene = Scene::new(&history, request.violations, from, to);
    let drawing = Drawing::new(request.title, &history, &scene, &axis);
    let svg = drawing.render().expect("the template only prints numbers and strings") + "\n";
    let violations = request.violations.iter().filter(|it| (from..=to).contains(&it.time)).count();
    Ok(Chart { svg, from, to, sequel, violations })
}

/// The first subframe and the end, as far as they are known before the run.
fn window(request: &Request) -> Result<(u64, End)> {
    let times = request.violations.iter().map(|violation| violation.time);
    let from = match (request.from, request.to) {
        (Some(from), _) => from,
        (None, Some(to)) => to.saturating_sub(USUAL_COLUMNS as u64 - 1),
        (None, None) => times.clone().min().map_or(0, |first| first.saturating_sub(RUN_UP)),
    };
    let end = match request.to {
        Some(to) if to < from => {
            return Err(Error::new(format!("--to {to} is before --from {from}"), "swap them"));
        }
        Some(to) if to - from >= LONGEST_WINDOW => {
            let cause = format!("{from} to {to} is over {LONGEST_WINDOW} subframes");
            return Err(Error::new(cause, "bring --from and --to closer"));
        }
        Some(to) => End::At(to),
        None => End::Settled {
            not_before: times.max().unwrap_or(0),
            most_subframes: LONGEST_WINDOW,
            most_eventful: USUAL_COLUMNS,
        },
    };
    Ok((from, end))
}

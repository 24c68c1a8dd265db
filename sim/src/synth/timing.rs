//! What a timing tool found.

/// The result of timing a block.
#[derive(Debug, Clone, PartialEq)]
pub enum Timing {
    /// Its slowest path.
    Path(CriticalPath),
    /// Why it could not be placed and routed on the device.
    DoesNotFit(String),
}

/// The slowest path from one register to another.
#[derive(Debug, Clone, PartialEq)]
pub struct CriticalPath {
    /// The shortest clock period, in nanoseconds.
    pub period: f64,
    /// The first register, each signal on the way that has kept its name, and the last register.
    pub steps: Vec<Step>,
}

/// A signal on a path.
#[derive(Debug, Clone, PartialEq)]
pub struct Step {
    /// Nanoseconds after the clock edge.
    pub arrival: f64,
    /// Its hierarchical name in the RTL, or the source line that computes it.
    pub signal: String,
}

impl CriticalPath {
    pub(super) fn new<'a>(
        passed: impl IntoIterator<Item = (f64, &'a str)>,
        (period, end): (f64, &'a str),
    ) -> Self {
        let mut passed: Vec<_> = passed.into_iter().collect();
        // A carry passes through many bits of one signal.
        passed.dedup_by_key(|(_, signal)| *signal);
        let step = |(arrival, signal): (f64, &str)| Step { arrival, signal: signal.to_owned() };
        Self { period, steps: passed.into_iter().chain([(period, end)]).map(step).collect() }
    }

    /// The highest clock rate, in megahertz.
    pub fn megahertz(&self) -> f64 {
        1000.0 / self.period
    }
}

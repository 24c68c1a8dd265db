//! Bounds on the clocks that the sequencer and the signalling take. The assertions check them.

use crate::asynchronous::laa::TRIGGERED_OFFSETS;
use crate::hardware::Hardware;

/// With several cells, the clocks from choosing a cell or a word until all that follows from it is known.
pub const SETTLING_CLOCKS: u32 = 4;

fn settling_clocks(hardware: &Hardware) -> u32 {
    SETTLING_CLOCKS * u32::from(hardware.aggregates())
}

/// The most clocks in one stretch of a strobe's work, not counting back-pressure or a walk.
pub fn strobe_clocks(hardware: &Hardware) -> u32 {
    25 + 10 * u32::from(hardware.bundling)
        + 2 * u32::from(hardware.mimo)
        + 8 * u32::from(hardware.has_async())
        + 6 * u32::from(hardware.short_tti)
        + settling_clocks(hardware)
}

/// The most clocks in one stretch of the work on an input word, likewise.
pub fn word_clocks(hardware: &Hardware) -> u32 {
    // Only with grants does each pass over a grant begin a stretch.
    let passes = if hardware.tdd && !hardware.has_async() { 3 } else { 1 };
    // A short strobe serves an asynchronous grant.
    20 + 19 * u32::from(hardware.short_tti) + passes * settling_clocks(hardware)
}

/// The most clocks of the walk over every process with which a strobe's work can end, and a word's.
pub fn walk_clocks(hardware: &Hardware) -> [u32; 2] {
    [1, 4].map(|each| each * (hardware.cells * hardware.blocks() * hardware.processes()) as u32)
}

/// The most grants that one trigger B releases.
const RELEASES: u32 = TRIGGERED_OFFSETS as u32;

/// The most passes over one grant, after the first.
fn passes(hardware: &Hardware) -> u32 {
    if hardware.laa { 7 } else { 5 }
}

/// What begins a further stretch in the work on a strobe or a word, and how often it can.
pub fn further_stretches(hardware: &Hardware) -> impl Iterator<Item = (&'static str, u32)> {
    let (cells, has_async) = (hardware.cells as u32, hardware.has_async());
    let kinds = [
        ("cell", cells > 1, cells - 1),
        // Each pass of a grant can visit the second block.
        ("block", hardware.mimo, cells.max(3)),
        ("bundle", hardware.bundling, 4),
        ("preview", hardware.pucch, 1),
        // One stretch begins before the grant of a TTI, and one after it.
        ("async_grant", has_async, 2 * cells),
        // Each PUSCH of a grant is checked in one pass, and filed in another.
        ("pass", has_async && hardware.has_passes(), passes(hardware)),
        ("release", hardware.laa, RELEASES),
    ];
    kinds.into_iter().filter(|(_, can_happen, _)| *can_happen).map(|(kind, _, most)| (kind, most))
}

/// The most stretches in the work on a strobe or a word. Those of the signalling do not count.
pub fn most_stretches(hardware: &Hardware) -> u32 {
    // One begins with each cell's turn in each subslot, one after the grant of that, and one at the end.
    let in_stti = (12 * hardware.cells as u32 + 1) * u32::from(hardware.short_tti);
    let of_later_grants = (RELEASES - 1) * passes(hardware) * u32::from(hardware.laa);
    1 + further_stretches(hardware).map(|(_, most)| most).sum::<u32>() + in_stti + of_later_grants
}

/// The most clocks in one stretch of the signalling's work, not counting back-pressure.
pub fn signalling_clocks(hardware: &Hardware) -> u32 {
    21 + settling_clocks(hardware)
}

/// The most stretches in one call. One begins with the call, each window, each cell to sound in and each SRS.
pub fn most_signalling_stretches(hardware: &Hardware) -> u32 {
    1 + hardware.cells as u32 * (2 * u32::from(hardware.pucch) + 4 * u32::from(hardware.srs))
}

//! How busy and how faulty the surroundings of the UE are for a while.

use fastrand::Rng;
use harqgen_model::internal::Hardware;

use super::dice::pick;
use super::wishes::{self, Wish};

/// How many stretches have no aim of a single feature, for one that has each.
const UNAIMED: usize = 13;

/// Rates, per mille, that hold for a stretch. Steady rates would never fill a limit of 28.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Weather {
    /// A free process gets a grant.
    pub load: u32,
    /// The eNB fails to decode a PUSCH.
    pub block_errors: u32,
    /// A failed PDU gets a grant for its retransmission.
    pub adaptation: u32,
    /// The UE misses a grant or a PHICH.
    pub losses: u32,
    /// Random access starts, or MAC throws PDUs away.
    pub upheaval: u32,
    /// SPS is activated or released, or MAC runs out of data or gets some.
    pub persistence: u32,
    /// The primary cell has a PDSCH.
    pub downlink: u32,
    /// A secondary cell has one.
    pub secondary_downlink: u32,
    /// The UE fails to decode a codeword.
    pub downlink_errors: u32,
    /// It misses an assignment.
    pub downlink_losses: u32,
    /// MAC triggers a scheduling request.
    pub requests: u32,
    /// Periodic CSI is due.
    pub reports: u32,
    /// A slot or subslot may have a grant or a PDSCH.
    pub short: u32,
    /// The eNB may grant while the UE is repeating.
    pub crowding: u32,
    /// A grant of LTE-M or NB-IoT may be for many repetitions.
    pub endurance: u32,
    /// Something bears on asynchronous HARQ that is no grant.
    pub advice: u32,
    /// A subframe has an event that the eNB did not send; at half this rate, it sends a wrong one.
    pub noise: u32,
    /// A subframe has register traffic or a fault of the pins.
    pub host: u32,
    /// The settings are drawn anew, within the stretch.
    pub reconfigurations: u32,
    /// One setting of a cell changes that does not restart it.
    pub tweaks: u32,
    /// A secondary cell is activated or deactivated, beyond what upheaval brings.
    pub activations: u32,
    /// Not a rate: the subframes that it lasts longer than usual.
    pub lasting: u32,
    /// What the settings should be like for these rates to tell.
    pub wish: Option<Wish>,
}

impl Weather {
    /// For a stretch that is over at once. It tries every kind of word against many tables' rows.
    pub fn brisk(self) -> Self {
        Self { load: 950, downlink: 800, noise: 600, upheaval: 0, host: 20, wish: None, ..self }
    }

    pub fn draw(rng: &mut Rng, hardware: Hardware) -> Self {
        let usual = Self {
            load: pick(rng, &[0, 30, 30, 300, 700, 950, 950]),
            block_errors: pick(rng, &[0, 100, 300, 600, 1000]),
            adaptation: pick(rng, &[0, 100, 300, 800]),
            losses: pick(rng, &[0, 20, 150]),
            upheaval: pick(rng, &[0, 0, 5, 30, 200]),
            persistence: pick(rng, &[3, 5, 10, 30, 150]),
            downlink: pick(rng, &[0, 100, 500, 500, 800, 1000, 1000]),
            secondary_downlink: pick(rng, &[0, 100, 500, 800, 1000]),
            downlink_errors: pick(rng, &[50, 300, 500]),
            downlink_losses: pick(rng, &[0, 0, 100, 400]),
            requests: pick(rng, &[0, 5, 50, 400]),
            reports: pick(rng, &[0, 50, 200, 600]),
            short: pick(rng, &[30, 200, 600, 1000]),
            crowding: pick(rng, &[0, 30, 200, 1000]),
            endurance: pick(rng, &[0, 0, 200, 1000]),
            advice: pick(rng, &[0, 20, 100, 300]),
            noise: pick(rng, &[0, 0, 10, 50, 600]),
            host: pick(rng, &[0, 0, 3, 3, 20, 20, 1000]),
            reconfigurations: 0,
            tweaks: pick(rng, &[0, 0, 0, 30]),
            activations: 5,
            lasting: 0,
            wish: None,
        };
        // Some cases need several rates at their extremes at once.
        let calm = Self { upheaval: 0, noise: 0, host: 0, ..usual };
        let quiet = Self { load: 0, persistence: 0, requests: 0, reports: 0, ..calm };
        let lossless = Self { downlink: pick(rng, &[850, 1000]), downlink_losses: 0, ..calm };
        let tireless = Self {
            load: 700,
            crowding: 30,
            endurance: 1000,
            advice: 5,
            lasting: 350,
            persistence: 0,
            ..calm
        };
        let tdd_cells = Self { secondary_downlink: 500, wish: Some(wishes::tdd_secondary), ..calm };
        let aimed = |wish: Wish| Self { wish: Some(wish), load: 700, ..calm };
        let aims = [
            (hardware.has_iot(), Self { wish: Some(wishes::uplink_gaps), ..tireless }),
            (hardware.lte_m, Self { crowding: 1000, ..aimed(wishes::several_blocks) }),
            (hardware.laa, Self { load: 100, ..aimed(wishes::autonomous) }),
            (hardware.short_tti, Self { short: 800, downlink: 800, ..aimed(wishes::slots_in_tdd) }),
            (hardware.laa && hardware.mimo, Self { load: 30, ..aimed(wishes::autonomous_pairs) }),
            (
                hardware.laa && hardware.cells > 2,
                Self { load: 0, persistence: 150, advice: 100, ..aimed(wishes::autonomous_cells) },
            ),
            (hardware.short_tti && hardware.aggregates(), aimed(wishes::two_lengths)),
            (hardware.spt, Self { downlink: 500, ..aimed(wishes::spt_tdd) }),
            (hardware.repetitions, aimed(wishes::enhancements)),
            (
                hardware.repetitions && hardware.eimta,
                Self { crowding: 1000, ..aimed(wishes::enhanced_eimta) },
            ),
            (
                hardware.has_asynchronous_sps(),
                Self { load: 100, persistence: 30, ..aimed(wishes::asynchronous_sps) },
            ),
            (hardware.tdd, Self { load: 950, lasting: 100, ..aimed(wishes::gaps_in_tdd) }),
            (hardware.short_tti, Self { short: 200, load: 950, ..aimed(wishes::skipping) }),
            (
                hardware.sps && hardware.tdd,
                Self { load: 30, persistence: 20, lasting: 100, ..aimed(wishes::two_intervals) },
            ),
            (
                hardware.cells > 2,
                Self { activations: 60, load: 950, ..aimed(wishes::scheduled_by_secondary) },
            ),
        ];
        if let Some(&(true, weather)) = aims.get(rng.usize(..aims.len() + UNAIMED)) {
            return weather;
        }
        match rng.u8(..22) {
            _ if !hardware.lte => usual,
            0..=2 => Self {
                downlink: 150,
                secondary_downlink: 0,
                downlink_losses: 0,
                wish: Some(wishes::eimta),
                ..quiet
            },
            3 => Self {
                downlink: 1000,
                downlink_errors: 500,
                downlink_losses: 400,
                wish: Some(wishes::selection),
                ..quiet
            },
            4 => Self {
                downlink_errors: 30,
                load: 0,
                requests: 400,
                wish: Some(wishes::long_bundle),
                ..lossless
            },
            5 => Self {
                load: 300,
                block_errors: 1000,
                adaptation: 0,
                wish: Some(wishes::long_bundle),
                ..lossless
            },
            6 => Self { secondary_downlink: 1000, wish: Some(wishes::secondary), ..lossless },
            7 | 8 => tdd_cells,
            // Table 10.2-1 has a cell for each of 49 pairs of configurations.
            12 | 13 if hardware.tdd && hardware.pucch && hardware.aggregates() => {
                Self { reconfigurations: 80, downlink: 800, ..tdd_cells }
            }
            9 => Self {
                load: 700,
                block_errors: 600,
                adaptation: 800,
                wish: Some(wishes::tti_bundling),
                ..calm
            },
            10 if hardware.cells > 2 => {
                Self { secondary_downlink: 800, wish: Some(wishes::overfull_codebook), ..lossless }
            }
            11 if hardware.pucch => Self {
                requests: 400,
                downlink: 100,
                lasting: 100,
                wish: Some(wishes::many_requests),
                ..quiet
            },
            _ => usual,
        }
    }
}

//! Model time per subframe, and co-simulated subframes per second.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use harqgen_codegen::Design;
use harqgen_model::{Config, Grant, Input, Model, Output, Phich, Time, Transmission};
use harqgen_sim::cosim::lockstep_ahead;
use harqgen_sim::rtl::{Driver, Flavor, Simulator, Sources};
use harqgen_sim::stimulus::Source;

/// Too many for the branch predictor to learn by heart.
const SUBFRAMES: usize = 1 << 16;
const COSIM_SUBFRAMES: u64 = 20_000;

type Inputs = (Option<Phich>, Option<Grant>);

/// A PUSCH in every FDD subframe: 70% new, 9% adaptive, 21% non-adaptive.
fn full_load() -> Vec<Inputs> {
    let (mut rng, mut ndi) = (fastrand::Rng::with_seed(1), [false; 8]);
    let subframe = |time: usize| {
        let draw = if time < 8 { 0 } else { rng.u8(..100) };
        let (mut phich, mut grant) = (Phich::default(), Grant::default());
        phich.ack = draw < 70;
        ndi[time % 8] ^= phich.ack;
        (grant.ndi, grant.mcs) =
            (ndi[time % 8], if phich.ack { rng.u8(..29) } else { rng.u8(29..32) });
        (grant.rb_start, grant.n_rb, grant.dmrs) = (rng.u8(..90), 10, rng.u8(..8));
        ((time >= 8).then_some(phich), (draw < 79).then_some(grant))
    };
    (0..SUBFRAMES).map(subframe).collect()
}

fn play(inputs: &[Inputs], mut consume: impl FnMut(&Output)) {
    let mut config = Config::default();
    config.mac.max_harq_tx = 28;
    let mut ue =
        Model::new(black_box(config), Time::from_count(0)).expect("the configuration is legal");
    for &(phich, grant) in inputs {
        if let Some(phich) = phich {
            ue.push(Input::Phich(phich)).expect("the PHICH is due");
        }
        if let Some(grant) = grant {
            ue.push(Input::Grant(grant)).expect("the grant is legal");
        }
        ue.step().iter().for_each(&mut consume);
    }
}

fn model(criterion: &mut Criterion) {
    let inputs = full_load();
    let mut kinds = Vec::new();
    play(&inputs, |output| {
        kinds.extend(if let Output::Pusch(it) = output { Some(it.tx) } else { None })
    });
    let percent = |tx| {
        (100.0 * kinds.iter().filter(|&&it| it == tx).count() as f64 / SUBFRAMES as f64).round()
    };
    let mix = [Transmission::New, Transmission::Adaptive, Transmission::NonAdaptive].map(percent);
    assert_eq!((kinds.len(), mix), (SUBFRAMES, [70.0, 9.0, 21.0]));

    // One iteration is one subframe, so that the reported time is that of a subframe.
    criterion.bench_function("model/fdd_subframe", |bencher| {
        bencher.iter_custom(|subframes| {
            let (start, passes) = (std::time::Instant::now(), subframes.div_ceil(SUBFRAMES as u64));
            (0..passes).for_each(|_| play(&inputs, |output| _ = black_box(output)));
            start.elapsed().mul_f64(subframes as f64 / (passes * SUBFRAMES as u64) as f64)
        });
    });
}

fn cosim(criterion: &mut Criterion) {
    let design = Design::load("../../examples/fixed_fdd.toml").expect("the example is legal");
    let simulator = Simulator::build(&Sources::generated(&design), Flavor::default())
        .expect("`make tools` installs Verilator");
    let mut group = criterion.benchmark_group("cosim");
    group.throughput(Throughput::Elements(COSIM_SUBFRAMES)).sample_size(20);
    group.bench_function("random_subframes", |bencher| {
        bencher.iter(|| {
            let mut driver = Driver::new(simulator.start(1), design.hardware(), Some(1));
            let outcome =
                lockstep_ahead(&design, &mut driver, (Source::Random(COSIM_SUBFRAMES), 1), |_| {});
            assert_eq!(outcome.expect("random stimulus reads no file").mismatch, None);
        });
    });
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    model(&mut criterion);
    cosim(&mut criterion);
    criterion.final_summary();
}

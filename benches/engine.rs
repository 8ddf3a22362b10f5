//! Engine time on one thread: registering, queries with and without lanes, memberships, the kernel.

#[path = "../tests/common/systems.rs"]
mod systems;

use std::hint::black_box;

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use newton_oracle::engine::control::Control;
use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::oracle::{Direction, Hypersurface, Kind, QueryOptions, Registration};
use newton_oracle::engine::system::Source;
use newton_oracle::engine::tropical::{Variety, VarietyRegistration};
use pulp::{Arch, Simd, WithSimd};

use systems::{directions, hypersurface, luroth, variety};

fn register(source: &Source, seed: u64) -> Hypersurface {
    let registration = Registration {
        source: source.clone(),
        seed,
        ..Registration::default()
    };
    Hypersurface::register(&registration, &Limits::default(), &Control::default()).unwrap()
}

fn registering(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("register");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let known = ["plane-sextic", "vision-tensor"].map(|name| (name, hypersurface(name).source, 6));
    for (name, source, degree) in known.into_iter().chain([("luroth", luroth().0, 54)]) {
        let mut seeds = 1..;
        group.bench_function(name, |bencher| {
            bencher.iter(|| assert_eq!(register(&source, seeds.next().unwrap()).degree(), degree))
        });
    }
}

fn querying(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("query");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let (source, queries) = luroth();
    let (sextic, luroth) = (
        register(&hypersurface("plane-sextic").source, 1),
        register(&source, 1),
    );
    let near: Vec<[i64; 2]> = (0..64).map(|k| [270 + k, 200]).collect();
    let first: Vec<_> = queries
        .into_iter()
        .take(8)
        .map(|query| query.direction)
        .collect();
    let cases: [(&str, _, Vec<Direction>); 3] = [
        ("sextic", &sextic, directions(&[[3, 2]])),
        ("sextic-batch", &sextic, directions(&near)),
        ("luroth-batch", &luroth, directions(&first)),
    ];
    for (name, hypersurface, asked) in cases {
        group.throughput(Throughput::Elements(asked.len() as u64));
        for (lanes, control) in [
            ("lanes", Control::default()),
            ("one-path", Control::default().without_lanes()),
        ] {
            group.bench_function(format!("{name}/{lanes}"), |bencher| {
                bencher.iter(|| {
                    let reports = hypersurface
                        .answer(&asked, &QueryOptions::default(), &control)
                        .unwrap();
                    assert!(
                        reports
                            .iter()
                            .all(|report| report.answer.kind == Kind::Vertex)
                    );
                })
            });
        }
    }
}

/// One membership at a time, going round members and others in turn.
fn membership(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("membership");
    for name in ["cube-curve-i", "cube-curve-j", "grassmannian-2-5"] {
        let (case, control) = (variety(name), Control::default());
        let registration = VarietyRegistration {
            source: case.source,
            seed: 1,
            ..VarietyRegistration::default()
        };
        let variety = Variety::register(&registration, &Limits::default(), &control).unwrap();
        let all: Vec<&Vec<i64>> = case.members.iter().chain(&case.others).collect();
        let cube = all
            .iter()
            .copied()
            .filter(|row| row.len() == 3 && row.iter().all(|entry| entry.abs() == 1))
            .collect();
        for (part, rows) in [("cube", cube), ("all", all)] {
            if rows.is_empty() {
                continue;
            }
            let asked = directions(&rows);
            let mut turns = (0..asked.len()).cycle();
            group.bench_function(format!("{name}/{part}"), |bencher| {
                bencher.iter(|| {
                    let turn = turns.next().unwrap();
                    let answers = variety
                        .degenerate(&asked[turn..=turn], &QueryOptions::default(), &control)
                        .unwrap();
                    assert_eq!(answers[0].member, Some(case.members.contains(rows[turn])));
                })
            });
        }
    }
}

/// Fused multiply-adds on registers alone, in enough chains to hide their latency.
struct Peak;

impl Peak {
    const CHAINS: usize = 12;
    const ROUNDS: usize = 100_000;
}

impl WithSimd for Peak {
    /// How many doubles were multiplied.
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        let factor = simd.splat_f64s(black_box(0.5));
        let mut sums = black_box([factor; Self::CHAINS]);
        for _ in 0..Self::ROUNDS {
            for sum in &mut sums {
                *sum = simd.mul_add_f64s(*sum, factor, factor);
            }
        }
        black_box(sums);
        Self::CHAINS * Self::ROUNDS * S::F64_LANES
    }
}

/// Multiply-adds of doubles a second: the processor's peak, and the useful ones of the step kernel.
fn kernel(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("kernel");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let peak = || Arch::new().dispatch(Peak);
    group.throughput(Throughput::Elements(peak() as u64));
    group.bench_function("peak", |bencher| bencher.iter(peak));

    let (source, queries) = luroth();
    let asked: Vec<_> = queries[..8].iter().map(|query| &query.direction).collect();
    let (luroth, asked) = (register(&source, 1), directions(&asked));
    let in_doubles = QueryOptions {
        max_tracks: Some(1),
        precision_cap: Some(53),
        ..QueryOptions::default()
    };
    let track = || {
        luroth
            .answer(&asked, &in_doubles, &Control::default())
            .unwrap()
    };
    let products: u64 = track().iter().map(|report| report.summary.products).sum();
    group.throughput(Throughput::Elements(4 * products));
    group.bench_function("luroth", |bencher| bencher.iter(track));
}

criterion_group!(benches, registering, querying, membership, kernel);
criterion_main!(benches);

//! The paths of a query: their starts on each line, and their charts.
//!
//! A path holds s as its offset u from one target, never as a difference, so it can come as near
//! to that target as it likes without losing a bit.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::line::GeneralLine;
use crate::engine::arith::C64;
use crate::engine::arith::big::{Big, scale};
use crate::engine::arith::random::Random;
use crate::engine::control::Cancelled;
use crate::engine::track::{Drive, Failure, Observer, Outcome, Path, Snapshot, Tape, Tracker};
use crate::engine::witness::{Component, line_tape, nearest_target};

/// A path changes its chart once another target is this many times nearer than its own.
const RECHART_RATIO: f64 = 32.0;
/// Offsets are clamped to this binary exponent where doubles must hold them.
const WIDEST_EXPONENT: f64 = 330.0;

#[derive(Clone, Debug)]
pub struct Trail {
    /// The last unknown is the offset u.
    pub path: Path,
    pub tape: usize,
    /// The target that u is measured from.
    pub chart: usize,
}

impl Trail {
    pub fn offset(&self) -> &Big {
        &self.path.point[self.path.point.len() - 1]
    }

    pub fn position(&self, line: &GeneralLine) -> C64 {
        line.targets[self.chart] + clamped(self.offset().split())
    }

    /// The path's share of the logarithmic gradient at a point of the line.
    pub fn share_at(&self, line: &GeneralLine, point: C64) -> Vec<C64> {
        let (own, offset) = (line.targets[self.chart], clamped(self.offset().split()));
        let weight = offset / (offset + (own - point));
        let share = |(target, sensitivity): (&C64, &Big)| {
            sensitivity.to_c64() * weight * (point - target) / (offset + (own - target))
        };
        let sensitivities = line.targets.iter().zip(&self.path.sensitivities);
        sensitivities.map(share).collect()
    }
}

pub fn clamped((mantissa, exponent): (C64, f64)) -> C64 {
    scale(mantissa, exponent.clamp(-WIDEST_EXPONENT, WIDEST_EXPONENT))
}

/// Rounds a logarithm so that differences of such are exact.
fn on_grid(value: C64) -> C64 {
    let grid = (1u64 << 46) as f64;
    C64::new((value.re * grid).round(), (value.im * grid).round()) / grid
}

/// The witness points on the line with coefficients `factors * exp(origins)`.
#[derive(Debug)]
pub struct Start {
    factors: Vec<Big>,
    origins: Vec<C64>,
    trails: Vec<Trail>,
}

impl Start {
    pub fn positions(&self, line: &GeneralLine) -> Vec<C64> {
        let trails = self.trails.iter();
        trails.map(|trail| trail.position(line)).collect()
    }

    /// The trails, ready to follow `y_i = exp(rates_i * time) y_i`.
    pub fn launch(&self, rates: impl IntoIterator<Item = C64>) -> Vec<Trail> {
        let drive = |((factor, &origin), rate): ((&Big, &C64), C64)| Drive {
            factor: factor.clone(),
            origin,
            rate,
        };
        let drives: Arc<[Drive]> = self
            .factors
            .iter()
            .zip(&self.origins)
            .zip(rates)
            .map(drive)
            .collect();
        let launch = |trail: &Trail| Trail {
            path: trail
                .path
                .clone()
                .redirected(drives.clone(), trail.path.fixed.clone(), 0.0, 0.0),
            ..*trail
        };
        self.trails.iter().map(launch).collect()
    }
}

#[derive(Debug)]
pub struct Homotopy {
    pub line: GeneralLine,
    /// The user's own coefficients, which attempt zero then has.
    pub prescribed: Option<Vec<C64>>,
    /// Well within this distance of a target, no other is nearer.
    log2_spacing: f64,
    seed: u64,
    tapes: Vec<Tape>,
    /// For each chart k, the differences γ_k - γ_i.
    differences: Vec<Arc<[Big]>>,
    general: Arc<Start>,
    /// By attempt, made when first needed.
    others: Mutex<BTreeMap<u32, Result<Arc<Start>, Failure>>>,
}

impl Homotopy {
    pub fn new(
        components: &[Component],
        line: GeneralLine,
        prescribed: Option<Vec<C64>>,
        seed: u64,
    ) -> Self {
        let differences: Vec<Arc<[Big]>> = line
            .targets
            .iter()
            .map(|own| {
                line.targets
                    .iter()
                    .map(|other| Big::from_c64(own - other))
                    .collect()
            })
            .collect();
        let factors: Vec<Big> = line.a.iter().copied().map(Big::from_c64).collect();
        let (mut tapes, mut trails) = (Vec::new(), Vec::new());
        for sheet in components.chunk_by(|a, b| Arc::ptr_eq(&a.incidence, &b.incidence)) {
            let incidence = &sheet[0].incidence;
            for point in sheet.iter().flat_map(|component| &component.points) {
                let (chart, offset) = nearest_target(incidence.image(point), &factors);
                let point = point[..incidence.hidden.len()]
                    .iter()
                    .cloned()
                    .chain([offset])
                    .collect();
                trails.push(Trail {
                    path: Path::new(point, Arc::new([]), differences[chart].clone(), 0.0),
                    tape: tapes.len(),
                    chart,
                });
            }
            tapes.push(line_tape(incidence, true));
        }
        let general = Arc::new(Start {
            origins: vec![C64::ZERO; factors.len()],
            factors,
            trails,
        });
        Self {
            log2_spacing: line.spacing().log2(),
            line,
            prescribed,
            seed,
            tapes,
            differences,
            general,
            others: Mutex::default(),
        }
    }

    pub fn general_start(&self) -> &Start {
        &self.general
    }

    /// Attempt zero is the registered line. The others have fresh phases.
    pub fn start(
        &self,
        attempt: u32,
        tracker: Tracker<'_>,
    ) -> Result<Result<Arc<Start>, Failure>, Cancelled> {
        let prescribed = self.prescribed.as_ref().filter(|_| attempt == 0);
        if attempt == 0 && prescribed.is_none() {
            return Ok(Ok(self.general.clone()));
        }
        let others = || self.others.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(start) = others().get(&attempt) {
            return Ok(start.clone());
        }
        let mut random = Random::new(self.seed, 10_000 + u64::from(attempt));
        let origins: Vec<C64> = match prescribed {
            Some(a) => a
                .iter()
                .zip(&self.line.a)
                .map(|(to, from)| on_grid((to / from).ln()))
                .collect(),
            None => self
                .line
                .a
                .iter()
                .map(|_| C64::new(0.0, 3.0 * random.signed()))
                .collect(),
        };
        // The straight way stays on the unit torus, where branch points have real codimension one.
        let aside = self.line.a.iter().map(|_| random.unit()).collect();
        let start = match self.carry(&self.general, aside, tracker)? {
            Ok(halfway) => self.carry(&halfway, origins, tracker)?.map(Arc::new),
            Err(failure) => Err(failure),
        };
        others().insert(attempt, start.clone());
        Ok(start)
    }

    fn carry(
        &self,
        from: &Start,
        origins: Vec<C64>,
        tracker: Tracker<'_>,
    ) -> Result<Result<Start, Failure>, Cancelled> {
        let mut trails = from.launch(
            origins
                .iter()
                .zip(&from.origins)
                .map(|(to, from)| to - from),
        );
        trails.iter_mut().for_each(|trail| trail.path.resume(1.0));
        self.advance(tracker, trails.iter_mut().collect(), &|_, _| false)?;
        let failure = trails.iter().find_map(|trail| trail.path.failure());
        Ok(failure.map_or_else(
            || {
                Ok(Start {
                    factors: from.factors.clone(),
                    origins,
                    trails,
                })
            },
            Err,
        ))
    }

    /// Takes the pending trails to their ends, each in the chart of the target that it is near.
    /// `stop` sees a trail's chart and its snapshot, whose label is the trail's own.
    pub fn advance(
        &self,
        tracker: Tracker<'_>,
        mut trails: Vec<&mut Trail>,
        stop: &(dyn Fn(usize, &Snapshot<'_>) -> bool + Sync),
    ) -> Result<(), Cancelled> {
        let n = self.line.targets.len();
        let observer: Observer<'_> = &|seen| {
            let chart = seen.label % n;
            stop(
                chart,
                &Snapshot {
                    label: seen.label / n,
                    ..*seen
                },
            ) || self
                .nearer_chart(chart, seen.point[seen.point.len() - 1], RECHART_RATIO)
                .is_some()
        };
        trails.retain(|trail| trail.path.outcome == Outcome::Pending);
        while !trails.is_empty() {
            for trail in &mut trails {
                self.rechart(trail);
                trail.path.label = trail.path.label * n + trail.chart;
            }
            for (index, tape) in self.tapes.iter().enumerate() {
                tracker.observe(
                    tape,
                    trails
                        .iter_mut()
                        .filter(|trail| trail.tape == index)
                        .map(|trail| &mut trail.path),
                    observer,
                )?;
            }
            trails.retain_mut(|trail| {
                trail.path.label /= n;
                // With some slack, since the observer saw the offset a rounding error away.
                let has_strayed = trail.path.outcome == Outcome::Stopped
                    && self
                        .nearer_chart(trail.chart, trail.offset().split(), RECHART_RATIO / 2.0)
                        .is_some();
                if has_strayed {
                    trail.path.outcome = Outcome::Pending;
                }
                has_strayed
            });
        }
        Ok(())
    }

    /// The nearest target, if it is `ratio` times nearer than the chart's own.
    pub fn nearer_chart(&self, chart: usize, offset: (C64, f64), ratio: f64) -> Option<usize> {
        if offset.1 < self.log2_spacing - 3.0 {
            return None;
        }
        let (targets, offset) = (&self.line.targets, clamped(offset));
        let distance = |i: usize| (offset + (targets[chart] - targets[i])).norm_sqr();
        let nearest = (0..targets.len()).min_by(|&i, &j| distance(i).total_cmp(&distance(j)))?;
        (distance(nearest) * ratio * ratio < offset.norm_sqr()).then_some(nearest)
    }

    fn rechart(&self, trail: &mut Trail) {
        if let Some(chart) = self.nearer_chart(trail.chart, trail.offset().split(), 1.25) {
            let offset = trail.offset().add(
                &self.differences[trail.chart][chart],
                trail.offset().length() as u32 + 64,
            );
            *trail.path.point.last_mut().expect("a trail has an offset") = offset;
            trail.path.fixed = self.differences[chart].clone();
            trail.chart = chart;
        }
    }
}

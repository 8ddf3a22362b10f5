//! Values of the unknown polynomial f, up to one constant factor.
//!
//! On all lines with one direction, f has the same leading coefficient. So f(q) is a fixed multiple
//! of the product of the differences between q and the points of the hypersurface on the line
//! through q, and those are the witness points after a translation.

use std::sync::Arc;

use super::GUARD_BITS;
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;
use crate::engine::control::{Cancelled, Control};
use crate::engine::interpolate::task::InterpolateError;
use crate::engine::oracle::WitnessView;
use crate::engine::track::{Drive, Failure, Path, Tracker, TrackerSettings};
use crate::engine::witness::{PointIndex, Section};

/// The ways to a line, each tried if those before it failed: how far it curves, in radians, and the
/// tracker's tolerance.
const ROUTES: [(f64, Option<f64>); 4] = [
    (0.0, None),
    (1.0, Some(1e-5)),
    (-1.5, Some(1e-8)),
    (2.0, Some(1e-12)),
];
/// Two paths that end at the same point agree in all but this many of their correct bits.
const COINCIDENCE_SLACK: u32 = 12;

pub struct Evaluator<'a> {
    witness: &'a WitnessView<'a>,
    control: &'a Control,
    /// One for each component.
    sections: Vec<Section>,
    /// The coordinate that changes most along the line.
    axis: usize,
}

enum Mishap {
    Failed(Failure),
    Merged,
}

impl<'a> Evaluator<'a> {
    pub fn new(witness: &'a WitnessView<'a>, control: &'a Control) -> Self {
        let sections = witness.components.iter().map(|component| {
            Section::new(component.incidence.clone(), witness.line.clone(), false)
        });
        let speed = |i: &usize| witness.direction[*i].norm_sqr();
        let axis = (0..witness.direction.len()).max_by(|a, b| speed(a).total_cmp(&speed(b)));
        Self {
            witness,
            control,
            sections: sections.collect(),
            axis: axis.unwrap_or(0),
        }
    }

    pub fn degree(&self) -> usize {
        let components = self.witness.components.iter();
        components.map(|component| component.points.len()).sum()
    }

    pub fn values(&self, points: &[Vec<Big>], accuracy: u32) -> Result<Vec<Big>, InterpolateError> {
        let mut values: Vec<_> = points.iter().map(|_| Err(Mishap::Merged)).collect();
        for route in ROUTES {
            let open: Vec<usize> = (0..points.len()).filter(|&k| values[k].is_err()).collect();
            if open.is_empty() {
                break;
            }
            let targets: Vec<&[Big]> = open.iter().map(|&k| &points[k][..]).collect();
            for (k, value) in open
                .into_iter()
                .zip(self.travel(&targets, route, accuracy)?)
            {
                values[k] = value;
            }
        }
        let values: Result<_, _> = values.into_iter().collect();
        values.map_err(|mishap| match mishap {
            Mishap::Failed(Failure::PrecisionLimit) => {
                InterpolateError::Precision(self.witness.settings.precision_limit())
            }
            Mishap::Failed(failure) => InterpolateError::Tracking(format!("a path {failure}")),
            Mishap::Merged => InterpolateError::Tracking("two paths ended together".into()),
        })
    }

    fn travel(
        &self,
        targets: &[&[Big]],
        (curve, tolerance): (f64, Option<f64>),
        accuracy: u32,
    ) -> Result<Vec<Result<Big, Mishap>>, Cancelled> {
        let bits = accuracy + GUARD_BITS;
        let settings = TrackerSettings {
            tolerance,
            ..self.witness.settings.clone()
        };
        let tracker = Tracker {
            settings: &settings,
            control: self.control,
        };
        let rate = C64::new(1.0, curve);
        let stretch = Big::one().sub(&exp(-rate, bits), bits).recip(bits);
        let translation = |target: &&[Big]| self.translation(target, rate, &stretch, bits);
        let translations: Vec<_> = targets.iter().map(translation).collect();
        // In one coordinate the line is the whole space, and its points only need refining.
        let end = f64::from(!self.witness.line.rows.is_empty());
        let mut images = vec![Ok(Vec::new()); targets.len()];
        for (component, section) in self.witness.components.iter().zip(&self.sections) {
            let paths = translations.iter().flat_map(|(drives, fixed)| {
                component.points.iter().map(move |point| {
                    Path::new(point.clone(), drives.clone(), fixed.clone(), end)
                        .with_accuracy(accuracy)
                })
            });
            let mut paths: Vec<Path> = paths.collect();
            tracker.track(&section.tape, &mut paths)?;
            for (images, paths) in images.iter_mut().zip(paths.chunks(component.points.len())) {
                if let Some(failure) = paths.iter().find_map(Path::failure) {
                    *images = Err(failure);
                } else if let Ok(images) = images {
                    let image = |path: &Path| component.incidence.image(&path.point).to_vec();
                    images.extend(paths.iter().map(image));
                }
            }
        }
        let value = |(images, target): (Result<Vec<_>, _>, &&[Big])| {
            self.product(target, &images.map_err(Mishap::Failed)?, accuracy)
        };
        Ok(images.into_iter().zip(targets).map(value).collect())
    }

    /// The drives and the fixed parameters that take the line to `target` in one unit of time.
    /// The moving part is `factor * exp(rate * (time - 1))`, and `stretch` is `1 / (1 - exp(-rate))`.
    fn translation(
        &self,
        target: &[Big],
        rate: C64,
        stretch: &Big,
        bits: u32,
    ) -> (Arc<[Drive]>, Arc<[Big]>) {
        let line = &self.witness.line;
        let mut drives = vec![Drive::still(Big::one()); target.len()];
        let mut fixed = Vec::new();
        for (excess, offset) in line.excess(target).iter().zip(&line.offsets) {
            let factor = excess.mul(stretch, bits);
            fixed.push(offset.add(excess, bits).sub(&factor, bits));
            drives.push(Drive {
                factor,
                origin: -rate,
                rate,
            });
        }
        (drives.into(), fixed.into())
    }

    /// As many distinct points as the degree are all the points, so no path can have jumped unseen.
    fn product(&self, target: &[Big], images: &[Vec<Big>], accuracy: u32) -> Result<Big, Mishap> {
        let mut seen = PointIndex::new(accuracy.saturating_sub(COINCIDENCE_SLACK));
        if !images.iter().all(|image| seen.insert(image).1) {
            return Err(Mishap::Merged);
        }
        let bits = accuracy + GUARD_BITS;
        Ok(images.iter().fold(Big::one(), |product, image| {
            product.mul(&target[self.axis].sub(&image[self.axis], bits), bits)
        }))
    }
}

/// By its series, for a small argument.
fn exp(argument: C64, bits: u32) -> Big {
    let argument = Big::from_c64(argument);
    let (mut sum, mut term, mut order) = (Big::one(), Big::one(), 0.0);
    while term.log2() > -f64::from(bits) {
        order += 1.0;
        let divisor = Big::from_c64(C64::from(order));
        term = term.mul(&argument, bits).div(&divisor, bits);
        sum = sum.add(&term, bits);
    }
    sum
}

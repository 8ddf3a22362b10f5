//! The trace test (Sommese, Verschelde and Wampler): as a slice is translated, the sum of some of
//! its points moves linearly exactly when they are all the points of some components.

use super::section::Section;
use super::survey::{Survey, WitnessError};
use crate::engine::arith::big::Big;
use crate::engine::track::Path;

/// The slice goes e² - 1 each way: far enough that no branch stays nearly straight all along.
const REACH: f64 = 2.0;
/// Allows for the rounding errors of up to a million points.
const SUMMATION_BITS: f64 = 12.0;

/// One point's second difference across three parallel slices.
#[derive(Clone, Debug)]
pub struct Bend {
    differences: Vec<Big>,
    /// log2 of each coordinate's largest value on the three slices, less its extra bits.
    sizes: Vec<f64>,
}

/// log2 of the sum of the bends, relative to the points.
pub fn residual<'b>(bends: impl Iterator<Item = &'b Bend> + Clone, accuracy: u32) -> f64 {
    let coordinates = bends.clone().next().map_or(0, |bend| bend.sizes.len());
    let relative = |i: usize| {
        let sum = bends.clone().fold(Big::default(), |sum, bend| {
            sum.add(
                &bend.differences[i],
                accuracy + 32 + bend.differences[i].log2().max(sum.log2()).max(0.0) as u32,
            )
        });
        sum.log2()
            - bends
                .clone()
                .map(|bend| bend.sizes[i])
                .fold(f64::MIN, f64::max)
    };
    (0..coordinates)
        .map(relative)
        .fold(f64::NEG_INFINITY, f64::max)
}

pub fn is_complete<'b>(bends: impl Iterator<Item = &'b Bend> + Clone, accuracy: u32) -> bool {
    residual(bends, accuracy) <= SUMMATION_BITS - f64::from(accuracy)
}

impl Survey<'_> {
    /// Refines the points in place, and measures their bends when the slice moves along `shift`.
    pub(super) fn bends(
        &mut self,
        section: &Section,
        points: &mut [Vec<Big>],
        shift: &[Big],
    ) -> Result<Vec<Bend>, WitnessError> {
        // The error of a huge point would hide the bend of a missing one, so it gets more bits.
        let size = |point: &[Big]| {
            section
                .incidence
                .image(point)
                .iter()
                .map(Big::log2)
                .fold(0.0, f64::max)
                .ceil() as u32
        };
        let accuracy = |point: &[Big]| self.accuracy.trace() + size(point);
        let opposite: Vec<Big> = shift.iter().map(Big::neg).collect();
        let three = |point: &Vec<Big>| {
            [(shift, 0.0), (shift, REACH), (&opposite, REACH)].map(|(shift, end)| {
                section
                    .translation(point.clone(), shift, end)
                    .with_accuracy(accuracy(point))
            })
        };
        let mut paths: Vec<_> = points.iter().flat_map(three).collect();
        self.track_all(&section.tape, &mut paths, "running the trace test")?;
        let bits = paths.iter().map(|path| path.accuracy).max().unwrap_or(0) + 32;
        let bend = |(point, paths): (&mut Vec<Big>, &[Path])| {
            let [middle, left, right] = [0, 1, 2].map(|k| section.incidence.image(&paths[k].point));
            point.clone_from(&paths[0].point);
            let coordinate = |i: usize| {
                (
                    left[i]
                        .add(&right[i], bits)
                        .sub(&middle[i].shifted(1), bits),
                    // The slice's move may itself make a coordinate huge, beyond what was allowed for.
                    {
                        let largest = middle[i].log2().max(left[i].log2()).max(right[i].log2());
                        largest - f64::from(size(point)).min(largest.max(0.0))
                    },
                )
            };
            let (differences, sizes) = (0..middle.len()).map(coordinate).unzip();
            Bend { differences, sizes }
        };
        Ok(points.iter_mut().zip(paths.chunks(3)).map(bend).collect())
    }
}

//! The trace test (Sommese, Verschelde and Wampler): as a slice is translated, the sum of some of
//! its points moves linearly exactly when they are all the points of some components.

use super::section::Section;
use super::survey::{Survey, WitnessError};
use crate::engine::arith::big::Big;
use crate::engine::limits::LimitExceeded;
use crate::engine::track::Path;

/// The slice goes e² - 1 each way: far enough that no branch stays nearly straight all along.
const REACH: f64 = 2.0;
/// The trace test may have this many times the bits of the limit on tracking, as it only refines.
const BEYOND_LIMIT: u32 = 16;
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

/// `exp(REACH) - 1`, by its series.
fn translation_factor(bits: u32) -> Big {
    let (mut term, mut sum) = (Big::one(), Big::default());
    for k in (1u32..).map(f64::from) {
        let [reach, k] = [REACH, k].map(|value| Big::from_c64(value.into()));
        term = term.mul(&reach, bits).div(&k, bits);
        if term.log2() < -f64::from(bits) {
            break;
        }
        sum = sum.add(&term, bits);
    }
    sum
}

impl Survey<'_> {
    /// Gives each path of the test the bits that the tracker could not.
    fn polish_ends(
        &mut self,
        section: &Section,
        paths: &mut [Path],
        shift: &[Big],
        lacking: u32,
    ) -> Result<(), WitnessError> {
        // Its rounding does no harm, since it is the same for all points.
        let factor = translation_factor(2 * self.accuracy.tracked);
        let slices = [Big::default(), factor.clone(), factor.neg()]
            .map(|factor| section.slice.translated(shift, &factor));
        for (path, slice) in paths.iter_mut().zip(slices.iter().cycle()) {
            let bits = (self.accuracy.tracked, path.accuracy + lacking);
            self.polish(&section.incidence, slice, &mut path.point, bits)?;
            path.accuracy += lacking;
        }
        Ok(())
    }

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
        let wanted = self.accuracy.trace();
        LimitExceeded::check(
            "a sixteenth of the precision that the trace test calls for, in bits,",
            wanted.div_ceil(BEYOND_LIMIT).into(),
            (2 * self.accuracy.tracked).into(),
            "--max-precision-bits",
        )?;
        let tracked = wanted.min(self.accuracy.tracked.max(self.accuracy.fine));
        let accuracy = |point: &[Big]| tracked + size(point);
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
        if wanted > tracked {
            self.polish_ends(section, &mut paths, shift, wanted - tracked)?;
        }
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

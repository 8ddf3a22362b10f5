//! Whether a permutation of the coordinates maps the hypersurface to itself.
//!
//! It does exactly when the image of one general point of each component lies on the hypersurface.
//! The witness line is translated until it passes through that image, which must then be one of
//! the points where the two meet.

use super::hypersurface::Hypersurface;
use crate::engine::arith::big::Big;
use crate::engine::control::{Cancelled, Control};
use crate::engine::limits::Limits;
use crate::engine::track::{Path, Tracker, TrackerSettings};
use crate::engine::witness::{PointIndex, Section, Slice};

/// The ways to the translated line, tried in turn: a straight one, then two spirals.
const TWISTS: [f64; 3] = [0.0, 0.31, -0.47];
/// A point is compared to this many bits fewer than it was refined to.
const GUARD_BITS: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Invariance {
    Holds,
    Fails,
    /// Paths failed or met on every way tried.
    Undecided,
}

impl Hypersurface {
    /// The map takes y to the point with entries `y[permutation[i]]`. `permutation` must list each
    /// coordinate once.
    pub fn invariance(
        &self,
        permutation: &[usize],
        limits: &Limits,
        control: &Control,
    ) -> Result<Invariance, Cancelled> {
        let hyperplanes = &self.document.hyperplanes;
        if !hyperplanes
            .iter()
            .all(|&i| hyperplanes.contains(&permutation[i]))
        {
            return Ok(Invariance::Fails);
        }
        if permutation.iter().copied().eq(0..permutation.len()) {
            return Ok(Invariance::Holds);
        }
        let settings = TrackerSettings::default().within(limits);
        let tracker = Tracker {
            settings: &settings,
            control,
        };
        let bits = self
            .document
            .scale
            .fine_bits()
            .min(settings.precision_limit() / 2);
        let line = Slice::line(&self.homotopy.line.a, &self.homotopy.line.targets);
        for component in &self.components {
            // The error of the point moves the line, and its ends by more, hence the extra bits.
            let section = Section::new(component.incidence.clone(), line.clone(), false);
            let mut path = section.refinement(component.points[0].clone(), bits + bits / 2);
            tracker.track(&section.tape, [&mut path])?;
            if path.failure().is_some() {
                return Ok(Invariance::Undecided);
            }
            let point = component.incidence.image(&path.point);
            let image: Vec<Big> = permutation.iter().map(|&i| point[i].clone()).collect();
            let verdict = self.membership(&image, &line, bits, tracker)?;
            if verdict != Invariance::Holds {
                return Ok(verdict);
            }
        }
        Ok(Invariance::Holds)
    }

    /// One end at the point shows that it lies on the hypersurface. To deny it takes all the ends.
    fn membership(
        &self,
        point: &[Big],
        line: &Slice,
        bits: u32,
        tracker: Tracker<'_>,
    ) -> Result<Invariance, Cancelled> {
        let through = line.through(point);
        for twist in TWISTS {
            let mut ends = PointIndex::new(bits.saturating_sub(GUARD_BITS));
            let mut has_all = true;
            for component in &self.components {
                let section = Section::new(component.incidence.clone(), through.clone(), false);
                let approach = |start: &Vec<Big>| section.approach(start.clone(), twist, bits);
                let mut paths: Vec<Path> = component.points.iter().map(approach).collect();
                tracker.track(&section.tape, &mut paths)?;
                for path in paths.iter_mut().filter(|path| path.failure().is_none()) {
                    *path = section.refinement(std::mem::take(&mut path.point), bits);
                }
                tracker.track(&section.tape, &mut paths)?;
                for path in &paths {
                    has_all &= path.failure().is_none()
                        && ends.insert(component.incidence.image(&path.point)).1;
                }
                if ends.find(point).is_some() {
                    return Ok(Invariance::Holds);
                }
            }
            if has_all {
                return Ok(Invariance::Fails);
            }
        }
        Ok(Invariance::Undecided)
    }
}

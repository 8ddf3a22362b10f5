//! Turning away from the walls that a direction is close to.
//!
//! The precision needed grows with the ratio of a direction's length to its distance from a wall.
//! Once a [`Flat`] is known to hold the face, any direction that orders the flat's points in the same
//! way will do, provided that its own face lies in the flat too. So the part along the flat is
//! magnified, which moves the direction away from all the near walls at once.

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::finding::{Face, Finding};
use super::flat::Flat;
use super::query::Attempt;
use super::shorten::Course;
use crate::engine::arith::C64;
use crate::engine::control::Cancelled;

/// A turn changes the lead over a term outside the flat by about the magnified part times the
/// distance to that term. These are the distances allowed for, in one try after another.
const DISTANCES: [f64; 2] = [2.5, 8.0];
/// A second run pays if its gain times the bits lost so far is more than this.
const WORTH_A_TURN: f64 = 130.0;
const MOST_TURNS: u32 = 5;

#[derive(Clone, Debug)]
pub struct Turn {
    flat: Flat,
    along: Vec<RBig>,
    /// By how much to magnify `along` for terms at distance one.
    room: f64,
}

impl Turn {
    /// The terms outside the flat took `time` to fall behind.
    pub fn new(flat: Flat, course: &Course, time: f64, lost_bits: f64) -> Option<Self> {
        let along = flat.along(&course.direction);
        let rate = |entry: &RBig| (entry * &course.scale).to_f64().value();
        let length = along
            .iter()
            .map(|entry| rate(entry).powi(2))
            .sum::<f64>()
            .sqrt();
        let room = flat.evidence / time / length;
        (room.is_finite() && (room / DISTANCES[0]).floor() * lost_bits > WORTH_A_TURN)
            .then_some(Self { flat, along, room })
    }

    fn direction(&self, course: &Course, distance: f64) -> Option<Vec<RBig>> {
        let gain = Some(self.room / distance).filter(|&gain| gain >= 1.0)?;
        let gain = IBig::from(gain as u64);
        Some(
            course
                .direction
                .iter()
                .zip(&self.along)
                .map(|(entry, along)| along * &gain + entry)
                .collect(),
        )
    }

    /// What the turned direction's finding says of the course itself. None if it left the flat.
    fn bring_back(&self, course: &Course, mut finding: Finding) -> Option<Finding> {
        let (Ok(Face { level, .. }), gradient) =
            (&mut finding.face, &finding.summary.evidence.gradient)
        else {
            return Some(finding);
        };
        if !self.flat.contains(gradient) {
            return None;
        }
        if let Some(level) = level {
            let value = gradient
                .iter()
                .zip(&course.rates)
                .map(|(entry, rate)| entry * rate)
                .sum::<C64>()
                + course.constant?;
            *level =
                Some(value.re.round()).filter(|rounded| (value - rounded).norm() < 1e-2)? as i64;
        }
        finding.summary.notes.push(format!(
            "The face was seen to lie in an affine space of dimension {}, to {:.1} digits. The tracked direction orders that space as the given one does.",
            self.flat.dimension(),
            self.flat.evidence / std::f64::consts::LN_10
        ));
        Some(finding)
    }
}

impl Attempt<'_> {
    /// As [`Self::run`], but turning wherever that saves precision.
    pub fn run_turning(&self, courses: &[&Course]) -> Result<Vec<Finding>, Cancelled> {
        // Checkpoints that the user counts belong to one run, and a prescribed line may be special.
        let is_counted =
            self.options.max_tracks.is_some() || self.options.step_resolution.is_some();
        let is_prescribed = self.number == 0 && self.hypersurface.homotopy.prescribed.is_some();
        self.run_with_turns(
            courses,
            if is_counted || is_prescribed {
                0
            } else {
                MOST_TURNS
            },
        )
    }

    fn run_with_turns(&self, courses: &[&Course], turns: u32) -> Result<Vec<Finding>, Cancelled> {
        let mut findings = self.run(courses, turns > 0)?;
        for distance in DISTANCES {
            let turned = |(index, finding): (usize, &Finding)| {
                let direction = finding.turn.as_ref()?.direction(courses[index], distance)?;
                Some((index, self.hypersurface.course(&direction)?))
            };
            let (indices, turned): (Vec<usize>, Vec<Course>) =
                findings.iter().enumerate().filter_map(turned).unzip();
            if indices.is_empty() {
                break;
            }
            for (index, mut later) in indices
                .into_iter()
                .zip(self.run_with_turns(&turned.iter().collect::<Vec<_>>(), turns - 1)?)
            {
                let earlier = &mut findings[index];
                let work = earlier.summary.clone();
                earlier.summary.add_work(&later.summary);
                later.summary.add_work(&work);
                if let Some(found) = earlier
                    .turn
                    .as_ref()
                    .and_then(|turn| turn.bring_back(courses[index], later))
                {
                    *earlier = found;
                }
            }
        }
        let (stuck, straight): (Vec<&mut Finding>, Vec<&Course>) = findings
            .iter_mut()
            .zip(courses.iter().copied())
            .filter(|(finding, _)| finding.turn.is_some())
            .unzip();
        for (earlier, mut later) in stuck.into_iter().zip(self.run(&straight, false)?) {
            later.summary.add_work(&earlier.summary);
            *earlier = later;
        }
        Ok(findings)
    }
}

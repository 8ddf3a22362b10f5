//! Turning away from the walls that a direction is close to.
//!
//! The precision needed grows with the ratio of a direction's length to its distance from a wall.
//! Once a [`Flat`] is known to hold the face, any direction that orders the flat's points in the same
//! way will do, provided that its own face lies in the flat too. So the part along the flat is
//! magnified, which moves the direction away from all the near walls at once.

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::attempt::Attempt;
use super::finding::{Face, Finding};
use super::flat::Flat;
use super::growth;
use super::options::QueryOptions;
use super::shorten::Course;
use crate::engine::arith::C64;
use crate::engine::control::Cancelled;
use crate::engine::track::RUNGS;

/// A turn changes the lead over a term outside the flat by about the magnified part times the
/// distance to that term. These are the distances allowed for, in one try after another.
const DISTANCES: [f64; 2] = [2.5, 8.0];
/// Where those leave no room and this many bits are lost, a turn that may well fail is worth a try.
const BOLD_DISTANCES: [f64; 2] = [1.0, 0.5];
const BOLD_BITS: f64 = 130.0;
/// It may land near a further wall, and is given up beyond this precision.
const BOLD_CAP: u32 = RUNGS[4];
/// After a failed turn the run is repeated, and turns only once it has lost so many times the bits.
const PATIENCE: f64 = 1.3;
/// A second run pays if its gain times the bits lost so far is more than this.
const WORTH_A_TURN: f64 = 130.0;
/// A turn gives up at most this share of the lead over a term that was seen.
const RIVALS_SHARE: f64 = 0.6;
const MOST_TURNS: u32 = 5;

#[derive(Clone, Debug)]
pub struct Turn {
    flat: Flat,
    along: Vec<RBig>,
    /// By how much to magnify `along` for terms at distance one.
    room: f64,
    /// Beyond this a term outside the flat that was seen would come near.
    most_gain: f64,
    lost_bits: f64,
    is_bold: bool,
}

impl Turn {
    /// The terms outside the flat took `time` to fall behind.
    pub fn new(
        (flat, rivals): (Flat, &[Vec<C64>]),
        course: &Course,
        time: f64,
        lost_bits: f64,
        may_be_bold: bool,
    ) -> Option<Self> {
        let along = flat.along(&course.direction);
        let rate = |entry: &RBig| (entry * &course.scale).to_f64().value();
        let rates: Vec<f64> = along.iter().map(rate).collect();
        let length = rates.iter().map(|rate| rate * rate).sum::<f64>().sqrt();
        let overtaking = |step: &Vec<C64>| {
            -growth::gain(step, &course.rates) / growth::gain(step, &rates).max(f64::MIN_POSITIVE)
        };
        let tie = rivals.iter().map(overtaking).fold(f64::MAX, f64::min);
        let most_gain = RIVALS_SHARE * tie;
        let room = flat.evidence / time / length;
        let is_bold = (room / DISTANCES[0]).min(most_gain).floor() * lost_bits <= WORTH_A_TURN;
        let is_promising =
            may_be_bold && lost_bits > BOLD_BITS && room >= BOLD_DISTANCES[0] && most_gain >= 1.0;
        (room.is_finite() && (!is_bold || is_promising)).then_some(Self {
            flat,
            along,
            room,
            most_gain,
            lost_bits,
            is_bold,
        })
    }

    fn direction(&self, course: &Course, number: usize) -> Option<Vec<RBig>> {
        let distances = if self.is_bold {
            BOLD_DISTANCES
        } else {
            DISTANCES
        };
        let gain = |distance: f64| (self.room / distance).min(self.most_gain).floor();
        let gains = distances.map(gain);
        let is_new = |gain: &f64| *gain >= 1.0 && !gains[..number].contains(gain);
        let gain = Some(gains[number]).filter(is_new)?;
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
            return (!self.is_bold).then_some(finding);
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
        let turns = if is_counted || is_prescribed {
            0
        } else {
            MOST_TURNS
        };
        self.run_with_turns(courses, &vec![0.0; courses.len()], turns)
    }

    /// No course turns before it has lost the bits of its `patience`.
    fn run_with_turns(
        &self,
        courses: &[&Course],
        patience: &[f64],
        turns: u32,
    ) -> Result<Vec<Finding>, Cancelled> {
        let mut findings = self.run(courses, (turns > 0).then_some(patience))?;
        for number in 0..DISTANCES.len() {
            for is_bold in [false, true] {
                self.try_turns(courses, &mut findings, (number, is_bold), turns)?;
            }
        }
        let (mut stuck, mut straight, mut patience) = (Vec::new(), Vec::new(), Vec::new());
        for (finding, &course) in findings.iter_mut().zip(courses) {
            if let Some(turn) = &finding.turn {
                patience.push(PATIENCE * turn.lost_bits);
                straight.push(course);
                stuck.push(finding);
            }
        }
        if !stuck.is_empty() {
            let again = self.run_with_turns(&straight, &patience, turns - 1)?;
            for (earlier, mut later) in stuck.into_iter().zip(again) {
                later.summary.add_work(&earlier.summary);
                *earlier = later;
            }
        }
        Ok(findings)
    }

    /// Makes one try at the turns of one kind. A finding keeps its turn unless that succeeds.
    fn try_turns(
        &self,
        courses: &[&Course],
        findings: &mut [Finding],
        (number, is_bold): (usize, bool),
        turns: u32,
    ) -> Result<(), Cancelled> {
        let turned = |(index, finding): (usize, &Finding)| {
            let turn = finding
                .turn
                .as_ref()
                .filter(|turn| turn.is_bold == is_bold)?;
            let direction = turn.direction(courses[index], number)?;
            Some((index, self.hypersurface.course(&direction)?))
        };
        let (indices, turned): (Vec<usize>, Vec<Course>) =
            findings.iter().enumerate().filter_map(turned).unzip();
        if indices.is_empty() {
            return Ok(());
        }
        let mut options = self.options.clone();
        if is_bold {
            options.precision_cap = Some(BOLD_CAP);
        }
        let attempt = Attempt {
            options: &options,
            ..*self
        };
        let turned: Vec<&Course> = turned.iter().collect();
        let found = attempt.run_with_turns(&turned, &vec![0.0; turned.len()], turns - 1)?;
        for (index, mut later) in indices.into_iter().zip(found) {
            let earlier = &mut findings[index];
            let work = earlier.summary.clone();
            earlier.summary.add_work(&later.summary);
            later.summary.add_work(&work);
            let turn = earlier.turn.as_ref();
            if let Some(found) = turn.and_then(|turn| turn.bring_back(courses[index], later)) {
                *earlier = found;
            }
        }
        Ok(())
    }
}

/// A bold turn is tried under a cap, and so never within another.
pub fn may_be_bold(options: &QueryOptions) -> bool {
    options.precision_cap.is_none_or(|cap| cap > BOLD_CAP)
}

//! Going round a wall of the normal fan.
//!
//! Next to a wall the precision grows with the ratio of a direction to its distance from the wall.
//! Write ω = M lead + rest, with lead on the wall. If for a smaller weight m the face of
//! m lead + rest lies in the face of lead, then it is the face for every larger weight too.

use dashu_base::{Abs, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::answer::value_at;
use super::direction::Direction;
use super::hypersurface::Hypersurface;
use super::options::QueryOptions;
use super::report::{Kind, Reason, Report};
use crate::engine::control::{Cancelled, Control};
use crate::engine::track::RUNGS;

/// Up to triple-doubles the straight way is cheaper than several queries.
const STRAIGHT_BITS: u32 = RUNGS[2];
/// The largest entry of a lead, and how many times larger than the rest its weight must be.
const LONGEST_LEAD: u32 = 12;
const LEAST_DOMINANCE: u32 = 12;

/// `direction = weight * lead + rest`, with a rest whose largest entry is one.
pub struct Layers {
    lead: Vec<RBig>,
    rest: Vec<RBig>,
    weight: RBig,
    /// Of the direction as it was given, against this form.
    scale: RBig,
}

impl Layers {
    /// None unless the direction is close to a short one, but not on it.
    pub fn of(direction: &Direction) -> Option<Self> {
        let entries = direction.entries();
        if direction
            .primitive()
            .iter()
            .all(|entry| entry.unsigned_abs() < LEAST_DOMINANCE.into())
        {
            return None;
        }
        let largest = entries.iter().map(|entry| entry.clone().abs()).max()?;
        let unit: Vec<f64> = entries
            .iter()
            .map(|entry| (entry / &largest).to_f64().value())
            .collect();
        let fits = |size: &f64| {
            unit.iter().all(|entry| {
                (entry * size - (entry * size).round()).abs() * f64::from(LEAST_DOMINANCE) <= 1.0
            })
        };
        let size = (1..=LONGEST_LEAD).map(f64::from).find(fits)?;
        let lead: Vec<RBig> = unit
            .iter()
            .map(|entry| RBig::from((entry * size).round() as i64))
            .collect();
        // The median of the ratios recovers the weight exactly when most of the rest is zero.
        let mut ratios: Vec<RBig> = entries
            .iter()
            .zip(&lead)
            .filter(|(_, lead)| !lead.is_zero())
            .map(|(entry, lead)| entry / lead)
            .collect();
        ratios.sort();
        let weight = ratios.swap_remove(ratios.len() / 2);
        let rest: Vec<RBig> = entries
            .iter()
            .zip(&lead)
            .map(|(entry, lead)| entry - lead * &weight)
            .collect();
        let scale = rest
            .iter()
            .map(|entry| entry.clone().abs())
            .max()
            .filter(|scale| !scale.is_zero())?;
        Some(Self {
            lead,
            rest: rest.iter().map(|entry| entry / &scale).collect(),
            weight: weight / &scale,
            scale,
        })
    }

    fn with_weight(&self, weight: &RBig) -> Direction {
        self.lead
            .iter()
            .zip(&self.rest)
            .map(|(lead, rest)| lead * weight + rest)
            .collect()
    }
}

impl Hypersurface {
    pub(super) fn answer_near_walls(
        &self,
        directions: &[(Direction, Layers)],
        options: &QueryOptions,
        control: &Control,
    ) -> Result<Vec<Report>, Cancelled> {
        let cap = options
            .precision_cap
            .unwrap_or(STRAIGHT_BITS)
            .min(STRAIGHT_BITS);
        let capped = QueryOptions {
            precision_cap: Some(cap),
            ..options.clone()
        };
        let straight = self.answer_straight(
            &directions
                .iter()
                .map(|(direction, _)| direction.clone())
                .collect::<Vec<_>>(),
            &capped,
            control,
        )?;
        let finish = |((direction, layers), first): (&(Direction, Layers), Report)| {
            let lacks_vertex = options.break_ties
                && first.answer.kind != Kind::Undecided
                && first.answer.vertex.is_none();
            if first.answer.reason != Some(Reason::PrecisionLimit) && !lacks_vertex {
                return Ok(first);
            }
            let mut report = match self.go_round(layers, options, control)? {
                Some(report) => report,
                None => self.answer_alone(direction, options, control)?,
            };
            report.summary.add_work(&first.summary);
            Ok(report)
        };
        directions.iter().zip(straight).map(finish).collect()
    }

    fn answer_alone(
        &self,
        direction: &Direction,
        options: &QueryOptions,
        control: &Control,
    ) -> Result<Report, Cancelled> {
        Ok(self
            .answer_straight(std::slice::from_ref(direction), options, control)?
            .swap_remove(0))
    }

    fn go_round(
        &self,
        layers: &Layers,
        options: &QueryOptions,
        control: &Control,
    ) -> Result<Option<Report>, Cancelled> {
        let plain = QueryOptions {
            break_ties: false,
            ..options.clone()
        };
        let on_wall = self.answer_alone(&layers.lead.iter().cloned().collect(), &plain, control)?;
        let (mut work, Some(level)) = (on_wall.summary, on_wall.answer.support) else {
            return Ok(None);
        };
        let mut earlier: Option<(RBig, RBig)> = None;
        // Beyond twice the degree no weight changes the face, and shortening does as well.
        let weights =
            std::iter::successors(Some(1), |weight: &usize| Some(weight + weight.div_ceil(2)))
                .take_while(|&weight| weight <= 4 * self.degree());
        for weight in weights
            .map(|weight| RBig::from(IBig::from(weight)))
            .take_while(|weight| *weight < layers.weight)
        {
            let nearer = layers.with_weight(&weight);
            let mut report = self.answer_alone(&nearer, options, control)?;
            let Some(support) = report.answer.support.clone() else {
                return Ok(None);
            };
            let is_on_wall = match (&report.answer.beta, &earlier) {
                (Some(vertex), _) if report.answer.kind == Kind::Vertex => {
                    value_at(&layers.lead, vertex) == level
                }
                // The support is convex in the weight, and its slope is the lead's value on the face.
                (_, Some((earlier_weight, earlier_support))) => {
                    &support - earlier_support == (&weight - earlier_weight) * &level
                }
                _ => false,
            };
            if is_on_wall {
                report.answer.support =
                    Some((support + (&layers.weight - weight) * level) * &layers.scale);
                report.summary.add_work(&work);
                let wall: Vec<String> = layers.lead.iter().map(RBig::to_string).collect();
                report.summary.notes.push(format!("The direction lies between ({}) and the tracked one, whose face is within that one's.", wall.join(", ")));
                return Ok(Some(report));
            }
            work.add_work(&report.summary);
            earlier = Some((weight, support));
        }
        Ok(None)
    }
}

//! The line `a_i (s - γ_i)` that the torus moves: the paper's PointChoice and TargetChoice.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use crate::engine::arith::C64;
use crate::engine::arith::random::Random;

/// Targets are multiples of this fraction of the largest, so that their differences are exact.
const GRID_BITS: i32 = 50;
/// Closer than this, relative to the largest, targets coincide.
const LEAST_SPACING: f64 = 1e-9;
const MODULI: std::ops::RangeInclusive<f64> = 1e-12..=1e12;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum LineChoice {
    #[default]
    RootsOfUnity,
    Random,
    Targets(Vec<C64>),
    Points {
        a: Vec<C64>,
        b: Vec<C64>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub a: Vec<C64>,
    pub b: Vec<C64>,
    pub targets: Vec<C64>,
}

/// A line through the targets that is general whatever the user chose.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GeneralLine {
    pub a: Vec<C64>,
    pub targets: Vec<C64>,
    /// Away from the targets. Here every coordinate has modulus one, so no monomial is favoured.
    pub base: C64,
}

impl LineChoice {
    /// On failure, the pointer to the field and the message.
    pub fn validate(&self, n: usize) -> Result<(), (&'static str, String)> {
        let check_list = |pointer, values: &[C64], may_vanish: bool| {
            if values.len() != n {
                return Err((
                    pointer,
                    format!(
                        "it has {} entries, but there are {n} coordinates",
                        values.len()
                    ),
                ));
            }
            match values.iter().position(|value| {
                !(MODULI.contains(&value.norm()) || may_vanish && value.norm() < 1.0)
            }) {
                Some(index) => Err((
                    pointer,
                    format!(
                        "entry {} must have a modulus between 1e-12 and 1e12",
                        index + 1
                    ),
                )),
                None => Ok(()),
            }
        };
        let pointer = match self {
            Self::RootsOfUnity | Self::Random => return Ok(()),
            Self::Targets(targets) => {
                check_list("/line/targets", targets, true).map(|()| "/line/targets")?
            }
            Self::Points { a, b } => check_list("/line/a", a, false)
                .and(check_list("/line/b", b, true))
                .map(|()| "/line/b")?,
        };
        let targets = self.targets(n, &mut Random::new(0, 0));
        let least = (LEAST_SPACING * largest(&targets)).max(*MODULI.start());
        match (0..n)
            .flat_map(|j| (0..j).map(move |i| (i, j)))
            .find(|&(i, j)| (targets[i] - targets[j]).norm() < least)
        {
            Some((i, j)) => Err((
                pointer,
                format!(
                    "the targets of coordinates {} and {} coincide, so their paths could not be told apart; choose distinct ones",
                    i + 1,
                    j + 1
                ),
            )),
            None => Ok(()),
        }
    }

    fn targets(&self, n: usize, random: &mut Random) -> Vec<C64> {
        let turn = |k: f64| C64::cis(TAU * k / n as f64);
        let targets: Vec<C64> = match self {
            Self::RootsOfUnity => (0..n).map(|k| turn(k as f64)).collect(),
            Self::Random => {
                // One target in each sector keeps them apart.
                let rotation = random.unit();
                (0..n)
                    .map(|k| {
                        rotation
                            * turn(k as f64 + random.signed() / 4.0)
                            * (1.1 + random.signed() / 4.0)
                    })
                    .collect()
            }
            Self::Targets(targets) => targets.clone(),
            Self::Points { a, b } => b.iter().zip(a).map(|(b, a)| b / a).collect(),
        };
        let grid =
            2f64.powi(largest(&targets).max(*MODULI.start()).log2().ceil() as i32 - GRID_BITS);
        targets
            .iter()
            .map(|target| {
                C64::new((target.re / grid).round(), (target.im / grid).round()) * grid + C64::ZERO
            })
            .collect()
    }

    pub fn general_line(&self, n: usize, random: &mut Random) -> GeneralLine {
        let targets = self.targets(n, random);
        let centre = targets.iter().sum::<C64>() / n as f64;
        let radius = if n == 1 {
            centre.norm().max(1.0)
        } else {
            targets
                .iter()
                .map(|target| (target - centre).norm())
                .fold(0.0, f64::max)
        };
        let distances = |base: C64| targets.iter().map(move |target| (target - base).norm());
        let is_clear = |&base: &C64| {
            distances(base).all(|distance| (0.5 * radius..=2.0 * radius).contains(&distance))
        };
        let base = [C64::ZERO, centre]
            .into_iter()
            .find(is_clear)
            .unwrap_or(centre + 2.0 * radius * random.unit());
        let a = distances(base)
            .map(|distance| (random.unit(), distance))
            .map(|(phase, distance)| phase / (phase.norm() * distance))
            .collect();
        GeneralLine { a, targets, base }
    }
}

fn largest(values: &[C64]) -> f64 {
    values.iter().map(|value| value.norm()).fold(0.0, f64::max)
}

impl GeneralLine {
    /// The distance from the base to the farthest target.
    pub fn radius(&self) -> f64 {
        self.targets
            .iter()
            .map(|target| (target - self.base).norm())
            .fold(0.0, f64::max)
    }

    /// The least distance between two targets, or the radius if that is less.
    pub fn spacing(&self) -> f64 {
        let distances = self
            .targets
            .iter()
            .enumerate()
            .flat_map(|(j, b)| self.targets[..j].iter().map(move |a| (a - b).norm()));
        distances.fold(self.radius(), f64::min)
    }
}

impl GeneralLine {
    /// Whether a line from a document is as [`LineChoice::general_line`] makes them.
    pub fn is_sound_for(&self, choice: &LineChoice) -> bool {
        let (n, radius) = (self.targets.len(), self.radius());
        let own = LineChoice::Targets(self.targets.clone());
        let random = &mut Random::new(0, 0);
        let is_near = |a: &[C64], b: &[C64]| {
            a.iter()
                .zip(b)
                .all(|(a, b)| (a - b).norm() <= 1e-12 * radius.max(a.norm()))
        };
        let is_balanced = self.a.iter().zip(&self.targets).all(|(a, target)| {
            let distance = (target - self.base).norm();
            (a.norm() * distance - 1.0).abs() < 1e-9 && distance > 0.1 * radius
        });
        let has_exact_differences = self
            .targets
            .iter()
            .all(|a| self.targets.iter().all(|b| a - (a - b) == *b));
        own.validate(n).is_ok()
            && is_balanced
            && has_exact_differences
            && (*choice == LineChoice::Random || is_near(&self.targets, &choice.targets(n, random)))
    }
}

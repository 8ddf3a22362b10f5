//! What a decided answer claims about the polytope, and when two claims cannot both hold.
//!
//! All of it is exact. Two claims contradict each other if they differ on the same ray, or if
//! one shows a vertex that the other does not admit.

use std::cmp::Ordering;
use std::fmt;

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::{Answer, Direction, Kind};

/// A primitive integer direction. Machine integers make a pass over many vertices cheap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ray(Weights);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Weights {
    Short(Box<[i64]>),
    Long(Box<[IBig]>),
}

impl Ray {
    pub fn of(direction: &Direction) -> Self {
        let entries = direction.primitive();
        let short: Result<_, _> = entries.iter().map(i64::try_from).collect();
        Self(short.map_or_else(|_| Weights::Long(entries.into()), Weights::Short))
    }

    fn height(&self, point: &[u32]) -> RBig {
        let height: IBig = match &self.0 {
            Weights::Short(weights) => {
                let terms = weights.iter().zip(point);
                let sum: i128 = terms.map(|(&w, &x)| i128::from(w) * i128::from(x)).sum();
                sum.into()
            }
            Weights::Long(weights) => {
                let terms = weights.iter().zip(point);
                terms.map(|(w, &x)| w * IBig::from(x)).sum()
            }
        };
        height.into()
    }

    /// The positive factor that takes this ray's vector to `direction`, which lies on it.
    fn scale_to(&self, direction: &Direction) -> RBig {
        let entries = direction.entries();
        let Some(index) = entries.iter().position(|entry| !entry.is_zero()) else {
            return RBig::ONE;
        };
        let weight = match &self.0 {
            Weights::Short(weights) => IBig::from(weights[index]),
            Weights::Long(weights) => weights[index].clone(),
        };
        &entries[index] / RBig::from(weight)
    }
}

/// The entries, joined by commas.
impl fmt::Display for Ray {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries: Vec<String> = match &self.0 {
            Weights::Short(weights) => weights.iter().map(i64::to_string).collect(),
            Weights::Long(weights) => weights.iter().map(IBig::to_string).collect(),
        };
        f.write_str(&entries.join(","))
    }
}

/// A decided answer, freed from the length of its direction.
#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    ray: Ray,
    kind: Kind,
    beta: Option<Vec<u32>>,
    support: RBig,
    tie_breaker: Option<Vec<u32>>,
}

impl Claim {
    /// `None` for an undecided answer, which claims nothing.
    pub fn new(direction: &Direction, answer: &Answer) -> Option<Self> {
        if answer.kind == Kind::Undecided {
            return None;
        }
        let ray = Ray::of(direction);
        Some(Self {
            support: answer.support.as_ref()? / ray.scale_to(direction),
            ray,
            kind: answer.kind,
            beta: answer.beta.clone(),
            tie_breaker: answer.vertex.clone(),
        })
    }

    pub fn ray(&self) -> &Ray {
        &self.ray
    }

    /// The vertex of the polytope that this claim shows, if any.
    pub fn vertex(&self) -> Option<&[u32]> {
        match (self.kind, &self.beta) {
            (Kind::Vertex, Some(beta)) => beta.split_last().map(|(_, exponent)| exponent),
            _ => self.tie_breaker.as_deref(),
        }
    }

    /// The answer for a direction on this claim's ray.
    pub fn answer(&self, direction: &Direction, break_ties: bool) -> Answer {
        Answer {
            kind: self.kind,
            beta: self.beta.clone(),
            support: Some(&self.support * self.ray.scale_to(direction)),
            vertex: self.vertex().filter(|_| break_ties).map(<[u32]>::to_vec),
            reason: None,
        }
    }

    /// Whether the polytope of a hypersurface of this degree can have `vertex`, if the claim holds.
    pub fn admits(&self, vertex: &[u32], degree: u64) -> bool {
        match self.ray.height(vertex).cmp(&self.support) {
            Ordering::Greater => false,
            Ordering::Less => self.kind != Kind::EntirePolytope,
            Ordering::Equal => self.fits_minima(vertex, degree),
        }
    }

    /// Beta bounds the homogenised points of the face from below. The beta of a vertex sums to
    /// the degree, so nothing but that vertex fits it.
    fn fits_minima(&self, point: &[u32], degree: u64) -> bool {
        let Some((&at_infinity, minima)) = self.beta.as_ref().and_then(|beta| beta.split_last())
        else {
            return true;
        };
        point.iter().zip(minima).all(|(x, least)| x >= least)
            && total(point) + u64::from(at_infinity) <= degree
    }

    /// Whether the parts of the claim fit each other.
    pub fn is_coherent(&self, degree: u64) -> bool {
        let counts_fit = match (self.kind, &self.beta) {
            (Kind::Vertex, Some(beta)) => total(beta) == degree,
            (Kind::Face, Some(beta)) => total(beta) < degree,
            (Kind::EntirePolytope, None) => true,
            _ => false,
        };
        let on_face = |vertex: &[u32]| {
            self.ray.height(vertex) == self.support && self.fits_minima(vertex, degree)
        };
        counts_fit
            && self.support.denominator().is_one()
            && self.vertex().is_none_or(on_face)
            && self.tie_breaker.as_deref().is_none_or(on_face)
    }

    pub fn contradicts(&self, other: &Self, degree: u64) -> bool {
        let same_face =
            self.kind == other.kind && self.beta == other.beta && self.support == other.support;
        (self.ray == other.ray && !same_face)
            || other.vertex().is_some_and(|v| !self.admits(v, degree))
            || self.vertex().is_some_and(|v| !other.admits(v, degree))
    }
}

fn total(entries: &[u32]) -> u64 {
    entries.iter().copied().map(u64::from).sum()
}

#[cfg(test)]
mod tests {
    use super::super::Entry;
    use super::*;
    use crate::engine::limits::Limits;

    const DEGREE: u64 = 6;
    const SEXTIC: [[u32; 2]; 5] = [[0, 2], [0, 4], [1, 0], [2, 4], [4, 0]];

    fn claim(direction: [i64; 2], kind: Kind, beta: Option<[u32; 3]>, support: i64) -> Claim {
        let answer = Answer {
            kind,
            beta: beta.map(Vec::from),
            support: Some(support.into()),
            vertex: None,
            reason: None,
        };
        Claim::new(&Direction::from_integers(&direction), &answer).unwrap()
    }

    fn true_claim(direction: [i64; 2]) -> Claim {
        let height = |v: &[u32; 2]| direction[0] * i64::from(v[0]) + direction[1] * i64::from(v[1]);
        let support = SEXTIC.iter().map(height).max().unwrap();
        let face: Vec<_> = SEXTIC.iter().filter(|v| height(v) == support).collect();
        let least = |of: fn(&[u32; 2]) -> u32| face.iter().map(|v| of(v)).min().unwrap();
        let beta = [least(|v| v[0]), least(|v| v[1]), least(|v| 6 - v[0] - v[1])];
        match face.len() {
            1 => claim(direction, Kind::Vertex, Some(beta), support),
            5 => claim(direction, Kind::EntirePolytope, None, support),
            _ => claim(direction, Kind::Face, Some(beta), support),
        }
    }

    #[test]
    fn true_answers_never_contradict_each_other() {
        let grid = (-4..=4).flat_map(|x| (-4..=4).map(move |y| [x, y]));
        let claims: Vec<_> = grid.map(true_claim).collect();
        for a in &claims {
            assert!(a.is_coherent(DEGREE), "{a:?}");
            assert!(claims.iter().all(|b| !a.contradicts(b, DEGREE)), "{a:?}");
        }
    }

    #[test]
    fn each_kind_of_false_answer_meets_a_true_one_that_contradicts_it() {
        let cases = [
            // The vertex (2, 4) beats the support.
            (claim([3, 2], Kind::Vertex, Some([4, 0, 2]), 12), [1, 1]),
            // It ties with a supposedly unique maximiser.
            (claim([2, 1], Kind::Vertex, Some([4, 0, 2]), 8), [1, 1]),
            // It lies on the face, below its minima or beyond its largest sum.
            (claim([2, 1], Kind::Face, Some([3, 0, 0]), 8), [1, 1]),
            (claim([2, 1], Kind::Face, Some([2, 0, 1]), 8), [1, 1]),
            // It lies below a supposedly constant height.
            (claim([1, 0], Kind::EntirePolytope, None, 4), [1, 1]),
            // The same ray has another face.
            (claim([2, 1], Kind::Face, Some([1, 0, 0]), 8), [4, 2]),
        ];
        for (false_claim, direction) in cases {
            let truth = true_claim(direction);
            assert!(false_claim.contradicts(&truth, DEGREE), "{false_claim:?}");
            assert!(truth.contradicts(&false_claim, DEGREE), "{false_claim:?}");
        }
    }

    #[test]
    fn a_claim_can_contradict_itself() {
        for incoherent in [
            claim([3, 2], Kind::Vertex, Some([2, 4, 0]), 15),
            claim([3, 2], Kind::Vertex, Some([2, 3, 0]), 12),
            claim([2, 1], Kind::Face, Some([2, 4, 0]), 8),
            claim([4, 2], Kind::Face, Some([2, 0, 0]), 17),
        ] {
            assert!(!incoherent.is_coherent(DEGREE), "{incoherent:?}");
        }
    }

    #[test]
    fn support_is_rescaled_along_a_ray_of_any_length() {
        let parse = |entries: [&str; 2]| {
            let entries = entries.map(|entry| Entry::Exact(entry.into()));
            Direction::parse(&entries, &Limits::default()).unwrap()
        };
        let mut answer = true_claim([1, 1]).answer(&parse(["1/4", "1/4"]), true);
        assert_eq!(answer.support.as_ref().unwrap().to_string(), "3/2");
        assert_eq!(answer.vertex, Some(vec![2, 4]));

        answer.support = Some("400000000000000000000002".parse().unwrap());
        let long = Claim::new(&parse(["1", "1e23"]), &answer).unwrap();
        assert!(long.is_coherent(DEGREE));
        assert!(!long.admits(&[3, 4], 7));
        let short = long.answer(&parse(["1/2", "5e22"]), false);
        assert_eq!(
            short.support.unwrap().to_string(),
            "200000000000000000000001"
        );
    }
}

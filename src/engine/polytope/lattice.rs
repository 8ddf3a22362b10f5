//! Lattice points by projecting and lifting.
//!
//! In coordinates y on the polytope's own lattice, the facets of its projection to the first k
//! coordinates bound the k-th once those before are fixed. The thinnest directions come first, so
//! few partial points fail to lift, and the last coordinate is counted as a whole interval.

use dashu_int::IBig;

use super::error::PolytopeError;
use super::hull::{Polytope, check_points, facet_rays};
use super::lll::DualBases;
use super::space::{Space, difference};
use super::vector::{Vector, big_dot};
use crate::engine::control::{Cancelled, Control};

/// A budget of a few seconds, in the units of `work`: roughly machine operations.
pub const LATTICE_WORK: u64 = 4_000_000_000;

/// With coordinates below this and 64-bit coefficients, every slack fits an `i128`.
const MAX_COORDINATE: u64 = 1 << 44;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LatticeError {
    #[error("counting the lattice points would take too long")]
    OverBudget,
    #[error("the polytope has {count} lattice points, above the limit of {limit}")]
    TooMany { count: u64, limit: u64 },
    #[error("the numbers involved in counting the lattice points pass 64 bits")]
    Overflow,
    #[error(transparent)]
    Invalid(PolytopeError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl Polytope {
    /// Of the hull of `vertices`. `facets` must be all of its facets, or empty.
    pub fn count_lattice_points(&self, work: u64, control: &Control) -> Result<u64, LatticeError> {
        Tower::new(self, work, control)?.count(control)
    }

    /// In lexicographic order, unless there are more than `limit`.
    pub fn lattice_points(
        &self,
        limit: u64,
        work: u64,
        control: &Control,
    ) -> Result<Vec<Vec<i64>>, LatticeError> {
        let tower = Tower::new(self, work, control)?;
        let count = tower.count(control)?;
        if count > limit {
            return Err(LatticeError::TooMany { count, limit });
        }
        if tower.levels.is_empty() {
            return Ok(vec![self.vertices[0].clone()]);
        }
        let mut points = Vec::new();
        tower.walk(control, |prefix, low, high| {
            for last in low..=high {
                let mut point = self.vertices[0].clone();
                for (&y, step) in prefix.iter().chain([&last]).zip(&tower.steps) {
                    // The sum is a point of the polytope, so wrapping on the way is harmless.
                    for (x, &step) in point.iter_mut().zip(step) {
                        *x = x.wrapping_add(y.wrapping_mul(step));
                    }
                }
                points.push(point);
            }
        })?;
        points.sort();
        Ok(points)
    }
}

/// `before · (y_0 .. y_{k-1}) + own * y_k <= offset`, where `own` is not zero.
struct Bound {
    before: Vec<i64>,
    own: i64,
    offset: i128,
}

struct Tower {
    /// The point with coordinates y is the first vertex plus the sum of `y_k * steps[k]`.
    steps: Vec<Vec<i64>>,
    levels: Vec<Vec<Bound>>,
    /// What the projections left of the budget.
    work: u64,
}

impl Tower {
    fn new(polytope: &Polytope, mut work: u64, control: &Control) -> Result<Self, LatticeError> {
        let vertices = &polytope.vertices;
        check_points(vertices).map_err(LatticeError::Invalid)?;
        let space = Space::from_points(vertices).map_err(LatticeError::Invalid)?;
        let edges: Vec<Vector> = vertices
            .iter()
            .map(|x| difference(x, &vertices[0]))
            .collect();
        let setup = 10 * (space.coordinates() as u64).pow(2) * edges.len() as u64;
        work = work.checked_sub(setup).ok_or(LatticeError::OverBudget)?;
        let bases = thin_bases(&space, &edges);
        let gauges: Vec<Vector> = bases.rows.iter().map(|row| Vector::from_big(row)).collect();
        let locate = |edge: &Vector| narrow(gauges.iter().map(|gauge| gauge.dot(edge)));
        let points: Vec<Vec<i64>> = edges.iter().map(locate).collect::<Result<_, _>>()?;
        if points
            .iter()
            .flatten()
            .any(|y| y.unsigned_abs() > MAX_COORDINATE)
        {
            return Err(LatticeError::Overflow);
        }

        let mut levels = Vec::new();
        for length in 1..=gauges.len() {
            let mut shadow: Vec<Vec<i64>> = points.iter().map(|y| y[..length].to_vec()).collect();
            shadow.sort();
            shadow.dedup();
            let normals = if length == gauges.len() && !polytope.facets.is_empty() {
                let slopes = |normal: &[IBig]| -> Vec<IBig> {
                    bases
                        .dual
                        .iter()
                        .map(|step| big_dot(step, normal))
                        .collect()
                };
                let facets = polytope.facets.iter();
                facets
                    .map(|facet| Vector::from_big(&slopes(&facet.normal)))
                    .collect()
            } else {
                let axes: Vec<Vector> = (0..length).map(|i| Vector::unit(length, i)).collect();
                facet_rays(&shadow, &axes, &mut work, control).map_err(|error| match error {
                    PolytopeError::Cancelled(cancelled) => cancelled.into(),
                    _ => LatticeError::OverBudget,
                })?
            };
            let offsets = (normals.len() * shadow.len() * length) as u64;
            work = work.checked_sub(offsets).ok_or(LatticeError::OverBudget)?;
            levels.push(bounds(&normals, &shadow, control)?);
        }
        let steps = bases
            .dual
            .into_iter()
            .map(narrow)
            .collect::<Result<_, _>>()?;
        Ok(Self {
            steps,
            levels,
            work,
        })
    }

    fn count(&self, control: &Control) -> Result<u64, LatticeError> {
        if self.levels.is_empty() {
            return Ok(1);
        }
        let mut count = 0u128;
        self.walk(control, |_, low, high| {
            count += u128::from(high.abs_diff(low)) + 1
        })?;
        u64::try_from(count).map_err(|_| LatticeError::Overflow)
    }

    /// Visits each nonempty interval of the last coordinate, with the coordinates before it.
    fn walk(
        &self,
        control: &Control,
        mut visit: impl FnMut(&[i64], i64, i64),
    ) -> Result<(), LatticeError> {
        let mut work = self.work;
        let (mut prefix, mut ends) = (Vec::new(), Vec::new());
        loop {
            control.check()?;
            let level = &self.levels[prefix.len()];
            let cost = (level.len() * (prefix.len() + 8)) as u64;
            work = work.checked_sub(cost).ok_or(LatticeError::OverBudget)?;
            match interval(level, &prefix) {
                Some((low, high)) if prefix.len() + 1 < self.levels.len() => {
                    prefix.push(low);
                    ends.push(high);
                    continue;
                }
                Some((low, high)) => visit(&prefix, low, high),
                None => {}
            }
            while !prefix.is_empty() && prefix.last() == ends.last() {
                prefix.pop();
                ends.pop();
            }
            match prefix.last_mut() {
                Some(last) => *last += 1,
                None => return Ok(()),
            }
        }
    }
}

/// Lattice coordinates reduced by their variance over the vertices, with the dual steps.
fn thin_bases(space: &Space, edges: &[Vector]) -> DualBases {
    let column = |i| Vector::from_big(&edges.iter().map(|e| e.entry(i)).collect::<Vec<_>>());
    let columns: Vec<Vector> = (0..space.coordinates()).map(column).collect();
    let sums: Vec<IBig> = columns.iter().map(|x| x.entries().iter().sum()).collect();
    let row = |(x, x_sum): (&Vector, &IBig)| -> Vec<IBig> {
        let others = columns.iter().zip(&sums);
        others
            .map(|(y, y_sum)| x.dot(y) * edges.len() - x_sum * y_sum)
            .collect()
    };
    let covariance: Vec<Vec<IBig>> = columns.iter().zip(&sums).map(row).collect();
    let mut bases = DualBases {
        rows: space.gauges.clone(),
        dual: space
            .steps
            .iter()
            .map(|step| step.entries().into_owned())
            .collect(),
    };
    bases.reduce(|a, b| {
        let terms = a.iter().zip(&covariance).filter(|(a, _)| !a.is_zero());
        terms.map(|(a, row)| a * big_dot(b, row)).sum()
    });
    bases
}

/// Normals that ignore the last coordinate are left out: the level before enforces them.
fn bounds(
    normals: &[Vector],
    shadow: &[Vec<i64>],
    control: &Control,
) -> Result<Vec<Bound>, LatticeError> {
    let mut bounds = Vec::new();
    for normal in normals {
        control.check()?;
        let mut before = narrow(normal.entries().into_owned())?;
        if let Some(own) = before.pop().filter(|&own| own != 0) {
            let top = shadow
                .iter()
                .map(|y| normal.at(y))
                .max()
                .unwrap_or_default();
            let offset = i128::try_from(top).map_err(|_| LatticeError::Overflow)?;
            bounds.push(Bound {
                before,
                own,
                offset,
            });
        }
    }
    Ok(bounds)
}

fn interval(level: &[Bound], prefix: &[i64]) -> Option<(i64, i64)> {
    let (mut low, mut high) = (-i128::from(MAX_COORDINATE), i128::from(MAX_COORDINATE));
    for bound in level {
        let terms = bound.before.iter().zip(prefix);
        let slack = bound.offset
            - terms
                .map(|(&a, &y)| i128::from(a) * i128::from(y))
                .sum::<i128>();
        let own = i128::from(bound.own);
        if own > 0 && own * high > slack {
            high = slack.div_euclid(own);
        } else if own < 0 && own * low > slack {
            low = -slack.div_euclid(-own);
        }
        if low > high {
            return None;
        }
    }
    Some((low as i64, high as i64))
}

fn narrow(entries: impl IntoIterator<Item = IBig>) -> Result<Vec<i64>, LatticeError> {
    let narrowed = entries.into_iter().map(i64::try_from);
    narrowed
        .collect::<Result<_, _>>()
        .map_err(|_| LatticeError::Overflow)
}

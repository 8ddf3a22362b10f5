//! Membership by the oracle's answers on the coordinate projections: the paper's Algorithm 2.
//!
//! A projection that exposes a vertex rules out the components whose images it is made of. The
//! direction passes if some component is never ruled out, so a "no" is always right.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::change::{ChangeChoice, MonomialChange};
use super::variety::{FORMAT, Variety};
use crate::engine::arith::random::Random;
use crate::engine::control::{Cancelled, Control};
use crate::engine::limits::{LimitExceeded, Limits};
use crate::engine::oracle::{
    Direction, Hypersurface, Kind, Paths, QueryOptions, Reason, RegisterError, Report, WitnessSet,
};
use crate::engine::witness::Survey;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Projection {
    /// The new coordinates that are kept.
    pub coordinates: Vec<usize>,
    /// The variety's components whose images are hypersurfaces in them.
    pub components: Vec<usize>,
}

/// The document that [`Projections`] are stored as.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProjectionSet {
    format: u32,
    change: MonomialChange,
    component_count: usize,
    /// The system in each witness set is the variety's own.
    projections: Vec<(Projection, WitnessSet)>,
}

/// The coordinate projections of a variety that are hypersurfaces, after one monomial change.
#[derive(Debug)]
pub struct Projections {
    change: MonomialChange,
    component_count: usize,
    projections: Vec<(Projection, Hypersurface)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ProjectedMembership {
    /// True may be a false positive.
    pub member: Option<bool>,
    pub reason: Option<Reason>,
    /// For each projection, the direction in its coordinates and the oracle's report.
    pub reports: Vec<(Direction, Report)>,
}

/// Saturates at `u64::MAX`.
fn binomial(n: usize, k: usize) -> u64 {
    let step = |count: u64, i: usize| {
        u64::try_from(u128::from(count) * (n - i) as u128 / (i + 1) as u128).ok()
    };
    n.checked_sub(k).map_or(0, |rest| {
        (0..k.min(rest)).try_fold(1, step).unwrap_or(u64::MAX)
    })
}

/// In lexicographic order.
fn subsets(n: usize, size: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors(
        (size <= n).then(|| (0..size).collect()),
        move |last: &Vec<usize>| {
            let place = (0..size).rfind(|&place| last[place] < n - size + place)?;
            Some(
                last[..place]
                    .iter()
                    .copied()
                    .chain(last[place] + 1..)
                    .take(size)
                    .collect(),
            )
        },
    )
}

impl Variety {
    fn dimensions(&self) -> BTreeSet<usize> {
        self.components
            .iter()
            .map(|component| component.dimension)
            .collect()
    }

    /// The matrix for a choice, with all that can be checked without tracking.
    pub fn monomial_change(
        &self,
        choice: &ChangeChoice,
        limits: &Limits,
    ) -> Result<MonomialChange, RegisterError> {
        let (n, dimensions) = (self.coordinates().len(), self.dimensions());
        let count = dimensions.iter().fold(0u64, |count, dimension| {
            count.saturating_add(binomial(n, dimension + 1))
        });
        LimitExceeded::check(
            "the number of coordinate projections",
            count,
            limits.max_projections,
            "--max-projections",
        )?;
        // The projections of points and of hypersurfaces have no false positives.
        let needs_change = dimensions
            .iter()
            .any(|dimension| (1..n - 1).contains(dimension));
        match choice {
            ChangeChoice::Matrix(matrix) => MonomialChange::given(matrix, n, limits),
            ChangeChoice::Random if needs_change => Ok(MonomialChange::random(
                n,
                self.dimension() as usize,
                &mut Random::new(self.document.seed, 1),
            )),
            _ => Ok(MonomialChange::none(n)),
        }
    }
}

impl Projections {
    /// `change` must come from [`Variety::monomial_change`].
    pub fn register(
        variety: &Variety,
        change: &MonomialChange,
        limits: &Limits,
        control: &Control,
    ) -> Result<Self, RegisterError> {
        let registration = variety.document.registration(limits);
        let (system, registration) = (
            registration.compile(limits)?,
            registration.for_hypersurface(),
        );
        let mut lines = Random::new(registration.seed, 2);
        let mut projections = Vec::new();
        for dimension in variety.dimensions().into_iter().rev() {
            for coordinates in subsets(system.coordinates.len(), dimension + 1) {
                let monomials: Vec<&[i64]> = coordinates
                    .iter()
                    .map(|&i| &change.monomials[i][..])
                    .collect();
                let names: Vec<String> = coordinates
                    .iter()
                    .map(|&i| system.coordinates[i].clone())
                    .collect();
                projections.extend(Survey::run(
                    &system,
                    registration.seed,
                    limits,
                    control,
                    |survey| {
                        if !change.is_identity() {
                            survey.compose(change.degree());
                        }
                        let (mut components, mut sheets) = (Vec::new(), Vec::new());
                        for (number, component) in variety
                            .components
                            .iter()
                            .enumerate()
                            .filter(|(_, component)| component.dimension == dimension)
                        {
                            let sheet =
                                survey.project(component, &system.coordinates, &monomials)?;
                            if sheet.image_dimension == dimension {
                                components.push(number);
                                sheets.push(sheet);
                            }
                        }
                        if sheets.is_empty() {
                            return Ok(Ok(None));
                        }
                        let line = registration.line.general_line(names.len(), &mut lines);
                        let projection = Projection {
                            coordinates: coordinates.clone(),
                            components,
                        };
                        Ok(
                            Hypersurface::from_sheets(
                                survey,
                                &registration,
                                &names,
                                &sheets,
                                line,
                            )?
                            .map(|hypersurface| Some((projection, hypersurface))),
                        )
                    },
                )?);
            }
        }
        Ok(Self {
            change: change.clone(),
            component_count: variety.components.len(),
            projections,
        })
    }

    pub fn export(&self) -> ProjectionSet {
        ProjectionSet {
            format: FORMAT,
            change: self.change.clone(),
            component_count: self.component_count,
            projections: self
                .iter()
                .map(|(projection, hypersurface)| (projection.clone(), hypersurface.export()))
                .collect(),
        }
    }

    /// Opens a document that we wrote ourselves.
    pub fn restore(document: &ProjectionSet) -> Result<Self, RegisterError> {
        let open = |(projection, witness_set): &(Projection, WitnessSet)| {
            Ok((projection.clone(), Hypersurface::restore(witness_set)?))
        };
        Ok(Self {
            change: document.change.clone(),
            component_count: document.component_count,
            projections: document
                .projections
                .iter()
                .map(open)
                .collect::<Result<_, RegisterError>>()?,
        })
    }

    pub fn change(&self) -> &MonomialChange {
        &self.change
    }

    /// In the order of a membership's reports.
    pub fn iter(&self) -> impl Iterator<Item = (&Projection, &Hypersurface)> {
        self.projections
            .iter()
            .map(|(projection, hypersurface)| (projection, hypersurface))
    }

    /// One membership for each direction, in the variety's own coordinates.
    pub fn test(
        &self,
        directions: &[Direction],
        options: &QueryOptions,
        control: &Control,
    ) -> Result<Vec<ProjectedMembership>, Cancelled> {
        let mut reports = vec![Vec::new(); directions.len()];
        for (projection, hypersurface) in self.iter() {
            let projected: Vec<Direction> = directions
                .iter()
                .map(|direction| self.change.project(direction, &projection.coordinates))
                .collect();
            let answered = hypersurface.answer(&projected, options, control)?;
            for (reports, pair) in reports.iter_mut().zip(projected.into_iter().zip(answered)) {
                reports.push(pair);
            }
        }
        Ok(reports
            .into_iter()
            .map(|reports| self.conclude(reports))
            .collect())
    }

    fn conclude(&self, reports: Vec<(Direction, Report)>) -> ProjectedMembership {
        let mut passes = vec![Some(true); self.component_count];
        for ((projection, _), (_, report)) in self.iter().zip(&reports) {
            for &component in &projection.components {
                passes[component] = match (report.answer.kind, passes[component]) {
                    (Kind::Vertex, _) | (_, Some(false)) => Some(false),
                    (Kind::Undecided, _) => None,
                    (_, so_far) => so_far,
                };
            }
        }
        let member = if passes.contains(&Some(true)) {
            Some(true)
        } else {
            (!passes.contains(&None)).then_some(false)
        };
        let reason = reports
            .iter()
            .find_map(|(_, report)| report.answer.reason)
            .filter(|_| member.is_none());
        ProjectedMembership {
            member,
            reason,
            reports,
        }
    }

    /// The paths of one projection's query, if there is a projection with that number.
    pub fn paths(
        &self,
        projection: usize,
        direction: &Direction,
        options: &QueryOptions,
        attempt: u32,
        control: &Control,
    ) -> Option<Result<Paths, Cancelled>> {
        let (projection, hypersurface) = self.projections.get(projection)?;
        Some(hypersurface.paths(
            &self.change.project(direction, &projection.coordinates),
            options,
            attempt,
            control,
        ))
    }
}

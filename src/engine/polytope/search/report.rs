//! What a search has found, spelled out over all symmetric images.

use super::ledger::{Fact, Ledger, Origin};
use crate::engine::control::Control;
use crate::engine::polytope::answer::Shape;
use crate::engine::polytope::error::{PolytopeError, check_size};
use crate::engine::polytope::hull::{Inequality, Polytope, equations_of};

/// Inequalities times their length: some hundreds of megabytes.
const MAX_ENTRIES: u64 = 16_000_000;

/// How a vertex is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Provenance<T> {
    /// An answer that showed the vertex, or a symmetric one.
    pub tag: T,
    /// For an image: its entry `i` is entry `permutation[i]` of the vertex in that answer.
    pub permutation: Option<Vec<usize>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found<T> {
    pub complete: bool,
    /// Unless `complete`, only some of the vertices and facets, so its lattice points mean nothing.
    /// The dimension and the equations are always those of the whole polytope.
    pub polytope: Polytope,
    /// Unless `complete`, further valid inequalities: those from answers that exposed more than a
    /// vertex, and are not known to be facets. Left short if they would fill the memory.
    pub inequalities: Vec<Inequality>,
    /// One for each vertex, in the same order.
    pub provenance: Vec<Provenance<T>>,
    /// Indices into the vertices. Each orbit is sorted, and so is the list.
    pub vertex_orbits: Vec<Vec<usize>>,
    /// Likewise for the facets.
    pub facet_orbits: Vec<Vec<usize>>,
}

pub(super) fn report<T: Clone>(
    ledger: &Ledger<T>,
    complete: bool,
    control: &Control,
) -> Result<Found<T>, PolytopeError> {
    let (space, points) = (&ledger.setting.space, &ledger.cloud.points);
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by_key(|&index| &points[index]);
    let origins = || order.iter().map(|&index| ledger.origins[index]);
    let provenance = |Origin { orbit, element }| Provenance {
        tag: ledger.orbits[orbit].tag.clone(),
        permutation: (element > 0).then(|| {
            ledger.group.elements[element]
                .iter()
                .map(|&i| i.into())
                .collect()
        }),
    };

    let limit = MAX_ENTRIES / (space.coordinates() as u64 + 1);
    let (mut facets, mut inequalities) = (Vec::new(), Vec::new());
    for (orbit, fact) in ledger.facts.iter().enumerate() {
        control.check()?;
        if fact.is_facet {
            facets.extend(
                images(ledger, fact)?
                    .into_iter()
                    .map(|facet| (facet, orbit)),
            );
            check_size("the number of facets", facets.len() as u64, limit)?;
        } else if !complete
            && fact.shape != Shape::Vertex
            && (inequalities.len() as u64) < limit / 4
        {
            inequalities.extend(images(ledger, fact)?);
        }
    }
    facets.sort();
    inequalities.sort();
    Ok(Found {
        complete,
        inequalities,
        provenance: origins().map(provenance).collect(),
        vertex_orbits: partition(origins().map(|origin| origin.orbit), ledger.orbits.len()),
        facet_orbits: partition(facets.iter().map(|&(_, orbit)| orbit), ledger.facts.len()),
        polytope: Polytope {
            dimension: space.dimension(),
            vertices: order.iter().map(|&index| points[index].to_vec()).collect(),
            facets: facets.into_iter().map(|(facet, _)| facet).collect(),
            equations: equations_of(space),
        },
    })
}

fn images<T>(ledger: &Ledger<T>, fact: &Fact<T>) -> Result<Vec<Inequality>, PolytopeError> {
    let space = &ledger.setting.space;
    let inequality = |ray| {
        let normal = space.short_direction(&ray);
        let offset = space
            .convert(&ray, &ray, &fact.support, &normal)
            .ok_or_else(|| {
                PolytopeError::Inconsistent(format!(
                    "no lattice point has the support of direction {normal}"
                ))
            })?;
        Ok(Inequality::new(&normal, offset))
    };
    ledger
        .group
        .orbit(&fact.ray)
        .into_iter()
        .map(inequality)
        .collect()
}

/// The positions that share a label, for labels below `count`.
fn partition(labels: impl Iterator<Item = usize>, count: usize) -> Vec<Vec<usize>> {
    let mut parts = vec![Vec::new(); count];
    for (position, label) in labels.enumerate() {
        parts[label].push(position);
    }
    parts.retain(|part| !part.is_empty());
    parts.sort();
    parts
}

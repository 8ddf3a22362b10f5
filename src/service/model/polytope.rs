//! What a polytope search is asked, how far it has come, and what it finds.

use dashu_int::IBig;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::ToSchema;
use uuid::Uuid;

use super::answer::Options;
use crate::engine::polytope::{self, Found, Polytope};

#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
pub struct Budget {
    pub max_seconds: Option<f64>,
    pub max_queries: Option<u64>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct PolytopeSpec {
    /// Those of the search's queries, where readers of any job's queries look for them.
    #[serde(flatten)]
    pub options: Options,
    #[serde(flatten)]
    pub budget: Budget,
    /// `None` takes over those of the last search.
    pub symmetries: Option<Vec<Vec<usize>>>,
}

/// How far a polytope search has come.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct SearchProgress {
    pub vertices: usize,
    pub vertex_orbits: usize,
    /// Orbits whose neighbours are all known. The search is complete when all are closed.
    pub closed_orbits: usize,
    /// Orbits that wait for more precision, or on an undecided query.
    pub postponed_orbits: usize,
    /// Directions that this search has tracked, postponed ones included.
    pub queries: u64,
    /// The generators in use, all verified.
    pub symmetries: Vec<Vec<usize>>,
}

/// What a deduced answer rests on, beside the polytope's equations.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Grounds {
    /// The direction is a positive combination of theirs.
    Queries(Vec<Uuid>),
    /// The search that found the complete polytope.
    Polytope(Uuid),
}

impl Grounds {
    pub fn ids(&self) -> &[Uuid] {
        match self {
            Self::Queries(queries) => queries,
            Self::Polytope(search) => std::slice::from_ref(search),
        }
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    Complete,
    MaxSeconds,
    MaxQueries,
    /// All that is left hangs on undecided queries, or on a vertex with too many facets.
    Undecided,
}

#[derive(Serialize, Deserialize, ToSchema)]
pub struct PolytopeResult {
    /// True only if the oracle has confirmed every facet.
    pub complete: bool,
    pub ending: Ending,
    /// That of the whole polytope, also when it is not complete.
    pub dimension: usize,
    /// In lexicographic order.
    pub vertices: Vec<Vec<i64>>,
    /// normal · x ≤ offset.
    pub facets: Vec<Constraint>,
    /// normal · x = offset.
    pub equations: Vec<Constraint>,
    /// Unless complete: further valid inequalities, which are not known to be facets.
    pub inequalities: Vec<Constraint>,
    pub lattice_point_count: Option<u64>,
    /// Why `lattice_point_count` is null.
    pub lattice_point_reason: Option<String>,
    /// One for each vertex, in the same order.
    pub vertex_queries: Vec<VertexQuery>,
    /// Under the symmetries, as indices into `vertices`.
    pub vertex_orbits: Vec<Vec<usize>>,
    /// Under the symmetries, as indices into `facets`.
    pub facet_orbits: Vec<Vec<usize>>,
}

/// Integers of any length.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Constraint {
    #[schema(value_type = Vec<i64>)]
    normal: Box<RawValue>,
    #[schema(value_type = i64)]
    offset: Box<RawValue>,
}

/// The query that showed a vertex.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct VertexQuery {
    query: Uuid,
    /// If it showed a symmetric one: entry i of this vertex is entry `permutation[i]` of that.
    #[serde(skip_serializing_if = "Option::is_none")]
    permutation: Option<Vec<usize>>,
}

impl Constraint {
    fn new(row: &polytope::Inequality) -> Self {
        let json = |text| RawValue::from_string(text).expect("integers are JSON");
        let entries: Vec<_> = row.normal.iter().map(IBig::to_string).collect();
        Self {
            normal: json(format!("[{}]", entries.join(","))),
            offset: json(row.offset.to_string()),
        }
    }

    fn read(&self) -> Option<polytope::Inequality> {
        let entries = self.normal.get().trim_matches(['[', ']']).split(',');
        Some(polytope::Inequality {
            normal: entries
                .map(|entry| entry.parse().ok())
                .collect::<Option<_>>()?,
            offset: self.offset.get().parse().ok()?,
        })
    }
}

impl PolytopeResult {
    /// `count` is that of the lattice points, or why there is none.
    pub fn new(found: Found<Uuid>, ending: Ending, count: Result<u64, String>) -> Self {
        let constraints =
            |rows: &[polytope::Inequality]| rows.iter().map(Constraint::new).collect();
        let queries = found.provenance.into_iter().map(|origin| VertexQuery {
            query: origin.tag,
            permutation: origin.permutation,
        });
        Self {
            complete: found.complete,
            ending,
            dimension: found.polytope.dimension,
            facets: constraints(&found.polytope.facets),
            equations: constraints(&found.polytope.equations),
            inequalities: constraints(&found.inequalities),
            vertices: found.polytope.vertices,
            lattice_point_count: count.as_ref().ok().copied(),
            lattice_point_reason: count.err(),
            vertex_queries: queries.collect(),
            vertex_orbits: found.vertex_orbits,
            facet_orbits: found.facet_orbits,
        }
    }

    /// None if the stored numbers cannot be read.
    pub fn into_polytope(self) -> Option<Polytope> {
        let rows = |all: &[Constraint]| all.iter().map(Constraint::read).collect::<Option<_>>();
        Some(Polytope {
            dimension: self.dimension,
            facets: rows(&self.facets)?,
            equations: rows(&self.equations)?,
            vertices: self.vertices,
        })
    }
}

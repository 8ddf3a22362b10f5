//! Finding the stored answers that a new one contradicts, at a cost that does not grow with them.
//!
//! An answer is checked against the distinct known vertices, which are few and kept in memory,
//! and against the cited answers on its ray, which an index finds. Only an answer that shows a
//! new vertex needs a pass over all rays.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::num::NonZeroUsize;

use lru::LruCache;
use sqlx::sqlite::SqliteRow;
use sqlx::types::Json;
use sqlx::{Row, SqliteConnection};
use uuid::Uuid;

use super::inference::Inference;
use super::{Result, StoreError, read_direction};
use crate::engine::oracle::ledger::Claim;
use crate::service::model::{Options, QueryResult};

const LEDGERS_KEPT: NonZeroUsize = NonZeroUsize::new(16).unwrap();
/// Coordinates of claims that a ledger keeps for its passes. Claims past that are read each time.
const COORDINATES_KEPT: usize = 1 << 20;
/// What a claim takes beside its coordinates, in the same unit.
const CLAIM_OVERHEAD: usize = 12;
const CLAIMS_PER_READ: u32 = 4096;

/// The ledgers of the subjects in use. They only mirror the database, so any may be dropped.
pub struct Ledgers(LruCache<i64, Ledger>);

impl Default for Ledgers {
    fn default() -> Self {
        Self(LruCache::new(LEDGERS_KEPT))
    }
}

impl Ledgers {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn forget(&mut self, subject: i64) {
        self.0.pop(&subject);
    }

    pub async fn open(
        &mut self,
        connection: &mut SqliteConnection,
        subject: i64,
        degree: u64,
    ) -> Result<&mut Ledger> {
        let ledger = match self.0.pop(&subject) {
            Some(ledger) => ledger,
            None => Ledger {
                subject,
                degree,
                vertices: distinct_vertices(connection, subject).await?,
                claims: Vec::new(),
                claims_through: 0,
                inference: None,
            },
        };
        Ok(self.0.get_or_insert_mut(subject, || ledger))
    }
}

pub struct Ledger {
    subject: i64,
    degree: u64,
    vertices: HashSet<Vec<u32>>,
    /// The cited answers with keys up to `claims_through`.
    claims: Vec<Claim>,
    claims_through: i64,
    inference: Option<Inference>,
}

impl Ledger {
    /// Made when first needed.
    pub async fn inference(&mut self, connection: &mut SqliteConnection) -> Result<&mut Inference> {
        let inference = match self.inference.take() {
            Some(inference) => inference,
            None => Inference::open(connection, self.subject, self.degree).await?,
        };
        Ok(self.inference.insert(inference))
    }

    /// Whether memory alone shows that no answer on another ray contradicts `claim`.
    pub fn accepts_at_once(&self, claim: &Claim) -> bool {
        claim
            .vertex()
            .is_none_or(|vertex| self.vertices.contains(vertex))
            && self
                .vertices
                .iter()
                .all(|vertex| claim.admits(vertex, self.degree))
    }

    /// Must be told of every answer that is cited.
    pub fn note(&mut self, claim: &Claim) {
        if let Some(vertex) = claim.vertex()
            && !self.vertices.contains(vertex)
        {
            self.vertices.insert(vertex.to_vec());
        }
    }

    /// Rays of stored answers that show a vertex against `claim`, or that do not admit its
    /// vertex: some if there are any, and at most `limit`.
    pub async fn rivals(
        &mut self,
        connection: &mut SqliteConnection,
        claim: &Claim,
        limit: usize,
    ) -> Result<BTreeSet<String>> {
        let mut rivals = BTreeSet::new();
        let against = self
            .vertices
            .iter()
            .filter(|vertex| !claim.admits(vertex, self.degree));
        let against: BTreeSet<String> = against.map(|vertex| vertex_to_text(vertex)).collect();
        for vertex in against {
            if rivals.len() >= limit {
                break;
            }
            let select = sqlx::query_scalar::<_, String>(
                "SELECT ray FROM answers INDEXED BY cited_by_vertex
                 WHERE cited = 1 AND subject = ? AND vertex = ? LIMIT ?",
            );
            let select = select
                .bind(self.subject)
                .bind(vertex)
                .bind((limit - rivals.len()) as i64);
            rivals.extend(select.fetch_all(&mut *connection).await?);
        }
        if let Some(vertex) = claim.vertex()
            && !self.vertices.contains(vertex)
        {
            let degree = self.degree;
            let check = |stored: &Claim| {
                if rivals.len() < limit && !stored.admits(vertex, degree) {
                    rivals.insert(stored.ray().to_string());
                }
            };
            let capacity = COORDINATES_KEPT / (vertex.len() + CLAIM_OVERHEAD);
            self.visit_claims(connection, capacity, check).await?;
        }
        Ok(rivals)
    }

    async fn visit_claims(
        &mut self,
        connection: &mut SqliteConnection,
        capacity: usize,
        mut visit: impl FnMut(&Claim),
    ) -> Result<()> {
        self.claims.iter().for_each(&mut visit);
        let mut after = self.claims_through;
        loop {
            let select = sqlx::query(
                "SELECT q.direction, a.result, a.key
                 FROM answers a INDEXED BY cited_in_order JOIN queries q ON q.key = a.query
                 WHERE a.cited = 1 AND a.subject = ? AND a.key > ? ORDER BY a.key LIMIT ?",
            );
            let select = select.bind(self.subject).bind(after).bind(CLAIMS_PER_READ);
            let rows = select.fetch_all(&mut *connection).await?;
            for row in &rows {
                let claim = read_claim(row)?;
                visit(&claim);
                after = row.try_get("key")?;
                if self.claims.len() < capacity {
                    self.claims.push(claim);
                    self.claims_through = after;
                }
            }
            if rows.len() < CLAIMS_PER_READ as usize {
                return Ok(());
            }
        }
    }
}

/// A cited answer, and how it was asked.
pub struct Precedent {
    /// `None` while it is being recorded.
    pub query: Option<Uuid>,
    pub claim: Claim,
    pub options: Options,
}

/// The cited answers on each of these rays.
pub async fn precedents(
    connection: &mut SqliteConnection,
    subject: i64,
    rays: HashSet<&str>,
) -> Result<HashMap<String, Vec<Precedent>>> {
    let select = sqlx::query(
        "SELECT q.direction, a.result, a.ray, q.id, j.spec
         FROM json_each(?) wanted
         CROSS JOIN answers a INDEXED BY cited_by_ray
            ON a.cited = 1 AND a.subject = ? AND a.ray = wanted.value
         JOIN queries q ON q.key = a.query JOIN jobs j ON j.key = q.job",
    );
    let mut found = HashMap::<_, Vec<_>>::new();
    for row in select
        .bind(Json(rays))
        .bind(subject)
        .fetch_all(connection)
        .await?
    {
        let Json(options) = row.try_get("spec")?;
        let claim = read_claim(&row)?;
        let on_ray = found.entry(row.try_get("ray")?).or_default();
        on_ray.push(Precedent {
            query: row.try_get("id")?,
            claim,
            options,
        });
    }
    Ok(found)
}

/// Hops through the index from one vertex to the next, past the answers that repeat it.
async fn distinct_vertices(
    connection: &mut SqliteConnection,
    subject: i64,
) -> Result<HashSet<Vec<u32>>> {
    let select = sqlx::query_scalar::<_, String>(
        "WITH RECURSIVE known (vertex) AS (
            SELECT ''
            UNION ALL
            SELECT (SELECT a.vertex FROM answers a INDEXED BY cited_by_vertex
                    WHERE a.cited = 1 AND a.subject = ? AND a.vertex > known.vertex
                    ORDER BY a.vertex LIMIT 1)
            FROM known WHERE vertex IS NOT NULL
         )
         SELECT vertex FROM known WHERE vertex > ''",
    );
    let texts = select.bind(subject).fetch_all(connection).await?;
    let vertices = texts
        .iter()
        .map(|text| text.split(',').map(str::parse).collect());
    let vertices: Result<_, std::num::ParseIntError> = vertices.collect();
    vertices.map_err(|_| StoreError::Unreadable("vertex"))
}

pub fn vertex_to_text(vertex: &[u32]) -> String {
    let entries: Vec<_> = vertex.iter().map(u32::to_string).collect();
    entries.join(",")
}

fn read_claim(row: &SqliteRow) -> Result<Claim> {
    let direction = read_direction(row.try_get("direction")?)?;
    let Json::<QueryResult>(result) = row.try_get("result")?;
    result
        .into_claim(&direction)
        .ok_or(StoreError::Unreadable("answer"))
}

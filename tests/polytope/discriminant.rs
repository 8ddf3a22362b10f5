//! Discriminants of ternary forms: large polytopes with a closed-form oracle.
//!
//! By Gelfand, Kapranov and Zelevinsky, a generic direction lifts the monomials to a triangulation,
//! and the vertex's entry at a monomial is the area of its triangles, less the length of its
//! boundary edges, plus 1 at a corner. Quartics give 15 coordinates, dimension 12 and the group S3.

use std::time::Instant;

use newton_oracle::engine::control::Control;
use newton_oracle::engine::polytope::{Answer, Equation, LATTICE_WORK, Need, Question, Search};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::oracle::{drive, value};

struct Discriminant {
    order: i64,
    monomials: Vec<[i64; 3]>,
    /// Counter-clockwise.
    triangles: Vec<[usize; 3]>,
    nudge: Vec<i128>,
}

impl Discriminant {
    fn new(order: i64) -> Self {
        let row = |i| (0..=order - i).map(move |j| [i, j, order - i - j]);
        let monomials: Vec<[i64; 3]> = (0..=order).flat_map(row).collect();
        let mut random = ChaCha8Rng::seed_from_u64(3);
        let nudge = monomials.iter().map(|_| random.next_u32().into()).collect();
        let count = monomials.len();
        let mut this = Self {
            order,
            monomials,
            triangles: Vec::new(),
            nudge,
        };
        let triples = (0..count)
            .flat_map(|a| (a..count).flat_map(move |b| (a..count).map(move |c| [a, b, c])));
        this.triangles = triples
            .filter(|&[a, b, c]| this.area(a, b, c) > 0)
            .collect();
        this
    }

    fn area(&self, a: usize, b: usize, c: usize) -> i64 {
        let [a, b, c] = [a, b, c].map(|i| self.monomials[i]);
        (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    }

    fn search(&self) -> Search<usize> {
        let degree = 3 * (self.order - 1).pow(2);
        let weight = |axis: usize| Equation {
            normal: self
                .monomials
                .iter()
                .map(|monomial| monomial[axis])
                .collect(),
            offset: degree * self.order / 3,
        };
        let symmetry = |axes: [usize; 3]| -> Vec<usize> {
            let position =
                |m: &[i64; 3]| self.monomials.iter().position(|x| *x == axes.map(|i| m[i]));
            self.monomials.iter().filter_map(position).collect()
        };
        let symmetries = [[1, 0, 2], [1, 2, 0]].map(symmetry);
        Search::new(
            self.monomials.len(),
            degree as u64,
            &[0, 1, 2].map(weight),
            &symmetries,
        )
        .unwrap()
    }

    fn vertex(&self, heights: &[i128]) -> Vec<i64> {
        let mut vertex: Vec<i64> = self
            .monomials
            .iter()
            .map(|m| m.contains(&self.order).into())
            .collect();
        for &[a, b, c] in &self.triangles {
            let area = self.area(a, b, c);
            let is_below = |p: usize| {
                let shares = [
                    (self.area(p, b, c), a),
                    (self.area(a, p, c), b),
                    (self.area(a, b, p), c),
                ];
                let plane: i128 = shares
                    .iter()
                    .map(|&(share, i)| i128::from(share) * heights[i])
                    .sum();
                i128::from(area) * heights[p] <= plane
            };
            if !(0..heights.len()).all(is_below) {
                continue;
            }
            for (from, to) in [(a, b), (b, c), (c, a)] {
                vertex[from] += area;
                let (x, y) = (self.monomials[from], self.monomials[to]);
                if let Some(side) = (0..3).find(|&axis| x[axis] == 0 && y[axis] == 0) {
                    let length = (x[(side + 1) % 3] - y[(side + 1) % 3]).abs();
                    vertex[from] -= length;
                    vertex[to] -= length;
                }
            }
        }
        vertex
    }

    /// The face is a vertex exactly when opposite nudges lead to the same one.
    fn reply(&self, question: &Question) -> Answer {
        let [vertex, opposite] = [1, -1].map(|sign| {
            let entries = question.direction.iter().zip(&self.nudge);
            let heights =
                entries.map(|(w, nudge)| (i128::try_from(w).unwrap() << 50) + sign * nudge);
            self.vertex(&heights.collect::<Vec<_>>())
        });
        let support = value(&question.direction, &vertex);
        if vertex == opposite {
            Answer::Vertex { support, vertex }
        } else {
            Answer::Support {
                support,
                vertex: (question.need == Need::Vertex).then_some(vertex),
            }
        }
    }
}

#[test]
fn the_cubic_discriminant_has_133_vertices() {
    let (cubic, control) = (Discriminant::new(3), Control::default());
    let mut search = cubic.search();
    drive(&mut search, 8, usize::MAX, |question| cubic.reply(question)).unwrap();
    let found = search.result(&control).unwrap();
    assert!(found.complete);
    assert_eq!(
        (found.polytope.dimension, found.polytope.vertices.len()),
        (7, 133)
    );
    // The discriminant has 2,040 terms.
    assert!(
        found
            .polytope
            .count_lattice_points(LATTICE_WORK, &control)
            .unwrap()
            >= 2040
    );
}

#[test]
fn a_third_of_the_first_questions_on_the_quartic_discriminant_find_an_orbit() {
    let quartic = Discriminant::new(4);
    let mut search = quartic.search();
    drive(&mut search, 32, 300, |question| quartic.reply(question)).unwrap();
    assert!(
        search.progress().vertex_orbits > 100,
        "{:?}",
        search.progress()
    );
}

#[test]
#[ignore = "needs a release build and a minute"]
fn the_quartic_discriminant_is_completed() {
    let quartic = Discriminant::new(4);
    let (mut search, start) = (quartic.search(), Instant::now());
    let log = drive(&mut search, 32, usize::MAX, |question| {
        quartic.reply(question)
    })
    .unwrap();
    let found = search.result(&Control::default()).unwrap();
    println!("{:?} in {:?}", search.progress(), start.elapsed());
    let vertices_after = |answers| {
        found
            .provenance
            .iter()
            .filter(|shown| shown.tag < answers)
            .count()
    };
    for answers in (1000..log.len()).step_by(1000) {
        println!("{answers} answers: {} vertices", vertices_after(answers));
    }
    assert!(found.complete && vertices_after(3000) > 5000);

    let (mut replayed, start) = (quartic.search(), Instant::now());
    for (tag, (question, answer)) in log.iter().enumerate() {
        replayed.record(&question.direction, answer, tag).unwrap();
    }
    println!("replayed in {:?}", start.elapsed());
    assert_eq!(replayed.progress().vertices, found.polytope.vertices.len());

    let mut random = ChaCha8Rng::seed_from_u64(4);
    for _ in 0..5000 {
        let heights: Vec<i128> = quartic
            .nudge
            .iter()
            .map(|_| random.next_u64().into())
            .collect();
        assert!(
            found
                .polytope
                .vertices
                .binary_search(&quartic.vertex(&heights))
                .is_ok()
        );
    }
}

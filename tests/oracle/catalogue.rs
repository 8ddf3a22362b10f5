//! Every kind of hypersurface, in directions on, near and away from the walls of its normal fan.

use newton_oracle::engine::arith::random::Random;
use newton_oracle::engine::control::Control;
use newton_oracle::engine::oracle::{Answer, Kind, QueryOptions};

use crate::systems::{KnownHypersurface, directions, hypersurfaces};
use crate::{seeded, try_register};

fn dot(a: &[i64], b: &[i64]) -> i64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn exact_answer(case: &KnownHypersurface, direction: &[i64]) -> Answer {
    let support = case
        .vertices
        .iter()
        .map(|vertex| dot(vertex, direction))
        .max()
        .unwrap();
    let face: Vec<_> = case
        .vertices
        .iter()
        .filter(|vertex| dot(vertex, direction) == support)
        .collect();
    let least = (0..direction.len()).map(|i| face.iter().map(|vertex| vertex[i]).min().unwrap());
    let highest: i64 = face.iter().map(|vertex| vertex.iter().sum()).max().unwrap();
    let beta = least
        .chain([case.degree as i64 - highest])
        .map(|count| count as u32)
        .collect();
    let kind = match face.len() {
        1 => Kind::Vertex,
        count if count == case.vertices.len() => Kind::EntirePolytope,
        _ => Kind::Face,
    };
    Answer {
        kind,
        beta: (kind != Kind::EntirePolytope).then_some(beta),
        support: Some(support.into()),
        vertex: None,
        reason: None,
    }
}

fn probing_directions(n: usize, random: &mut Random) -> Vec<Vec<i64>> {
    let mut draw = |spread: u64| -> Vec<i64> {
        (0..n)
            .map(|_| random.below(2 * spread + 1) as i64 - spread as i64)
            .collect()
    };
    let mut chosen = vec![
        vec![0; n],
        vec![1; n],
        vec![-1; n],
        draw(1),
        draw(1),
        draw(2),
        draw(5),
        draw(5),
    ];
    let near_wall = chosen[3]
        .iter()
        .zip(draw(1))
        .map(|(lead, rest)| 1_000_000 * lead + rest)
        .collect();
    chosen.push(near_wall);
    chosen
}

fn check(part: usize) {
    for (index, case) in hypersurfaces()
        .iter()
        .enumerate()
        .filter(|(index, _)| index % 4 == part)
    {
        let seed = index as u64;
        let hypersurface = try_register(&seeded(case.source.clone(), seed)).unwrap();
        assert_eq!(hypersurface.degree(), case.degree, "{}", case.name);
        let asked = probing_directions(case.vertices[0].len(), &mut Random::new(seed, 0));
        let reports = hypersurface
            .answer(
                &directions(&asked),
                &QueryOptions::default(),
                &Control::default(),
            )
            .unwrap();
        for (direction, report) in asked.iter().zip(reports) {
            assert_eq!(
                report.answer,
                exact_answer(case, direction),
                "{} at {direction:?}",
                case.name
            );
        }
    }
}

#[test]
fn the_first_quarter_of_the_catalogue_is_answered_exactly() {
    check(0);
}

#[test]
fn the_second_quarter_of_the_catalogue_is_answered_exactly() {
    check(1);
}

#[test]
fn the_third_quarter_of_the_catalogue_is_answered_exactly() {
    check(2);
}

#[test]
fn the_last_quarter_of_the_catalogue_is_answered_exactly() {
    check(3);
}

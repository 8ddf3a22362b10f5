//! Moving a direction to where an unknown vertex is likely to be the highest.
//!
//! There its known neighbours compete, and none is far ahead. Exact ties are avoided, since they
//! foretell a large face. This only chooses questions; no result rests on it.

use crate::engine::polytope::cloud::Cloud;

/// Only this many vertices, the highest at the start, are compared.
const NEARBY: usize = 256;
const MOVES: usize = 10;
/// Each tie among the leaders adds this share to a direction's score.
const TIE_PENALTY: f64 = 0.5;

/// Changes one entry at a time by one, within `reach`. Returns the work spent.
pub(super) fn approach_crowd(entries: &mut [i64], cloud: &Cloud, rivals: usize, reach: i64) -> u64 {
    let (points, n) = (&cloud.points, entries.len());
    if points.len() <= 2 * rivals {
        return 0;
    }
    let height = |point: &[i64]| -> i64 { point.iter().zip(&*entries).map(|(x, w)| x * w).sum() };
    let mut nearby: Vec<(i64, &[i64])> = points.iter().map(|p| (height(p), &p[..])).collect();
    let mean = |sum: i64| sum as f64 / points.len() as f64;
    let centre: Vec<f64> = (0..n)
        .map(|i| mean(points.iter().map(|point| point[i]).sum()))
        .collect();
    let mut middle = mean(nearby.iter().map(|(height, _)| height).sum());
    if nearby.len() > NEARBY {
        nearby.select_nth_unstable_by_key(NEARBY, |&(height, _)| -height);
        nearby.truncate(NEARBY);
    }
    for _ in 0..MOVES {
        let steps = (0..n).flat_map(|i| [(i, 1), (i, -1)]);
        let steps = steps.filter(|&(i, by)| (entries[i] + by).abs() <= reach);
        let scored = [(0, 0)].into_iter().chain(steps).map(|(i, by)| {
            let heights = nearby.iter().map(|(height, point)| height + by * point[i]);
            let middle = middle + by as f64 * centre[i];
            (score(heights.collect(), middle, rivals), i, by)
        });
        let Some((_, i, by @ (1 | -1))) = scored.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            break;
        };
        entries[i] += by;
        middle += by as f64 * centre[i];
        for (height, point) in &mut nearby {
            *height += by * point[i];
        }
    }
    (2 * n * (points.len() + 4 * MOVES * nearby.len())) as u64
}

/// The lead of the highest vertex over its rivals, against its lead over the `middle`.
fn score(mut heights: Vec<i64>, middle: f64, rivals: usize) -> f64 {
    let last = rivals.min(heights.len() - 1);
    heights.select_nth_unstable_by_key(last, |&height| -height);
    let leaders = &mut heights[..=last];
    leaders.sort_unstable();
    let highest = leaders[last];
    let lead: i64 = leaders.iter().map(|height| highest - height).sum();
    let ties = leaders.windows(2).filter(|pair| pair[0] == pair[1]).count();
    let scale = (highest as f64 - middle).max(f64::EPSILON);
    (lead + 1) as f64 / scale * (1.0 + TIE_PENALTY * ties as f64)
}

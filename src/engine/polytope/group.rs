//! A group of coordinate permutations, listed in full.

use std::collections::HashSet;
use std::sync::Arc;

use super::error::PolytopeError;
use super::space::Space;
use super::vector::Vector;

/// Each look-up of a direction tries every element. This admits all permutations of 8 things.
const MAX_ORDER: usize = 50_000;
const MAX_ENTRIES: usize = 20_000_000;

/// Element `p` maps x to the vector with entries `x[p[i]]`. Element 0 is the identity.
pub(super) struct Group {
    pub elements: Vec<Arc<[u16]>>,
}

impl Group {
    pub fn generate(space: &Space, generators: &[Vec<usize>]) -> Result<Self, PolytopeError> {
        let coordinates = space.coordinates();
        let limit = MAX_ORDER.min(MAX_ENTRIES / coordinates.max(1));
        let identity: Arc<[u16]> = (0..coordinates as u16).collect();
        let mut seen = HashSet::from([identity.clone()]);
        let mut elements = vec![identity];
        let mut needed: Vec<Vec<u16>> = Vec::new();
        for (index, generator) in generators.iter().enumerate() {
            let mut sorted = generator.clone();
            sorted.sort_unstable();
            if !sorted.into_iter().eq(0..coordinates) {
                return Err(PolytopeError::NotAPermutation { index, coordinates });
            }
            let generator: Vec<u16> = generator.iter().map(|&i| i as u16).collect();
            // Each generator that is kept at least doubles the group, so few are.
            if seen.contains(generator.as_slice()) {
                continue;
            }
            if !preserves(space, &generator) {
                return Err(PolytopeError::FalseSymmetry { index });
            }
            needed.push(generator);
            let mut done = 0;
            while done < elements.len() {
                for generator in &needed {
                    let product: Arc<[u16]> = gather(&elements[done], generator).into();
                    if seen.insert(product.clone()) {
                        elements.push(product);
                    }
                }
                if elements.len() > limit {
                    return Err(PolytopeError::GroupTooLarge { limit });
                }
                done += 1;
            }
        }
        Ok(Self { elements })
    }

    /// The least image, which names the orbit, and an element that gives it.
    pub fn least_image(&self, vector: &Vector) -> (Vector, &[u16]) {
        let element = match vector {
            Vector::Small(entries) => self.least(entries),
            Vector::Big(entries) => self.least(entries),
        };
        (vector.gathered(element), element)
    }

    fn least<T: Ord>(&self, entries: &[T]) -> &[u16] {
        let entry = |&i: &u16| &entries[usize::from(i)];
        self.elements[1..]
            .iter()
            .fold(&self.elements[0], |best, other| {
                let smaller = other.iter().map(entry).lt(best.iter().map(entry));
                if smaller { other } else { best }
            })
    }

    pub fn orbit(&self, vector: &Vector) -> Vec<Vector> {
        let mut images: Vec<Vector> = self.elements.iter().map(|p| vector.gathered(p)).collect();
        images.sort();
        images.dedup();
        images
    }
}

pub(super) fn gather<T: Copy>(entries: &[T], element: &[u16]) -> Vec<T> {
    element.iter().map(|&i| entries[usize::from(i)]).collect()
}

pub(super) fn inverse(element: &[u16]) -> Vec<u16> {
    let mut inverse = vec![0; element.len()];
    for (position, &source) in element.iter().enumerate() {
        inverse[usize::from(source)] = position as u16;
    }
    inverse
}

fn preserves(space: &Space, element: &[u16]) -> bool {
    space.normals.iter().all(|normal| {
        let image = normal.gathered(element);
        space.ray(&image).is_zero() && image.dot(&space.origin) == normal.dot(&space.origin)
    })
}

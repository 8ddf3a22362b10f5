//! The chain rule as flat lists: each slot in turn becomes a weighted sum of other slots.

use std::ops::Range;

/// One summand. Weight `2 t` is the derivative of term `t` by its right operand, and `2 t + 1` that
/// by its left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub weight: u32,
    pub source: u32,
    /// The weight is a power of two, up to its sign.
    pub is_plain: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Target {
    pub slot: u32,
    /// The plain links come first, and end here.
    pub split: u32,
    pub links: Range<u32>,
}

#[derive(Debug, Default)]
pub(super) struct Sweep {
    pub targets: Vec<Target>,
    /// The weight and the source of each link.
    pub links: Vec<[u32; 2]>,
}

impl Sweep {
    pub fn push(&mut self, slot: usize, links: &[Link]) {
        let start = self.links.len() as u32;
        let mut append = |is_plain: bool| {
            let chosen = links.iter().filter(|link| link.is_plain == is_plain);
            self.links
                .extend(chosen.map(|link| [link.weight, link.source]));
            self.links.len() as u32
        };
        let (split, end) = (append(true), append(false));
        self.targets.push(Target {
            slot: slot as u32,
            split,
            links: start..end,
        });
    }

    /// The adjoints of all slots that lead to `roots` and that are `wanted`. A root is a target
    /// only if `is_seeded`; otherwise the caller sets it.
    pub fn transposed(&self, roots: &[usize], wanted: &[bool], is_seeded: bool) -> Self {
        let mut waiting = std::collections::BTreeMap::<usize, Vec<Link>>::new();
        for &root in roots.iter().filter(|&&root| wanted[root]) {
            waiting.entry(root).or_default();
        }
        let mut reverse = Self::default();
        while let Some((slot, links)) = waiting.pop_last() {
            if is_seeded || !links.is_empty() {
                reverse.push(slot, &links);
            }
            let place = self
                .targets
                .binary_search_by_key(&(slot as u32), |target| target.slot);
            let Ok(target) = place.map(|place| &self.targets[place]) else {
                continue;
            };
            for index in target.links.clone() {
                let [weight, source] = self.links[index as usize];
                if wanted[source as usize] {
                    waiting.entry(source as usize).or_default().push(Link {
                        weight,
                        source: slot as u32,
                        is_plain: index < target.split,
                    });
                }
            }
        }
        reverse
    }
}

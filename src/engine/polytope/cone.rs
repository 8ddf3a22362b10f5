//! The double description method: a cone's generators, kept up to date as half-spaces cut it.
//!
//! Adjacency is the combinatorial test of Fukuda and Prodon, "Double description method revisited".

use dashu_int::IBig;

use super::vector::Vector;
use crate::engine::control::{Cancelled, Control};

pub(super) struct Ray {
    pub vector: Vector,
    /// The caller's mark; a new ray starts without it.
    pub examined: bool,
}

pub(super) struct Cone {
    /// A basis of the largest linear space inside the cone.
    pub lines: Vec<Vector>,
    /// The extreme rays modulo `lines`, oldest first.
    pub rays: Vec<Ray>,
    /// Roughly the machine operations spent so far.
    pub work: u64,
    /// For each ray, `words` words with a bit for each cut that is zero on it.
    tight: Vec<u64>,
    words: usize,
    cuts: usize,
    dimension: usize,
}

impl Cone {
    /// The linear space with this basis.
    pub fn whole(basis: Vec<Vector>) -> Self {
        Self {
            dimension: basis.len(),
            lines: basis,
            rays: Vec::new(),
            work: 0,
            tight: Vec::new(),
            words: 1,
            cuts: 0,
        }
    }

    /// Keeps the part where `normal` is not negative. Cancelling leaves the cone as it was.
    pub fn cut(&mut self, normal: &Vector, control: &Control) -> Result<(), Cancelled> {
        if self.cuts == 64 * self.words {
            let rows = self.tight.chunks(self.words);
            self.tight = rows
                .flat_map(|row| row.iter().copied().chain([0]))
                .collect();
            self.words += 1;
        }
        let values: Vec<IBig> = self.rays.iter().map(|ray| ray.vector.dot(normal)).collect();
        self.work += 30 * (values.len() + self.lines.len()) as u64;
        if let Some(index) = self
            .lines
            .iter()
            .position(|line| !line.dot(normal).is_zero())
        {
            self.halve_line(index, normal, &values);
        } else if values.iter().any(|value| *value < IBig::ZERO) {
            self.replace_rays(&values, control)?;
        } else {
            return Ok(());
        }
        self.cuts += 1;
        Ok(())
    }

    /// Half of the line becomes a ray, and all other generators slide along it into the hyperplane.
    fn halve_line(&mut self, index: usize, normal: &Vector, values: &[IBig]) {
        let mut half = self.lines.remove(index);
        if half.dot(normal) < IBig::ZERO {
            half = half.negated();
        }
        let height = half.dot(normal);
        for line in &mut self.lines {
            let value = line.dot(normal);
            if !value.is_zero() {
                *line = Vector::cross(&height, line, &value, &half);
            }
        }
        let rows = self.tight.chunks_mut(self.words);
        for ((ray, value), row) in self.rays.iter_mut().zip(values).zip(rows) {
            if !value.is_zero() {
                *ray = Ray::new(Vector::cross(&height, &ray.vector, value, &half));
            }
            set_bit(row, self.cuts);
        }
        let mut row = vec![0; self.words];
        (0..self.cuts).for_each(|cut| set_bit(&mut row, cut));
        self.tight.extend(row);
        self.rays.push(Ray::new(half));
    }

    fn replace_rays(&mut self, values: &[IBig], control: &Control) -> Result<(), Cancelled> {
        let words = self.words;
        let needed = (self.dimension - self.lines.len()).saturating_sub(2) as u32;
        let row = |ray: usize| &self.tight[ray * words..][..words];
        let (mut born, mut born_tight) = (Vec::new(), Vec::new());
        let (mut close, mut shared) = (Vec::new(), Vec::new());
        for outside in (0..values.len()).filter(|&ray| values[ray] < IBig::ZERO) {
            control.check()?;
            // Only a ray that shares enough cuts can be adjacent, or show that another is not.
            let own = row(outside);
            close.clear();
            shared.clear();
            for (ray, other) in self.tight.chunks_exact(words).enumerate() {
                let common = own.iter().zip(other).map(|(a, b)| a & b);
                if common.clone().map(u64::count_ones).sum::<u32>() >= needed && ray != outside {
                    close.push(ray);
                    shared.extend(common);
                }
            }
            self.work += (words * (3 * values.len() + close.len() * close.len() / 4)) as u64;
            for (position, (&inside, edge)) in close.iter().zip(shared.chunks(words)).enumerate() {
                let covers = |(third, cuts): (usize, &[u64])| {
                    third != position && edge.iter().zip(cuts).all(|(a, b)| a & !b == 0)
                };
                if values[inside] <= IBig::ZERO || shared.chunks(words).enumerate().any(covers) {
                    continue;
                }
                born.push(Ray::new(Vector::cross(
                    &values[inside],
                    &self.rays[outside].vector,
                    &values[outside],
                    &self.rays[inside].vector,
                )));
                let start = born_tight.len();
                born_tight.extend_from_slice(edge);
                set_bit(&mut born_tight[start..], self.cuts);
            }
        }
        self.work += 400 * born.len() as u64;

        let mut kept = 0;
        for (ray, value) in values.iter().enumerate() {
            if *value >= IBig::ZERO {
                self.rays.swap(kept, ray);
                self.tight
                    .copy_within(ray * words..(ray + 1) * words, kept * words);
                if value.is_zero() {
                    set_bit(&mut self.tight[kept * words..], self.cuts);
                }
                kept += 1;
            }
        }
        self.rays.truncate(kept);
        self.rays.append(&mut born);
        self.tight.truncate(kept * words);
        self.tight.append(&mut born_tight);
        Ok(())
    }
}

impl Ray {
    fn new(vector: Vector) -> Self {
        Self {
            vector,
            examined: false,
        }
    }
}

fn set_bit(row: &mut [u64], bit: usize) {
    row[bit / 64] |= 1 << (bit % 64);
}

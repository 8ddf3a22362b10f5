//! A registered variety, and the document that it is stored and exported as.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use super::degeneration::Start;
use crate::engine::arith::C64;
use crate::engine::arith::big::Big;
use crate::engine::arith::random::Random;
use crate::engine::oracle::{Equation, Lineality, RegisterError, open_components};
use crate::engine::system::Source;
use crate::engine::track::{Failure, TrackerSettings};
use crate::engine::witness::{Component, Scale, Section, Slice, StoredComponent};

pub(super) const FORMAT: u32 = 1;

/// Affine forms, each with its constant last. The first m cut the components of dimension m.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Flag(pub Vec<Vec<C64>>);

impl Flag {
    pub fn random(forms: usize, coordinates: usize, random: &mut Random) -> Self {
        let form = |_| (0..=coordinates).map(|_| random.unit()).collect();
        Self((0..forms).map(form).collect())
    }

    pub fn slice(&self, dimension: usize) -> Slice {
        let split = |form: &Vec<C64>| {
            let mut row: Vec<Big> = form.iter().copied().map(Big::from_c64).collect();
            let offset = row.pop().unwrap_or_default();
            (row, offset)
        };
        let (rows, offsets) = self.0[..dimension].iter().map(split).unzip();
        Slice::new(rows, offsets)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct VarietyWitnessSet {
    pub(super) format: u32,
    pub(super) system: Source,
    pub(super) tracker: TrackerSettings,
    pub(super) seed: u64,
    pub(super) coordinates: Vec<String>,
    pub(super) slices: Flag,
    /// Those of the highest dimension first.
    pub(super) components: Vec<StoredComponent>,
    /// A basis of the directions whose scalings keep the variety.
    pub(super) lineality: Vec<Vec<i64>>,
    pub(super) scale: Scale,
    pub(super) warnings: Vec<String>,
}

impl VarietyWitnessSet {
    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub fn source(&self) -> &Source {
        &self.system
    }

    pub(super) fn open(&self) -> Result<Vec<Component>, RegisterError> {
        let n = self.coordinates.len();
        let components = open_components((self.format, FORMAT), &self.components, n)?;
        let is_moderate = |entry: &C64| (0.1..=10.0).contains(&entry.norm());
        let is_form = |form: &Vec<C64>| form.len() == n + 1 && form.iter().all(is_moderate);
        let fits = self.slices.0.iter().all(is_form)
            && self.lineality.iter().all(|row| row.len() == n)
            && components
                .iter()
                .all(|component| component.dimension <= self.slices.0.len());
        if !fits {
            return Err(RegisterError::flawed(
                "/slices",
                "its slices do not fit its coordinates and components",
            ));
        }
        Ok(components)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct VarietyComponent {
    pub dimension: usize,
    pub degree: usize,
    pub fiber_dimension: usize,
}

/// The part of an image outside the coordinate hyperplanes.
#[derive(Debug)]
pub struct Variety {
    pub(super) document: VarietyWitnessSet,
    pub(super) components: Vec<Component>,
    pub(super) sections: Vec<Section>,
    pub(super) lineality: Lineality,
    pub(super) registered: Arc<Start>,
    /// The witness points on the slices of later attempts, found when first needed.
    pub(super) fresh: Mutex<BTreeMap<u32, Result<Arc<Start>, Failure>>>,
}

impl Variety {
    /// Opens a document that we wrote ourselves.
    pub fn restore(document: &VarietyWitnessSet) -> Result<Self, RegisterError> {
        let (components, n) = (document.open()?, document.coordinates.len());
        let (mut sections, mut points) = (Vec::new(), Vec::new());
        let shares_section = |a: &Component, b: &Component| {
            Arc::ptr_eq(&a.incidence, &b.incidence) && a.dimension == b.dimension
        };
        for sheet in components.chunk_by(shares_section) {
            let own = sheet.iter().flat_map(|component| &component.points);
            points.extend(own.map(|point| (sections.len(), point.clone())));
            let slice = document.slices.slice(sheet[0].dimension);
            sections.push(Section::new(sheet[0].incidence.clone(), slice, false));
        }
        let equation = |normal: &Vec<i64>| Equation {
            normal: normal.clone(),
            offset: 0,
        };
        Ok(Self {
            registered: Arc::new(Start::new(vec![C64::ZERO; n], points)),
            lineality: Lineality::new(document.lineality.iter().map(equation).collect(), n),
            document: document.clone(),
            components,
            sections,
            fresh: Mutex::default(),
        })
    }

    pub fn export(&self) -> VarietyWitnessSet {
        self.document.clone()
    }

    pub fn coordinates(&self) -> &[String] {
        &self.document.coordinates
    }

    /// -1 if the variety is empty.
    pub fn dimension(&self) -> i64 {
        self.components
            .iter()
            .map(|component| component.dimension as i64)
            .max()
            .unwrap_or(-1)
    }

    /// Of the part of the highest dimension.
    pub fn degree(&self) -> usize {
        let top = self.dimension();
        self.components
            .iter()
            .filter(|component| component.dimension as i64 == top)
            .map(|component| component.points.len())
            .sum()
    }

    /// The paths of one degeneration: the degrees of all components.
    pub fn path_count(&self) -> usize {
        self.components
            .iter()
            .map(|component| component.points.len())
            .sum()
    }

    pub fn components(&self) -> Vec<VarietyComponent> {
        let describe = |component: &Component| VarietyComponent {
            dimension: component.dimension,
            degree: component.points.len(),
            fiber_dimension: component.fiber_dimension(),
        };
        self.components.iter().map(describe).collect()
    }

    /// A basis of the directions that can be added to any other without changing its membership.
    pub fn lineality(&self) -> &[Vec<i64>] {
        &self.document.lineality
    }

    pub fn warnings(&self) -> &[String] {
        &self.document.warnings
    }

    pub fn trace_residual(&self) -> f64 {
        self.components
            .iter()
            .map(|component| component.trace_residual)
            .fold(0.0, f64::max)
    }
}

//! A registered hypersurface with its polytope.

use std::collections::BTreeMap;

use newton_oracle::engine::arith::C64;
use newton_oracle::engine::control::Control;
use newton_oracle::engine::interpolate::{Coefficient, InterpolateError, Polynomial, interpolate};
use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::oracle::{Hypersurface, Registration};
use newton_oracle::engine::polytope::{LATTICE_WORK, Polytope};
use newton_oracle::engine::system::{Image, Source};

pub use crate::systems::strings;
use crate::systems::{mapped, zeros};

pub struct Problem {
    pub hypersurface: Hypersurface,
    pub vertices: Vec<Vec<i64>>,
    pub lattice_points: Vec<Vec<i64>>,
}

fn registration(source: Source) -> Registration {
    Registration {
        source,
        ..Registration::default()
    }
}

pub fn equation(variables: &[&str], text: &str) -> Registration {
    registration(zeros(variables, &[text]))
}

/// A plane curve with the parameter t.
pub fn curve(x: &str, y: &str) -> Registration {
    registration(mapped(zeros(&["t"], &[]), &[x, y]))
}

/// The same hypersurface from two copies of X, which are no parametrisation.
pub fn doubled(mut registration: Registration) -> Registration {
    let source = &mut registration.source;
    source.variables.push("sheet".into());
    source.equations.push("sheet^2 - 2".into());
    match &mut source.image {
        Image::Identity => source.image = Image::Eliminate(strings(&["sheet"])),
        Image::Eliminate(forgotten) => forgotten.push("sheet".into()),
        Image::Map { .. } => {}
    }
    registration
}

impl Problem {
    /// The polytope is the hull of `exponents`.
    pub fn new(registration: &Registration, exponents: &[impl AsRef<[i64]>]) -> Self {
        let control = &Control::default();
        let points: Vec<_> = exponents.iter().map(|e| e.as_ref().to_vec()).collect();
        let hull = Polytope::hull(&points, control).unwrap();
        let registered = Hypersurface::register(registration, &Limits::default(), control);
        Self {
            hypersurface: registered.unwrap(),
            lattice_points: hull
                .lattice_points(u64::MAX, LATTICE_WORK, control)
                .unwrap(),
            vertices: hull.vertices,
        }
    }

    pub fn solve_with(&self, control: &Control) -> Result<Polynomial, InterpolateError> {
        let (points, limits) = (&self.lattice_points, &Limits::default());
        let vertices = &self.vertices;
        interpolate(
            &self.hypersurface,
            points,
            vertices,
            limits,
            control,
            &|_| {},
        )
    }

    pub fn solve(&self) -> Result<Polynomial, InterpolateError> {
        self.solve_with(&Control::default())
    }
}

pub fn complex_terms(polynomial: &Polynomial) -> BTreeMap<Vec<u32>, C64> {
    let terms = polynomial.terms.iter();
    let terms = terms.map(|term| match term.coefficient {
        Coefficient::Complex(value) => (term.exponent.clone(), value),
        Coefficient::Integer(_) => panic!("{polynomial:?} claims to be exact"),
    });
    terms.collect()
}

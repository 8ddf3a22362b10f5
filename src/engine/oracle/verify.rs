//! Checks on the components of a witness set that comes from elsewhere.

use super::register::RegisterError;
use crate::engine::track::Tracker;
use crate::engine::witness::{Component, PointIndex, Section, Slice, StoredComponent};

/// An imported point must have this many correct bits.
const IMPORT_BITS: u32 = 32;

impl RegisterError {
    pub fn flawed(field: &str, message: impl std::fmt::Display) -> Self {
        Self::Invalid {
            pointer: format!("/witness_set{field}"),
            message: format!("the witness set is not valid: {message}"),
        }
    }

    /// Blames a fault of the input on the document that it came in.
    pub fn in_document(self) -> Self {
        match self {
            Self::Source(_) | Self::Invalid { .. } => Self::flawed("", self),
            other => other,
        }
    }
}

/// Checks the form of everything, but not the mathematics.
pub fn open_components(
    (format, readable): (u32, u32),
    stored: &[StoredComponent],
    coordinates: usize,
) -> Result<Vec<Component>, RegisterError> {
    if format != readable {
        return Err(RegisterError::flawed(
            "/format",
            format_args!("it has format {format}, and this version reads format {readable}"),
        ));
    }
    let mut components: Vec<Component> = Vec::new();
    for (index, own) in stored.iter().enumerate() {
        let mut component = own.open(coordinates).map_err(|message| {
            RegisterError::flawed(
                &format!("/components/{index}"),
                format_args!("in component {}, {message}", index + 1),
            )
        })?;
        if index > 0 && own.has_incidence_of(&stored[index - 1]) {
            component.incidence = components[index - 1].incidence.clone();
        }
        components.push(component);
    }
    Ok(components)
}

/// That the given points solve their own equations, and have exactly the computed images.
pub fn verify_points(
    computed: &[Component],
    given: &[Component],
    slice_for: impl Fn(usize) -> Slice,
    tracker: Tracker<'_>,
) -> Result<(), RegisterError> {
    let total = computed
        .iter()
        .map(|component| component.points.len())
        .sum();
    let (mut index, mut missing) = (PointIndex::new(IMPORT_BITS), vec![0i64; total]);
    for component in computed {
        for point in &component.points {
            missing[index.insert(component.incidence.image(point)).0] += 1;
        }
    }
    for (number, component) in given.iter().enumerate() {
        let pointer = format!("/components/{number}");
        let has_shape_of = |own: &Component| {
            own.dimension == component.dimension
                && own.incidence.hidden.len() >= component.incidence.hidden.len() / 2
        };
        if !computed.iter().any(has_shape_of) {
            return Err(RegisterError::flawed(
                &pointer,
                format_args!(
                    "component {} does not have the shape of any of its system's",
                    number + 1
                ),
            ));
        }
        let section = Section::new(
            component.incidence.clone(),
            slice_for(component.dimension),
            false,
        );
        let mut paths: Vec<_> = component
            .points
            .iter()
            .map(|point| section.refinement(point.clone(), IMPORT_BITS + 8))
            .collect();
        tracker.track(&section.tape, &mut paths)?;
        for (place, (point, path)) in component.points.iter().zip(&paths).enumerate() {
            let solves = path.failure().is_none()
                && point
                    .iter()
                    .zip(&path.point)
                    .all(|(given, refined)| given.agrees(refined, IMPORT_BITS));
            let known = index
                .find(component.incidence.image(point))
                .filter(|&known| solves && missing[known] > 0);
            let message = format_args!(
                "point {} of component {} is repeated, or is not where the image meets the slice",
                place + 1,
                number + 1
            );
            missing[known.ok_or_else(|| {
                RegisterError::flawed(&format!("{pointer}/points/{place}"), message)
            })?] -= 1;
        }
    }
    match missing.iter().sum::<i64>() {
        0 => Ok(()),
        count => Err(RegisterError::flawed(
            "/components",
            format_args!("it lacks {count} of its {total} points"),
        )),
    }
}

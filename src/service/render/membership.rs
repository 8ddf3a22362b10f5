//! The summary of a membership, as text.

use std::fmt::{self, Display, Formatter};

use super::text::{field, number, write_question, write_tracking};
use super::{Caption, Shown, exposed, one_line, tuple};
use crate::service::model::{MembershipResult, MembershipSpec, Query};

pub struct MembershipSummary<'a> {
    pub caption: Caption<'a>,
    pub query: &'a Query<MembershipResult>,
    pub result: &'a MembershipResult,
    pub spec: &'a MembershipSpec,
}

pub(super) fn verdict(result: &MembershipResult) -> &'static str {
    match result.member {
        Some(true) if result.claim().is_none() => "ruled out by no projection",
        Some(true) => "in the tropical variety",
        Some(false) => "not in the tropical variety",
        None => "undecided",
    }
}

impl Display for MembershipSummary<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self {
            caption,
            query,
            spec,
            ..
        } = self;
        field(f, "Membership", query.job.id)?;
        write_question(f, "Variety", caption, &spec.options)?;
        match &spec.procedure.monomial_change {
            Some(change) => {
                field(f, "Method", "projections")?;
                field(f, "Monomial change", tuple(change.matrix.iter().map(tuple)))?;
            }
            None => field(f, "Method", "degeneration")?,
        }
        writeln!(f)?;
        self.write_answer(f)?;

        let mut trackings = query.tracking.iter().flatten();
        for (index, projection) in self.result.projections.iter().flatten().enumerate() {
            let caption = Caption {
                name: None,
                coordinates: &projection.coordinates,
                direction: &projection.direction.join(","),
                result: Shown::Face(&projection.result),
            };
            let coordinates = tuple(caption.coordinates.iter().map(|name| one_line(name)));
            writeln!(f)?;
            field(f, &format!("Projection {index}"), coordinates)?;
            field(f, "Direction", caption.direction())?;
            field(f, "Exposes", exposed(&projection.result))?;
            if let Some(tracking) = trackings.next() {
                write_tracking(f, &caption, tracking)?;
            }
        }
        // Left only for a degeneration.
        trackings.try_for_each(|tracking| {
            writeln!(f)?;
            write_tracking(f, caption, tracking)
        })
    }
}

impl MembershipSummary<'_> {
    fn write_answer(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { query, result, .. } = self;
        field(f, "Answer", verdict(result))?;
        if let Some(detail) = &result.detail {
            field(f, "Reason", detail)?;
        }
        if let Some(note) = &result.note {
            field(f, "Note", note)?;
        }
        if let Some(count) = result.paths_in_torus {
            field(f, "Paths in the torus", count)?;
        }
        if let Some(point) = &result.initial_point {
            let (entries, error) = (
                tuple(point.coordinates.iter().copied().map(number)),
                point.error,
            );
            field(
                f,
                "Initial point",
                format!("{entries}, to a relative {error:.0e}"),
            )?;
        }
        if let Some(source) = query.follows_from {
            field(
                f,
                "Deduced",
                format!("from the membership {source}, without tracking"),
            )?;
        }
        query.corrections.iter().try_for_each(|correction| {
            let (time, earlier) = (
                &correction.corrected_at,
                verdict(&correction.earlier_result),
            );
            field(
                f,
                "Corrected",
                format!("{time}, from {earlier}. {}", correction.detail),
            )
        })
    }
}

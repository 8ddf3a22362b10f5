//! The paper's OracleCallSummary.

use std::fmt::{self, Display, Formatter};

use super::{Caption, Shown, exposed, one_line, tuple};
use crate::engine::arith::C64;
use crate::service::model::{Complex, Grounds, Options, PathFate, Query, QueryResult, Tracking};

pub struct TextSummary<'a> {
    pub caption: Caption<'a>,
    pub query: &'a Query,
    pub result: &'a QueryResult,
    pub options: Options,
}

pub(super) fn field(f: &mut Formatter<'_>, label: &str, value: impl Display) -> fmt::Result {
    writeln!(f, "{label:<19}{value}")
}

pub(super) fn number(z: Complex) -> String {
    let z = C64::from(z);
    if z.norm() < 1e5 {
        format!("{z:.6}")
    } else {
        format!("{z:.3e}")
    }
}

impl Display for TextSummary<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self {
            caption,
            query,
            result,
            options,
        } = self;
        field(f, "Oracle query", query.job.id)?;
        write_question(f, "Hypersurface", caption, options)?;
        writeln!(f)?;
        field(f, "Answer", exposed(result))?;
        if let Some(detail) = &result.detail {
            field(f, "Reason", detail)?;
        }
        if let Some(beta) = &result.beta {
            field(f, "Beta", tuple(beta))?;
        }
        if let Some(support) = &result.support {
            field(f, "Support", support)?;
        }
        if let Some(vertex) = &result.vertex {
            field(f, "A vertex of it", tuple(vertex))?;
        }
        if let Some(source) = query.follows_from {
            let sources = match &query.grounds {
                Some(Grounds::Polytope(search)) => format!("complete polytope {search}"),
                Some(Grounds::Queries(queries)) if queries.len() > 1 => {
                    let ids: Vec<_> = queries.iter().map(ToString::to_string).collect();
                    format!("queries {}", ids.join(", "))
                }
                _ => format!("query {source}"),
            };
            field(
                f,
                "Deduced",
                format!("from the {sources}, without tracking"),
            )?;
        }
        for correction in &query.corrections {
            let (time, earlier) = (
                &correction.corrected_at,
                exposed(&correction.earlier_result),
            );
            field(
                f,
                "Corrected",
                format!("{time}, from {earlier}. {}", correction.detail),
            )?;
        }
        if let Some(tracking) = &query.tracking {
            writeln!(f)?;
            write_tracking(f, caption, tracking)?;
        }
        Ok(())
    }
}

/// `label` says what the name is that of.
pub(super) fn write_question(
    f: &mut Formatter<'_>,
    label: &str,
    caption: &Caption<'_>,
    options: &Options,
) -> fmt::Result {
    if let Some(name) = caption.name {
        field(f, label, one_line(name))?;
    }
    let coordinates = caption.coordinates.iter().map(|name| one_line(name));
    field(f, "Coordinates", tuple(coordinates))?;
    field(f, "Direction", caption.direction())?;
    field(f, "Options", options_in_words(options))
}

pub(super) fn write_tracking(
    f: &mut Formatter<'_>,
    caption: &Caption<'_>,
    tracking: &Tracking,
) -> fmt::Result {
    write_effort(f, caption, tracking)?;
    write_paths(f, caption, tracking)
}

fn options_in_words(options: &Options) -> String {
    let set = [
        options.certainty.map(|value| format!("certainty {value}")),
        options.epsilon.map(|value| format!("epsilon {value:?}")),
        options
            .min_tracks
            .map(|value| format!("min_tracks {value}")),
        options
            .max_tracks
            .map(|value| format!("max_tracks {value}")),
        options
            .step_resolution
            .map(|value| format!("step_resolution {value:?}")),
        (!options.reuse).then(|| "reuse false".into()),
        options.break_ties.then(|| "break_ties true".into()),
    ];
    let set: Vec<String> = set.into_iter().flatten().collect();
    if set.is_empty() {
        "the defaults".into()
    } else {
        set.join(", ")
    }
}

fn write_paths(f: &mut Formatter<'_>, caption: &Caption<'_>, tracking: &Tracking) -> fmt::Result {
    if tracking.paths.is_empty() {
        return Ok(());
    }
    writeln!(f)?;
    let mut row = |cells: [&dyn Display; 7], fate: &str| {
        let [index, end, offset, rate, log_t, steps, bits] = cells;
        writeln!(
            f,
            "{index:>4} {end:>26} {offset:>13} {rate:>8} {log_t:>8} {steps:>6} {bits:>5}  {fate}"
        )
    };
    row(
        [
            &"path",
            &"end",
            &"log10 offset",
            &"rate",
            &"log t",
            &"steps",
            &"bits",
        ],
        "fate",
    )?;
    for (path, index) in tracking.paths.iter().zip(1..) {
        let fate = match (path.fate, path.target) {
            (_, Some(target)) => caption.target(target),
            (PathFate::Infinity, _) => "infinity".into(),
            (PathFate::Elsewhere, _) => caption.elsewhere().into(),
            (PathFate::Failed, _) => "failed".into(),
            (PathFate::Unsettled | PathFate::Target, _) => "unsettled".into(),
        };
        let offset = path
            .log10_offset
            .map_or_else(|| "-".into(), |log| format!("{log:.1}"));
        let (rate, log_t) = (format!("{:.3}", path.rate), format!("{:.2}", path.log_t));
        let (steps, bits) = (path.steps, path.precision_bits);
        row(
            [
                &index,
                &number(path.end),
                &offset,
                &rate,
                &log_t,
                &steps,
                &bits,
            ],
            &fate,
        )?;
    }
    Ok(())
}

fn write_effort(f: &mut Formatter<'_>, caption: &Caption<'_>, tracking: &Tracking) -> fmt::Result {
    let Tracking {
        log_t,
        checkpoints,
        steps,
        rejected_steps,
        evaluations,
        evidence,
        ..
    } = tracking;
    if !tracking.tracked_direction.is_empty() {
        field(f, "Tracked along", tuple(&tracking.tracked_direction))?;
        let (section, check) = match caption.result {
            Shown::Face(_) => ("Line", "Fates give beta"),
            Shown::Membership(_) => ("Slice", "All paths settled"),
        };
        match tracking.attempt {
            0 => field(f, section, "the registered one")?,
            attempt => field(f, section, format!("a fresh one (attempt {attempt})"))?,
        }
        field(
            f,
            "Reached",
            format!("log t = {log_t:.2}, after {checkpoints} checkpoints"),
        )?;
        field(f, "Epsilon", format!("{:?}", tracking.epsilon))?;
        field(
            f,
            "Steps",
            format!("{steps}, and {rejected_steps} rejected; {evaluations} evaluations"),
        )?;
        field(f, "Precision", format!("{} bits", tracking.precision_bits))?;
        let (digits, required) = (evidence.digits, evidence.digits_required);
        field(
            f,
            "Evidence",
            format!("{digits:.1} digits, of {required:.1} required"),
        )?;
        field(f, check, if evidence.fates_agree { "yes" } else { "no" })?;
        if let Shown::Face(_) = caption.result {
            field(f, "Equations checked", evidence.equations_checked)?;
        }
    }
    if !evidence.gradient.is_empty() {
        field(
            f,
            "Log gradient",
            tuple(evidence.gradient.iter().copied().map(number)),
        )?;
    }
    field(f, "Time", format!("{:.3} ms", 1e3 * tracking.seconds))?;
    tracking
        .notes
        .iter()
        .try_for_each(|note| field(f, "Note", one_line(note)))
}

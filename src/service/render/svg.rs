//! The paths of a query as an SVG that animates itself, with no script.
//!
//! The plane is drawn as a disc. Its middle is true to scale, so the circles of radius epsilon
//! are too; the ring around it holds all the rest, with infinity as its rim. A viewer that does
//! not animate shows the last frame.

use std::fmt::{self, Display, Formatter};

use super::timeline::{Timeline, window};
use super::{Caption, Shown, colour, one_line, tuple};
use crate::engine::arith::C64;
use crate::engine::oracle::{Fate, Paths, SampledPath};

const CENTRE: C64 = C64::new(290.0, 290.0);
const TRUE_RADIUS: f64 = 190.0;
const RING_WIDTH: f64 = 72.0;
const PANEL_LEFT: f64 = 596.0;
const PANEL_WIDTH: f64 = 256.0;
const PANEL_CHARACTERS: usize = 32;
const LEGEND_ROWS: usize = 11;
/// The part of each loop in which the paths move; they rest for the remainder.
const MOVING: f64 = 0.8;
const LOOP: &str = r#"dur="8s" repeatCount="indefinite""#;
const SAMPLES_PER_PATH: usize = 400;

pub struct Animation<'a>(pub Caption<'a>, pub &'a Paths);

struct View {
    centre: C64,
    radius: f64,
}

impl View {
    fn to_screen(&self, s: C64) -> C64 {
        let (distance, angle) = (s - self.centre).to_polar();
        let true_distance = distance / self.radius * TRUE_RADIUS;
        let beyond = (true_distance - TRUE_RADIUS).max(0.0);
        let squeezed = RING_WIDTH - RING_WIDTH / (1.0 + beyond / RING_WIDTH);
        CENTRE + C64::from_polar(true_distance.min(TRUE_RADIUS) + squeezed, -angle)
    }
}

/// Text as the content of an element, cut to a length.
fn escape(text: &str, length: usize) -> String {
    let mut text = one_line(text);
    if text.chars().count() > length {
        text = text.chars().take(length - 1).chain(['…']).collect();
    }
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

/// Animates an attribute through `values`, each with its fraction of the timeline.
fn animate(f: &mut Formatter<'_>, attribute: &str, values: &[(f64, f64)]) -> fmt::Result {
    let (Some(&(_, first)), Some(&(_, last))) = (values.first(), values.last()) else {
        return Ok(());
    };
    write!(
        f,
        r#"<animate attributeName="{attribute}" {LOOP} keyTimes="0;"#
    )?;
    values
        .iter()
        .try_for_each(|(time, _)| write!(f, "{:.4};", time * MOVING))?;
    write!(f, r#"1" values="{first:.1};"#)?;
    values
        .iter()
        .try_for_each(|(_, value)| write!(f, "{value:.1};"))?;
    write!(f, r#"{last:.1}"/>"#)
}

impl Display for Animation<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(caption, paths) = self;
        let (centre, radius) = window(paths);
        let view = View { centre, radius };
        let timeline = Timeline::of(paths);
        let title = format!("Direction {}: {}", caption.direction(), caption.answer());
        writeln!(
            f,
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="880" height="580" viewBox="0 0 880 580" role="img" font-family="system-ui, sans-serif" font-size="14" fill="#1e293b">
<title>{}</title>
<rect width="880" height="580" rx="14" fill="#fff"/>"##,
            escape(&title, 400)
        )?;
        write_disc(f)?;
        // Many paths are drawn finer.
        let weight = (12.0 / paths.paths.len().max(12) as f64).powf(0.3);
        for path in &paths.paths {
            write_path(f, path, &view, &timeline, weight)?;
        }
        self.write_targets(f, &view)?;
        self.write_answer(f)?;
        self.write_legend(f)?;
        write_clock(f, &timeline)?;
        writeln!(f, "</svg>")
    }
}

fn write_disc(f: &mut Formatter<'_>) -> fmt::Result {
    let C64 { re: x, im: y } = CENTRE;
    let rim = TRUE_RADIUS + RING_WIDTH;
    let label = CENTRE + C64::from_polar(rim + 18.0, -std::f64::consts::FRAC_PI_4);
    writeln!(
        f,
        r##"<radialGradient id="far"><stop offset="{:.3}" stop-color="#f8fafc"/><stop offset="1" stop-color="#dbe3ee"/></radialGradient>
<circle cx="{x}" cy="{y}" r="{rim}" fill="url(#far)" stroke="#94a3b8"/>
<circle cx="{x}" cy="{y}" r="{TRUE_RADIUS}" fill="none" stroke="#cbd5e1" stroke-dasharray="2 5"/>
<path d="M{} {y}H{}M{x} {}V{}" stroke="#dbe3ee"/>
<text x="{:.0}" y="{:.0}" dy="7" font-size="22" text-anchor="middle">∞</text>"##,
        TRUE_RADIUS / rim,
        x - rim,
        x + rim,
        y - rim,
        y + rim,
        label.re,
        label.im,
    )
}

fn write_path(
    f: &mut Formatter<'_>,
    path: &SampledPath,
    view: &View,
    timeline: &Timeline,
    weight: f64,
) -> fmt::Result {
    let Some(last) = path.samples.last() else {
        return Ok(());
    };
    let kept = path
        .samples
        .iter()
        .step_by(path.samples.len().div_ceil(SAMPLES_PER_PATH));
    let points = kept
        .chain([last])
        .map(|at| (timeline.fraction(at.log_t), view.to_screen(at.s)));
    let points: Vec<_> = points.collect();
    let (start, end) = (points[0].1, view.to_screen(last.s));
    let mut length = 0.0;
    let mut drawn = vec![(0.0, 0.0)];
    for pair in points.windows(2) {
        length += (pair[1].1 - pair[0].1).norm();
        drawn.push((pair[1].0, length));
    }
    let colour = colour(&path.fate);

    write!(f, r#"<g class="path" stroke="{colour}"><polyline points=""#)?;
    points
        .iter()
        .try_for_each(|(_, at)| write!(f, "{:.1},{:.1} ", at.re, at.im))?;
    write!(
        f,
        r#"" fill="none" stroke-width="{:.2}" stroke-opacity="0.6" stroke-linejoin="round" stroke-dasharray="{:.1}">"#,
        2.2 * weight,
        length + 1.0
    )?;
    let hidden: Vec<_> = drawn
        .iter()
        .map(|&(time, so_far)| (time, length + 1.0 - so_far))
        .collect();
    animate(f, "stroke-dashoffset", &hidden)?;
    write!(
        f,
        r##"</polyline><circle cx="{:.1}" cy="{:.1}" r="{:.1}" fill="#fff"/><circle cx="{:.1}" cy="{:.1}" r="{:.1}" fill="{colour}" stroke="#fff">"##,
        start.re,
        start.im,
        3.0 * weight,
        end.re,
        end.im,
        5.5 * weight
    )?;
    let along = |part: fn(C64) -> f64| {
        points
            .iter()
            .map(|&(time, at)| (time, part(at)))
            .collect::<Vec<_>>()
    };
    animate(f, "cx", &along(|at| at.re))?;
    animate(f, "cy", &along(|at| at.im))?;
    writeln!(f, "</circle></g>")
}

impl Animation<'_> {
    fn write_targets(&self, f: &mut Formatter<'_>, view: &View) -> fmt::Result {
        let Self(caption, paths) = self;
        let radius = paths.epsilon / view.radius * TRUE_RADIUS;
        for (index, &target) in paths.targets.iter().enumerate() {
            let colour = colour(&Fate::Target(index));
            let at = view.to_screen(target);
            let label = at + C64::from_polar(radius.min(40.0) + 22.0, (at - CENTRE).arg());
            let C64 { re: x, im: y } = at;
            writeln!(
                f,
                r##"<g class="target" fill="{colour}"><circle cx="{x:.1}" cy="{y:.1}" r="{radius:.3}" fill-opacity="0.12" stroke="{colour}"/><path d="M{x:.1} {y:.1}m-8 0h16m-8 -8v16" stroke="{colour}"/><text x="{:.1}" y="{:.1}" dy="5" text-anchor="middle" font-weight="600" stroke="#f8fafc" stroke-width="3" paint-order="stroke">{}</text></g>"##,
                label.re,
                label.im,
                escape(&caption.coordinate(index), 10)
            )?;
        }
        Ok(())
    }

    fn write_answer(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let caption = &self.0;
        let (title, label, beta) = match caption.result {
            Shown::Face(result) => ("Oracle query", "EXPOSES", result.beta.as_ref()),
            Shown::Membership(_) => ("Tropical membership", "IS", None),
        };
        let name = escape(caption.name.unwrap_or(title), 20);
        writeln!(
            f,
            r#"<text x="{PANEL_LEFT}" y="56" font-size="20" font-weight="700">{name}</text>"#
        )?;
        let facts = [
            ("DIRECTION", Some(caption.direction())),
            (label, Some(caption.answer())),
            ("BETA", beta.map(tuple)),
        ];
        for ((label, value), y) in facts.into_iter().zip((90..).step_by(46)) {
            let Some(value) = value else { continue };
            write_heading(f, label, y)?;
            // Long values shrink before they are cut.
            let size =
                (15.0 * PANEL_CHARACTERS as f64 / value.chars().count() as f64).clamp(9.0, 15.0);
            let value = escape(&value, PANEL_CHARACTERS * 15 / 9);
            writeln!(
                f,
                r#"<text x="{PANEL_LEFT}" y="{}" font-size="{size:.1}">{value}</text>"#,
                y + 20
            )?;
        }
        Ok(())
    }

    fn write_legend(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(caption, paths) = self;
        let targets = (0..paths.targets.len())
            .map(|index| (Fate::Target(index), format!("to {}", caption.target(index))));
        let others = [
            (Fate::Infinity, "to infinity"),
            (Fate::Elsewhere, caption.elsewhere()),
            (Fate::Unsettled, "unsettled"),
            (Fate::Failed, "failed"),
        ];
        let mut rows: Vec<_> = targets
            .chain(others.map(|(fate, words)| (fate, words.into())))
            .map(|(fate, words)| {
                let count = paths.paths.iter().filter(|path| path.fate == fate).count();
                (colour(&fate), count, words)
            })
            .filter(|&(_, count, _)| count > 0)
            .collect();
        if rows.len() > LEGEND_ROWS {
            let count = rows
                .drain(LEGEND_ROWS - 1..)
                .map(|(_, count, _)| count)
                .sum();
            rows.push(("none", count, "others".into()));
        }
        write_heading(
            f,
            if rows.is_empty() {
                "NO PATH WAS NEEDED"
            } else {
                "PATHS"
            },
            236,
        )?;
        for ((colour, count, words), y) in rows.into_iter().zip((258..).step_by(21)) {
            writeln!(
                f,
                r#"<circle cx="{}" cy="{}" r="5" fill="{colour}"/><text x="{}" y="{y}"><tspan font-weight="700">{count}</tspan> {}</text>"#,
                PANEL_LEFT + 5.0,
                y - 5,
                PANEL_LEFT + 18.0,
                escape(&words, PANEL_CHARACTERS - 4)
            )?;
        }
        let epsilon = paths.epsilon;
        writeln!(
            f,
            r##"<text x="{PANEL_LEFT}" y="550" font-size="12" fill="#64748b">Circles at the targets: ε = {epsilon:.1e}</text>"##
        )
    }
}

fn write_heading(f: &mut Formatter<'_>, label: &str, y: u32) -> fmt::Result {
    writeln!(
        f,
        r##"<text x="{PANEL_LEFT}" y="{y}" font-size="11" letter-spacing="1" fill="#64748b">{label}</text>"##
    )
}

/// A bar that fills with log t.
fn write_clock(f: &mut Formatter<'_>, timeline: &Timeline) -> fmt::Result {
    const TICKS: usize = 41;
    let times: Vec<_> = timeline.frames(TICKS).collect();
    let end = times[TICKS - 1];
    if end <= 0.0 {
        return Ok(());
    }
    let bar = format!(r#"x="{PANEL_LEFT}" y="514" width="{PANEL_WIDTH}" height="6" rx="3""#);
    write!(
        f,
        r##"<g font-size="12" fill="#64748b"><text x="{PANEL_LEFT}" y="505">log t</text><text x="{}" y="505" text-anchor="end">0 to {end:.1}</text></g><rect {bar} fill="#e2e8f0"/><rect {bar} fill="#475569">"##,
        PANEL_LEFT + PANEL_WIDTH
    )?;
    let widths = times.iter().enumerate();
    let widths =
        widths.map(|(tick, time)| (tick as f64 / (TICKS - 1) as f64, PANEL_WIDTH * time / end));
    animate(f, "width", &widths.collect::<Vec<_>>())?;
    writeln!(f, "</rect>")
}

//! From directions to answers: what needs no tracking, further attempts, ties and supports.

use std::sync::{Mutex, PoisonError};

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::attempt::{ATTEMPTS, Attempt};
use super::detour::Layers;
use super::direction::Direction;
use super::finding::{Face, Finding};
use super::hypersurface::Hypersurface;
use super::options::QueryOptions;
use super::report::{Answer, Kind, Paths, Reason, Report, Sample, SampledPath, Summary};
use super::shorten::Course;
use crate::engine::arith::random::Random;
use crate::engine::control::{Cancelled, Control};

/// Each round doubles the weight of the direction against its perturbation, so this is plenty.
const TIE_ROUNDS: u32 = 24;
/// Directions are tracked in groups with about this many paths, which bounds the memory.
pub const PATHS_AT_ONCE: usize = 4096;

pub(super) fn value_at(direction: &[RBig], vertex: &[u32]) -> RBig {
    direction
        .iter()
        .zip(vertex)
        .fold(RBig::ZERO, |sum, (weight, &exponent)| {
            sum + weight * IBig::from(exponent)
        })
}

fn rationals(direction: &[IBig]) -> Vec<RBig> {
    direction.iter().cloned().map(RBig::from).collect()
}

/// A direction whose face is known, and which wants a vertex of it.
struct Tie {
    report: usize,
    direction: Vec<RBig>,
    level: RBig,
}

impl Hypersurface {
    /// One report for each direction, whatever the others are. Their lengths must be right.
    pub fn answer(
        &self,
        directions: &[Direction],
        options: &QueryOptions,
        control: &Control,
    ) -> Result<Vec<Report>, Cancelled> {
        let mut reports = Vec::with_capacity(directions.len());
        for group in directions.chunks(PATHS_AT_ONCE.div_ceil(self.degree())) {
            let (mut far, mut near, mut is_near) = (Vec::new(), Vec::new(), Vec::new());
            for direction in group {
                let layers = Layers::of(direction);
                is_near.push(layers.is_some());
                match layers {
                    Some(layers) => near.push((direction.clone(), layers)),
                    None => far.push(direction.clone()),
                }
            }
            let mut far = self.answer_straight(&far, options, control)?.into_iter();
            let mut near = self.answer_near_walls(&near, options, control)?.into_iter();
            reports.extend(
                is_near
                    .into_iter()
                    .filter_map(|is_near| if is_near { near.next() } else { far.next() }),
            );
        }
        Ok(reports)
    }

    pub(super) fn course(&self, direction: &[RBig]) -> Option<Course> {
        assert_eq!(
            direction.len(),
            self.coordinates().len(),
            "a direction has one entry for each coordinate"
        );
        Course::new(direction, &self.lineality, self.degree())
    }

    pub(super) fn answer_straight(
        &self,
        directions: &[Direction],
        options: &QueryOptions,
        control: &Control,
    ) -> Result<Vec<Report>, Cancelled> {
        let courses: Vec<Option<Course>> = directions
            .iter()
            .map(|direction| self.course(direction.entries()))
            .collect();
        let mut findings = self
            .settle(
                &courses.iter().flatten().collect::<Vec<_>>(),
                options,
                control,
            )?
            .into_iter();
        let (mut reports, mut ties) = (Vec::new(), Vec::new());
        for (direction, course) in directions.iter().map(Direction::entries).zip(&courses) {
            let (report, tie) = match course
                .as_ref()
                .and_then(|course| Some((course, findings.next()?)))
            {
                Some((course, finding)) => self.translate(direction, course, finding),
                None => (
                    self.constant_answer(direction, options),
                    Some((vec![RBig::ZERO; direction.len()], RBig::ZERO)),
                ),
            };
            let wants_vertex = report.answer.kind != Kind::Vertex
                && (options.break_ties || report.answer.support.is_none());
            ties.extend(tie.filter(|_| wants_vertex).map(|(direction, level)| Tie {
                report: reports.len(),
                direction,
                level,
            }));
            reports.push(report);
        }
        self.break_ties(&mut reports, ties, options, control)?;
        for (Report { answer, .. }, direction) in reports.iter_mut().zip(directions) {
            if answer.kind == Kind::Vertex {
                answer.vertex = answer
                    .beta
                    .as_ref()
                    .map(|beta| beta[..beta.len() - 1].to_vec());
            }
            if let Some(vertex) = &answer.vertex {
                answer.support = Some(value_at(direction.entries(), vertex));
            }
            if answer.support.is_none() {
                *answer = Answer {
                    kind: Kind::Undecided,
                    beta: None,
                    support: None,
                    vertex: None,
                    reason: answer.reason.or(Some(Reason::Inconsistent)),
                };
            } else {
                answer.reason = None;
                answer.vertex.take_if(|_| !options.break_ties);
            }
        }
        Ok(reports)
    }

    /// For a direction that the polytope's equations make constant on it.
    fn constant_answer(&self, direction: &[RBig], options: &QueryOptions) -> Report {
        let mut answer = Answer {
            kind: Kind::EntirePolytope,
            beta: None,
            support: Some(self.lineality.split(direction).1),
            vertex: None,
            reason: None,
        };
        if self.polytope_dimension() == 0 {
            answer.kind = Kind::Vertex;
            answer.beta = Some(
                self.polytope_equations()
                    .iter()
                    .map(|equation| equation.offset as u32)
                    .chain([0])
                    .collect(),
            );
        }
        let mut summary = Summary {
            epsilon: self.epsilon(options),
            ..Summary::default()
        };
        summary.evidence.equations_checked = self.polytope_equations().len();
        summary.notes.push(
            "The direction is constant on the polytope by its linear equations, so no path moves."
                .into(),
        );
        Report { answer, summary }
    }

    /// Also returns the tracked direction and its level, for a face that is no vertex.
    fn translate(
        &self,
        direction: &[RBig],
        course: &Course,
        finding: Finding,
    ) -> (Report, Option<(Vec<RBig>, RBig)>) {
        let mut answer = Answer {
            kind: Kind::Undecided,
            beta: None,
            support: None,
            vertex: None,
            reason: None,
        };
        let mut tie = None;
        match finding.face {
            Err(reason) => answer.reason = Some(reason),
            Ok(Face { beta, level: None }) => {
                (answer.kind, answer.beta) = (Kind::Vertex, Some(beta))
            }
            Ok(Face {
                beta,
                level: Some(level),
            }) => {
                let tracked = rationals(&course.direction);
                (answer.kind, answer.beta) = (Kind::Face, Some(beta));
                answer.support = self.rescaled_support(direction, &tracked, level.into());
                tie = Some((tracked, level.into()));
            }
        }
        (
            Report {
                answer,
                summary: finding.summary,
            },
            tie,
        )
    }

    /// The support of `direction`, if on the polytope it is an affine function of `tracked`.
    fn rescaled_support(&self, direction: &[RBig], tracked: &[RBig], level: RBig) -> Option<RBig> {
        let ((asked, asked_constant), (tracked, tracked_constant)) = (
            self.lineality.split(direction),
            self.lineality.split(tracked),
        );
        let ratio = asked
            .iter()
            .zip(&tracked)
            .find(|(_, tracked)| !tracked.is_zero())
            .map(|(asked, tracked)| asked / tracked)?;
        asked
            .iter()
            .zip(&tracked)
            .all(|(asked, tracked)| *asked == tracked * &ratio)
            .then(|| asked_constant + ratio * (level - tracked_constant))
    }

    /// Tracks until each course has a face beyond doubt, going on to fresh lines where needed.
    fn settle(
        &self,
        courses: &[&Course],
        options: &QueryOptions,
        control: &Control,
    ) -> Result<Vec<Finding>, Cancelled> {
        let attempt = |number: u32| Attempt {
            hypersurface: self,
            options,
            control,
            number: number + ATTEMPTS * options.scrutiny,
            recorder: None,
        };

        let mut findings = attempt(0).run_turning(courses)?;
        for number in 1..ATTEMPTS {
            let is_open = |finding: &Finding| match finding.face {
                Ok(_) => finding.doubt.is_some(),
                Err(Reason::PrecisionLimit) => number == 1 && options.precision_cap.is_none(),
                Err(reason) => reason != Reason::MaxTracks,
            };
            let open: Vec<usize> = (0..courses.len())
                .filter(|&index| is_open(&findings[index]))
                .collect();
            if open.is_empty() {
                break;
            }
            let again = attempt(number)
                .run_turning(&open.iter().map(|&index| courses[index]).collect::<Vec<_>>())?;
            for (index, later) in open.into_iter().zip(again) {
                merge(&mut findings[index], later);
            }
        }
        for finding in findings
            .iter_mut()
            .filter(|finding| finding.face.is_ok() && finding.doubt.is_some())
        {
            finding.face = Err(Reason::Inconsistent);
        }
        Ok(findings)
    }

    /// Perturbs each direction less and less, until a vertex comes up that has its level.
    fn break_ties(
        &self,
        reports: &mut [Report],
        mut ties: Vec<Tie>,
        options: &QueryOptions,
        control: &Control,
    ) -> Result<(), Cancelled> {
        for round in 0..TIE_ROUNDS {
            if ties.is_empty() {
                break;
            }
            let mut random = Random::new(self.document.seed, 20_000 + u64::from(round));
            let reach = 2 + u64::from(round);
            let nudge: Vec<IBig> = self
                .coordinates()
                .iter()
                .map(|_| IBig::from(random.below(2 * reach + 1)) - reach)
                .collect();
            let weight = IBig::from(reach) << round as usize;
            let perturbed = |tie: &Tie| {
                self.course(
                    &tie.direction
                        .iter()
                        .zip(&nudge)
                        .map(|(entry, nudge)| entry * &weight + nudge)
                        .collect::<Vec<_>>(),
                )
            };
            let courses: Vec<Option<Course>> = ties.iter().map(perturbed).collect();
            let mut findings = self
                .settle(
                    &courses.iter().flatten().collect::<Vec<_>>(),
                    options,
                    control,
                )?
                .into_iter();
            let mut results = courses
                .iter()
                .map(|course| course.as_ref().and_then(|_| findings.next()));
            ties.retain(|tie| {
                let Some(finding) = results.next().flatten() else {
                    return true;
                };
                let Report { answer, summary } = &mut reports[tie.report];
                summary.add_work(&finding.summary);
                match finding.face {
                    Ok(Face {
                        mut beta,
                        level: None,
                    }) if value_at(&tie.direction, &beta) == tie.level => {
                        beta.pop();
                        answer.vertex = Some(beta);
                    }
                    Ok(Face { beta, level: None })
                        if value_at(&tie.direction, &beta) > tie.level =>
                    {
                        summary
                            .notes
                            .push("A nearby direction gave a vertex above the face.".into());
                        (answer.support, answer.reason) = (None, Some(Reason::Inconsistent));
                    }
                    Ok(_) => return true,
                    Err(reason) => {
                        summary
                            .notes
                            .push(format!("No vertex of the face was found: {reason}."));
                        answer.reason = Some(reason);
                    }
                }
                false
            });
        }
        Ok(())
    }

    /// Tracks a query again, on the line of its `attempt`, and records where its paths go.
    pub fn paths(
        &self,
        direction: &Direction,
        options: &QueryOptions,
        attempt: u32,
        control: &Control,
    ) -> Result<Paths, Cancelled> {
        let tracked = self.degree() - self.document.hyperplanes.len();
        let recorder = Mutex::new(vec![Vec::new(); tracked]);
        let summary = self
            .answer(std::slice::from_ref(direction), options, control)?
            .swap_remove(0)
            .summary;
        let shown: Vec<RBig> = summary
            .tracked_direction
            .iter()
            .filter_map(|entry| entry.parse().ok())
            .collect();
        let ends = match self.course(if shown.is_empty() {
            direction.entries()
        } else {
            &shown
        }) {
            Some(course) => {
                let attempt = Attempt {
                    hypersurface: self,
                    options,
                    control,
                    number: attempt,
                    recorder: Some(&recorder),
                };
                attempt
                    .run(&[&course], None)?
                    .into_iter()
                    .flat_map(|finding| finding.summary.paths)
                    .map(|path| (path.fate, path.end))
                    .collect()
            }
            None => self.resting_places(control)?,
        };
        let mut recorded = recorder
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .into_iter();
        let path = |(fate, s)| SampledPath {
            fate,
            samples: recorded
                .next()
                .filter(|samples| !samples.is_empty())
                .unwrap_or_else(|| vec![Sample { log_t: 0.0, s }]),
        };
        Ok(Paths {
            targets: self.homotopy.line.targets.clone(),
            epsilon: self.epsilon(options),
            paths: ends.into_iter().map(path).collect(),
        })
    }
}

/// Takes in a later attempt. A face in doubt stands once another line gives the same.
fn merge(finding: &mut Finding, mut later: Finding) {
    let note = match (&finding.face, &later.face) {
        (Ok(earlier), Ok(face)) if earlier == face => {
            let doubt = finding.doubt.take().unwrap_or_default();
            finding
                .summary
                .notes
                .push(format!("Confirmed on a fresh line, because {doubt}."));
            finding.summary.add_work(&later.summary);
            return;
        }
        (Ok(_), Ok(_)) => {
            later.doubt = Some("two lines disagreed");
            "An earlier line gave another answer.".to_owned()
        }
        (Ok(_), Err(_)) => {
            finding.summary.add_work(&later.summary);
            return;
        }
        (Err(Reason::PrecisionLimit), _) => {
            "Repeated on a fresh line, because a path reached the limit on precision.".to_owned()
        }
        (Err(Reason::StepLimit), _) => {
            "Repeated on a fresh line, because a path ran out of steps.".to_owned()
        }
        (Err(_), _) => {
            "Repeated on a fresh line, because the evidence disagreed with itself.".to_owned()
        }
    };
    later.summary.add_work(&finding.summary);
    later.summary.notes = std::mem::take(&mut finding.summary.notes);
    later.summary.notes.push(note);
    *finding = later;
}

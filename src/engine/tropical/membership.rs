//! From directions to memberships by degeneration: what needs no tracking, and further attempts.

use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::degeneration::Attempt;
use super::variety::Variety;
use crate::engine::arith::C64;
use crate::engine::control::{Cancelled, Control};
use crate::engine::oracle::{
    ATTEMPTS, Course, Direction, Fate, PATHS_AT_ONCE, Paths, QueryOptions, Reason, Sample,
    SampledPath, Summary, clamped,
};

/// A point of the initial variety in the torus.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InitialPoint {
    pub coordinates: Vec<C64>,
    /// An estimate of each coordinate's relative error.
    pub error: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Membership {
    pub member: Option<bool>,
    /// Why `member` is unknown.
    pub reason: Option<Reason>,
    /// The degree of the initial variety's part in the torus, if every path has settled.
    pub paths_in_torus: usize,
    pub initial_point: Option<InitialPoint>,
    /// For each path the coordinate that shows its fate. It is drawn round that one's target.
    pub shown_coordinates: Vec<usize>,
    /// The fate `Target(i)` is that coordinate i tends to zero, `Infinity` that one grows without
    /// bound, and `Elsewhere` that the path stays in the torus. There is no gradient, and
    /// `fates_agree` says that every path has settled.
    pub summary: Summary,
}

impl Membership {
    pub(super) fn unknown(reason: Reason, summary: Summary) -> Self {
        Self {
            member: None,
            reason: Some(reason),
            paths_in_torus: 0,
            initial_point: None,
            shown_coordinates: Vec::new(),
            summary,
        }
    }
}

/// A membership on its way through the attempts.
struct Progress {
    membership: Membership,
    /// The slices on which every path left the torus.
    refusals: u32,
}

impl Progress {
    fn is_open(&self, attempts: u32) -> bool {
        match (self.membership.member, self.membership.reason) {
            (Some(member), _) => !member && self.refusals < 2,
            (None, Some(Reason::PrecisionLimit)) => attempts == 1,
            (None, reason) => reason != Some(Reason::MaxTracks),
        }
    }

    fn take(&mut self, mut later: Membership) {
        self.refusals += u32::from(later.member == Some(false));
        let earlier = &mut self.membership;
        if earlier.member == Some(false) && later.member != Some(true) {
            earlier.summary.add_work(&later.summary);
            earlier.reason = later.reason;
            return;
        }
        later.summary.add_work(&earlier.summary);
        later.summary.notes = std::mem::take(&mut earlier.summary.notes);
        later.summary.notes.push(match earlier.member {
            Some(_) => "On an earlier slice every path seemed to leave the torus.".into(),
            None => "Repeated on a fresh slice, because a path failed.".into(),
        });
        *earlier = later;
    }

    /// A lost path looks like one that left, so a "no" needs two slices. A "yes" has its point.
    fn finish(self) -> Membership {
        let mut membership = self.membership;
        if membership.member == Some(false) && self.refusals < 2 {
            (membership.member, membership.reason) =
                (None, membership.reason.or(Some(Reason::Inconsistent)));
        } else if membership.member == Some(false) {
            membership
                .summary
                .notes
                .push("Confirmed on a second slice.".into());
        }
        membership
    }
}

impl Variety {
    /// One membership for each direction, whatever the others are. Their lengths must be right.
    pub fn degenerate(
        &self,
        directions: &[Direction],
        options: &QueryOptions,
        control: &Control,
    ) -> Result<Vec<Membership>, Cancelled> {
        let mut memberships = Vec::with_capacity(directions.len());
        for group in directions.chunks(PATHS_AT_ONCE.div_ceil(self.path_count().max(1))) {
            let courses: Vec<Option<Course>> = group
                .iter()
                .map(|direction| self.course(direction))
                .collect();
            let mut tracked = self
                .settle(
                    &courses.iter().flatten().collect::<Vec<_>>(),
                    options,
                    control,
                )?
                .into_iter();
            memberships.extend(courses.iter().map(|course| {
                course
                    .as_ref()
                    .and_then(|_| tracked.next())
                    .unwrap_or_else(|| self.without_tracking(options))
            }));
        }
        Ok(memberships)
    }

    pub(super) fn largest_degree(&self) -> usize {
        self.components
            .iter()
            .map(|component| component.points.len())
            .max()
            .unwrap_or(0)
    }

    /// The walls of a component's Chow polytope come from binomials of at most its degree, so
    /// directions shorten as they do for a hypersurface of that degree.
    fn course(&self, direction: &Direction) -> Option<Course> {
        assert_eq!(
            direction.entries().len(),
            self.coordinates().len(),
            "a direction has one entry for each coordinate"
        );
        self.components.first()?;
        Course::new(direction.entries(), &self.lineality, self.largest_degree())
    }

    fn without_tracking(&self, options: &QueryOptions) -> Membership {
        let initial_point = self.registered.images().next().map(|point| InitialPoint {
            coordinates: point.iter().map(|value| clamped(value.split())).collect(),
            error: f64::EPSILON,
        });
        let note = if initial_point.is_some() {
            "The direction's scalings keep the variety, so no path moves."
        } else {
            "The variety is empty."
        };
        Membership {
            member: Some(initial_point.is_some()),
            reason: None,
            paths_in_torus: self.path_count(),
            initial_point,
            shown_coordinates: Vec::new(),
            summary: Summary {
                epsilon: Self::epsilon(options),
                notes: vec![note.into()],
                ..Summary::default()
            },
        }
    }

    fn settle(
        &self,
        courses: &[&Course],
        options: &QueryOptions,
        control: &Control,
    ) -> Result<Vec<Membership>, Cancelled> {
        let attempt = |number: u32| Attempt {
            variety: self,
            options,
            control,
            number: number + ATTEMPTS * options.scrutiny,
            recorder: None,
        };
        if courses.is_empty() {
            return Ok(Vec::new());
        }
        let begin = |membership: Membership| Progress {
            refusals: u32::from(membership.member == Some(false)),
            membership,
        };
        let mut all: Vec<Progress> = attempt(0).run(courses)?.into_iter().map(begin).collect();
        for number in 1..ATTEMPTS {
            let (open, courses): (Vec<&mut Progress>, Vec<&Course>) = all
                .iter_mut()
                .zip(courses.iter().copied())
                .filter(|(progress, _)| progress.is_open(number))
                .unzip();
            if open.is_empty() {
                break;
            }
            for (progress, later) in open.into_iter().zip(attempt(number).run(&courses)?) {
                progress.take(later);
            }
        }
        Ok(all.into_iter().map(Progress::finish).collect())
    }

    /// Tracks a membership again, on the slice of its `attempt`, and records where its paths go.
    /// Of each path one coordinate is drawn, with its zero at that coordinate's target.
    pub fn paths(
        &self,
        direction: &Direction,
        options: &QueryOptions,
        attempt: u32,
        control: &Control,
    ) -> Result<Paths, Cancelled> {
        let targets = self.targets();
        let paths = if let Some(course) = self.course(direction) {
            let recorder = Mutex::new(vec![Vec::new(); self.path_count()]);
            let attempt = Attempt {
                variety: self,
                options,
                control,
                number: attempt,
                recorder: Some(&recorder),
            };
            let Membership {
                shown_coordinates,
                summary,
                ..
            } = attempt.run(&[&course])?.swap_remove(0);
            let records = recorder
                .into_inner()
                .unwrap_or_else(PoisonError::into_inner);
            summary
                .paths
                .iter()
                .zip(shown_coordinates)
                .zip(records)
                .map(|((path, i), record)| {
                    let mut samples: Vec<Sample> = record
                        .iter()
                        .filter(|(log_t, _)| *log_t < path.log_t)
                        .map(|(log_t, point)| Sample {
                            log_t: *log_t,
                            s: targets[i] + point[i],
                        })
                        .collect();
                    samples.push(Sample {
                        log_t: path.log_t,
                        s: path.end,
                    });
                    SampledPath {
                        fate: path.fate,
                        samples,
                    }
                })
                .collect()
        } else {
            self.registered
                .images()
                .zip((0..targets.len()).cycle())
                .map(|(point, i)| SampledPath {
                    fate: Fate::Elsewhere,
                    samples: vec![Sample {
                        log_t: 0.0,
                        s: targets[i] + clamped(point[i].split()),
                    }],
                })
                .collect()
        };
        Ok(Paths {
            targets,
            epsilon: Self::epsilon(options),
            paths,
        })
    }
}

//! One inquiry's turns of planning, tracking and storing, with a slice on every thread.

use std::time::{Duration, Instant};

use tokio::task::JoinSet;
use tokio::time::sleep_until;
use tracing::Instrument;
use uuid::Uuid;

use super::Run;
use crate::engine::control::{Cancelled, Control};
use crate::engine::inquiry::{Errand, Hints, Inquiry, is_deferred};
use crate::engine::oracle::{Answer, QueryOptions};
use crate::engine::polytope::{PolytopeError, Status};
use crate::service::jobs::pace::Pace;
use crate::service::jobs::placement::{Slot, cancellation};
use crate::service::jobs::pool::Priority;
use crate::service::model::{Ending, Tracking};
use crate::service::problem::Problem;
use crate::service::store::{Dispute, Finding};

/// Longer than a batch's: the few paths of a query that need high precision fill the lanes only
/// together with those of other queries.
const SLICE_TIME: Duration = Duration::from_secs(1);
/// Questions in one slice cannot learn from each other's answers.
const MAX_SLICE: usize = 32;
/// After this, planning hands over the errands that it has, and its thread.
const PLANNING_TIME: Duration = Duration::from_millis(200);

const END_NOTE: &str =
    "The tracked direction exposes an edge, and the given one exposes an end of that edge.";

pub enum Stop {
    Ended(Ending),
    /// The store held back some answers.
    Disputed(Dispute),
    /// The search found that no polytope fits its answers, for this reason.
    Inconsistent(String),
}

struct Slice {
    errands: Vec<Errand>,
    options: QueryOptions,
    found: Vec<(Answer, Tracking)>,
    time: Duration,
}

/// Answers that are stored, or deferred, and that the inquiry has yet to see.
type News = Vec<(Errand, Answer, Hints, Uuid)>;

/// The slices in flight. They are cancelled at the deadline, and when this is dropped.
struct Slices {
    control: Control,
    tasks: JoinSet<Result<Result<Slice, Cancelled>, Problem>>,
    _alarm: JoinSet<()>,
    /// Errands in them.
    errands: u64,
}

impl Drop for Slices {
    fn drop(&mut self) {
        self.control.cancel();
    }
}

impl Run {
    pub(super) async fn run_errands(
        &mut self,
        mut inquiry: Inquiry<Uuid>,
    ) -> Result<(Inquiry<Uuid>, Stop), Problem> {
        let mut slices = self.slices();
        let (mut pace, mut news) = (Pace::aiming_at(SLICE_TIME), News::new());
        let mut must_wait = false;
        loop {
            let mut finished = Vec::from_iter(if must_wait {
                slices.tasks.join_next().await
            } else {
                None
            });
            // Taken before the answers are stored: a thread comes free when a slice ends.
            let lease = self.work.lease(Priority::Bulk).await?;
            finished.extend(std::iter::from_fn(|| slices.tasks.try_join_next()));
            for outcome in finished {
                let Ok(slice) = outcome?? else { continue };
                pace.observe(slice.errands.len(), slice.time);
                slices.errands -= slice.errands.len() as u64;
                let dispute = self.store(slice, &inquiry, &mut news).await?;
                if !dispute.queries.is_empty() {
                    return Ok((inquiry, Stop::Disputed(dispute)));
                }
            }

            let allowed = self
                .max_queries
                .saturating_sub(self.queries + slices.errands);
            let wanted = allowed.min(pace.size().min(MAX_SLICE) as u64) as usize;
            let news = std::mem::take(&mut news);
            let planning = move |control: &Control| {
                let errands = plan(&mut inquiry, news, wanted, control);
                (inquiry, errands)
            };
            let planned;
            (inquiry, planned) = lease.run(&slices.control, planning).await?;
            let Planned { errands, is_idle } = match planned {
                Ok(planned) => planned,
                Err(PolytopeError::Cancelled(_)) => Planned {
                    errands: Vec::new(),
                    is_idle: true,
                },
                Err(PolytopeError::Inconsistent(reason)) => {
                    return Ok((inquiry, Stop::Inconsistent(reason)));
                }
                Err(error) => return Err(error.into()),
            };

            let is_late = slices.control.check().is_err();
            must_wait = is_late || is_idle;
            if !errands.is_empty() && !is_late {
                let slot = tokio::select! {
                    slot = self.work.slot(Priority::Bulk) => slot?,
                    // No worker may ever come. The errands are dropped, as the search now ends.
                    _ = cancellation(&slices.control) => continue,
                };
                // No other slice can follow until this one is back.
                let slot = if is_idle && slices.tasks.is_empty() {
                    slot.widen()
                } else {
                    slot
                };
                self.launch(&mut slices, slot, errands, inquiry.options());
            } else if must_wait && slices.tasks.is_empty() {
                let ending = match inquiry.status() {
                    Status::Complete => Ending::Complete,
                    Status::Stalled => Ending::Undecided,
                    _ if is_late => Ending::MaxSeconds,
                    _ if allowed == 0 => Ending::MaxQueries,
                    _ => {
                        return Err(Problem::internal(
                            "a search waits for a question that nobody has",
                        ));
                    }
                };
                return Ok((inquiry, Stop::Ended(ending)));
            }
        }
    }

    fn slices(&self) -> Slices {
        let control = self.work.live.control().detached();
        let mut alarm = JoinSet::new();
        if let Some(deadline) = self.deadline {
            let control = control.clone();
            alarm.spawn(async move {
                sleep_until(deadline).await;
                control.cancel();
            });
        }
        Slices {
            control,
            tasks: JoinSet::new(),
            _alarm: alarm,
            errands: 0,
        }
    }

    fn launch(&self, slices: &mut Slices, slot: Slot, errands: Vec<Errand>, options: QueryOptions) {
        slices.errands += errands.len() as u64;
        let (tracker, control) = (self.tracker.clone(), slices.control.clone());
        let slice = async move {
            let directions = errands.iter().map(|errand| errand.direction.clone());
            let tracked = tracker
                .track(slot, directions.collect(), options.clone(), &control)
                .await?;
            Ok(tracked.map(|(found, time)| Slice {
                errands,
                options,
                found,
                time,
            }))
        };
        slices.tasks.spawn(slice.in_current_span());
    }

    async fn store(
        &mut self,
        slice: Slice,
        inquiry: &Inquiry<Uuid>,
        news: &mut News,
    ) -> Result<Dispute, Problem> {
        self.queries += slice.errands.len() as u64;
        let mut findings = Vec::new();
        let answered = slice.errands.into_iter().zip(slice.found);
        for (errand, answer, mut tracking) in answered.flat_map(|found| with_ends(inquiry, found)) {
            let query = Uuid::now_v7();
            let hints = Hints {
                gradient: tracking
                    .evidence
                    .gradient
                    .iter()
                    .map(|&it| it.into())
                    .collect(),
                prospects: std::mem::take(&mut tracking.prospects),
            };
            if !is_deferred(&answer, &slice.options) {
                let (direction, answer) = (errand.direction.clone(), answer.clone());
                findings.push(Finding {
                    query,
                    direction,
                    answer,
                    tracking,
                });
            }
            news.push((errand, answer, hints, query));
        }
        let (store, job) = (&self.work.runner.store, self.work.job.handle());
        let recording = store.record_findings(job, self.asking, findings, self.progress(inquiry));
        let dispute = recording.await?;
        self.work.advance(0);
        Ok(dispute)
    }
}

/// An errand's answer, and that for the second end of its edge if that is new too.
fn with_ends(
    inquiry: &Inquiry<Uuid>,
    (errand, (mut answer, mut tracking)): (Errand, (Answer, Tracking)),
) -> Vec<(Errand, Answer, Tracking)> {
    let edge = tracking.edge.take();
    let second = edge.and_then(|edge| inquiry.use_edge(&errand, &mut answer, &edge));
    let second = second.map(|(errand, answer)| {
        let mut shared = Tracking {
            seconds: 0.0,
            prospects: Vec::new(),
            ..tracking.clone()
        };
        shared.notes.push(END_NOTE.into());
        (errand, answer, shared)
    });
    [(errand, answer, tracking)]
        .into_iter()
        .chain(second)
        .collect()
}

struct Planned {
    errands: Vec<Errand>,
    /// Planning again is of no use before an answer has come.
    is_idle: bool,
}

/// Takes in the news even if `control` is cancelled.
fn plan(
    inquiry: &mut Inquiry<Uuid>,
    news: News,
    wanted: usize,
    control: &Control,
) -> Result<Planned, PolytopeError> {
    for (errand, answer, hints, query) in news {
        inquiry.record(errand, &answer, hints, query)?;
    }
    let (start, mut errands) = (Instant::now(), Vec::new());
    loop {
        // With no query left to spend, the search may still be completed without one.
        match inquiry.next(wanted.max(1) - errands.len(), control) {
            Ok(more) if wanted == 0 && !more.is_empty() => {
                inquiry.put_back(more);
                return Ok(Planned {
                    errands,
                    is_idle: true,
                });
            }
            more => errands.extend(more?),
        }
        let is_idle = inquiry.status() != Status::Working;
        if is_idle || errands.len() == wanted.max(1) || start.elapsed() > PLANNING_TIME {
            return Ok(Planned { errands, is_idle });
        }
    }
}

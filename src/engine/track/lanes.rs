//! Keeps one kernel's lanes filled with paths, and steers each path by itself.

use std::sync::Mutex;

use super::forecast::{Demand, Step};
use super::kernel::{Kernel, Readout};
use super::ladder::{Ladder, Observer};
use super::newton::{Newton, Verdict};
use super::pace::Pace;
use super::path::{Failure, Outcome, Path, Snapshot};
use super::settings::TrackerSettings;
use super::tape::Tape;
use crate::engine::arith::C64;
use crate::engine::arith::pack::{MAX_LANES, PerLane};
use crate::engine::control::{Cancelled, Control};

/// A path steps down the ladder only with this many bits to spare, so that it stays there.
const HYSTERESIS: f64 = 10.0;
/// A start that fails on so many rungs in a row is no solution.
const START_ATTEMPTS: u32 = 3;

pub type Queue<'p> = Mutex<std::vec::IntoIter<&'p mut Path>>;

/// One rung's share of a call of the tracker.
#[derive(Clone, Copy)]
pub struct Shift<'a> {
    pub tape: &'a Tape,
    pub settings: &'a TrackerSettings,
    pub control: &'a Control,
    pub observer: Observer<'a>,
    pub ladder: Ladder,
    pub rung: usize,
    /// The highest order that the kernel has room for.
    pub order: usize,
}

struct Lane<'p> {
    path: &'p mut Path,
    /// The lane has no series yet, and its first step has length zero.
    starting: bool,
    steps_here: u32,
    /// Known orders of the series.
    expanded: usize,
    step: Step,
    target: f64,
    newton: Newton,
    verdict: Verdict,
    /// The step was this many times longer than is safe.
    overshoot: f64,
    /// At the accepted point.
    reach: f64,
    needed_bits: f64,
}

impl Path {
    /// The largest exponent among the drives.
    fn reach(&self) -> f64 {
        self.drives
            .iter()
            .map(|drive| drive.origin.l1_norm() + drive.rate.l1_norm() * self.time.abs())
            .fold(0.0, f64::max)
    }
}

struct Crew<'a, 'p> {
    shift: Shift<'a>,
    kernel: &'a mut dyn Kernel,
    lanes: PerLane<Option<Lane<'p>>>,
    readout: Readout,
    /// Room for one lane's unknowns and their rates.
    point: Vec<(C64, f64)>,
    rates: Vec<C64>,
}

impl Shift<'_> {
    /// Tracks until the queue is empty. A path that needs another rung leaves as pending.
    pub fn run(self, kernel: &mut dyn Kernel, queue: &Queue<'_>) -> Result<(), Cancelled> {
        let unknowns = self.tape.shape.unknowns;
        let mut crew = Crew {
            shift: self,
            kernel,
            lanes: Default::default(),
            readout: Readout::new(unknowns),
            point: vec![Default::default(); unknowns],
            rates: vec![C64::ZERO; unknowns],
        };
        while crew.refill(queue) {
            crew.predict();
            crew.correct()?;
            crew.refuse_leaps();
            crew.expand();
            crew.conclude();
        }
        Ok(())
    }
}

impl<'p> Crew<'_, 'p> {
    /// Whether any lane has work.
    fn refill(&mut self, queue: &Queue<'p>) -> bool {
        let width = self.kernel.lanes();
        let mut fresh = [false; MAX_LANES];
        if self.lanes[..width].iter().any(Option::is_none) {
            let mut queue = queue
                .lock()
                .unwrap_or_else(std::sync::PoisonError::into_inner);
            for (index, lane) in self.lanes[..width]
                .iter_mut()
                .enumerate()
                .filter(|(_, lane)| lane.is_none())
            {
                let Some(path) = queue.next() else { break };
                path.work.most_bits = path
                    .work
                    .most_bits
                    .max(self.shift.ladder.nominal_bits(self.shift.rung));
                *lane = Some(Lane {
                    reach: path.reach(),
                    path,
                    starting: true,
                    steps_here: 0,
                    expanded: 0,
                    step: Step::default(),
                    target: 0.0,
                    newton: Newton::default(),
                    verdict: Verdict::Continue,
                    overshoot: 0.0,
                    needed_bits: 0.0,
                });
                fresh[index] = true;
            }
        }
        if fresh.contains(&true) {
            self.kernel.load(&std::array::from_fn(|index| {
                self.lanes[index]
                    .as_ref()
                    .filter(|_| fresh[index])
                    .map(|lane| &*lane.path)
            }));
        }
        self.lanes.iter().any(Option::is_some)
    }

    fn predict(&mut self) {
        let Shift {
            settings,
            ladder,
            rung,
            ..
        } = self.shift;
        let mut demands = [Demand::default(); MAX_LANES];
        for (index, lane) in occupied(&mut self.lanes).filter(|(_, lane)| !lane.starting) {
            let path = &*lane.path;
            demands[index] = path
                .pace
                .demand(settings, lane.expanded, path.end - path.time);
        }
        let steps = self.kernel.plan(&demands);
        let [mut from, mut to] = [[0.0; MAX_LANES]; 2];
        for (index, lane) in occupied(&mut self.lanes) {
            let path = &mut *lane.path;
            lane.target = path.time;
            if !lane.starting {
                lane.step = steps[index];
                path.pace.choose_order(&lane.step, lane.expanded);
                lane.target = if lane.step.length == demands[index].remaining {
                    path.end
                } else {
                    path.time + lane.step.length
                };
            }
            let expected = path.pace.expectation(settings, lane.target - path.time);
            let accuracy = path.accuracy.max(Pace::accuracy_to_track(lane.reach));
            lane.newton = Newton::new(ladder.bits(rung), expected, accuracy);
            lane.verdict = Verdict::Continue;
            (from[index], to[index]) = (path.time, lane.target);
        }
        self.kernel.predict(&from, &to);
    }

    /// A lane that has converged stands still, so further iterations repeat its last one exactly.
    fn correct(&mut self) -> Result<(), Cancelled> {
        loop {
            self.shift.control.check()?;
            let iterates = self.kernel.linearize();

            let mut moving = [false; MAX_LANES];
            for (index, lane) in
                occupied(&mut self.lanes).filter(|(_, lane)| lane.verdict == Verdict::Continue)
            {
                lane.path.work.evaluations += 1;
                lane.verdict = lane.newton.judge(iterates[index]);
                if lane.verdict == Verdict::Converged
                    && !lane.starting
                    && Pace::is_ambiguous(&lane.newton, &lane.step)
                {
                    lane.verdict = Verdict::Diverged;
                }
                moving[index] = lane.verdict == Verdict::Continue;
            }
            if !moving.contains(&true) {
                return Ok(());
            }
            self.kernel.correct(&moving);
        }
    }

    /// Only a corrected point shows the true size of a sum that cancels. Even there it may be noise,
    /// so a step that was shortened for this once is not refused again.
    fn refuse_leaps(&mut self) {
        let overshoots = self.kernel.overshoot();
        for (index, lane) in occupied(&mut self.lanes) {
            let is_judged =
                lane.verdict == Verdict::Converged && !lane.starting && lane.overshoot <= 1.0;
            lane.overshoot = if is_judged { overshoots[index] } else { 0.0 };
            if lane.overshoot > 1.0 {
                lane.verdict = Verdict::Diverged;
            }
        }
    }

    fn expand(&mut self) {
        let mut accepted = [false; MAX_LANES];
        let mut highest = 0;
        for (index, lane) in
            occupied(&mut self.lanes).filter(|(_, lane)| lane.verdict == Verdict::Converged)
        {
            let path = &mut *lane.path;
            if lane.starting {
                path.pace.start(&lane.newton);
            } else {
                path.pace
                    .accept(self.shift.settings, &lane.newton, &lane.step);
                path.work.steps += 1;
                lane.steps_here += 1;
            }
            path.time = lane.target;
            lane.reach = path.reach();
            lane.needed_bits = path.pace.bits_to_track(self.shift.settings, lane.reach);
            let must_climb = lane.needed_bits > self.shift.ladder.bits(self.shift.rung).into();
            lane.expanded = if path.time == path.end || must_climb {
                self.shift.tape.final_order()
            } else {
                path.pace.order.min(self.shift.order)
            };
            highest = highest.max(lane.expanded);
            accepted[index] = true;
        }
        if highest > 0 {
            self.kernel.accept(&accepted, highest, &mut self.readout);
        }
    }

    fn conclude(&mut self) {
        let (mut leaving, mut moved, mut finished) =
            ([false; MAX_LANES], [false; MAX_LANES], [false; MAX_LANES]);
        for (index, lane) in occupied(&mut self.lanes) {
            let order = if lane.verdict == Verdict::Converged {
                lane.expanded
            } else {
                0
            };
            lane.path.work.products +=
                self.shift.tape.cost.of_step(order, lane.newton.iterations) as u64;
            leaving[index] = if lane.verdict == Verdict::Converged {
                let readout = &self.readout;
                for (value, [re, im, exponent]) in self.point.iter_mut().zip(&readout.points) {
                    *value = (C64::new(re[index], im[index]), exponent[index]);
                }
                for (rate, [re, im]) in self.rates.iter_mut().zip(&readout.rates) {
                    *rate = C64::new(re[index], im[index]);
                }
                if lane.expanded > 1 {
                    lane.path.acceleration = readout.accelerations[index];
                }
                self.shift.after_success(lane, &self.point, &self.rates)
            } else {
                self.shift.after_failure(lane)
            };
            moved[index] = leaving[index] && !lane.starting;
            finished[index] = matches!(lane.path.outcome, Outcome::Arrived | Outcome::Stopped);
            if moved[index] {
                lane.path.point.clear();
                lane.path.sensitivities.clear();
            }
        }
        let lanes = &mut self.lanes;
        if moved.contains(&true) {
            self.kernel.unload(&moved, &mut |index, value| {
                lanes[index]
                    .iter_mut()
                    .for_each(|lane| lane.path.point.push(value.clone()))
            });
        }
        if self.shift.tape.shape.wants_sensitivities && finished.contains(&true) {
            self.kernel.sensitivities(&finished, &mut |index, value| {
                lanes[index]
                    .iter_mut()
                    .for_each(|lane| lane.path.sensitivities.push(value.clone()))
            });
        }
        for (lane, _) in lanes
            .iter_mut()
            .zip(leaving)
            .filter(|(_, is_leaving)| *is_leaving)
        {
            *lane = None;
        }
    }
}

impl Shift<'_> {
    /// Whether the path leaves its lane.
    fn after_success(self, lane: &mut Lane<'_>, point: &[(C64, f64)], rates: &[C64]) -> bool {
        let Shift {
            settings,
            ladder,
            rung,
            observer,
            ..
        } = self;
        let path = &mut *lane.path;
        lane.starting = false;
        path.failed_starts = 0;
        let (reach, needed) = (lane.reach, lane.needed_bits);
        let snapshot = Snapshot {
            label: path.label,
            time: path.time,
            point,
            rates,
            acceleration: path.acceleration,
            lost_bits: path.lost_bits(),
            noise: path.pace.bits_for_accuracy(0, reach) - f64::from(ladder.bits(rung)),
        };
        let arrived = path.time == path.end;
        if arrived || observer(&snapshot) {
            let wanted = path.pace.bits_for_accuracy(path.accuracy, reach);
            if wanted > ladder.bits(rung).into() {
                ladder.climb(path, wanted);
            } else {
                path.outcome = if arrived {
                    Outcome::Arrived
                } else {
                    Outcome::Stopped
                };
                rates.clone_into(&mut path.rates);
            }
        } else if path.work.steps + path.work.rejected_steps >= settings.step_limit() {
            path.outcome = Outcome::Failed(Failure::StepLimit);
        } else if needed > ladder.bits(rung).into() {
            ladder.climb(path, needed);
        } else if rung > 0
            && lane.steps_here >= 2
            && needed + HYSTERESIS <= ladder.bits(rung - 1).into()
        {
            path.pace.rung = ladder.rung_for(needed + HYSTERESIS);
        } else {
            return false;
        }
        true
    }

    fn after_failure(self, lane: &mut Lane<'_>) -> bool {
        let Shift {
            settings,
            ladder,
            rung,
            ..
        } = self;
        let path = &mut *lane.path;
        let bits = f64::from(ladder.bits(rung));
        if lane.starting {
            path.failed_starts += u32::from(lane.verdict == Verdict::Diverged);
            // A start that is singular at four times the precision it came with stays singular.
            let given = path
                .point
                .iter()
                .map(|value| value.length())
                .max()
                .unwrap_or(0)
                .max(53);
            if path.failed_starts >= START_ATTEMPTS || bits > 4.0 * given as f64 {
                path.outcome = Outcome::Failed(Failure::NoSolution);
            } else {
                ladder.climb(path, bits + 1.0);
            }
            return true;
        }
        let step = lane.target - path.time;
        if lane.overshoot > 1.0 {
            path.pace.shorten(step, lane.overshoot);
        } else {
            path.pace.reject(&lane.newton, &lane.step);
        }
        path.work.rejected_steps += 1;
        let mut needed = path.pace.bits_to_track(settings, path.reach());
        if lane.verdict == Verdict::Imprecise
            && lane.newton.last.condition + lane.newton.last.bend <= path.pace.familiar_bits()
        {
            // The step was no leap, so a shorter one would only put off the climb.
            needed = needed.max(bits + 1.0);
        }
        if path.work.steps + path.work.rejected_steps >= settings.step_limit()
            || step <= 1e-14 * path.time.abs()
        {
            path.outcome = Outcome::Failed(Failure::StepLimit);
        } else if needed > bits {
            ladder.climb(path, needed);
        } else {
            return false;
        }
        true
    }
}

fn occupied<'l, 'p>(
    lanes: &'l mut PerLane<Option<Lane<'p>>>,
) -> impl Iterator<Item = (usize, &'l mut Lane<'p>)> {
    lanes
        .iter_mut()
        .enumerate()
        .filter_map(|(index, lane)| Some((index, lane.as_mut()?)))
}

//! The precision ladder: sorts paths by rung, and gives each rung its kernel and its threads.

use std::sync::Mutex;

use pulp::{Arch, Simd};

use super::kernel::{Kernel, LaneKernel};
use super::lanes::{Queue, Shift};
use super::pace::{LEAST_ORDER, MOST_ORDER};
use super::path::{Failure, Outcome, Path, Snapshot};
use super::settings::TrackerSettings;
use super::tape::Tape;
use crate::engine::arith::expansion::Expansion;
use crate::engine::arith::scalar::{Double, Scalar};
use crate::engine::arith::wide::Wide;
use crate::engine::control::{Cancelled, Control};

/// The bits of each rung: one to five doubles, then seven, then digits.
pub const RUNGS: [u32; 12] = [
    53, 103, 151, 197, 242, 328, 498, 774, 1188, 1786, 2706, 4109,
];
/// Above these rungs too few paths meet to fill eight lanes.
const CROWDED_RUNGS: usize = 4;
/// The numbers of higher rungs take kilobytes each, more than the caller's stack may have room for.
const SMALL_RUNGS: usize = 7;
pub const MOST_BITS: u32 = 4096;
/// The order is cut so that one kernel's series stay within this many bytes.
const SERIES_BYTES: usize = 48 << 20;
/// Starting a thread costs about as much as this many multiplications in doubles.
const WORTH_A_THREAD: usize = 100_000;
const THREAD_STACK: usize = 16 << 20;

/// Returns true to stop the path where it is.
pub type Observer<'a> = &'a (dyn Fn(&Snapshot<'_>) -> bool + Sync);

/// The rungs below a limit on the precision.
#[derive(Clone, Copy, Debug)]
pub struct Ladder {
    limit: u32,
}

impl Ladder {
    pub fn bits(self, rung: usize) -> u32 {
        RUNGS[rung]
    }

    pub fn nominal_bits(self, rung: usize) -> u32 {
        RUNGS[rung].min(self.limit)
    }

    pub fn rung_for(self, bits: f64) -> usize {
        RUNGS.partition_point(|&rung| f64::from(rung) < bits)
    }

    pub fn climb(self, path: &mut Path, bits: f64) {
        if bits <= self.limit.into() {
            path.pace.rung = self.rung_for(bits);
        } else {
            path.outcome = Outcome::Failed(Failure::PrecisionLimit);
        }
    }
}

pub fn instruction_set() -> &'static str {
    match Arch::new() {
        #[cfg(target_arch = "x86_64")]
        Arch::V4(_) => "avx512",
        #[cfg(target_arch = "x86_64")]
        Arch::V3(_) => "avx2",
        #[cfg(target_arch = "aarch64")]
        Arch::Neon(_) => "neon",
        _ => "scalar",
    }
}

#[derive(Clone, Copy)]
pub struct Tracker<'a> {
    pub settings: &'a TrackerSettings,
    pub control: &'a Control,
}

impl Tracker<'_> {
    /// Takes every pending path to its end. No path's result depends on the others.
    pub fn track<'p>(
        self,
        tape: &Tape,
        paths: impl IntoIterator<Item = &'p mut Path>,
    ) -> Result<(), Cancelled> {
        self.observe(tape, paths, &|_| false)
    }

    /// The same, with a look at each path after each of its steps.
    pub fn observe<'p>(
        self,
        tape: &Tape,
        paths: impl IntoIterator<Item = &'p mut Path>,
        observer: Observer<'_>,
    ) -> Result<(), Cancelled> {
        let mut paths: Vec<&mut Path> = paths
            .into_iter()
            .filter(|path| path.outcome == Outcome::Pending)
            .collect();
        let count = paths.len();
        let ladder = Ladder {
            limit: self.settings.precision_limit().min(MOST_BITS),
        };
        // Low rungs go first: they are cheap, and what they hand up fills the lanes above.
        while let Some(rung) = paths.iter().map(|path| path.pace.rung).min() {
            let queue: Vec<&mut Path> = paths
                .iter_mut()
                .filter(|path| path.pace.rung == rung)
                .map(|path| &mut **path)
                .collect();
            let order = if queue.iter().all(|path| path.time == path.end) {
                tape.final_order()
            } else {
                highest_order(tape, rung)
            };
            run_rung(
                Shift {
                    tape,
                    settings: self.settings,
                    control: self.control,
                    observer,
                    ladder,
                    rung,
                    order,
                },
                queue,
            )?;
            paths.retain(|path| path.outcome == Outcome::Pending);
        }
        self.control.count_paths(count);
        Ok(())
    }
}

fn highest_order(tape: &Tape, rung: usize) -> usize {
    let bits = RUNGS[rung] as usize;
    (LEAST_ORDER + (bits - RUNGS[0] as usize) / 9)
        .min(SERIES_BYTES / (tape.slots() * 3 * bits))
        .clamp(4, MOST_ORDER)
}

fn run_rung(shift: Shift<'_>, paths: Vec<&mut Path>) -> Result<(), Cancelled> {
    let count = paths.len();
    // Steps and the cost of an operation both grow with the precision.
    let weight = shift.tape.cost.of_step(shift.order, 3) * (1 + shift.rung).pow(3);
    let threads = shift
        .control
        .threads()
        .min(count.div_ceil(4))
        .min(count * weight / WORTH_A_THREAD)
        .max(1);
    let queue = &Mutex::new(paths.into_iter());
    let work = move || run_kernel(shift, count.div_ceil(threads), queue);
    if threads == 1 && shift.rung < SMALL_RUNGS {
        return work();
    }
    std::thread::scope(|scope| {
        let spawn = |_| {
            std::thread::Builder::new()
                .stack_size(THREAD_STACK)
                .spawn_scoped(scope, work)
                .ok()
        };
        let workers: Vec<_> = (0..threads).filter_map(spawn).collect();
        if workers.is_empty() {
            return work();
        }
        workers.into_iter().try_for_each(|worker| {
            worker
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    })
}

/// Every instruction set computes the same bits, so the narrowest that holds the paths is taken.
fn run_kernel(shift: Shift<'_>, paths: usize, queue: &Queue<'_>) -> Result<(), Cancelled> {
    let arch = if shift.control.uses_lanes() {
        Arch::new()
    } else {
        Arch::Scalar
    };
    let mut kernel = match arch {
        #[cfg(target_arch = "x86_64")]
        Arch::V4(simd) if paths > 4 && shift.rung < CROWDED_RUNGS => crowded_kernel(simd, shift),
        #[cfg(target_arch = "x86_64")]
        Arch::V4(simd) => any_kernel(*simd, shift),
        #[cfg(target_arch = "x86_64")]
        Arch::V3(simd) if paths > 4 && shift.rung == 0 => {
            // Two vectors at a time share each instruction's decoding and hide each other's latency.
            boxed::<_, Double<_>>(pulp::x86::V3_512b(simd), shift)
        }
        #[cfg(target_arch = "x86_64")]
        Arch::V3(simd) => any_kernel(simd, shift),
        #[cfg(target_arch = "aarch64")]
        Arch::Neon(simd) if paths > 1 => any_kernel(simd, shift),
        _ => any_kernel(pulp::Scalar, shift),
    };
    shift.run(&mut *kernel, queue)
}

fn boxed<'t, S: Simd, T: Scalar<S>>(simd: S, shift: Shift<'t>) -> Box<dyn Kernel + 't> {
    debug_assert_eq!(T::BITS, RUNGS[shift.rung]);
    Box::new(LaneKernel::<S, T>::new(
        simd,
        shift.tape,
        shift.rung,
        shift.order,
    ))
}

fn crowded_kernel<S: Simd>(simd: S, shift: Shift<'_>) -> Box<dyn Kernel + '_> {
    match shift.rung {
        0 => boxed::<S, Double<S>>(simd, shift),
        1 => boxed::<S, Expansion<S, 2>>(simd, shift),
        2 => boxed::<S, Expansion<S, 3>>(simd, shift),
        _ => boxed::<S, Expansion<S, 4>>(simd, shift),
    }
}

fn any_kernel<S: Simd>(simd: S, shift: Shift<'_>) -> Box<dyn Kernel + '_> {
    match shift.rung {
        0..CROWDED_RUNGS => crowded_kernel(simd, shift),
        4 => boxed::<S, Expansion<S, 5>>(simd, shift),
        5 => boxed::<S, Expansion<S, 7>>(simd, shift),
        6 => boxed::<S, Wide<S, 26>>(simd, shift),
        7 => boxed::<S, Wide<S, 38>>(simd, shift),
        8 => boxed::<S, Wide<S, 56>>(simd, shift),
        9 => boxed::<S, Wide<S, 82>>(simd, shift),
        10 => boxed::<S, Wide<S, 122>>(simd, shift),
        _ => boxed::<S, Wide<S, 183>>(simd, shift),
    }
}

//! The longest step that each lane's series allows. Sizes are binary logarithms.

use pulp::Simd;

use super::fraction::Fraction;
use super::tape::Cost;
use crate::engine::arith::pack::{MAX_LANES, Pack, PerLane, Stencil, any, both, vectorized};
use crate::engine::arith::rough;
use crate::engine::arith::scalar::{Double, Scalar};

/// Next to a branch point the coefficients grow fast, and beyond this size doubles cannot hold them.
const OVERFLOW: f64 = 900.0;

/// The error allowed to a prediction, for one path or for lanes. The basin shrinks with the step.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tolerance<N = f64> {
    pub loosest: N,
    /// For a very short step.
    pub basin: N,
    pub slope: N,
    pub most_shrinkage: N,
}

/// What a path asks of its next step. The default asks for none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Demand {
    pub tolerance: Tolerance,
    pub longest: f64,
    pub remaining: f64,
    /// The known orders of the series.
    pub expanded: usize,
    /// Of Newton's method in a step.
    pub iterations: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Step {
    pub length: f64,
    /// What the length would be if the path did not end so soon.
    pub allowed: f64,
    /// The estimated error of the prediction.
    pub error: f64,
    /// The order that would have given the most step for its cost.
    pub thrifty_order: usize,
}

impl Tolerance {
    pub fn shrinkage(&self, step: f64) -> f64 {
        (self.slope * step).min(self.most_shrinkage)
    }

    pub fn at(&self, step: f64) -> f64 {
        self.loosest.min(self.basin - self.shrinkage(step))
    }
}

impl<S: Simd> Tolerance<Pack<S>> {
    #[inline(always)]
    fn at(&self, step: Pack<S>) -> Pack<S> {
        let shrinkage = (self.slope * step).min(self.most_shrinkage);
        self.loosest.min(self.basin - shrinkage)
    }

    /// The longest step that a series allows, if it ends with a term of this order and size.
    #[inline(always)]
    fn reach(&self, order: usize, size: Pack<S>, longest: Pack<S>) -> Pack<S> {
        let (nothing, root) = (size.constant(0.0), size.constant(1.0 / order as f64));
        let mut length = (self.at(nothing) - size) * root;
        if any(size.simd, self.slope.greater(nothing)) {
            // The basin shrinks during the step. The fixed point lies between the two guesses.
            for _ in 0..3 {
                let guess = (self.at(rough::exp2(length).min(longest)) - size) * root;
                length = (length + guess) * size.constant(0.5);
            }
        }
        rough::exp2(length)
    }
}

/// The series of the logarithms of the accepted points, in doubles, and how the last steps use them.
pub struct Forecast<S: Simd> {
    simd: S,
    unknowns: usize,
    /// Of all unknowns, order by order from one.
    series: Vec<Double<S>>,
    /// Of the largest coefficient of each order, from zero.
    sizes: Vec<Pack<S>>,
    /// The step that each order allows.
    lengths: Vec<Pack<S>>,
    /// The terms to use, and their denominator.
    pub order: Pack<S>,
    pub fraction: Fraction<S>,
}

#[inline(always)]
fn gather<S: Simd>(simd: S, demands: &PerLane<Demand>, field: impl Fn(&Demand) -> f64) -> Pack<S> {
    let mut values = [0.0; MAX_LANES];
    for (value, demand) in values.iter_mut().zip(demands) {
        *value = field(demand);
    }
    Pack::from_array(simd, &values)
}

impl<S: Simd> Forecast<S> {
    pub fn new(simd: S, unknowns: usize, order: usize) -> Self {
        let nothing = Pack::splat(simd, 0.0);
        Self {
            simd,
            unknowns,
            series: vec![Double::real(simd, 0.0); unknowns * order],
            sizes: vec![nothing; order + 1],
            lengths: vec![nothing; order + 1],
            order: nothing,
            fraction: Fraction::new(simd),
        }
    }

    /// Takes the coefficients of order `k` in the chosen lanes.
    #[inline(always)]
    pub fn note<T: Scalar<S>>(&mut self, chosen: Stencil<S>, k: usize, coefficients: &[T]) {
        let mut size = self.order.constant(f64::MIN);
        let entries = &mut self.series[(k - 1) * self.unknowns..][..self.unknowns];
        for (entry, coefficient) in entries.iter_mut().zip(coefficients) {
            let (re, im) = coefficient.parts();
            *entry = Double::select(chosen, &Double::new(re, im), entry);
            size = size.max(coefficient.log2());
        }
        self.sizes[k] = chosen.select(size, self.sizes[k]);
    }

    /// Those of order `k`, for all unknowns.
    pub fn coefficients(&self, k: usize) -> &[Double<S>] {
        &self.series[(k - 1) * self.unknowns..][..self.unknowns]
    }

    /// The longest step that some truncation of each series allows, or its fraction.
    #[inline(never)]
    pub fn choose(&mut self, demands: &PerLane<Demand>, cost: Cost) -> PerLane<Step> {
        let highest = demands.iter().map(|demand| demand.expanded).max();
        let (simd, highest) = (self.simd, highest.unwrap_or(0));
        vectorized(
            simd,
            #[inline(always)]
            || {
                let tolerance = Tolerance {
                    loosest: gather(simd, demands, |it| it.tolerance.loosest),
                    basin: gather(simd, demands, |it| it.tolerance.basin),
                    slope: gather(simd, demands, |it| it.tolerance.slope),
                    most_shrinkage: gather(simd, demands, |it| it.tolerance.most_shrinkage),
                };
                let longest = gather(simd, demands, |it| it.longest);
                let remaining = gather(simd, demands, |it| it.remaining);
                let expanded = gather(simd, demands, |it| it.expanded as f64);
                let (plain, size) = self.truncate(&tolerance, longest, (expanded, highest));
                self.fit(longest.min(remaining), plain);
                let reached = self.fraction.reach(
                    self.order,
                    (plain, longest),
                    #[inline(always)]
                    |step| tolerance.at(step),
                );
                let allowed = reached.min(longest);
                let part = allowed.min(remaining * plain.constant(0.5));
                let length = Pack::select(remaining.greater(allowed), part, remaining);
                let is_rational = length.greater(plain);
                let size = Pack::select(is_rational, self.fraction.size_at(length), size);
                self.fraction.poles =
                    Pack::select(is_rational, self.fraction.poles, plain.constant(0.0));
                let error = size.add_product(self.order, rough::log2(length));
                let fixed_cost = gather(simd, demands, |it| cost.of_step(0, it.iterations) as f64);
                let thrifty =
                    self.thriftiest((cost, fixed_cost), reached / plain, longest, highest);
                let (length, allowed) = (length.to_array(), allowed.to_array());
                let (error, thrifty) = (error.to_array(), thrifty.to_array());
                std::array::from_fn(|lane| Step {
                    length: length[lane],
                    allowed: allowed[lane],
                    error: error[lane],
                    thrifty_order: thrifty[lane] as usize,
                })
            },
        )
    }

    /// Sets the order that allows the longest step, and returns that with its last size. Orders
    /// that are mere rounding noise allow only short steps, and so drop out.
    #[inline(always)]
    fn truncate(
        &mut self,
        tolerance: &Tolerance<Pack<S>>,
        longest: Pack<S>,
        (expanded, highest): (Pack<S>, usize),
    ) -> (Pack<S>, Pack<S>) {
        let (simd, nothing) = (self.simd, longest.constant(0.0));
        let (mut plain, mut last) = (longest.constant(f64::MIN_POSITIVE), nothing);
        let mut is_held = expanded.greater(nothing);
        self.order = nothing;
        for k in 2..=highest {
            let (order, size) = (nothing.constant(k as f64), self.sizes[k]);
            is_held = both(
                simd,
                is_held,
                expanded.greater(order.constant(k as f64 - 0.5)),
            );
            if k > 2 {
                is_held = both(simd, is_held, size.constant(OVERFLOW).greater(size));
            }
            self.lengths[k] = Pack::select(is_held, tolerance.reach(k, size, longest), nothing);
            let is_longer = self.lengths[k].greater(plain);
            self.order = Pack::select(is_longer, order, self.order);
            last = Pack::select(is_longer, size, last);
            plain = plain.max(self.lengths[k]);
        }
        (plain, last)
    }

    /// Fits a fraction in the lanes whose series fall short of the step that is `wanted`.
    #[inline(always)]
    fn fit(&mut self, wanted: Pack<S>, plain: Pack<S>) {
        self.fraction.clear();
        let orders = Pack::select(wanted.greater(plain), self.order, plain.constant(0.0));
        let listed = orders.to_array();
        for (lane, &order) in listed.iter().enumerate() {
            if order > 0.0 && !listed[..lane].contains(&order) {
                let (chosen, order) = (orders.equal(orders.constant(order)), order as usize);
                let series = &self.series[..order * self.unknowns];
                self.fraction.fit(series, &self.sizes[..=order], chosen);
            }
        }
    }

    /// The order with the most step for its cost. `gain` is that of the fraction over the series.
    #[inline(always)]
    fn thriftiest(
        &self,
        (cost, fixed_cost): (Cost, Pack<S>),
        gain: Pack<S>,
        longest: Pack<S>,
        highest: usize,
    ) -> Pack<S> {
        let (mut best, mut most) = (gain.constant(1.0), gain.constant(0.0));
        for order in 2..=highest {
            let series_cost = gain.constant(cost.of_series(order) as f64);
            let thrift = (self.lengths[order] * gain).min(longest) / (fixed_cost + series_cost);
            best = Pack::select(thrift.greater(most), gain.constant(order as f64), best);
            most = most.max(thrift);
        }
        best
    }
}

//! More bits for a point than the tracker's rungs have, by Newton's method with a fixed Jacobian.

use super::probe::Probe;
use super::section::Slice;
use super::sheet::Incidence;
use super::survey::{Survey, WitnessError, twins_for};
use crate::engine::arith::big::Big;
use crate::engine::arith::twin::Twin;

/// For each unknown that moves, its correction for a unit miss in each equation.
type Inverse = Vec<(usize, Vec<Twin>)>;

impl Survey<'_> {
    /// Takes a point of the incidence on the slice from `known` to `wanted` bits in its image.
    pub(super) fn polish(
        &mut self,
        incidence: &Incidence,
        slice: &Slice,
        point: &mut [Big],
        (known, wanted): (u32, u32),
    ) -> Result<(), WitnessError> {
        let inverse = self.invert(incidence, slice, point, known);
        let (equations, hidden) = (&incidence.equations, incidence.hidden.len());
        let mut reached = f64::from(known) / 2.0;
        while reached < f64::from(wanted) {
            self.check()?;
            // A step gains `known` bits at the most, and the tracker's rungs could lose as many.
            let twins = twins_for(reached as u32 + 3 * known);
            let exact: Vec<Twin> = point.iter().cloned().map(Twin::exactly).collect();
            let probe = Probe::new(&incidence.graph, equations.iter().copied(), &exact, twins);
            let values = equations.iter().map(|&it| probe.value(it).fine.clone());
            let misses: Vec<Big> = values
                .chain(slice.excess_to(incidence.image(point), twins.bits))
                .map(|miss| miss.rounded(2 * known))
                .collect();
            let earlier = reached;
            reached += 2.0 * f64::from(known);
            for (unknown, row) in &inverse {
                let terms = row.iter().zip(&misses);
                let correction = terms.fold(Big::default(), |sum, (entry, miss)| {
                    sum.add(&entry.fine.mul(miss, 2 * known), 2 * known)
                });
                if *unknown >= hidden {
                    reached = reached.min(point[*unknown].log2() - correction.log2());
                }
                point[*unknown] = point[*unknown].sub(&correction, twins.bits);
            }
            if reached < earlier + f64::from(known) / 8.0 {
                return Err(WitnessError::Numerical(
                    "a witness point could not be refined for the trace test".into(),
                ));
            }
        }
        Ok(())
    }

    fn invert(
        &mut self,
        incidence: &Incidence,
        slice: &Slice,
        point: &[Big],
        known: u32,
    ) -> Inverse {
        let (equations, twins) = (&incidence.equations, twins_for(known));
        let measured = self.measured(point, known);
        let probe = Probe::new(
            &incidence.graph,
            equations.iter().copied(),
            &measured,
            twins,
        );
        let mut rows = probe.jacobian(equations);
        rows.extend(slice.rows.iter().map(|row| {
            let hidden = incidence.hidden.iter().map(|_| Twin::default());
            hidden
                .chain(row.iter().cloned().map(Twin::exactly))
                .collect()
        }));
        let width = point.len() + rows.len();
        for (index, row) in rows.iter_mut().enumerate() {
            row.resize(width, Twin::default());
            row[point.len() + index] = Twin::exactly(Big::one());
        }
        let pivots = twins.reduce(&mut rows, point.len());
        let solved = |(row, unknown): (usize, usize)| (unknown, rows[row][point.len()..].to_vec());
        pivots.into_iter().map(solved).collect()
    }
}

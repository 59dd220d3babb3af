//! The Bethe equations summed through a [`Sea`], at a cost linear in the number of particles.
//!
//! In the sea G = D − Wᵀ W, with D diagonal. Let B hold the rows of W, and a row K(· − μ_o) for
//! each outlier o. Eliminating the sea leaves the small *core* diag(1, G_outliers) − B D⁻¹ Bᵀ,
//! and det G = det D · det core. The rows of B are smooth, so their sums over particles are
//! taken on the nodes of a [`Quadrature`].

use std::ops::Range;

use super::Accuracy;
use crate::bethe::field::Field;
use crate::bethe::roots::{Roots, kernel};
use crate::bethe::sea::{Quadrature, Sea};
use crate::numerics::{Matrix, PositiveDefinite, Scaled, chebyshev, dot, subtract_gram};

#[derive(Debug, Default)]
pub struct Series {
    pub field: Field,
    /// What the core was factorised for: zero is the best there is.
    gaudin_accuracy: f64,
    /// The diagonal of D⁻¹.
    inverse_slopes: Vec<f64>,
    /// B on the nodes.
    basis: Matrix,
    core: PositiveDefinite,
    on_nodes: Vec<f64>,
    in_core: Vec<f64>,
    terms: Vec<f64>,
    in_sea: Vec<f64>,
    lanes: Matrix,
}

impl Series {
    /// The Newton step. Fails if too many particles lie outside the sea.
    pub fn step(
        &mut self,
        sea: &Sea,
        roots: &Roots,
        accuracy: Accuracy,
        step: &mut [f64],
    ) -> Option<()> {
        let field = &mut self.field;
        let inside_before = field.inside.clone();
        field.expand(sea, roots, sea.order(accuracy.residual.min(accuracy.gaudin)))?;
        chebyshev::evaluate(&field.phase, &field.points, &mut step[field.inside.clone()]);
        field.outliers.iter().for_each(|outlier| step[outlier.index] = outlier.phase);
        step.iter_mut().zip(&roots.shifts).for_each(|(residual, shift)| *residual += shift);
        if !accuracy.reuse || field.inside != inside_before {
            self.gaudin_accuracy = accuracy.gaudin;
            self.factorise_core(sea, roots, sea.order(accuracy.gaudin));
        }
        self.divide(sea, step);
        Some(())
    }

    /// Expands the field fully, and returns det G.
    pub fn factorise(&mut self, sea: &Sea, roots: &Roots) -> Option<Scaled> {
        self.field.expand_fully(sea, roots)?;
        self.gaudin_accuracy = 0.0;
        let core = self.factorise_core(sea, roots, usize::MAX);
        let quadrature = sea.quadrature(self.gaudin_accuracy);
        // What Wᵀ W leaves out of K enters to first order, through its trace.
        let leftover = quadrature.kernel.leftovers.row(quadrature.kernel.rank());
        Some(core * (1.0 - dot(leftover, &self.on_nodes)) / Scaled::product(&self.inverse_slopes))
    }

    /// Returns the determinant of the core, and leaves the weights of D⁻¹ in `on_nodes`.
    fn factorise_core(&mut self, sea: &Sea, roots: &Roots, slope_terms: usize) -> Scaled {
        let quadrature = sea.quadrature(self.gaudin_accuracy);
        let Series { field, inverse_slopes, basis, core, on_nodes, terms, lanes, .. } = self;
        terms.resize(slope_terms.min(field.phase.len()), 0.0);
        chebyshev::differentiate(&field.phase[..terms.len()], sea.half_width.recip(), terms);
        terms[0] += 1.0;
        inverse_slopes.resize(field.points.len(), 0.0);
        chebyshev::evaluate(terms, &field.points, inverse_slopes);
        inverse_slopes.iter_mut().for_each(|slope| *slope = slope.recip());

        let Quadrature { grid, kernel: low_rank, coupling_bound } = quadrature;
        terms.resize(grid.nodes.len(), 0.0);
        on_nodes.resize(grid.nodes.len(), 0.0);
        chebyshev::moments(&field.points, Some(inverse_slopes), terms, lanes);
        grid.weights(terms, on_nodes);

        let (rank, size) = (low_rank.rank(), low_rank.rank() + field.outliers.len());
        basis.reshape(size, grid.nodes.len());
        let (shared, own) = basis.vectors_mut().split_at_mut(low_rank.factor.vectors().len());
        shared.copy_from_slice(low_rank.factor.vectors());
        own.as_flattened_mut().fill(0.0);
        core.matrix.reset_square(size);
        (0..rank).for_each(|a| core.matrix.row_mut(a)[a] = 1.0);
        for (o, outlier) in field.outliers.iter().enumerate() {
            let offset = field.offsets[outlier.index];
            for (entry, node) in basis.row_mut(rank + o).iter_mut().zip(&grid.nodes) {
                *entry = kernel(node * sea.half_width - offset, sea.c);
            }
            let row = &mut core.matrix.row_mut(rank + o)[rank + o..];
            row[0] = 1.0 + outlier.slope;
            for (entry, later) in row.iter_mut().zip(&field.outliers[o..]).skip(1) {
                *entry = -kernel(roots.gap(later.index, outlier.index), sea.c);
            }
        }
        let needed =
            |a, b: Range<usize>| b.end > rank || low_rank.couples(a, b.start, *coupling_bound);
        subtract_gram(basis, size, on_nodes, needed, &mut core.matrix, lanes);
        core.factorise()
    }

    /// Replaces b by G⁻¹ b. In the sea that is D⁻¹ (b + Bᵀ z), where core · z = B D⁻¹ b + b_outliers.
    pub fn divide(&mut self, sea: &Sea, b: &mut [f64]) {
        let quadrature = sea.quadrature(self.gaudin_accuracy);
        let Series {
            field,
            inverse_slopes,
            basis,
            core,
            on_nodes,
            in_core,
            terms,
            in_sea,
            lanes,
            ..
        } = self;
        let rank = quadrature.kernel.rank();
        let b_inside = &mut b[field.inside.clone()];
        b_inside.iter_mut().zip(&*inverse_slopes).for_each(|(b, inverse)| *b *= inverse);
        chebyshev::moments(&field.points, Some(b_inside), terms, lanes);
        quadrature.grid.weights(terms, on_nodes);
        in_core.resize(basis.rows(), 0.0);
        basis.multiply(on_nodes, in_core);
        in_core[rank..].iter_mut().zip(&field.outliers).for_each(|(z, o)| *z += b[o.index]);

        core.solve(in_core);

        in_core[rank..].iter().zip(&field.outliers).for_each(|(&z, o)| b[o.index] = z);
        on_nodes.fill(0.0);
        basis.add_rows(in_core, on_nodes);
        quadrature.grid.series(on_nodes, terms);
        in_sea.resize(field.points.len(), 0.0);
        chebyshev::evaluate(terms, &field.points, in_sea);
        for ((b, pull), inverse) in
            b[field.inside.clone()].iter_mut().zip(&*in_sea).zip(&*inverse_slopes)
        {
            *b += pull * inverse;
        }
    }
}

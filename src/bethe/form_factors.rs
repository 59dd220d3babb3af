//! Matrix elements between one ket λ and many bras μ.
//!
//! Off the diagonal each is a prefactor times F = D · √(P(λ) / (P(μ) det G(μ) det G(λ))).

use std::sync::OnceLock;

use super::charges::{Changes, FreeCharges};
use super::counting::Counting;
use super::eigenstate::{check_order, not_converged};
use super::equations::Solver;
use super::overlap::{OverlapScratch, Overlaps};
use super::parts::{Parts, Transition};
use super::roots::Roots;
use super::{Backflow, Eigenstate, Operator};
use crate::lattice::Site;
use crate::numerics::Scaled;
use crate::{Error, Result};

/// One matrix element.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Element {
    /// ⟨bra|O(0)|ket⟩ between normalised states. Below 1e-308 it rounds to zero.
    pub form_factor: f64,
    /// The form factor without the operator's prefactor; 0 on the diagonal.
    pub reduced: f64,
    /// The bra's energy less the ket's.
    pub omega: f64,
}

/// Working memory for one thread. It grows as needed, and serves any [`FormFactors`].
#[derive(Debug, Default)]
pub struct Scratch {
    bra: Roots,
    solver: Solver,
    overlap: OverlapScratch,
}

/// The matrix elements of one operator on one ket.
///
/// An element depends on the ket and the bra alone, to the bit: not on what was evaluated before.
#[derive(Debug)]
pub struct FormFactors {
    operator: Operator,
    ket: Eigenstate,
    overlaps: Overlaps,
    counting: OnceLock<Counting>,
    backflow: OnceLock<Backflow>,
}

impl FormFactors {
    /// Refuses to annihilate the vacuum.
    pub fn new(operator: Operator, ket: &Eigenstate) -> Result<FormFactors> {
        if operator == Operator::Annihilate && ket.sites().is_empty() {
            return Err(Error::Invalid("the ket has no particle to annihilate".into()));
        }
        Ok(FormFactors {
            operator,
            ket: ket.clone(),
            overlaps: Overlaps::new(&ket.roots, ket.gas().coupling()),
            counting: OnceLock::new(),
            backflow: OnceLock::new(),
        })
    }

    /// The operator between bra and ket.
    pub fn operator(&self) -> Operator {
        self.operator
    }

    /// The reference state.
    pub fn ket(&self) -> &Eigenstate {
        &self.ket
    }

    /// The ket's linear response, built on first use.
    pub fn backflow(&self) -> &Backflow {
        self.backflow.get_or_init(|| Backflow::new(&self.ket))
    }

    /// Solves the bra's Bethe equations and evaluates its element.
    pub fn evaluate(&self, bra: &[Site], scratch: &mut Scratch) -> Result<Element> {
        self.check_particles(bra)?;
        check_order(bra)?;
        if bra == self.ket.sites() {
            return Ok(self.diagonal());
        }
        let (ket, gas) = (&self.ket.roots, self.ket.gas());
        let (c, Scratch { bra: roots, solver, overlap }) = (gas.coupling(), scratch);
        roots.set_sites(bra);
        self.counting.get_or_init(|| Counting::new(ket, c)).guess(roots);
        let mut sea = self.overlaps.sea(ket);
        let gaudin = solver.refine(sea, roots, c).or_else(|| {
            sea = None;
            solver.solve_from_scratch(roots, c)
        });
        let gaudin = gaudin.ok_or_else(|| not_converged("the Bethe equations", gas, bra))?;
        let field = sea.map(|_| &*solver.field());
        let transition = self.transition(roots, FreeCharges::of(bra));
        let determinant = self.overlaps.determinant(&transition, field, overlap);
        let pair_ratio = field
            .and_then(|field| self.overlaps.pair_ratio(roots, field, ket, overlap))
            .unwrap_or_else(|| roots.pair_product(c) / self.ket.pair_product);
        let parts = transition.parts(determinant, overlap);
        self.assemble(bra, parts, pair_ratio * gaudin)
    }

    /// The element of a bra that is already solved. It agrees with [`FormFactors::evaluate`] to
    /// the accuracy of either, not to the bit.
    pub fn evaluate_solved(&self, bra: &Eigenstate, scratch: &mut Scratch) -> Result<Element> {
        self.check_particles(bra.sites())?;
        if bra.gas() != self.ket.gas() {
            return Err(Error::Invalid("bra and ket must have the same c and length".into()));
        }
        if bra.sites() == self.ket.sites() {
            return Ok(self.diagonal());
        }
        let (ket, field) = (&self.ket.roots, scratch.solver.field());
        let expanded = self.overlaps.sea(ket).and_then(|sea| field.expand_fully(sea, &bra.roots));
        let field = expanded.map(|()| &*field);
        let transition = self.transition(&bra.roots, bra.free_charges);
        let overlap = &mut scratch.overlap;
        let determinant = self.overlaps.determinant(&transition, field, overlap);
        let parts = transition.parts(determinant, overlap);
        self.assemble(bra.sites(), parts, bra.pair_product / self.ket.pair_product * bra.gaudin)
    }

    fn check_particles(&self, bra: &[Site]) -> Result<()> {
        let expected = self.operator.bra_particles(self.ket.sites().len());
        if bra.len() == expected {
            return Ok(());
        }
        Err(Error::Invalid(format!("the bra must have {expected} particles, not {}", bra.len())))
    }

    fn diagonal(&self) -> Element {
        let length = self.ket.gas().length();
        let form_factor = match self.operator {
            Operator::Density => self.ket.sites().len() as f64 / length,
            Operator::Current => 2.0 * self.ket.momentum() / length,
            Operator::G2 => self.ket.g2(),
            Operator::Annihilate | Operator::Create => 0.0,
        };
        Element { form_factor, reduced: 0.0, omega: 0.0 }
    }

    fn transition<'a>(&'a self, bra: &'a Roots, charges: FreeCharges) -> Transition<'a> {
        let ket = &self.ket;
        let changes = Changes::new(bra, charges, &ket.roots, ket.free_charges);
        Transition { operator: self.operator, gas: ket.gas(), bra, ket: &ket.roots, changes }
    }

    /// Normalises and restores the units. `norm` is det G(μ) · P(μ)/P(λ).
    fn assemble(&self, bra: &[Site], parts: Parts, norm: Scaled) -> Result<Element> {
        let gas = self.ket.gas();
        let (unit, length) = (gas.unit(), gas.length());
        let same_number = bra.len() == self.ket.sites().len();
        let units = if same_number { length * unit * unit } else { length.sqrt() };
        let reduced = parts.determinant.value / ((norm * self.ket.gaudin).sqrt() * units);
        let form_factor = (reduced * parts.prefactor.value).value();
        if form_factor.is_finite() && (reduced * reduced).is_positive() {
            let omega = parts.energy * unit * unit;
            return Ok(Element { form_factor, reduced: reduced.value(), omega });
        }
        Err(not_converged("the form factor", gas, bra))
    }
}

//! Matrix elements between one ket and many bras.

use std::sync::OnceLock;

use super::{Backflow, Eigenstate, Operator, plain};
use crate::lattice::{KIndex, Site};
use crate::{Error, Result};

/// One matrix element.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Element {
    /// ⟨bra|O(0)|ket⟩ between normalised states.
    pub form_factor: f64,
    /// The form factor without the operator's prefactor; 0 on the diagonal.
    pub reduced: f64,
    /// The bra's energy less the ket's.
    pub omega: f64,
}

/// Working memory for one thread.
#[derive(Debug, Default)]
pub struct Scratch {
    _private: (),
}

/// The matrix elements of one operator on one ket.
#[derive(Debug)]
pub struct FormFactors {
    operator: Operator,
    ket: Eigenstate,
    backflow: OnceLock<Backflow>,
}

impl FormFactors {
    /// Refuses to annihilate the vacuum.
    pub fn new(operator: Operator, ket: &Eigenstate) -> Result<FormFactors> {
        if operator == Operator::Annihilate && ket.sites().is_empty() {
            return Err(Error::Invalid("the ket has no particle to annihilate".into()));
        }
        Ok(FormFactors { operator, ket: ket.clone(), backflow: OnceLock::new() })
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
        self.evaluate_solved(&Eigenstate::solve(self.ket.gas(), bra)?, scratch)
    }

    /// The element of a bra that is already solved.
    pub fn evaluate_solved(&self, bra: &Eigenstate, _scratch: &mut Scratch) -> Result<Element> {
        let (ket, gas) = (&self.ket, self.ket.gas());
        let (n, m) = (ket.sites().len(), bra.sites().len());
        if m != self.operator.bra_particles(n) || bra.gas() != gas {
            return Err(Error::Invalid("the bra has the wrong particle number or gas".into()));
        }
        if bra.sites() == ket.sites() {
            let form_factor = match self.operator {
                Operator::Density => n as f64 / gas.length(),
                Operator::Current => 2.0 * ket.momentum() / gas.length(),
                _ => ket.g2(),
            };
            return Ok(Element { form_factor, ..Element::default() });
        }
        let unit = gas.unit();
        let (determinant, quartic) = plain::overlap(&bra.roots, &ket.roots, gas.coupling());
        let norms = ket.pair_product / (bra.pair_product * bra.gaudin * ket.gaudin);
        let units = if m == n { gas.length() * unit * unit } else { gas.length().sqrt() };
        let reduced = (determinant * norms.sqrt()).value() / units;
        let pairs = bra.roots.iter().zip(&ket.roots);
        let mut omega: f64 = pairs.map(|(x, &y)| x.minus(y) * (x.value() + y.value())).sum();
        omega += bra.roots.get(n).map_or(0.0, |x| x.value().powi(2));
        omega -= ket.roots.get(m).map_or(0.0, |x| x.value().powi(2));
        omega *= unit * unit;
        let momentum = (KIndex::of(bra.sites()) - KIndex::of(ket.sites())).0 as f64 * unit;
        let prefactor = match self.operator {
            Operator::Density => momentum * momentum,
            Operator::Current => momentum * omega,
            Operator::G2 => -2.0 * quartic * unit.powi(4) / gas.c(),
            Operator::Annihilate | Operator::Create => 1.0,
        };
        let form_factor = prefactor * reduced;
        if !form_factor.is_finite() {
            return Err(Error::NotConverged(format!("no finite element for {:?}", bra.sites())));
        }
        Ok(Element { form_factor, reduced, omega })
    }
}

//! The crate's public paths. Each is promised to keep working, so all else stays private.

/// Eigenstates of the Lieb-Liniger gas, and their matrix elements.
pub mod bethe {
    use std::str::FromStr;

    use crate::models::lieb_liniger::operators::LocalOperator;
    pub use crate::models::lieb_liniger::{Backflow, Eigenstate, FormFactors, Gas, Scratch};
    pub use crate::search::Element;
    use crate::{Error, Result};

    /// An operator at x = 0. Programs match on it exhaustively, so it never gains a variant.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum Operator {
        /// Ψ†Ψ
        Density,
        /// −i(Ψ†∂Ψ − ∂Ψ†Ψ)
        Current,
        /// Ψ†Ψ†ΨΨ
        G2,
        /// Ψ
        Annihilate,
        /// Ψ†
        Create,
    }

    /// In the order of the variants.
    const NAMES: [(Operator, &str); 5] = [
        (Operator::Density, "density"),
        (Operator::Current, "current"),
        (Operator::G2, "g2"),
        (Operator::Annihilate, "annihilate"),
        (Operator::Create, "create"),
    ];

    impl Operator {
        /// The particle number of the states that the operator reaches. Ψ leaves nothing of the
        /// vacuum: that case gives 0, and [`FormFactors::new`] refuses it.
        pub fn bra_particles(self, ket_particles: usize) -> usize {
            self.record().bra_particles(ket_particles)
        }

        pub(crate) fn record(self) -> &'static LocalOperator {
            LocalOperator::named(NAMES[self as usize].1).expect("every variant has a record")
        }
    }

    impl FromStr for Operator {
        type Err = Error;

        fn from_str(name: &str) -> Result<Operator> {
            NAMES.iter().find(|entry| entry.1 == name).map(|entry| entry.0).ok_or_else(|| {
                Error::Invalid(format!(
                    "unknown operator {name:?}: choose density, current, g2, annihilate or create"
                ))
            })
        }
    }

    impl FormFactors {
        /// Refuses to annihilate the vacuum.
        pub fn new(operator: Operator, ket: &Eigenstate) -> Result<FormFactors> {
            FormFactors::of(operator.record(), ket)
        }

        /// The operator between bra and ket.
        pub fn operator(&self) -> Operator {
            self.local_operator().name.parse().expect("the public constructor takes an Operator")
        }
    }
}

/// Scans for the heaviest states of the gas, and a sampler for the rest.
///
/// Work runs on the current rayon pool. No result depends on its size, nor on where a run was
/// paused.
pub mod explore {
    use std::sync::Arc;

    use super::bethe::{Eigenstate, Operator};
    use crate::Result;
    pub use crate::models::lieb_liniger::Problem;
    pub use crate::search::{
        Algorithm, Batch, Budget, Column, Row, Score, Settings, Snapshot, TailSampler as Chain,
        Weight, WeightFunction,
    };

    /// A scan that can be paused, saved and continued.
    pub type Search = crate::search::Search<Problem>;

    impl Problem {
        /// The reference state needs at least one particle.
        pub fn new(operator: Operator, ket: &Eigenstate) -> Result<Arc<Problem>> {
            Problem::of(operator.record(), ket).map(Arc::new)
        }
    }

    impl Chain {
        /// Samples on this thread until the budget is spent. `head` must be the same guided search
        /// each time, or that search carried further.
        pub fn advance(&mut self, head: &Search, budget: Budget) -> Result<()> {
            self.sample(head, budget)
        }

        /// The Markov chain that gave this snapshot.
        pub fn restore(problem: &Problem, snapshot: &Snapshot) -> Result<Chain> {
            Chain::from_snapshot(problem, snapshot)
        }
    }
}

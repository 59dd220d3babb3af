//! A user's program against the crate of the release 4919f08: every public path and signature.
//!
//! Never edit this file. If it fails, a later change has broken the promise that programs keep
//! working. Its matches and struct literals are exhaustive on purpose.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::hash::Hash;
use std::sync::Arc;
use std::time::Instant;

use bethescan::bethe::{Backflow, Eigenstate, Element, FormFactors, Gas, Operator, Scratch};
use bethescan::explore::{
    Algorithm, Batch, Budget, Chain, Column, Problem, Row, Score, Search, Settings, Snapshot,
    Weight, WeightFunction,
};
use bethescan::lattice::{KIndex, QuantumNumber, Rule, Site, Tree, Walk, Window};
use bethescan::{Error, Result};

fn ket() -> Result<Eigenstate> {
    Eigenstate::solve(Gas::new(0.5, 3.0)?, &[-4, -1, 0, 1, 3].map(Site))
}

fn close(value: f64, expected: f64) -> bool {
    (value / expected - 1.0).abs() < 1e-9
}

/// Compiles only if the type has all of the traits.
macro_rules! has {
    ($($kind:ty),+ => $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        $(check::<$kind>();)+
    }};
}

#[test]
fn errors_and_traits() {
    has!(Site, KIndex => Copy + Debug + Default + Ord + Hash);
    has!(QuantumNumber => Copy + Debug + Ord + Hash);
    has!(Window, Rule, Operator, Algorithm => Copy + Debug + Eq);
    has!(Element, Score => Copy + Debug + Default + PartialEq);
    has!(Gas => Copy + Debug + PartialEq);
    has!(Budget, Row<'static> => Copy + Debug);
    has!(Tree, Walk, Eigenstate, Chain, Column, Snapshot => Clone + Debug + Send + Sync);
    has!(Backflow, FormFactors, Scratch, Problem, Batch<'static> => Debug + Send + Sync);
    has!(Scratch, Chain, Snapshot => Default);
    has!(Settings, Weight => Clone + Send + Sync);
    has!(Search => Send + Sync + 'static);
    has!(Error => std::error::Error + Send + Sync + 'static);

    assert!(matches!(Gas::new(-1.0, 1.0), Err(Error::Invalid(text)) if text.contains("positive")));
    assert_eq!(Error::NotConverged("why".into()).to_string(), "why");
    assert_eq!(Error::Callback("why".into()).to_string(), "why");
}

#[test]
fn lattice() -> Result<()> {
    let sea: Vec<Site> = Site::fermi_sea(4);
    assert_eq!(sea[0].quantum_number(4), QuantumNumber { twice: -3 });
    assert_eq!(QuantumNumber { twice: -3 }.site(), Site(-2));
    assert_eq!((sea[0] + 3 - sea[1], KIndex::of(&sea) - KIndex(2)), (2, KIndex(-2)));
    let window = Window { first: Site(-4), last: Site(3) };
    assert!(window.holds(&sea) && Window::ALL.contains(Site(Site::LIMIT)));
    for rule in [Rule::Stepwise, Rule::Leapwise] {
        match rule {
            Rule::Stepwise | Rule::Leapwise => {}
        }
        let tree = Tree::new(&sea, rule, None)?;
        let child: Vec<Site> = tree.children(&sea)?.remove(0);
        assert_eq!(tree.parent(&child)?, Some(sea.clone()));
        assert_eq!(tree.path(&child)?, [sea.clone(), child]);
        let walk: Walk = tree.walk(window)?;
        assert_eq!(walk.count(), 70);
        assert!(Tree::new(&sea, rule, Some(KIndex(1))).is_ok());
    }
    Ok(())
}

#[test]
fn eigenstates() -> Result<()> {
    let state = Eigenstate::solve(Gas::new(1.0, 5.0)?, &Site::fermi_sea(5))?;
    assert_eq!((state.gas().c(), state.gas().length(), state.sites().len()), (1.0, 5.0, 5));
    assert!(close(state.energy(), 3.006_782_532_022_294_5));
    assert!(close(state.rapidities()[4], 1.104_346_183_186_920_6));
    assert!(state.momentum() == 0.0 && close(state.charge(2u32), state.energy()));
    assert!(0.0 < state.g2() && state.g2() < 1.0);

    let (backflow, mut shifts) = (Backflow::new(&state), [0.0; 5]);
    backflow.add_shift(4.0, 1.0, &mut shifts);
    assert!(shifts.iter().all(|&shift| shift < 0.0));
    assert!(backflow.energy(4.0) > backflow.energy(3.0));
    assert!(backflow.cubic_charge(4.0) > backflow.cubic_charge(3.0));
    Ok(())
}

#[test]
fn form_factors() -> Result<()> {
    let ket = ket()?;
    for name in ["density", "current", "g2", "annihilate", "create"] {
        let elements = FormFactors::new(name.parse()?, &ket)?;
        let operator: Operator = elements.operator();
        let expected = match operator {
            Operator::Density => ("density", 5),
            Operator::Current => ("current", 5),
            Operator::G2 => ("g2", 5),
            Operator::Annihilate => ("annihilate", 4),
            Operator::Create => ("create", 6),
        };
        assert_eq!((name, operator.bra_particles(5)), expected);
        assert!(Problem::new(name.parse()?, &ket).is_ok());
    }
    assert!(matches!("nothing".parse::<Operator>(), Err(Error::Invalid(_))));

    let (elements, mut scratch) = (FormFactors::new(Operator::Current, &ket)?, Scratch::default());
    let bra = Eigenstate::solve(ket.gas(), &[-4, -1, 0, 2, 7].map(Site))?;
    let Element { form_factor, reduced, omega } = elements.evaluate(bra.sites(), &mut scratch)?;
    assert!(close(form_factor, 5.936_212_870_275_4) && close(omega, bra.energy() - ket.energy()));
    assert!(close(reduced * omega * (bra.momentum() - ket.momentum()), form_factor));
    assert!(close(elements.evaluate_solved(&bra, &mut scratch)?.form_factor, form_factor));
    let backflow: &Backflow = elements.backflow();
    assert!(backflow.energy(9.0) > 0.0 && elements.ket().sites() == ket.sites());
    Ok(())
}

#[test]
fn searches() -> Result<()> {
    let problem: Arc<Problem> = Problem::new(Operator::Density, &ket()?)?;
    let function: Arc<WeightFunction> = Arc::new(|batch: Batch<'_>| {
        let Batch { sites, k_index, pairs, elements } = batch;
        assert!(sites.len() == 5 * elements.len() && k_index.len() == pairs.len());
        Ok(elements.iter().map(|element| element.form_factor).collect())
    });
    let weights = [
        Weight::FSum,
        Weight::Static,
        Weight::Quench { regulator: 0.5 },
        Weight::Sampling { power: 1, offset: 2.0 },
        Weight::Custom(function),
    ];
    let names = ["guided", "ilws-mp", "lws-mp", "sws-mp", "sws-fr", "lws", "sws"];
    for (name, weight) in names.into_iter().zip(weights.into_iter().cycle()) {
        let algorithm: Algorithm = name.parse()?;
        match algorithm {
            Algorithm::Guided | Algorithm::IlwsMp | Algorithm::LwsMp | Algorithm::SwsMp => {}
            Algorithm::SwsFr | Algorithm::Lws | Algorithm::Sws => {}
        }
        match weight {
            Weight::FSum | Weight::Static | Weight::Custom(_) => {}
            Weight::Quench { regulator: _ } | Weight::Sampling { power: _, offset: _ } => {}
        }
        let (momenta, window) = (vec![KIndex(1)], Window::ALL);
        let settings = Settings { algorithm, momenta, weight, window, random_seed: 1 };
        let mut search = Search::new(problem.clone(), settings.clone())?;
        search.advance(Budget { evaluations: 100, states: 1000, deadline: None::<Instant> })?;
        let mut search: Search = Search::restore(problem.clone(), settings, &search.snapshot())?;
        search.advance(Budget::evaluations(200))?;
        assert_eq!((search.evaluations(), search.kept()), (200, search.rows(0).count()));
        assert!(!search.is_exhausted() && search.bytes() > 0);

        let Row { flips, k_index, score } = search.rows(0).next().expect("a state is kept");
        let Score { omega, form_factor, reduced, weight } = score;
        assert_eq!(KIndex::of(&problem.state(flips)) - KIndex::of(problem.seed()), k_index);
        assert!([omega, form_factor, reduced, weight].iter().all(|number| number.is_normal()));
    }
    Ok(())
}

#[test]
fn sampling() -> Result<()> {
    let problem = Problem::new(Operator::Density, &ket()?)?;
    let settings = Settings::guided(KIndex(2), Weight::Sampling { power: 1, offset: 20.0 });
    let mut head = Search::new(problem.clone(), settings)?;
    head.advance(Budget::evaluations(40))?;
    let mut chain = Chain::new(7);
    chain.advance(&head, Budget::evaluations(200))?;
    let mut chain: Chain = Chain::restore(&problem, &chain.snapshot())?;
    chain.advance(&head, Budget::evaluations(400))?;
    assert!(chain.effort() == 400 && chain.evaluations() <= 400 && chain.bytes() > 0);
    assert_eq!(chain.fork(8).evaluations(), 0);

    let Snapshot(columns) = chain.snapshot();
    let columns: BTreeMap<String, Column> = columns;
    let len = |name: &str| match &columns[name] {
        Column::Short(values) => Vec::<i32>::len(values),
        Column::Long(values) => Vec::<i64>::len(values),
        Column::Real(values) => Vec::<f64>::len(values),
    };
    assert!(len("exposure") > 0 && len("sample_omega") == len("sample_mass"));
    assert_eq!(Snapshot(columns), chain.snapshot());
    Ok(())
}

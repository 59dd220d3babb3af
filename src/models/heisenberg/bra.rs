//! From the quantum numbers of a state to its roots, its energy and its norm.
//!
//! docs/chain-method.md, "States", lists the steps.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::chain::Chain;
use super::configuration::Configuration;
use super::content::{Content, Kind};
use super::ideal::{Centre, largest_residual, solve_ideal};
use super::real_roots::RealRoots;
use super::settings::{IDEAL, STRINGS, Tolerance};
use super::strings::{Root, Strings};
use crate::numerics::Scaled;

/// A state's roots, in memory that serves one state after the other.
#[derive(Debug, Default)]
pub struct Bra {
    pub reals: RealRoots,
    pub strings: Strings,
    numbers: Vec<f64>,
    centres: Vec<Centre>,
    ideal_reals: Vec<f64>,
    projected: RealRoots,
}

/// How far a state was solved.
pub struct Solution {
    /// |V det G|.
    pub norm: Scaled,
    /// The energy above that of the polarised chain.
    pub energy: f64,
    /// If not, the roots are those of ideal strings.
    pub is_exact: bool,
}

impl Bra {
    /// `guess` gives a start for the u of each real root, in order.
    pub fn solve(
        &mut self,
        chain: &Chain,
        state: &Configuration,
        guess: impl Iterator<Item = f64> + Clone,
    ) -> Option<Solution> {
        let content = state.content();
        let has_links = content.others() > content.count(Kind::Negative);
        let tolerance = if has_links { IDEAL.rough } else { IDEAL.exact };
        self.start(chain, state, guess.clone());
        if self.solve_ideal(chain, tolerance).is_none() {
            let mut path = approach(chain, content).peekable();
            self.start(path.peek()?, state, guess);
            path.for_each(|nearby| _ = self.solve_ideal(&nearby, IDEAL.rough));
            self.solve_ideal(chain, tolerance)?;
        }
        self.strings.set_ideal(chain, &self.centres);
        let momentum = state.momentum(chain);
        if !has_links {
            return Some(self.finish(chain, momentum)).filter(|solution| solution.is_exact);
        }
        self.ideal_reals.clone_from(&self.reals.roots);
        self.deviate(chain, momentum).or_else(|| self.try_again(chain, momentum))
    }

    fn start(&mut self, chain: &Chain, state: &Configuration, guess: impl Iterator<Item = f64>) {
        self.reals.roots.clear();
        self.reals.roots.extend(guess);
        self.numbers.clear();
        self.numbers.extend(state.numbers(Kind::Real));
        self.centres.clear();
        for kind in [Kind::Negative, Kind::TwoString, Kind::ThreeString] {
            self.centres.extend(state.numbers(kind).map(|number| {
                let end = state.content().number_at_infinity(chain, kind);
                let share = number / (end.abs().max(number.abs()) + 0.5).copysign(end);
                let place = kind.bare_phase(chain).inverse(chain, IDEAL.furthest_start * share);
                Centre { kind, number, place }
            }));
        }
    }

    fn solve_ideal(&mut self, chain: &Chain, tolerance: Tolerance) -> Option<()> {
        solve_ideal(chain, (&mut self.reals, &self.numbers), &mut self.centres, tolerance)
    }

    fn finish(&mut self, chain: &Chain, momentum: i64) -> Solution {
        let (norm, is_exact) = self.strings.norm(chain, &mut self.reals, momentum);
        let of_reals: f64 = self.reals.roots.iter().map(|&u| chain.energy(u)).sum();
        Solution { norm, energy: of_reals + self.strings.energy(chain), is_exact }
    }

    fn deviate(&mut self, chain: &Chain, momentum: i64) -> Option<Solution> {
        self.strings.solve(chain, &mut self.reals)?;
        self.keeps_its_numbers(chain).then_some(())?;
        Some(self.finish(chain, momentum)).filter(|solution| solution.is_exact)
    }

    /// Whether ideal strings in the places of the exact ones come nearest to the same quantum
    /// numbers. So no two states can end on one solution.
    fn keeps_its_numbers(&mut self, chain: &Chain) -> bool {
        let (mut centres, mut rest) = (self.centres.clone(), &self.strings.roots[..]);
        let (mut moved, mut spare) = (0f64, 0.0);
        for centre in &mut centres {
            let own = rest.split_off(..centre.kind.size()).unwrap_or_default();
            let (top, bottom) = (own[0].x, own[own.len() - 1].x);
            let (x, height) = ((top.re + bottom.re) / 2.0, chain.link() * (own.len() - 1) as f64);
            moved = moved
                .max((x - chain.rapidity(centre.place)).abs())
                .max((top - bottom - height).norm());
            spare += if centre.kind == Kind::ThreeString { own[1].x.re - x } else { 0.0 };
            centre.place = chain.place(x);
        }
        if moved < STRINGS.safe_deviation && rest.is_empty() {
            return true;
        }
        let reals = &mut self.projected;
        reals.roots.clone_from(&self.reals.roots);
        reals.roots.extend(rest.iter().map(|freed| chain.place(freed.x.re + spare)));
        reals.roots.sort_by(f64::total_cmp);
        largest_residual(chain, (reals, &self.numbers), &centres) < PI
    }

    fn back_to_ideal(&mut self, chain: &Chain) {
        self.reals.roots.clone_from(&self.ideal_reals);
        self.strings.set_ideal(chain, &self.centres);
    }

    /// The starts for strings that are far from ideal.
    fn try_again(&mut self, chain: &Chain, momentum: i64) -> Option<Solution> {
        self.back_to_ideal(chain);
        self.solve_ideal(chain, IDEAL.exact)?;
        self.ideal_reals.clone_from(&self.reals.roots);
        let firsts = self.centres.iter().scan(0, |end, centre| {
            *end += centre.kind.size();
            Some((*end - centre.kind.size(), *centre))
        });
        let (triples, others): (Vec<_>, Vec<_>) =
            firsts.partition(|one| one.1.kind == Kind::ThreeString);
        for (&(first, _), turn) in
            triples.iter().flat_map(|one| STRINGS.pairings.map(|turn| (one, turn)))
        {
            self.back_to_ideal(chain);
            if let Some(solution) = self
                .pair_with_middle(chain, first, turn)
                .and_then(|()| self.deviate(chain, momentum))
            {
                return Some(solution);
            }
        }
        let pairs = others.iter().filter(|one| one.1.kind == Kind::TwoString);
        if let Some(&(first, centre)) =
            pairs.max_by(|a, b| a.1.place.abs().total_cmp(&b.1.place.abs()))
        {
            let x = chain.rapidity(centre.place);
            let narrow = STRINGS
                .spreads
                .map(|spread| [1.0 - spread, 1.0 + spread].map(|share| (x / share).into()));
            let wide =
                STRINGS.widths.map(|width| [0.5, -0.5].map(|side| x + chain.link() * side * width));
            for [top, bottom] in narrow.into_iter().chain(wide) {
                self.back_to_ideal(chain);
                (self.strings.roots[first].x, self.strings.roots[first + 1].x) = (top, bottom);
                if let Some(solution) = self.deviate(chain, momentum) {
                    return Some(solution);
                }
            }
        }
        self.back_to_ideal(chain);
        for (first, _) in triples {
            self.strings.roots[first..first + 3]
                .iter_mut()
                .for_each(|root| root.x += STRINGS.displacement);
        }
        Some(Solution { is_exact: false, ..self.finish(chain, momentum) })
    }

    /// Frees the real root that is nearest to a 3-string from the real line. With the middle root
    /// it forms a pair x ± η, which may be complex (Hagemans and Caux, 2007).
    fn pair_with_middle(&mut self, chain: &Chain, first: usize, factor: Complex64) -> Option<()> {
        let middle = self.strings.roots[first + 1].x.re;
        let gap = |j: &usize| chain.rapidity(self.reals.roots[*j]) - middle;
        let nearest =
            (0..self.reals.roots.len()).min_by(|j, k| gap(j).abs().total_cmp(&gap(k).abs()))?;
        let gap = Some(gap(&nearest)).filter(|gap| gap.abs() < STRINGS.pairing_distance)?;
        self.reals.roots.remove(nearest);
        self.strings
            .roots
            .push(Root { x: (middle + gap + STRINGS.displacement).into(), is_linked: false });
        // The top root's equation fixes the product of its deviations from both.
        let product = self.strings.wanted_deviation(chain, &mut self.reals, first)
            * -(gap + STRINGS.displacement);
        let half =
            Complex64::from(gap * gap / 4.0 - product.re).sqrt() * factor * 1f64.copysign(gap);
        self.strings.roots[first + 1].x = middle + gap / 2.0 - half;
        self.strings.roots.last_mut()?.x = middle + gap / 2.0 + half;
        Some(())
    }
}

/// The chains that lead up to one near a step of the phases: none, if it is not near one.
fn approach(chain: &Chain, content: Content) -> impl Iterator<Item = Chain> {
    // The nearer of the two steps.
    let (step, side) = if chain.delta < 0.25 { (0.0, 1.0) } else { (0.5, -1.0) };
    let (length, last) = (chain.length, side * (chain.delta - step));
    let first = IDEAL.first_distance / (length / 2 - content.roots() + 3) as f64;
    let is_near = content.count(Kind::Negative) > 0 && last > 0.0;
    std::iter::successors(is_near.then_some(first), |distance| Some(distance * IDEAL.approach))
        .take_while(move |&distance| distance > last)
        .filter_map(move |distance| Chain::new(length, step + side * distance).ok())
}

//! The ground state, and the intensity of any bra on it.
//!
//! The formulas rearrange those of Kitanine, Maillet and Terras (1999) and of Caux, Hagemans and
//! Maillet (2005) into the gas's form, a diagonal less a smooth kernel on the ket's roots.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::bra::Bra;
use super::chain::Chain;
use super::configuration::Configuration;
use super::content::{Content, Kind};
use super::sea::RUN;
use crate::numerics::lanes::{Isa, WIDTH, dispatch};
use crate::numerics::minor::{Change, Kernel, Minor, MinorScratch, Purpose};
use crate::numerics::{DoubleDouble, Real, Scaled, ScaledLanes, ScaledVec, Winding, dot};
use crate::{Error, Result};

const I: Complex64 = Complex64::I;
/// Closer than this, a root of the bra lies on one of the ket, and d_j is a limit.
const MEETING: f64 = 1e-8;
/// That is looked for where f(λ_j + iζ) is this near to the real line.
const NEARLY_REAL: f64 = 1e-4;
/// In that limit a link counts as deviating by at least this, which cancels.
const LEAST_DEVIATION: f64 = 1e-9;

/// The lowest state with some spins down, at most half of them.
#[derive(Debug)]
pub struct Ket {
    pub chain: Chain,
    /// The roots, as u.
    pub roots: Vec<f64>,
    /// The energy above that of the polarised chain.
    pub energy: f64,
    /// In units of 2π/L.
    pub momentum: i64,
    /// V/det G.
    norm: Scaled,
    /// Σ λ, which is zero but for rounding.
    total: f64,
    /// φ′(λ_j), and the product of them all.
    slopes: Vec<f64>,
    all_slopes: Scaled,
    /// Over the ket's own roots, with no gap of zero.
    own: Products,
}

/// Π (u_j − v) and Π (Δ(u_j − v) + i(1 − u_j v sin²ζ)) over real roots v, at each root of the ket.
/// These are Π φ(λ_j − μ) and Π φ(λ_j − μ + iζ), without the factors φ′(λ_j) φ′(μ).
#[derive(Debug, Default)]
struct Products {
    gaps: ScaledVec,
    above: [Vec<f64>; 3],
}

/// K on the ket's roots: θ′(x; ζ) for Sz, and θ′(x; ζ) φ′(x)/Δ for S±.
pub struct SpinKernel<'a> {
    ket: &'a Ket,
    flips_a_spin: bool,
}

/// Working memory for one thread.
#[derive(Debug, Default)]
pub struct IntensityScratch {
    products: Products,
    /// f(λ_j + iζ), r_j and d_j.
    above: Vec<Complex64>,
    residues: Vec<f64>,
    diagonal: ScaledVec,
    /// φ and φ′ of each root that is not real.
    others: Vec<[Complex64; 2]>,
    minor: MinorScratch,
}

impl Kernel for SpinKernel<'_> {
    fn size(&self) -> usize {
        self.ket.roots.len()
    }

    fn peak(&self) -> f64 {
        if self.flips_a_spin { 2.0 } else { 2.0 * self.ket.chain.delta }
    }

    fn spacing(&self, j: usize) -> f64 {
        let Ket { chain, roots, .. } = self.ket;
        chain.rapidity(roots[j]) - chain.rapidity(roots[j - 1])
    }

    fn precise_entry(&self, j: usize, k: usize) -> DoubleDouble {
        let [u, v] = [j, k].map(|j| DoubleDouble::from(self.ket.roots[j]));
        let even = |u, v| DoubleDouble::from(1.0) - u * v * self.ket.chain.kappa.into();
        let both = even(u, u) * even(v, v);
        let entry = both * ((u - v) * (u - v) + both).recip() * self.peak().into();
        if self.flips_a_spin { entry * even(u, v) * both.recip_sqrt() } else { entry }
    }
}

impl Products {
    fn fill(&mut self, chain: &Chain, targets: &[f64], sources: &[f64]) {
        self.gaps.resize(targets.len());
        self.above.iter_mut().for_each(|part| part.resize(targets.len(), 0.0));
        match chain.is_isotropic() {
            true => self.multiply::<true>(chain, targets, sources),
            false => self.multiply::<false>(chain, targets, sources),
        }
    }

    /// The complex factors are taken over i, and conjugated.
    fn multiply<const ISOTROPIC: bool>(&mut self, chain: &Chain, targets: &[f64], sources: &[f64]) {
        dispatch!(|isa| {
            for first in (0..targets.len()).step_by(2 * WIDTH) {
                let own = [isa.load(targets, first, 0.0), isa.load(targets, first + WIDTH, 0.0)];
                let mut gaps = [ScaledLanes::new(isa.splat(1.0)); 2];
                let mut above = [Winding::<_, false>::one(isa); 2];
                for run in sources.chunks(RUN) {
                    for &source in run {
                        for v in 0..2 {
                            let gap = own[v] - source;
                            gaps[v].mantissa = gaps[v].mantissa * gap;
                            if ISOTROPIC {
                                above[v].turn(gap);
                            } else {
                                let x = own[v]
                                    .neg_mul_add(isa.splat(chain.kappa * source), isa.splat(1.0));
                                above[v].times(x, gap * chain.delta);
                            }
                        }
                    }
                    for v in 0..2 {
                        gaps[v] = gaps[v].normalised();
                        above[v].normalise();
                    }
                }
                for v in 0..2 {
                    self.gaps.store(first + v * WIDTH, targets.len(), gaps[v]);
                    let parts = [above[v].re, above[v].im, above[v].exponent];
                    for (part, values) in parts.into_iter().zip(&mut self.above) {
                        part.store(values, first + v * WIDTH);
                    }
                }
            }
        })
    }

    /// The complex product over i to the number of its factors: a mantissa and a power of two.
    fn above(&self, j: usize) -> (Complex64, i64) {
        (Complex64::new(self.above[0][j], -self.above[1][j]), self.above[2][j] as i64)
    }
}

impl Ket {
    pub fn ground_state(chain: Chain, down_spins: usize) -> Result<Ket> {
        if down_spins > chain.length / 2 {
            return Err(Error::Invalid("at most half of the spins may be down".into()));
        }
        let (state, mut bra) =
            (Configuration::centred(Content::of_reals(down_spins)), Bra::default());
        let end = state.content().number_at_infinity(&chain, Kind::Real);
        let guess = |number: f64| Kind::Real.bare_phase(&chain).inverse(&chain, 0.7 * number / end);
        let solution =
            bra.solve(&chain, &state, state.numbers(Kind::Real).map(guess)).ok_or_else(|| {
                Error::NotConverged(format!("the ground state of {chain:?} did not converge"))
            })?;
        let (roots, mut own) = (bra.sea.roots.clone(), Products::default());
        own.fill(&chain, &roots, &roots);
        own.gaps = ScaledVec::default();
        for &u in &roots {
            own.gaps
                .push(roots.iter().filter(|&&v| v != u).fold(Scaled::ONE, |all, v| all * (u - v)));
        }
        let slopes: Vec<f64> = roots.iter().map(|&u| chain.nu(u).sqrt().recip()).collect();
        let pairs = bra.sea.pair_product(&chain);
        Ok(Ket {
            chain,
            energy: solution.energy,
            momentum: state.momentum(&chain),
            norm: pairs * pairs / solution.norm,
            total: roots.iter().map(|&u| chain.rapidity(u)).sum(),
            all_slopes: Scaled::product(&slopes),
            roots,
            slopes,
            own,
        })
    }

    /// The kernel for bras with `added` roots more.
    pub fn kernel(&self, added: isize) -> SpinKernel<'_> {
        SpinKernel { ket: self, flips_a_spin: added != 0 }
    }

    /// |⟨bra|O_q|ket⟩|², for the operator that the bra's number of roots asks for. `minor` is that
    /// of its kernel, `norm` is the bra's, and `q` is in units of 2π/L.
    pub fn intensity(
        &self,
        bra: &Bra,
        norm: Scaled,
        q: i64,
        minor: &Minor,
        work: &mut IntensityScratch,
    ) -> f64 {
        let chain = &self.chain;
        let added =
            (bra.sea.roots.len() + bra.strings.roots.len()) as isize - self.roots.len() as isize;
        let unit = I.powu(bra.strings.negatives as u32);
        self.fill_rows(bra, unit, added, work);
        let size = |j: &usize| work.residues[*j].abs();
        let pivot =
            (0..self.roots.len()).max_by(|j, k| size(j).total_cmp(&size(k))).filter(|_| added <= 0);
        let change = (pivot.map_or(Change::Nothing, Change::Omit), Purpose::Result);
        let kernel = self.kernel(added);
        let determinant =
            minor.determinant(&kernel, &mut work.diagonal, |_| 1.0, change, &mut work.minor).value;

        let total = || {
            let of_reals: f64 = bra.sea.roots.iter().map(|&u| chain.rapidity(u)).sum();
            bra.strings.roots.iter().map(|root| root.x).sum::<Complex64>() + (of_reals - self.total)
        };
        let wave = 2.0 * (PI * q as f64 / chain.length as f64).sin();
        let factor = match added {
            0 => wave * chain.phi(total())[0].norm(),
            _ if chain.is_isotropic() => wave,
            _ => self.border(bra, unit, total(), pivot, minor, work),
        };
        let x = determinant * (factor / pivot.map_or(1.0, |p| work.residues[p].powi(2)));
        (x * x * self.norm / norm).value() * chain.length as f64
    }

    fn fill_rows(&self, bra: &Bra, unit: Complex64, added: isize, work: &mut IntensityScratch) {
        let (chain, reals) = (&self.chain, &bra.sea.roots);
        let IntensityScratch { products, above, residues, diagonal, others, .. } = work;
        products.fill(chain, &self.roots, reals);
        others.clear();
        others.extend(bra.strings.roots.iter().map(|root| chain.phi(root.x)));
        let all_nus = reals.iter().fold(Scaled::ONE, |all, &u| all * chain.nu(u));
        let common = unit * (Scaled::ONE / (all_nus.sqrt() * self.all_slopes)).value();
        let turned = common * I.powi(reals.len() as i32 - self.roots.len() as i32);
        above.clear();
        residues.clear();
        diagonal.resize(0);
        for (j, (&u, &slope)) in self.roots.iter().zip(&self.slopes).enumerate() {
            let ((top, power), (bottom, own_power)) = (products.above(j), self.own.above(j));
            let scale = slope.powi(added as i32);
            let mut f = turned * top / bottom * Scaled::new(scale, power - own_power).value();
            let mut r = common
                * (products.gaps.get(j) / self.own.gaps.get(j)).value()
                * scale
                * slope
                * slope;
            for &[phi, its_slope] in &*others {
                let gap = u * its_slope - phi;
                (f, r) =
                    (f * (chain.delta * gap + I * (its_slope - chain.kappa * u * phi)), r * gap);
            }
            let may_meet = f.im.abs() < NEARLY_REAL * f.re.abs() || r.re.abs() < NEARLY_REAL;
            let limit =
                if may_meet { self.diagonal_where_roots_meet(j, bra, others) } else { None };
            above.push(f);
            residues.push(if limit.is_some() { 0.0 } else { r.re });
            diagonal.push(limit.unwrap_or(-2.0 * f.im / r.re).into());
        }
    }

    /// d_j = −Z′ f(λ_j + iζ)/r̃_j, if the bra has a root on λ_j. Z′ is the slope of the bra's
    /// counting function, and r̃_j has φ′ in place of the φ that vanishes.
    fn diagonal_where_roots_meet(
        &self,
        j: usize,
        bra: &Bra,
        others: &[[Complex64; 2]],
    ) -> Option<f64> {
        let (chain, u, slope) = (&self.chain, self.roots[j], self.slopes[j]);
        let apart = |[phi, its_slope]: [Complex64; 2]| {
            [slope * (u * its_slope - phi), slope * (its_slope - chain.kappa * u * phi)]
        };
        let near_real = bra.sea.roots.iter().any(|v| (u - v).abs() * slope * slope < MEETING);
        if !near_real && others.iter().all(|&root| apart(root)[0].norm() >= MEETING) {
            return None;
        }
        let of_real = |&v: &f64| [v, 1.0].map(|part| Complex64::from(part / chain.nu(v).sqrt()));
        let bare = Kind::Real.bare_phase(chain).between(chain, u, 0.0).1;
        let (mut counting, mut ratio) = (Complex64::from(chain.length as f64 * bare), -I);
        let mut own = self.roots.iter().filter(|&&v| v != u).map(of_real).map(apart);
        let mut divide = |ratio: Complex64| {
            own.next().map(|[phi, slope]| ratio * phi / (chain.delta * phi + I * slope))
        };
        for [phi, slope] in
            bra.sea.roots.iter().map(of_real).chain(others.iter().copied()).map(apart)
        {
            let [plus, minus] = [I, -I].map(|side| {
                let factor = chain.delta * phi + side * slope;
                if factor.norm() < LEAST_DEVIATION { side * LEAST_DEVIATION } else { factor }
            });
            counting -= 2.0 * chain.delta / (plus * minus);
            ratio *= plus / if phi.norm() < MEETING { slope } else { phi };
            ratio = divide(ratio).unwrap_or(ratio);
        }
        while let Some(next) = divide(ratio) {
            ratio = next;
        }
        Some(-(counting * ratio).re)
    }

    /// For S± at Δ < 1: the determinant of A with its border, over that of A.
    fn border(
        &self,
        bra: &Bra,
        unit: Complex64,
        total: Complex64,
        pivot: Option<usize>,
        minor: &Minor,
        work: &mut IntensityScratch,
    ) -> f64 {
        let (chain, xi) = (&self.chain, self.chain.link() / 2.0);
        let [phi, slope] = chain.phi(xi);
        let from_xi = |&u: &f64| (phi - u * slope) / chain.nu(u).sqrt();
        let of_strings = bra.strings.roots.iter().map(|root| chain.phi(xi - root.x)[0]);
        let (mut tops, mut bottoms) =
            (bra.sea.roots.iter().map(from_xi).chain(of_strings), self.roots.iter().map(from_xi));
        let mut f = unit;
        for _ in 0..=self.roots.len() {
            f *= tops.next().unwrap_or(Complex64::ONE) / bottoms.next().unwrap_or(Complex64::ONE);
        }
        let turn = f.conj() / f.norm();
        let row: Vec<f64> = self.roots.iter().map(|u| 2.0 * (turn / from_xi(u)).im).collect();
        let (column, corner): (Vec<f64>, f64) = if pivot.is_some() {
            (work.above.iter().map(|f| 2.0 * f.re).collect(), f.norm())
        } else {
            let [phi, slope] = chain.phi(total).map(|part| (unit * part).re * 2.0 * chain.kappa);
            let column =
                self.roots.iter().zip(&self.slopes).map(|(u, own)| own * (u * slope - phi));
            (column.collect(), 2.0 * (turn * unit * chain.phi(xi - total)[1]).im)
        };
        let mut sides = [column, vec![0.0; row.len()]];
        minor.solve(&mut sides, pivot, &mut work.minor);
        corner - dot(&row, &sides[0])
    }
}

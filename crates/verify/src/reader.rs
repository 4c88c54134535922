//! Evaluates a model's sums, term by term.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashMap};

use rayon::prelude::*;
use slowfold_model::{Forcing, Offsets, Setting, Term};
use slowfold_noise::{Core, Label, Noise};
use slowfold_series::{Degree, Rational};
use slowfold_subgrid::{Amplitude, Layout, NoiseKind};

use crate::algebra::{Algebra, Expansion, Slot};
use crate::arithmetic::{Arithmetic, Value};
use crate::error::{VerifyError, malformed, require};
use crate::jet::{Direction, Jet};
use crate::shape::Shape;
use crate::unknown::{Coordinate, Process, Unknown};

/// The most terms that one thread reads at a go.
const TERMS_PER_TASK: usize = 4096;

/// A function of ξ: each shape, and the sum that multiplies it.
pub(crate) type Shaped<'a> = Vec<(Shape, &'a [Term])>;

/// How to read a sum.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stance {
    /// Read what element `j + shift` has, where element `j` has the sum.
    pub(crate) shift: i32,
    /// Whether derivatives are wanted too.
    pub(crate) is_moving: bool,
}

/// A sum and its derivatives.
#[derive(Default)]
pub(crate) struct Reading<V> {
    pub(crate) value: Expansion<V>,
    pub(crate) slopes: BTreeMap<Direction, Expansion<V>>,
}

type Jets<V> = BTreeMap<(Degree, Slot), Jet<V>>;

/// The slow variables of a finite system, and none where there are elements.
pub(crate) fn slow_variables(setting: &Setting) -> &[Amplitude] {
    match &setting.layout {
        Layout::Finite { amplitudes } => amplitudes,
        _ => &[],
    }
}

/// All that the value of a term depends on.
pub(crate) struct Reader<'a, A> {
    pub(crate) algebra: &'a Algebra<'a, A>,
    pub(crate) setting: &'a Setting,
}

impl<A: Arithmetic> Reader<'_, A> {
    pub(crate) fn read(
        &self,
        sums: &Shaped,
        stance: Stance,
    ) -> Result<Reading<A::Value>, VerifyError> {
        let tasks: Vec<_> = sums
            .iter()
            .flat_map(|&(shape, terms)| terms.chunks(TERMS_PER_TASK).map(move |some| (shape, some)))
            .collect();
        let parts: Vec<_> = tasks
            .into_par_iter()
            .map(|(shape, terms)| self.read_terms(shape, terms, stance))
            .collect();
        let mut reading = Reading::<A::Value>::default();
        for part in parts {
            for ((degree, slot), jet) in part? {
                reading.value.push(&degree, slot, &jet.value);
                for (direction, slope) in &jet.slopes {
                    reading.slopes.entry(*direction).or_default().push(&degree, slot, slope);
                }
            }
        }
        Ok(reading)
    }

    fn read_terms(
        &self,
        shape: Shape,
        terms: &[Term],
        stance: Stance,
    ) -> Result<Jets<A::Value>, VerifyError> {
        let (mut jets, mut products, mut powers_of_pi) =
            (Jets::new(), HashMap::new(), BTreeMap::new());
        let arithmetic = self.algebra.arithmetic;
        // Terms are sorted, so what a run has in common is evaluated once.
        for run in terms.chunk_by(|left, right| left.powers == right.powers) {
            self.algebra.meter.spend(run.len())?;
            let mut sums = [Jet::default(), Jet::default()];
            for same in run.chunk_by(|left, right| left.forcing == right.forcing) {
                let Forcing::Noise(noise) = &same[0].forcing else { return Err(WEAK_TERM) };
                let mut factor = Jet::default();
                for term in same {
                    let exact = term.coefficient.as_exact().filter(|_| term.root.is_one());
                    let mut coefficient = A::Value::default();
                    for (pi, rational) in exact.ok_or(WEAK_TERM)?.parts() {
                        let power = match powers_of_pi.entry(*pi) {
                            Entry::Vacant(slot) => {
                                slot.insert(arithmetic.power(&Unknown::Pi, (*pi).into()))
                            }
                            Entry::Occupied(slot) => slot.into_mut(),
                        };
                        coefficient.add(&arithmetic.number(rational).times(power));
                    }
                    if !products.contains_key(&term.amplitudes) {
                        products
                            .insert(&term.amplitudes, self.amplitudes(&term.amplitudes, stance)?);
                    }
                    factor.add_product(&Jet::constant(coefficient), &products[&term.amplitudes]);
                }
                sums[usize::from(!noise.is_one())]
                    .add_product(&factor, &self.noise(noise, stance)?);
            }
            let (degree, symbols) = self.symbols(&run[0], stance)?;
            for (sum, noisy) in sums.iter().zip([false, true]) {
                let slot = Slot { shape, noisy };
                jets.entry((degree.clone(), slot)).or_default().add(sum.times(&symbols));
            }
        }
        Ok(jets)
    }

    fn one(&self) -> Jet<A::Value> {
        Jet::constant(self.algebra.arithmetic.whole(1))
    }

    fn amplitude(&self, which: Coordinate, exponent: i64, stance: Stance) -> Jet<A::Value> {
        let (arithmetic, unknown) = (self.algebra.arithmetic, Unknown::Amplitude(which));
        let mut jet = Jet::constant(arithmetic.power(&unknown, exponent));
        if stance.is_moving {
            let slope = arithmetic.whole(exponent).times(&arithmetic.power(&unknown, exponent - 1));
            jet.add_slope(Direction::Amplitude(which), slope);
        }
        jet
    }

    fn amplitudes(&self, offsets: &Offsets, stance: Stance) -> Result<Jet<A::Value>, VerifyError> {
        let finite = matches!(self.setting.layout, Layout::Finite { .. });
        require(!finite || offsets.is_empty(), malformed("a U in a finite system"))?;
        Ok(offsets.chunk_by(|left, right| left == right).fold(self.one(), |product, same| {
            let which = Coordinate { index: 0, at: i32::from(same[0]) + stance.shift };
            product.times(&self.amplitude(which, same.len() as i64, stance))
        }))
    }

    /// A term's small parameters, and its other names.
    fn symbols(&self, term: &Term, stance: Stance) -> Result<(Degree, Jet<A::Value>), VerifyError> {
        let Algebra { order, arithmetic, .. } = self.algebra;
        // A series would drop such a term, and so pass it unseen.
        let degree = order.degree(term.powers.iter());
        let small = term.powers.filter(|name| order.is_small(name));
        let kept = order.keeps(&degree) && order.monomial(&degree) == small;
        require(kept, malformed("a term outside its order"))?;
        let named = term.powers.iter().filter(|(name, _)| !order.is_small(name));
        let factors = named.map(|(name, exponent)| {
            match slow_variables(self.setting).iter().position(|slow| slow.name == name) {
                Some(index) => self.amplitude(Coordinate { index, at: 0 }, exponent.into(), stance),
                None => Jet::constant(
                    arithmetic.power(&Unknown::Constant(name.into()), exponent.into()),
                ),
            }
        });
        Ok((degree, factors.fold(self.one(), |product, factor| product.times(&factor))))
    }

    /// The white noise of one mode of the element at an offset.
    pub(crate) fn white(&self, name: usize, mode: u16, at: i32) -> Expansion<A::Value> {
        let (process, is_negated) = self.source(name, mode, 0, at);
        let noise = self.algebra.unknown(&Unknown::Noise(process));
        if is_negated { noise.negated() } else { noise }
    }

    /// A white noise some elements along, and whether that changes its sign.
    fn source(&self, name: usize, mode: u16, at: i32, shift: i32) -> (Process, bool) {
        let alternates = self.setting.noise == NoiseKind::Alternating;
        let at = if alternates { at } else { at + shift };
        (Process::White { name, mode, at }, alternates && shift % 2 != 0)
    }

    fn noise(&self, product: &Noise, stance: Stance) -> Result<Jet<A::Value>, VerifyError> {
        let (processes, is_negated) = self.processes(product, stance.shift)?;
        let mut jet = Jet::constant(self.algebra.arithmetic.whole(if is_negated { -1 } else { 1 }));
        for process in &processes {
            let mut factor = Jet::constant(self.process(process));
            if stance.is_moving {
                factor.add_slope(Direction::Time, self.slope(process, &factor.value)?);
            }
            jet = jet.times(&factor);
        }
        Ok(jet)
    }

    fn process(&self, process: &Process) -> A::Value {
        self.algebra.arithmetic.power(&Unknown::Noise(process.clone()), 1)
    }

    /// `d/dt H_k X = −β_k H_k X + X`.
    fn slope(&self, process: &Process, value: &A::Value) -> Result<A::Value, VerifyError> {
        let Process::Convolved(label, inner) = process else {
            return Err(malformed("a bare white noise in its manifold"));
        };
        let (arithmetic, unit) = (self.algebra.arithmetic, &self.setting.rate_unit);
        let rate = self.algebra.constants(&self.rate(*label)?, &unit.symbols);
        let mut slope =
            rate.times(&arithmetic.power(&Unknown::Pi, unit.pi.into())).times(value).negated();
        let factors = inner.iter().map(|factor| self.process(factor));
        slope.add(&factors.reduce(|product, factor| product.times(&factor)).unwrap_or_default());
        Ok(slope)
    }

    fn rate(&self, label: Label) -> Result<Rational, VerifyError> {
        let rate = self.setting.rates.as_slice().get(usize::from(label));
        let rate = rate.map(|rate| rate * &self.setting.rate_unit.rational);
        rate.filter(|rate| *rate > Rational::ZERO)
            .ok_or(malformed("a convolution that does not decay"))
    }

    /// The factors of a shifted product, sorted, and whether the shift changes its sign.
    fn processes(&self, product: &Noise, shift: i32) -> Result<(Vec<Process>, bool), VerifyError> {
        let (mut all, mut is_negated) = (Vec::new(), false);
        for factor in product.factors() {
            let (mut inner, flips) = match factor.core() {
                Core::Product(inner) => self.processes(&inner, shift)?,
                Core::White(source) => {
                    let name = usize::from(source.name);
                    require(name < self.setting.noises.len(), malformed("an unknown noise"))?;
                    let (white, flips) = self.source(name, source.mode, source.at.into(), shift);
                    (vec![white], flips)
                }
            };
            for &label in factor.chain().iter().rev() {
                self.rate(label)?;
                inner = vec![Process::Convolved(label, inner.into())];
            }
            all.append(&mut inner);
            is_negated ^= flips;
        }
        all.sort();
        Ok((all, is_negated))
    }
}

const WEAK_TERM: VerifyError = malformed("a term of a weak model");

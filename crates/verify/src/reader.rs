//! Evaluates a model's sums, term by term.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use rayon::prelude::*;
use slowfold_model::{Amplitude, Coefficient, Forcing, Model, Role, TermView, Terms};
use slowfold_series::{Degree, Exact};

use crate::algebra::{Algebra, Expansion, Outcome, Slot};
use crate::arithmetic::{Arithmetic, Value};
use crate::coefficient::Coefficients;
use crate::error::{Halt, VerifyError, malformed, require};
use crate::formula::Evaluator;
use crate::grading::Tally;
use crate::jet::{Direction, Jet};
use crate::noises::{Noises, offset};
use crate::piece::Piece;
use crate::unknown::{SlowVariable, Unknown};

/// The most terms that one thread reads at a go.
const TERMS_PER_TASK: usize = 4096;

pub(crate) const WEAK_TERM: VerifyError = malformed("a term of a weak model");

/// A function of ξ: each shape, and the sum that multiplies it.
pub(crate) type Shaped<'a> = Vec<(Piece, &'a Terms)>;

/// A sum that does not vary with ξ.
pub(crate) fn flat(terms: &Terms) -> Shaped<'_> {
    vec![(Piece::default(), terms)]
}

/// How to read a sum.
#[derive(Clone, Copy)]
pub(crate) struct Stance {
    /// Read what element `j + shift` has, where element `j` has the sum.
    pub(crate) shift: i32,
    /// Whether derivatives are wanted too.
    pub(crate) is_moving: bool,
    pub(crate) role: Role,
}

impl Stance {
    /// In place, and with derivatives.
    pub(crate) fn moving(role: Role) -> Self {
        Self { shift: 0, is_moving: true, role }
    }
}

/// A sum and its derivatives.
#[derive(Default)]
pub(crate) struct Reading<V> {
    pub(crate) value: Expansion<V>,
    pub(crate) slopes: BTreeMap<Direction, Expansion<V>>,
}

type Jets<V> = BTreeMap<(Degree, Slot), Jet<V>>;

/// All that the value of a term depends on.
pub(crate) struct Reader<'a, A: Arithmetic> {
    pub(crate) algebra: &'a Algebra<'a, A>,
    pub(crate) model: &'a Model,
    pub(crate) noises: Noises<'a, A>,
}

impl<A: Arithmetic> Reader<'_, A> {
    /// What element `j + shift` has where element `j` has these sums.
    pub(crate) fn value(&self, sums: &Shaped, shift: i32, role: Role) -> Outcome<A> {
        Ok(self.read(sums, Stance { shift, is_moving: false, role })?.value)
    }

    pub(crate) fn read(&self, sums: &Shaped, stance: Stance) -> Result<Reading<A::Value>, Halt> {
        let mut tasks = Vec::new();
        for &(shape, terms) in sums {
            let starts = (0..terms.len()).step_by(TERMS_PER_TASK);
            tasks.extend(starts.map(|at| (shape, terms, at..terms.len().min(at + TERMS_PER_TASK))));
        }
        let read = |(shape, terms, range)| Task::new(self, stance).read(shape, terms, range);
        let parts: Vec<_> = tasks.into_par_iter().map(read).collect();
        let (mut reading, amplitude) =
            (Reading::<A::Value>::default(), self.algebra.grading.amplitude());
        for part in parts {
            for ((degree, slot), jet) in part? {
                reading.value.push(&degree, slot, &jet.value);
                for (direction, slope) in &jet.slopes {
                    let lowered =
                        degree.minus(&amplitude).filter(|_| *direction != Direction::Time);
                    let degree = lowered.as_ref().unwrap_or(&degree);
                    reading.slopes.entry(*direction).or_default().push(degree, slot, slope);
                }
            }
        }
        Ok(reading)
    }

    /// The total time derivative, by the chain rule.
    pub(crate) fn rate(
        &self,
        reading: &Reading<A::Value>,
        mut velocity: impl FnMut(SlowVariable) -> Outcome<A>,
    ) -> Outcome<A> {
        let part = |(direction, slope): (&Direction, &Expansion<A::Value>)| match *direction {
            Direction::Time => Ok(slope.clone()),
            Direction::Amplitude(which) => self.algebra.times(slope, &velocity(which)?),
        };
        reading.slopes.iter().map(part).collect()
    }
}

/// What one thread remembers while it reads some terms.
struct Task<'a, A: Arithmetic> {
    reader: &'a Reader<'a, A>,
    stance: Stance,
    evaluator: Evaluator<Coefficients<'a, A>>,
    powers_of_pi: BTreeMap<i32, A::Value>,
    products: HashMap<&'a [Amplitude], Jet<A::Value>>,
}

impl<'a, A: Arithmetic> Task<'a, A> {
    fn new(reader: &'a Reader<'a, A>, stance: Stance) -> Self {
        let domain = Coefficients { algebra: reader.algebra, is_moving: stance.is_moving };
        Self {
            reader,
            stance,
            evaluator: Evaluator::new(domain),
            powers_of_pi: BTreeMap::new(),
            products: HashMap::new(),
        }
    }

    fn read(
        mut self,
        shape: Piece,
        terms: &'a Terms,
        range: Range<usize>,
    ) -> Result<Jets<A::Value>, Halt> {
        let (Algebra { grading, scalars, .. }, Stance { shift, is_moving, role }) =
            (self.reader.algebra, self.stance);
        let terms: Vec<TermView<'a>> = range.map(|index| terms.view(index)).collect();
        let mut jets = Jets::new();
        // Terms are sorted, so what a run has in common is evaluated once.
        for run in terms.chunk_by(|a, b| a.powers == b.powers && a.root == b.root) {
            scalars.meter.spend(run.len())?;
            let mut sums: BTreeMap<Tally, Jet<A::Value>> = BTreeMap::new();
            for same in run.chunk_by(|a, b| a.forcing == b.forcing) {
                let Forcing::Noise(noise) = same[0].forcing else { return Err(WEAK_TERM.into()) };
                let mut factor = Jet::default();
                for term in same {
                    let coefficient = self.coefficient(term)?;
                    factor.add_product(&coefficient, self.amplitudes(term.amplitudes)?);
                }

                let noise =
                    self.reader.noises.product(noise, shift, is_moving && role != Role::Rate)?;
                sums.entry(Tally::of(&same[0])).or_default().add_product(&factor, &noise);
            }
            let symbols = self.symbols(&run[0])?;
            for (tally, sum) in sums {
                let degree = grading.degree(run[0].powers, run[0].root, tally, role)?;
                grading.admit(&degree, tally.noises, role)?;
                if grading.reaches(&degree) {
                    let slot = Slot { shape, noises: tally.noises, nudges: 0 };
                    jets.entry((degree, slot)).or_default().add(sum.times(&symbols));
                }
            }
        }
        Ok(jets)
    }

    fn coefficient(&mut self, term: &TermView<'_>) -> Result<Jet<A::Value>, Halt> {
        let Coefficient::Exact(exact) = term.coefficient() else { return Err(WEAK_TERM.into()) };
        let Some(parts) = exact.pi_parts() else { return self.evaluator.evaluate(&exact) };
        let (arithmetic, mut sum) = (self.reader.algebra.arithmetic, A::Value::default());
        for (pi, rational) in parts {
            let power = self
                .powers_of_pi
                .entry(pi)
                .or_insert_with(|| arithmetic.power(&Unknown::Pi, pi.into()));
            sum.add(&arithmetic.number(&rational).times(power));
        }
        Ok(Jet::constant(sum))
    }

    fn one(&self) -> Jet<A::Value> {
        Jet::constant(self.reader.algebra.arithmetic.whole(1))
    }

    fn amplitudes(&mut self, factors: &'a [Amplitude]) -> Result<&Jet<A::Value>, VerifyError> {
        if !self.products.contains_key(factors) {
            let (model, mut product) = (self.reader.model, self.one());
            for same in factors.chunk_by(|a, b| a == b) {
                let (index, at) =
                    (same[0].field().index(), offset(same[0].place())? + self.stance.shift);
                let is_known = model.setting.layout.has_elements() && index < model.evolution.len();
                require(is_known, malformed("an amplitude of no field"))?;
                product = product.times(
                    &self
                        .evaluator
                        .domain()
                        .amplitude(SlowVariable { index, at }, same.len() as i64),
                );
            }
            self.products.insert(factors, product);
        }
        Ok(&self.products[factors])
    }

    /// A term's names, but for the small parameters.
    fn symbols(&mut self, term: &TermView<'_>) -> Result<Jet<A::Value>, Halt> {
        let is_kept = |name: &str| !self.reader.algebra.grading.order.is_small(name);
        let root = self.evaluator.evaluate(&Exact::from(&term.root.filter(is_kept)).sqrt())?;
        let named = term.powers.iter().filter(|(name, _)| is_kept(name));
        let factors =
            named.map(|(name, exponent)| self.evaluator.domain().power(name, exponent.into()));
        Ok(factors.fold(root, |product, factor| product.times(&factor)))
    }
}

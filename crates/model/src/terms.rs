//! A sum of terms, kept in the compact form in which it was derived.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use slowfold_series::{Label, Line, LineId, Monomial, Stopped, Tensor};

use crate::amplitude::{Amplitude, Amplitudes};
use crate::coefficient::Coefficient;
use crate::term::{Forcing, Term};

/// Terms with no root, by forcing and row. A column is a power of π.
pub type Sheet = Tensor<Forcing, Row, i32>;

/// The monomial of a term in a [`Sheet`].
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Row {
    /// See [`Term::powers`].
    pub powers: Monomial,
    /// See [`Term::amplitudes`].
    pub amplitudes: Amplitudes,
}

impl Label for Forcing {
    type Outline = ();

    fn outline(&self) {}

    fn family(&self) -> u32 {
        0
    }
}

/// A sum in normal form: sorted by [`Term::key`], with no key twice. Cheap to clone.
#[derive(Clone, Default)]
pub struct Terms(Store);

#[derive(Clone)]
enum Store {
    Listed(Arc<Vec<Term>>),
    Packed { sheets: Arc<[Sheet]>, lines: Arc<Vec<Address>>, no_root: Monomial },
}

/// Where a packed term is. It repeats the row, so that only a coefficient need touch the entries.
#[derive(Clone, Copy)]
struct Address {
    sheet: u32,
    row: u32,
    line: LineId,
}

impl Default for Store {
    fn default() -> Self {
        Self::Listed(Arc::default())
    }
}

/// A [`Term`] where it is kept. Only its coefficient costs anything to read.
#[derive(Clone, Copy)]
pub struct TermView<'a> {
    /// See [`Term::powers`].
    pub powers: &'a Monomial,
    /// See [`Term::root`].
    pub root: &'a Monomial,
    /// See [`Term::amplitudes`].
    pub amplitudes: &'a [Amplitude],
    /// See [`Term::forcing`].
    pub forcing: &'a Forcing,
    held: Held<'a>,
}

#[derive(Clone, Copy)]
enum Held<'a> {
    Whole(&'a Coefficient),
    ByPowerOfPi(&'a Sheet, LineId),
}

impl TermView<'_> {
    /// See [`Term::coefficient`].
    pub fn coefficient(&self) -> Coefficient {
        match self.held {
            Held::Whole(coefficient) => coefficient.clone(),
            Held::ByPowerOfPi(sheet, id) => Coefficient::Exact(sheet.line(id).1.polynomial_in_pi()),
        }
    }

    /// The coefficient as it is kept, if the term is packed.
    pub(crate) fn line(&self) -> Option<Line<'_, i32>> {
        match self.held {
            Held::Whole(_) => None,
            Held::ByPowerOfPi(sheet, id) => Some(sheet.line(id).1),
        }
    }

    /// A term of its own.
    pub fn to_term(&self) -> Term {
        Term {
            powers: self.powers.clone(),
            root: self.root.clone(),
            amplitudes: self.amplitudes.into(),
            forcing: self.forcing.clone(),
            coefficient: self.coefficient(),
        }
    }
}

impl Term {
    /// This term as a view.
    pub fn view(&self) -> TermView<'_> {
        let Self { powers, root, amplitudes, forcing, coefficient } = self;
        TermView { powers, root, amplitudes, forcing, held: Held::Whole(coefficient) }
    }
}

/// For each item, how many distinct ones are less. It is quick where they come in sorted runs.
fn ranks<T: Ord + Sync>(items: &[T]) -> Vec<u32> {
    let mut sorted: Vec<usize> = (0..items.len()).collect();
    sorted.par_sort_by_key(|&index| &items[index]);
    let mut ranks = vec![0; items.len()];
    for (rank, equal) in (0..).zip(sorted.chunk_by(|&a, &b| items[a] == items[b])) {
        equal.iter().for_each(|&index| ranks[index] = rank);
    }
    ranks
}

impl Terms {
    /// Terms that are in normal form already.
    pub fn sorted(terms: Vec<Term>) -> Self {
        debug_assert!(terms.is_sorted_by(|a, b| a.key() < b.key()), "terms out of normal form");
        Self(Store::Listed(terms.into()))
    }

    /// The terms of some sheets, no two of which share both a forcing and a row.
    pub fn packed(mut sheets: Vec<Sheet>) -> Self {
        // A pass over the terms then runs forward through memory.
        sheets.par_iter_mut().for_each(Sheet::sort_labels);
        let rows = || sheets.iter().flat_map(Sheet::rows);
        let powers = ranks(&Vec::from_iter(rows().map(|row| &row.powers)));
        let amplitudes = ranks(&Vec::from_iter(rows().map(|row| &row.amplitudes)));
        let mut forcings =
            ranks(&Vec::from_iter(sheets.iter().flat_map(Sheet::labels))).into_iter();
        let (mut keyed, mut first_row) = (Vec::new(), 0);
        for (index, sheet) in (0..).zip(&sheets) {
            for ((_, lines), forcing) in sheet.line_ids().zip(&mut forcings) {
                keyed.extend(lines.map(|(row, id)| {
                    (
                        [powers[first_row + row], forcing, amplitudes[first_row + row]],
                        Address { sheet: index, row: row as u32, line: id },
                    )
                }));
            }
            first_row += sheet.rows().len();
        }
        keyed.par_sort_unstable_by_key(|own| own.0);
        let mut lines: Vec<_> = keyed.into_iter().map(|own| own.1).collect();
        lines.shrink_to_fit();
        Self(Store::Packed { sheets: sheets.into(), lines: lines.into(), no_root: Monomial::one() })
    }

    /// How many terms there are.
    pub fn len(&self) -> usize {
        match &self.0 {
            Store::Listed(terms) => terms.len(),
            Store::Packed { lines, .. } => lines.len(),
        }
    }

    /// Whether the sum is zero.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// One term. Panics past the end.
    #[inline]
    pub fn view(&self, index: usize) -> TermView<'_> {
        match &self.0 {
            Store::Listed(terms) => terms[index].view(),
            Store::Packed { sheets, lines, no_root } => {
                let Address { sheet, row, line } = lines[index];
                let sheet = &sheets[sheet as usize];
                let (forcing, Row { powers, amplitudes }) =
                    (sheet.label(line), &sheet.rows()[row as usize]);
                TermView {
                    powers,
                    root: no_root,
                    amplitudes,
                    forcing,
                    held: Held::ByPowerOfPi(sheet, line),
                }
            }
        }
    }

    /// Each term where it is kept.
    pub fn views(&self) -> impl ExactSizeIterator<Item = TermView<'_>> + Clone {
        (0..self.len()).map(|index| self.view(index))
    }

    /// Each term, expanded one at a time.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Term> + Clone {
        self.views().map(|view| view.to_term())
    }

    /// All the terms, expanded.
    pub fn into_vec(self) -> Vec<Term> {
        match self.0 {
            Store::Listed(terms) => Arc::unwrap_or_clone(terms),
            Store::Packed { .. } => self.iter().collect(),
        }
    }

    /// The indices of each run of terms that share their powers and their root.
    pub fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = end;
            let first = (start < self.len()).then(|| self.view(start))?;
            let mut beyond = self.len();
            while end + 1 < beyond {
                let middle = end.midpoint(beyond);
                let other = self.view(middle);
                let is_alike = other.powers == first.powers && other.root == first.root;
                *(if is_alike { &mut end } else { &mut beyond }) = middle;
            }
            end += 1;
            Some(start..end)
        })
    }

    /// The indices of each stretch of a run whose terms differ in their amplitudes alone.
    pub fn alike(&self, mut run: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let start = run.next()?;
            let forcing = self.view(start).forcing;
            let differs = |other| !std::ptr::eq(other, forcing) && other != forcing;
            run.start = run.clone().find(|&at| differs(self.view(at).forcing)).unwrap_or(run.end);
            Some(start..run.start)
        })
    }

    /// Whether the compact form shows at once that every coefficient is a polynomial in π.
    pub fn is_packed_rational(&self) -> bool {
        matches!(&self.0, Store::Packed { sheets, .. } if sheets.iter().all(Sheet::is_rational))
    }

    /// Whether every coefficient is a double, or a polynomial in π times at most one surd.
    pub(crate) fn has_plain_numbers(&self) -> bool {
        let is_plain = |term: TermView| {
            let coefficient = term.coefficient();
            coefficient
                .as_exact()
                .is_none_or(|own| own.pi_terms().is_some() || own.as_surd().is_some())
        };
        self.is_packed_rational()
            || (0..self.len()).into_par_iter().all(|index| is_plain(self.view(index)))
    }

    /// This sum, unless a coefficient has grown too large to work with.
    pub fn checked(self) -> Result<Self, Stopped> {
        let is_lost =
            |term: &Term| term.coefficient.as_exact().is_some_and(|own| !own.is_defined());
        match &self.0 {
            Store::Listed(terms) if terms.iter().any(is_lost) => Err(Stopped::Swell),
            _ => Ok(self),
        }
    }

    /// The terms that pass a test, still in their compact form.
    pub fn filter(&self, keep: impl Fn(&TermView<'_>) -> bool) -> Self {
        self.select((0..self.len()).filter(|&index| keep(&self.view(index))))
    }

    /// The terms at some rising indices, still in their compact form.
    pub fn select(&self, kept: impl Iterator<Item = usize>) -> Self {
        Self(match &self.0 {
            Store::Listed(terms) => {
                Store::Listed(Arc::new(kept.map(|at| terms[at].clone()).collect()))
            }
            Store::Packed { sheets, lines, no_root } => Store::Packed {
                sheets: sheets.clone(),
                lines: Arc::new(kept.map(|at| lines[at]).collect()),
                no_root: no_root.clone(),
            },
        })
    }
}

impl PartialEq for Terms {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl fmt::Debug for Terms {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

//! What the labels of convolutions stand for, and sums of noise products.

use slowfold_series::{Exact, Univariate};

use crate::kronecker::Inverses;
use crate::product::{Label, Noise};

/// A sum of noise products with exact weights.
pub type Combination = Vec<(Noise, Exact)>;

/// The operator `1/p(d/dt)`, which gives the bounded solution `z` of `p(d/dt) z = X`.
///
/// For `p = λ + β` that is the convolution `H_β X`. A higher degree stands for several rates at
/// once, and stays real and rational where they are complex or irrational.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Filter {
    /// `p`: real, monic, and not constant.
    pub polynomial: Univariate,
    /// Whether some root of `p` lies to the right, so that `z` looks into the future.
    pub grows: bool,
}

impl Filter {
    /// The convolution with `exp(−rate·t)`, for a rate that is not negative.
    pub fn decaying(rate: Exact) -> Self {
        Self { polynomial: Univariate::linear(rate), grows: false }
    }

    /// The degree of `p`, which is how many labels the filter has.
    pub fn degree(&self) -> usize {
        self.polynomial.degree()
    }
}

/// A list of [`Filter`]s. One of degree `n` has `n` labels in a row, for `z`, `z′`, … `z⁽ⁿ⁻¹⁾`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rates {
    /// Each with its first label. No two that stand in convolutions are the same.
    filters: Vec<(Label, Filter)>,
    /// An index into `filters` for each label.
    by_label: Vec<usize>,
    pub(crate) inverses: Inverses,
}

impl FromIterator<Filter> for Rates {
    fn from_iter<I: IntoIterator<Item = Filter>>(filters: I) -> Self {
        let mut rates = Self::default();
        for filter in filters {
            rates.push(filter).expect("too many labels");
        }
        rates
    }
}

impl Rates {
    /// Plain convolutions with these decay rates, as labels 0, 1, 2, …
    pub fn new(rates: impl IntoIterator<Item = Exact>) -> Self {
        rates.into_iter().map(Filter::decaying).collect()
    }

    /// Adds a filter and gives its first label, unless the labels have run out.
    pub fn push(&mut self, filter: Filter) -> Option<Label> {
        let first = Label::try_from(self.by_label.len()).ok()?;
        first.checked_add(filter.degree().try_into().ok()?)?;
        self.by_label.extend(std::iter::repeat_n(self.filters.len(), filter.degree()));
        self.filters.push((first, filter));
        Some(first)
    }

    /// How many labels there are.
    pub fn label_count(&self) -> usize {
        self.by_label.len()
    }

    /// Each filter, with its first label.
    pub fn filters(&self) -> impl Iterator<Item = (Label, &Filter)> {
        self.filters.iter().map(|(first, filter)| (*first, filter))
    }

    /// The filter that a label belongs to, with its first label. Panics if there is none.
    #[inline]
    pub fn filter(&self, label: Label) -> (Label, &Filter) {
        let (first, filter) = &self.filters[self.by_label[usize::from(label)]];
        (*first, filter)
    }

    /// `β`, if the label is the plain convolution `H_β`.
    #[inline]
    pub fn rate(&self, label: Label) -> Option<&Exact> {
        match self.filter(label).1.polynomial.coefficients() {
            [rate, _] => Some(rate),
            _ => None,
        }
    }

    /// Whether every label is a plain convolution.
    pub fn are_plain(&self) -> bool {
        self.filters.len() == self.by_label.len()
    }

    /// The same labels, after a change to every coefficient that fixes one.
    pub fn map(&self, change: impl Fn(&Exact) -> Exact) -> Self {
        let changed = |own: &Filter| Filter { polynomial: own.polynomial.map(&change), ..*own };
        self.filters().map(|(_, filter)| changed(filter)).collect()
    }

    /// `q(d/dt)/p(d/dt)` as a sum of labels, where `p` is the filter of `label`, and `q` has a
    /// lower degree.
    pub fn response(&self, label: Label, numerator: &Univariate) -> Vec<(Label, Exact)> {
        let parts = (self.filter(label).0..).zip(numerator.coefficients().iter().cloned());
        parts.filter(|part| !part.1.is_zero()).collect()
    }

    /// The labels `l` and weights `w` in `d/dt H_label X = Σ w H_l X + X`, whose last term is there
    /// only if the label [is driven](Self::is_driven).
    pub fn slope(&self, label: Label) -> Vec<(Label, Exact)> {
        let (first, Filter { polynomial, .. }) = self.filter(label);
        let raised = Univariate::power(usize::from(label - first) + 1);
        self.response(label, &raised.divided(polynomial).1)
    }

    /// Whether `X` itself stands in `d/dt H_label X`. Then the kernel starts at one, and else at zero.
    #[inline]
    pub fn is_driven(&self, label: Label) -> bool {
        let index = usize::from(label);
        self.by_label.get(index + 1) != Some(&self.by_label[index])
    }
}

/// The normal form of a sum: sorted, with no product twice and no zero weight.
pub fn collect(terms: impl IntoIterator<Item = (Noise, Exact)>) -> Combination {
    let mut terms: Combination = terms.into_iter().collect();
    terms.sort_by(|a, b| a.0.cmp(&b.0));
    terms.dedup_by(|later, earlier| {
        let same = later.0 == earlier.0;
        if same {
            earlier.1 += &later.1;
        }
        same
    });
    terms.retain(|(_, weight)| !weight.is_zero());
    terms
}

/// A linear map of a sum, given by what it makes of each product.
pub(crate) fn apply(sum: &Combination, map: impl Fn(&Noise) -> Combination) -> Combination {
    let image = |(noise, weight): &(Noise, Exact)| {
        Vec::from_iter(map(noise).into_iter().map(|(term, share)| (term, share * weight)))
    };
    collect(sum.iter().flat_map(image))
}

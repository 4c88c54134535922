//! The fast tensor arithmetic against plain sums of rationals, at every integer width.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use slowfold_series::{Budget, Exact, Image, Integer, Label, Product, Rational, Tensor};
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Tag(u8);

impl Label for Tag {
    type Outline = u8;

    fn outline(&self) -> u8 {
        self.0
    }

    fn family(&self) -> u32 {
        u32::from(self.0 % 2)
    }
}

type Entries = Vec<(Tag, u8, u8, Exact)>;

fn plain(entries: impl IntoIterator<Item = (Tag, u8, u8, Exact)>) -> Entries {
    let mut sums = BTreeMap::<_, Exact>::new();
    for (label, row, column, value) in entries {
        *sums.entry((label, row, column)).or_default() += &value;
    }
    sums.into_iter().filter(|(_, q)| !q.is_zero()).map(|((l, r, c), q)| (l, r, c, q)).collect()
}

/// Numbers just under a power of two, where a wrong bound would first overflow.
fn value(bits: usize) -> impl Strategy<Value = Exact> {
    let denominator = prop_oneof![Just(1_u64), 1..50_u64, any::<u64>().prop_map(|n| n | 1)];
    (any::<bool>(), 0..3_u8, denominator).prop_map(move |(negative, less, denominator)| {
        let size = Rational::from_parts((Integer::ONE << bits) - less, denominator.into());
        Exact::from(if negative { -size } else { size })
    })
}

/// Now and then a value that is not rational, which takes its whole block off the integer path.
fn any_value(bits: usize) -> impl Strategy<Value = Exact> {
    let symbolic = |value: Exact| value / (Exact::name("a") + Exact::ONE);
    prop_oneof![30 => value(bits), 1 => value(bits).prop_map(symbolic)]
}

fn checked(tensor: Tensor<Tag, u8, u8>) -> Entries {
    assert!(tensor.is_normal());
    tensor.entries()
}

fn entries() -> impl Strategy<Value = Entries> {
    let bits = prop_oneof![0..300_usize, 50..66_usize, 120..130_usize];
    bits.prop_flat_map(|bits| {
        prop::collection::vec(((0..3_u8).prop_map(Tag), 0..3_u8, 0..4_u8, any_value(bits)), 0..14)
    })
}

fn labels(Tag(a): &Tag, Tag(b): &Tag) -> Option<(Tag, i32)> {
    (a + b < 4).then_some((Tag(a + b), if *b == 1 { -1 } else { 1 }))
}

fn rows(a: &u8, b: &u8) -> Vec<(u8, i32)> {
    (0..*a).map(|less| (less + b, i32::from(*a) * 7)).collect()
}

fn columns(a: &u8, b: &u8) -> SmallVec<[(u8, i32); 4]> {
    smallvec![(a + b, 2), (a.abs_diff(*b), -6 * i32::from(a % 2))]
}

fn product<'a>(
    left: &'a Tensor<Tag, u8, u8>,
    right: &'a Tensor<Tag, u8, u8>,
    weight: &Exact,
) -> Product<'a, Tag, u8, u8> {
    let (labels, columns) = (Box::new(labels), Box::new(columns));
    let rows = Box::new(|a: &u8, b: &u8, give: &mut dyn FnMut(u8, i32)| {
        rows(a, b).into_iter().for_each(|(row, multiple)| give(row, multiple))
    });
    Product {
        left,
        right,
        weight: weight.clone(),
        admits: Box::new(|a, b| a + b < 4),
        labels,
        rows,
        columns,
    }
}

fn plain_product(left: &Entries, right: &Entries, weight: &Exact) -> Entries {
    let mut all = Vec::new();
    for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
        let Some((label, l)) = labels(&a.0, &b.0) else { continue };
        for (row, r) in rows(&a.1, &b.1) {
            for (column, c) in columns(&a.2, &b.2) {
                all.push((
                    label,
                    row,
                    column,
                    &a.3 * &b.3 * weight * Exact::from(i64::from(l * r * c)),
                ));
            }
        }
    }
    all
}

proptest! {
    #![proptest_config(Config { cases: 1000, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() })]

    #[test]
    fn products_match(a in entries(), b in entries(), weight in any_value(3)) {
        let (x, y) = (Tensor::from_iter(a.clone()), Tensor::from_iter(b.clone()));
        let products = [product(&x, &y, &weight), product(&y, &y, &Exact::ratio(1, 3))];
        let fast = Tensor::sum_of_products(&products, &|column| *column != 5, &Budget::unlimited()).unwrap();
        let all = [plain_product(&a, &b, &weight), plain_product(&b, &b, &Exact::ratio(1, 3))].concat();
        prop_assert_eq!(checked(fast), plain(all.into_iter().filter(|entry| entry.2 != 5)));
    }

    #[test]
    fn images_match(a in entries(), b in entries(), weights in prop::array::uniform4(any_value(20))) {
        let labels = |label: &Tag| vec![(Tag(label.0 / 2), Exact::ratio(-3, 5)), (*label, weights[0].clone())];
        let columns = |column: &u8| Vec::from_iter((0..*column).map(|to| (to, weights[usize::from(*column)].clone())));
        let (x, y) = (Tensor::from_iter(a.clone()), Tensor::from_iter(b.clone()));
        let images = [Image::of(&x).labels(labels).rows(|row| row / 2).columns(columns), Image::of(&y)];
        let mut all = b;
        for (label, row, column, value) in a {
            for (label, p) in labels(&label) {
                all.extend(columns(&column).into_iter().map(|(column, q)| (label, row / 2, column, &value * &p * q)));
            }
        }
        prop_assert_eq!(checked(Tensor::sum_of_images(images, &Budget::unlimited()).unwrap()), plain(all));
    }

    #[test]
    fn sums_and_splits_match(a in entries(), b in entries()) {
        let mut parts = Tensor::from_iter(a.clone()).split(|label| usize::from(label.0));
        for part in &parts {
            let (entries, part) = (checked(part.clone()), part.clone().trimmed());
            prop_assert!(part.columns().iter().all(|column| entries.iter().any(|entry| entry.2 == *column)));
        }
        parts.push(Tensor::from_iter(b.clone()));
        prop_assert_eq!(checked(Tensor::sum(parts, &Budget::unlimited()).unwrap()), plain([a, b].concat()));
    }
}

#[test]
fn a_spent_budget_stops_the_work() {
    let (budget, x) = (Budget::unlimited(), Tensor::from_iter([(Tag(1), 1, 1, Exact::ONE)]));
    budget.cancel();
    assert!(Tensor::sum_of_images([Image::of(&x)], &budget).is_err());
    assert!(Tensor::sum_of_products(&[product(&x, &x, &Exact::ONE)], &|_| true, &budget).is_err());
}

//! Which terms a model can hold at all: a derivation that keeps powers and forgets coefficients.

use std::collections::BTreeSet;

use slowfold_problem::Field;
use slowfold_series::{Degree, Order};

/// The search gives up after forming this many products.
const MOST_PRODUCTS: usize = 200_000;

/// The powers in one term.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Size {
    /// Those of the small parameters, but for the one that was inserted in the drift.
    pub small: Degree,
    /// That of the slow amplitudes.
    pub degree: i32,
    pub inserted: i32,
    pub is_noisy: bool,
}

/// One term of an equation.
pub(crate) struct Forcing {
    /// The size of all but its unknowns.
    pub size: Size,
    pub unknowns: Vec<Field>,
}

/// The modes that a variable may have a part in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Speed {
    Slow,
    Fast,
    Either,
}

type Sizes = BTreeSet<Size>;

pub(crate) struct Search<'a> {
    pub order: &'a Order,
    pub inserted: &'a str,
    pub equations: &'a [(Speed, Vec<Forcing>)],
}

impl Search<'_> {
    fn keeps(&self, size: &Size) -> bool {
        self.order.keeps(&size.small.plus(&self.order.degree([(self.inserted, size.inserted)])))
    }

    /// Whether it is sure that no dropped term differs from a kept one in the inserted power alone.
    pub fn keeps_whole_coefficients(&self) -> bool {
        let Some(kept) = self.evolution(&|size| self.keeps(size)) else { return false };
        // Each small parameter of a term with no amplitude can take one power of them away again.
        let slack = self.order.headroom(&self.order.degree([])) as i32;
        let highest = kept.iter().map(|size| size.degree).max().unwrap_or(0) + slack;
        let all = self.evolution(&|size| size.degree <= highest && self.order.keeps(&size.small));
        let shown: BTreeSet<_> = kept.iter().map(|size| (&size.small, size.degree)).collect();
        all.is_some_and(|all| {
            all.iter().all(|size| self.keeps(size) || !shown.contains(&(&size.small, size.degree)))
        })
    }

    /// The sizes in the evolution that can be reached through sizes that `matter`.
    fn evolution(&self, matter: &dyn Fn(&Size) -> bool) -> Option<Sizes> {
        // Powers past this one are all dropped alike.
        let dropped = self.order.headroom(&self.order.degree([])) as i32 + 1;
        let mut work = 0;
        let mut product = |left: &Sizes, right: &Sizes, lowered: i32| {
            work += left.len() * right.len();
            let pairs = left
                .iter()
                .filter(|a| a.degree >= lowered)
                .flat_map(|a| right.iter().map(move |b| (a, b)));
            let sizes = pairs.map(|(a, b)| Size {
                small: a.small.plus(&b.small),
                degree: a.degree + b.degree - lowered,
                inserted: dropped.min(a.inserted + b.inserted),
                is_noisy: a.is_noisy || b.is_noisy,
            });
            (work <= MOST_PRODUCTS).then(|| sizes.filter(matter).collect::<Sizes>())
        };
        let amplitude =
            Size { small: self.order.degree([]), degree: 1, inserted: 0, is_noisy: false };
        let start =
            |own: &(Speed, _)| Sizes::from_iter((own.0 != Speed::Fast).then(|| amplitude.clone()));
        let (mut manifold, mut evolution): (Vec<Sizes>, _) =
            (self.equations.iter().map(start).collect(), Sizes::new());
        loop {
            let before = manifold.iter().chain([&evolution]).map(Sizes::len).sum::<usize>();
            for (index, (speed, terms)) in self.equations.iter().enumerate() {
                // The residual is the right-hand side, less `(∂w/∂s) g`.
                let mut residual = product(&manifold[index], &evolution, 1)?;
                for Forcing { size, unknowns } in terms {
                    let mut factors = unknowns.iter().map(|field| &manifold[field.index()]);
                    let term = factors.try_fold(Sizes::from([size.clone()]), |term, factor| {
                        product(&term, factor, 0)
                    });
                    residual.extend(term?.into_iter().filter(matter));
                }
                manifold[index].extend(
                    residual.iter().filter(|size| size.is_noisy || *speed != Speed::Slow).cloned(),
                );
                if *speed != Speed::Fast {
                    evolution.extend(residual);
                }
            }
            if manifold.iter().chain([&evolution]).map(Sizes::len).sum::<usize>() == before {
                return Some(evolution);
            }
        }
    }
}

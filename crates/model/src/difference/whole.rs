//! Whole numbers that multiply and add in two machine words for as long as they fit.

use dashu_base::Abs;
use slowfold_series::Integer;

/// The number `short + long`.
#[derive(Clone, Default)]
pub(super) struct Whole {
    short: i128,
    long: Option<Box<Integer>>,
}

impl From<Integer> for Whole {
    fn from(value: Integer) -> Self {
        match i128::try_from(&value) {
            Ok(short) => Self { short, long: None },
            Err(_) => Self { short: 0, long: Some(value.into()) },
        }
    }
}

impl Whole {
    pub const ONE: Self = Self { short: 1, long: None };

    pub fn to_integer(&self) -> Integer {
        let short = Integer::from(self.short);
        self.long.as_ref().map_or(short.clone(), |long| short + &**long)
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        if self.long.is_none() { self.short == 0 } else { self.to_integer().is_zero() }
    }

    pub fn abs(&self) -> Self {
        self.to_integer().abs().into()
    }

    #[inline]
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        let product = a.short.checked_mul(b.short).filter(|_| a.long.is_none() && b.long.is_none());
        match product.and_then(|product| self.short.checked_add(product)) {
            Some(sum) => self.short = sum,
            None => **self.long.get_or_insert_default() += a.to_integer() * b.to_integer(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_of_products_are_exact_at_every_length() {
        let sizes = [0, 1, 63, 64, 126, 127, 128, 200].map(|bits| Integer::ONE << bits);
        let values = Vec::from_iter(sizes.iter().flat_map(|own| [own - 1_u8, -own]));
        let (mut fast, mut plain) = (Whole::default(), Integer::ZERO);
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            fast.add_product(&a.clone().into(), &b.clone().into());
            plain += a * b;
            assert_eq!((fast.to_integer(), fast.is_zero()), (plain.clone(), plain.is_zero()));
        }
    }
}

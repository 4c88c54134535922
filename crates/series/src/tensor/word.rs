//! Integers of fixed widths for the inner loops.
//!
//! Their arithmetic wraps. A width is chosen only after a bound has shown that the final sums fit
//! in it, and then arithmetic modulo a power of two gives those sums exactly.

use dashu_base::{BitTest, Gcd, Sign, UnsignedAbs};

use crate::rational::{Integer, Natural};

/// The width in which most numerators are stored.
pub(super) type Narrow = Fixed<2>;

/// An integer type that the sums of a block can be accumulated in.
pub(super) trait Word: Clone + Default + Send {
    fn from_integer(value: &Integer) -> Self;
    fn from_narrow(value: Narrow) -> Self;
    fn to_integer(&self) -> Integer;
    /// The number, if it fits, and else its lowest bits.
    fn to_narrow(&self) -> Narrow;
    fn times(&self, other: &Self) -> Self;
    fn add(&mut self, other: &Self);
    fn is_zero(&self) -> bool;
    /// The bits of the largest absolute value, if there are any values.
    fn most_bits(values: &[Self]) -> Option<usize>;
    /// Divides nonzero `values` and `denominator` by their greatest common divisor.
    fn cancel(values: &mut [Self], denominator: &mut Natural);

    #[inline]
    fn multiple(&self, factor: i32) -> Self {
        self.times(&Self::from_narrow(Narrow::small(factor.into())))
    }
}

impl Word for Integer {
    fn from_integer(value: &Integer) -> Self {
        value.clone()
    }

    fn from_narrow(value: Narrow) -> Self {
        value.to_integer()
    }

    fn to_integer(&self) -> Integer {
        self.clone()
    }

    fn to_narrow(&self) -> Narrow {
        Narrow::from_integer(self)
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn add(&mut self, other: &Self) {
        *self += other;
    }

    fn is_zero(&self) -> bool {
        Integer::is_zero(self)
    }

    fn most_bits(values: &[Self]) -> Option<usize> {
        values.iter().map(BitTest::bit_len).max()
    }

    fn cancel(values: &mut [Self], denominator: &mut Natural) {
        let mut common = denominator.clone();
        for value in values.iter() {
            common = value.unsigned_abs().gcd(common);
            if common.is_one() {
                return;
            }
        }
        values.iter_mut().for_each(|value| *value /= &common);
        *denominator /= common;
    }
}

/// A two's complement integer of `N` limbs, least first, with `N ≥ 2`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fixed<const N: usize>([u64; N]);

impl<const N: usize> Default for Fixed<N> {
    fn default() -> Self {
        Self([0; N])
    }
}

impl<const N: usize> Fixed<N> {
    /// Numbers below `2^BITS` in size fit. One bit is the sign; [`Divisor`] needs one more.
    pub(super) const BITS: usize = 64 * N - 2;

    #[inline]
    fn small(value: i64) -> Self {
        let mut limbs = [(value >> 63) as u64; N];
        limbs[0] = value as u64;
        Self(limbs)
    }

    #[inline]
    fn from_limbs(low: &[u64]) -> Self {
        Self(std::array::from_fn(|index| low.get(index).copied().unwrap_or(0)))
    }

    #[inline]
    fn is_negative(&self) -> bool {
        self.0[N - 1] >> 63 == 1
    }

    /// Negates without a branch, since signs are unpredictable.
    #[inline]
    fn negated_if(self, negate: bool) -> Self {
        let mask = u64::from(negate).wrapping_neg();
        let mut flipped = Self(self.0.map(|limb| limb ^ mask));
        flipped.add(&Self::from_limbs(&[u64::from(negate)]));
        flipped
    }

    #[inline]
    fn size(&self) -> Self {
        self.negated_if(self.is_negative())
    }

    /// Of a number that is not negative.
    #[inline]
    fn bit_len(&self) -> usize {
        let top = self.0.iter().rposition(|&limb| limb != 0);
        top.map_or(0, |index| 64 * index + self.0[index].ilog2() as usize + 1)
    }

    /// Of a number that is not negative.
    #[inline]
    fn shifted_down(&self, bits: usize) -> Self {
        let limb = |index: usize| u128::from(self.0.get(index + bits / 64).copied().unwrap_or(0));
        Self(std::array::from_fn(|i| ((limb(i + 1) << 64 | limb(i)) >> (bits % 64)) as u64))
    }

    /// Of a number that is not negative.
    #[inline]
    fn to_natural(self) -> Natural {
        if self.0[2..].iter().all(|&limb| limb == 0) {
            return (u128::from(self.0[1]) << 64 | u128::from(self.0[0])).into();
        }
        Natural::from_words(&self.0)
    }
}

/// Divides exactly by multiplying with an inverse modulo `2^(64N)`, which costs a tenth of a
/// division, and also tells whether the division was exact.
struct Divisor<const N: usize> {
    twos: usize,
    odd_bits: usize,
    odd_inverse: Fixed<N>,
}

impl<const N: usize> Divisor<N> {
    /// For a positive divisor below `2^BITS`.
    fn new(divisor: &Natural) -> Self {
        let twos = divisor.trailing_zeros().unwrap_or(0);
        let odd = Fixed::from_limbs(divisor.as_words()).shifted_down(twos);
        // Newton's iteration doubles the correct bits, and an odd number is its own inverse mod 8.
        let mut low = odd.0[0];
        for _ in 0..5 {
            low = low.wrapping_mul(2_u64.wrapping_sub(low.wrapping_mul(odd.0[0])));
        }
        let mut inverse = Fixed::from_limbs(&[low]);
        for _ in 0..N.next_power_of_two().ilog2() {
            let mut step = odd.times(&inverse).negated_if(true);
            step.add(&Fixed::small(2));
            inverse = inverse.times(&step);
        }
        Self { twos, odd_bits: odd.bit_len(), odd_inverse: inverse }
    }

    /// The quotient of a positive number below `2^BITS` that the divisor divides.
    #[inline]
    fn quotient(&self, size: &Fixed<N>) -> Fixed<N> {
        size.shifted_down(self.twos).times(&self.odd_inverse)
    }

    /// Whether the divisor divides a positive number below `2^BITS`.
    #[inline]
    fn divides(&self, size: &Fixed<N>) -> bool {
        let lowest = size.0.iter().position(|&limb| limb != 0).unwrap_or(0);
        let twos = 64 * lowest + size.0[lowest].trailing_zeros() as usize;
        // quotient · odd ≡ size / 2^twos always; they are equal just if the product does not wrap.
        twos >= self.twos && self.quotient(size).bit_len() + self.odd_bits <= 64 * N
    }
}

impl<const N: usize> Word for Fixed<N> {
    #[inline]
    fn from_integer(value: &Integer) -> Self {
        let (sign, limbs) = value.as_sign_words();
        Self::from_limbs(limbs).negated_if(sign == Sign::Negative)
    }

    #[inline]
    fn from_narrow(value: Narrow) -> Self {
        let fill = u64::from(value.is_negative()).wrapping_neg();
        Self(std::array::from_fn(|index| value.0.get(index).copied().unwrap_or(fill)))
    }

    fn to_integer(&self) -> Integer {
        Integer::from_parts(Sign::from(self.is_negative()), self.size().to_natural())
    }

    #[inline]
    fn to_narrow(&self) -> Narrow {
        Fixed([self.0[0], self.0[1]])
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        let mut product = [0; N];
        for i in 0..N {
            let mut carry = 0_u64;
            for j in 0..N - i {
                let wide = u128::from(self.0[i]).wrapping_mul(u128::from(other.0[j]));
                let wide = wide.wrapping_add(product[i + j].into()).wrapping_add(carry.into());
                (product[i + j], carry) = (wide as u64, (wide >> 64) as u64);
            }
        }
        Self(product)
    }

    #[inline]
    fn add(&mut self, other: &Self) {
        let mut carry = false;
        for (limb, &more) in self.0.iter_mut().zip(&other.0) {
            let (sum, first) = limb.overflowing_add(more);
            let (sum, second) = sum.overflowing_add(carry.into());
            (*limb, carry) = (sum, first | second);
        }
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.0.iter().fold(0, |any, limb| any | limb) == 0
    }

    fn most_bits(values: &[Self]) -> Option<usize> {
        let either = |a: Self, b: Self| Self(std::array::from_fn(|index| a.0[index] | b.0[index]));
        values.iter().map(Self::size).reduce(either).map(|all| all.bit_len())
    }

    fn cancel(values: &mut [Self], denominator: &mut Natural) {
        let Some(first) = values.first() else { return };
        let mut common = first.size().to_natural().gcd(&*denominator);
        let mut rest = values.iter().skip(1);
        let divisor = loop {
            if common.is_one() {
                return;
            }
            let divisor = Divisor::new(&common);
            match rest.find(|value| !divisor.divides(&value.size())) {
                Some(value) => common = value.size().to_natural().gcd(common),
                None => break divisor,
            }
        };
        values.iter_mut().for_each(|value| {
            *value = divisor.quotient(&value.size()).negated_if(value.is_negative())
        });
        *denominator /= common;
    }
}

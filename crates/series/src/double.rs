//! Sums of two doubles, which carry about 100 bits.

/// `high + low`, with `low` no more than half a unit in the last place of `high`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Double {
    pub(crate) high: f64,
    pub(crate) low: f64,
}

/// A bound, with room to spare, on the error of a few operations, beside the size of their parts.
pub(crate) const ERROR: f64 = 1.0 / (1_u128 << 96) as f64;

fn exact_sum(a: f64, b: f64) -> Double {
    let high = a + b;
    let from_b = high - a;
    Double { high, low: (a - (high - from_b)) + (b - from_b) }
}

/// Dekker's product, since a fused multiply-add is a slow call on a baseline x86-64.
fn exact_product(a: f64, b: f64) -> Double {
    let halves = |value: f64| {
        let spread = value * f64::from((1 << 27) + 1);
        let upper = spread - (spread - value);
        (upper, value - upper)
    };
    let ((a1, a2), (b1, b2), high) = (halves(a), halves(b), a * b);
    Double { high, low: ((a1 * b1 - high) + a1 * b2 + a2 * b1) + a2 * b2 }
}

impl Double {
    /// A whole number, from three pieces that doubles hold exactly.
    pub(crate) fn whole(value: u128) -> Self {
        const BITS: u32 = 44;
        let unit = (1_u64 << BITS) as f64;
        let piece = |index: u32| ((value >> (BITS * index)) as i64 & ((1 << BITS) - 1)) as f64;
        exact_sum(piece(2) * unit * unit, piece(1) * unit).plus(Self { high: piece(0), low: 0.0 })
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let sum = exact_sum(self.high, other.high);
        exact_sum(sum.high, sum.low + self.low + other.low)
    }

    pub(crate) fn times(self, other: Self) -> Self {
        let product = exact_product(self.high, other.high);
        exact_sum(product.high, product.low + (self.high * other.low + self.low * other.high))
    }

    pub(crate) fn negated(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }

    pub(crate) fn over(self, other: Self) -> Self {
        let first = self.high / other.high;
        let rest = self.plus(other.times(Self { high: -first, low: 0.0 }));
        exact_sum(first, rest.high / other.high)
    }
}

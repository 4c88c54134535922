//! Powers, roots and primes, in one machine word.

pub(crate) fn product(left: u64, right: u64, modulus: u64) -> u64 {
    (u128::from(left) * u128::from(right) % u128::from(modulus)) as u64
}

pub(crate) fn raised(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let mut power = 1;
    while exponent > 0 {
        if exponent % 2 == 1 {
            power = product(power, base, modulus);
        }
        (base, exponent) = (product(base, base, modulus), exponent / 2);
    }
    power
}

/// Miller and Rabin's test of an odd number above 37. With these bases it is exact for 64 bits.
pub(crate) fn is_prime(number: u64) -> bool {
    let twos = (number - 1).trailing_zeros();
    [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].into_iter().all(|base| {
        let first = raised(base, (number - 1) >> twos, number);
        let squares = std::iter::successors(Some(first), |&last| Some(product(last, last, number)));
        first == 1 || squares.take(twos as usize).any(|square| square == number - 1)
    })
}

/// A square root modulo an odd prime, by Tonelli and Shanks's method.
fn square_root(square: u64, prime: u64) -> Option<u64> {
    let is_square = |number| raised(number, prime / 2, prime) != prime - 1;
    if square == 0 || !is_square(square) {
        return (square == 0).then_some(0);
    }
    let mut twos = (prime - 1).trailing_zeros();
    let odd = (prime - 1) >> twos;
    let mut step = raised((2..).find(|&number| !is_square(number))?, odd, prime);
    // root² = square · excess, and the order of the excess is a power of two that keeps falling.
    let (mut root, mut excess) =
        (raised(square, odd.div_ceil(2), prime), raised(square, odd, prime));
    while excess != 1 {
        twos -= 1;
        let next = product(step, step, prime);
        if raised(excess, 1 << (twos - 1), prime) != 1 {
            (root, excess) = (product(root, step, prime), product(excess, next, prime));
        }
        step = next;
    }
    Some(root)
}

/// A root modulo an odd prime, if one is easy to find.
pub(crate) fn root(number: u64, degree: u32, prime: u64) -> Option<u64> {
    let (twos, units) = (degree.trailing_zeros(), u128::from(prime - 1));
    let odd = u128::from(degree >> twos);
    // An odd root is a power, if the degree has an inverse modulo the number of units.
    let multiple = (0..odd).map(|count| count * units + 1).find(|multiple| multiple % odd == 0)?;
    let first = raised(number, (multiple / odd) as u64, prime);
    (0..twos).try_fold(first, |square, _| square_root(square, prime))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_test_for_primes_agrees_with_division() {
        for number in (39..2000).step_by(2) {
            assert_eq!(is_prime(number), (2..number).all(|divisor| number % divisor != 0));
        }
        assert!(is_prime((1 << 61) - 1));
        // This passes the test with each of the first nine bases.
        assert!(!is_prime(149_491 * 747_451 * 34_233_211));
    }

    #[test]
    fn half_of_the_units_have_square_roots_and_each_root_is_one() {
        for prime in [41, 43, 53, 97, 257] {
            assert_eq!(
                (1..prime).filter_map(|number| root(number, 2, prime)).count() as u64,
                prime / 2
            );
            for (number, degree) in (0..prime).flat_map(|n| (1..13).map(move |degree| (n, degree)))
            {
                let power =
                    root(number, degree, prime).map(|root| raised(root, degree.into(), prime));
                assert_eq!(power.unwrap_or(number), number);
            }
        }
        assert!((0..41).all(|number| root(number, 3, 41).is_some()));
    }
}

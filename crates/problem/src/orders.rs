//! Orders that reach further than the user's.

use slowfold_series::{AMPLITUDE, Degree, Order, OrderError, Rational, ratio};

use crate::core::FastTime;
use crate::problem::Summand;

/// A group of an order: its names with their exponents.
type GroupPowers<'a> = Vec<(&'a str, Rational)>;

fn groups(order: &Order) -> Vec<GroupPowers<'_>> {
    let exponent = |(name, above, below): (_, u32, u32)| (name, ratio(above.into(), below.into()));
    order.groups().map(|group| group.into_iter().map(exponent).collect()).collect()
}

fn exponent<'a>(group: &'a GroupPowers<'_>, name: &str) -> Option<&'a Rational> {
    group.iter().find(|part| part.0 == name).map(|part| &part.1)
}

/// An order with these groups, or one that keeps a little more if their fractions are too long.
fn written(groups: &[GroupPowers<'_>]) -> Result<Order, OrderError> {
    let text = |rounded: &dyn Fn(&Rational) -> Rational| {
        let power = |(name, exponent): &(&str, Rational)| format!("{name}^({})", rounded(exponent));
        let sum = |group: &GroupPowers<'_>| Vec::from_iter(group.iter().map(power)).join("+");
        Vec::from_iter(groups.iter().map(sum)).join(",")
    };
    text(&Rational::clone).parse().or_else(|_| text(&|own| own.ceil().into()).parse())
}

/// The order widened by the terms that have no probe.
pub(crate) fn widened(order: &Order, terms: &[Vec<Summand>]) -> Order {
    let sources = terms.iter().flatten().filter(|summand| summand.probes.is_empty());
    order.widened(sources.map(|summand| order.degree(summand.symbols.iter())))
}

/// The degree of a term, with each probe counted as an amplitude.
pub(crate) fn degree(order: &Order, summand: &Summand) -> Degree {
    order.degree(summand.symbols.iter().chain([(AMPLITUDE, summand.probes.len() as i32)]))
}

/// An order that keeps each degree of this one with one more power of `|s|`. The spare power
/// keeps the linear part, and the slope of each kept term, which says where to start.
pub(crate) fn with_spare_amplitude(order: &Order) -> Result<Order, OrderError> {
    let mut groups = groups(order);
    for group in &mut groups {
        if let Some(own) = exponent(group, AMPLITUDE) {
            let stretch = Rational::ONE + Rational::ONE / own;
            group.iter_mut().for_each(|part| part.1 *= &stretch);
        }
    }
    groups.extend((!order.counts_amplitudes()).then(|| vec![(AMPLITUDE, Rational::from(2))]));
    written(&groups)
}

/// An order in the parameters of the fast time that keeps all that the user's will.
///
/// A term with `Q` half powers of the parameter, those absorbed included, counts as no less than
/// `⌊Q/2⌋ − n` powers once it is back in the user's time.
pub(crate) fn for_fast_time(order: &Order, fast: &FastTime) -> Result<Order, OrderError> {
    let parameter = fast.parameter.as_str();
    let can_be_odd = fast.is_halved || fast.absorbed.iter().any(|own| own.1 % 2 != 0);
    // The group for `Σ power/exponent + (Q/2 − n − slack)/bound < 1`.
    let covering = |others: &GroupPowers<'_>, bound: &Rational, slack: Rational| {
        let mut room = bound + Rational::from(fast.power) + slack;
        let mut weights = Vec::new();
        for name in order.names().iter().map(String::as_str) {
            let halves = match fast.absorbed.iter().find(|own| own.0 == name) {
                _ if name == parameter => 2 - i32::from(fast.is_halved),
                absorbed => absorbed.map_or(0, |own| own.1),
            };
            let share = exponent(others, name).map_or(Rational::ZERO, |own| bound / own);
            match share + ratio(halves.into(), 2) {
                weight if weight > Rational::ZERO => weights.push((name, weight)),
                weight => room -= weight * Rational::from(order.highest(name)),
            }
        }
        Vec::from_iter(weights.into_iter().map(|(name, weight)| (name, &room / weight)))
    };
    let mut covered = Vec::new();
    for mut group in groups(order) {
        let bound = exponent(&group, parameter).cloned();
        group.retain(|part| part.0 != parameter);
        if !group.is_empty() {
            let slack = ratio(can_be_odd.into(), 2);
            let mixed = bound.map(|bound| covering(&group, &bound, slack));
            covered.extend([group].into_iter().chain(mixed));
        }
    }
    let bound = Rational::from(order.highest(parameter) + 1);
    covered.push(covering(&Vec::new(), &bound, Rational::ZERO));
    written(&covered)
}

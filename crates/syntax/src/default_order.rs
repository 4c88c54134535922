//! The order for equations that come with none.

use slowfold_series::{AMPLITUDE, Order};

use crate::complete::is_complete;
use crate::error::Fault;
use crate::insertion::{AMPLITUDE_POWERS, DEFAULT_POWER};
use crate::smallness::{IsSmall, is_divided_by};
use crate::survey::{DRIFT_PARAMETERS, ELEMENT_PARAMETER, Regime, Role, Survey};

const ELEMENT_ORDER: &str = "alpha^3+gamma^3";
/// The power at which a small parameter that divides stops: the limit, and its first correction.
const DIVISOR_POWER: i32 = 2;

pub(crate) struct DefaultOrder {
    pub text: String,
    /// The parameter that would have been inserted, had the order not been one in `|s|`.
    pub spared: Option<String>,
}

impl Survey<'_> {
    /// The default order. `is_scaled` says whether a name is to have a value other than one, so
    /// that it must be inserted wherever it can be.
    pub fn default_order(&self, is_scaled: &dyn Fn(&str) -> bool) -> Result<DefaultOrder, Fault> {
        let sigma = self.usual_name(Role::Noise);
        if self.scope.sort.has_elements() {
            let text = match self.has_plain_sigma() && self.scope.noises.is_empty() {
                true => ELEMENT_ORDER.to_owned(),
                false => format!("{sigma}^{DEFAULT_POWER}, {ELEMENT_ORDER}"),
            };
            return Ok(DefaultOrder { text, spared: None });
        }
        let own = self.small_names(&sigma);
        let is_small = &|name: &str| name == sigma || own.contains(&name);
        let has_sigma = self.mentions(&sigma) || self.wanting(Role::Noise, is_small).is_some();
        let regime = self.regime(is_small)?;
        let is_local = matches!(regime, Regime::Local | Regime::Adrift);
        let is_wanting = is_local && self.wanting(Role::Drift, is_small).is_some();
        let is_polynomial = self.terms().all(|term| self.scope.is_polynomial(term));
        let extra = if own.is_empty() {
            self.usual_name(Role::Drift)
        } else {
            self.fresh_name(Role::Drift, None)
        };
        let can_insert = regime == Regime::Local && is_polynomial && self.reduction.at.is_empty();
        let text = |counts_amplitudes: bool| {
            let mut drift = own.clone();
            if own.is_empty() && !counts_amplitudes && (is_wanting || !has_sigma) {
                drift.push(&extra);
            }
            let power = |name: &&str| {
                format!("{name}^{}", if self.divides(name) { DIVISOR_POWER } else { DEFAULT_POWER })
            };
            let mut groups = Vec::from_iter(has_sigma.then(|| format!("{sigma}^{DEFAULT_POWER}")));
            groups.extend(
                (!drift.is_empty()).then(|| drift.iter().map(power).collect::<Vec<_>>().join("+")),
            );
            groups.extend(
                counts_amplitudes.then(|| self.amplitude_group(has_sigma.then_some(&sigma))),
            );
            groups.join(", ")
        };
        let inserts =
            is_wanting && can_insert && (is_scaled(&extra) || self.is_complete_at(&text(false)));
        let counts_amplitudes = is_local && (!is_polynomial || is_wanting && !inserts);
        let spared = (counts_amplitudes && can_insert).then(|| extra.clone());
        Ok(DefaultOrder { text: text(counts_amplitudes), spared })
    }

    fn is_complete_at(&self, order: &str) -> bool {
        order.parse().is_ok_and(|mut order: Order| {
            self.fit(&mut order, Regime::Local)
                .is_ok_and(|chosen| is_complete(self, &order, &chosen))
        })
    }

    /// `|s|^4`, with the noise's parameter beside it since the noise sets the amplitudes' size.
    fn amplitude_group(&self, sigma: Option<&String>) -> String {
        let degree = self.terms().map(|term| term.powers.degree()).max().unwrap_or(0);
        let power = (degree + 1).clamp(*AMPLITUDE_POWERS.start(), *AMPLITUDE_POWERS.end());
        format!(
            "{AMPLITUDE}^{power}{}",
            sigma.map_or(String::new(), |name| format!("+{name}^{power}"))
        )
    }

    /// The names of the equations that are taken to be small, besides that of the noise.
    fn small_names(&self, sigma: &str) -> Vec<&str> {
        // Outside the plainest systems, `alpha` is more often a rate than a small parameter.
        let is_plain = self.reduction.at.is_empty()
            && self.reduction.slow.is_empty()
            && !self.divides(ELEMENT_PARAMETER)
            && self.terms().all(|term| self.scope.is_polynomial(term));
        let usual =
            DRIFT_PARAMETERS.into_iter().filter(|&name| is_plain || name != ELEMENT_PARAMETER);
        let mut small: Vec<&str> = Vec::new();
        for name in usual.filter(|name| self.mentions(name)) {
            // After the first, a name is made small only if it divides, or some term has no other.
            let is_small: IsSmall = &|own| own == sigma || small.contains(&own);
            let mut lacking = self.terms().filter(|&term| self.lacks(term, is_small).is_some());
            let is_needed =
                lacking.any(|term| self.scope.named(term.powers).any(|own| own.0 == name));
            if small.is_empty() || is_needed || self.divides(name) {
                small.push(name);
            }
        }
        if small.is_empty() {
            small.extend(self.mass());
        }
        small
    }

    /// The one constant that divides every drift of a fast variable, and none of a slow one.
    fn mass(&self) -> Option<&str> {
        let slow = &self.reduction.slow;
        let is_mass = |name: &&str| {
            self.scope.variables.iter().zip(self.sides).all(|(variable, side)| {
                let mut drifts = side.terms().filter(|term| term.powers.noise().is_none());
                drifts.all(|term| is_divided_by(term, name, self.scope) != slow.contains(variable))
            })
        };
        let masses =
            self.mentioned.iter().copied().filter(|name| !slow.is_empty() && self.divides(name));
        let masses: Vec<&str> = masses.filter(is_mass).collect();
        masses.first().copied().filter(|_| masses.len() == 1)
    }
}

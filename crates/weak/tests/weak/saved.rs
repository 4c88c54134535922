//! Every kind and form of model is saved whole.

use slowfold_manifold::Goal;
use slowfold_model::Covariance;
use slowfold_series::Exact;

use crate::forms::{budget, consolidate, reloaded, saved, to_ito, weaken};
use crate::kinds::kinds;
use crate::variety;

#[test]
fn every_kind_loads_back_equal() {
    for case in kinds() {
        let has_elements = case.strong().setting.layout.has_elements();
        let strong = case.derive(if has_elements { Goal::Field } else { Goal::Start });
        let weak = weaken(&to_ito(&strong).unwrap(), Covariance::Exact).unwrap().cut();
        let values = weak.settable().into_iter().map(|name| (name, Exact::ratio(2, 3)));
        let valued = weak.with_values(&Vec::from_iter(values), &budget()).unwrap();
        let short = consolidate(&strong, Covariance::Published).unwrap();
        assert!(saved(&strong).starts_with(r#"{"format": 2,"#), "{case:?}");
        for model in [strong.cut(), strong, weak, valued, short] {
            assert_eq!(reloaded(&model), model, "{case:?}");
        }
    }
}

#[test]
fn what_the_first_format_holds_is_written_in_it() {
    for case in variety() {
        let text = saved(&weaken(&case.strong(), Covariance::Published).unwrap().cut());
        assert!(text.starts_with(r#"{"format": 1,"#), "{case:?}");
        assert!(
            ["assumptions", "choices", "margin"].iter().all(|key| !text.contains(key)),
            "{case:?}"
        );
    }
}

//! Tables of term counts.

use slowfold_render::{TableFormat, render_counts};
use slowfold_series::Budget;

use crate::{BURGERS, PAPER_ORDER, strong};

#[test]
fn text_has_the_last_parameter_across_and_a_gap_for_each_dropped_order() {
    let counts = strong(BURGERS, PAPER_ORDER).counts(&Budget::unlimited()).unwrap();
    insta::assert_snapshot!(render_counts(&counts, TableFormat::Text));
}

#[test]
fn csv_and_json_list_every_kept_order_even_if_empty() {
    let counts =
        strong("u_t = u_xx + sigma*phi", "sigma^2, gamma^2").counts(&Budget::unlimited()).unwrap();
    let csv = render_counts(&counts, TableFormat::Csv);
    assert_eq!(csv, "sigma,gamma,terms\n0,0,0\n0,1,3\n1,0,1\n1,1,6\n");
    let json: serde_json::Value = render_counts(&counts, TableFormat::Json).parse().unwrap();
    assert_eq!(
        json["counts"][2],
        serde_json::json!({"powers": {"sigma": 1, "gamma": 0}, "terms": 1})
    );
}

#[test]
fn one_small_parameter_runs_down_the_page() {
    let counts =
        strong("x' = -e*x*y; y' = -y + e*x^2", "e^3").counts(&Budget::unlimited()).unwrap();
    let expected =
        "      terms\ne^0       0\ne^1       0\ne^2       1\n\n1 term in all, to errors O(e^3).\n";
    assert_eq!(render_counts(&counts, TableFormat::Ascii), expected);
}

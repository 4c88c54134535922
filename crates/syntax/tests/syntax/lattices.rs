//! The diffusion and the spacing of a lattice.

use slowfold_noise::Place;
use slowfold_problem::{Field, Kind, Probe, Problem};
use slowfold_series::ratio;
use slowfold_syntax::{Description, SyntaxError};

use crate::meaning::{scale, term};
use crate::{assert_refused, assert_same, checked};

/// Reads a lattice in which `D2` stands for the second difference.
fn lattice(side: &str, refinement: Option<u16>) -> Result<Problem, SyntaxError> {
    let text = format!("u_t = {}", side.replace("D2", "(u[i+1] - 2*u[i] + u[i-1])"));
    let mut description = Description::from_equations(&text);
    description.refinement = refinement;
    checked(&description)
}

#[test]
fn the_spacing_is_given_or_inferred_and_never_changes_the_equation() {
    for (side, given, refinement, diffusion, note) in [
        ("4/h^2*D2", None, 2, scale(ratio(1, 1), &[]), ""),
        ("64*nu/h^2*D2", None, 8, scale(ratio(1, 1), &[("nu", 1)]), "taken to be h/8"),
        ("D2/(h/3)^2", None, 3, scale(ratio(1, 1), &[]), "taken to be h/3"),
        ("16/h^2*D2", Some(2), 2, scale(ratio(4, 1), &[]), ""),
        (
            "16/h^2*D2 + sigma*phi",
            None,
            2,
            scale(ratio(4, 1), &[]),
            "with noise the spacing is h/2",
        ),
        ("8/h^2*D2", None, 2, scale(ratio(2, 1), &[]), "every second site"),
        ("D2/h^2", None, 2, scale(ratio(1, 4), &[]), "every second site"),
        ("9*D2", None, 2, scale(ratio(9, 4), &[("h", 2)]), "every second site"),
        ("k*D2", Some(4), 4, scale(ratio(1, 16), &[("h", 2), ("k", 1)]), ""),
    ] {
        let problem = lattice(side, given).unwrap();
        assert_eq!(
            problem.kind,
            Kind::Lattice { diffusions: vec![diffusion], refinement },
            "{side}"
        );
        let notes = problem.notes.concat();
        assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{side}: {notes}");
    }
}

#[test]
fn what_is_left_of_the_linear_terms_becomes_small() {
    let problem = lattice("3*u[i+1] - 3*u[i] + u[i-1]", None).unwrap();
    let diffusion = scale(ratio(1, 2), &[("h", 2)]);
    assert_eq!(problem.kind, Kind::Lattice { diffusions: vec![diffusion], refinement: 2 });
    let rest = [(-1, -1), (0, 1), (1, 1)].map(|(site, weight)| {
        term(
            ratio(weight, 1),
            &[("alpha", 1)],
            &[Probe { field: Field(0), place: Place::shift(site) }],
            None,
        )
    });
    assert_eq!(problem.terms, [rest]);
}

#[test]
fn an_expression_can_be_shifted() {
    assert_same(
        "u_t = (u[i+1] - u)[i] - (u[i+1] - u)[i-1] + (u^2)[i+1]",
        "u_t = u[i+1] - 2*u[i] + u[i-1] + u[i+1]^2",
    );
}

#[test]
fn bad_lattices_are_refused() {
    for (side, given, place, words) in [
        ("D2 + u[i+2]", None, "u[i+2]", "from `u[i-1]` to `u[i+1]`"),
        ("D2 + u[i-1][i-1]", None, "u[i-1][i-1]", "too wide"),
        ("D2 + phi[i+1]", None, "phi[i+1]", "cannot be shifted"),
        ("D2 + a[i]*u", None, "a[i]", "`a` is a constant"),
        ("D2 + i*u", None, "i", "explicitly"),
        ("D2 + u[j]", None, "u[j]", "one index"),
        ("D2/dx^2", None, "dx", "`(h/2)`"),
        ("u[i+1] - u[i]", None, "u_t = u[i+1] - u[i]", "no diffusion"),
        ("-D2", None, "u[i+1]", "negative"),
        ("D2 + phi", Some(4), "phi", "must have spacing h/2"),
        ("D2", Some(1), "u[i+1]", "outside h/2"),
        ("u_xx", Some(4), "u_t = u_xx", "no lattice"),
    ] {
        assert_refused(lattice(side, given), place, words);
    }
}

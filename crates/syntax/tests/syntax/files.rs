//! Model files and the gallery.

use slowfold_problem::{Kind, NoiseKind, Problem, Projection};
use slowfold_series::{Budget, Exact};
use slowfold_syntax::{Description, GALLERY, InputCalculus, SyntaxError};

use crate::{assert_refused, checked, problem};

const PAIR: &str = "# σ is small\ntitle: Itô's pair\norder: σ², e⁴\n\nx' = -e*x*y  # slow\n\
                    y' = -y + e*x^2\n   + σφ\n";

fn read(bytes: impl AsRef<[u8]>) -> Result<Problem, SyntaxError> {
    checked(&Description::from_bytes("model.sf", bytes.as_ref())?)
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// A file of format 1 with every key. It must open in every later release.
#[test]
fn every_key_is_read() {
    let text = "format: 1\nTitle: Run #2: */ \\input # a comment\norder: \"alpha^2+gamma^2\"\n\
                modes: 5 # five\nforced_modes : 2\nnoise: white\nprojection: Overlap\n\
                calculus: Itô\nspacing: h/4\nu_t = u[i+1] - 2u[i] + u[i-1] + α u\n\
                values: h=1/2, α=0.1";
    let file = Description::from_bytes("all.sf", text.as_bytes()).unwrap();
    assert_eq!(file.title.as_deref(), Some("Run #2: */ \\input"));
    assert_eq!(file.order(), Some("alpha^2+gamma^2"));
    assert_eq!(
        (file.modes, file.forced_modes.clone(), file.refinement),
        (Some(5), Some(0..2), Some(4))
    );
    assert_eq!(file.noise, Some(NoiseKind::White));
    assert_eq!(file.projection, Some(Projection::Overlap));
    assert_eq!(file.calculus, Some(InputCalculus::Ito));
    assert_eq!(
        file.values,
        [("h".to_owned(), Exact::ratio(1, 2)), ("alpha".to_owned(), Exact::ratio(1, 10))]
    );
    let problem = checked(&file).unwrap();
    assert!(matches!(problem.kind, Kind::Lattice { refinement: 4, .. }));
    assert_eq!(problem.title, file.title);
}

#[test]
fn a_file_may_hold_nothing_but_equations() {
    assert_eq!(read("x' = x*y\ny' = -y\n").unwrap(), problem("x' = x*y; y' = -y"));
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let expected = read(PAIR).unwrap();
    assert_eq!(expected.equations, "x' = -e*x*y; y' = -y + e*x^2 + sigma*phi");
    assert_eq!(expected.order.to_string(), "sigma^2, e^4");
    let marked = format!("\u{feff}{}", PAIR.replace('\n', "\r\n"));
    for bytes in [
        marked.clone().into_bytes(),
        PAIR.replace('\n', "\r").into_bytes(),
        PAIR.replace('\n', " \t\n\n  ").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(PAIR, u16::to_le_bytes),
        utf16(PAIR, u16::to_be_bytes),
        [b"# Latin-1: It\xf4\n", PAIR.as_bytes()].concat(),
    ] {
        assert_eq!(read(&bytes).as_ref(), Ok(&expected), "{bytes:?}");
    }
}

#[test]
fn bytes_that_are_not_text_are_refused() {
    assert_refused(read(b"u_t = u_xx + u\xb2"), "\u{fffd}", "in UTF-8");
    assert_refused(read(b"\xff\xfex\0'\0=\0x\0^"), "\u{fffd}", "in UTF-8");
    assert_refused(read(b"PK\x03\x04\x14\0\0\0\x08 archive"), "", "not UTF-8 or UTF-16 text");
}

#[test]
fn a_markdown_fence_is_named() {
    assert_refused(
        read("Here:\n```json\n{\n \"format\": 1}\n```"),
        "```json",
        "JSON inside a Markdown",
    );
    assert_refused(read("```\nx' = -x\n```"), "```", "text inside a Markdown fence");
    assert!(read("# ```\ntitle: ```\nx' = -x").is_ok());
}

#[test]
fn bad_settings_are_refused_where_they_stand() {
    for (setting, place, words) in [
        ("ordr: e^3", "ordr", "did you mean `order`?"),
        ("author: me", "author", "the keys are format, title"),
        ("equation: y' = -y", "equation", "a line of its own"),
        ("order = e^3", "order", "`order: …`"),
        ("oder = \"e^3\"", "oder", "`order: …`"),
        ("modes: 3\nmodes: 4", "modes", "given twice"),
        ("modes: three", "three", "a whole number"),
        ("modes: 0", "0", "from 1"),
        ("modes:", "modes", "a whole number"),
        ("noise: whte", "whte", "did you mean `white`?"),
        ("calculus: other", "other", "stratonovich and ito"),
        ("spacing: 4", "4", "`h/4`"),
        ("spacing: h/1", "h/1", "from 2 to 256"),
        ("values: e=x", "x", "no exact number"),
        ("values: e=1, sigam=1", "sigam", "did you mean `sigma`?"),
        ("order: e^3, sigam^3", "sigam", "model.sf:1:13"),
        ("boundary: fixed\nformat: 2", "2", "newer version"),
        ("title: arc\ny' = asin(y)", "asin(y)", "model.sf:2:6"),
        ("forced-modes: 3..3", "3..3", "the end is left out"),
        ("keep: fast", "fast", "centre and slow"),
        ("title: t\nat: y=1", "y", "model.sf:2:5"),
        ("slow = x", "slow", "`slow: …`"),
    ] {
        assert_refused(read(format!("{setting}\nx' = e*x^2 + sigma*phi\n")), place, words);
    }
}

#[test]
fn an_order_given_later_replaces_the_files() {
    let mut file = Description::from_bytes("model.sf", b"order: 3\nx' = e*x^2").unwrap();
    assert_refused(checked(&file), "3", "model.sf:1:8");
    file.set_order("e^7");
    assert_eq!(checked(&file).unwrap().order.to_string(), "e^7");
}

#[test]
fn every_built_in_model_is_complete_and_in_clean_form() {
    for (name, text) in GALLERY {
        let file = Description::from_gallery(name).unwrap();
        let problem = checked(&file).unwrap();
        assert_eq!(file.text(), text);
        assert!(problem.title.is_some() && file.order().is_some(), "{name}");
        assert!(problem.inserted.is_empty(), "{name}");
        // Only differentials are written out in another way.
        assert!(
            text.contains(" dW")
                || problem.notes.is_empty()
                    && text.contains(&problem.equations.replace("; ", "\n")),
            "{name}"
        );
        let has_value = |symbol: &str| file.values.iter().any(|(own, _)| own == symbol);
        let mut symbols = problem.terms.iter().flatten().flat_map(|term| term.symbols.iter());
        assert!(symbols.all(|(symbol, _)| has_value(symbol)), "{name}");
        problem.core(&file.resolution(), &Budget::unlimited()).expect(name);
    }
}

#[test]
fn the_keys_for_wider_systems_are_read() {
    let text = "at: u=1, v=b # uniform\nKeep: slow\ndomain: -L .. 2π\nleft: u_x = 0; v_x = 0\n\
                right: \"u_x=0, v_x=0\"\nforced-modes: 1..3\nstart: u=0.5\nvalues: L=pi/2\n\
                u_t = u_xx + 1 - u\nv_t = v_xx + b - v";
    let file = Description::from_bytes("all.sf", text.as_bytes()).unwrap();
    let choices = [
        ("at", "u=1, v=b"),
        ("keep", "slow"),
        ("domain", "-L..2*pi"),
        ("left", "u_x=0, v_x=0"),
        ("right", "u_x=0, v_x=0"),
    ];
    assert_eq!(
        checked(&file).unwrap().choices,
        choices.map(|(key, text)| (key.to_owned(), text.to_owned()))
    );
    assert_eq!(file.resolution().forced(), 1..3);
    assert_eq!(file.start(), Ok(vec![("u".to_owned(), Exact::ratio(1, 2))]));
}

#[test]
fn a_differential_is_not_taken_for_a_key() {
    assert_eq!(read("dAt = -At dt").unwrap().variables, ["At"]);
}

#[test]
fn a_misspelt_model_name_suggests_the_nearest() {
    for (name, words) in [
        ("burger", "did you mean `burgers`?"),
        ("Allen_Cahn", "did you mean `allen-cahn`?"),
        ("KPZ", "did you mean `kpz`?"),
        ("wave", "models are burgers, diffusion"),
    ] {
        assert_refused(Description::from_gallery(name), name, words);
    }
}

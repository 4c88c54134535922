//! The MODEL argument, and the flags that say what to derive from it.

use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;
use std::time::Duration;

use clap::Args;
use slowfold::{
    Basis, Budget, Calculus, Covariance, ErrorKind, Form, Keep, Kind, Manifold, Model, Noise,
    Problem, Projection,
};

use crate::failure::{Failure, Outcome, tell};
use crate::flags::{self, one_of};
use crate::progress::Bar;
use crate::watchdog::Watchdog;

/// The start of a file, which tells a saved model from a model file, and is more than any model
/// file may be. So an endless input is refused like a long one.
const HEAD_BYTES: u64 = 1 << 20;

/// What MODEL turned out to be.
#[expect(clippy::large_enum_variant, reason = "a run has only one")]
pub enum Input {
    /// Equations, with every flag applied.
    Problem(Problem),
    /// A saved model, as it was saved.
    Saved(Model),
}

/// The flags that every command which derives a model takes.
#[derive(Args)]
#[command(next_help_heading = "Model")]
pub struct ModelArgs {
    /// A built-in name, a model file, a saved JSON model, the equations themselves, or - to read standard input
    #[arg(value_name = "MODEL", help_heading = None)]
    pub source: String,
    /// The error term; its names are the small parameters, and |s| is the size of the amplitudes [default: such as "sigma^3, alpha^3+gamma^3"]
    #[arg(long)]
    pub order: Option<String>,
    /// How many modes a PDE keeps, in each element or on its interval [default: 3]
    #[arg(long, value_name = "K")]
    pub modes: Option<u16>,
    /// How many of those modes the noise forces, or which: 2..4 is modes 2 and 3 [default: all]
    #[arg(long, value_name = "N|A..B", value_parser = flags::range::<u16>)]
    forced_modes: Option<Range<u16>>,
    /// What the noise is [default: modes]
    #[arg(long, value_parser = one_of(flags::NOISES))]
    noise: Option<Noise>,
    /// How residuals are resolved into modes; only overlap converges [default: published]
    #[arg(long, value_parser = one_of(flags::PROJECTIONS))]
    projection: Option<Projection>,
    /// The sort of model [default: strong]
    #[arg(long = "model", value_name = "KIND", value_parser = one_of(flags::KINDS))]
    pub kind: Option<Kind>,
    /// Which correlations a weak model keeps [default: published]
    #[arg(long, value_parser = one_of(flags::COVARIANCES))]
    covariance: Option<Covariance>,
    /// The sense in which the model is written [default: stratonovich]
    #[arg(long, value_parser = one_of(flags::CALCULI))]
    calculus: Option<Calculus>,
    /// The sense in which the equations are meant [default: stratonovich]
    #[arg(long, value_name = "CALCULUS", value_parser = one_of(flags::CALCULI))]
    input_calculus: Option<Calculus>,
    /// How a strong model's convolutions are written [default: ordered]
    #[arg(long, value_parser = one_of(flags::BASES))]
    basis: Option<Basis>,
    /// A lattice's spacing, such as h/4 [default: from the equation]
    #[arg(long, value_name = "h/N", value_parser = flags::spacing)]
    spacing: Option<u16>,
    /// Write a lattice's strong model in the noises of its fine grid
    #[arg(long)]
    fine_noises: bool,
    /// Put the result back into the equations in plain arithmetic, and show that the residuals vanish
    #[arg(long)]
    verify: bool,
    /// More names that are white noises, such as w1,w2
    #[arg(long, value_name = "NAMES", help_heading = "System")]
    noises: Option<String>,
    /// The equilibrium, such as "x=1, y=a/b"; with --slow, the other variables in terms of those [default: the origin]
    #[arg(long, value_name = "VALUES", help_heading = "System")]
    at: Option<String>,
    /// Derive along the whole manifold of equilibria, in these variables
    #[arg(long, value_name = "NAMES", help_heading = "System")]
    slow: Option<String>,
    /// Keep every eigenvalue with no real part, or only those at zero [default: centre]
    #[arg(long, value_name = "MODES", value_parser = one_of(flags::KEPT), help_heading = "System")]
    keep: Option<Keep>,
    /// Reduce a PDE on this interval, such as 0..pi, in place of a grid
    #[arg(long, value_name = "A..B", allow_hyphen_values = true, help_heading = "System")]
    domain: Option<String>,
    /// A condition for each field at the left end, such as "u=b, v_x=0" [default: periodic]
    #[arg(long, value_name = "CONDITIONS", help_heading = "System")]
    left: Option<String>,
    /// The same at the right end, such as "u_x=-k*u"
    #[arg(long, value_name = "CONDITIONS", help_heading = "System")]
    right: Option<String>,
    /// Stop at this much memory, such as 4GB [default: three quarters of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = flags::bytes, help_heading = "Resources")]
    memory: Option<usize>,
    /// Stop after this long, such as 30s or 10min
    #[arg(long, value_name = "TIME", value_parser = flags::duration, help_heading = "Resources")]
    time_limit: Option<Duration>,
    #[arg(skip)]
    watchdog: OnceLock<Watchdog>,
}

/// `base` after a setter, if there is a value for it.
fn set<B, T>(base: B, value: Option<T>, setter: impl FnOnce(B, T) -> B) -> B {
    match value {
        Some(value) => setter(base, value),
        None => base,
    }
}

impl ModelArgs {
    /// The one budget of the whole run. Its clock starts when it is first asked for.
    pub fn budget(&self) -> &Budget {
        let start = || Watchdog::new(Budget::new(self.memory, self.time_limit));
        &self.watchdog.get_or_init(start).budget
    }

    /// As [`Self::input`], for a run with a model file's values and then these. The derivation takes
    /// those that it needs.
    pub fn input_to_run(&self, values: &[String]) -> Outcome<Input> {
        Ok(match self.input()? {
            Input::Problem(problem) => {
                let own = problem.values_text();
                let all = std::iter::once(&own).chain(values);
                Input::Problem(all.fold(problem, |problem, text| problem.set_if_needed(text)))
            }
            saved => saved,
        })
    }

    /// Reads MODEL. Call it once, since it may consume standard input.
    pub fn input(&self) -> Outcome<Input> {
        let (source, budget) = (self.source.as_str(), self.budget());
        let is_name = source.chars().all(|c| c.is_alphanumeric() || c == '-' || c == '_');
        let looks_like_path =
            !source.contains(['=', ' ', '*', '+']) && source.contains(['/', '\\', '.']);
        let problem = if Problem::gallery().any(|name| name == source) {
            Problem::builtin(source)?
        } else if source == "-" || looks_like_path || Path::new(source).exists() {
            let (contents, is_json) = read(source, budget)?;
            if is_json {
                self.refuse_flags_of_a_derivation()?;
                let model = Model::from_json_within(contents, budget);
                return model.map(Input::Saved).map_err(|error| match error.kind() {
                    ErrorKind::Limit => error.into(),
                    _ => Failure::BadInput(format!("{source}: {error}")),
                });
            }
            Problem::from_file(source, &contents)?
        } else if is_name {
            Problem::builtin(source)?
        } else {
            Problem::new(source)
        };
        Ok(Input::Problem(self.configure(problem).within(budget)))
    }

    /// The model in the form that the flags ask for. A saved one keeps the manifold that it has.
    pub fn model(&self, input: Input, manifold: Manifold) -> Outcome<Model> {
        let (model, verification) = match input {
            Input::Saved(model) => {
                let verification = self.verify.then(|| model.verify()).transpose()?;
                (model.into_form(self.form())?, verification)
            }
            Input::Problem(problem) => {
                let bar = Bar::new();
                let problem = bar.follow(problem.manifold(manifold));
                match self.verify {
                    true => problem
                        .derive_verified()
                        .map(|(model, verification)| (model, Some(verification)))?,
                    false => (problem.derive()?, None),
                }
            }
        };
        verification.iter().for_each(tell);
        if verification.is_some_and(|verification| !verification.passed()) {
            return Err(Failure::Failed("the model does not satisfy its equations".to_owned()));
        }
        Ok(model)
    }

    fn form(&self) -> Form {
        let form = self.kind.map(Form::from).unwrap_or_default();
        let form = set(form, self.covariance, Form::covariance);
        let form = set(form, self.calculus, Form::calculus);
        let form = set(form, self.basis, Form::basis);
        if self.fine_noises { form.fine_noises() } else { form }
    }

    fn configure(&self, problem: Problem) -> Problem {
        let problem = set(problem.form(self.form()), self.order.as_deref(), Problem::order);
        let problem = set(problem, self.modes, Problem::modes);
        let problem = set(problem, self.forced_modes.clone(), Problem::forced_range);
        let problem = set(problem, self.noise, Problem::noise);
        let problem = set(problem, self.projection, Problem::projection);
        let problem = set(problem, self.input_calculus, Problem::input_calculus);
        let problem = set(problem, self.spacing, Problem::refinement);
        let problem = set(problem, self.noises.as_deref(), Problem::noises);
        let problem = set(problem, self.at.as_deref(), Problem::at);
        let problem = set(problem, self.slow.as_deref(), Problem::slow);
        let problem = set(problem, self.keep, Problem::keep);
        let problem = set(problem, self.domain.as_deref(), Problem::domain);
        let problem = set(problem, self.left.as_deref(), Problem::left);
        set(problem, self.right.as_deref(), Problem::right)
    }

    fn refuse_flags_of_a_derivation(&self) -> Outcome {
        let flags = [
            ("--order", self.order.is_some()),
            ("--modes", self.modes.is_some()),
            ("--forced-modes", self.forced_modes.is_some()),
            ("--noise", self.noise.is_some()),
            ("--projection", self.projection.is_some()),
            ("--input-calculus", self.input_calculus.is_some()),
            ("--spacing", self.spacing.is_some()),
            ("--noises", self.noises.is_some()),
            ("--at", self.at.is_some()),
            ("--slow", self.slow.is_some()),
            ("--keep", self.keep.is_some()),
            ("--domain", self.domain.is_some()),
            ("--left", self.left.is_some()),
            ("--right", self.right.is_some()),
        ];
        match flags.into_iter().find(|&(_, given)| given) {
            Some((flag, _)) => Err(Failure::BadInput(format!(
                "`{}` is derived already, so {flag} cannot change it; leave that out, or give the equations",
                self.source
            ))),
            None => Ok(()),
        }
    }
}

/// The contents of a file or of standard input, and whether they are JSON.
fn read(source: &str, budget: &Budget) -> Outcome<(Vec<u8>, bool)> {
    let unreadable = |error| Failure::BadInput(format!("cannot read `{source}`: {error}"));
    let mut reader: Box<dyn Read> = match source {
        "-" => Box::new(std::io::stdin()),
        path => Box::new(std::fs::File::open(path).map_err(unreadable)?),
    };
    let mut read_more = |contents: &mut Vec<u8>| {
        reader.by_ref().take(HEAD_BYTES).read_to_end(contents).map_err(unreadable)
    };
    let mut contents = Vec::new();
    let mut is_full = read_more(&mut contents)? as u64 == HEAD_BYTES;
    // Byte-order marks and the zeros of UTF-16 are not graphic ASCII.
    let is_json = contents.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'{');
    while is_json && is_full {
        budget.check()?;
        is_full = read_more(&mut contents)? as u64 == HEAD_BYTES;
    }
    Ok((contents, is_json))
}

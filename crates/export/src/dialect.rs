//! What differs between the languages, apart from their templates.

/// The languages that a model can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    /// Python with NumPy.
    Python,
    /// C99, which also compiles as C++.
    C,
    /// Rust, of any edition.
    Rust,
    /// MATLAB, which also runs in Octave.
    Matlab,
}

pub(crate) struct Dialect {
    pub(crate) template: &'static str,
    /// Starts a comment that runs to the end of the line.
    pub(crate) comment: &'static str,
    /// The index of an array's first entry.
    pub(crate) first_index: usize,
    /// Ends a line in the middle of a bracket.
    pub(crate) continuation: &'static str,
    pub(crate) times: &'static str,
    pub(crate) over: &'static str,
    /// The factors of a name to a power above one.
    pub(crate) power: fn(&str, u32) -> Vec<String>,
    /// `sqrt`, `exp`, `log`, `sin`, `cos` or `tanh` of a name. It gives NaN where that is not real.
    pub(crate) call: fn(&str, &str) -> String,
    /// The root of a name that is positive.
    pub(crate) root: fn(&str) -> String,
    /// A name to any power, or NaN.
    pub(crate) any_power: fn(&str, &str) -> String,
    /// Optimising compilers take more than linear time on a long function.
    pub(crate) terms_per_function: usize,
    /// Keywords, and what the template uses where the model's own names are in scope.
    pub(crate) reserved: &'static str,
    /// The same for what only a model with functions, conditions, ends or a start has. Other
    /// models leave these names to their parameters.
    pub(crate) reserved_if_general: &'static str,
    /// How the names of whole families of macros start.
    pub(crate) reserved_prefixes: &'static [&'static str],
}

impl Language {
    pub(crate) fn dialect(self) -> &'static Dialect {
        match self {
            Self::Python => &PYTHON,
            Self::C => &C,
            Self::Rust => &RUST,
            Self::Matlab => &MATLAB,
        }
    }
}

const PYTHON: Dialect = Dialect {
    template: include_str!("../templates/python.jinja"),
    comment: "#",
    first_index: 0,
    continuation: "",
    times: " * ",
    over: " / ",
    power: |name, exponent| vec![format!("{name}**{exponent}")],
    call: |function, name| format!("np.{function}({name})"),
    root: |name| format!("np.sqrt({name})"),
    any_power: |base, exponent| format!("np.float_power({base}, {exponent})"),
    terms_per_function: usize::MAX,
    reserved: "False None True and as assert async await break class continue def del elif else \
        except finally for from global if import in is lambda nonlocal not or pass raise return \
        try while with yield \
        increments np state sums",
    reserved_if_general: "float point position",
    reserved_prefixes: &[],
};

/// Up to this power, multiplying is quicker than C's `pow` and reads as well.
const LONGEST_PRODUCT: u32 = 4;

const C: Dialect = Dialect {
    template: include_str!("../templates/c.jinja"),
    comment: "//",
    power: |name, exponent| match exponent {
        ..=LONGEST_PRODUCT => vec![name.to_owned(); exponent as usize],
        _ => vec![format!("pow({name}, {exponent})")],
    },
    call: |function, name| format!("{function}({name})"),
    root: |name| format!("sqrt({name})"),
    any_power: |base, exponent| format!("pow({base}, {exponent})"),
    terms_per_function: 256,
    reserved: "alignas alignof and and_eq asm auto bitand bitor bool break case catch char \
        char16_t char32_t char8_t class co_await co_return co_yield compl complex concept const \
        const_cast consteval constexpr constinit continue decltype default delete do double \
        dynamic_cast else enum errno explicit export extern false float for friend goto i386 if \
        inline int linux long math_errhandling mutable namespace new noexcept not not_eq nullptr \
        operator or or_eq private protected public register reinterpret_cast requires restrict \
        return short signed sizeof static static_assert static_cast struct switch template this \
        thread_local throw true try typedef typeid typename typeof typeof_unqual union unix \
        unsigned using virtual void volatile wchar_t while xor xor_eq \
        EOF I INFINITY MAXFLOAT NAN NULL \
        at drift_parts elements evaluate here increments manifold_parts out parameters pow \
        scatter size_t sqrt state sums MANIFOLD STATES",
    reserved_if_general: "conditions_parts cos exp fits gather log point position project sin superpose tanh \
        CONDITIONS FIELDS SLOW",
    reserved_prefixes: &["FP_", "HUGE", "MATH_", "M_", "SNAN"],
    ..PYTHON
};

const RUST: Dialect = Dialect {
    template: include_str!("../templates/rust.jinja"),
    power: |name, exponent| vec![format!("{name}.powi({exponent})")],
    call: |function, name| format!("{name}.{}()", if function == "log" { "ln" } else { function }),
    root: |name| format!("{name}.sqrt()"),
    any_power: |base, exponent| format!("f64::powf({base}, {exponent})"),
    reserved: "Err None Ok Self Some abstract as async await become box break const continue \
        crate do dyn else enum extern false final fn for gen if impl in let loop macro match mod \
        move mut override priv pub ref return self static struct super trait true try type typeof \
        unsafe unsized use virtual where while yield \
        here sums DRIFT_PARTS FORCINGS MANIFOLD MANIFOLD_PARTS NOISE_PARTS STATES",
    reserved_if_general: "CONDITIONS CONDITIONS_PARTS DOMAIN_PARTS FIXED_PARTS GUESS_PARTS \
        NORMALS_PARTS SLOW WAVES",
    reserved_prefixes: &[],
    ..C
};

const MATLAB: Dialect = Dialect {
    template: include_str!("../templates/matlab.jinja"),
    comment: "%",
    first_index: 1,
    continuation: " ...",
    times: " .* ",
    over: " ./ ",
    power: |name, exponent| vec![format!("{name}.^{exponent}")],
    call: |function, name| match function {
        "sqrt" | "log" => format!("slowfold_real({function}({name}))"),
        _ => format!("{function}({name})"),
    },
    root: C.root,
    any_power: |base, exponent| format!("slowfold_real({base} .^ ({exponent}))"),
    reserved: "arguments break case catch classdef continue do else elseif end end_try_catch \
        end_unwind_protect endarguments endclassdef endenumeration endevents endfor endfunction \
        endif endmethods endparfor endproperties endspmd endswitch endwhile enumeration events for \
        function global if methods otherwise parfor persistent properties return spmd switch try \
        until unwind_protect unwind_protect_cleanup while \
        circshift parameters size sqrt state sums zeros",
    reserved_if_general: "cos exp log sin slowfold_real tanh",
    ..PYTHON
};

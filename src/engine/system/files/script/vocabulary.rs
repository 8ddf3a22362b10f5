//! The tools' own words, by what they mean for the system. A name that the file binds wins.

use crate::engine::system::files::lexer::Kind;
use crate::engine::system::files::phrase::Phrase;

/// Their arguments are the equations.
pub const CONSTRUCTORS: &[&str] = &[
    "ideal",
    "Ideal",
    "System",
    "PolynomialIdeal",
    "polySystem",
    "monomialIdeal",
    "subscheme",
];

/// One of their arguments is the list of equations.
pub const SOLVERS: &[&str] = &[
    "solve",
    "fsolve",
    "nonlinsolve",
    "solve_poly_system",
    "groebner",
    "groebner_basis",
    "eliminate",
    "Basis",
    "gbasis",
    "Isolate",
    "Solve",
    "NSolve",
    "Reduce",
    "Eliminate",
    "GroebnerBasis",
    "FindInstance",
    "SolveValues",
    "NSolveValues",
    "witness_set",
    "nid",
    "numerical_irreducible_decomposition",
    "numericalIrreducibleDecomposition",
    "solveSystem",
    "regeneration",
    "monodromy_solve",
    "bertiniPosDimSolve",
    "bertiniZeroDimSolve",
];

/// Their second argument lists the unknowns, so any other name is a parameter.
pub const SOLVERS_FOR_UNKNOWNS: &[&str] = &[
    "solve",
    "fsolve",
    "Solve",
    "NSolve",
    "Isolate",
    "SolveValues",
    "NSolveValues",
];

pub const ELIMINATIONS: &[&str] = &[
    "eliminate",
    "Eliminate",
    "elimination_ideal",
    "EliminationIdeal",
    "elim",
    "elim1",
    "selectInSubring",
    "resultant",
    "Resultant",
];

/// They keep the zero set of an ideal.
pub const SAME_ZEROS: &[&str] = &[
    "std",
    "slimgb",
    "stdfglm",
    "groebner",
    "interred",
    "radical",
    "trim",
    "gb",
    "gens",
    "generators",
    "mingens",
    "minbase",
];

/// They keep the value of an expression, or of each one in a list.
pub const SAME_VALUE: &[&str] = &[
    "expand",
    "Expand",
    "ExpandAll",
    "simplify",
    "Simplify",
    "FullSimplify",
    "factor",
    "Factor",
    "S",
    "Integer",
    "Rational",
    "Float",
    "sympify",
    "QQ",
    "ZZ",
    "RR",
    "CC",
    "SR",
    "big",
    "BigInt",
    "Expression",
    "number",
    "poly",
];

/// They repackage a list.
pub const SAME_ITEMS: &[&str] = &[
    "list",
    "tuple",
    "toList",
    "toSequence",
    "op",
    "Thread",
    "vec",
    "collect",
    "copy",
];

/// They make a list on which `+` and `*` act entry by entry.
pub const ARRAYS: &[&str] = &[
    "matrix",
    "Matrix",
    "vector",
    "Vector",
    "entries",
    "transpose",
];

pub const CONCATENATIONS: &[&str] = &["Join", "Flatten", "flatten", "vcat", "join", "Union"];

/// Their result is a list that only running them would give.
pub const MAKE_LISTS: &[&str] = &[
    "Table", "Map", "Thread", "Join", "Flatten", "apply", "for", "seq", "toList", "list", "map",
    "vcat",
];

/// Their result is another variety, whatever their arguments.
pub const MAKE_IDEALS: &[&str] = &[
    "saturate",
    "saturation",
    "sat",
    "Saturate",
    "minors",
    "minor",
    "pfaffians",
    "ker",
    "kernel",
    "preimage",
    "singularLocus",
    "slocus",
    "intersect",
    "intersection",
    "Intersect",
    "quotient",
    "Quotient",
    "imap",
    "fetch",
    "toricIdeal",
    "dualVariety",
];

/// Applied to a system, they make another.
pub const CHANGE_SYSTEMS: &[&str] = &[
    "sub",
    "subs",
    "subst",
    "substitute",
    "ReplaceAll",
    "homogenize",
    "homog",
    "eval",
];

/// They change a list in place.
pub const MUTATORS: &[&str] = &[
    "append",
    "extend",
    "insert",
    "pop",
    "remove",
    "reverse",
    "sort",
    "clear",
    "AppendTo",
    "PrependTo",
    "AddTo",
    "del",
];

pub const MODULAR: &[&str] = &["Modulus", "modulus", "characteristic", "GF", "FF", "mod"];

pub const ASSIGNMENTS: &[&str] = &["=", ":=", "+=", "-=", "*=", "/=", "^=", "|="];

/// Imports, options and strings: skipped without a warning.
pub fn is_housekeeping(statement: Phrase) -> bool {
    const WORDS: &[&str] = &[
        "import",
        "from",
        "using",
        "needsPackage",
        "loadPackage",
        "LIB",
        "option",
        "with",
        "Needs",
        "Off",
        "quit",
        "exit",
        "Quit",
        "init_printing",
        "interface",
        "unprotect",
        "pass",
    ];
    // Python's `with` opens a block.
    let is_block = statement.get(0) == "with" && statement.find(&[":"]).is_some();
    statement.is_any(0, WORDS)
        && !is_block
        && statement
            .mentions(&["imaginaryunit", "abc", "do"])
            .is_none()
        && !statement.is_any(1, ASSIGNMENTS)
        || statement.len() == 1 && statement.kind(0) == Some(Kind::Text)
}

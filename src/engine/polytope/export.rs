//! A polytope as a file for another program.

use std::fmt::Display;

use dashu_int::IBig;

use super::error::{PolytopeError, check_length};
use super::hull::{Inequality, Polytope};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// A script that sets `$polytope`.
    Polymake,
    Normaliz,
    /// The V-representation of cdd and lrs.
    CddVertices,
    /// The H-representation of cdd and lrs.
    CddInequalities,
    /// A script that sets `P`.
    Macaulay2,
    /// A script that sets `P`.
    Sage,
    /// A vertex in each row, under the coordinates' names.
    Csv,
}

impl Format {
    pub const ALL: [Self; 7] = [
        Self::Polymake,
        Self::Normaliz,
        Self::CddVertices,
        Self::CddInequalities,
        Self::Macaulay2,
        Self::Sage,
        Self::Csv,
    ];

    /// The customary file extension, which is different for each format.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Polymake => "pl",
            Self::Normaliz => "in",
            Self::CddVertices => "ext",
            Self::CddInequalities => "ine",
            Self::Macaulay2 => "m2",
            Self::Sage => "sage",
            Self::Csv => "csv",
        }
    }
}

/// Only `CddInequalities` holds the facets and equations; the rest hold the vertices. Unless
/// `complete`, a comment says that the file is partial. Names appear in comments and CSV alone.
pub fn export(
    polytope: &Polytope,
    complete: bool,
    coordinates: &[String],
    format: Format,
) -> Result<String, PolytopeError> {
    let (vertices, width) = (&polytope.vertices, coordinates.len());
    if vertices.is_empty() {
        return Err(PolytopeError::NoPoints);
    }
    for vertex in vertices {
        check_length("a vertex", vertex.len(), width)?;
    }
    let count = vertices.len();
    let rows = |open: &str, comma: &str, close: &str, between: &str| {
        join(
            vertices
                .iter()
                .map(|row| format!("{open}{}{close}", join(row, comma))),
            between,
        )
    };
    let title = if complete {
        "Newton polytope"
    } else {
        "Partial description of a Newton polytope"
    };
    let names = join(coordinates.iter().map(|name| comment_text(name)), ", ");
    let about = format!("{title} in the coordinates {names}");
    Ok(match format {
        Format::Polymake => format!(
            "# {about}\nuse application \"polytope\";\n\
             declare $polytope = new Polytope<Rational>(POINTS => [\n{}\n]);\n",
            rows("  [1, ", ", ", "]", ",\n")
        ),
        Format::Normaliz => format!(
            "/* {about} */\namb_space {}\npolytope {count}\n{}\n",
            width + 1,
            rows("", " ", "", "\n")
        ),
        // The coordinates' names stay out: these readers take keywords from comments too.
        Format::CddVertices => format!(
            "* {title}\nV-representation\nbegin\n{count} {} rational\n{}\nend\n",
            width + 1,
            rows("1 ", " ", "", "\n")
        ),
        Format::CddInequalities => format!("* {title}\n{}", h_representation(polytope, width)),
        Format::Macaulay2 => format!(
            "-- {about}\nneedsPackage \"Polyhedra\";\nP = convexHull transpose matrix {{\n{}\n}};\n",
            rows("  {", ", ", "}", ",\n")
        ),
        Format::Sage => format!(
            "# {about}\nP = Polyhedron(base_ring=ZZ, vertices=[\n{}\n])\n",
            rows("    [", ", ", "]", ",\n")
        ),
        Format::Csv => format!(
            "{}\r\n{}\r\n",
            join(coordinates.iter().map(|name| csv_text(name)), ","),
            rows("", ",", "", "\r\n")
        ),
    })
}

fn h_representation(polytope: &Polytope, width: usize) -> String {
    // A row (b, a) means b + a·x >= 0. With no facet, 1 >= 0 keeps the list from being empty.
    let trivial = polytope.facets.is_empty().then(|| Inequality {
        normal: vec![IBig::ZERO; width],
        offset: IBig::ONE,
    });
    let all = polytope
        .equations
        .iter()
        .chain(&polytope.facets)
        .chain(&trivial);
    let rows: Vec<String> = all
        .map(|row| {
            format!(
                "{} {}",
                row.offset,
                join(row.normal.iter().map(|x| -x), " ")
            )
        })
        .collect();
    let linearity = match polytope.equations.len() {
        0 => String::new(),
        count => format!("linearity {count} {}\n", join(1..=count, " ")),
    };
    format!(
        "H-representation\n{linearity}begin\n{} {} rational\n{}\nend\n",
        rows.len(),
        width + 1,
        rows.join("\n")
    )
}

fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    let texts: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    texts.join(separator)
}

/// Keeps only characters that cannot end a comment or continue a line in any of the languages.
fn comment_text(name: &str) -> String {
    let plain = |c: char| c.is_alphanumeric() || "_[](),.'".contains(c);
    name.chars()
        .map(|c| if plain(c) { c } else { '_' })
        .collect()
}

/// Quoted, and behind an apostrophe if a spreadsheet would take it for a formula.
fn csv_text(name: &str) -> String {
    let formula = name.trim_start().starts_with(['=', '+', '-', '@']);
    let guard = if formula { "'" } else { "" };
    format!("\"{guard}{}\"", name.replace('"', "\"\""))
}

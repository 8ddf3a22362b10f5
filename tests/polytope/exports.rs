//! Exports, and our hulls and counts against the programs that read them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use newton_oracle::engine::control::Control;
use newton_oracle::engine::polytope::{Format, IBig, LATTICE_WORK, Polytope, export};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::catalogue::{Points, cases, hull};
use crate::oracle::{big, value};

#[test]
fn each_format_spells_out_a_segment() {
    let segment = hull(&[vec![0, 2], vec![2, 0]]);
    let text = |format| export(&segment, true, &["x".into(), "y".into()], format).unwrap();
    assert!(text(Format::Polymake).ends_with("(POINTS => [\n  [1, 0, 2],\n  [1, 2, 0]\n]);\n"));
    assert!(text(Format::Normaliz).ends_with("amb_space 3\npolytope 2\n0 2\n2 0\n"));
    assert!(text(Format::CddVertices).ends_with("begin\n2 3 rational\n1 0 2\n1 2 0\nend\n"));
    assert!(
        text(Format::CddInequalities).contains("linearity 1 1\nbegin\n3 3 rational\n2 -1 -1\n")
    );
    assert!(text(Format::Macaulay2).ends_with("transpose matrix {\n  {0, 2},\n  {2, 0}\n};\n"));
    assert!(text(Format::Sage).ends_with("vertices=[\n    [0, 2],\n    [2, 0]\n])\n"));
    assert_eq!(text(Format::Csv), "\"x\",\"y\"\r\n0,2\r\n2,0\r\n");
}

#[test]
fn names_stay_text_and_partial_results_say_so() {
    let names = ["=1+1".to_string(), "a\"*/\nb".to_string()];
    let text = |format| export(&hull(&[vec![0, 2]]), false, &names, format).unwrap();
    assert_eq!(text(Format::Csv), "\"'=1+1\",\"a\"\"*/\nb\"\r\n0,2\r\n");
    assert!(text(Format::Normaliz).starts_with(
        "/* Partial description of a Newton polytope in the coordinates _1_1, a____b */\n"
    ));
    assert!(export(&hull(&[vec![0]]), true, &names, Format::Sage).is_err());
}

/// The catalogue, and hulls of seeded random points.
fn polytopes() -> Vec<Polytope> {
    let mut random = ChaCha8Rng::seed_from_u64(6);
    let scattered = (0..24).map(|round| {
        let point = |_| {
            (0..2 + round % 4)
                .map(|_| i64::from(random.next_u32() % 7))
                .collect()
        };
        hull(&(0..2 + round).map(point).collect::<Points>())
    });
    cases()
        .iter()
        .map(|case| hull(&case.vertices))
        .chain(scattered)
        .collect()
}

fn write(polytope: &Polytope, reader: &str, format: Format) -> PathBuf {
    let names: Vec<String> = (0..polytope.vertices[0].len())
        .map(|i| format!("x{i}"))
        .collect();
    let path = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join(reader)
        .with_extension(format.extension());
    fs::write(&path, export(polytope, true, &names, format).unwrap()).unwrap();
    path
}

fn run(program: &str, options: &[&str], file: &Path) -> String {
    let output = Command::new(program)
        .args(options)
        .arg(file)
        .output()
        .expect(program);
    assert!(output.status.success(), "{program}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn integer_row(line: &str) -> Option<Vec<IBig>> {
    line.split_whitespace()
        .map(|word| word.parse().ok())
        .collect()
}

/// For each inequality that is zero on some vertices but not all, which ones.
fn incidences(
    polytope: &Polytope,
    rows: impl Iterator<Item = (Vec<IBig>, IBig)>,
) -> Vec<Vec<bool>> {
    let mut all = Vec::new();
    for (normal, constant) in rows {
        let slacks: Vec<IBig> = polytope
            .vertices
            .iter()
            .map(|x| value(&normal, x) + &constant)
            .collect();
        assert!(slacks.iter().all(|slack| *slack >= IBig::ZERO));
        all.push(slacks.iter().map(IBig::is_zero).collect::<Vec<_>>());
    }
    all.retain(|tight| tight.contains(&true) && tight.contains(&false));
    all.sort();
    all
}

fn own_incidences(polytope: &Polytope) -> Vec<Vec<bool>> {
    let rows = polytope
        .facets
        .iter()
        .map(|f| (f.normal.iter().map(|x| -x).collect(), f.offset.clone()));
    incidences(polytope, rows)
}

#[test]
#[ignore = "needs normaliz"]
fn normaliz_finds_the_same_facets_and_lattice_points() {
    for polytope in polytopes() {
        let file = write(&polytope, "normaliz", Format::Normaliz);
        run(
            "normaliz",
            &["-x=1", "--SupportHyperplanes", "--Deg1Elements"],
            &file,
        );
        let report = fs::read_to_string(file.with_extension("out")).unwrap();
        let section = |title: &str| -> Vec<Vec<IBig>> {
            let is_title = |line: &str| {
                line.starts_with(char::is_numeric) && line.contains(title) && line.ends_with(':')
            };
            let lines = report.lines().skip_while(|line| !is_title(line));
            lines
                .skip(1)
                .take_while(|line| !line.is_empty())
                .filter_map(integer_row)
                .collect()
        };
        let split = |mut row: Vec<IBig>| {
            let last = row.pop().unwrap();
            (row, last)
        };
        let facets = section("support hyperplanes").into_iter().map(split);
        assert_eq!(incidences(&polytope, facets), own_incidences(&polytope));
        assert_eq!(section("extreme rays").len(), polytope.vertices.len());

        let mut theirs: Vec<_> = section("lattice points in polytope")
            .into_iter()
            .map(|row| split(row).0)
            .collect();
        theirs.sort();
        let ours = polytope
            .lattice_points(100_000, LATTICE_WORK, &Control::default())
            .unwrap();
        assert_eq!(
            theirs,
            ours.iter().map(|point| big(point)).collect::<Vec<_>>()
        );
    }
}

/// The rows of the last matrix printed, each cleared of denominators.
fn last_matrix(output: &str) -> Vec<Vec<IBig>> {
    let body = output
        .rsplit_once("\nbegin")
        .unwrap()
        .1
        .split_once("\nend")
        .unwrap()
        .0;
    let row = |line: &str| {
        let fractions = line
            .split_whitespace()
            .map(|word| word.parse::<dashu_ratio::RBig>().ok());
        let fractions: Vec<_> = fractions.collect::<Option<_>>()?;
        let scale: IBig = fractions
            .iter()
            .map(|x| IBig::from(x.denominator().clone()))
            .product();
        Some(
            fractions
                .iter()
                .map(|x| x.numerator() * &scale / x.denominator())
                .collect::<Vec<_>>(),
        )
    };
    body.lines()
        .filter_map(row)
        .filter(|row| !row.is_empty())
        .collect()
}

fn check_conversions(reader: &str, convert: impl Fn(&Path) -> String) {
    for polytope in polytopes() {
        let facets = last_matrix(&convert(&write(&polytope, reader, Format::CddVertices)));
        let mut theirs = incidences(
            &polytope,
            facets.iter().map(|row| (row[1..].to_vec(), row[0].clone())),
        );
        theirs.dedup();
        assert_eq!(theirs, own_incidences(&polytope));

        let mut vertices =
            last_matrix(&convert(&write(&polytope, reader, Format::CddInequalities)));
        vertices.sort();
        let ours: Vec<_> = polytope
            .vertices
            .iter()
            .map(|x| big(&[&[1], &x[..]].concat()))
            .collect();
        assert_eq!(vertices, ours);
    }
}

#[test]
#[ignore = "needs lrs"]
fn lrs_turns_each_description_into_the_other() {
    check_conversions("lrs", |file| run("lrs", &[], file));
}

#[test]
#[ignore = "needs scdd_gmp"]
fn cdd_turns_each_description_into_the_other() {
    check_conversions("cdd", |file| {
        run("scdd_gmp", &[], file);
        let other = if file.extension().unwrap() == "ext" {
            "ine"
        } else {
            "ext"
        };
        fs::read_to_string(file.with_extension(other)).unwrap()
    });
}

/// Runs one script: each small polytope's export, then `report`, which prints a line of its counts.
fn check_counts(program: &str, options: &[&str], format: Format, report: &str) {
    let mut small = polytopes();
    small.retain(|polytope| polytope.dimension <= 4 && polytope.vertices.len() <= 12);
    let (mut script, mut expected, mut file) = (String::new(), Vec::new(), PathBuf::new());
    for (index, polytope) in small.iter().enumerate() {
        file = write(polytope, program, format);
        let part = fs::read_to_string(&file).unwrap() + report;
        // polymake lets a variable be declared only once.
        script += &part.replace("$polytope", &format!("$polytope{index}"));
        let Polytope {
            dimension,
            vertices,
            facets,
            ..
        } = polytope;
        // The readers differ on whether a point has the empty set as a facet.
        let facets = facets.len().max(1);
        expected.push(format!("{dimension} {} {facets}", vertices.len()));
    }
    assert!(expected.len() > 20);
    fs::write(&file, script).unwrap();
    let output = run(program, options, &file);
    assert_eq!(output.lines().collect::<Vec<_>>(), expected);
}

#[test]
#[ignore = "needs M2"]
fn macaulay2_finds_the_same_counts() {
    let report = "<< dim P << \" \" << numColumns vertices P << \" \" \
        << max(1, numRows first halfspaces P) << endl;\n";
    check_counts("M2", &["--script"], Format::Macaulay2, report);
}

#[test]
#[ignore = "needs polymake"]
fn polymake_finds_the_same_counts() {
    let report = "print $polytope->DIM, \" \", $polytope->N_VERTICES, \" \", \
        $polytope->N_FACETS || 1, \"\\n\";\n";
    check_counts("polymake", &["--script"], Format::Polymake, report);
}

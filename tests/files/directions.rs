use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::system::files::{DirectionFile, FileError, Numeral, read_directions};

use crate::{assert_error_at, marked};

fn read(text: &str) -> Result<DirectionFile, FileError> {
    read_directions(
        text.as_bytes(),
        &["x".into(), "y".into()],
        &Limits::default(),
    )
}

#[test]
fn every_usual_layout_gives_the_same_rows() {
    let exact = |text: &str| Numeral::Exact(text.into());
    let expected = [
        [exact("3"), exact("-2")],
        [Numeral::Float("0.5".into()), exact("1/3")],
    ];
    for text in [
        "3,-2\n0.5,1/3",
        "  3   −2 \r\n\r\n+0.5\t1//3\r\n",
        "x\ty\n3\t-2\n0.5\t1/3\n",
        "\u{feff}sep=;\nx;y;\n3;-2;\n;;\n0,5;1/3;\n",
        "\"y\",\"x\"\n\"-2\",\"3\"\n\"1/3\",\"0,5\"",
        "Directions for run 3\n\nname,Y,X\nfirst,-2,3\nsecond,1/3,0.5",
        ",x,y\n0,3,-2\n,x,y\n1,0.5,1/3",
        "w_y w_x\n-2 3\n1/3 0.5",
        "w1,w2\n3,-2\n0.5,1/3",
        "# from a script\n# y x\n-2 3 # first\n# 9 9\n1/3 0.5",
        "(3, -2),\n(0.5, 1/3)",
        "W = {{3, -2}, {0.5, 1/3}};",
        "[\n [3, -2],\n [0.5, 1/3]\n]",
        "[3 -2; 0.5 1/3]",
        "```\n| x | y |\n|---|---|\n| 3 | -2 |\n| 0.5 | 1/3 |\n```",
    ] {
        let file = read(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!(file.rows, expected, "{text}");
    }
}

#[test]
fn what_was_skipped_or_assumed_is_reported() {
    for (text, warning) in [
        ("My directions\nx,y\n1,2", "`My directions`"),
        ("x,y,note\n1,2,far", "`note`"),
        ("a,b\n1,2", "in their order"),
        ("1,5;2", "decimal commas"),
    ] {
        let warnings = read(text).unwrap().warnings;
        assert!(
            warnings.len() == 1 && warnings[0].contains(warning),
            "{warnings:?}"
        );
    }
    assert_eq!(read("x,y\n1,2").unwrap().warnings, [""; 0]);
}

#[test]
fn no_row_is_dropped_or_guessed() {
    for (text, cause) in [
        ("1,2\n§3", "needs 2 entries"),
        ("1,2,§3", "needs 2 entries"),
        ("1,2\n3,§", "empty cell"),
        ("1,§2x\n3,4", "no number"),
        ("§NaN,NaN\n3,4", "neither numbers nor a header"),
        ("§#DIV/0!,2\n3,4", "no number"),
        ("1,2\n§#N/A,4", "no number"),
        ("one §2\n3 4", "neither numbers"),
        ("3 4\n1 §2-Jan", "no number"),
        ("1,§1/0", "denominator zero"),
        ("§y,z\n1,2", "names the coordinates"),
        ("w2,§w1\n1,2", "order of their numbers"),
        ("1;§1,200", "thousands"),
        ("0,5;§1.200", "thousands"),
        ("0,5;§0.5", "one of the two"),
        ("§x,y\n", "no row of numbers"),
    ] {
        assert_error_at(read(&marked(text).0), text, cause);
    }
    let long = read(&format!("1,{}", "7".repeat(10_001)));
    assert!(
        matches!(
            long,
            Err(FileError::Limit {
                line: 1,
                column: 3,
                ..
            })
        ),
        "{long:?}"
    );
}

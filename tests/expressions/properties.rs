use newton_oracle::engine::system::SourceError;
use newton_oracle::engine::system::modular::PrimeField;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{equations, map, map_values, read, sample, values};

#[derive(Clone, Debug)]
enum Tree {
    Integer(u64),
    Variable(usize),
    Negative(Box<Tree>),
    Binary(char, Box<Tree>, Box<Tree>),
    Power(Box<Tree>, i32),
}

impl Tree {
    /// None if anything is divided by zero.
    fn value(&self, field: PrimeField, point: &[u64]) -> Option<u64> {
        Some(match self {
            Self::Integer(n) => *n,
            Self::Variable(index) => point[*index],
            Self::Negative(a) => field.sub(0, a.value(field, point)?),
            Self::Binary(operator, a, b) => {
                let (a, b) = (a.value(field, point)?, b.value(field, point)?);
                match operator {
                    '+' => field.add(a, b),
                    '-' => field.sub(a, b),
                    '*' => field.mul(a, b),
                    _ => field.mul(a, field.inverse(b)?),
                }
            }
            Self::Power(base, exponent) => {
                let power = field.pow(base.value(field, point)?, exponent.unsigned_abs().into());
                if *exponent < 0 {
                    field.inverse(power)?
                } else {
                    power
                }
            }
        })
    }

    /// With brackets only where the tree binds less tightly than `context`.
    fn text(&self, context: u8) -> String {
        let (binding, text) = match self {
            Self::Integer(n) => (4, n.to_string()),
            Self::Variable(index) => (4, ["x", "y"][*index].to_string()),
            Self::Power(base, exponent) => (3, format!("{}^{exponent}", base.text(4))),
            Self::Negative(a) => (2, format!("-{}", a.text(2))),
            Self::Binary(operator, a, b) => {
                let binding = u8::from("*/".contains(*operator));
                let (a, b) = (a.text(binding), b.text(binding + 1));
                (binding, format!("{a}{operator}{b}"))
            }
        };
        if binding < context {
            format!("({text})")
        } else {
            text
        }
    }
}

/// Few different leaves, so that equal factors and cancellation are common.
fn trees() -> impl Strategy<Value = Tree> {
    let leaf = prop_oneof![
        1 => (0..4u64).prop_map(Tree::Integer),
        2 => (0..2usize).prop_map(Tree::Variable),
    ];
    leaf.prop_recursive(6, 60, 2, |tree| {
        let tree = tree.prop_map(Box::new);
        let operator = prop::sample::select(&['+', '-', '*', '/'][..]);
        prop_oneof![
            1 => tree.clone().prop_map(Tree::Negative),
            1 => (tree.clone(), -3..4).prop_map(|(base, n)| Tree::Power(base, n)),
            6 => (operator, tree.clone(), tree).prop_map(|(o, a, b)| Tree::Binary(o, a, b)),
        ]
    })
}

fn fragments() -> impl Strategy<Value = String> {
    const FRAGMENTS: &str = "x y e p 0 1 2 53 . + - -- * ** / // ^ *^ ( ) [ ] { } _ , ; = % # \
        /* */ (* *) ² ⁻ ₁ − 𝑥 \\ \\frac \\alpha \\left ` ' I im j";
    let all: Vec<&str> = FRAGMENTS.split(' ').chain([" ", "\n", "\r"]).collect();
    prop::collection::vec(prop::sample::select(all), 0..12).prop_map(|parts| parts.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_printed_tree_reads_back_with_its_value(tree in trees()) {
        let (field, point) = sample(2);
        let text = tree.text(0);
        match (read(&map("x y", &[&text])), tree.value(field, &point)) {
            (Ok(system), Some(value)) => {
                prop_assert_eq!(map_values(&system), [value], "{}", text);
                prop_assert_eq!(system.graph.is_zero(system.map[0].numerator), value == 0);
            }
            (Err(error), None) => prop_assert!(error.to_string().contains("division by zero")),
            (result, value) => prop_assert!(false, "{text}: {:?}, {value:?}", result.err()),
        }
    }

    #[test]
    fn the_divisors_vanish_exactly_where_the_text_is_undefined(
        tree in trees(),
        point in [0..3u64, 0..3u64],
    ) {
        let (field, _) = sample(0);
        if let Ok(system) = read(&map("x y", &[&tree.text(0)])) {
            let divisors = field.evaluate(&system.graph, &system.divisors, &point).unwrap();
            let undefined = tree.value(field, &point).is_none();
            prop_assert_eq!(divisors.contains(&0), undefined, "{}", tree.text(0));
        }
    }

    #[test]
    fn any_text_is_read_or_refused_at_a_place_inside_it(
        text in prop_oneof![4 => fragments(), 1 => any::<String>()],
    ) {
        match read(&equations("x y e x_1", &[&text])) {
            Ok(system) => prop_assert!(!values(&system, &system.equations).contains(&0)),
            Err(SourceError::Parse { line, column, .. }) => {
                let lines = text.replace("\r\n", "\n");
                let line = lines.split(['\n', '\r']).nth(line - 1);
                prop_assert!(line.is_some_and(|line| column <= line.chars().count() + 1));
            }
            Err(error) => prop_assert!(matches!(error, SourceError::Limit { .. }), "{error}"),
        }
    }
}

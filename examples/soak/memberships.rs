//! Testing directions on one random variety by both methods, and judging them by its known fan.

use newton_oracle::engine::arith::random::Random;
use newton_oracle::engine::control::Control;
use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::oracle::{Direction, QueryOptions, Reason, RegisterError};
use newton_oracle::engine::tropical::{ChangeChoice, Projections, Variety, VarietyRegistration};

use super::sparse::between;
use super::tally::Tally;
use super::varieties::{Fan, random_variety};

/// With more coordinates the projections would take most of the time.
const MOST_PROJECTED: usize = 3;

/// In the fan, next to it, or anywhere.
fn random_direction(random: &mut Random, fan: &Fan) -> Vec<i64> {
    let (weight, spread) =
        [(1, 0), (1, 0), (1, 0), (1, 1), (1000, 1), (0, 5)][random.below(6) as usize];
    fan.likely_member(random)
        .iter()
        .map(|entry| weight * entry + between(random, -spread, spread))
        .collect()
}

type Verdict = Result<bool, Option<Reason>>;
type Verdicts = Vec<(Verdict, Option<Verdict>)>;

/// For each direction the verdict by degeneration, and that by projections if they were asked.
fn ask(
    registration: &VarietyRegistration,
    asked: &[Vec<i64>],
    max_bits: u32,
) -> Result<Verdicts, RegisterError> {
    let (limits, control) = (Limits::default(), Control::default());
    let options = QueryOptions {
        precision_cap: Some(max_bits),
        ..QueryOptions::default()
    };
    let directions: Vec<Direction> = asked
        .iter()
        .map(|row| Direction::from_integers(row))
        .collect();
    let variety = Variety::register(registration, &limits, &control)?;
    let mut projected = Vec::new();
    if variety.coordinates().len() <= MOST_PROJECTED {
        let change = variety.monomial_change(&ChangeChoice::Random, &limits)?;
        projected = Projections::register(&variety, &change, &limits, &control)?.test(
            &directions,
            &options,
            &control,
        )?;
    }
    let degenerated = variety.degenerate(&directions, &options, &control)?;
    Ok(degenerated
        .iter()
        .enumerate()
        .map(|(index, own)| {
            (
                own.member.ok_or(own.reason),
                projected
                    .get(index)
                    .map(|other| other.member.ok_or(other.reason)),
            )
        })
        .collect())
}

pub fn check(seed: u64, queries: usize, max_bits: u32) -> Tally {
    let random = &mut Random::new(seed, 0);
    let (source, fan) = random_variety(random);
    let registration = VarietyRegistration {
        source,
        seed,
        ..VarietyRegistration::default()
    };
    let asked: Vec<Vec<i64>> = (0..queries)
        .map(|_| random_direction(random, &fan))
        .collect();
    let mut tally = Tally::default();
    let verdicts = ask(&registration, &asked, max_bits).unwrap_or_else(|error| {
        println!("seed {seed}: {error}");
        tally.failed += 1;
        Vec::new()
    });
    for (direction, (degenerated, projected)) in asked.iter().zip(verdicts) {
        let member = fan.contains(direction);
        let count = match (degenerated, projected.unwrap_or(degenerated)) {
            (Ok(own), _) if own != member => &mut tally.wrong,
            (_, Ok(false)) if member => &mut tally.wrong,
            (Err(Some(Reason::PrecisionLimit)), _) | (Ok(_), Err(Some(Reason::PrecisionLimit))) => {
                tally.set_aside += 1;
                continue;
            }
            (Err(_), _) | (_, Err(_)) => &mut tally.undecided,
            (_, Ok(other)) => {
                tally.right += 1;
                tally.false_positives += u64::from(other != member);
                continue;
            }
        };
        *count += 1;
        println!("seed {seed}: {direction:?} gave {degenerated:?} and {projected:?}, not {member}");
    }
    tally.show_if_missed(seed, &registration)
}

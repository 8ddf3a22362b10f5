//! Tropical membership against tropical varieties that are known symbolically.

mod degeneration;
mod projections;
mod registration;
#[path = "../common/systems.rs"]
mod systems;

use newton_oracle::engine::control::Control;
use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::oracle::QueryOptions;
use newton_oracle::engine::system::Source;
use newton_oracle::engine::tropical::{Membership, Variety, VarietyRegistration};

fn register(source: Source, seed: u64) -> Variety {
    let registration = VarietyRegistration {
        source,
        seed,
        ..VarietyRegistration::default()
    };
    Variety::register(&registration, &Limits::default(), &Control::default()).unwrap()
}

fn ask_with(variety: &Variety, direction: &[i64], options: &QueryOptions) -> Membership {
    variety
        .degenerate(
            &systems::directions(&[direction]),
            options,
            &Control::default(),
        )
        .unwrap()
        .remove(0)
}

fn ask(variety: &Variety, direction: &[i64]) -> Membership {
    ask_with(variety, direction, &QueryOptions::default())
}

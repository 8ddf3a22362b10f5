//! The oracle against polytopes that are known symbolically.

mod cancelling;
mod catalogue;
mod edges;
mod inquiry;
mod lopsided;
mod luroth;
mod options;
mod registration;
#[path = "../common/systems.rs"]
mod systems;
mod work;

use newton_oracle::engine::control::Control;
use newton_oracle::engine::limits::Limits;
use newton_oracle::engine::oracle::{
    Direction, Hypersurface, QueryOptions, RegisterError, Registration, Report,
};
use newton_oracle::engine::system::Source;

fn seeded(source: Source, seed: u64) -> Registration {
    Registration {
        source,
        seed,
        ..Registration::default()
    }
}

fn try_register(registration: &Registration) -> Result<Hypersurface, RegisterError> {
    Hypersurface::register(registration, &Limits::default(), &Control::default())
}

fn register(name: &str) -> Hypersurface {
    try_register(&seeded(systems::hypersurface(name).source, 1)).unwrap()
}

fn ask_with(hypersurface: &Hypersurface, direction: &[i64], options: &QueryOptions) -> Report {
    let directions = [Direction::from_integers(direction)];
    hypersurface
        .answer(&directions, options, &Control::default())
        .unwrap()
        .remove(0)
}

fn ask(hypersurface: &Hypersurface, direction: &[i64]) -> Report {
    ask_with(hypersurface, direction, &QueryOptions::default())
}

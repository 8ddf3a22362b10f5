//! `newton-oracle backup`.

use std::path::PathBuf;

use clap::Args;

use super::process::block_on;
use super::{Database, Outcome};
use crate::service::back_up;

#[derive(Args)]
pub struct Flags {
    /// The copy, which must not exist yet
    file: PathBuf,
    #[command(flatten)]
    database: Database,
}

pub fn run(Flags { file, database }: Flags) -> Outcome {
    let database = database.existing()?;
    let outcome = block_on(back_up(database, &file))?;
    Ok(outcome.map_err(|cause| format!("cannot back up {database:?} to {file:?}: {cause}"))?)
}

//! `newton-oracle token`.

use std::io::{self, Write};

use clap::{Args, Subcommand};

use super::process::block_on;
use super::{Database, Outcome};
use crate::service::{StoreError, Tokens};

const MAX_NAME_BYTES: usize = 64;

#[derive(Args)]
pub struct Flags {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Make a token and print it; it cannot be shown again
    Create {
        /// Who holds it; the log shows this name
        #[arg(value_parser = name)]
        name: String,
        /// Allow only GET
        #[arg(long)]
        read_only: bool,
        #[command(flatten)]
        database: Database,
    },
    /// Show the names of the valid tokens
    List(Database),
    /// Make a token invalid
    Revoke {
        name: String,
        #[command(flatten)]
        database: Database,
    },
}

fn name(text: &str) -> Result<String, String> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "._@-".contains(c);
    if (1..=MAX_NAME_BYTES).contains(&text.len()) && text.chars().all(is_plain) {
        return Ok(text.into());
    }
    Err(format!(
        "a name has 1 to {MAX_NAME_BYTES} ASCII letters, digits, or any of . _ @ -"
    ))
}

pub fn run(Flags { action }: Flags) -> Outcome {
    let path = match &action {
        Action::Create { database, .. } => database.path.as_path(),
        Action::List(database) | Action::Revoke { database, .. } => database.existing()?,
    };
    let performing = async {
        let mut tokens = Tokens::open(path).await?;
        let lines = perform(&action, &mut tokens).await;
        tokens.close().await.and(lines)
    };
    for line in block_on(performing)?.map_err(|cause| format!("in {path:?}: {cause}"))? {
        writeln!(io::stdout(), "{line}")?;
    }
    Ok(())
}

/// Returns the lines to print.
async fn perform(action: &Action, tokens: &mut Tokens) -> Result<Vec<String>, StoreError> {
    match action {
        Action::Create {
            name, read_only, ..
        } => Ok(vec![tokens.create(name, *read_only).await?]),
        Action::List(_) => {
            let lines = tokens.list().await?.into_iter().map(|token| {
                let rights = if token.read_only {
                    "read-only"
                } else {
                    "read-write"
                };
                format!("{}\t{rights}\t{}", token.name, token.created_at)
            });
            Ok(lines.collect())
        }
        Action::Revoke { name, .. } => tokens.revoke(name).await.map(|()| Vec::new()),
    }
}

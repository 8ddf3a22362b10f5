//! Access tokens. Only their hashes are stored, and each request sees the latest change.

use std::path::Path;

use sha2::{Digest, Sha256};
use sqlx::{Connection, SqliteConnection};

use super::shared_read::SharedRead;
use super::{Result, Store, StoreError, file};

const TOKEN_BYTES: usize = 32;

#[derive(Clone)]
pub struct Token {
    pub name: String,
    pub read_only: bool,
    pub created_at: String,
}

impl From<(String, bool, String)> for Token {
    fn from((name, read_only, created_at): (String, bool, String)) -> Self {
        Self {
            name,
            read_only,
            created_at,
        }
    }
}

#[derive(Clone, Copy)]
pub struct TokenCensus {
    pub any_valid: bool,
    pub any_ever: bool,
}

#[derive(Default)]
pub struct TokenReads {
    by_hash: SharedRead<Vec<u8>, Option<Token>>,
    census: SharedRead<(), TokenCensus>,
}

fn hash(secret: &str) -> Vec<u8> {
    Sha256::digest(secret).to_vec()
}

async fn create(connection: &mut SqliteConnection, name: &str, read_only: bool) -> Result<String> {
    let mut random = [0; TOKEN_BYTES];
    getrandom::fill(&mut random).map_err(|error| std::io::Error::other(error.to_string()))?;
    let secret: String = random.iter().map(|byte| format!("{byte:02x}")).collect();
    let insert =
        "INSERT INTO tokens (name, hash, read_only) VALUES (?, ?, ?) ON CONFLICT DO NOTHING";
    let insert = sqlx::query(insert)
        .bind(name)
        .bind(hash(&secret))
        .bind(read_only);
    match insert.execute(connection).await?.rows_affected() {
        0 => Err(StoreError::NameTaken(name.into())),
        _ => Ok(secret),
    }
}

impl Store {
    /// The valid token with this secret.
    pub async fn token(&self, secret: &str) -> Result<Option<Token>> {
        let hash = hash(secret);
        let select = sqlx::query_as(
            "SELECT name, read_only, created_at FROM tokens WHERE hash = ? AND revoked_at IS NULL",
        );
        let select = select.bind(hash.clone());
        let read = async {
            let row: Option<(_, _, _)> = select.fetch_optional(&self.readers).await?;
            Ok(row.map(Token::from))
        };
        self.token_reads.by_hash.get(hash, read).await
    }

    pub async fn token_census(&self) -> Result<TokenCensus> {
        let select =
            sqlx::query_as("SELECT count(*) > count(revoked_at), count(*) > 0 FROM tokens");
        let read = async {
            let (any_valid, any_ever) = select.fetch_one(&self.readers).await?;
            Ok(TokenCensus {
                any_valid,
                any_ever,
            })
        };
        self.token_reads.census.get((), read).await
    }

    /// Returns the secret of a token that may do everything.
    pub async fn create_token(&self, name: &'static str) -> Result<String> {
        self.writes
            .write(move |writer| Box::pin(create(&mut writer.connection, name, false)))
            .await
    }
}

/// The tokens of a database, whether or not a server is using it.
pub struct Tokens(SqliteConnection);

impl Tokens {
    pub async fn open(database: &Path) -> Result<Self> {
        file::visit(database).await.map(Self)
    }

    /// Returns its secret, which cannot be had again.
    pub async fn create(&mut self, name: &str, read_only: bool) -> Result<String> {
        create(&mut self.0, name, read_only).await
    }

    pub async fn list(&mut self) -> Result<Vec<Token>> {
        let select = sqlx::query_as(
            "SELECT name, read_only, created_at FROM tokens WHERE revoked_at IS NULL ORDER BY name",
        );
        let rows: Vec<(_, _, _)> = select.fetch_all(&mut self.0).await?;
        Ok(rows.into_iter().map(Token::from).collect())
    }

    pub async fn revoke(&mut self, name: &str) -> Result<()> {
        let update = sqlx::query(
            "UPDATE tokens SET revoked_at = strftime('%Y-%m-%dT%H:%M:%fZ')
             WHERE name = ? AND revoked_at IS NULL",
        );
        match update
            .bind(name)
            .execute(&mut self.0)
            .await?
            .rows_affected()
        {
            0 => Err(StoreError::NoSuchToken(name.into())),
            _ => Ok(()),
        }
    }

    pub async fn close(self) -> Result<()> {
        Ok(self.0.close().await?)
    }
}

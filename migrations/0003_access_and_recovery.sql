-- A revoked token keeps its row, so that revoking the last one does not open the server.
CREATE TABLE tokens (
    key INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    -- SHA-256 of the token, which is random and too long to guess.
    hash BLOB NOT NULL UNIQUE,
    read_only INTEGER NOT NULL,
    created_at TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ')),
    revoked_at TEXT
) STRICT;
CREATE UNIQUE INDEX valid_tokens ON tokens (name) WHERE revoked_at IS NULL;

-- The name of the token that posted the job; empty on an open server.
ALTER TABLE jobs ADD COLUMN owner TEXT NOT NULL DEFAULT '';
-- How often the job was resumed since it last stored anything or the server last stopped cleanly.
ALTER TABLE jobs ADD COLUMN attempts INTEGER NOT NULL DEFAULT 0;

-- Rewritten after a failed commit, to learn whether the disk takes writes again.
CREATE TABLE probe (key INTEGER PRIMARY KEY, ballast BLOB NOT NULL) STRICT;

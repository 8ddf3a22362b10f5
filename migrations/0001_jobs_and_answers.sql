-- Every POST makes one job, and the job is the resource. Keys are never reused, so work still in
-- flight for a deleted job cannot reach another.
CREATE TABLE jobs (
    key INTEGER PRIMARY KEY AUTOINCREMENT,
    id BLOB NOT NULL UNIQUE,
    kind TEXT NOT NULL,
    -- The registration that this job asks about; null for a registration itself.
    subject INTEGER REFERENCES jobs ON DELETE CASCADE,
    -- Stays 'queued' until the job ends: only the live server knows what is running.
    status TEXT NOT NULL DEFAULT 'queued',
    done INTEGER NOT NULL DEFAULT 0,
    total INTEGER NOT NULL,
    -- Small JSON values whose shape depends on the kind. Large ones are documents.
    spec TEXT NOT NULL,
    outcome TEXT,
    error TEXT,
    idempotency_key TEXT,
    fingerprint BLOB,
    created_at TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ')),
    finished_at TEXT
) STRICT;
CREATE INDEX jobs_by_subject ON jobs (subject, kind, id);
CREATE INDEX jobs_unfinished ON jobs (key) WHERE status = 'queued';
CREATE UNIQUE INDEX jobs_by_idempotency_key ON jobs (idempotency_key)
    WHERE idempotency_key IS NOT NULL;

CREATE TABLE documents (
    job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    name TEXT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (job, name)
) STRICT;

-- One direction of a job. A lone query has the id of its job.
CREATE TABLE queries (
    key INTEGER PRIMARY KEY,
    id BLOB NOT NULL UNIQUE,
    job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    subject INTEGER NOT NULL,
    -- Exact entries, joined by commas.
    direction TEXT NOT NULL
) STRICT;
CREATE INDEX queries_by_job ON queries (job);
CREATE INDEX queries_by_subject ON queries (subject, id);

-- Keyed in the order of arrival, so that recording a slice only appends.
CREATE TABLE answers (
    key INTEGER PRIMARY KEY,
    query INTEGER NOT NULL UNIQUE REFERENCES queries ON DELETE CASCADE,
    subject INTEGER NOT NULL,
    -- The primitive integer direction and the vertex shown, joined by commas; null if undecided.
    ray TEXT,
    vertex TEXT,
    -- 1 if later answers are checked against this one and deduced from it. An answer that only
    -- repeats a cited one is not cited, so repeating a query does not slow down the next.
    cited INTEGER NOT NULL,
    result TEXT NOT NULL,
    -- The id of the query that a deduced answer follows from.
    follows_from BLOB,
    corrections TEXT,
    -- How it was tracked, in the format of `Tracking::to_bytes`.
    tracking BLOB
) STRICT;
CREATE INDEX cited_in_order ON answers (subject) WHERE cited = 1;
CREATE INDEX cited_by_ray ON answers (subject, ray) WHERE cited = 1;
CREATE INDEX cited_by_vertex ON answers (subject, vertex) WHERE cited = 1;

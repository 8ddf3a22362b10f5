-- What a deduction across rays rests on, as JSON: some queries, or a complete polytope.
ALTER TABLE answers ADD COLUMN grounds TEXT;

-- Only subjects that have had a complete polytope or a correction have a row.
CREATE TABLE polytopes (
    subject INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    -- Counts corrections, so that a search can tell that answers it has read were changed.
    revision INTEGER NOT NULL DEFAULT 0,
    -- The job whose result is the complete polytope, if one stands.
    complete INTEGER
) STRICT;

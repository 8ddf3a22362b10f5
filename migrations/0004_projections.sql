-- The witness sets of a variety's coordinate projections, after one monomial change.
--
-- Memberships are rows of `queries` and `answers` whose subject is a variety. Their `ray` is set
-- once they are decided, and their `vertex` is null.
CREATE TABLE projections (
    subject INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    -- The change's matrix, as JSON.
    matrix TEXT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (subject, matrix)
) STRICT;

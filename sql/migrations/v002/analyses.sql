-- The ledger, the models and the notes are kept by analysis. The first run after this migration
-- finds no signature that it knows, and so computes everything again from the stored exports.

UPDATE ledger
SET kind = CASE kind WHEN 'scada' THEN 'filters' ELSE 'dynamics' END, signature = NULL;

DELETE FROM models;

ALTER TABLE results.data_quality ADD COLUMN analysis VARCHAR;
COMMENT ON COLUMN results.data_quality.analysis IS 'The analysis that made the note, if one did.';
DELETE FROM results.data_quality WHERE stage IN ('turbine', 'mast', 'dynamics', 'farm', 'findings');

-- What a turbine could make by other evidence than its own model. Its losses have their own table.
ALTER TABLE estimates DROP COLUMN lost_kw;
ALTER TABLE estimates DROP COLUMN cause;
ALTER TABLE estimates ADD COLUMN borrowed_kw DOUBLE;

-- The analyses behind these results, in the order in which they ran. Key: site, analysis.
CREATE TABLE results.analyses (
    analysis VARCHAR NOT NULL, -- Its name.
    position INTEGER, -- 1 for the first to run.
    description VARCHAR, -- What it does.
    tables VARCHAR, -- The published tables that it fills, separated by commas.
    code_hash VARCHAR -- Hash of its code. When that changes, its results are computed again.
);

-- A row from a file per signal, or of one tag, is a part: it is joined with the others of its stamp.

ALTER TABLE scada ADD COLUMN is_part BOOLEAN;
ALTER TABLE mast ADD COLUMN is_part BOOLEAN;
ALTER TABLE high_frequency ADD COLUMN is_part BOOLEAN;

COMMENT ON COLUMN scada.is_part IS 'True if the row holds only some of its record''s signals.';

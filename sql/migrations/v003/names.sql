-- A `rename` also moves the rows of exports that can no longer be read again. They keep the
-- turbine that they were read as, so that the move is undone when the line is taken out.

ALTER TABLE scada ADD COLUMN read_as_id INTEGER;
ALTER TABLE mast ADD COLUMN read_as_id INTEGER;
ALTER TABLE high_frequency ADD COLUMN read_as_id INTEGER;
ALTER TABLE alarms ADD COLUMN read_as_id INTEGER;

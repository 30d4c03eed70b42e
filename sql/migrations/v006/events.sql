ALTER TABLE judged_events ADD COLUMN basis VARCHAR;
COMMENT ON COLUMN judged_events.basis IS 'As in alarms; or conduct, if the records overruled that.';

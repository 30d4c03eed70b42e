-- Settings of a reader's own connection.
SET TimeZone = 'UTC';
SET enable_progress_bar = false;

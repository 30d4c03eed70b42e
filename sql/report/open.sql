SET TimeZone = 'UTC';
SET enable_progress_bar = false;
ATTACH {file} AS published (READ_ONLY);
USE published;

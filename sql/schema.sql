-- Opening and migrating a warehouse.

-- name: begin
CREATE SCHEMA IF NOT EXISTS results;
CREATE TABLE IF NOT EXISTS schema_version (version INTEGER NOT NULL);

-- name: catalogue
SELECT t.table_name, t.comment, c.column_name, c.data_type, c.comment
FROM duckdb_tables() AS t
JOIN duckdb_columns() AS c USING (table_oid)
WHERE t.schema_name = 'results' AND t.database_name = current_database()
ORDER BY t.table_name, c.column_index;

-- name: reached
INSERT INTO schema_version VALUES (?);

-- name: session
SET TimeZone = 'UTC';
SET enable_progress_bar = false;

-- name: version
SELECT coalesce(max(version), 0) FROM schema_version;

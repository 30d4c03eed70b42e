-- Gathering the sites' published tables in one file, which is attached as `published`.

-- name: open_site
ATTACH {file} AS one (READ_ONLY);

-- name: close_site
DETACH DATABASE IF EXISTS one;

-- name: columns
SELECT t.table_name, t.comment, c.column_name, c.data_type, c.comment
FROM duckdb_tables() AS t
JOIN duckdb_columns() AS c USING (table_oid)
WHERE t.database_name = 'one'
ORDER BY t.table_name, c.column_index;

-- name: create
CREATE TABLE published.main.{table} ({columns});

-- name: add_column
ALTER TABLE published.main.{table} ADD COLUMN {column};

-- name: copy
-- A site that failed may have been renamed since it last published.
INSERT INTO published.main.{table} BY NAME
SELECT * REPLACE ({site} AS site) FROM one.main.{table};

-- name: own_schema
CREATE SCHEMA results;

-- name: add_row
INSERT INTO published.main.portfolio_sites BY NAME SELECT unnest($row);

-- name: members
SELECT site, folder FROM portfolio_sites ORDER BY site;

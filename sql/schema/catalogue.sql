SELECT t.table_name, t.comment, c.column_name, c.data_type, c.comment
FROM duckdb_tables() AS t
JOIN duckdb_columns() AS c USING (table_oid)
WHERE t.schema_name = 'results' AND t.database_name = current_database()
ORDER BY t.table_name, c.column_index;

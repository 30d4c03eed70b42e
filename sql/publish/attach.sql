-- The oldest storage format, which the DuckDB 1.x drivers inside BI tools can open.
ATTACH {file} AS published (STORAGE_VERSION 'v1.0.0');

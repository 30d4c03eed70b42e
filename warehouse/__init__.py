"""DuckDB access, migrations and publishing."""

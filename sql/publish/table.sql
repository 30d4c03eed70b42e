CREATE TABLE published.main.{table} AS
SELECT $site::VARCHAR AS site, * FROM results.{table} ORDER BY {key};

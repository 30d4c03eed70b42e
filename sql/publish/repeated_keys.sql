SELECT count(*) - count(DISTINCT row({key})) FROM results.{table};

SELECT min({time}), max({time}) FROM read_parquet($rows);

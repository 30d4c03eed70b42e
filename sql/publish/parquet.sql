COPY published.main.{table} TO {file} (FORMAT parquet, COMPRESSION zstd);

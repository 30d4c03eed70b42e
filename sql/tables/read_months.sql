FROM {table} WHERE month BETWEEN $first AND $last ORDER BY ALL;

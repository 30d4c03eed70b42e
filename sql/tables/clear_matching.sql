-- Removes the rows that match one of `stale` in the columns that {matches} compares.
DELETE FROM {table} AS t USING stale AS s WHERE {matches};

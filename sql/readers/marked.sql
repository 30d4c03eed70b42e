-- The first rows in which a number has a point or a comma.
SELECT {cells}
FROM ({table})
WHERE regexp_matches(concat_ws(' ', {cells}), '\d[.,]\d')
LIMIT 5000

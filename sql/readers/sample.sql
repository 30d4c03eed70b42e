-- All rows at a spread of stamps, so that turbines that share a stamp stay together.
SELECT {cells}
FROM ({table})
WHERE hash({stamp}) % {stride} = 0
LIMIT {rows}

-- The wanted columns of a table, in file order. A wide table gives a row for each turbine.
WITH cells AS (
    SELECT {cells}
    FROM ({table})
)

SELECT {values}
FROM cells

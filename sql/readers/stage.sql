-- The wanted columns of a table, in file order. A wide table gives a row for each turbine.
-- Plain numbers are cast here. The text of the others is passed on, to be read one by one.
WITH cells AS (
    SELECT {cells}
    FROM ({table})
),

typed AS (
    SELECT *, {casts}
    FROM cells
)

SELECT {values}
FROM typed

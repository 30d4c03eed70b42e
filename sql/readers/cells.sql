-- Expressions for a cell that is made from others.

-- name: date_from_parts
-- As year-month-day. A year of two digits gets its century, so that it is not taken for the day.
nullif(concat_ws('-',
    CASE
        WHEN length({year}) > 2 THEN {year}
        WHEN try_cast({year} AS INTEGER) >= {century_pivot} THEN '19' || {year}
        ELSE '20' || lpad({year}, 2, '0')
    END,
    {month},
    {day}
), '')

-- name: time_from_parts
{hour} || ':' || repeat('0', 2 - length({minute})) || {minute}
    || ':' || repeat('0', 2 - length(split_part({second}, '.', 1))) || {second}

-- name: part
-- A whole number as a spreadsheet or pandas may have written it.
regexp_replace(trim({cell}), '[.,]0*$', '')

-- name: is_good
-- A historian's quality: a word, or the OPC code, which is good from 192.
NOT coalesce(
    regexp_matches({cell}, '^\s*(bad|invalid|uncertain|questionable|error|fault|schlecht)', 'i')
    OR try_cast({cell} AS DOUBLE) < 192,
    false
)

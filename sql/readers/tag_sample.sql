-- Some rows of every tag, at the same stamps as far as the tags share them.
SELECT unnest(min_by([{cells}], hash({stamp}), {rows})) AS cells
FROM ({table})
GROUP BY {tag}
ORDER BY cells

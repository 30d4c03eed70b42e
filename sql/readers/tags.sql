-- The tags of a table with a row per tag and stamp.
SELECT DISTINCT {tag} AS tag
FROM ({table})
WHERE {tag} IS NOT NULL
ORDER BY tag

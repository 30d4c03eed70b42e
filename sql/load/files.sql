SELECT file_id, kind, path, reading, size_bytes, seen_modified_ns, content_hash, source_hash
FROM files
WHERE is_current;

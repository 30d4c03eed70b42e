SELECT file_id, kind, path, reading FROM files ORDER BY path;

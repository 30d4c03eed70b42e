UPDATE files SET is_current = false WHERE file_id = $file_id;

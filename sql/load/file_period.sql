SELECT body_first_time, body_last_time FROM files WHERE file_id = $file_id;

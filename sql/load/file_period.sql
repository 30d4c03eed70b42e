SELECT first_time, last_time FROM files WHERE file_id = $file_id;

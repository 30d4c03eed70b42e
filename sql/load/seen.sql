UPDATE files SET seen_modified_ns = $modified_ns WHERE file_id = $file_id;

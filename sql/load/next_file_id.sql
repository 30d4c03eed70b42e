SELECT nextval('file_ids');

INSERT INTO touched SELECT kind, first_time, last_time FROM files;

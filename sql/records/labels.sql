SELECT {columns} FROM labels WHERE turbine_id = $turbine_id AND time >= $start AND time < $end;

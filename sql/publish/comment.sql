COMMENT ON {what} published.main.{name} IS {comment};

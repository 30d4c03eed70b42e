"""The measured power curve against the warranted one."""

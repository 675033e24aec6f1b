"""Changes to a project, each of which returns a new one."""

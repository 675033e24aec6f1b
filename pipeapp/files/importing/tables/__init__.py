"""What each kind of table does to a project. Each module has one function that gives a `Change`."""

"""What a scheduler does to a project: edit, suggest, compare and roll forward. Each gives a new project."""

"""Reading users' own files of numbers."""

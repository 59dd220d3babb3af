"""The public verbs and results, and the table of the kinds of state that they serve."""

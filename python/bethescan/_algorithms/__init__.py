"""The calculations. Each has what was asked, the job, what was found, and its public result."""

"""The calculations. Each has a setup, which says what was asked, a job, and its findings."""

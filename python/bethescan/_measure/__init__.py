"""From the sums of any estimator to what a user asks for, with errors. It imports no model."""

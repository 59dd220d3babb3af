"""Settings shared by all tests."""

from hypothesis import settings

# The same examples on every run and every machine, however loaded it is.
settings.register_profile("quick", max_examples=50, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")

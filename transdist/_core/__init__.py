"""What every package needs: errors, safe writing, memory, threads, and numba with its cache."""

# Imported first of all, so that its digest is of the code that is being loaded.
from . import source as source

"""Statements whose runs last as a test needs them to, on a machine of any speed."""

NO_LIMIT = {"steps": 10**15}
LOW_LIMIT = {"steps": 200_000}

# With `NO_LIMIT` it outlasts any test.
RUNAWAY = "endless = [for (i = [0 : 9000], j = [0 : 9000], k = [0 : 9000]) if (i < 0) k];\n"
# Too much for a quick pass. `total` comes to 90000.
SLOW = "total = len([for (i = [1 : 300], j = [1 : 300]) i]);\n"

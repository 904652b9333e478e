"""The steps that things cost, so that a step takes about as long everywhere."""

# Interpreted, these take about as long as so many short compiled calls or turns.
STEPS_PER_CALL = 15
STEPS_PER_TURN = 8
STEPS_PER_ASSIGNMENT = 5
STEPS_PER_STATEMENT, STEPS_PER_WATCHED_STATEMENT = 25, 45
STEPS_PER_COMPILED_MODULE = 7
STEPS_PER_OPERATION = 1  # an operator or a built-in, unless compiled code does it in line
STEPS_PER_CHECK = 8  # of the arguments that a built-in function has let pass
STEPS_PER_NEW_ENTRY = 40  # for remembering a call
# A remembered call takes no time when it comes again, but it does in OpenSCAD, so a runaway must
# still add up. Its first run was mostly interpreted, and cost this many times what others would.
FIRST_RUN_FACTOR = 5

# A top-level statement may keep one shape for so many of the steps that it is allowed.
# Those of a remembered call are shared, and count once.
STEPS_PER_SHAPE = 40

"""The steps that things cost, so that a step takes about as long everywhere."""

# Interpreted, these take about as long as so many compiled calls or turns.
STEPS_PER_CALL = 15
STEPS_PER_TURN = 8
STEPS_PER_ASSIGNMENT = 5
# In either tier, since they also bound the tree of shapes.
STEPS_PER_STATEMENT, STEPS_PER_WATCHED_STATEMENT = 25, 45

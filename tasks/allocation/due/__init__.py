"""The objective `due`: its cost, its MILP, and the way to solve nights too large for that."""

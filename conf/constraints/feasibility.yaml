# Any feasible point beats any infeasible one, and those are ordered by their violation.
policy: feasibility

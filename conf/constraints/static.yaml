# A penalty is added to the objective.
policy: static

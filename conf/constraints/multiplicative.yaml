# A penalty scales the objective.
policy: multiplicative

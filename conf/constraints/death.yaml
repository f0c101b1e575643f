# All infeasible points are equally bad.
policy: death

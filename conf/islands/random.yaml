# Four islands, in a ring with a new order at every migration.
count: 4
topology: random

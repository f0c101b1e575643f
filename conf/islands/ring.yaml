# Four islands, each sending to the next.
count: 4
topology: ring

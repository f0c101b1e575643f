# Four islands, each sending to all others.
count: 4
topology: full

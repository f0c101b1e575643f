# The running cluster that this machine is a node of.
address: auto

# A private Ray on this machine, whatever RAY_ADDRESS says.
address: local

python: 3.11.7
raysca: 0.1.0
numpy: 2.4.6
numba: 0.68.1
scipy: 1.17.1
ray: 2.61.0
git_commit: 6bc8a2fa783692c4991ad1b30bf6d830f86dbaf2-dirty
processor: AMD EPYC
system: Linux-6.18.44-fc-v4990-x86_64-with-glibc2.36

# @package _global_
# No Ray: everything runs in this process.
workers: 0

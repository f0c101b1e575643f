"""Runs tasks on Ray actors, or in this process. The only package that imports Ray."""

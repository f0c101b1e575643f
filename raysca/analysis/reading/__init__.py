"""Reading results: those of stored studies, merged, and those of other programs."""

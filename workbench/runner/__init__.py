"""Worker processes, races, limits, the result cache and file watching.

Fronts use `session.Session`. Only `worker` loads a model, an engine or a solver.
"""

"""The public API: a project, and the findings and labels in it."""

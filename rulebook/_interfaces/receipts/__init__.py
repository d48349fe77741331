"""Recording a run, and repeating it."""

"""The holdings that the manifest declares: editing them, sharing a charge among them, and the steps that they near."""

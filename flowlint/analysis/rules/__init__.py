"""The policy, compiled for quick look-ups."""

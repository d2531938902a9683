"""Reads and draws result folders. It needs nothing compiled, so the scripts use it too."""

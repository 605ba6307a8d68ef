"""The built-in blocks. Each is found through the entry-point group `cgeblocks`."""

"""One module per command, holding the command of its name; "-" is written "_"."""

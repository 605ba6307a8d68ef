"""`python -m cgeblocks` is the `cgeblocks` command."""

from ._cli import main

if __name__ == "__main__":
    main(prog_name="cgeblocks")

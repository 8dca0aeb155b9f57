"""`python -m motifwait`."""

from motifwait.cli import main

main(prog_name="motifwait")

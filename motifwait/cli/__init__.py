"""The command line."""

from motifwait.cli.command import main

__all__ = ["main"]

"""What the Snakemake workflow in workflows/ needs beside the command."""

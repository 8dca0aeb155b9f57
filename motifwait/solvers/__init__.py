"""From motifs and odds to waiting times. Nothing here knows of files or tables."""

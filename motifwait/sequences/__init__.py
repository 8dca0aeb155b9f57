"""From sequence files to coded letters and word counts. Nothing here knows of motifs."""

"""The random text that motifs race on."""

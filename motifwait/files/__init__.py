"""Bytes in and out: compression, encodings and whole-or-nothing writing."""

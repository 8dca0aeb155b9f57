"""From what the user typed to a checked motif set and its automaton."""

"""Abstract values, labels and summaries: the data that the analysis computes with."""

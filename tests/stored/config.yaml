motifs:
  stop codon: [TAA, TAG, TGA]
  start: ATG
per_record: true
exact: true
within: 9
after:

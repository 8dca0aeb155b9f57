# Used only with --sdm conda. Set MOTIFWAIT_SOURCE to the path of this clone; pip expands it.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11
  - pip
  - pip:
      - ${MOTIFWAIT_SOURCE}

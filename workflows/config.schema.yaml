$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's config. Most keys are the command's options, with _ for -.
type: object
additionalProperties: false
properties:
  samples: { type: string, description: The sample sheet; by default the bundled example. }
  motifs: { type: [string, number, array, object] }
  motif_file: { type: string }
  enzymes: { type: [string, array] }
  both_strands: { type: boolean }
  reduce: { type: boolean }
  order: { type: integer, minimum: 0, maximum: 10 }
  pseudocount: { type: number, minimum: 0 }
  skip_masked: { type: boolean }
  per_record: { type: boolean }
  frequencies: { type: [string, object] }
  gc: { type: [string, number] }
  background: { type: string }
  after: { type: [string, number] }
  within: { type: [string, integer] }
  observed: { type: boolean }
  exact: { type: boolean }
  report: { type: boolean, description: Write each genome's --outdir as well. }

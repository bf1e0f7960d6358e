$schema: https://json-schema.org/draft/2020-12/schema
description: The keys are explained in config/README.md.
type: object
additionalProperties: false
required:
  - name
  - seed
  - datasets
  - chromosome
  - coverages
  - depth
  - replicates
  - aligner
  - simulation
  - methods
  - figure3_method
  - family_size
  - read_lengths
  - cohort
  - technologies
  - accuracy
  - sources
  - downloads
properties:
  name: &word
    type: string
    pattern: ^[A-Za-z0-9][A-Za-z0-9._+-]*\Z
    description: It becomes part of file names, so use letters, digits and . _ + - only.
  seed: { type: integer }
  datasets:
    type: array
    minItems: 1
    items: { type: string, enum: [simulated, real] }
  chromosome: *word
  region: { type: string }
  coverages:
    type: array
    minItems: 1
    items: &coverage
      type: number
      minimum: 0.01
      description: Write a list of numbers, such as [2, 7.5].
  depth: &positive { type: number, exclusiveMinimum: 0 }
  replicates: &count { type: integer, minimum: 1 }
  aligner: { type: string, enum: [bwa, minimap2] }
  simulation:
    type: object
    additionalProperties: false
    required: [recombination_factor, min_crossovers, read_length, read_length_sd, accuracy, chunks]
    properties:
      recombination_factor: *positive
      min_crossovers: { type: integer, minimum: 0 }
      read_length: { type: number, minimum: 100, maximum: 1000000 }
      read_length_sd: *positive
      accuracy: { type: number, minimum: 0.75, maximum: 1 }
      chunks: *count
  methods:
    type: object
    minProperties: 1
    propertyNames: *word
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        program: { type: string, enum: [phaser, whatshap], default: phaser }
        options: { type: string, default: "" }
        pedigree: { type: boolean, default: false }
        reference: { type: boolean, default: false }
        label: { type: string }
        line: { type: string, enum: [solid, dashed, dotted, dashdot], default: dashdot }
        figure2: { type: boolean, default: true }
  figure3_method: { type: string }
  family_size:
    type: object
    additionalProperties: false
    required: [children, coverages, replicates]
    properties:
      children: *count
      coverages:
        type: array
        minItems: 1
        uniqueItems: true
        items: { type: integer, minimum: 0 }
      replicates: *count
  read_lengths:
    type: object
    additionalProperties: false
    required: [libraries, error_rates, depth, caps, replicates]
    properties:
      libraries:
        <<: &set { type: array, minItems: 1, uniqueItems: true }
        items:
          type: string
          pattern: ^[12]x[1-9]\d{1,5}\Z
          description: Write 2x100 for pairs of 100 bases, and 1x5000 for single reads.
      error_rates: &error_rates
        <<: *set
        items: { type: number, minimum: 0.0001, maximum: 0.25 }
      depth: *positive
      caps: { <<: *set, items: { type: integer, minimum: 1, maximum: 20 } }
      replicates: *count
  cohort:
    type: object
    additionalProperties: false
    required: [people, rho, panel_people, error_rates, coverage, sites, window, replicates]
    properties:
      people:
        <<: *set
        items: &cohort_size { type: integer, minimum: 20, description: SHAPEIT4 takes no fewer. }
      rho: { <<: *set, items: { type: number, minimum: 0 } }
      panel_people: { type: array, uniqueItems: true, items: *cohort_size }
      error_rates: *error_rates
      coverage: { type: number, minimum: 1 }
      sites: { type: integer, minimum: 10 }
      window: { type: integer, minimum: 2, maximum: 50 }
      replicates: *count
  technologies:
    type: object
    additionalProperties: false
    required: [coverages, replicates]
    properties:
      region: { type: string }
      coverages:
        type: object
        additionalProperties: false
        minProperties: 1
        properties:
          illumina: &coverages { <<: *set, items: *coverage }
          hifi: *coverages
          nanopore: *coverages
      replicates: *count
  families:
    type: object
    default: { also_vcf: {}, tag: false, options: "" }
    additionalProperties: false
    properties:
      sheet: &file { type: string }
      reference: *file
      panel: { type: array, items: *file }
      genmap: *file
      male_genmap: *file
      female_genmap: *file
      also_vcf: { type: object, default: {}, propertyNames: *word, additionalProperties: *file }
      tag: { type: boolean, default: false }
      options: { type: string, default: "" }
  accuracy:
    type: object
    additionalProperties: false
    required: [coverage, replicates, megabases, rounds]
    properties:
      coverage: *coverage
      replicates: *count
      megabases: *count
      rounds: *count
  sources:
    type: object
    additionalProperties: false
    required: [genetic_map]
    properties:
      panel: &source
        type: array
        minItems: 1
        items: { type: string, minLength: 1 }
        description: Give a path or URL, or a list of them to try in order.
      genetic_map: *source
      reference: *source
      mother: &member
        type: object
        additionalProperties: false
        properties:
          sample: { type: string }
          calls: *source
          reads: *source
          phasing: *source
          regions: *source
          truth: *source
          truth_regions: *source
      father: *member
      child: *member
      phasing_label: { type: string, default: Independent phasing }
  md5:
    type: object
    default: {}
    additionalProperties:
      type: string
      pattern: ^[0-9a-fA-F]{32}$
      description: An MD5 checksum has 32 hexadecimal digits.
  downloads:
    type: object
    additionalProperties: false
    required: [folder, attempts, wait]
    properties:
      folder: { type: string }
      attempts: *count
      wait: { type: number, minimum: 0 }

format: jb-book
root: chapters/index
parts:
  - caption: Chapters
    chapters:
      - file: chapters/01_introduction
      - file: chapters/02_fir_properties
      - file: chapters/03_linear_phase_design
      - file: chapters/04_minimum_phase_and_complex
      - file: chapters/05_fir_implementation
      - file: chapters/06_iir_properties
      - file: chapters/07_iir_design
      - file: chapters/08_iir_implementation
      - file: chapters/09_summary
  - caption: Appendices
    chapters:
      - file: chapters/recipes
      - file: chapters/workbench
      - file: chapters/programs
      - file: chapters/examples
      - file: chapters/errata
      - file: chapters/from_scipy
      - file: chapters/teachers
      - file: chapters/symbols
      - file: chapters/bibliography
      - file: chapters/api
        sections:
          - file: chapters/api_core
            sections:
              - file: chapters/api_core_specifications
              - file: chapters/api_core_filters
              - file: chapters/api_core_files
          - file: chapters/api_fir
            sections:
              - file: chapters/api_fir_minimax
              - file: chapters/api_fir_squares
              - file: chapters/api_fir_formulas
              - file: chapters/api_fir_phase
          - file: chapters/api_iir
            sections:
              - file: chapters/api_iir_classical
              - file: chapters/api_iir_analog
              - file: chapters/api_iir_fits
              - file: chapters/api_iir_roots
          - file: chapters/api_fixed
            sections:
              - file: chapters/api_fixed_realizing
              - file: chapters/api_fixed_analysis
          - file: chapters/api_export
          - file: chapters/api_book
            sections:
              - file: chapters/api_book_explorers
              - file: chapters/api_book_panels
              - file: chapters/api_book_views
              - file: chapters/api_book_sounds
              - file: chapters/api_book_practice

format: jb-book
root: book/preface
parts:
  - caption: Rh disease
    numbered: 1
    chapters:
      - file: notebooks/01-clustering
      - file: notebooks/02-rh-disease
      - file: notebooks/03-how-much-can-rh-explain
  - caption: Maternal mortality
    numbered: 1
    chapters:
      - file: notebooks/04-standardization
      - file: notebooks/05-age-and-parity
      - file: notebooks/06-decomposition
  - caption: Child loss
    numbered: 1
    chapters:
      - file: notebooks/07-life-table
      - file: notebooks/08-child-loss
      - file: notebooks/09-years-of-life
      - file: notebooks/10-around-the-world
  - caption: Together
    numbered: 1
    chapters:
      - file: notebooks/11-three-effects
      - file: notebooks/12-your-own-data
  - caption: Appendices
    chapters:
      - file: notebooks/ledger
      - file: book/glossary
      - file: book/teachers
      - file: book/data
      - file: book/references
  - caption: The package
    chapters:
      - file: book/input
      - file: book/api
      - file: book/speed
      - file: book/contributing

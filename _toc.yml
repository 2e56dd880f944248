format: jb-book
root: chapters/index
parts:
  - caption: Chapters
    chapters:
      - glob: chapters/0*

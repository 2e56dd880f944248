title: "Digital Filter Design: an interactive companion"
author: the fdlib authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, build, node_modules, docs, tests, teaching, website, benchmarks, ".*", "**/.*"]

execute:
  execute_notebooks: force
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [dollarmath, amsmath, colon_fence, deflist]

html:
  home_page_in_navbar: true
  extra_footer: An independent companion, not affiliated with the book's authors or publisher.

# Set the address, as https://github.com/OWNER/NAME, and the Binder and Colab buttons appear.
repository:
  url: ""
  branch: main

sphinx:
  local_extensions: { website: . }
  config:
    # Jupyter Book's list, with ours, and without Thebe (whose script throws on every page) or
    # others whose scripts and styles no page uses.
    extensions:
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_comments
      - sphinx_external_toc
      - sphinx_book_theme
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx.ext.viewcode
      - website
    # A folder that holds Pyodide's packages, for a site that needs no network; see docs/publishing.md.
    fdlib_runtime: ""
    language: en
    html_context: { default_mode: auto }
    myst_heading_anchors: 5
    # A cell has a Copy button of its own, which follows its edits and costs nothing until used.
    copybutton_selector: "div.highlight pre:not(.fd-cell pre)"
    default_role: literal
    autodoc_typehints: none
    autodoc_member_order: groupwise
    autodoc_default_options: { members: true }
    napoleon_use_ivar: true
    napoleon_use_param: false
    napoleon_use_rtype: false
    add_module_names: false
    toc_object_entries_show_parents: hide
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_merge_streams: true
    nb_ipywidgets_js: {}
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code

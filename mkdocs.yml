site_name: schedport
strict: true
use_directory_urls: false  # so that the site also opens from the disk
hooks: [docs/site_hooks.py]
exclude_docs: |
  site_hooks.py
  __pycache__/

# A page that is not listed here goes under "More".
nav:
  - Home: index.md
  - getting-started.md
  - tutorial.md
  - glossary.md
  - Writing models:
      - modelling.md
      - calendars.md
      - goals.md
      - data.md
      - reference.md
      - migrating.md
      - families.md
  - Solving:
      - command-line.md
      - plans.md
      - charts.md
      - solvers.md
      - cpsat.md
      - local-search.md
      - optional-solvers.md
      - optional-solvers.md
      - xcsp3.md
  - Comparing solvers:
      - campaigns.md
      - tuning.md
      - performance.md
      - benchmarks.md
  - Extending:
      - contributing.md
      - architecture.md
      - plugins.md
      - adding-a-construct.md
  - API:
      - api/language.md
      - api/solving.md
      - api/plugins.md
      - api/timelines.md

validation:
  links:
    not_found: warn
    anchors: warn
    absolute_links: warn
    unrecognized_links: warn

theme:
  name: material
  font: false  # no request to another site
  features: [content.code.copy, navigation.sections, navigation.footer]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # anchors as on GitHub

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., portfolio, solvers]
          options:
            allow_inspection: false  # the sources are read, and never imported
            preload_modules: [sched_model, schedport_xcsp]
            docstring_style: null
            filters: ["!^_"]
            heading_level: 2
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_toc_entry: false
            show_signature_annotations: true
            show_source: false

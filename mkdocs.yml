site_name: bethescan
site_description: Dynamical correlations and quenches of the Lieb-Liniger gas

# The site also opens straight from the disk, with no server and no network.
use_directory_urls: false
theme:
  name: material
  font: false
  features: [content.code.copy]

markdown_extensions:
  - pymdownx.arithmatex:
      generic: true
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true

hooks:
  - .ci/mathml.py

validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn

nav:
  - index.md
  - Using it: [tutorial.md, laboratory.md, conventions.md, error-bars.md, quench.md, long-runs.md]
  - Reference: [api.md, command.md, input-files.md, file-format.md]
  - How it works:
      [infinite-gas-method.md, algorithms.md, kernel.md, paper.md, performance.md, architecture.md, bibliography.md]

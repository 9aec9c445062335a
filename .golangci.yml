version: "2"

run:
  timeout: 8m

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - copyloopvar
    - durationcheck
    - errorlint
    - exhaustruct
    - gocheckcompilerdirectives
    - misspell
    - nolintlint
    - unconvert
  settings:
    exhaustruct:
      include:
        - '.+\.tuning$' # a constant that is left out must not pass as zero
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets:
      - std-error-handling # Close, Flush, Remove and printing

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

version: "2"
run:
  tests: true
  build-tags: [integration, manpages]
  allow-parallel-runners: true
linters:
  default: standard
  enable: [errorlint, misspell, nolintlint, unconvert, unparam, usetesting]
  settings:
    errcheck:
      # Results go through a writer that keeps its first error; see cmd/apctune/main.go.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    nolintlint:
      require-explanation: true
      require-specific: true
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt]

version: "2"

linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - dupl
    - durationcheck
    - errname
    - errorlint
    - gocognit
    - gocritic
    - intrange
    - nilnesserr
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    gocognit:
      min-complexity: 30
    # Imports run one way: app → project → render → solver.
    depguard:
      rules:
        solver:
          files: ["${base-path}/solver/**"]
          deny:
            - { pkg: meshmatch/render, desc: the solver knows no other layer }
            - { pkg: meshmatch/project, desc: the solver knows no other layer }
            - { pkg: meshmatch/app, desc: the solver knows no other layer }
        render:
          files: ["${base-path}/render/**", "${base-path}/assets/**"]
          deny:
            - { pkg: meshmatch/project, desc: imports run from project to render }
        interface:
          files: ["!${base-path}/app/**", "!${base-path}/main.go"]
          deny:
            - { pkg: meshmatch/app, desc: only main imports the app }
            - { pkg: fyne.io, desc: only the app knows Fyne }
            - { pkg: github.com/alecthomas/kong, desc: only the app knows flags }
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [meshmatch]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

version: "2"

run:
  timeout: 15m
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - gochecknoglobals
    - gochecknoinits
    - gocognit
    - misspell # no locale, so that British spelling passes
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
    - wastedassign

  settings:
    errcheck:
      # Text for a terminal, or into a buffer whose Flush is checked.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    gocognit:
      min-complexity: 25
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-as-argument
          arguments: [{ allowTypesBefore: "*testing.T,*testing.B,testing.TB,*rapid.T" }]
        - name: dot-imports
        - name: error-naming
        - name: error-return
        - name: error-strings
        - name: exported
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: superfluous-else
        - name: unexported-return
        - name: unused-parameter
        - name: var-naming

    # Imports point one way: sim, optimum, policies, workloads, experiments, cli, cmd.
    # spec and internal are open to all.
    depguard:
      rules:
        shared:
          list-mode: lax
          files: ["${base-path}/spec/**", "${base-path}/internal/**", "!$test"]
          allow:
            - github.com/machmin/machmin/internal
            - github.com/machmin/machmin/spec
          deny:
            - pkg: github.com/machmin/machmin
              desc: spec and internal are open to all, so they import nothing above them
        sim:
          list-mode: strict
          files: ["${base-path}/sim/**", "!$test"]
          allow:
            - $gostd
            - github.com/machmin/machmin/internal
            - github.com/machmin/machmin/sim
            - github.com/machmin/machmin/spec
        optimum:
          list-mode: strict
          files: ["${base-path}/optimum/**", "!$test"]
          allow:
            - $gostd
            - github.com/machmin/machmin/internal
            - github.com/machmin/machmin/optimum
            - github.com/machmin/machmin/sim
            - github.com/machmin/machmin/spec
        policies:
          list-mode: strict
          files: ["${base-path}/policies/**", "!$test"]
          allow:
            - $gostd
            - github.com/machmin/machmin/internal
            - github.com/machmin/machmin/optimum
            - github.com/machmin/machmin/policies
            - github.com/machmin/machmin/sim
            - github.com/machmin/machmin/spec
        workloads:
          list-mode: lax
          files: ["${base-path}/workloads/**", "!$test"]
          allow:
            - github.com/machmin/machmin/internal
            - github.com/machmin/machmin/sim
            - github.com/machmin/machmin/spec
            - github.com/machmin/machmin/workloads
          deny:
            - pkg: github.com/machmin/machmin
              desc: workloads imports sim alone
        experiments:
          list-mode: lax
          files: ["${base-path}/experiments/**", "!$test"]
          deny:
            - pkg: github.com/machmin/machmin/policytest
              desc: the conformance kit stands above experiments
        # Tests may reach up for instances, optima and the conformance kit, but not to the command line.
        libraries:
          list-mode: lax
          files:
            - "${base-path}/{sim,optimum,policies,policytest,workloads,spec,internal}/**"
            - "${base-path}/experiments/**"
          deny:
            - pkg: github.com/machmin/machmin/cli
              desc: no library imports the command line; test commands in cli
        main:
          list-mode: strict
          files: ["${base-path}/cmd/**", "!$test"]
          allow:
            - $gostd
            - github.com/machmin/machmin/cli

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

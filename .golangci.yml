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
    - lll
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
    lll:
      line-length: 140
      tab-width: 4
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

    # Imports point one way: sim, optimum, policies, workloads, script, experiments, cli, cmd.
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
        script:
          list-mode: strict
          files: ["${base-path}/script/**", "!$test"]
          allow:
            - $gostd
            - go.starlark.net
            - github.com/machmin/machmin/internal
            - github.com/machmin/machmin/optimum
            - github.com/machmin/machmin/policies
            - github.com/machmin/machmin/script
            - github.com/machmin/machmin/sim
            - github.com/machmin/machmin/spec
            - github.com/machmin/machmin/workloads
          deny:
            - { pkg: net, desc: "a script has no network" }
            - { pkg: go.starlark.net/lib/time, desc: "a script has no clock" }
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
        # Input takes one path: rows, records, jobs.
        formats:
          list-mode: lax
          files: ["${base-path}/workloads/jobfile/internal/formats/**", "!$test"]
          deny:
            - { pkg: github.com/machmin/machmin/workloads/jobfile/internal/builder, desc: "a reader only makes records" }
        builder:
          list-mode: lax
          files: ["${base-path}/workloads/jobfile/internal/builder/**", "!$test"]
          deny:
            - { pkg: github.com/machmin/machmin/workloads/jobfile/internal/formats, desc: "the builder knows no format" }
        rows:
          list-mode: lax
          files: ["${base-path}/workloads/jobfile/internal/rows/**", "!$test"]
          allow:
            - github.com/machmin/machmin/workloads/jobfile/internal/fault
            - github.com/machmin/machmin/workloads/jobfile/internal/rows
          deny:
            - { pkg: github.com/machmin/machmin/workloads, desc: "rows are cells of text, and know nothing of jobs" }
        experiments:
          list-mode: lax
          files: ["${base-path}/experiments/**", "!$test"]
          deny:
            - pkg: github.com/machmin/machmin/policytest
              desc: the conformance kit stands above experiments
        # Results take one path: grid, sweep, results, folds, render. Only replay leads back.
        grid:
          list-mode: lax
          files: ["${base-path}/experiments/internal/grid/**", "!$test"]
          allow:
            - github.com/machmin/machmin/experiments/internal/grid
            - github.com/machmin/machmin/experiments/internal/results
            - github.com/machmin/machmin/experiments/internal/view
          deny:
            - { pkg: github.com/machmin/machmin/experiments/, desc: "the grid only says which runs to make" }
        sweep:
          list-mode: lax
          files: ["${base-path}/experiments/sweep/**", "!${base-path}/experiments/sweep/released.go", "!$test"]
          allow:
            - github.com/machmin/machmin/experiments/internal/grid
            - github.com/machmin/machmin/experiments/internal/replay
            - github.com/machmin/machmin/experiments/internal/results
          deny:
            - { pkg: github.com/machmin/machmin/experiments/, desc: "a sweep knows nothing of tables or reports" }
        results:
          list-mode: lax
          files: ["${base-path}/experiments/internal/results/**", "!$test"]
          allow:
            - github.com/machmin/machmin/experiments/internal/results
          deny:
            - { pkg: github.com/machmin/machmin/experiments/, desc: "results import no other step" }
        replay:
          list-mode: lax
          files: ["${base-path}/experiments/internal/replay/**", "!$test"]
          allow:
            - github.com/machmin/machmin/experiments/internal/results
          deny:
            - { pkg: github.com/machmin/machmin/experiments/, desc: "a replay needs only the stored run" }
        folds:
          list-mode: lax
          files: ["${base-path}/experiments/internal/{table1,plots,versus,view,figure}/**", "!$test"]
          allow:
            - github.com/machmin/machmin/experiments/internal/figure
            - github.com/machmin/machmin/experiments/internal/results
            - github.com/machmin/machmin/experiments/internal/view
          deny:
            - { pkg: github.com/machmin/machmin/experiments/, desc: "a fold takes runs and gives numbers" }
            - { pkg: os, desc: "a fold takes runs and gives numbers" }
            - { pkg: github.com/machmin/machmin/internal/atomicfile, desc: "a fold takes runs and gives numbers" }
        render:
          list-mode: lax
          files: ["${base-path}/experiments/internal/render/**", "!$test"]
          deny:
            - { pkg: github.com/machmin/machmin/experiments/sweep, desc: "render neither simulates nor opens a folder" }
            - { pkg: github.com/machmin/machmin/experiments/internal/grid, desc: "render neither simulates nor opens a folder" }
            - { pkg: github.com/machmin/machmin/experiments/internal/replay, desc: "render neither simulates nor opens a folder" }
            - { pkg: github.com/machmin/machmin/experiments/internal/reportdir, desc: "render neither simulates nor opens a folder" }
            - { pkg: github.com/machmin/machmin/optimum, desc: "render neither simulates nor opens a folder" }
            - { pkg: os, desc: "render neither simulates nor opens a folder" }
            - { pkg: github.com/machmin/machmin/internal/atomicfile, desc: "render neither simulates nor opens a folder" }
        # Tests may reach up for instances, optima and the conformance kit, but not to the command line.
        libraries:
          list-mode: lax
          files:
            - "${base-path}/{sim,optimum,policies,policytest,script,workloads,spec,internal}/**"
            - "${base-path}/experiments/**"
          deny:
            - pkg: github.com/machmin/machmin/cli
              desc: no library imports the command line; test commands in cli
        outputs:
          list-mode: lax
          files: ["${base-path}/cli/**", "!${base-path}/cli/output.go", "!$test"]
          deny:
            - { pkg: github.com/machmin/machmin/internal/atomicfile, desc: "declare an output, which is held against the inputs" }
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

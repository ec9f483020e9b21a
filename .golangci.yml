version: "2"

run:
  tests: true

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - nolintlint
    - revive
    - unconvert
  exclusions:
    generated: strict
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-as-argument
        - name: error-return
        - name: exported
          arguments: [disableStutteringCheck]
        - name: package-comments
    # Which folder may import which. The longest prefix that matches decides.
    depguard:
      rules:
        dcop:
          files: ["**/dcop/**"]
          list-mode: lax
          allow: [github.com/pcsyncbb/pcsyncbb/dcop, github.com/pcsyncbb/pcsyncbb/internal/charset]
          deny:
            - { pkg: github.com/pcsyncbb/pcsyncbb, desc: dcop imports only charset of ours }
        messages:
          files: ["**/messages/**"]
          list-mode: lax
          allow: [github.com/pcsyncbb/pcsyncbb/messages]
          deny:
            - { pkg: github.com/pcsyncbb/pcsyncbb, desc: messages imports nothing else of ours }
        crypto:
          files: ["**/crypto/**"]
          list-mode: lax
          allow: [github.com/pcsyncbb/pcsyncbb/crypto, github.com/pcsyncbb/pcsyncbb/internal/crypto]
          deny:
            - { pkg: github.com/pcsyncbb/pcsyncbb, desc: the primitives import only each other }
            - { pkg: github.com/asynkron/protoactor-go, desc: the primitives know no actors }
        actors:
          files: ["**/actors/**"]
          list-mode: lax
          deny:
            - { pkg: github.com/pcsyncbb/pcsyncbb/cluster, desc: "actors imports only dcop, crypto and messages" }
            - { pkg: github.com/pcsyncbb/pcsyncbb/cmd, desc: "actors imports only dcop, crypto and messages" }
        # Inside actors, from the top: the algorithms, oblivious, algorithm, party, and the rest.
        algorithms:
          files:
            - "**/actors/internal/algorithms/**"
            - "!**/actors/internal/algorithms/auto/**"
            - "!$test"
          list-mode: lax
          allow:
            - github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/baseline
            - github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/bounds
            - github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/pcsyncbb/search
          deny:
            - { pkg: github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/, desc: only auto imports other algorithms }
        below-algorithms:
          files:
            - "**/actors/internal/**"
            - "!**/actors/internal/algorithms/**"
            - "!$test"
          list-mode: lax
          deny:
            - { pkg: github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/, desc: a shared package knows no algorithm }
        below-oblivious:
          files:
            - "**/actors/internal/{algorithm,party}/**"
            - "!$test"
          list-mode: lax
          deny:
            - { pkg: github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious, desc: oblivious is a layer above }
        party:
          files:
            - "**/actors/internal/party/**"
            - "!$test"
          list-mode: lax
          deny:
            - { pkg: github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm$, desc: the agent knows only a Program }
        below-party:
          files:
            - "**/actors/internal/{costs,crosscheck,machine,run,state}/**"
            - "**/actors/internal/algorithms/{bounds,pcsyncbb/search}/**"
            - "**/actors/internal/oblivious/bucket/**"
            - "!$test"
          list-mode: lax
          deny:
            - { pkg: github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm$, desc: this is plain computation }
            - { pkg: github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious, desc: this is plain computation }
            - { pkg: github.com/pcsyncbb/pcsyncbb/actors/internal/party, desc: this is plain computation }
            - { pkg: github.com/asynkron/protoactor-go, desc: this is plain computation }
        joint:
          files:
            - "**/joint/**"
            - "!$test"
          list-mode: lax
          deny:
            - { pkg: github.com/pcsyncbb/pcsyncbb/cluster, desc: joint works on any actor system }
        cluster:
          files: ["**/cluster/**"]
          list-mode: lax
          deny:
            - { pkg: github.com/pcsyncbb/pcsyncbb/crypto, desc: "cluster imports only actors, dcop and messages" }
            - { pkg: github.com/pcsyncbb/pcsyncbb/cmd, desc: "cluster imports only actors, dcop and messages" }

formatters:
  enable:
    - gofmt

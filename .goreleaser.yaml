# Run .ci/release, which works out the version and fills dist.stage for this file.
version: 2
project_name: psc

snapshot:
  version_template: '{{ trimprefix .Env.PSC_VERSION "v" }}'

builds:
  - main: ./cmd/psc
    targets: [linux_amd64, linux_arm64, darwin_amd64, darwin_arm64, windows_amd64, windows_arm64]
    env: [CGO_ENABLED=0]
    flags: [-trimpath]
    ldflags: ['-s -w -X main.stamp={{ .Env.PSC_VERSION }}']
    mod_timestamp: '{{ .Env.SOURCE_DATE_EPOCH }}'

archives:
  - name_template: 'psc_{{ .Version }}_{{ replace .Os "darwin" "macos" }}_{{ .Arch }}'
    wrap_in_directory: true
    formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    builds_info: {owner: root, group: root, mode: 0755}
    files:
      - src: dist.stage/archive
        dst: .
        info: {owner: root, group: root}

nfpms:
  - formats: [deb]
    file_name_template: 'psc_{{ .Version }}_{{ .Arch }}'
    maintainer: '{{ envOrDefault "PSC_MAINTAINER" "The psc authors" }}'
    section: math
    priority: optional
    description: |-
      solver for rosters, timetables, schedules, routes and puzzles
      A short model says what a solution is, and data from workbooks, CSV or JSON
      says which instance. psc finds a solution, the best one, or all of them, or
      shows why there is none.
    suggests: [bash-completion]
    # The spreadsheet calculator sc has a /usr/bin/psc too.
    conflicts: [sc]
    changelog: dist.stage/changelog.yaml
    contents:
      - {src: dist.stage/deb, dst: /usr/share, type: tree}
    deb:
      lintian_overrides: [statically-linked-binary]

checksum:
  name_template: SHA256SUMS

changelog:
  disable: true

release:
  disable: true

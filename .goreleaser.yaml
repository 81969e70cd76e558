# Run through packaging/release, which fills build/ and sets the variables used here.
version: 2
project_name: apctune

snapshot:
  version_template: "{{ .Env.VERSION }}"

builds:
  - &build
    id: linux-amd64
    targets: [linux_amd64_v1]
    skip: '{{ not (contains .Env.PLATFORMS "linux/amd64") }}'
    main: ./cmd/apctune
    env: [CGO_ENABLED=0]
    flags: [-buildvcs=true, -trimpath]
    ldflags: ["-s -w -X main.releaseVersion={{ .Version }}"]
    mod_timestamp: "{{ .CommitTimestamp }}"
  - {<<: *build, id: linux-arm64, targets: [linux_arm64_v8.0], skip: '{{ not (contains .Env.PLATFORMS "linux/arm64") }}'}
  - {<<: *build, id: darwin-amd64, targets: [darwin_amd64_v1], skip: '{{ not (contains .Env.PLATFORMS "darwin/amd64") }}'}
  - {<<: *build, id: darwin-arm64, targets: [darwin_arm64_v8.0], skip: '{{ not (contains .Env.PLATFORMS "darwin/arm64") }}'}
  - {<<: *build, id: windows-amd64, targets: [windows_amd64_v1], skip: '{{ not (contains .Env.PLATFORMS "windows/amd64") }}'}

archives:
  - name_template: "apctune_{{ .Version }}_{{ .Os }}_{{ .Arch }}"
    wrap_in_directory: true
    format_overrides:
      - {goos: windows, formats: [zip]}
    files:
      - LICENSE
      - README.md
      - docs/*
      - {src: build/THIRD-PARTY-LICENSES, dst: ., strip_parent: true}
      - {src: build/man/*, dst: man, strip_parent: true}
      - {src: build/completions/*, dst: completions, strip_parent: true}

nfpms:
  - formats: [deb, rpm]
    file_name_template: "apctune_{{ .Version }}_{{ .Arch }}"
    maintainer: "{{ .Env.MAINTAINER }}"
    homepage: https://github.com/apctune/apctune
    license: MIT
    section: php
    priority: optional
    mtime: "{{ .CommitDate }}"
    description: |-
      check and size PHP's caches
      Checks a running server, lints the settings of OPcache, APCu, APC and the
      realpath cache, and replays access logs through models of them to say what
      to set.
    deb:
      # It is static on purpose, so that one package serves every release of Debian and Ubuntu.
      lintian_overrides: [statically-linked-binary]
    contents:
      - {src: build/man/*, dst: /usr/share/man/man1/}
      - {src: README.md, dst: /usr/share/doc/apctune/README.md}
      - {src: docs/*, dst: /usr/share/doc/apctune/docs/}
      - {src: build/copyright, dst: /usr/share/doc/apctune/copyright}
      - {src: build/THIRD-PARTY-LICENSES, dst: /usr/share/doc/apctune/THIRD-PARTY-LICENSES}
      - {src: build/changelog.gz, dst: /usr/share/doc/apctune/changelog.gz}
      - {src: build/completions/apctune.bash, dst: /usr/share/bash-completion/completions/apctune}
      - {src: build/completions/apctune.fish, dst: /usr/share/fish/vendor_completions.d/apctune.fish}
      - {src: build/completions/apctune.zsh, dst: /usr/share/zsh/vendor-completions/_apctune, packager: deb}
      - {src: build/completions/apctune.zsh, dst: /usr/share/zsh/site-functions/_apctune, packager: rpm}

checksum:
  name_template: SHA256SUMS

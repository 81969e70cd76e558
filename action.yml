name: apctune lint
description: Find faults in the settings of OPcache, APCu, APC and the realpath cache
branding: {icon: check-circle, color: purple}
inputs:
  paths:
    description: Files or folders to read, one on each line
    default: .
  flags:
    description: More flags for apctune lint, parted by spaces, such as --php 8.4 --app symfony
    default: ""
  fail-on:
    description: The lowest level that fails the job (error, warning, note or off). Unless set, .apctune.ini decides.
    default: ""
runs:
  using: composite
  steps:
    - uses: actions/setup-go@v5
      with:
        go-version: "1.26"
        cache: false
    - shell: bash
      working-directory: ${{ github.action_path }}
      run: CGO_ENABLED=0 go build -buildvcs=false -o "$RUNNER_TEMP/apctune" ./cmd/apctune
    - shell: bash
      # The inputs reach the script as variables, so that their text is never run.
      env:
        PATHS: ${{ inputs.paths }}
        FLAGS: ${{ inputs.flags }}
        FAIL_ON: ${{ inputs.fail-on }}
      run: |
        paths=()
        while IFS= read -r path; do [ -z "$path" ] || paths+=("$path"); done <<<"$PATHS"
        read -r -a flags <<<"${FLAGS//$'\n'/ }"
        "$RUNNER_TEMP/apctune" lint --format github ${FAIL_ON:+--fail-on "$FAIL_ON"} "${flags[@]}" -- "${paths[@]}"

package workflow

import (
	"testing"

	"github.com/apctune/apctune/internal/config/source/sourcetest"
)

const workflows = `
-- .github/workflows/test.yml --
env:
  INI: apc.enable_cli=1, disable_functions="a,b"
jobs:
  unit:
    strategy:
      matrix:
        php: ['7.4', '8.3']
    steps:
      - uses: shivammathur/setup-php@v2
        with:
          php-version: ${{ matrix.php }}
          ini-values: ${{ env.INI }}
  bench:
    steps:
      - uses: shivammathur/setup-php@v2
        with:
          php-version: 8.4
          ini-values: >-
            opcache.jit=${{ inputs.mode }},
            opcache.jit_buffer_size=64
`

func TestIniValues(t *testing.T) {
	sourcetest.Check(t, workflows, `
.github/workflows/test.yml (line 9) 7.4 cli development
  .github/workflows/test.yml:2:23 conf.d apc.enable_cli=1 ?
  .github/workflows/test.yml:2:44 conf.d disable_functions=a,b ?
.github/workflows/test.yml (line 9) 8.3 cli development
  .github/workflows/test.yml:2:23 conf.d apc.enable_cli=1 ?
  .github/workflows/test.yml:2:44 conf.d disable_functions=a,b ?
.github/workflows/test.yml (line 15) 8.4 cli development
  .github/workflows/test.yml:19:25 conf.d opcache.jit=(unknown)
  .github/workflows/test.yml:20:37 conf.d opcache.jit_buffer_size=64
`, Read)
}

func FuzzRead(f *testing.F) { sourcetest.Fuzz(f, workflows, Read) }

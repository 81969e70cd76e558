package lint

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func BenchmarkManyUnknownNames(b *testing.B) {
	const names = 130000
	var text strings.Builder
	for i := range names {
		fmt.Fprintf(&text, "opcache.memory_consum%d=1\n", i)
	}
	path := filepath.Join(b.TempDir(), "php.ini")
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if result, err := Run([]string{path}, Options{}); err != nil || len(result.Findings) == 0 {
			b.Fatalf("want findings: %v", err)
		}
	}
}

package discover_test

import (
	"os"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/config/discover"
)

func TestAScriptInUTF16IsNamed(t *testing.T) {
	t.Chdir(t.TempDir())
	script := strings.Join(strings.Split("<?php define('APC_CACHE_MAX_LOAD', 1);", ""), "\x00") + "\x00"
	if err := os.WriteFile("config.php", []byte("\xff\xfe"+script), 0o600); err != nil {
		t.Fatal(err)
	}
	searched, err := discover.Find(nil, discover.Options{})
	if err != nil || len(searched.Skipped) != 1 {
		t.Fatalf("a search gave %+v, %v", searched, err)
	}
	_, named := discover.Find([]string{"config.php"}, discover.Options{})
	_, read := discover.ReadConstants("config.php")
	for _, err := range []error{searched.Skipped[0], named, read} {
		if err == nil || !strings.Contains(err.Error(), "config.php is saved as UTF-16") {
			t.Errorf("got %v", err)
		}
	}
}

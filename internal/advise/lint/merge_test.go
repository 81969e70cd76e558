package lint_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/rules"
)

func TestALineThatTwoInstallationsLinkToIsReportedOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("common.txt", []byte("opcache.memory_consumption=2G\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	for _, folder := range []string{"fpm", "apache2"} {
		err := errors.Join(os.MkdirAll(filepath.Join(folder, "conf.d"), 0o755), os.WriteFile(filepath.Join(folder, "php.ini"), nil, 0o644))
		if err != nil {
			t.Fatal(err)
		}
		if err := os.Symlink("../../common.txt", filepath.Join(folder, "conf.d", "10-opcache.ini")); err != nil {
			t.Skip("needs symbolic links:", err)
		}
	}
	result, err := lint.Run([]string{"fpm", "apache2"}, lint.Options{})
	if err != nil {
		t.Fatal(err)
	}
	found := slices.DeleteFunc(result.Findings, func(f rules.Finding) bool { return f.Rule != "unit-ignored" })
	if len(result.Installations) != 2 || len(found) != 1 {
		t.Errorf("%d installations have %+v", len(result.Installations), found)
	}
}

func TestAnIgnoredLineOfTwoInstallationsCountsOnce(t *testing.T) {
	result := lintFiles(t, map[string]string{
		"php.ini-development": "", "php.ini-production": "",
		"conf.d/a.ini": "opcache.memory_consumption=2G ; apctune:ignore unit-ignored kept as an example\n",
	})
	if len(result.Installations) != 2 || result.Ignored != 1 {
		t.Errorf("%d installations have %d ignored findings", len(result.Installations), result.Ignored)
	}
}

func TestTwoRulesAboutOnePlaceAreBothKept(t *testing.T) {
	result := lintFiles(t, map[string]string{"php.ini": "opcache.memory_consumption=9M\n"})
	for _, rule := range []string{"opcache-little-room", "unit-ignored"} {
		if !slices.ContainsFunc(result.Findings, func(f rules.Finding) bool { return f.Rule == rule }) {
			t.Errorf("%s is not among %+v", rule, result.Findings)
		}
	}
}

func TestAProjectSetsTheLevelOfARule(t *testing.T) {
	inFolderWithINI(t)
	for level, want := range map[rules.Severity]int{rules.Off: 0, rules.Note: 1, rules.Warning: 1} {
		options := lint.Options{Overlay: map[string]string{"php.ini": "opcache.memory_consumption=2G\n"}}
		options.Project.Levels = map[string]rules.Severity{"unit-ignored": level}
		result, err := lint.Run(nil, options)
		if err != nil {
			t.Fatal(err)
		}
		found := slices.DeleteFunc(result.Findings, func(f rules.Finding) bool { return f.Rule != "unit-ignored" })
		if len(found) != want || want > 0 && found[0].Severity != level {
			t.Errorf("at the level %v: got %+v", level, found)
		}
	}
}

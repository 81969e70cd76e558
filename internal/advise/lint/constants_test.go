package lint_test

import "testing"

func TestAConfigPHPIsLintedWithoutAnInstallation(t *testing.T) {
	result := lintFiles(t, map[string]string{"user/config.php": "<?php\ndefine('APC_CACHE_API_USER', '');\n"})
	if len(result.Installations) != 0 || len(result.Findings) != 1 || result.Findings[0].Line != 2 {
		t.Errorf("%d installations have %+v", len(result.Installations), result.Findings)
	}
}

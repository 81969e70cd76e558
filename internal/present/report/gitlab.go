package report

import (
	"io"

	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/rules"
)

// gitLabIssue is an entry of a Code Quality report.
type gitLabIssue struct {
	Description string `json:"description"`
	CheckName   string `json:"check_name"`
	Fingerprint string `json:"fingerprint"`
	Severity    string `json:"severity"`
	Location    struct {
		Path  string `json:"path"`
		Lines struct {
			Begin int `json:"begin"`
		} `json:"lines"`
	} `json:"location"`
}

func writeGitLab(w io.Writer, findings []rules.Finding, _ Options) error {
	severities := map[rules.Severity]string{rules.Note: "info", rules.Warning: "major", rules.Error: "critical"}
	fingerprints := lint.Fingerprints(findings, repositoryPath)
	issues := make([]gitLabIssue, len(findings))
	for i, f := range findings {
		issues[i] = gitLabIssue{Description: sentence(f), CheckName: f.Rule, Fingerprint: fingerprints[i], Severity: severities[f.Severity]}
		issues[i].Location.Path, issues[i].Location.Lines.Begin = repositoryPath(f.File), f.Line
	}
	return render.JSON(w, issues)
}

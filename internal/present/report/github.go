package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

// writeGitHub prints workflow commands, which GitHub Actions shows as annotations.
func writeGitHub(w io.Writer, findings []rules.Finding, _ Options) error {
	data := strings.NewReplacer("%", "%25")
	property := strings.NewReplacer("%", "%25", ":", "%3A", ",", "%2C")
	for _, f := range findings {
		command := f.Severity.String()
		if f.Severity == rules.Note {
			command = "notice"
		}
		fmt.Fprintf(w, "::%s file=%s,line=%d,col=%d,endColumn=%d,title=%s::%s\n", command,
			property.Replace(words.Safe(repositoryPath(f.File))), f.Line, f.Column, f.EndColumn, f.Rule, data.Replace(sentence(f)))
	}
	return nil
}

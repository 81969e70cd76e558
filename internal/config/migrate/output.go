package migrate

import (
	"fmt"
	"strings"

	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/words"
)

const commentWidth = 100

// NextSteps says what remains to be done by hand.
const NextSteps = "Remove the old settings and the line that loads the old extension. Load OPcache, and APCu if the application " +
	"uses it. The sizes are copied, not measured: apctune tune finds the right ones."

// INI gives the setting as a line of an ini file.
func (s Setting) INI() string { return s.Name + "=" + ini.Quote(s.Value) }

// INI gives the result as a file for conf.d, with everything that is not a setting in comments.
func (r Result) INI() string {
	var out strings.Builder
	comment := func(text string) {
		out.WriteString(words.Wrap("; "+words.Safe(text), commentWidth, ";   ") + "\n")
	}
	comment(fmt.Sprintf("Settings of %s, migrated for PHP %s and APCu %s.", strings.Join(r.Accelerators, " and "), r.Target.PHP, r.Target.APCu))
	comment(NextSteps)
	for _, s := range r.Settings {
		out.WriteString("\n")
		comment(strings.TrimSpace(fmt.Sprintf("Was %s=%s. %s", s.From.Name, s.From.Value, s.Comment)))
		out.WriteString(s.INI() + "\n")
	}
	if len(r.Dropped) > 0 {
		out.WriteString("\n; Not carried over:\n")
	}
	for _, d := range r.Dropped {
		comment(fmt.Sprintf("- %s=%s: %s", d.Name, d.Value, d.Reason))
	}
	if len(r.Blacklist) > 0 {
		out.WriteString("\n; To keep the exclusions, check these lines, save them in a file without the \"; \" before them,\n" +
			"; and name that file in opcache.blacklist_filename:\n")
	}
	for _, line := range r.Blacklist {
		out.WriteString("; " + line + "\n")
	}
	return out.String()
}

package rules

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "overridden",
		Title:    "Another line overrides this one",
		Severity: Warning,
		Explanation: "In php.ini and conf.d the last line wins. File names are sorted as text, so 100-app.ini comes before " +
			"20-opcache.ini. In an FPM pool the first line wins, and php_admin_value wins over php_value. A later file that " +
			"changes an earlier value is normal, and is a note. It is a warning if a line loses within its own file, to a " +
			"package's file, to the order of the names, or to an admin value.",
		Bad: Example{Text: `
opcache.memory_consumption=256
opcache.memory_consumption=64`},
		Good:  Example{Text: "opcache.memory_consumption=256"},
		check: checkOverridden,
	})
}

func checkOverridden(p *pass) {
	for _, a := range p.settings {
		if a.Reason == directives.ParamReplaced {
			p.onName(a, "this line does nothing: "+p.Outcome(a), replacedParamAdvice(a))
		}
		if a.Fate != directives.Overridden || a.Directive == nil {
			continue
		}
		winner := a.By
		if final := p.viewOf(a).Winner(a.Name); final != nil {
			winner = final
		}
		if a.Unknown || !isSound(winner) || sameValue(a.Directive, a.Reading, winner.Reading) {
			continue
		}
		reason := p.surprise(a, winner)
		if reason == "" && p.isPackaged(a) {
			continue // this is how a package's file is meant to be changed
		}
		message := fmt.Sprintf("this line does nothing: %s sets %s to %s%s", where(winner, a), a.Name, cmp.Or(valueOf(winner), "nothing"), reason)
		p.onValue(a, message, "keep only the line that you mean").noteIf(reason == "")
	}
}

// surprise says why the loser's author would not expect to lose. It is empty for an override that looks deliberate.
func (p *pass) surprise(loser, winner *line) string {
	switch {
	case winner.Admin() && !loser.Admin():
		return ", and an admin value cannot be overridden"
	case loser.Layer == directives.LayerPool:
		return ", and in a pool the first line wins"
	case winner.Layer == directives.LayerDefine && loser.Layer != directives.LayerDefine:
		return ""
	case loser.Source.Path == winner.Source.Path && loser.Source.Installed == winner.Source.Installed:
		return ", and the last line wins"
	case !loser.Layer.AtStartup() || p.isPackaged(loser):
		return ""
	case loser.Layer == directives.LayerScanDir && priority(winner) >= 0 && priority(loser) > priority(winner):
		return ", and that file is read later, because names are sorted as text"
	case p.isPackaged(winner) && !raisesDefault(loser, winner):
		return ", and that file is read later"
	}
	return ""
}

func fileName(a *line) string { return filepath.Base(cmp.Or(a.Source.Installed, a.Source.Path)) }

// priority is the number that starts the name of a line's file, or -1.
func priority(a *line) int {
	name := fileName(a)
	n, err := strconv.Atoi(name[:len(name)-len(strings.TrimLeft(name, "0123456789"))])
	if err != nil {
		return -1
	}
	return n
}

// isPackaged reports whether a line is in the drop-in that a package installs for the extension.
func (p *pass) isPackaged(a *line) bool {
	const firstLocalPriority = 50
	if a.Source.Stock {
		return true
	}
	if a.Layer != directives.LayerScanDir || priority(a) >= firstLocalPriority {
		return false
	}
	extension := string(a.Directive.Family)
	if loader := p.loader(extension); loader != nil {
		return loader.Source == a.Source
	}
	name := strings.TrimPrefix(strings.TrimLeft(fileName(a), "0123456789-_"), "docker-php-ext-")
	return name == extension+".ini" && fileName(a) != name
}

// raisesDefault spots a stock line that merely repeats a default which the winner then raises.
func raisesDefault(loser, winner *line) bool {
	return loser.Raw == loser.Directive.Default && winner.Reading.Int > loser.Reading.Int
}

func replacedParamAdvice(a *line) string {
	if a.Node.NotInherited {
		return "repeat the line inside that block"
	}
	return `put all settings in one parameter, separated by \n`
}

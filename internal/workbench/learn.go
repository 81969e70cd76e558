package workbench

import (
	"cmp"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/simulate/workload"
)

// runningFile is the name under which a server's settings stand in for files.
const runningFile = "running-server.ini"

// learnt is what a server or a trace tells that the files leave open.
type learnt struct {
	from           string
	php, apc, apcu directives.Version
	sapi           directives.SAPI
	running        string // ini lines, where no file is given
}

func (o origin) target() directives.Target {
	target, l := o.Request.Inputs.Target, o.learnt
	target.PHP, target.APC, target.APCu = cmp.Or(target.PHP, l.php), cmp.Or(target.APC, l.apc), cmp.Or(target.APCu, l.apcu)
	target.SAPI = cmp.Or(target.SAPI, l.sapi)
	return target
}

// Learn takes the versions of the server, or else those of a recording in place of guessed ones. It also takes the server's settings if
// there is no file. Either source may be nil.
func (d *Draft) Learn(server *live.Status, t *Traffic) (*Draft, error) {
	o := d.origin
	if server != nil {
		o.learnt = learnt{from: "the server", php: server.Target.PHP, apcu: server.Target.APCu}
		if !o.HasFiles() {
			o.learnt.running, o.learnt.sapi = linesOf(server), server.Target.SAPI
		}
	} else if t != nil && t.Summary.Sizes == workload.Measured {
		o.learnt = d.versionsOf("the recording", t.session.Target)
	}
	if o.learnt == d.origin.learnt {
		return d, nil
	}
	return d.replay(o)
}

// versionsOf takes from a better source the versions that the files left to a guess.
func (d *Draft) versionsOf(source string, better directives.Target) (l learnt) {
	open := func(field string, learnt directives.Version) bool {
		return !learnt.IsZero() || d.Installation.Certainty(field) == directives.Guessed
	}
	before, php := d.origin.learnt, d.Values.Target().PHP
	if open("php", before.php) {
		l.php, php = better.PHP, better.PHP
	}
	if open("apc", before.apc) || open("apcu", before.apcu) {
		l.apc, l.apcu = better.APC, better.APCu
	}
	if l == (learnt{}) || (directives.Target{PHP: php, APC: l.apc, APCu: l.apcu}).Validate() != nil {
		return learnt{}
	}
	l.from = source
	return l
}

// linesOf gives a server's settings as a file, which staged changes can then edit.
func linesOf(server *live.Status) string {
	var lines strings.Builder
	lines.WriteString("; as the server reports them\n")
	for _, s := range server.Settings {
		if s.Origin != live.FromDefault {
			lines.WriteString(s.Name + "=" + ini.Quote(s.Effective) + "\n")
		}
	}
	return lines.String()
}

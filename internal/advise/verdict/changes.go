package verdict

import (
	"cmp"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/edit"
	"github.com/apctune/apctune/internal/server/live"
)

// Change is one setting to change. From and To are ini strings.
type Change struct {
	Name   string `json:"name"`
	From   string `json:"from"`
	To     string `json:"to"`
	Reason string `json:"reason"`

	// File holds the line that wins, or is the one to add a line to. It is empty if no files are known.
	File string `json:"file"`
	Line int    `json:"line"` // 0 for a new line
	// PoolKey is the name as an FPM pool's line spells it, such as php_admin_value[realpath_cache_size].
	PoolKey string `json:"pool_key,omitempty"`
}

func (j *judge) changes() []Change {
	changes := []Change{}
	for _, name := range j.tunable() {
		from, to := j.current.Values.Reading(name), j.values.Reading(name)
		if from.Text == to.Text || slices.Contains(sizeSettings, name) && from.Int == to.Int {
			continue
		}
		change := Change{Name: name, From: from.Text, To: to.Text, Reason: j.reasons[name]}
		switch {
		case j.Config != nil && !j.winsElsewhere(name):
			change.locate(j.Config)
		case j.Reading != nil:
			change.locateOn(j.Reading)
		}
		if change.Reason == "" {
			// Only keepLargerFileValues changes a value without a reason.
			j.cure(fmt.Sprintf("Restart PHP: %s:%d already has %s=%s, but PHP is still running with %s.",
				change.File, change.Line, name, change.To, change.From))
			continue
		}
		changes = append(changes, change)
	}
	return changes
}

// winsElsewhere reports whether the server takes a setting from a file that the user did not give, so that the given
// files cannot change it. Files that are only copies of the server's, under other paths, are taken at their word.
func (j *judge) winsElsewhere(name string) bool {
	if j.Reading == nil || j.Config == nil {
		return false
	}
	winner, files := j.Reading.Setting(name).File, j.Reading.IniFiles
	isGiven := func(file string) bool { return HasFile(j.Config, file) }
	return winner != "" && !isGiven(winner) && (isGiven(files.Main) || slices.ContainsFunc(files.Scanned, isGiven))
}

// HasFile reports whether a configuration holds the file at a path, by whatever name.
func HasFile(config *directives.Config, file string) bool {
	wanted, _ := os.Stat(file) // a file that is not on this machine is the same as no other
	return slices.ContainsFunc(config.Sources, func(source *directives.Source) bool {
		given, _ := os.Stat(source.Path)
		return source.Path == file || os.SameFile(wanted, given)
	})
}

// locate names the line that wins. If there is none, it names the file that an edit would add one to.
func (c *Change) locate(config *directives.Config) {
	winner := cmp.Or(ViewOf(config).Winner(c.Name), config.Global.Winner(c.Name))
	if pools := config.Pools(); winner == nil && len(pools) > 0 && !slices.ContainsFunc(pools, c.isUnsetIn) {
		winner = pools[0].Winner(c.Name)
	}
	if winner == nil {
		plan, err := edit.Stage(config, []edit.Setting{{Name: c.Name, Value: c.To}})
		if err == nil && len(plan.Changes) > 0 {
			c.File = plan.Changes[0].Path
		}
		return
	}
	c.File, c.Line = winner.Source.Path, winner.NamePlace().Line()
	if winner.Layer == directives.LayerPool {
		c.PoolKey = "php_value[" + c.Name + "]"
		if winner.Admin() {
			c.PoolKey = "php_admin_value[" + c.Name + "]"
		}
	}
}

func (c *Change) isUnsetIn(pool *directives.View) bool { return pool.Winner(c.Name) == nil }

// locateOn asks the server. It does not know its pools' files, so for a pool's value only the key is named.
func (c *Change) locateOn(reading *live.Status) {
	setting, files := reading.Setting(c.Name), reading.IniFiles
	switch {
	case setting.Origin == live.FromPool:
		c.PoolKey = "php_admin_value[" + c.Name + "]"
	case setting.File != "":
		c.File, c.Line = setting.File, setting.Line
	case len(files.Scanned) > 0:
		c.File = FileAfter(files.Scanned[len(files.Scanned)-1])
	default:
		c.File = files.Main
	}
}

// FileAfter names a file of ours that PHP reads after another. It reads a folder in the order of the names, and the last line wins.
func FileAfter(last string) string {
	dir, name := path.Split(last)
	for _, usual := range []string{"99-apctune.ini", "zz-apctune.ini"} {
		if usual >= name {
			return dir + usual
		}
	}
	return dir + strings.TrimSuffix(name, ".ini") + "_apctune.ini"
}

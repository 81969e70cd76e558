package discover

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

// clues holds the best evidence so far for each field of a target.
type clues map[string]directives.Assumption

// note keeps a clue unless there is already one as good.
func (c clues) note(field, value string, certainty directives.Certainty, evidence string) {
	old, ok := c[field]
	if value != "" && (!ok || old.Certainty == directives.Guessed && certainty != directives.Guessed) {
		c[field] = directives.Assumption{Field: field, Value: value, Certainty: certainty, Evidence: evidence}
	}
}

func (c clues) noteVariant(v variant, evidence string) {
	c.note("php", v.php, directives.Inferred, evidence)
	c.note("sapi", string(v.sapi), directives.Inferred, evidence)
	switch v.stage {
	case "staging":
		c.note("env", string(directives.Production), directives.Inferred, evidence)
	case "test", "testing", "ci":
		c.note("env", string(directives.Development), directives.Guessed, evidence)
	default:
		c.note("env", v.stage, directives.Inferred, evidence)
	}
}

func (s *search) infer(g *group, sources []*directives.Source) (directives.Target, []directives.Assumption) {
	fields := []string{"php", "apc", "apcu", "sapi", "env", "app", "deploy"}
	c, target := clues{}, s.options.Given
	for _, field := range fields {
		c.note(field, target.Field(field), directives.Given, "")
	}
	if g.image != nil {
		target.Vars = c.noteImage(g.image, target.Vars)
	}
	c.noteVariant(g.variant, "the path")
	if g.neighbour != nil {
		v := imageVariant(g.neighbour.Image)
		c.noteVariant(variant{php: v.php}, "FROM "+g.neighbour.From)
		c.note("sapi", string(v.sapi), directives.Guessed, "FROM "+g.neighbour.From)
	}
	s.noteProject(c, g)
	c.noteLayers(sources)
	c.noteSettings(sources)
	c.note("sapi", string(directives.FPM), directives.Guessed, "")
	c.note("env", string(directives.Production), directives.Guessed, "")

	target = c.versions(target)
	target.SAPI, target.Env = directives.SAPI(c["sapi"].Value), directives.Env(c["env"].Value)
	target.App, target.Deploy = c["app"].Value, directives.Deploy(c["deploy"].Value)
	var assumptions []directives.Assumption
	for _, field := range fields {
		value := target.Field(field)
		if c[field].Value != value {
			c[field] = directives.Assumption{Field: field, Value: value, Certainty: directives.Guessed}
		}
		if value != "" {
			assumptions = append(assumptions, c[field])
		}
	}
	return target, assumptions
}

// versions takes on the clues to versions, the surest first, as far as they can hold together.
func (c clues) versions(target directives.Target) directives.Target {
	for _, certainty := range []directives.Certainty{directives.Inferred, directives.Guessed} {
		for _, field := range []string{"php", "apc", "apcu"} {
			version, err := directives.ParseVersion(c[field].Value)
			if err != nil || c[field].Certainty != certainty {
				continue
			}
			tried := target
			*map[string]*directives.Version{"php": &tried.PHP, "apc": &tried.APC, "apcu": &tried.APCu}[field] = version
			if tried.Validate() == nil {
				target = tried
			}
		}
	}
	return target.Completed()
}

// noteLayers tells the SAPI from the kinds of file. Applications ship .htaccess and .user.ini for every case.
func (c clues) noteLayers(sources []*directives.Source) {
	for _, source := range sources {
		switch name := filepath.Base(source.Path); {
		case source.Layer == directives.LayerPool:
			c.note("sapi", string(directives.FPM), directives.Inferred, name)
		case len(source.File.Nodes) == 0:
		case source.Layer == directives.LayerNginx:
			c.note("sapi", string(directives.FPM), directives.Inferred, name)
		case source.Layer == directives.LayerApache:
			c.note("sapi", string(directives.Apache), directives.Inferred, name)
		case source.Layer == directives.LayerHtaccess:
			c.note("sapi", string(directives.Apache), directives.Guessed, name)
		}
	}
}

// noteSettings takes hints from what is set. Old lines outlive their software, so most of these are only guesses.
func (c clues) noteSettings(sources []*directives.Source) {
	var legacy, modern, newer, newestPHP string
	for _, source := range sources {
		for _, node := range source.File.Nodes {
			if node.Kind != ini.Entry {
				continue
			}
			value, unresolved := node.Value.Eval(nil)
			c.noteSetting(node.Name, strings.ToLower(value))
			history := directives.History(node.Name)
			only := func(family directives.Family) bool {
				return len(history) > 0 && !slices.ContainsFunc(history, func(d directives.Directive) bool { return d.Family != family })
			}
			switch loads := strings.HasSuffix(node.Name, "extension"); {
			case only(directives.APC), only(directives.QueryCache):
				legacy = cmp.Or(legacy, node.Name)
			case only(directives.APCu), only(directives.OPcache), loads && containsAny(value, "apcu", "opcache"):
				modern = node.Name
			}
			if only(directives.OPcache) && history[0].Since.AtLeast("8.3") && history[0].Since.String()[:3] > newestPHP {
				newer, newestPHP = node.Name, history[0].Since.String()[:3]
			}
			if newestPHP == "" && !node.Value.Placeholder && strings.Contains(strings.Join(unresolved, " "), ":-") {
				newer, newestPHP = "${NAME:-default}", "8.3"
			}
		}
	}
	c.note("php", newestPHP, directives.Guessed, newer)
	if legacy != "" && modern == "" {
		c.note("apc", newestAPC, directives.Guessed, legacy)
	}
}

// newestAPC is the last release that was not withdrawn.
const newestAPC = "3.1.13"

func (c clues) noteSetting(name, value string) {
	switch module := filepath.Base(strings.ReplaceAll(value, `\`, "/")); {
	case name == "extension" && (module == "apc.so" || module == "php_apc.dll"):
		c.note("apc", newestAPC, directives.Guessed, "extension="+module)
	case name == "zend_extension" && strings.Contains(module, "xdebug"):
		c.note("env", string(directives.Development), directives.Guessed, "Xdebug")
	case name == "display_errors" && value == "1":
		c.note("env", string(directives.Development), directives.Guessed, "display_errors")
	}
}

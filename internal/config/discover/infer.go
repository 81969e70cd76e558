package discover

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/config/source"
)

// targetFields are the fields of a target, in the order in which they are shown.
var targetFields = []string{"php", "apc", "apcu", "sapi", "env", "app", "deploy", "platform"}

// infer weighs the clues. What is given beats what is stated, which beats a guess; among equals the first wins.
func (s *search) infer(setup *source.Setup, files []*directives.Source) (directives.Target, []directives.Assumption) {
	var clues source.Clues
	target := s.tree.Given
	for _, field := range targetFields {
		if value := target.Field(field); value != "" {
			clues = append(clues, directives.Assumption{Field: field, Value: value, Certainty: directives.Given})
		}
	}
	clues = append(clues, setup.Clues...)
	target.Vars = map[string]string{}
	if setup.Loose {
		hints := s.hintsFor(setup)
		clues = append(clues, agreedClues(hints)...)
		if len(hints) == 1 {
			maps.Copy(target.Vars, hints[0].Vars)
		}
	}
	maps.Copy(target.Vars, setup.Vars)
	maps.Copy(target.Vars, s.tree.Given.Vars)
	clues = slices.Concat(clues, s.projectClues(setup), layerClues(files), settingClues(files))
	clues.Guess("sapi", string(directives.FPM), "")
	clues.Guess("env", string(directives.Production), "")

	target = withVersions(target, clues)
	target.SAPI, target.Env = directives.SAPI(clues.Best("sapi").Value), directives.Env(clues.Best("env").Value)
	target.App, target.Deploy = clues.Best("app").Value, directives.Deploy(clues.Best("deploy").Value)
	target.Platform = directives.Platform(clues.Best("platform").Value)
	var assumptions []directives.Assumption
	for _, field := range targetFields {
		value, clue := target.Field(field), clues.Best(field)
		if clue.Value != value {
			clue = directives.Assumption{Field: field, Value: value, Certainty: directives.Guessed}
		}
		if value != "" {
			assumptions = append(assumptions, clue)
		}
	}
	return target, assumptions
}

// hintsFor gives the nearest hints that fit a setup.
func (s *search) hintsFor(setup *source.Setup) []source.Hint {
	variant := setup.Clues.Variant()
	fitting := slices.DeleteFunc(slices.Clone(s.found.Hints), func(hint source.Hint) bool { return !hint.Clues.Variant().Fits(variant) })
	return source.Nearest(s.tree, fitting, setup.Home, func(hint source.Hint) string { return hint.Folder })
}

// agreedClues leaves out each field on which two hints differ. The environment is the file's own matter.
func agreedClues(hints []source.Hint) (clues source.Clues) {
	for _, field := range targetFields {
		var stated source.Clues
		for _, hint := range hints {
			if clue := hint.Clues.Best(field); clue.Value != "" {
				stated = append(stated, clue)
			}
		}
		differs := func(clue directives.Assumption) bool { return clue.Value != stated[0].Value }
		if len(stated) > 0 && !slices.ContainsFunc(stated, differs) && (field != "env" || len(stated) == len(hints)) {
			clues = append(clues, stated.Best(field))
		}
	}
	return clues
}

// withVersions takes on the clues to versions, the surest first, as far as they can hold together.
func withVersions(target directives.Target, clues source.Clues) directives.Target {
	for _, certainty := range []directives.Certainty{directives.Inferred, directives.Guessed} {
		for _, field := range []string{"php", "apc", "apcu"} {
			clue := clues.Best(field)
			version, err := directives.ParseVersion(clue.Value)
			if err != nil || clue.Certainty != certainty {
				continue
			}
			tried := target
			switch field {
			case "php":
				tried.PHP = version
			case "apc":
				tried.APC = version
			default:
				tried.APCu = version
			}
			if tried.Validate() == nil {
				target = tried
			}
		}
	}
	return target.Completed()
}

// layerClues tells the SAPI from the kinds of file. Applications ship .htaccess and .user.ini for every case.
func layerClues(files []*directives.Source) (clues source.Clues) {
	for _, file := range files {
		name := filepath.Base(file.Path)
		switch {
		case file.Layer == directives.LayerPool:
			clues.Infer("sapi", string(directives.FPM), name)
		case len(file.File.Nodes) == 0:
		case file.Layer == directives.LayerNginx:
			clues.Infer("sapi", string(directives.FPM), name)
		case file.Layer == directives.LayerApache:
			clues.Infer("sapi", string(directives.Apache), name)
		case file.Layer == directives.LayerHtaccess:
			clues.Guess("sapi", string(directives.Apache), name)
		}
	}
	return clues
}

// newestAPC is the last release that was not withdrawn.
const newestAPC = "3.1.13"

// settingClues takes hints from what is set. Old lines outlive their software, so most of these are only guesses.
func settingClues(files []*directives.Source) (clues source.Clues) {
	var legacy, modern, newer string
	newestPHP := directives.Target{}.Completed().PHP.String()
	for _, file := range files {
		for _, node := range file.File.Nodes {
			if node.Kind != ini.Entry || file.Stock {
				continue
			}
			value, _ := node.Value.Eval(nil)
			clues = append(clues, lineClues(node.Name, strings.ToLower(value))...)
			history := directives.History(node.Name)
			only := func(family directives.Family) bool {
				return len(history) > 0 && !slices.ContainsFunc(history, func(d directives.Directive) bool { return d.Family != family })
			}
			loadsModern := strings.HasSuffix(node.Name, "extension") && (strings.Contains(value, "apcu") || strings.Contains(value, "opcache"))
			switch {
			case only(directives.APC), only(directives.QueryCache):
				legacy = cmp.Or(legacy, node.Name)
			case only(directives.APCu), only(directives.OPcache), loadsModern:
				modern = node.Name
			}
			if only(directives.OPcache) && history[0].Since.AtLeast("8.0") && history[0].Since.String()[:3] > newestPHP {
				newer, newestPHP = node.Name, history[0].Since.String()[:3]
			}
		}
	}
	if newer != "" {
		clues.Guess("php", newestPHP, newer)
	}
	if legacy != "" && modern == "" {
		clues.Guess("apc", newestAPC, legacy)
	}
	return clues
}

func lineClues(name, value string) (clues source.Clues) {
	module := filepath.Base(strings.ReplaceAll(value, `\`, "/"))
	isPath := strings.HasSuffix(name, "_dir") || strings.HasPrefix(name, "opcache.") || strings.HasSuffix(name, "extension")
	hasDrive := len(value) > 2 && value[1] == ':' && (value[2] == '\\' || value[2] == '/')
	if isPath && (hasDrive || strings.HasSuffix(module, ".dll")) {
		clues.Infer("platform", string(directives.Windows), name)
	}
	switch {
	case name == "extension" && (module == "apc.so" || module == "php_apc.dll"):
		clues.Guess("apc", newestAPC, "extension="+module)
	case name == "zend_extension" && strings.Contains(module, "xdebug"):
		clues.Guess("env", string(directives.Development), "Xdebug")
	case name == "display_errors" && value == "1":
		clues.Guess("env", string(directives.Development), "display_errors")
	}
	return clues
}

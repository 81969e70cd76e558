// Package caddy reads the php_ini lines of FrankenPHP's Caddyfile.
package caddy

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
)

// Read adds each Caddyfile's settings to the nearest installations that FrankenPHP can be running, or makes one.
func Read(tree *source.Tree, found *source.Found) {
	isCaddyfile := func(path, name string) bool {
		return (strings.Contains(name, "caddy") || tree.Named(path)) && !tree.IsTestOrProse(path)
	}
	others := slices.Clone(found.Setups)
	for _, file := range tree.Matching(isCaddyfile) {
		isNamed := strings.Contains(file.Name(), "caddyfile") || strings.HasSuffix(file.Name(), ".caddy")
		hasBlock := strings.Contains(file.Content, "frankenphp") && frankenBlock().MatchString(file.Content)
		if hasBlock || isNamed && (strings.Contains(file.Content, "php_ini") || strings.Contains(file.Content, "php_server")) {
			add(tree, found, file, others)
		}
	}
}

var frankenBlock = source.Pattern(`(?m)^\s*frankenphp\s*\{?\s*$`)

func add(tree *source.Tree, found *source.Found, file *source.File, others []*source.Setup) {
	var clues source.Clues
	clues.Infer("sapi", string(directives.FrankenPHP), "the Caddyfile")
	wanted := source.Variant{SAPI: directives.FrankenPHP, Stage: tree.Variant(file.Path).Stage}
	hosts := slices.DeleteFunc(slices.Clone(others), func(setup *source.Setup) bool {
		isPool := func(part source.Part) bool {
			return part.Source.Layer == directives.LayerPool || part.Source.Layer == directives.LayerNginx
		}
		return !setup.Clues.Variant().Fits(wanted) || slices.ContainsFunc(setup.Parts, isPool)
	})
	hosts = source.Nearest(tree, hosts, file.Dir(), func(setup *source.Setup) string { return setup.Home })
	for _, host := range hosts {
		if lines := settings(file, host.Vars, tree.Given.Vars); lines.Len() > 0 {
			host.Clues = append(host.Clues, clues...)
			found.Extend(host, source.NewPart(directives.LayerDefine, lines))
		} else {
			host.Clues.Guess("sapi", string(directives.FrankenPHP), "the Caddyfile")
		}
	}
	lines := settings(file, tree.Given.Vars)
	if len(hosts) == 0 && lines.Len() > 0 {
		found.Add(&source.Setup{
			Name: file.Path, Home: file.Dir(), Parts: []source.Part{source.NewPart(directives.LayerDefine, lines)},
			Clues: append(clues, tree.PathClues(file.Path)...), Loose: true, Input: directives.Input{Fragment: true},
		})
	}
}

var (
	tokenPattern = source.Pattern("\"(?:[^\"\\\\\n]|\\\\.)*\"|`[^`\n]*`|#.*|\\S+")
	// variablePattern matches {$NAME} and {$NAME:default}, which Caddy fills in before it reads anything else.
	variablePattern = source.Pattern(`\{\$(\w+)(?::([^}\n]*))?\}`)
)

// settings gives the ini lines of "php_ini NAME VALUE" and of the block "php_ini { ... }". Later variables win.
func settings(file *source.File, vars ...map[string]string) source.Text {
	var lines []source.Text
	inBlock := false
	for line := range withVariables(templates.Render(file.Text(), nil), vars).Lines() {
		words := wordsOf(line)
		if len(words) > 0 && words[0].String() == "php_ini" {
			words = words[1:]
			inBlock = len(words) == 1 && words[0].String() == "{"
		} else if !inBlock {
			continue
		}
		if len(words) > 0 && words[0].String() == "}" {
			inBlock = false
		}
		if len(words) == 2 && words[0].Known() {
			lines = append(lines, source.Setting(words[0], words[1]))
		}
	}
	return source.Join(lines...)
}

func withVariables(text source.Text, vars []map[string]string) source.Text {
	var pieces []source.Text
	done := 0
	for _, m := range variablePattern().FindAllStringSubmatchIndex(text.String(), -1) {
		whole := text.Slice(m[0], m[1])
		value := source.Unknown(whole)
		if m[4] >= 0 {
			value = text.Slice(m[4], m[5])
		}
		for _, set := range vars {
			if given, ok := set[text.String()[m[2]:m[3]]]; ok {
				value = source.StandIn(given, whole.Place())
			}
		}
		pieces, done = append(pieces, text.Slice(done, m[0]), value), m[1]
	}
	return source.Join(append(pieces, text.From(done))...)
}

func wordsOf(line source.Text) (words []source.Text) {
	for _, m := range tokenPattern().FindAllStringIndex(line.Masked().String(), -1) {
		switch word := line.Slice(m[0], m[1]); {
		case word.String()[0] == '#':
		case word.Len() > 1 && strings.ContainsAny(word.String()[:1], "\"`"):
			words = append(words, word.Slice(1, word.Len()-1))
		default:
			words = append(words, word)
		}
	}
	return words
}

package project

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	goini "gopkg.in/ini.v1"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/rules"
)

const sectionNames = "[target], [vars], [lint] or [rules]"

func (p *Project) parse(text []byte) error {
	file, err := goini.LoadSources(goini.LoadOptions{KeyValueDelimiters: "=", SpaceBeforeInlineComment: true, IgnoreContinuation: true}, text)
	if err != nil {
		return fmt.Errorf("%.200s: write NAME = VALUE under %s", strings.TrimSpace(err.Error()), sectionNames)
	}
	p.Levels, p.Target.Vars = map[string]rules.Severity{}, map[string]string{}
	for _, section := range file.Sections() {
		for _, key := range section.Keys() {
			if err := p.set(strings.ToLower(strings.TrimSpace(section.Name())), key.Name(), key.Value()); err != nil {
				return fmt.Errorf("%s: %w", key.Name(), err)
			}
		}
	}
	return p.Target.Validate()
}

func (p *Project) set(section, name, value string) (err error) {
	lower := strings.ToLower(name)
	switch section {
	case "target":
		return p.setTarget(lower, strings.ToLower(value))
	case "vars":
		p.Target.Vars[name] = value
	case "lint":
		return p.setLint(lower, value)
	case "rules":
		_, err = rules.Named(lower)
		if err == nil {
			p.Levels[lower], err = rules.ParseSeverity(strings.ToLower(value))
		}
	default:
		err = errors.New("put it under " + sectionNames)
	}
	return err
}

func (p *Project) setTarget(name, value string) (err error) {
	t := &p.Target
	switch name {
	case "php":
		t.PHP, err = directives.ParseVersion(value)
	case "apc":
		t.APC, err = directives.ParseVersion(value)
	case "apcu":
		t.APCu, err = directives.ParseVersion(value)
	case "sapi":
		t.SAPI, err = oneOf(value, directives.SAPIs()...)
	case "platform":
		t.Platform, err = oneOf(value, directives.Platforms()...)
	case "env":
		t.Env, err = oneOf(value, directives.Production, directives.Development)
	case "deploy":
		t.Deploy, err = oneOf(value, directives.Symlink, directives.InPlace, directives.Container)
	case "app":
		t.App = value
	default:
		err = errors.New("[target] takes php, apc, apcu, sapi, env, app, deploy and platform")
	}
	return err
}

func (p *Project) setLint(name, value string) (err error) {
	switch name {
	case "fail-on":
		p.FailOn, err = rules.ParseSeverity(strings.ToLower(value))
	case "baseline":
		p.Baseline = value
		if value != "" && !filepath.IsAbs(value) {
			p.Baseline = filepath.Join(filepath.Dir(p.Path), value)
		}
	case "exclude":
		for glob := range strings.SplitSeq(value, ",") {
			if _, err := filepath.Match(glob, ""); err != nil {
				return fmt.Errorf("%q is not a glob: close its brackets", glob)
			}
			p.Exclude = append(p.Exclude, filepath.Clean(strings.TrimSpace(glob)))
		}
	default:
		err = errors.New("[lint] takes fail-on, baseline and exclude")
	}
	return err
}

func oneOf[T ~string](word string, allowed ...T) (T, error) {
	if slices.Contains(allowed, T(word)) {
		return T(word), nil
	}
	words := make([]string, len(allowed))
	for i := range allowed {
		words[i] = string(allowed[i])
	}
	return "", fmt.Errorf("%q is not known: use one of %s", word, strings.Join(words, ", "))
}

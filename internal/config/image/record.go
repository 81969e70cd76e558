package image

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/baseimage"
	"github.com/apctune/apctune/internal/config/source"
)

// isWorthJudging is false for an image that leaves PHP as it came.
func isWorthJudging(setup *source.Setup, php string) bool {
	failsToBuild := func(e directives.Extension) bool {
		return e.Name == "opcache" && e.State == directives.ExtensionCompiled && baseimage.HasOPcacheBuiltIn(php)
	}
	return (&installation{parts: setup.Parts}).hasOwnLines() || len(setup.Input.FailedEdits) > 0 || setup.Input.ReadOnly != nil ||
		slices.ContainsFunc(setup.Input.Extensions, failsToBuild)
}

// add records a setup, unless there is one like it, as when several services share an image.
func (r *reader) add(setup *source.Setup) {
	var summary strings.Builder
	for _, part := range setup.Parts {
		keys := settingsIn(part.Text)
		for _, key := range keys {
			r.judged[key] = true
		}
		fmt.Fprintf(&summary, "%v %v %p %q\n", keys, part.Conditional, part.Text.Place().File, part.Text.String())
		for _, name := range slices.Sorted(maps.Keys(setup.Vars)) {
			if strings.Contains(part.Text.String(), "${"+name) || name == "XDEBUG_MODE" {
				fmt.Fprintln(&summary, name, setup.Vars[name])
			}
		}
	}
	for _, field := range []string{"php", "sapi", "env", "app", "platform"} {
		fmt.Fprintln(&summary, setup.Clues.Best(field).Value, setup.Clues.Best(field).Certainty)
	}
	in := setup.Input
	for _, e := range in.Extensions {
		fmt.Fprintln(&summary, e.Name, e.State, e.Conditional)
	}
	if len(setup.Parts) == 0 || len(in.FailedEdits) > 0 {
		summary.WriteString(setup.Name)
	}
	fmt.Fprintf(&summary, "%v %s %p %p", in.Fragment, in.User, in.ReadOnly, in.MemoryLimit)
	if !r.added[summary.String()] {
		r.added[summary.String()] = true
		r.found.Add(setup)
	}
}

// understandVariables counts an ENV or ARG as read if the setup's files or the base image use its name.
func (r *reader) understandVariables(s *system, setup *source.Setup) {
	var used []string
	if s.base.Variables != nil {
		_, used = s.base.Variables.Render(s.env)
	}
	files := slices.Clone(s.Log.Scripts)
	for _, part := range setup.Parts {
		files = append(files, part.Text.Files()...)
	}
	for _, v := range s.declared {
		name := v.Name.String()
		usesIt := func(file *source.File) bool {
			return strings.Contains(file.Content, "$"+name) || strings.Contains(file.Content, "${"+name) || strings.Contains(file.Content, `"`+name+`"`)
		}
		if source.MentionsCache([]byte(name)) && (slices.Contains(used, name) || slices.ContainsFunc(files, usesIt)) {
			r.found.Understand(source.Join(v.Name, v.Value))
		}
	}
}

package check

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/edit"
	"github.com/apctune/apctune/internal/server/apply"
	"github.com/apctune/apctune/internal/server/process"
	"github.com/apctune/apctune/rules"
)

// wanted lists the advised values that are not running: the changes, and larger sizes that only wait for a reload.
func (s *Server) wanted() []edit.Setting {
	if s.reading == nil {
		return nil
	}
	var settings []edit.Setting
	for _, change := range s.Changes {
		settings = append(settings, edit.Setting{Name: change.Name, Value: change.To})
	}
	for _, running := range s.reading.Settings {
		name := running.Name
		_, isChange := s.Advised()[name]
		if advised := s.Recommended.Values; !isChange && advised.Has(name) && !sameValue(advised.Reading(name), s.Current.Values.Reading(name)) {
			settings = append(settings, edit.Setting{Name: name, Value: advised.Text(name)})
		}
	}
	return settings
}

// HasChanges reports whether --apply has anything to do for the server.
func (s *Server) HasChanges() bool { return len(s.wanted()) > 0 }

// Plan gives the edits that make the changes, from the files as they are now.
func (s *Server) Plan() (*apply.Plan, error) {
	if s.master == nil || s.files == nil {
		return nil, errors.New("it is not a PHP-FPM on this machine")
	}
	if err := apply.Allowed(s.master, s.startup); err != nil {
		return nil, err
	}
	for _, setting := range s.wanted() {
		if line := s.files.Global.Winner(setting.Name); line != nil && line.Layer == directives.LayerDefine {
			return nil, fmt.Errorf("%s comes from a -d option of PHP-FPM, which beats every file: set it to %s there", setting.Name, setting.Value)
		}
	}
	return newPlan(s.master, s.startup, s.target, s.wanted())
}

// placeChanges names for each change the file that --apply would write, which is not always the one that wins now.
func (s *Server) placeChanges(options Options) {
	s.CannotApply = ""
	if !s.HasChanges() {
		return
	}
	if options.Source != nil || len(options.INIs) > 0 {
		s.CannotApply = "it changes only a server and files that it has found by itself"
		return
	}
	plan, err := s.Plan()
	if err != nil {
		s.CannotApply = err.Error()
		return
	}
	after := apply.WithContents(s.files, plan.Files, false)
	for i, change := range s.Changes {
		winner := after.Global.Winner(change.Name)
		if change.PoolKey == "" && winner != nil && winner.Source.Path != change.File {
			s.Changes[i].File, s.Changes[i].Line = winner.Source.Path, 0
		}
	}
}

// Account gives the rights that the server's files are written with.
func (s *Server) Account() process.Account { return s.master.Files.Account }

// Sharing lists the other masters that read one of a plan's files, and so get the change at their next reload.
func (r *Result) Sharing(server *Server, plan *apply.Plan) []*Server {
	return slices.DeleteFunc(slices.Clone(r.Servers), func(other *Server) bool {
		return other == server || !slices.ContainsFunc(plan.Files, func(file apply.File) bool { return other.reads(file) })
	})
}

func (s *Server) reads(file apply.File) bool {
	if s.master == nil || s.Container {
		return false
	}
	edited := s.master.Files.Real(file.Path)
	return slices.Contains(s.startup.ScanDirs, filepath.Dir(file.Path)) ||
		slices.ContainsFunc(s.IniFiles, func(path string) bool { return s.master.Files.Real(path) == edited })
}

// Pending lists the findings about other lines that wait for a reload, and so come into force with the changes.
func (s *Server) Pending() []rules.Finding {
	return slices.DeleteFunc(slices.Clone(s.Findings), func(f rules.Finding) bool {
		_, isChange := s.Advised()[f.Directive]
		return f.Rule != "live-differs" || f.File == "" || isChange
	})
}

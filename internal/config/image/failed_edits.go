package image

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/shell"
	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

// failedEdits finds the steps that mean to set a directive in a file that PHP reads, and do not.
func (r *reader) failedEdits(s *system, setups []*source.Setup, read []string) (failed []directives.FailedEdit) {
	isSet := map[string]bool{}
	for _, setup := range setups {
		for _, part := range setup.Parts {
			for line := range part.Text.Lines() {
				isSet[settingOf(line.String())] = true
				name := settingOf(strings.TrimPrefix(line.String(), "-e "))
				if line.HasPrefix("-e ") && name != "" && line.Certain() && !part.Conditional {
					failed = append(failed, directives.FailedEdit{
						Place: line.TrimSpace().Place().ForRules(), Name: name,
						Why: `the echo of this image's shell writes the "-e" into the file, in front of the name`, Advice: "remove the -e, or use printf",
					})
				}
			}
		}
	}
	failed = append(failed, s.overwritten(isSet, read)...)
	for _, edit := range s.Log.Edits {
		name := intendedSetting(edit)
		if name == "" || !edit.Certain || edit.Text.Place().File == nil || !slices.Contains(read, s.FS.Resolve(edit.Path)) {
			continue
		}
		r.found.Understand(edit.Command)
		failure := directives.FailedEdit{Place: edit.Text.TrimSpace().Place().ForRules(), Name: name}
		wanted := edit.Text
		if len(edit.Lines) > 0 {
			wanted = edit.Lines[0]
		}
		isActive := func(line source.Text) bool { return !line.TrimSpace().HasPrefix(";") }
		switch {
		case isSet[name], slices.ContainsFunc(edit.Lines, isActive), isDefault(name, wanted, s.php()):
			continue
		case len(edit.Lines) > 0:
			failure.Why, failure.Advice = "the line that sed changes stays commented out", `put ";" at the start of the pattern, so that sed removes it`
		default:
			failure.Why, failure.Advice = "sed finds no line to change in "+edit.Path, "add the line with echo, to a file in conf.d"
		}
		failed = append(failed, failure)
	}
	return failed
}

// intendedSetting gives the directive that a sed command means to set, or "". One that writes a semicolon means to
// comment a line out.
func intendedSetting(edit shell.Edit) string {
	name := settingOf(edit.Text.String())
	if name == "" && len(edit.Lines) == 1 && !strings.Contains(edit.Text.String(), ";") && source.MentionsCache([]byte(edit.Command.String())) {
		return settingOf(strings.TrimLeft(edit.Lines[0].String(), "; "))
	}
	return name
}

// isDefault reports whether a line asks for what PHP does anyway.
func isDefault(name string, line source.Text, php string) bool {
	version, _ := directives.ParseVersion(php) // an unknown version is completed
	target := directives.Target{PHP: version}.Completed()
	_, value, _ := line.Cut("=")
	directive, ok := directives.Lookup(name, target)
	if !ok || !value.Known() {
		return false
	}
	text := strings.NewReplacer("On", "1", "on", "1", "Off", "0", "off", "0").Replace(value.Trim(" \t\r\n\"").String())
	wanted, preset := directive.Read(text, target), directive.Read(directive.Default, target)
	return wanted.Flaw == "" && wanted.Int == preset.Int && (wanted.Int != 0 || text == directive.Default)
}

// overwritten finds each setting that the very next line of a script replaces with another, because that line has
// > where >> was meant.
func (s *system) overwritten(isSet map[string]bool, read []string) (failed []directives.FailedEdit) {
	for i := 1; i < len(s.Log.Writes); i++ {
		first, second := s.Log.Writes[i-1], s.Log.Writes[i]
		name, at, next := soleSetting(first), first.Text.TrimSpace().Place(), second.Text.Place()
		if name == "" || isSet[name] || soleSetting(second) == "" || first.Path != second.Path || at.File != next.File || next.Line()-at.Line() > 1 {
			continue
		}
		isEdited := slices.ContainsFunc(s.Log.Edits, func(edit shell.Edit) bool { return edit.Path == first.Path })
		isInForce := s.FS.Stat(first.Path).Kind == vfs.Regular && isSet[soleSetting(second)] && slices.Contains(read, s.FS.Resolve(first.Path))
		if isInForce && !isEdited && !isDefault(name, first.Text, s.php()) {
			failed = append(failed, directives.FailedEdit{
				Place: at.ForRules(), Name: name, Why: "the next command overwrites the file", Advice: "write >> in that command, to add to the file",
			})
		}
	}
	return failed
}

// soleSetting gives the directive of a write that surely happens and holds one line, or "".
func soleSetting(write shell.Write) string {
	line := write.Text.TrimSpace()
	if write.Skipped || write.Copied || !line.Certain() || line.Place().File == nil || strings.Contains(line.String(), "\n") {
		return ""
	}
	return settingOf(line.String())
}
